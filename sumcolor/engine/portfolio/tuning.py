"""Every number that steers the portfolio, each with its reason. Amounts are units of work."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sumcolor.engine.bounds.graphs import outlook
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order import has_long_preemptive_jobs

# Up to this many jobs, CP-SAT may well be done before compiled code has loaded.
FEW_JOBS = 40
# The same for a makespan, to which no bound adds much.
FEW_JOBS_FOR_MAKESPAN = 100
# Up to this many jobs, branching on color classes gives a proof sooner than branching on an LP.
FEW_JOBS_FOR_STATES = 30
# Up to this many jobs, the color classes of a preemptive color sum are listed in a moment.
FEW_JOBS_FOR_SUMS = 22
# Up to this many jobs, CP-SAT's model of a threshold is built in a moment.
JOBS_FOR_DECIDING = 1_000
# Each worker holds its own tables, of about this many bytes for each job in a resource.
WORKER_BYTES_PER_MEMBERSHIP, WORKER_BYTES = 3_000, 50e6
# More workers than fit in this much memory add little, as they only search from other seeds.
MOST_BYTES_FOR_WORKERS = 1e9
# Loading compiled code slows CP-SAT's start, so the other workers wait this many seconds.
HEAD_START_SECONDS = 0.8

# An exact method this quick is not worth a presolve.
QUICK_METHOD = 1.0
# The general solvers often beat an exact method that needs longer than this.
SLOW_METHOD = 3600.0
# Brute force is only worth it where it ends before CP-SAT has loaded.
QUICK_BRUTE_FORCE = 0.3
# Estimates are rough: an exact method leaves a share to the others, unless work is scarce.
METHOD_SHARE, LEAST_FOR_METHOD = 0.8, 15.0
# On few jobs CP-SAT is often done before a method that needs the compiler has started, so it
# gets a trial of half that method's estimate first.
MOST_JOBS_FOR_TRIAL, LEAST_METHOD_FOR_TRIAL = 100, 0.5
TRIAL_SHARE, LEAST_TRIAL = 0.1, 1.0

# Among independent parts, each gets at least this share of an equal share, so that it can start.
LEAST_PART_SHARE = 0.25
# Joining the parts' colorings costs this much a job. Each change in a part pays this much for it.
JOIN_PER_JOB, JOIN_PER_CHANGE = 5e-7, 0.01

# A turn is repeated if the gap is this small, or the turn cut it to this share of what it was.
SMALL_GAP, SHRINKING = 0.02, 0.85
# CP-SAT seldom closes a gap that is still this wide after a trial.
WIDE_GAP = 0.03

# With a proof to follow, the method has this share of the work, and the proof search this share
# of the rest. What remains is for the checker.
SHARE_BEFORE_PROOF, PROOF_SHARE = 0.4, 0.85
# With few states, the proof search is sure to find the optimum soon, so the method is brief.
WORK_BEFORE_PROOF_OF_FEW_STATES = 1.0


@dataclass(frozen=True)
class Turn:
    """A component gets `share` of the work left, up to `most`, where `when` holds.

    With `again`, a turn that was closing the gap is followed by one with that share.
    """

    component: str
    share: float = 1.0
    most: float | Callable[[Task], float] = math.inf
    when: Callable[[Task], bool] = lambda task: True
    again: float = 0.0
    arguments: Mapping[str, Any] = field(default_factory=dict)


def _few(task: Task) -> bool:
    return task.problem.job_count <= FEW_JOBS


def suits_cpsat(task: Task) -> bool:
    """Whether CP-SAT starts at once, and leaves the bounds to another worker."""
    is_makespan = task.problem.objective == "makespan"
    return task.problem.job_count <= (FEW_JOBS_FOR_MAKESPAN if is_makespan else FEW_JOBS)


def _many(task: Task) -> bool:
    return not _few(task)


def _without_clusters(task: Task) -> bool:
    return task.incumbent.bound_from != "clusters"


def _bundles_from_time_0(task: Task) -> bool:
    return task.problem.has_bundles and not task.problem.releases.any()


def _few_states(task: Task) -> bool:
    return task.problem.job_count <= FEW_JOBS_FOR_STATES


def _not_a_plain_graph(task: Task) -> bool:
    problem = task.problem
    plain = problem.color == "vertices" and problem.unit_demands and not problem.has_bundles
    return not plain or problem.objective == "makespan"


def _ordering_promises(task: Task) -> bool:
    """Short jobs suit CP-SAT, and clusters bound many jobs sooner unless they are very long."""
    problem = task.problem
    if problem.objective == "color-sum" and problem.job_count <= FEW_JOBS_FOR_SUMS:
        return problem.can_pause
    most_terms = FEW_JOBS if has_long_preemptive_jobs(problem, 20) else FEW_JOBS_FOR_STATES
    return has_long_preemptive_jobs(problem, 3.5) and len(problem.terms) <= most_terms


def _many_long_jobs(task: Task) -> bool:
    return task.problem.job_count > FEW_JOBS_FOR_STATES and has_long_preemptive_jobs(
        task.problem, 20
    )


def _has_long_jobs(task: Task) -> bool:
    return int(task.problem.demands.sum()) >= 2.5 * task.problem.job_count


def _uncolored(task: Task) -> bool:
    return task.incumbent.coloring is None


def _out_of_reach(task: Task) -> bool:
    """Whether the time limit will come long before a proof."""
    cost = task.incumbent.cost
    is_wide = cost is not None and cost - task.incumbent.bound > WIDE_GAP * cost
    return is_wide and _many(task) and task.budget.work_left < math.inf


# Without a first coloring, counting may show that there is none. It is usually instant.
COUNTING_SHARE = 0.25

# After rounded weights, only a solver that holds every digit has anything to add.
LAST_DIGITS = (Turn("cpsat"), Turn("sat"))

# A threshold is often a bound that is met or just missed, which these settle outright.
DECIDING = (
    Turn("star-bound"),
    Turn("tight-lp", 0.75),
    Turn("tying-bundle", 0.8),
    # One threshold is far easier for CP-SAT than the optimum, so it goes before the dear bounds.
    Turn("cpsat", 0.1, 2.0, when=lambda task: task.problem.job_count <= JOBS_FOR_DECIDING),
)

# Cheap bounds, which end many runs at once. The split also suggests an order for first-fit.
OPENING = (
    Turn("feasibility", 0.3, 2.0, when=_uncolored),
    Turn("packing", 0.3, 20.0, when=lambda task: bool(task.problem.constraints)),
    Turn("clique-partition", most=0.3, when=_many, arguments={"quick": True}),
    Turn("weight-split", 0.15, lambda task: 0.005 + 2e-4 * len(task.problem.resources.members)),
    Turn("order-tree", 0.4, 4.0, when=_ordering_promises, again=0.6),
)

# A lone worker tries to end a small run before anything is compiled.
LONE_START = (
    Turn("cpsat", 0.3, 2.0, when=_few),
    # The bounds aim at the best cost, so they need a fair coloring first.
    Turn("search", 0.25, lambda task: task.problem.job_count / 20),
)

# The same aim, where another worker is proving. On a plain graph the bounds find colorings too.
SHARED_START = (
    Turn("search", 0.25, lambda task: task.problem.job_count / 400, when=_not_a_plain_graph),
)

# On a plain graph, the partition and the independence number show which dear bounds can gain.
GRAPH_BOUNDING = (
    Turn("clique-partition", most=1.5),
    Turn("cpsat", 0.05, 1.0, when=outlook.is_sparse_and_nearly_closed),
    # On a sparse graph this search ends at once or never.
    Turn("independence-number", 0.5, 0.5, when=outlook.is_sparse_with_small_classes),
    Turn("independence-number", 0.5, 10.0, when=outlook.is_dense),
    Turn("disjoint-sets", 0.4, 60.0, when=outlook.size_beats_cliques),
    # It proves all or nothing, so it gets little.
    Turn("class-branching", 0.25, 15.0, when=outlook.branching_promises),
    # These three build on each other, and CP-SAT has no chance where they apply.
    Turn("column-generation", 0.6, 300.0, when=outlook.sets_promise),
    Turn("set-diving", 0.8, 120.0, when=outlook.diving_promises),
    Turn("set-partitioning", 0.9, 600.0, when=outlook.sets_promise),
    Turn("column-generation", 0.2, 5.0, when=outlook.sets_are_worth_a_trial),
    Turn("maximal-cliques", 0.075, 15.0, when=outlook.cliques_promise),
    Turn("clique-lp", 0.25, 45.0, when=outlook.cliques_promise),
)

# From the cheapest to the dearest. Each leaves most of the work to those after it.
BOUNDING = (
    Turn("star-bound", 0.25, 5.0, arguments={"quick": True}),
    *GRAPH_BOUNDING,
    Turn("one-order", 0.3, 20.0, when=_bundles_from_time_0),
    Turn("threshold-lp", 0.4, 60.0, when=_many_long_jobs),
    Turn("order-clusters", 0.7, when=_many_long_jobs),
    # Clusters hold both kinds of prices, which are for what is too large or too long for them.
    Turn("clusters", 0.6, 120.0),
    Turn("machine-prices", 0.25, when=_without_clusters),
    Turn("class-prices", 0.3, when=_without_clusters),
)

# CP-SAT gives way to the search after a trial, unless it is closing the gap.
CLOSING = (Turn("cpsat", 0.2, 120.0, again=1.0),)

# On few jobs the other workers search, so one is left to CP-SAT without a break.
CLOSING_FEW = (Turn("cpsat"),)

# The search ends by itself once it is stuck, but would look for a first coloring for ever.
# It starts again if CP-SAT gets nowhere either.
SEARCHING = (
    Turn("search", 0.5, when=_uncolored),
    Turn("feasibility", 0.5, when=_uncolored),
    Turn("search"),
    *CLOSING,
    Turn("search", when=_out_of_reach, arguments={"tireless": True}),
    Turn("cpsat"),
    Turn("feasibility"),
)

# Only bounds with a certificate count here. The long climb is for what is too large to branch on.
PROVING = (
    Turn("window-tree", 0.1, 1.0),
    Turn("weight-split", 0.3, 10.0),
    # A table ends at once on a narrow instance, and is soon given up on a wide one.
    Turn("table", 0.15, 3.0),
    Turn("clusters", 0.3, 30.0, when=_many),
    Turn("order-clusters", 0.5, when=_many_long_jobs),
    Turn("order-tree", 0.8, when=_has_long_jobs),
    Turn("window-tree", 0.7),
    Turn("state-tree", 0.6, when=_few_states),
    Turn("finish-tree", 0.6),
    Turn("table", 0.7),
    Turn("state-tree"),
    Turn("finish-tree"),
    Turn("order-tree"),
    Turn("weight-split", most=10.0, arguments={"rounds": 3000}),
)
# A proof often reaches the optimum before the coloring does, so spare workers search on.
BESIDE_PROVING = (Turn("search"),)
