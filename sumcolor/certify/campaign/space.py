"""The instances of a built-in family: how to draw one, and which changes stay inside."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

from sumcolor.certify.campaign.case import Case, Claim
from sumcolor.certify.campaign.classes import recipes_for
from sumcolor.certify.campaign.moves import aimed, graph, numbers, order, shapes
from sumcolor.certify.campaign.moves.sketch import Sketch
from sumcolor.families import generate
from sumcolor.families.bundles import reached_from
from sumcolor.families.settings import SHAPE_SETTINGS
from sumcolor.families.table import family_named
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.problem import Problem
from sumcolor.model.shrinking import simpler

DEFAULT_SIZE = 8
# A family of fixed graphs has hardly a member that small.
DEFAULT_SIZE_IF_FIXED = 12
# A method that refuses this many draws in a row does not apply to the family.
MAX_DRAWS = 200
# The shares of the moves: of all, for the order; of those on the graph, aimed and even ones.
REORDERED, AIMED, EVEN = 0.15, 0.2, 0.2
# A move may overshoot the size by this many jobs. Others then make room.
MOST_DISPLACED = 3

_SHAPES: Mapping[str, tuple[Any, ...]] = {
    "degree": (1.5, 2, 3, 4, 6),
    "hubs": (0, 0, 1, 2),
    "width": (2, 3),
    "density": (0.6, 0.8, 1),
}


@dataclass(frozen=True)
class Space:
    """Up to `size` jobs, of `family` or else of the subject's own class, with these `settings`."""

    subject: Claim
    family: str | None = None
    size: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.family is None and self.subject.method is None:
            raise InputError("your own algorithm needs a family; `sumcolor generate` lists them")
        self.draw(Random(0))  # Refuses bad settings before any work starts.

    @property
    def max_jobs(self) -> int:
        fixed = self.family is not None and family_named(self.family).holds is None
        return self.size or (DEFAULT_SIZE_IF_FIXED if fixed else DEFAULT_SIZE)

    def description(self) -> dict[str, Any]:
        chosen = {"family": self.family, "size": self.max_jobs, "settings": dict(self.settings)}
        return self.subject.description() | chosen

    def draw(self, rng: Random, most_jobs: int | None = None) -> Case:
        recipes = recipes_for(self.subject.method, self.family)
        shape, most = SHAPE_SETTINGS & self.settings.keys(), most_jobs or self.max_jobs
        fitting = [r for r in recipes if shape <= set(family_named(r.family).shape_settings)]
        for _ in range(MAX_DRAWS):
            recipe = rng.choice(fitting or recipes)
            choices = {**self._shape_choices(recipe.family), **recipe.choices}
            if {"min_demand", "max_demand"} & self.settings.keys():
                choices |= {"min_demand": [None], "max_demand": [None]}
            settings = {name: rng.choice(values) for name, values in choices.items()}
            # Small instances are few and mostly easy, so lean toward the largest size.
            size = max(rng.randint(min(2, most), most) for _ in range(3))
            settings.update(self.settings)
            problem = generate(recipe.family, size, rng.getrandbits(63), **settings).problem
            if (refusal := self.subject.why_not(problem)) is None:
                return Case(recipe.family, problem, family_named(recipe.family).settings(settings))
        raise NotApplicableError(
            f"{self.subject.name} does not apply to these instances: {refusal}"
        )

    def near(self, case: Case, rng: Random, guides: order.Guides = ()) -> Case | None:
        """One random change away, or None if that change leaves the space."""
        problem, moves = case.problem, numbers.moves_for(case.problem, case.settings)
        if rng.random() < REORDERED:
            return self._with_jobs(case, order.reordered(problem.job_count, rng, guides))
        is_fixed = family_named(case.family).holds is None
        if moves and (is_fixed or rng.random() < len(moves) / (len(moves) + 1.5)):
            return self._admitted(case, rng.choice(moves)(problem, rng))
        if is_fixed:
            return None
        if problem.geometry is not None:
            return self._admitted(case, shapes.changed(problem, rng, self.max_jobs))
        old = case.sketch
        if len(guides) == 2 and not old.on_edges and rng.random() < AIMED:
            new = aimed.changed(old, rng, guides)
        else:
            new = graph.changed(old, rng, rng.random() < EVEN).trimmed()
        if (count := new.job_count) > old.job_count:
            jobs = order.with_newcomers_placed(old.job_count, count, rng)
            if count <= self.max_jobs + MOST_DISPLACED:
                for _ in range(count - self.max_jobs):
                    jobs.pop(rng.randrange(len(jobs)))
            new = new.with_jobs(jobs)
        return None if new is old else self.on_graph(case, new)

    def has_graph_moves(self, case: Case) -> bool:
        return case.problem.geometry is None and family_named(case.family).holds is not None

    def holds(self, case: Case, sketch: Sketch) -> bool:
        """Whether the graph is in the case's family, and not too large."""
        holds = family_named(case.family).holds
        fits = 0 < sketch.job_count <= self.max_jobs
        return fits and holds is not None and holds(sketch.near, case.settings)

    def on_graph(self, case: Case, sketch: Sketch) -> Case | None:
        """The case on a changed copy of its sketch, if that is in the space."""
        if not self.holds(case, sketch):
            return None
        return self._admitted(case, sketch.problem_like(case.problem))

    def smaller(self, case: Case) -> Iterator[Case]:
        """Every case that is one step simpler, the largest steps first."""
        return filter(None, self._simpler(case))

    def _simpler(self, case: Case) -> Iterator[Case | None]:
        fewer = [one for one in self._fewer_jobs(case) if one is not None]
        yield from fewer
        if self.has_graph_moves(case) and not case.sketch.on_edges:
            edges = case.sketch.edges
            for at in range(len(edges)):
                yield self.on_graph(case, case.sketch.with_edges([*edges[:at], *edges[at + 1 :]]))
        yield from (self._admitted(case, problem) for problem in simpler(case.problem))
        # A fault often depends on the order.
        for one in fewer:
            jobs = range(one.problem.job_count)
            for first in jobs[1:]:
                yield self._with_jobs(one, [first, *jobs[:first], *jobs[first + 1 :]])

    def _fewer_jobs(self, case: Case) -> Iterator[Case | None]:
        jobs = range(case.problem.job_count)
        if len(jobs) > 1 and family_named(case.family).holds is not None:
            yield from (self._with_jobs(case, [*jobs[:job], *jobs[job + 1 :]]) for job in jobs)
        if self.has_graph_moves(case):
            for u, v, _ in case.sketch.edges:
                yield self.on_graph(case, case.sketch.contracted(u, v).trimmed())

    def _with_jobs(self, case: Case, jobs: Sequence[int]) -> Case | None:
        if case.problem.geometry is not None:
            return self._admitted(case, shapes.with_jobs(case.problem, jobs))
        if not self.has_graph_moves(case):
            return self._admitted(case, case.problem.restricted_to(jobs))
        sketch = case.sketch.with_jobs(jobs)
        if len(jobs) < case.problem.job_count:
            return self.on_graph(case, sketch)
        return self._admitted(case, sketch.problem_like(case.problem))

    def _shape_choices(self, family: str) -> dict[str, tuple[Any, ...]]:
        names = [name for name in family_named(family).shape_settings if name in _SHAPES]
        if "degree" in names and "density" in names:
            names.remove("degree" if "density" in self.settings else "density")
        return {name: _SHAPES[name] for name in names}

    def _admitted(self, case: Case, problem: Problem) -> Case | None:
        admitted = (
            problem.has_bundles == case.problem.has_bundles
            and problem.demands.min() >= self.settings.get("min_demand", 1)
            and self._keeps_bundle_kind(problem, case.problem)
            and self.subject.why_not(problem) is None
        )
        return replace(case, problem=problem) if admitted else None

    def _keeps_bundle_kind(self, problem: Problem, before: Problem) -> bool:
        kind = self.settings.get("bundle_kind", "")
        if kind == "singletons":
            return bool((problem.bundles.sizes > 1).sum() <= (before.bundles.sizes > 1).sum())
        return not kind.startswith("connected") or all(
            len(list(reached_from(problem.restricted_to(jobs), [0]))) == len(jobs)
            for jobs in problem.bundles
        )
