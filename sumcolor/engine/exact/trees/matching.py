"""The cheapest way to give edges different colors, and what it costs to do without each color.

Edge r pays weight[r] × color, plus a non-negative penalty on the first few colors. Colors count
from 0 here. There are as many edges as colors: the last ones are idle, and pay nothing.

This is the Hungarian method, with cost(r, c) + price[c] ≥ budget[r] throughout and equality on
the matching. Library solvers would need the full matrix at a hub, and do not return the prices
that answer for all colors in one more search.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.exact.trees.job_sum import IMPOSSIBLE
from sumcolor.model.arrays import Ints


class Matching(NamedTuple):
    """Edges, heaviest first. Edge r's penalties start at `first[r]`, and end before `end[r]`."""

    weight: Ints
    first: Ints
    end: Ints
    penalties: Ints
    holder: Ints
    price: Ints
    budget: Ints


@kernel
def cost_of(matching: Matching, edge: int, color: int) -> int:
    entry = matching.first[edge] + color
    penalty = matching.penalties[entry] if entry < matching.end[edge] else 0
    return int(matching.weight[edge] * (color + 1) + penalty)


@kernel
def match_cheapest(matching: Matching) -> None:
    """Fill `holder`, the edge of each color, with a matching of least cost.

    Heaviest first is optimal without penalties, so only edges that meet one there are moved.
    """
    lighter = 0
    for edge in range(len(matching.holder) - 1, -1, -1):
        plain_cost = matching.weight[edge] * (edge + 1)
        matching.price[edge], matching.budget[edge] = lighter, plain_cost + lighter
        matching.holder[edge] = edge if cost_of(matching, edge, edge) == plain_cost else -1
        lighter += matching.weight[edge]
    for edge in range(len(matching.holder)):
        if cost_of(matching, edge, edge) != matching.weight[edge] * (edge + 1):
            _augment(matching, edge)


@kernel
def price_vacancies(matching: Matching, edge_count: int, extra_cost: Ints, escape: Ints) -> None:
    """For each color, the least extra cost of leaving it free, and where its holder then goes.

    That holder pushes out another, and so on until an idle edge gives way: a shortest path.
    """
    holder, price, colors = matching.holder, matching.price, len(matching.holder)
    distance, done = np.empty(colors, np.int64), np.zeros(colors, np.int64)
    nearest = -1
    for color in range(colors):
        distance[color] = IMPOSSIBLE if holder[color] < edge_count else -price[color]
        if nearest < 0 or distance[color] < distance[nearest]:
            nearest = color
    while nearest >= 0:
        freed, nearest = nearest, -1
        done[freed], extra_cost[freed] = 1, distance[freed] + price[freed]
        for color in range(colors):
            if done[color]:
                continue
            edge = holder[color]
            via = extra_cost[freed] + cost_of(matching, edge, freed) - matching.budget[edge]
            if edge < edge_count and via < distance[color]:
                distance[color], escape[color] = via, freed
            if nearest < 0 or distance[color] < distance[nearest]:
                nearest = color


@kernel
def _augment(matching: Matching, newcomer: int) -> None:
    """Match one more edge, along a shortest path to a free color."""
    holder, price, budget = matching.holder, matching.price, matching.budget
    colors = len(holder)
    distance, came_from = np.empty(colors, np.int64), np.empty(colors, np.int64)
    done = np.zeros(colors, np.int64)
    edge, reached, length = newcomer, -1, 0
    while edge >= 0:
        nearest, best_rank = -1, 2 * IMPOSSIBLE
        for color in range(colors):
            if done[color]:
                continue
            via = length + cost_of(matching, edge, color) + price[color] - budget[edge]
            if reached < 0 or via < distance[color]:
                distance[color], came_from[color] = via, reached
            # Among equally near colors a free one ends the search, and ties are the rule.
            rank = 2 * distance[color] + (holder[color] >= 0)
            if rank < best_rank:
                nearest, best_rank = color, rank
        edge, reached, length = holder[nearest], nearest, distance[nearest]
        done[reached] = 1
    budget[newcomer] += length
    for color in range(colors):
        if done[color] and color != reached:
            price[color] += length - distance[color]
            budget[holder[color]] += length - distance[color]
    while came_from[reached] >= 0:
        holder[reached] = holder[came_from[reached]]
        reached = came_from[reached]
    holder[reached] = newcomer
