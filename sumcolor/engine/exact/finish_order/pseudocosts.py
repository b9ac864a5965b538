"""Which two terms to put in order next."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from sumcolor.engine.exact.finish_order.relaxation import Relaxation
from sumcolor.engine.exact.finish_order.rows import Pair
from sumcolor.engine.exact.finish_order.tableau import Tableau

_LEAST_GAIN = 1e-3


class Pseudocosts:
    """For each pair and each of its two orders, the mean rise of the bound for a whole step."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._rises = np.zeros((2, len(relaxation.pairs)))
        self._counts = np.zeros(len(relaxation.pairs))

    def best_pair(self, tableau: Tableau, rises_of: Callable[[Pair], list[float]]) -> Pair | None:
        """Of the pairs that the solution leaves undecided, the one that raises both bounds most.

        The most promising pair is tried, and so is each that was never tried before.
        """
        relaxation = self._relaxation
        rows, sizes = tableau.variables[relaxation.count :], relaxation.sizes[relaxation.count :]
        distances = np.array([sizes - rows[:, 0], rows[:, 0]])
        undecided = (distances.min(axis=0) > 10 * tableau.tolerance).nonzero()[0]
        if not len(undecided):
            return None
        distances = distances[:, undecided]
        steps, counts = distances / sizes[undecided], self._counts[undecided]
        # The first pivot alone gives this much.
        rates = rows[undecided, 1:] / (np.abs(tableau.cells[0, 1:]) + 1e-9)
        certain = distances / np.maximum([rates.max(axis=1), -rates.min(axis=1)], 1e-12)
        expected = np.maximum(certain, self._rises[:, undecided] / np.maximum(counts, 1) * steps)
        scores = np.where(counts > 0, (expected + _LEAST_GAIN).prod(axis=0), -1)
        tried = {}
        for place in {*(counts == 0).nonzero()[0].tolist(), int(scores.argmax())}:
            first, second = relaxation.pairs[undecided[place]].tolist()
            rises = np.array(rises_of((first, second)))
            self._rises[:, undecided[place]] += rises / (steps[:, place] + 0.01)
            self._counts[undecided[place]] += 1
            tried[first, second] = float((rises + _LEAST_GAIN).prod())
        return max(tried, key=tried.__getitem__)
