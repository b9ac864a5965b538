"""Optima by listing colorings, straight from the definition. It imports nothing of the product.

It reads only a problem's raw fields. Colors may stay idle, and no job is assumed to move down.
A coloring is a list with a frozenset of colors for each job.
"""

import math
from itertools import combinations

_KNOWN_CONSTRAINTS = {"release", "deadline", "allowed"}
_NO_END = 2**61


def optimum(problem):
    """The least cost, or None if there is no coloring."""
    return Definition(problem).search(ties=False)[0]


def optimal_colorings(problem, spare_colors=0):
    """All of least cost. If there is no end to them, more `spare_colors` give more."""
    return Definition(problem, spare_colors).search(ties=True)[1]


def cost_of(problem, coloring):
    """The cost of the product's coloring, or None if it is not proper."""
    sets = [frozenset(c for a, b in runs for c in range(a, b + 1)) for runs in coloring]
    definition = Definition(problem)
    proper = len(sets) == len(definition.demands) and all(
        definition.suits(job, colors) and definition.fits(job, colors, dict(enumerate(sets[:job])))
        for job, colors in enumerate(sets)
    )
    return definition.cost(dict(enumerate(sets))) if proper else None


class Definition:
    def __init__(self, problem, spare_colors=0):
        assert problem.constraints.keys() <= _KNOWN_CONSTRAINTS, "teach the enumerator first"
        self.objective, self.preemptive = problem.objective, problem.preemptive
        self.demands, self.weights = problem.demands.tolist(), problem.weights.tolist()
        self.rows = {key: list(rows) for key, rows in problem.constraints.items()}
        self.bundles = list(zip(problem.bundles, problem.bundle_weights.tolist(), strict=True))
        edges = problem.edges.tolist()
        if problem.color == "edges":
            pairs = combinations(range(len(edges)), 2)
            exclusive = [[a, b] for a, b in pairs if set(edges[a]) & set(edges[b])]
        else:
            exclusive = edges + list(problem.cliques)
        limited = zip(problem.bundles, problem.concurrency.tolist(), strict=True)
        self.limits = [(jobs, 1) for jobs in exclusive] + [pair for pair in limited if pair[1]]
        # After the last time that any constraint names, the jobs can run one after another.
        named = (n for rows in self.rows.values() for row in rows for n in row if n < _NO_END)
        self.horizon = max(named, default=0) + sum(self.demands) + spare_colors

    def allows(self, job, color):
        release, deadline, allowed = (
            self.rows[key][job] if key in self.rows else []
            for key in ("release", "deadline", "allowed")
        )
        intervals = zip(allowed[::2], allowed[1::2], strict=True)
        return (
            color > max(release, default=0)
            and color <= min(deadline, default=math.inf)
            and (not allowed or any(low <= color <= high for low, high in intervals))
        )

    def suits(self, job, colors):
        return (
            len(colors) == self.demands[job]
            and all(self.allows(job, color) for color in colors)
            and (self.preemptive or max(colors) - min(colors) < len(colors))
        )

    def fits(self, job, colors, others):
        return all(
            sum(color in others.get(other, ()) for other in jobs) < most
            for jobs, most in self.limits
            if job in jobs
            for color in colors
        )

    def cost(self, colored):
        if self.objective == "color-sum":
            return sum(self.weights[job] * sum(colors) for job, colors in colored.items())
        ends = {job: max(colors) for job, colors in colored.items()}
        if self.objective == "makespan":
            return max(ends.values(), default=0)
        if self.bundles:
            return sum(
                w * max((ends.get(j, 0) for j in jobs), default=0) for jobs, w in self.bundles
            )
        return sum(self.weights[job] * end for job, end in ends.items())

    def choices(self, job):
        """Cheapest first."""
        colors = [c for c in range(1, self.horizon + 1) if self.allows(job, c)]
        demand = self.demands[job]
        runs = (range(color, color + demand) for color in colors)
        sets = map(frozenset, combinations(colors, demand) if self.preemptive else runs)
        price = sum if self.objective == "color-sum" else max
        return sorted((s for s in sets if self.suits(job, s)), key=price)

    def search(self, ties):
        choices = {job: self.choices(job) for job in range(len(self.demands))}
        if not all(choices.values()):
            return None, []
        # Jobs that cost nothing come last, and jobs that can be stuck first: both only for speed.
        stuck = {j for j in choices if not self.allows(j, self.horizon)}
        order = sorted(choices, key=lambda j: (j not in stuck, -self.cost({j: {1}})))
        best, found = math.inf, []

        def extend(colored):
            nonlocal best, found
            if len(colored) == len(order):
                if self.cost(colored) < best:
                    best, found = self.cost(colored), []
                found.append([colored[job] for job in sorted(colored)])
                return
            job, *later = order[len(colored) :]
            hopes = {other: choices[other][0] for other in later}
            for colors in choices[job]:
                if self.fits(job, colors, colored):
                    least = self.cost({**hopes, **colored, job: colors})
                    if least > best or (least == best and not ties):
                        return
                    extend({**colored, job: colors})

        extend({})
        return (best if found else None), found
