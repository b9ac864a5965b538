import math
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.engine.ptas import intervals, zones
from sumcolor.engine.ptas.zoned_coloring import ZonedColoring
from sumcolor.engine.ptas.zones import MAIN, Layers, Zones, layer_and_zone_factor
from sumcolor.model.arrays import ints
from sumcolor.model.coloring import ColorSet
from tests.engine.ptas.support import spelled_out

color_sets = st.sets(st.integers(1, 30))
precisions = st.sampled_from([Fraction(1, n) for n in (1, 2, 3, 6, 12, 32)] + [Fraction(3, 10)])


def runs(colors):
    return list(ColorSet(colors).intervals)


def zones_as_in_the_paper(precision, extra, last_color):
    """The colors of each zone, layer by layer from the definitions of g and G."""
    members, index = [[] for _ in range(extra + 1)], 0
    while (color := math.floor((1 + precision) ** index)) <= last_color:
        index += 1
        end = math.floor((1 + precision) ** index) - 1
        main = math.ceil(end / (1 + precision * extra))
        share = Fraction(end - main, extra)
        spare = end - main - extra * math.floor(share)
        totals = [
            math.ceil(share) if j <= spare else math.floor(share) for j in range(1, extra + 1)
        ]
        for zone, total in zip(members, [main, *totals], strict=True):
            while len(zone) < total:
                zone.append(color)
                color += 1
    return members


@given(color_sets, color_sets, st.integers(0, 12), st.integers(0, 20))
def test_interval_operations_agree_with_sets(one, other, count, above):
    assert intervals.common(runs(one), runs(other)) == runs(one & other)
    assert intervals.without(runs(one), runs(other)) == runs(one - other)
    assert intervals.union([runs(one), runs(other)]) == runs(one | other)
    assert intervals.size(runs(one)) == len(one)
    supply, usable = intervals.Supply(runs(one)), sorted(c for c in one if c > above)
    assert supply.take(count, above) == runs(usable[:count])
    assert supply.take(count, above) == runs(usable[count : 2 * count])


@pytest.mark.parametrize("guard_bits", [192, 3])
def test_layers_are_exact_even_where_the_fixed_point_is_in_doubt(monkeypatch, guard_bits):
    monkeypatch.setattr(zones, "_GUARD_BITS", guard_bits)
    layers = Layers(Fraction(1, 7))
    starts = [8**index // 7**index for index in range(400)]
    for start, following in pairwise(starts[30:]):
        assert layers.around(start) == layers.around(following - 1) == (start, following - 1)


@given(precisions, st.integers(1, 6))
def test_zones_are_those_of_the_paper(precision, extra):
    built = Zones(Layers(precision), extra)
    for zone, colors in enumerate(zones_as_in_the_paper(precision, extra, 300)):
        assert [built.color(zone, rank) for rank in range(1, len(colors) + 1)] == colors
        assert spelled_out(built.colors(zone, (3, len(colors)))) == set(colors[2:])


@given(st.integers(1, 12), st.integers(0, 30), st.integers(1, 50) | st.integers(1, 10**18))
def test_lemma_5_1(extra, finer, rank):
    steps = next(n for n in range(4, 99) if layer_and_zone_factor(Fraction(1, n), extra) <= 2)
    precision = Fraction(1, steps + finer)
    built = Zones(Layers(precision), extra)
    assert rank <= built.color(MAIN, rank) <= (1 + precision * extra) * rank
    assert all(built.color(zone, rank) <= 2 * rank / precision for zone in range(1, extra + 1))


def test_only_zones_in_use_stretch_a_draft():
    draft = ZonedColoring(Layers(Fraction(1, 10)), [[(1, 1000)], [(1, 5)]])
    draft.move(("idle", 1), [(0, []), (1, [])])
    assert draft.finish_times() == [1000, 5]
    draft.move(("busy", 1), [(1, [(2, 4)])])
    assert 1000 < draft.finish_times()[0] <= 1100
    assert sum(draft.finish_times()) <= Fraction(11, 10) * draft.nominal_cost()


def test_true_colors_may_pass_64_bits():
    draft = ZonedColoring(Layers(Fraction(1, 50)), [[(1, 2**59)], [(1, 2**59)]])
    draft.move(("small", 1), [(1, draft.main[1])])
    assert draft.finish_times()[1] > 2**63
    assert draft.coloring(ints([2**59, 2**59])).finish_times[1] == 2**60
