"""Test your own algorithm or reduction from pytest, against exact optima. See docs/certify.md."""

from sumcolor.testing.assertions import assert_reduction, assert_within_ratio, replay
from sumcolor.testing.strategies import instances

__all__ = ["assert_reduction", "assert_within_ratio", "instances", "replay"]
