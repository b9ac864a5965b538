"""Exact methods whose size does not depend on the demands: docs/methods/large-demands.md."""

from sumcolor.engine.core.component import Component, Method
from sumcolor.model.features import CLASSIC, DEMANDS, WINDOWS
from sumcolor.model.problem import Problem


def has_long_preemptive_jobs(problem: Problem, mean_demand: float) -> bool:
    return problem.preemptive and int(problem.demands.sum()) >= mean_demand * problem.job_count


COMPONENTS = (
    Method(
        "finish-order",
        module=f"{__name__}.method",
        handles=CLASSIC,
        applies_to="up to 130 jobs or bundles, of any demand",
    ),
    Method(
        "every-order",
        module=f"{__name__}.every_order",
        handles=CLASSIC - {"color-sum", "non-preemptive"},
        applies_to="preemptive finish or makespan, up to 7 jobs or bundles of any demand",
    ),
    Component(
        "order-clusters",
        "bound",
        f"{__name__}.clusters",
        handles=DEMANDS | {"vertices", "edges", "finish", "weights"},
        needs_coloring=True,
    ),
    Component(
        "threshold-lp",
        "bound",
        f"{__name__}.threshold_lp",
        handles=frozenset({"vertices", "edges", "finish", "preemptive", "weights"}),
        needs_coloring=True,
    ),
    Component(
        "order-tree",
        "bound",
        f"{__name__}.method",
        "improve",
        CLASSIC | WINDOWS,
        needs_coloring=True,
    ),
)
