"""The inequalities of a ratio's proof, as they came out on one run."""

from __future__ import annotations

from fractions import Fraction

from sumcolor.engine.core.task import Task


class ProofSteps:
    """Fills `details["proof_steps"]`. Each entry claims `left` ≤ `right`, in exact text."""

    def __init__(self, task: Task) -> None:
        self._cost_scale = task.parameters.cost_scale
        self._entries: list[dict[str, str]] = []
        self.all_hold = True
        task.report.details["proof_steps"] = self._entries

    def colors(self, claim: str, left: int | Fraction, right: int | Fraction) -> None:
        self._entries.append({"claim": claim, "left": str(left), "right": str(right)})
        self.all_hold &= left <= right

    def costs(self, claim: str, left: int | Fraction, right: int | Fraction) -> None:
        """Takes costs of the problem, and records them in the user's units."""
        self.colors(claim, Fraction(left, self._cost_scale), Fraction(right, self._cost_scale))
