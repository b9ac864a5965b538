"""Heuristics: first-fit, priority orders and local search."""

from sumcolor.engine.core.component import Component, Method
from sumcolor.model.features import CLASSIC, DEMANDS, LONG_WEIGHTS, WINDOWS, Features

_ANY = CLASSIC | WINDOWS | LONG_WEIGHTS
_PLAIN = CLASSIC - DEMANDS - {"concurrency", "makespan"}


def _heuristic(
    name: str, module: str, function: str, handles: Features, condition: str = "why_not"
) -> Component:
    module = f"{__name__}.{module}"
    return Component(name, "heuristic", module, function, handles, condition, needs_coloring=True)


COMPONENTS = (
    Method("greedy", module=f"{__name__}.greedy", handles=_ANY, guarantee="none"),
    Method("search", module=f"{__name__}.search", handles=_ANY, guarantee="none"),
    _heuristic("tidy", "tidy", "solve", CLASSIC),
    _heuristic("class-annealing", "graph.tactics", "class_annealing", _PLAIN),
    _heuristic("conflict-annealing", "graph.tactics", "conflict_annealing", _PLAIN),
    _heuristic("copy-annealing", "graph.copies", "solve", _PLAIN - {"finish"} | {"preemptive"}),
    _heuristic("crossover", "graph.tactics", "crossover", _PLAIN),
    _heuristic("extraction", "graph.tactics", "extraction", _PLAIN, "why_not_extract"),
    _heuristic(
        "partial-extraction", "graph.tactics", "partial_extraction", _PLAIN, "why_not_extract"
    ),
    Component(
        "order-annealing", "heuristic", f"{__name__}.orders.tactics", "order_annealing", _ANY,
        "why_not_anneal",
    ),
    _heuristic(
        "bundle-order", "orders.tactics", "bundle_order", CLASSIC | LONG_WEIGHTS,
        "why_not_order_bundles",
    ),
    _heuristic("shaken-order", "orders.tactics", "shaken_order", _ANY),
    _heuristic("kempe-chains", "kempe", "solve", _ANY - {"non-preemptive", "makespan"}),
    _heuristic("cpsat-neighborhood", "neighborhoods", "solve", CLASSIC | WINDOWS),
    Component("overlap-repair", "heuristic", f"{__name__}.repair", handles=_ANY - {"concurrency"}),
)  # fmt: skip
