"""The table of reductions, which the command line, the tests and the benchmark all read."""

from __future__ import annotations

from functools import partial

from sumcolor.model.errors import InputError
from sumcolor.model.values import unknown
from sumcolor.reductions import bipartite, intervals, matching, path, promises, sat_path, tree_sets
from sumcolor.reductions.reduction import Reduction
from sumcolor.reductions.sources import IndependentSet, ListColorability, Satisfiability
from sumcolor.reductions.tree_edge_intervals import TreeEdgeIntervals
from sumcolor.reductions.tree_edges import TreeEdges

_BONOMO = "Bonomo, Durán, Marenco and Valencia-Pabon"
_ITO = "Ito, Kakimura, Kamiyama, Kobayashi and Okamoto"
_PLAIN_BUNDLES = promises.INDEPENDENT_PARTITION, promises.UNIT_DEMANDS, promises.UNWEIGHTED
_ANY_CLAUSE = "the gadget for a clause of other than three literals is sumcolor's own"
_JOINTS = "the joints and the threshold 4C + 3 are sumcolor's own: the paper gives only the idea"


def reductions(preemptive: bool = True, colors: int = 1) -> tuple[Reduction, ...]:
    """`preemptive` is for `3sat-tree-edges`, and `colors` for `independent-set-intervals`."""
    edges, edge_intervals = TreeEdges(preemptive), TreeEdgeIntervals()
    return (
        Reduction(
            "3sat-tree-sets",
            Satisfiability,
            f"{_BONOMO}, Theorem 1",
            tree_sets.size,
            tree_sets.construct,
            (promises.TREE, promises.UNWEIGHTED),
            tight=True,
            preemptive=True,
        ),
        Reduction(
            "3sat-tree-edges",
            Satisfiability,
            "Marx, Theorem 3.1" if preemptive else "Marx, Corollary 3.2",
            edges.size,
            edges.construct,
            (promises.TREE, promises.SMALL_DEMANDS, promises.UNWEIGHTED),
            tight=True,
            preemptive=preemptive,
            ours=_ANY_CLAUSE,
        ),
        Reduction(
            "3sat-tree-edge-intervals",
            Satisfiability,
            f"{_BONOMO}, Theorem 3",
            edge_intervals.size,
            edge_intervals.construct,
            (promises.TREE, promises.UNWEIGHTED),
            tight=True,
            preemptive=False,
            ours=_ANY_CLAUSE,
        ),
        Reduction(
            "3sat-path",
            Satisfiability,
            f"{_ITO}, Theorems 2 and 3",
            sat_path.size,
            sat_path.construct,
            (promises.PATH, *_PLAIN_BUNDLES),
            ours=_JOINTS,
        ),
        Reduction(
            "independent-set-matching",
            IndependentSet,
            f"{_ITO}, Theorem 2",
            matching.size,
            matching.construct,
            (promises.PERFECT_MATCHING, *_PLAIN_BUNDLES),
        ),
        Reduction(
            "independent-set-path",
            IndependentSet,
            f"{_ITO}, Theorem 3",
            path.size,
            path.construct,
            (promises.PATH, *_PLAIN_BUNDLES),
            ours=_JOINTS,
        ),
        Reduction(
            "independent-set-intervals",
            IndependentSet,
            "Darbouy and Friggstad, Lemma 8",
            partial(intervals.size, colors=colors),
            partial(intervals.construct, colors=colors),
            (promises.INTERVAL_GRAPH, promises.PARTITION, promises.UNIT_DEMANDS),
            ours="the threshold is sumcolor's own: the lemma asks how many bundles fit in t colors",
        ),
        Reduction(
            "list-coloring-bipartite",
            ListColorability,
            f"{_ITO}, Theorem 10",
            partial(bipartite.size, weighted=False),
            partial(bipartite.construct, weighted=False),
            (promises.BIPARTITE, promises.FOUR_BUNDLES, promises.UNIT_DEMANDS, promises.UNWEIGHTED),
            tight=True,
        ),
        Reduction(
            "list-coloring-bipartite-weighted",
            ListColorability,
            f"{_ITO}, Theorem 11",
            partial(bipartite.size, weighted=True),
            partial(bipartite.construct, weighted=True),
            (
                promises.BIPARTITE,
                promises.THREE_BUNDLES,
                promises.UNIT_DEMANDS,
                promises.SMALL_WEIGHTS,
            ),
            tight=True,
            ours="the whole construction is sumcolor's own: the paper gives none",
        ),
    )


def reduction_named(
    name: str, preemptive: bool | None = None, colors: int | None = None
) -> Reduction:
    """The row with these settings. A setting that its theorem does not offer is an error."""
    by_name = {row.name: row for row in reductions(preemptive is not False, colors or 1)}
    if name not in by_name:
        raise InputError(unknown("reduction", name, by_name))
    reduction = by_name[name]
    if {preemptive, reduction.preemptive} == {True, False}:
        raise InputError(f"{name} is {'always' if reduction.preemptive else 'never'} preemptive")
    if colors is not None and name != "independent-set-intervals":
        raise InputError(f"{name} takes no --colors; only independent-set-intervals does")
    return reduction
