"""From a user's choices to the ground that a hunt searches."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from sumcolor.certify.campaign import own_code
from sumcolor.certify.campaign.case import Claim, Ground
from sumcolor.certify.campaign.own_family import OwnFamily
from sumcolor.certify.campaign.space import Space
from sumcolor.model.errors import InputError

USUAL_TRIALS = 200

Family = str | own_code.Function | None


def ground_for(
    claim: Claim,
    family: Family,
    size: int | None,
    settings: Mapping[str, Any],
    reorder: bool = False,
) -> Ground:
    """A built-in family's jobs are always reordered; a user's own only with `reorder`."""
    if size is not None and not (isinstance(size, Integral) and size >= 1):
        raise InputError(f"the size must be an integer of at least 1, not {size!r}")
    if family is None or (isinstance(family, str) and ":" not in family):
        return Space(claim, family, size, settings)
    for name in sorted(settings):
        raise InputError(f"{name.replace('_', '-')} is for built-in families, not for your own")
    return OwnFamily(claim, family, size, reorder)


def files_of(claim: Claim, family: Family) -> list[Path]:
    """The user's files that the workers of a cluster need."""
    is_own = isinstance(family, str) and ":" in family
    files = claim.source, own_code.source_file(family) if family and is_own else None
    return list(dict.fromkeys(file for file in files if file))


def trials_for(trials: int | None, seconds: float | None, usual: int) -> int | None:
    """The cap on trials. A timed hunt has none unless one is given."""
    if seconds is not None and not (isinstance(seconds, Real) and seconds > 0):
        raise InputError(f"a hunt must last more than 0 seconds, not {seconds!r}")
    if trials is not None and not (isinstance(trials, Integral) and trials >= 1):
        raise InputError(f"the trials must be an integer of at least 1, not {trials!r}")
    return trials or (usual if seconds is None else None)
