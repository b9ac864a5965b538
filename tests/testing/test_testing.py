"""The public helpers, used as in a user's own test suite."""

import networkx as nx
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from sumcolor import InputError, read, solve
from sumcolor.families.table import FAMILIES
from sumcolor.testing import assert_within_ratio, instances, replay
from tests.certify.campaign.algorithms import first_fit
from tests.families.membership import RANDOM_FAMILIES, graph_of, is_member

FEW = settings(max_examples=settings.default.max_examples // 4)


@pytest.mark.parametrize("family", FAMILIES)
@FEW
@given(data=st.data())
def test_a_strategy_stays_in_its_family(family, data):
    instance = data.draw(instances(family, max_jobs=9, preemptive=False, max_demand=2))
    assert 1 <= len(instance.jobs) <= 9
    assert not instance.preemptive
    assert instance.problem.demands.max() <= 2
    assert family not in RANDOM_FAMILIES or is_member(instance, family)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "wanted",
    [
        lambda i: i.color == "edges" and nx.Graph(graph_of(i)).size() < len(i.jobs),
        lambda i: i.objective == "makespan" and len(i.problem.limited_bundles) > 0,
        lambda i: i.objective == "color-sum" and not i.preemptive and not i.problem.unit_demands,
        lambda i: i.weight_scale > 1,
        lambda i: 0 in i.problem.term_weights,
        lambda i: len(i.problem.cliques) > 0,
        lambda i: i.problem.has_bundles and len(set(i.problem.bundles.members)) < len(i.jobs),
    ],
)
def test_with_no_family_every_feature_comes_up(wanted):
    search = settings(max_examples=1000, phases=[Phase.generate])
    assert wanted(find(instances(max_jobs=4), wanted, settings=search))


@FEW
@given(instances(max_jobs=4))
def test_an_exact_solver_passes_at_ratio_one(instance):
    assert assert_within_ratio(lambda i: solve(i, "sat").coloring, instance, 1) == 1


def test_a_false_claim_is_shrunk_saved_and_replayed(tmp_path):
    saved = tmp_path / "found" / "first-fit.json"

    @settings(max_examples=200, derandomize=True, phases=[Phase.generate, Phase.shrink])
    @given(instances("trees", max_jobs=5))
    def claim(instance):
        assert_within_ratio(first_fit, instance, 1.05, save_as=saved)

    with pytest.raises(AssertionError, match=r"is above 1\.05"):
        claim()
    assert len(read(saved).jobs) == 3
    with pytest.raises(AssertionError, match=r"first-fit\.json: violation"):
        replay(first_fit, saved.parent, 1.05)
    replay(first_fit, saved.parent, "5/4")
    replay("tree-vertex-sets", saved)


def test_replaying_nothing_is_an_error(tmp_path):
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(InputError):
            replay(first_fit, path)


@pytest.mark.parametrize(
    "arguments",
    [{"family": "tree"}, {"family": "trees", "color": "edges"}, {"max_jobs": 0}, {"width": 2}],
)
def test_bad_arguments_are_refused_at_once(arguments):
    with pytest.raises(InputError):
        instances(**arguments)


@settings(max_examples=10)
@given(instances(max_jobs=4, max_release=3, max_slack=1, holes=1))
def test_the_strategy_draws_windows_on_request(instance):
    assert "deadline" in instance.problem.constraints
    assert len(instance.problem.misfits) == 0
