"""`independent-sets`: each color goes to a heaviest independent set of the jobs left.

If weight R is left and the heaviest set in it weighs X, then any coloring has at least R − tX
left after t colors. Summing the best of these over t gives a bound that is at least a quarter
of the cost. With bundles or the makespan there is no factor (Darbouy and Friggstad, Appendix A).
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from sumcolor.engine.approx.conditions import sums_finish_times, too_many_to_list
from sumcolor.engine.approx.proof_steps import ProofSteps
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.chordal import elimination_order
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.engine.structure.conflicts import conflict_graph, neighbor_lists
from sumcolor.engine.structure.independent_sets import IndependentSets
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem

MOST_WEIGHT = 2**53
# Branch and bound wins on small or dense graphs, CP-SAT's LP on large sparse ones.
_SMALL, _DENSE = 130, 0.15


def why_not(problem: Problem) -> str | None:
    if reason := too_many_to_list(problem):
        return reason
    if sum(_job_weights(problem).tolist()) >= MOST_WEIGHT:
        return "the weights total 2^53 or more"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 1e-4 * problem.job_count**2 if problem.job_count <= _SMALL else float("inf")


def solve(task: Task) -> None:
    problem, weights = task.problem, _job_weights(task.problem)
    task.report.details["sets_by"], heaviest = _set_finder(task)
    # The other ways to a set count their own work.
    steps_per_job = 500 if problem.color == "edges" else 10
    classes, class_weights = [], []
    left = weights.copy()
    while left.any():
        task.budget.check(problem.job_count * steps_per_job * PYTHON_STEP)
        classes.append(heaviest(left))
        class_weights.append(int(left[classes[-1]].sum()))
        left[classes[-1]] = 0
    # First-fit repeats these classes, and finds room for the jobs without weight.
    coloring = first_fit(problem, np.concatenate([*classes, np.flatnonzero(weights == 0)]))
    task.incumbent.offer(coloring, "independent-sets")
    task.report.details["sets"] = len(classes)
    if not sums_finish_times(problem):
        task.report.details["no_guarantee"] = (
            "the factor 4 is for sums over jobs, not bundles or makespan"
        )
        return
    bound = bound_from_rounds(class_weights)
    task.incumbent.offer_bound(bound, "heaviest independent sets")
    steps = ProofSteps(task)
    steps.costs("cost ≤ 4 × the bound from the sets' weights", problem.cost(coloring), 4 * bound)
    if steps.all_hold:
        task.report.guarantee = Fraction(4)


def bound_from_rounds(class_weights: list[int]) -> int:
    """Σ over t ≥ 0 of the most weight that some round shows to be left after t colors."""
    heaviest = ints(class_weights)
    left = np.cumsum(heaviest[::-1])[::-1]
    lasting = left // np.maximum(heaviest, 1)
    return sum(
        int((left - np.minimum(t, lasting + 1) * heaviest).max(initial=0))
        for t in range(len(heaviest))
    )


def _job_weights(problem: Problem) -> Ints:
    return problem.weights if sums_finish_times(problem) else np.ones_like(problem.weights)


def _set_finder(task: Task) -> tuple[str, Callable[[Ints], Ints]]:
    """An exact way to a heaviest independent set of the jobs with positive weight."""
    problem = task.problem
    if problem.color == "edges":
        return "matching", lambda weights: _heaviest_matching(problem.edges, weights)
    graph = conflict_graph(problem)
    if (order := elimination_order(neighbor_lists(graph))) is not None:
        return "elimination order", order.heaviest_independent_set
    if problem.job_count <= _SMALL or graph.nnz >= _DENSE * problem.job_count**2:
        sets = IndependentSets(graph.toarray())
        return "branch and bound", lambda weights: sets.heaviest(weights, task.budget)
    return "CP-SAT", lambda weights: _heaviest_by_cpsat(task, weights)


def _heaviest_matching(edges: Ints, weights: Ints) -> Ints:
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    # Of parallel edges the heaviest comes last, and stays.
    for job in np.argsort(weights, kind="stable").tolist():
        if weights[job]:
            graph.add_edge(*edges[job].tolist(), weight=int(weights[job]), job=job)
    return ints([graph.edges[pair]["job"] for pair in nx.max_weight_matching(graph)])


def _heaviest_by_cpsat(task: Task, weights: Ints) -> Ints:
    from ortools.sat.python import cp_model

    from sumcolor.engine.backends import cpsat

    model = cp_model.CpModel()
    taken = {job: model.new_bool_var("") for job in np.flatnonzero(weights).tolist()}
    for clique in covering_cliques(task.problem, task.budget):
        model.add_at_most_one(taken[job] for job in clique if job in taken)
    model.maximize(sum(int(weights[job]) * chosen for job, chosen in taken.items()))
    answer = cpsat.solve(model, task.budget, task.seed, {"linearization_level": 2})
    if answer.status != "optimal":
        raise OutOfTimeError
    return ints([job for job, chosen in taken.items() if answer.solution[chosen.index]])
