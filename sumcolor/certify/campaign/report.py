"""What a campaign found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from sumcolor.batch.journal import instance_key
from sumcolor.batch.saving import file_in
from sumcolor.certify.campaign.trial import TrialResult
from sumcolor.formats.instance_json import write_instance
from sumcolor.model.instance import Instance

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

    It is `minimal` if no single step of shrinking keeps the fault.
    """

    name: str
    outcomes: list[tuple[str, TrialResult]] = field(default_factory=list)
    worst: Finding | None = None
    counterexample: Finding | None = None
    shrunk_from: int | None = None
    minimal: bool = False
    distinct: int = 0
    resumed: int = 0
    interrupted: bool = False

    @property
    def trials(self) -> int:
        return len(self.outcomes)

    @property
    def violations(self) -> int:
        return sum(outcome.fault is not None for _, outcome in self.outcomes)

    @property
    def undecided(self) -> int:
        return sum(outcome.undecided for _, outcome in self.outcomes)

    @property
    def ratios(self) -> list[Fraction]:
        """In the order of the trials."""
        return [o.ratio for _, o in self.outcomes if o.ratio is not None]

    @property
    def worst_ratio(self) -> Fraction | None:
        return self.worst.outcome.ratio if self.worst else None

    @property
    def guarantee(self) -> Fraction | None:
        """The factor claimed most often. Each trial was held to its own."""
        claimed = Counter(o.guarantee for _, o in self.outcomes if o.guarantee is not None)
        return max(claimed, key=lambda factor: (claimed[factor], factor), default=None)

    @property
    def doubts(self) -> Counter[str]:
        """Why trials were undecided."""
        return Counter(outcome.reason for _, outcome in self.outcomes if outcome.undecided)

    @property
    def oracles(self) -> Counter[str]:
        return Counter(outcome.oracle for _, outcome in self.outcomes if outcome.oracle)

    @property
    def proof_steps(self) -> int:
        return sum(outcome.proof_steps for _, outcome in self.outcomes)

    @property
    def origin(self) -> str:
        """Where the counterexample came from, in words."""
        assert self.counterexample is not None
        source, jobs = self.counterexample.source, len(self.counterexample.instance.jobs)
        if self.shrunk_from is None:
            return source
        extent = "minimal" if self.minimal else "shrinking was cut short"
        return f"{source}; jobs: {jobs}, found with {self.shrunk_from}; {extent}"

    def save_counterexample(self, folder: Path) -> Path:
        """The name follows from the content, so no other counterexample is overwritten."""
        assert self.counterexample is not None
        instance = self.counterexample.instance
        path = file_in(folder, self.name, ".json", instance_key(self.name, instance))
        write_instance(path, instance)
        return path

    def distribution(self) -> dict[str, float]:
        if not (ratios := sorted(self.ratios)):
            return {}
        ranks = {name: max(0, -(-len(ratios) * q // 100) - 1) for name, q in _QUANTILES.items()}
        return {name: float(ratios[rank]) for name, rank in ranks.items()} | {
            "mean": sum(map(float, ratios)) / len(ratios),
            "optimal_share": ratios.count(Fraction(1)) / len(ratios),
        }

    def by_source(self) -> list[dict[str, Any]]:
        """A row for each family or file."""
        groups: dict[str, list[TrialResult]] = {}
        for source, outcome in self.outcomes:
            groups.setdefault(source, []).append(outcome)
        return [
            {
                "source": source,
                "trials": len(outcomes),
                "guarantee": _largest(outcome.guarantee for outcome in outcomes),
                "worst_ratio": _largest(outcome.ratio for outcome in outcomes),
                "against_bound": sum(o.lower is not None and not o.exact for o in outcomes),
                "violations": sum(outcome.fault is not None for outcome in outcomes),
                "undecided": sum(outcome.undecided for outcome in outcomes),
            }
            for source, outcomes in sorted(groups.items())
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
            "counterexample": found and found.instance.to_dict(),
            "violation": found and {"kind": found.outcome.fault, "reason": found.outcome.reason},
            "worst_fraction": None if self.worst_ratio is None else str(self.worst_ratio),
            "worst_instance": self.worst and self.worst.instance.to_dict(),
            "distribution": self.distribution(),
            "sources": self.by_source(),
            "undecided_reasons": dict(self.doubts),
            "oracles": dict(self.oracles),
            "proof_steps": self.proof_steps,
            "distinct": self.distinct,
            "resumed": self.resumed,
            "interrupted": self.interrupted,
        }


def _largest(values: Iterable[Fraction | None]) -> float | None:
    return max((float(value) for value in values if value is not None), default=None)
