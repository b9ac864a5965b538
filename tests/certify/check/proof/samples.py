"""For each rule, a strategy of small problems with a certificate that the checker accepts."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from sumcolor.engine import gate
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.presolve import subtrees
from sumcolor.engine.proofs.state_tree import SOURCE
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import (
    Branch,
    ClassSearch,
    ColorPrices,
    Factor,
    FinishTree,
    JobPrices,
    Loads,
    Part,
    Parts,
    PriceRow,
    SplitRow,
    StateTree,
    Table,
    TermBranch,
    UseBranch,
    WeightSplit,
)
from sumcolor.model.proof_clusters import Cluster, Clusters
from sumcolor.model.proof_orders import Leaf, OrderTrees, Tree
from tests.strategies import problems, with_windows


def small_problems(max_jobs=4, **variant):
    classic = problems(max_jobs=max_jobs, **variant)
    return classic | with_windows(classic)


def machines_of(problem):
    return [*filter(None, problem.groups), *problem.limited_bundles.tolist(), [0]]


def full_table(problem, last=None):
    """Exact, unless a concurrency binds or `last` is below a horizon."""
    jobs = range(problem.job_count)
    last = last or int(problem.allowed.lows.max(initial=1) + problem.demands.sum())
    order = [0, *(step for job in jobs[1:] for step in (job, None))]
    return Table([last] * len(jobs), order, list(range(len(problem.terms))))


@st.composite
def any_split(draw, problem):
    machines = draw(st.lists(st.sampled_from(machines_of(problem)), min_size=1, max_size=2))
    terms = st.permutations(range(len(problem.terms)))
    rows = [SplitRow(machine, draw(terms), [1] * len(problem.terms)) for machine in machines]
    return WeightSplit(len(rows), rows)


@st.composite
def any_prices(draw, problem):
    def each(values, size):
        return draw(st.lists(values, min_size=size, max_size=size))

    loads = Loads(list(range(problem.job_count)), each(st.integers(0, 2), problem.job_count))
    machines = draw(st.lists(st.sampled_from([loads, *machines_of(problem)]), max_size=3))
    rows = [
        PriceRow(
            m, each(st.integers(1, 7), 3), each(st.integers(0, 5), 3), each(st.integers(1, 4), 3)
        )
        for m in machines
    ]
    scale, last = draw(st.integers(0, 2)), len(problem.terms) - 1
    members = problem.terms[last].tolist()
    shares = [(last, members[-1], draw(st.integers(0, scale)))]
    waits = [(last, members)] if problem.objective != "color-sum" and draw(st.booleans()) else []
    return ColorPrices(scale, rows, shares, waits)


@st.composite
def any_table(draw, problem):
    return full_table(problem, draw(st.integers(1, 7)))


@st.composite
def any_tree(draw, problem):
    jobs, colors = st.integers(0, problem.job_count - 1), st.integers(1, 6)
    terms = st.integers(0, len(problem.terms) - 1)
    branches = st.one_of(
        st.builds(Branch, jobs, colors),
        st.builds(UseBranch, jobs, colors),
        st.builds(TermBranch, terms, colors),
    )
    leaves = any_split(problem) | any_prices(problem) | any_table(problem)
    left, right = ([draw(branches), draw(leaves), draw(leaves)] for _ in range(2))
    return FinishTree([draw(branches), *left, *right])


@st.composite
def any_job_prices(draw, problem):
    return JobPrices(2, [draw(st.integers(0, 12)) * weight for weight in problem.weights.tolist()])


def found_tree(problem):
    task = Task.of(problem)
    gate.run("greedy", task)
    with suppress(GaveUpError):
        gate.run("state-tree", task)
    found = task.incumbent.certificate if task.incumbent.certificate_from == SOURCE else None
    root = int(np.prod(problem.demands + 1)) - 1
    return st.just(found or StateTree([WeightSplit(1, [])], [], [(root, 0)]))


@st.composite
def any_parts(draw, problem):
    jobs = draw(st.permutations(range(problem.job_count)))
    cut = draw(st.integers(1, len(jobs)))
    tied = problem.objective == "finish" and problem.has_bundles
    lists = [jobs[:cut]] if tied else filter(None, [jobs[:cut], jobs[cut:]])
    return Parts([Part(own, full_table(problem.restricted_to(own), 5)) for own in lists])


@st.composite
def doubled(draw):
    small = draw(small_problems(max_jobs=3, max_demand=2, preemptive=False))
    if draw(st.booleans()):
        edges = [(draw(st.integers(0, job)), job + 1) for job in range(small.job_count)]
        small = Problem.of(len(edges) + 1, edges, color="edges", weights=small.weights)
    problem = replace(small, demands=2 * small.demands)
    return problem, Factor(2, full_table(replace(small, constraints={})))


@st.composite
def with_twins(draw):
    """Two equal leaves on the first job."""
    base = draw(small_problems(max_jobs=3, max_demand=2, color="vertices"))
    count, jobs = base.job_count, ints([*range(base.job_count), 0, 0])
    bundles = Ragged.of(own + [count, count + 1] * (b == 0) for b, own in enumerate(base.bundles))
    problem = replace(
        base,
        vertex_count=count + 2,
        edges=np.vstack([base.edges, [(0, count), (0, count + 1)]]),
        bundles=bundles,
        concurrency=0 * base.concurrency,
        **base.job_fields(jobs),
    )
    step = subtrees.shrink(problem)
    return problem, step.certificate_up(full_table(step.smaller))


@st.composite
def any_clusters(draw, problem):
    rng, clusters = np.random.default_rng(draw(st.integers(0, 2**32))), []
    machines = Machines.of(problem, problem.groups)
    for machine, (jobs, capacity) in enumerate(machines):
        star = problem.terms is not problem.bundles and capacity == 1 and rng.random() < 0.5
        terms = jobs if star else rng.permutation(len(problem.terms)).tolist()
        # Prices for being unfinished are the ones that can show something.
        tables = [
            rng.integers(2, size=(6, 1)) * (np.arange(size) < size - 1) * problem.term_weights[term]
            for term in terms
            for size in [problem.demands[term] + 1 if star else 2]
        ]
        prices = [table.tolist() for table in tables]
        clusters.append(Cluster(machines.name(machine), bool(star), terms, prices))
    tick = int(rng.integers(1, 4)) if problem.terms is problem.bundles else 1
    return Clusters(1, clusters[: rng.integers(1, 4)], [], [], tick=tick)


def found_orders(problem):
    task = Task.of(problem, proof=True)
    gate.run("greedy", task)
    gate.attempt("order-tree", task)
    if isinstance(found := task.incumbent.certificate, OrderTrees):
        return st.just(found)
    weights = problem.term_weights.tolist()
    leaf = Leaf(1, [], [], [])
    return st.just(OrderTrees(1, [Tree(list(problem.terms), weights, [], [], [leaf])]))


def paired(instances, certificates):
    return instances.flatmap(lambda problem: st.tuples(st.just(problem), certificates(problem)))


def _unweighted(problem):
    return replace(problem, weights=0 * problem.weights + 3)


GRAPHS = problems(objective="finish", bundles="none", max_jobs=6, max_demand=1).map(_unweighted)
SAMPLES = {
    "weight-split": paired(small_problems(), any_split),
    "color-prices": paired(small_problems(), any_prices),
    "job-prices": paired(small_problems(objective="color-sum"), any_job_prices),
    "table": paired(small_problems(max_demand=2), any_table),
    "state-tree": paired(problems(max_jobs=4), found_tree),
    "class-search": paired(GRAPHS, lambda _: st.builds(ClassSearch, st.integers(0, 70))),
    "finish-tree": paired(small_problems(max_jobs=3), any_tree),
    "parts": paired(small_problems(), any_parts),
    "factor": doubled(),
    "twins": with_twins(),
    "clusters": paired(
        small_problems(objective="finish") | small_problems(objective="color-sum"), any_clusters
    ),
    "order-trees": paired(small_problems(objective="finish"), found_orders),
}
