"""An instance as a time-indexed integer program, in the LP format that CPLEX introduced.

The binary x_J_C says that job J has color C; without preemption, that it starts at color C.
f_T is the finish time of term T of the objective. Jobs and terms count from 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from sumcolor.encodings.horizons import block_starts
from sumcolor.encodings.model_file import Lines, ModelFile, described, quoted
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.coloring import ColorSet
from sumcolor.model.instance import Instance
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.scalars import plain_number

_WORDS_PER_LINE = 6

# A constraint: its name, the terms on its left, and the rest.
Row = tuple[str, list[str], str]


def lp_file(problem: Problem, instance: Instance, cliques: Ragged, last: Ints) -> ModelFile:
    """The model of the colorings within `last`. Its optimum is in the user's own units."""
    program, lines = _Program(problem, instance, last), Lines()
    for comment in program.comments():
        lines.add(f"\\ {comment}")
    lines.add("Minimize")
    _add_wrapped(lines, ["cost:", *(list(program.objective()) or ["0 x_1_1"])])
    lines.add("Subject To")
    constraints = 0
    for rows in program.demand_rows(), program.capacity_rows(cliques), program.finish_rows():
        for name, terms, rest in rows:
            _add_wrapped(lines, [f"{name}:", *terms, rest])
            constraints += 1
    binaries = [_x(job, color) for job, colors in enumerate(program.choices) for color in colors]
    integers = [f"f_{term + 1}" for term in program.finishing]
    for section, names in ("Binaries", binaries), ("Generals", integers):
        if names:
            lines.add(section)
            _add_wrapped(lines, names)
    lines.add("End")
    return ModelFile(lines.content, len(binaries) + len(integers), constraints)


class _Program:
    """Job `j` picks `picks[j]` of the colors `choices[j]`; each begins a run of `lengths[j]`."""

    def __init__(self, problem: Problem, instance: Instance, last: Ints) -> None:
        self.instance, self.problem = instance, problem
        demands, ones = self.problem.demands.tolist(), [1] * len(last)
        self.picks: list[int] = demands if instance.preemptive else ones
        self.lengths: list[int] = ones if instance.preemptive else demands
        self.last: list[int] = last.tolist()
        starts = block_starts(self.problem, last)
        self.choices = [list(ColorSet.from_intervals(runs)) for runs in starts]
        self.weights: list[int] = self.problem.term_weights.tolist()
        paid = [term for term, weight in enumerate(self.weights) if weight]
        self.finishing = [] if instance.objective == "color-sum" else paid

    def comments(self) -> Iterator[str]:
        instance = self.instance
        yield described(instance)
        yield f"x_J_C is 1 if job J {'has' if instance.preemptive else 'starts at'} color C."
        bundled = instance.objective == "finish" and self.problem.has_bundles
        if instance.objective == "finish":
            yield f"f_N is the finish time of {'bundle' if bundled else 'job'} N."
        elif instance.objective == "makespan":
            yield "f_1 is the makespan."
        for kind, names in (
            ("job", instance.jobs),
            ("bundle", instance.bundle_ids if bundled else ()),
        ):
            yield from (f"{kind} {number} {quoted(name)}" for number, name in enumerate(names, 1))

    def objective(self) -> Iterator[str]:
        for term in self.finishing:
            yield f"+ {self._cost(self.weights[term])} f_{term + 1}"
        if self.problem.objective == "color-sum":
            for job, (weight, run) in enumerate(zip(self.weights, self.lengths, strict=True)):
                for color in self.choices[job] if weight else ():
                    color_sum = run * color + run * (run - 1) // 2
                    yield f"+ {self._cost(weight * color_sum)} {_x(job, color)}"

    def demand_rows(self) -> Iterator[Row]:
        for job, colors in enumerate(self.choices):
            terms = [f"+ {_x(job, color)}" for color in colors] or [f"0 {_x(job, 1)}"]
            yield f"demand_{job + 1}", terms, f"= {self.picks[job]}"

    def capacity_rows(self, cliques: Ragged) -> Iterator[Row]:
        machines = Machines.of(self.problem, cliques)
        for number, (jobs, most) in enumerate(machines):
            bundle = machines.bundles[number]
            name = f"conflict_{number + 1}" if bundle < 0 else f"concurrency_{bundle + 1}"
            yield from self._at_most(name, jobs, most)

    def finish_rows(self) -> Iterator[Row]:
        for term in self.finishing:
            for job in self.problem.terms[term].tolist():
                name, finish = f"finish_{term + 1}_{job + 1}", f"f_{term + 1}"
                picks, run, colors = self.picks[job], self.lengths[job], self.choices[job]
                # The last of k different colors is at least (k − 1) / 2 above their mean.
                ends = [f"- {color + run - 1} {_x(job, color)}" for color in colors]
                yield name, [f"{picks} {finish}", *ends], f">= {picks * (picks - 1) // 2}"
                if picks > 1:
                    for color, end in zip(colors, ends, strict=True):
                        if color > picks:
                            yield f"{name}_{color}", [finish, end], ">= 0"

    def _at_most(self, name: str, jobs: list[int], most: int) -> Iterator[Row]:
        # After this color too few of the jobs are left to break the limit.
        contested = sorted((self.last[job] for job in jobs), reverse=True)[most]
        users = defaultdict(list)
        for job in jobs:
            for start in self.choices[job]:
                for color in range(start, min(start + self.lengths[job], contested + 1)):
                    users[color].append(f"+ {_x(job, start)}")
        for color in sorted(users):
            yield f"{name}_{color}", users[color], f"<= {most}"

    def _cost(self, scaled: int) -> str:
        return str(plain_number(self.instance.unscaled(scaled)))


def _x(job: int, color: int) -> str:
    return f"x_{job + 1}_{color}"


def _add_wrapped(lines: Lines, words: list[str]) -> None:
    for start in range(0, len(words), _WORDS_PER_LINE):
        lines.add(" " + " ".join(words[start : start + _WORDS_PER_LINE]))
