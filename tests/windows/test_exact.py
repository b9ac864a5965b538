"""With time windows, each exact method, model, rule and export agrees with the enumerator."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from scipy.optimize._highspy._core import HighsModelStatus, _Highs

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.export import export_model
from sumcolor.engine.registry import COMPONENTS
from sumcolor.model.arrays import Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from tests import enumerator
from tests.oracle import proper_cost
from tests.strategies import VARIANTS, problems, variant_name, with_windows
from tests.windows.support import later, windowed

EXACT = ["cpsat", "sat", "brute-force"]
RULES = [row.name for row in COMPONENTS.values() if row.role == "dominance rule"]


def solved(method, problem, off=()):
    """The optimum that the method proves, or None if it refutes the problem."""
    task = Task.of(problem, Budget(60), switched_off=frozenset(off))
    gate.run(method, task)
    best = task.incumbent
    if best.infeasible:
        return None
    assert proper_cost(problem, best.coloring) == best.cost == best.bound
    return best.cost


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
@settings(max_examples=settings().max_examples // 13)
@given(st.data())
def test_they_agree_with_the_enumerator(variant, data):
    problem = data.draw(with_windows(problems(**variant, max_jobs=4)))
    expected = enumerator.optimum(problem)
    assert [solved(method, problem, off=["greedy", "overload"]) for method in EXACT] == [
        expected
    ] * 3


@given(
    with_windows(problems(max_jobs=6), slack=8), st.sets(st.sampled_from([*RULES, "slot-model"]))
)
def test_cpsat_keeps_the_optimum_of_more_jobs_with_any_rules_and_either_model(problem, off):
    if problem.preemptive:
        off -= {"slot-model"}
    assert solved("cpsat", problem, off) == solved("brute-force", problem)


@given(problems(color="edges", max_jobs=5), st.data())
def test_twins_with_equal_windows_keep_the_optimum(problem, data):
    star = replace(problem, vertex_count=2, edges=problem.edges * 0 + [0, 1])
    shared = data.draw(with_windows(st.just(star.restricted_to([0, 0])), slack=12))
    alike = data.draw(st.lists(st.integers(0, 1), min_size=star.job_count, max_size=star.job_count))
    star = replace(star, constraints=shared.job_fields(alike)["constraints"])
    assert solved("cpsat", star) == solved("brute-force", star)


@pytest.mark.parametrize("method", EXACT)
@settings(max_examples=settings().max_examples // 3)
@given(with_windows(problems(max_jobs=4)), st.sampled_from([10**9, 10**17]))
def test_a_late_release_only_moves_the_answer(method, problem, time):
    expected, moved = enumerator.optimum(problem), later(problem, time)
    if expected is not None:
        colors = problem.demands if problem.objective == "color-sum" else 1
        expected += time * int((problem.term_weights * colors).sum())
    assert solved(method, moved) == expected


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("preemptive", [True, False])
def test_a_billion_idle_colors_inside_a_window_or_a_bundle_cost_nothing(method, preemptive):
    far = 10**9
    triangle = Problem.of(
        3, cliques=[[0, 1, 2]], demands=[2, 2, 1], bundles=[[0, 2], [1]], preemptive=preemptive
    )
    hours = [1, 3, far + 1, far + 9]
    problem = windowed(triangle, release=[0, 0, far]).constrained("allowed", Ragged.of([hours] * 3))
    assert solved(method, problem) == 2 + (far + 2 if preemptive else far + 3)


@pytest.mark.parametrize("method", EXACT)
def test_a_resource_may_have_to_stay_idle_while_a_job_is_ready(method):
    pair = Problem.of(2, [(0, 1)], demands=[3, 1], weights=[1, 10], preemptive=False)
    assert solved(method, windowed(pair, release=[0, 1])) == 2 * 10 + 5


def coloring_by_comments(text, model, count):
    true, pieces = set(model), []
    for first, last, start, job in re.findall(
        r"^c (?:job|run) (\d+) (\d+) (?:(\d+) )?(\d+)$", text, re.M
    ):
        colors = enumerate(range(int(first), int(last) + 1), int(start or 1))
        pieces += [(int(job) - 1, color, color) for color, variable in colors if variable in true]
    return Coloring.from_pieces(count, *zip(*pieces, strict=True))


@given(with_windows(problems(max_jobs=4)), st.sampled_from([0, 1000]))
def test_exports_keep_the_answer(tmp_path_factory, problem, time):
    problem = later(problem, time)
    instance, best = Instance.numbered(problem), solved("brute-force", problem)

    def text(*arguments):
        return export_model(instance, *arguments).content.decode()

    def satisfiable(bound):
        with Solver(bootstrap_with=CNF(from_string=text("cnf", bound))) as solver:
            return solver.solve()

    assert satisfiable(10**9 if best is None else best) == (best is not None)
    assert not best or not satisfiable(best - 1)
    with RC2(WCNF(from_string=(wcnf := text("wcnf")))) as solver:
        model = solver.compute()
        assert (model is None) == (best is None)
        if model is not None:
            found = coloring_by_comments(wcnf, model, problem.job_count)
            assert solver.cost == proper_cost(problem, found) == best
    (path := tmp_path_factory.mktemp("lp") / "model.lp").write_text(text("lp"))
    highs = _Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    if best is None:
        assert highs.getModelStatus() == HighsModelStatus.kInfeasible
    else:
        assert highs.getObjectiveValue() == pytest.approx(best)
