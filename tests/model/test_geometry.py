"""Shapes conflict exactly where they meet. Coordinates are coarse, so that many just touch."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import Instance
from tests.formats.support import conflicts


def degrees(start, end):
    return {angle % 360 for angle in range(start, end + 360 * (end < start) + 1)}


def disks_meet(one, other):
    return (
        sum((Fraction(str(a)) - Fraction(str(b))) ** 2 for a, b in zip(one, other, strict=True))
        <= 4
    )


def pairs_of(values):
    return st.tuples(st.sampled_from(values), st.sampled_from(values))


KINDS = {
    "interval": (
        pairs_of([-1, 0, 0.1, 0.3, 2]).map(sorted),
        lambda a, b: a[0] <= b[1] and b[0] <= a[1],
    ),
    "arc": (pairs_of(range(0, 361, 60)), lambda a, b: degrees(*a) & degrees(*b)),
    "center": (pairs_of([-2, -1.2, -0.1, 0, 1.6, 1.9, 2, 2.1]), disks_meet),
}


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_conflicts_are_the_pairs_that_meet(kind, data):
    shape, meet = KINDS[kind]
    shapes = data.draw(st.lists(shape, min_size=1, max_size=7))
    instance = Instance.from_dict({"vertices": [{"id": v, kind: s} for v, s in enumerate(shapes)]})
    pairs = combinations(range(len(shapes)), 2)
    expected = {frozenset([str(u), str(v)]) for u, v in pairs if meet(shapes[u], shapes[v])}
    assert conflicts(instance) == conflicts(Instance.from_dict(instance.to_dict())) == expected


def test_an_edge_between_distant_shapes_counts_and_voids_the_geometry():
    vertices = [{"id": 1, "interval": [0, 1]}, {"id": 2, "interval": [2, 3]}]
    instance = Instance.from_dict({"vertices": vertices, "edges": [[1, 2]]})
    assert instance.neighbors(1) == [2]
    assert instance.problem.geometry is None
