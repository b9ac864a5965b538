"""Remembering what was worked out about a problem, for as long as the problem lives."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from sumcolor.model.problem import Problem

Fact = TypeVar("Fact")


def once_per_problem(function: Callable[[Problem], Fact]) -> Callable[[Problem], Fact]:
    """Cache `function`. Its result must not refer to the problem, or neither is ever freed."""
    known: WeakKeyDictionary[Problem, Fact] = WeakKeyDictionary()

    @wraps(function)
    def cached(problem: Problem) -> Fact:
        if problem not in known:
            known[problem] = function(problem)
        return known[problem]

    return cached
