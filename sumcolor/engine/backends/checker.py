"""The proof checker as a solver: some certificates are programs, and it runs them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from sumcolor.engine import gate
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.model.errors import SolverFaultError
from sumcolor.model.proof import Certificate
from sumcolor.model.proof_rule import ProofError, ProofLimitError


@dataclass(frozen=True)
class Checked:
    """What the checker has shown from this very certificate."""

    certificate: Certificate
    bound: int | float


def shown_by(task: Task, certificate: Certificate) -> int | float:
    """The bound, infinite if there is no coloring. Raises a `GaveUpError` if that takes long."""
    if (known := task.findings.get(Checked)) and known.certificate is certificate:
        return known.bound
    try:
        bound: int | float = gate.call("checker", task.problem, certificate, task.budget.check)
    except ProofLimitError as error:
        raise TooLargeError(str(error)) from None
    except ProofError as error:
        raise SolverFaultError(f"the proof checker refused a certificate: {error}") from error
    if known is None or bound > known.bound:
        task.findings.keep(Checked(certificate, bound))
    return bound


def offer_shown(task: Task, source: str, certificate: Certificate) -> None:
    """Offer whatever the checker makes of this certificate."""
    if (bound := shown_by(task, certificate)) == math.inf:
        task.incumbent.refute(source, certificate=certificate)
    else:
        task.incumbent.offer_bound(int(bound), source, certificate)
