"""Showing that a reduction is right on one input: its shape, both answers, both witness maps."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sumcolor.certify.check.coloring import broken_rule, checked_cost
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import decide, drive_with_proof
from sumcolor.engine.registry import method_named
from sumcolor.model.claim import ClaimedSolution
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.proof import Proof, ProofError
from sumcolor.reductions.reduction import Reduction, Target
from sumcolor.reductions.sources import Question


@dataclass
class ReductionCheck:
    """Findings on one source and its target. An answer is None while it is undecided.

    Each step records what it finds at once, so a check that is cut short keeps the rest.
    `proof` is kept only if the proof checker finds that it shows the target's "no".
    """

    reduction: Reduction
    source: Question[Any]
    target: Target[Any]
    source_answer: bool | None = None
    target_answer: bool | None = None
    decided_by: str | None = None
    witness: Coloring | None = None
    decoded: Any = None
    proof: Proof | None = None
    promises_kept: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def agree(self) -> bool | None:
        """False after any fault. True only once both sides are decided alike."""
        if self.faults:
            return False
        return None if None in (self.source_answer, self.target_answer) else True

    def check_all(
        self, budget: Budget, seed: int = 0, workers: int = 1, prove: bool = False
    ) -> None:
        self.check_shape()
        self.decide_source(Budget(budget.seconds_left / 2))
        self.decide_target(budget, seed, workers, prove)

    def check_shape(self) -> None:
        problem, size = self.target.instance.problem, self.reduction.size
        if size is not None and problem.job_count != (counted := size(self.source)):
            self.faults.append(f"the target has {problem.job_count:,} jobs, not {counted:,}")
        for promise in self.reduction.promises:
            if promise.holds(problem):
                self.promises_kept.append(promise.text)
            else:
                self.faults.append(f"the target breaks the promise of {promise.text}")

    def decide_source(self, budget: Budget) -> None:
        """Decide the source with PySAT, and carry its solution forward to a checked witness."""
        with suppress(GaveUpError):
            solution = self.source.solve(budget)
            if solution is not None and (flaw := self.source.flaw(solution)):
                self.faults.append(f"the SAT solver's {self.source.solution_name} is wrong: {flaw}")
                return
            if solution is not None and self.target.has_maps:
                witness = self.target.witness(solution)
                if self._within_threshold(witness, "the witness from the source"):
                    self.witness = witness
            self.source_answer = solution is not None

    def decide_target(self, budget: Budget, seed: int, workers: int, prove: bool) -> None:
        """The engine gets the numbered problem and the threshold: no ids, gadgets or witness."""
        instance = self.target.instance
        threshold = math.floor(self.target.threshold * instance.cost_scale)
        task = Task.of(
            instance.problem, budget, seed, workers=workers, threshold=threshold, proof=prove
        )
        if prove:
            self._keep_if_above(drive_with_proof(method_named("auto"), task), threshold)
        if (answer := task.answer if prove else decide(task)) is None:
            return
        best = task.incumbent
        self.decided_by = (
            best.coloring_from if answer else best.bound_from
        ) or "no cost is negative"
        if answer and task.incumbent.coloring is not None:
            self.decode(task.incumbent.coloring, "the engine's coloring")
        if self.source_answer is (not answer):
            says = "no, but the target says yes" if answer else "yes, but the target says no"
            self.faults.append(f"the source says {says}")
        self.target_answer = answer

    def decode_saved(self, saved: ClaimedSolution) -> None:
        self.decoded = None
        if saved.defect:
            self.faults.append(f"the solution is not for this target: {saved.defect}")
        else:
            self.decode(saved.coloring, "the solution")

    def decode(self, coloring: Coloring, what: str) -> None:
        """Carry a coloring back to a checked solution of the source."""
        if not self._within_threshold(coloring, what) or not self.target.has_maps:
            return
        solution = self.target.decode(coloring)
        if flaw := self.source.flaw(solution):
            self.faults.append(f"{what} decodes to a wrong {self.source.solution_name}: {flaw}")
        else:
            self.decoded = solution

    def _keep_if_above(self, proof: Proof, threshold: int) -> None:
        from sumcolor.certify.check.proof.check import verified_bound

        try:
            if verified_bound(self.target.instance.problem, proof) > threshold:
                self.proof = proof
        except ProofError as error:
            raise SolverFaultError(f"the proof checker refused the proof: {error}") from error

    def _within_threshold(self, coloring: Coloring, what: str) -> bool:
        instance, threshold = self.target.instance, self.target.threshold
        if rule := broken_rule(instance, coloring):
            self.faults.append(f"{what} is not proper: {rule}")
        elif (cost := checked_cost(instance, coloring)) > threshold:
            self.faults.append(f"{what} costs {cost}, above the threshold of {threshold}")
        elif cost < threshold and self.reduction.tight:
            self.faults.append(f"{what} costs {cost}, but nothing should be below {threshold}")
        else:
            return True
        return False
