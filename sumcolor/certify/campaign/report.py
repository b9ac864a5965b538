"""What a campaign found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from sumcolor.batch.journal import instance_key
from sumcolor.batch.saving import file_in
from sumcolor.certify.campaign.trial import TrialResult
from sumcolor.formats.instance_json import write_instance
from sumcolor.model.instance import Instance

Trial = tuple[str, TrialResult]
Key = TypeVar("Key")

_QUANTILES = {"min": 0, "median": 50, "p90": 90, "p99": 99, "max": 100}


@dataclass(frozen=True)
class Finding:
    """An instance and its outcome. `source` is its family, or its file."""

    source: str
    instance: Instance
    outcome: TrialResult


@dataclass
class Report:
    """`outcomes` has each trial with its source. `counterexample` is the smallest violation.

    It is `minimal` if no single step of shrinking keeps the fault. `open_case` is the smallest
    instance that stayed undecided.
    """

    name: str
    outcomes: list[Trial] = field(default_factory=list)
    worst: Finding | None = None
    counterexample: Finding | None = None
    open_case: Finding | None = None
    shrunk_from: int | None = None
    minimal: bool = False
    distinct: int = 0
    resumed: int = 0
    interrupted: bool = False
    # A long hunt repeats few results many times, so each is stored and counted once.
    _counts: Counter[Trial] = field(default_factory=Counter)
    _stored: dict[Trial, Trial] = field(default_factory=dict)

    def add(self, source: str, result: TrialResult) -> None:
        trial = source, replace(result, guides=())
        self.outcomes.append(trial := self._stored.setdefault(trial, trial))
        self._counts[trial] += 1

    @property
    def trials(self) -> int:
        return len(self.outcomes)

    @property
    def violations(self) -> int:
        return self._tally(lambda result: result.verdict)["violation"]

    @property
    def undecided(self) -> int:
        return self._tally(lambda result: result.verdict)["undecided"]

    @property
    def exact_trials(self) -> int:
        """Those whose optimum, or that there is none, was proved."""
        return self._tally(lambda result: result.exact)[True]

    @property
    def infeasible(self) -> int:
        return self._tally(lambda result: result.infeasible)[True]

    @property
    def phase_trials(self) -> dict[str, int]:
        """For each phase of a scheme, the trials in which it had work."""
        counts: dict[str, int] = {}
        for (_, result), count in self._counts.items():
            for phase, had_work in result.phases:
                counts[phase] = counts.get(phase, 0) + count * had_work
        return counts

    @property
    def ratios(self) -> list[Fraction]:
        """In the order of the trials."""
        return [ratio for _, result in self.outcomes if (ratio := result.ratio) is not None]

    @property
    def worst_ratio(self) -> Fraction | None:
        """Against the optimum, or for a given instance perhaps against a bound."""
        ratios = [result.ratio for _, result in self._counts if result.exact]
        return _highest([*ratios, self.worst.outcome.ratio if self.worst else None])

    @property
    def worst_own_ratio(self) -> Fraction | None:
        """That of the paper's algorithm, where the method tidies its coloring afterwards."""
        return _highest(result.own_ratio for _, result in self._counts)

    @property
    def guarantee(self) -> Fraction | None:
        """The factor claimed most often. Each trial was held to its own."""
        claimed = self._tally(lambda result: result.guarantee)
        return max(claimed, key=lambda factor: (claimed[factor], factor), default=None)

    @property
    def doubts(self) -> Counter[str]:
        """Why trials were undecided."""
        return self._tally(lambda result: result.reason if result.undecided else None)

    @property
    def oracles(self) -> Counter[str]:
        return self._tally(lambda result: result.oracle or None)

    @property
    def proof_steps(self) -> int:
        return sum(result.proof_steps * count for (_, result), count in self._counts.items())

    @property
    def origin(self) -> str:
        return origin_of(self.counterexample, self.shrunk_from, self.minimal)

    def distribution(self) -> dict[str, float]:
        if not (counts := self._tally(lambda result: result.ratio)):
            return {}
        ratios = [value for ratio in sorted(counts) for value in [float(ratio)] * counts[ratio]]
        ranks = {name: max(0, -(-len(ratios) * q // 100) - 1) for name, q in _QUANTILES.items()}
        return {name: ratios[rank] for name, rank in ranks.items()} | {
            "mean": sum(ratios) / len(ratios),
            "optimal_share": counts[Fraction(1)] / len(ratios),
        }

    def by_source(self) -> list[dict[str, Any]]:
        """A row for each family or file."""
        groups: dict[str, dict[TrialResult, int]] = {}
        for (source, result), count in self._counts.items():
            groups.setdefault(source, {})[result] = count
        return [
            {
                "source": source,
                "trials": sum(own.values()),
                "guarantee": _largest(result.guarantee for result in own),
                "worst_ratio": _largest(result.ratio for result in own),
                "against_bound": sum(own[r] for r in own if r.lower is not None and not r.exact),
                "violations": sum(own[result] for result in own if result.fault),
                "undecided": sum(own[result] for result in own if result.undecided),
            }
            for source, own in sorted(groups.items())
        ]

    def to_dict(self) -> dict[str, Any]:
        found = self.counterexample
        return {
            "method": self.name,
            "trials": self.trials,
            "guarantee": _largest([self.guarantee]),
            "worst_ratio": _largest([self.worst_ratio]),
            "violations": self.violations,
            "undecided": self.undecided,
            "exact_trials": self.exact_trials,
            "infeasible": self.infeasible,
            "phase_trials": self.phase_trials,
            "own_worst_ratio": _largest([self.worst_own_ratio]),
            "counterexample": found and found.instance.to_dict(),
            "violation": found and {"kind": found.outcome.fault, "reason": found.outcome.reason},
            "worst_fraction": None if self.worst_ratio is None else str(self.worst_ratio),
            "worst_instance": self.worst and self.worst.instance.to_dict(),
            "distribution": self.distribution(),
            "sources": self.by_source(),
            "undecided_reasons": dict(self.doubts),
            "undecided_instance": self.open_case and self.open_case.instance.to_dict(),
            "oracles": dict(self.oracles),
            "proof_steps": self.proof_steps,
            "distinct": self.distinct,
            "resumed": self.resumed,
            "interrupted": self.interrupted,
        }

    def _tally(self, key: Callable[[TrialResult], Key | None]) -> Counter[Key]:
        counts = Counter[Key]()
        for (_, result), count in self._counts.items():
            if (value := key(result)) is not None:
                counts[value] += count
        return counts


def origin_of(found: Finding | None, shrunk_from: int | None, minimal: bool) -> str:
    """Where a counterexample came from, in words."""
    if found is None or shrunk_from is None:
        return found.source if found else ""
    extent = "minimal" if minimal else "shrinking was cut short"
    return f"{found.source}; jobs: {len(found.instance.jobs)}, found with {shrunk_from}; {extent}"


def save_counterexample(folder: Path, name: str, instance: Instance) -> Path:
    """The file's name follows from the content, so no other counterexample is overwritten."""
    path = file_in(folder, name.replace("/", " "), ".json", instance_key(name, instance))
    write_instance(path, instance)
    return path


def _highest(values: Iterable[Fraction | None]) -> Fraction | None:
    return max((value for value in values if value is not None), default=None)


def _largest(values: Iterable[Fraction | None]) -> float | None:
    return max((float(value) for value in values if value is not None), default=None)
