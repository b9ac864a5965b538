import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from sumcolor import Instance, read, solve
from sumcolor.cli.app import run
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.plot.gantt import draw_gantt, job_rows, rows_of, shades_of
from sumcolor.plot.layout import places
from sumcolor.plot.solution import solution_picture
from sumcolor.plot.time_axis import TimeAxis

EXAMPLES = Path(__file__).parents[2] / "examples"


def texts_in_picture(instance):
    svg = ElementTree.fromstring(solution_picture(instance, solve(instance, "greedy"), "svg"))
    return {element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")}


def gantt(instance):
    result, axes = solve(instance, "greedy"), Figure().add_subplot()
    coloring = result.coloring.numbered
    shades = shades_of(instance, coloring)
    draw_gantt(axes, instance, coloring, rows_of(instance, coloring, shades), shades)
    return result, axes


def test_each_resource_shows_the_colors_of_its_jobs():
    result, axes = gantt(read(EXAMPLES / "lab.csv"))
    names = [label.get_text() for label in axes.get_yticklabels()]
    assert names == ["centrifuge", "fume hood", "microscope", "thermocycler", "dark room"]
    boxes = [path.get_extents() for path in axes.collections[0].get_paths()]
    drawn = {(box.x0 + 1, box.x1) for box in boxes if box.y0 < names.index("fume hood") < box.y1}
    jobs = "stain tissue", "extract DNA"
    assert drawn == {span for job in jobs for span in result.coloring[job].intervals}


def test_clock_times_windows_and_closed_hours(tmp_path):
    text = "job,minutes,room,release,due\na,60,Oak,9:00,12:00\nb,30,Elm,9:30,11:00\n"
    (path := tmp_path / "day.csv").write_text(text)
    instance = read(path, closed=["Oak=10:00-10:30"])
    coloring = Coloring.from_starts([91, 31], [60, 30])
    shades = shades_of(instance, coloring)
    by_room, by_job = Figure().subplots(2)
    draw_gantt(by_room, instance, coloring, rows_of(instance, coloring, shades), shades)
    draw_gantt(by_job, instance, coloring, job_rows(instance, coloring, shades), shades)
    ticks = {label.get_text(): label.get_position()[0] for label in by_room.get_xticklabels()}
    assert (ticks["09:00"], ticks["10:30"], ticks["12:00"]) == (0, 90, 180)
    [hatched] = by_room.collections[-1].get_paths()
    assert hatched.get_extents().bounds == (60, -0.5, 30, 1)
    lines = [segment[:, 0].tolist() for segment in by_job.collections[1].get_segments()]
    assert lines == [[30, 120], [0, 180]]


@pytest.mark.filterwarnings("error")
def test_releases_without_deadlines_leave_room_for_the_charts():
    edges = [{"id": "x", "ends": ["a", "b"], "release": 2}]
    instance = Instance.from_dict({"color": "edges", "edges": edges})
    svg = solution_picture(instance, solve(instance, "greedy"), "svg").decode()
    heights = re.findall(r'<clipPath.*?height="([\d.]+)"', svg, re.DOTALL)
    assert len(heights) == 3
    assert min(map(float, heights)) > 50


def test_a_late_release_does_not_squeeze_the_schedule():
    instance = Instance.from_dict({"vertices": [{"id": "a", "demand": 4, "release": 10**9}]})
    axis = TimeAxis.of(instance, Coloring.from_starts([10**9 + 1], 4))
    assert (axis.begin, axis.length) == (10**9, 4)


def test_many_jobs_become_one_image_that_is_blank_where_they_are_idle():
    demands = [10**9] * 500 + [2 * 10**9] * 500
    _, axes = gantt(Instance.numbered(Problem.of(1000, demands=demands)))
    opacity = axes.images[0].get_array()[..., 3]
    assert not axes.collections
    assert opacity[0, 0] == opacity[-1, -1] == pytest.approx(1)
    assert opacity[0, -1] == 0


def test_names_stay_text():
    edges = [{"id": "$x^$", "ends": ["<b>&", "a\x1b[2J"]}]
    bundles = [{"id": "_night", "members": ["$x^$"]}]
    instance = Instance.from_dict({"color": "edges", "edges": edges, "bundles": bundles})
    assert {"$x^$", "<b>&", "a\ufffd[2J", "_night: 1"} <= texts_in_picture(instance)


def test_no_jobs_still_give_a_picture():
    assert "0 jobs: cost 0 (finish), optimal" in texts_in_picture(Instance.from_dict({}))


def test_every_vertex_gets_its_own_place():
    triangle, path = [(0, 1), (1, 2), (2, 0)], [(3, 4), (4, 5)]
    star = [(6, leaf) for leaf in range(7, 40)]
    ring = [(40 + v, 40 + (v + 1) % 200) for v in range(200)]
    points = places(242, np.array(triangle + path + star + ring), 2)
    assert np.isfinite(points).all()
    assert len(np.unique(points.round(3), axis=0)) == 242


def test_the_command_draws_and_refuses_other_kinds(tmp_path, capsys):
    command = ["solve", str(EXAMPLES / "meetings.json"), "--method", "greedy", "--plot"]
    assert run([*command, str(tmp_path / "chart.PNG")]) == 0
    assert (tmp_path / "chart.PNG").read_bytes().startswith(b"\x89PNG")
    assert run([*command, str(tmp_path / "chart.gif")]) == 2
    assert "must end in .svg or .png" in capsys.readouterr().err
