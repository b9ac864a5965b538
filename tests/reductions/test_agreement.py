"""Each reduction keeps the answer, and both of its witness maps work."""

from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumcolor.engine.core.budget import Budget
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.reductions.normal_form import few_occurrences, plain_form
from sumcolor.reductions.sources import IndependentSet, Satisfiability
from sumcolor.reductions.table import reduction_named
from tests.reductions.cases import EVERY_REDUCTION, checked, clauses_over, pairs_for, satisfiable

FROM_FORMULAS = [row for row in EVERY_REDUCTION if row.values[0].source_type is Satisfiability]
FROM_GRAPHS = [row for row in EVERY_REDUCTION if row.values[0].source_type is IndependentSet]


def assert_answers(reduction, source, expected):
    found = checked(reduction, source)
    assert found.faults == []
    assert (found.source_answer, found.target_answer, found.agree) == (expected, expected, True)
    assert (found.witness is not None, found.decoded is not None) == (expected, expected)
    if expected:
        assert source.flaw(found.target.decode(found.witness)) is None
    jobs = found.target.instance.jobs
    assert len(set(jobs)) == len(jobs)
    assert [job.partition("/")[0] for job in jobs] == found.target.gadgets
    # A proof about the target must also be one about its file.
    written = Instance.from_dict(found.target.instance.to_dict())
    assert written.problem.fingerprint == found.target.instance.problem.fingerprint
    return found.target_answer


@pytest.mark.parametrize("reduction", EVERY_REDUCTION)
def test_both_sides_agree_on_yes_and_on_no(reduction):
    answers = Counter()

    @settings(max_examples=settings().max_examples // 3)
    @given(pairs_for(reduction))
    def check(pair):
        for source, expected in zip(pair, (True, False), strict=True):
            answers[assert_answers(reduction, source, expected)] += 1

    check()
    assert answers.total() >= 20
    assert min(answers[True], answers[False]) >= answers.total() / 4


@pytest.mark.parametrize("reduction", FROM_FORMULAS)
@pytest.mark.parametrize(
    "clauses",
    [
        pytest.param([], id="no clause"),
        pytest.param([[], [1], []], id="empty clauses"),
        pytest.param([[1, -1, 2]], id="only a tautology"),
        pytest.param([[7, 7, 7], [-7, 90], [-90, -90]], id="repeats and unused variables"),
        pytest.param([[1], [1], [1, 2], [-2]], id="frequent with one sign"),
        pytest.param([[1], [1], [1], [-1]], id="frequent with both signs"),
        pytest.param(list(product((1, -1), (2, -2))), id="no unit clause"),
    ],
)
def test_odd_formulas(reduction, clauses):
    assert_answers(reduction, Satisfiability(clauses), satisfiable(clauses))


@pytest.mark.parametrize("reduction", FROM_GRAPHS)
@pytest.mark.parametrize(
    ("edges", "size", "expected"),
    [([], 3, True), ([], 4, False), ([(0, 2)], 0, True), ([(0, 2)], 2, True), ([(0, 2)], 9, False)],
)
def test_isolated_vertices_and_extreme_sizes(reduction, edges, size, expected):
    assert_answers(reduction, IndependentSet("abc", edges, size), expected)


@pytest.mark.parametrize("convert", [plain_form, few_occurrences])
@settings(max_examples=settings().max_examples * 2)
@given(clauses=st.lists(clauses_over([1, 2, 5], [2, 3, 2, 1]), min_size=4, max_size=12))
def test_normal_forms_keep_the_answer_and_map_it_both_ways(convert, clauses):
    source = Satisfiability(clauses)
    form = convert(source)
    converted = Satisfiability(list(form.clauses.values()))
    assert all(0 < len(c) == len(set(map(abs, c))) for c in converted.clauses)
    if convert is few_occurrences:
        assert set(Counter(x for clause in converted.clauses for x in clause).values()) <= {1, 2}
    solution = converted.solve(Budget())
    assert (solution is not None) == satisfiable(clauses)
    if solution is not None:
        assert source.flaw(form.to_source(solution)) is None
        assert converted.flaw(form.from_source(source.solve(Budget()))) is None


def test_a_huge_target_is_refused_before_it_is_built():
    """These 600 clauses would make about 10^13 edges."""
    clauses = [[v, v + 1, -v - 2] for v in range(1, 601)]
    with pytest.raises(InputError, match=r"would have [\d,]{15,} jobs; the limit is 1,000,000"):
        reduction_named("3sat-tree-edges").build(Satisfiability(clauses))
