"""The table of methods, which the command line, `auto`, the tests and `certify` all read."""

from __future__ import annotations

import difflib

from sumcolor.engine import approx, ptas
from sumcolor.engine.exact import bundles, trees
from sumcolor.engine.method import Method
from sumcolor.model.errors import InputError

_GIVEN_TIME = "optimal, given time"


def _general(name: str, module: str, guarantee: str) -> Method:
    return Method(name, f"sumcolor.engine.{module}", "general", "any instance", guarantee)


METHODS: tuple[Method, ...] = (
    _general("auto", "portfolio.auto", _GIVEN_TIME),
    _general("cpsat", "exact.cpsat", _GIVEN_TIME),
    _general("sat", "exact.sat", _GIVEN_TIME),
    _general("brute-force", "exact.brute_force", _GIVEN_TIME),
    _general("greedy", "search.greedy", "none"),
    _general("search", "search.search", "none"),
    *trees.METHODS,
    *bundles.METHODS,
    *approx.METHODS,
    *ptas.METHODS,
)


def method_named(name: str) -> Method:
    by_name = {method.name: method for method in METHODS}
    if name not in by_name:
        nearest = difflib.get_close_matches(name, by_name, n=1, cutoff=0)[0]
        raise InputError(f"unknown method {name!r}; the nearest is {nearest!r}")
    return by_name[name]
