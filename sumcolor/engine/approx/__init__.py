"""Constant-factor approximations."""

from sumcolor.engine.method import Method

METHODS: tuple[Method, ...] = ()
