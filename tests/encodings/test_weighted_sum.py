from itertools import product

from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

from sumcolor.encodings.cnf import TRUE
from sumcolor.encodings.formula import Formula
from sumcolor.encodings.weighted_sum import limit_weight


@given(st.lists(st.integers(1, 9) | st.integers(1, 2**70), max_size=7), st.data())
def test_exactly_the_light_enough_choices_remain(weights, data):
    literals = range(2, len(weights) + 2)
    subset = [weight for weight in weights if data.draw(st.booleans())]
    for most in sum(subset) - 1, sum(subset):
        formula = Formula(len(weights) + 1, [[TRUE]])
        by_literal = dict(zip(literals, weights, strict=True))
        limit_weight(formula, by_literal, most)
        count, clauses = formula.variable_count, formula.clauses
        assert all(abs(literal) <= count for clause in clauses for literal in clause)
        with Solver(name="glucose4", bootstrap_with=clauses) as solver:
            for choice in product(*([-literal, literal] for literal in literals)):
                total = sum(by_literal.get(literal, 0) for literal in choice)
                assert solver.solve(choice) == (total <= most)
