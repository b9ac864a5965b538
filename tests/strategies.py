"""Small numbered problems of every variant."""

from itertools import combinations, product

from hypothesis import strategies as st

from sumcolor.model import windows as rows
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem

VARIANTS = [
    {"color": color, "objective": objective, "preemptive": preemptive, "bundles": bundles}
    for color, objective, preemptive, bundles in product(
        ["vertices", "edges"],
        ["finish", "color-sum", "makespan"],
        [True, False],
        ["none", "plain", "concurrency"],
    )
]


def variant_name(variant):
    return "-".join(map(str, variant.values()))


@st.composite
def problems(
    draw, color=None, objective=None, preemptive=None, bundles=None, max_jobs=5, max_demand=3
):
    """A choice left as None is drawn. `bundles` is "none", "plain" or "concurrency"."""
    given = {"color": color, "objective": objective, "preemptive": preemptive, "bundles": bundles}
    variant = draw(st.sampled_from(VARIANTS)) | {k: v for k, v in given.items() if v is not None}
    count = draw(st.sampled_from(range(max_jobs, 0, -1)))
    subsets = st.lists(st.integers(0, count - 1), min_size=1, unique=True)

    def each(values, size=count):
        return draw(st.lists(values, min_size=size, max_size=size))

    if variant["color"] == "edges":
        vertices, cliques = draw(st.integers(2, count + 2)), []
        edges = each(st.sampled_from(list(combinations(range(vertices), 2))))
    else:
        vertices, cliques = count, draw(st.lists(subsets, max_size=1))
        edges = [pair for pair in combinations(range(count), 2) if not draw(st.booleans())]
    kind = variant.pop("bundles")
    members = [] if kind == "none" else draw(st.lists(subsets, min_size=1, max_size=3))
    weights = st.sampled_from([1, 1, 2, 3, 0, 7, 40])
    return Problem.of(
        vertices,
        edges,
        demands=each(st.integers(1, draw(st.sampled_from([max_demand, max_demand, 1])))),
        weights=each(weights),
        cliques=cliques,
        bundles=members,
        bundle_weights=each(weights, len(members)),
        concurrency=each(
            st.sampled_from([2, 1, 0] if kind == "concurrency" else [0]), len(members)
        ),
        **variant,
    )


@st.composite
def with_windows(draw, classic, keys=("release", "deadline", "allowed"), slack=5):
    """A problem of `classic` with some of these limits. About a third have no coloring."""
    problem = draw(classic)
    chosen = draw(st.lists(st.sampled_from(keys), min_size=1, unique=True))
    limits = {key: [] for key in keys}
    for demand in problem.demands.tolist():
        has = [key for key in chosen if draw(st.integers(0, 3)) < 3]
        release = draw(st.integers(0, 4)) if "release" in has else 0
        end = release + demand + slack - draw(st.integers(0, slack))
        closed = draw(st.sets(st.integers(1, end), max_size=3)) if "allowed" in has else ()
        colors = [[c, c] for c in range(1, end + 1) if c not in closed]
        tail = [[end + 1, None]] if "allowed" in has and draw(st.booleans()) else []
        own = {
            "release": rows.read_release(release),
            "deadline": rows.read_deadline(end),
            "allowed": rows.read_allowed(colors + tail),
        }
        for key in keys:
            limits[key].append(own[key] if key in has else ())
    for key in keys:
        problem = problem.constrained(key, Ragged.of(limits[key]))
    return problem
