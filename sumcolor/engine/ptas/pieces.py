"""A near-optimal coloring of every piece, with a lower bound that proves how near it is."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.ptas.dynamic_program import Piece, best_coloring
from sumcolor.engine.ptas.intervals import Colors, last
from sumcolor.engine.ptas.piece_search import ColoredPieces, search_pieces
from sumcolor.engine.ptas.rounds import Round
from sumcolor.engine.ptas.standard import Standard
from sumcolor.engine.ptas.zones import Layers, Zones
from sumcolor.engine.structure.components import components_of
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

_WORK_PER_STEP = PYTHON_STEP / 2
_STEPS_BETWEEN_CHECKS = 100_000
_STEPS_PER_PIECE = 300_000
_STEPS_PER_ROUND = 5_000_000
_STEPS_IF_INSISTED = 20_000_000
# Listing a color set takes ten steps or more, so this bounds the memory of the lists.
_STEPS_TO_LIST = 60_000_000
# A piece is not worth a try with more ways than this to color one of its core edges.
_MOST_SETS = 500


@dataclass
class _Work:
    """Counts the dynamic program's steps, and ends it at the limit or the deadline."""

    budget: Budget
    limit: float
    steps: int = 0
    _next_look: int = 0

    def __call__(self, steps: int) -> None:
        self.steps += steps
        self.budget.spend(steps * _WORK_PER_STEP)
        if self.steps > self.limit:
            raise TooLargeError
        if self.steps >= self._next_look:
            self._next_look = self.steps + _STEPS_BETWEEN_CHECKS
            self.budget.check(0)


def color_pieces(
    problem: Problem, rank: Ints, attempt: Round, epsilon: Fraction, is_whole: bool
) -> ColoredPieces:
    """The aim is a cost within 1 + `epsilon` of the bound.

    `rank` orders the elimination of the vertices that have more than one edge. `is_whole` says
    that the problem is the task's own, with no edge split, cut or rounded.
    """
    colors: dict[int, Colors] = {}
    bound, allowed, solvers = 0, Fraction(0), Counter[str]()
    for solver, placed, proved in _solved_pieces(problem, rank, attempt, epsilon):
        colors |= placed
        solvers[solver] += len(placed)
        if proved is None:  # no lemma covers a round's own grid
            bound += sum(problem.demands[list(placed)].tolist())
            allowed += sum(map(last, placed.values()))
        else:
            bound += proved
            allowed += proved * (1 + epsilon) if solver == "dp" else proved
    if rest := [job for job in range(problem.job_count) if job not in colors]:
        if is_whole:
            return search_pieces(problem, attempt, epsilon, is_whole)
        searched = search_pieces(problem.restricted_to(rest), attempt, epsilon, is_whole)
        colors.update(zip(rest, searched.colors, strict=True))
        bound, allowed = bound + searched.bound, allowed + searched.allowed
    attempt.piece_solvers.update(solvers)
    return ColoredPieces([colors[job] for job in range(problem.job_count)], bound, allowed)


def _solved_pieces(
    problem: Problem, rank: Ints, attempt: Round, epsilon: Fraction
) -> Iterator[tuple[str, dict[int, Colors], int | None]]:
    """For the stars and the pieces in reach of the dynamic program: solver, colors and bound."""
    steps_left = _STEPS_PER_ROUND
    for piece in () if attempt.options.pieces == "search" else pieces_of(problem, rank):
        attempt.task.budget.check()
        if not piece.core:
            placed = piece.place_pendant(next(iter(piece.pendant)), [])
            yield "shortest-first", placed, sum(map(last, placed.values()))
        elif attempt.options.pieces == "dp":
            yield "dp", *_by_dp_at_any_price(piece, attempt, epsilon)
        elif steps_left > 0 and _looks_small(piece):
            work = _Work(attempt.task.budget, _STEPS_PER_PIECE)
            with suppress(TooLargeError):
                yield "dp", *_by_dp(piece, _proved(piece, epsilon), work)
            steps_left -= work.steps


def pieces_of(problem: Problem, rank: Ints) -> Iterator[Piece]:
    """The connected components, those with the fewest edges first."""
    count, edges = problem.vertex_count, problem.edges
    labels = components_of(count, edges)
    by_demand = ints(np.argsort(problem.demands, kind="stable"))
    members = Ragged.grouping(
        labels[edges[by_demand, 0]], by_demand, int(labels.max(initial=-1)) + 1
    )
    # A leaf gets no number, so a pendant edge has −1 at one end.
    numbers = np.pad(rank, (0, count - len(rank)))
    numbers[np.bincount(edges.ravel(), minlength=count) == 1] = -1
    ends = np.sort(numbers[edges], axis=1).tolist()
    demands, last_colors = problem.demands.tolist(), horizons(problem).tolist()
    for jobs in sorted(filter(None, members), key=len):
        core, pendant = {}, defaultdict(list)
        for job in jobs:
            one, other = ends[job]
            if one < 0:
                pendant[other].append(job)
            else:
                core[job] = one, other
        yield Piece(core, pendant, demands, last_colors)


def _looks_small(piece: Piece) -> bool:
    def few_sets(demand: int, horizon: int) -> bool:
        return horizon <= _MOST_SETS and math.comb(horizon, demand) <= _MOST_SETS

    return all(few_sets(piece.demands[job], piece.horizons[job]) for job in piece.core)


def _shape(piece: Piece) -> tuple[int, bool]:
    """The number of edge types, and whether the piece is a tree."""
    vertices = {end for ends in piece.core.values() for end in ends}
    return max(piece.edge_types().values()), len(piece.core) < len(vertices)


def _proved(piece: Piece, epsilon: Fraction) -> Standard:
    types, is_tree = _shape(piece)
    return Standard.within(epsilon, types, max(piece.horizons[job] for job in piece.core), is_tree)


def _by_dp(piece: Piece, standard: Standard, work: _Work) -> tuple[dict[int, Colors], int | None]:
    limit, work.limit = work.limit, min(work.limit, _STEPS_TO_LIST)
    sets = piece.standard_sets(standard, work)
    work.limit = limit
    cost, colors = best_coloring(piece, sets, work)
    return colors, None if standard.ratio is None else math.ceil(cost / standard.ratio)


def _by_dp_at_any_price(
    piece: Piece, attempt: Round, epsilon: Fraction
) -> tuple[dict[int, Colors], int | None]:
    """With a proved ratio if that is in reach; else on the round's grid, which proves nothing."""
    budget, thresholds = attempt.task.budget, attempt.thresholds
    if attempt.is_last:
        return _by_dp(piece, _proved(piece, epsilon), _Work(budget, math.inf))
    if _looks_small(piece):
        try:
            return _by_dp(piece, _proved(piece, epsilon), _Work(budget, _STEPS_IF_INSISTED))
        except TooLargeError:
            pass
    types, is_tree = _shape(piece)
    coarse = Standard(Zones(Layers(thresholds.precision), types), thresholds.cells, is_tree)
    return _by_dp(piece, coarse, _Work(budget, _STEPS_IF_INSISTED))
