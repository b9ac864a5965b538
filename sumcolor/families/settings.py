"""What a user can vary in a family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal, get_args

from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.problem import Objective
from sumcolor.model.values import unknown

BundleKind = Literal["partition", "overlapping", "connected", "connected-overlapping", "singletons"]

# A family refuses these unless it lists them. Every family takes the other settings.
SHAPE_SETTINGS = frozenset({"degree", "density", "max_degree", "hubs", "width"})

_CHOICES = {"objective": get_args(Objective), "bundle_kind": get_args(BundleKind)}
_MAY_BE_ZERO = {"hubs", "bundles", "concurrency", "max_release", "max_slack", "holes"}


@dataclass(frozen=True)
class FamilySettings:
    """Demands, weights and concurrencies are drawn uniformly, up to the limits given here.

    `degree` is the average degree. `density` is the share of the possible edges that is kept.
    `hubs` vertices get half of all edges. `width` bounds the treewidth. `bundles` is their
    number; None leaves it to the family. A `concurrency` of 0 means no limits.
    With `spread`, every order of magnitude of a demand is as likely as any other. A deadline
    leaves up to `max_slack` spare colors, and `holes` is the most colors that a job may not use.
    """

    objective: Objective = "finish"
    preemptive: bool = True
    min_demand: int = 1
    max_demand: int = 1
    max_weight: int = 1
    bundles: int | None = None
    bundle_kind: BundleKind = "partition"
    concurrency: int = 0
    degree: float | None = None
    density: float | None = None
    max_degree: int | None = None
    hubs: int = 0
    width: int = 3
    spread: bool = False
    max_release: int = 0
    max_slack: int | None = None
    holes: int = 0

    @property
    def implies_bundles(self) -> bool:
        return self.concurrency > 0 or self.bundle_kind != "partition"

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> FamilySettings:
        known = [field.name for field in fields(cls)]
        for name, value in given.items():
            if name not in known:
                raise InputError(unknown("setting", name, known))
            if expected := _unmet(name, value):
                raise InputError(f"{name.replace('_', '-')} must be {expected}, not {value!r}")
        settings = cls(**given)
        if settings.min_demand > settings.max_demand:
            raise InputError(
                f"min-demand {settings.min_demand} is above max-demand {settings.max_demand}"
            )
        return settings


def check_size(size: int, settings: FamilySettings) -> None:
    """Refuse an instance that no reader would take back, before building it."""
    if size < 1:
        raise InputError(f"the size must be at least 1, not {size}")
    limits.check_size(size, limits.MAX_JOBS, "jobs")
    limits.check_size(settings.bundles or 0, limits.MAX_JOBS, "bundles")
    limits.check_size(size * settings.holes, limits.MAX_LINKS, "holes")
    limits.check_size(size * settings.max_demand, limits.MAX_TOTAL_DEMAND, "colors of total demand")


def check_edge_count(count: int) -> None:
    limits.check_size(count, limits.MAX_LINKS, "edges")


def _unmet(name: str, value: Any) -> str | None:
    """What the value should have been, or None if it is fine."""
    if name in _CHOICES:
        return None if value in _CHOICES[name] else "one of " + ", ".join(_CHOICES[name])
    if name in ("preemptive", "spread"):
        return None if isinstance(value, bool) else "True or False"
    if name == "density":
        return None if isinstance(value, Real) and 0.001 <= float(value) <= 1 else "from 0.001 to 1"
    if name == "degree":
        return (
            None if isinstance(value, Real) and 0.01 <= float(value) <= 1e9 else "from 0.01 to 10^9"
        )
    least = 0 if name in _MAY_BE_ZERO else 2 if name == "max_degree" else 1
    fits = isinstance(value, Integral) and least <= int(value) <= 10**12
    return None if fits else f"an integer from {least} to 10^12"
