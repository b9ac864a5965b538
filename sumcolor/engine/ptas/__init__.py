"""Approximation schemes for preemptive sum multicoloring of edges."""

from sumcolor.engine.method import Method

METHODS: tuple[Method, ...] = ()
