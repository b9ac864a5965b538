"""Exact algorithms for the vertices and the edges of forests."""

from sumcolor.engine.method import Method

METHODS: tuple[Method, ...] = ()
