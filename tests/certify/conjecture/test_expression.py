"""Claims are parsed and never run, and rounding decides none."""

from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor import InputError
from sumcolor.certify.conjecture.expression import Expression


def holds(text, **values):
    expression = Expression(text)
    return expression.verdict(*(values[name] for name in expression.names)).holds


@pytest.mark.parametrize(
    "claim",
    [
        "0.1 + 0.2 == 0.3",
        "sqrt(2) * sqrt(2) == 2",
        "sqrt(8) == 2 * sqrt(2)",
        "sqrt(2) + sqrt(3) == sqrt(5 + 2 * sqrt(6))",
        "1 / (sqrt(2) + sqrt(8) / 2) == sqrt(2) / 4",
        "ceil(sqrt(3) * sqrt(12)) == floor(sqrt(3) * sqrt(12)) == 6",
        "floor(sqrt(10^40 - 1)) == 10^20 - 1 < sqrt(10^40 + 1) - 1",
        "ceil(-sqrt(2)) == -1",
        "min(3, sqrt(9.000000000000000000001), 4) == 3 < max(3, sqrt(9.000000000000000000001))",
        "-2^2 + 2 * 3^2 = 14 and 2^-1 = 1/2 and 4^(3/2) = 8",
        "7 // 2 == 3 and -7 % 3 == 2 and abs(1 - sqrt(2)) > 0",
        "1 ≤ 2 ≠ 3 ≥ 3",
        "not 1 < 3 < 2",
        "0 == 0 or 1 / 0 > 0",
    ],
)
def test_true_claims_hold_and_their_denials_do_not(claim):
    assert holds(claim)
    assert not holds(f"not ({claim})")


@given(*[st.integers(0, 30)] * 3, st.integers(-9, 9))
def test_roots_agree_with_a_hundred_digits(a, b, c, k):
    with localcontext(prec=100):
        value = (a + Decimal(b).sqrt()).sqrt() * k / (1 + Decimal(c).sqrt())
        nearest = int((value * 10**9 + Decimal("1e-50")).to_integral_value("ROUND_FLOOR"))
    claim = f"floor(sqrt(n + sqrt(m)) * {k} / (1 + sqrt({c})) * 10^9) == {nearest}"
    assert holds(claim, n=a, m=b)


def test_the_margin_rises_toward_a_violation():
    verdict = Expression("n <= m <= optimum or n >= 10").verdict
    assert verdict(1, 5, Fraction(13, 2)) == (True, -1.5)
    assert verdict(7, 5, 9) == (False, 2)


@pytest.mark.parametrize("claim", ["1 / 0 > 0", "sqrt(-1) > 0", "9^9^9 > 0", "2^(1/3) > 0"])
def test_what_has_no_value_is_not_decided(claim):
    with pytest.raises(ArithmeticError):
        holds(claim)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("strenght <= 3", "strength"),
        ("log(n) <= 3", "unknown function"),
        ("open('made', 'w') == 1", "is not a number"),
        ("n.real > 0", "is not a number"),
        ("True > 0", "is not a number"),
        ("n > 1e999999999", "is not a number"),
        ("n + 1", "is no comparison"),
        ("n in m", "is no comparison"),
        ("n <=", "cannot be read"),
        ("", "cannot be read"),
        ("min(n) > 0", "two or more"),
        ("sqrt(" * 7 + "n" + ")" * 7 + " > 0", "square roots"),
        ("-" * 600 + "n > 0", "longer than"),
    ],
)
def test_anything_else_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Expression(text)
