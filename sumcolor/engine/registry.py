"""Every component of the engine. Each package lists its own rows in its `__init__.py`."""

from __future__ import annotations

import difflib
import importlib

from sumcolor.engine.core.component import Component, Method
from sumcolor.model.errors import InputError

_PACKAGES = (
    "portfolio",
    "exact.general",
    "search",
    "exact.tiny",
    "exact.all_optima",
    "exact.finish_order",
    "exact.trees",
    "exact.bundles",
    "approx",
    "ptas",
    "feasibility",
    "bounds",
    "presolve",
    "proofs",
)

COMPONENTS: dict[str, Component] = {}
for _package in _PACKAGES:
    for _row in importlib.import_module(f"sumcolor.engine.{_package}").COMPONENTS:
        assert COMPONENTS.setdefault(_row.name, _row) is _row, f"{_row.name} is listed twice"

METHODS = tuple(row for row in COMPONENTS.values() if isinstance(row, Method))


def method_named(name: str) -> Method:
    if isinstance(row := COMPONENTS.get(name), Method):
        return row
    names = [method.name for method in METHODS]
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0)[0]
    raise InputError(f"unknown method {name!r}; the nearest is {nearest!r}")
