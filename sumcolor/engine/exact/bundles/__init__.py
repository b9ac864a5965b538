"""Exact algorithms for bundles on trees, paths and bipartite graphs."""

from sumcolor.engine.method import Method

METHODS: tuple[Method, ...] = ()
