"""A dynamic program over sets of jobs, which the checker runs in the order that it is given.

The table of a set has a *port* for each way in which it still meets other jobs: a member with a
neighbor outside, or a clique or term with a member outside. A row gives each port a set of
colors, as a field of bits, and holds the least cost of the set's colorings that look so. A
term's field has all colors up to its highest. Colors above a job's horizon conflict with nothing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, combinations, islice, product
from operator import itemgetter
from typing import Any

from sumcolor.certify.check.proof.facts import Facts, distinct, natural, paired, within_room
from sumcolor.model.proof import Table
from sumcolor.model.proof_rule import ProofError

# For each port, how many of its neighbors or members are outside; and each row's cost.
_Table = tuple[dict[int, int], dict[int, int]]


def bound(facts: Facts, table: Table) -> int | float:
    program, stack, held = _Program(facts, table), list[_Table](), 0
    for job in table.order:
        if job is None and len(stack) < 2:
            raise ProofError("the order joins a table that is not there")
        joined = [] if job is not None else [stack.pop(), stack.pop()]
        stack.append(program.joined(*joined) if job is None else program.of(job))
        held += len(stack[-1][1]) - sum(len(rows) for _, rows in joined)
        within_room(20 * held)
        if not stack[-1][1]:
            return math.inf
    if len(stack) != 1:
        raise ProofError(f"the order leaves {len(stack)} tables, not one")
    return program.rest + min(stack[0][1].values())


class _Program:
    """Port j is job j, port n + i is clique i, and port ~t is term t."""

    def __init__(self, facts: Facts, table: Table) -> None:
        self.facts, problem, count = facts, facts.problem, len(facts.demands)
        jobs = set(distinct([job for job in table.order if job is not None], "job", count))
        cliques = problem.groups if problem.color == "edges" else problem.cliques
        sets = {port: jobs.intersection(members) for port, members in enumerate(cliques, count)}
        followed = set(distinct(table.terms, "term", len(facts.terms)))
        self.rest, self.rates = 0, [0] * count
        for term, members in enumerate(facts.terms):
            if len(members) == 1 and members <= jobs:
                self.rates[min(members)] += facts.weights[term]
            elif term in followed and len(members & jobs) > 1:
                sets[~term] = set(members & jobs)
            else:
                self.rest += facts.weights[term] * facts.least(term)
        self.neighbors = {job: facts.conflicts.neighbors[job] & jobs for job in jobs}
        self.ports = {job: {job: len(row)} if row else {} for job, row in self.neighbors.items()}
        self.sizes = {port: len(held) for port, held in sets.items() if len(held) > 1}
        for port, size in self.sizes.items():
            for job in sets[port]:
                self.ports[job][port] = size - 1
        self.kinds: dict[int, tuple[Any, ...]] = {
            job: (
                natural(horizon, "a horizon"),
                facts.demands[job],
                facts.earliest(job),
                *facts.allowed[job],
            )
            for job, horizon in paired(range(count), table.horizons, "jobs and horizons")
            if job in jobs
        }
        examples = {kind: job for job, kind in self.kinds.items()}
        ways, entries = {}, 0
        for kind, job in examples.items():
            ways[kind] = list(_ways(facts, job, kind[0]))
            facts.spend(size := sum(20 + len(early) for early, _, _ in ways[kind]))
            entries = within_room(entries + size)
        self.colors = sorted({c for early, end, _ in chain(*ways.values()) for c in (*early, end)})
        place, self.width = {color: i for i, color in enumerate(self.colors)}, len(self.colors)
        within_room(sum(map(len, ways.values())) * self.width // 64)
        self.ways = {
            kind: [
                (sum(1 << place[c] for c in early), place[end], cost) for early, end, cost in row
            ]
            for kind, row in ways.items()
        }

    def of(self, job: int) -> _Table:
        ports, rows = self.ports[job], dict[int, int]()
        fields = [(port < 0, 1 << index * self.width) for index, port in enumerate(ports)]
        held, ended = (sum(bit for term, bit in fields if term == kind) for kind in (False, True))
        self.facts.spend(30 + 2 * len(self.ways[self.kinds[job]]))
        for colors, last, cost in self.ways[self.kinds[job]]:
            row, paid = held * colors + ended * ((2 << last) - 1), self.rates[job] * cost
            rows[row] = min(paid, rows.get(row, paid))
        return ports, rows

    def joined(self, one: _Table, other: _Table) -> _Table:
        outside, clashes = one[0] | other[0], []
        self.facts.spend(100 + len(one[0]) * len(other[0]))
        for port, across in product(one[0], other[0]):
            if port == across:
                outside[port] = one[0][port] + other[0][port] - self.sizes[port]
            elif across in self.neighbors.get(port, ()):
                outside[port], outside[across] = outside[port] - 1, outside[across] - 1
            if port == across >= 0 or across in self.neighbors.get(port, ()):
                clashes.append((port, across))
        ports = {port: count for port, count in outside.items() if count}
        kept = [*ports, *(port for port in outside if port < 0 and port not in ports)]
        ours = self._grouped(one, kept, [port for port, _ in clashes])
        theirs = self._grouped(other, kept, [port for _, port in clashes])
        rows: dict[int, int] = {}
        for our_fields, our_rows in ours.items():
            steps = 3 * len(theirs)
            for their_fields, their_rows in theirs.items():
                best = rows.get(row := our_fields | their_fields, math.inf)
                for cost, colors in our_rows:
                    for more, others in their_rows:
                        steps += 1
                        if cost + more >= best:
                            break
                        if not colors & others:
                            best = rows[row] = cost + more
            self.facts.spend(steps)
            within_room(len(rows) * (20 + len(kept) * self.width // 64))
        for index in reversed(range(len(ports), len(kept))):
            rows = self._paid(rows, ~kept[index], index * self.width)
        return ports, rows

    def _grouped(
        self, table: _Table, kept: list[int], clashing: list[int]
    ) -> dict[int, list[tuple[int, int]]]:
        """By content of the kept ports: the rows' costs and clashing ports, cheapest first."""
        shifts = {port: index * self.width for index, port in enumerate(table[0])}
        moves = [(shifts[p], i * self.width) for i, p in enumerate(kept + clashing) if p in shifts]
        field, groups, cut = (1 << self.width) - 1, defaultdict(list), len(kept) * self.width
        self.facts.spend(len(table[1]) * (3 + len(moves)))
        for row, cost in sorted(table[1].items(), key=itemgetter(1)):
            moved = 0
            for source, target in moves:
                moved |= (row >> source & field) << target
            groups[moved & (1 << cut) - 1].append((cost, moved >> cut))
        return groups

    def _paid(self, rows: dict[int, int], term: int, shift: int) -> dict[int, int]:
        """The rows without their last field, which is that of a term that is now complete."""
        paid: dict[int, int] = {}
        weight, floor = self.facts.weights[term], self.facts.least(term)
        for row, cost in rows.items():
            total = cost + weight * max(floor, self.colors[(row >> shift).bit_length() - 1])
            rest = row & (1 << shift) - 1
            paid[rest] = min(total, paid.get(rest, total))
        return paid


def _ways(facts: Facts, job: int, horizon: int) -> Iterator[tuple[Sequence[int], int, int]]:
    """Each way to color the job: its colors up to the horizon, its least finish and least cost."""
    demand, floor, allowed = facts.demands[job], facts.earliest(job), facts.allowed[job]
    runs = [range(low, min(high, horizon) + 1) for low, high in allowed]
    if facts.problem.preemptive:
        count = within_room(sum(map(len, runs)) + demand) - demand
        sets = (math.comb(count, size) for size in range(min(count, demand) + 1))
        for total in accumulate(sets):
            within_room(total * (20 + demand))
        above = (range(max(low, horizon + 1), high + 1) for low, high in allowed)
        late = tuple(islice(chain(*above), demand))
        for size in range(demand - len(late), min(count, demand) + 1):
            for early in combinations(chain(*runs), size):
                colors = early + late[: demand - size]
                if colors[-1] >= floor or size < demand:
                    end = max(colors[-1], floor)
                    yield early, end, sum(colors) if facts.color_sum else end
        return
    within_room(5 * demand * sum(map(len, runs)))
    ends = [end for run in runs for end in run[demand - 1 :] if end >= floor]
    last = facts.first_finish(job, max(floor, horizon + 1))
    for end in ends + ([] if last == math.inf else [int(last)]):
        run = range(end - demand + 1, end + 1)
        cost = demand * (run[0] + end) // 2 if facts.color_sum else end
        yield run if end <= horizon else (), end, cost
