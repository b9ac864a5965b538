"""Chordal graphs: recognition, maximal cliques and heaviest independent sets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints


@dataclass(frozen=True, eq=False)
class EliminationOrder:
    """An order of the vertices in which each one's `earlier` neighbours form a clique."""

    order: Ints
    earlier: Ragged

    def maximal_cliques(self) -> Ragged:
        # In a maximum cardinality search, a clique is complete once the count stops rising.
        counts = self.earlier.sizes[self.order]
        last = self.order[np.append(counts[1:], 0) <= counts]
        return Ragged.of([*self.earlier[vertex].tolist(), vertex] for vertex in last.tolist())

    def heaviest_independent_set(self, weights: Ints) -> Ints:
        """Frank's algorithm: pay for cliques from the back, then pick from the front."""
        unpaid, payers = weights.copy(), []
        for vertex in self.order[::-1].tolist():
            if unpaid[vertex] > 0:
                payers.append(vertex)
                unpaid[self.earlier[vertex]] -= unpaid[vertex]
        chosen = np.zeros(len(weights), dtype=bool)
        for vertex in reversed(payers):
            chosen[vertex] = not chosen[self.earlier[vertex]].any()
        return ints(np.flatnonzero(chosen))


def elimination_order(neighbors: Ragged) -> EliminationOrder | None:
    """A perfect elimination order by maximum cardinality search, or None if not chordal."""
    count = len(neighbors)
    seen = np.zeros(count, dtype=np.int64)
    position = np.full(count, count)
    for step in range(count):
        vertex = int(seen.argmax())
        earlier = neighbors[vertex][position[neighbors[vertex]] < count]
        if len(earlier) > 1:
            latest = earlier[position[earlier].argmax()]
            if np.isin(earlier, neighbors[latest]).sum() < len(earlier) - 1:
                return None
        position[vertex], seen[vertex] = step, -count
        seen[neighbors[vertex]] += 1
    before = position[neighbors.members] < position[neighbors.owners]
    earlier_lists = Ragged.grouping(neighbors.owners[before], neighbors.members[before], count)
    return EliminationOrder(ints(np.argsort(position)), earlier_lists)
