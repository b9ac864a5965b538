"""What the test of a conjecture found."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from sumcolor.certify.campaign.report import Finding, Report, origin_of
from sumcolor.model.scalars import Number, plain_number


@dataclass
class ConjectureReport:
    """`counterexample` is the smallest violation, shrunk; `given` is that one as it was given.

    `totals` sums each quantity of an expression over the given instances that were decided.
    `closest` is the generated instance that came nearest to breaking the claim.
    """

    claim: str
    instances: int = 0
    violations: int = 0
    doubts: Counter[str] = field(default_factory=Counter)
    totals: dict[str, Number] = field(default_factory=dict)
    counterexample: Finding | None = None
    given: Finding | None = None
    open_case: Finding | None = None
    closest: Finding | None = None
    shrunk_from: int | None = None
    minimal: bool = False
    resumed: int = 0
    interrupted: bool = False

    @classmethod
    def of_hunt(cls, report: Report) -> ConjectureReport:
        return cls(
            report.name,
            report.trials,
            report.violations,
            report.doubts,
            counterexample=report.counterexample,
            open_case=report.open_case,
            closest=report.worst,
            shrunk_from=report.shrunk_from,
            minimal=report.minimal,
            resumed=report.resumed,
            interrupted=report.interrupted,
        )

    @property
    def undecided(self) -> int:
        return self.doubts.total()

    @property
    def origin(self) -> str:
        return origin_of(self.counterexample, self.shrunk_from, self.minimal)

    def to_dict(self) -> dict[str, Any]:
        found = self.counterexample
        return {
            "claim": self.claim,
            "instances": self.instances,
            "violations": self.violations,
            "undecided": self.undecided,
            "counterexample": found and found.instance.to_dict(),
            "violation": found
            and {
                "kind": found.outcome.fault,
                "reason": found.outcome.reason,
                "source": found.source,
            },
            "given_counterexample": self.given and self.given.instance.to_dict(),
            "undecided_reasons": dict(self.doubts),
            "undecided_instance": self.open_case and self.open_case.instance.to_dict(),
            "totals": {name: plain_number(total) for name, total in self.totals.items()},
            "resumed": self.resumed,
            "interrupted": self.interrupted,
        }
