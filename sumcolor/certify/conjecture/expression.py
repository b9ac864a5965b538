"""A claim such as `strength <= ceil((chromatic + max_degree) / 2)`.

The text is parsed into a tree, of which only the nodes below are accepted. Nothing is executed.
"""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from typing import NamedTuple

from sumcolor.certify.conjecture import surds
from sumcolor.certify.conjecture.surds import Real
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Number
from sumcolor.model.values import shown, unknown

NAMES = ("n", "m", "max_degree", "chromatic", "optimum", "strength")
# Each root doubles the length of a number, and each power of a power multiplies it.
MOST_CHARACTERS, MOST_ROOTS, MOST_EXPONENT, MOST_BITS = 500, 6, 4096, 100_000

Values = Mapping[str, Number]
Term = Callable[[Values], Real]

_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "^": "**", "×": "*", "−": "-", "\n": " "}
_DECIMAL = re.compile(r"\d*\.?\d*([eE][-+]?\d\d?)?")


class Verdict(NamedTuple):
    """`margin` is about how far it is from holding: at most 0 where it does."""

    holds: bool
    margin: float


def _compare(x: Real, y: Real) -> int:
    return surds.sign(surds.subtract(x, y))


def _power(base: Real, exponent: Real) -> Real:
    if not isinstance(exponent, Fraction) or exponent.denominator > 2:
        raise ArithmeticError("an exponent that is no multiple of 1/2")
    if isinstance(base, Fraction):
        bits, most = base.numerator.bit_length() + base.denominator.bit_length(), MOST_EXPONENT
    else:
        bits, most = 1, 4
    if abs(exponent) > most or abs(exponent) * bits > MOST_BITS:
        raise ArithmeticError("a power that is too large")
    base = surds.sqrt(base) if exponent.denominator == 2 else base
    result: Real = surds.ONE
    for _ in range(abs(exponent.numerator)):
        result = surds.multiply(result, base)
    return result if exponent >= 0 else surds.divide(surds.ONE, result)


_OPERATORS: dict[type, Callable[[Real, Real], Real]] = {
    ast.Add: surds.add,
    ast.Sub: surds.subtract,
    ast.Mult: surds.multiply,
    ast.Div: surds.divide,
    ast.FloorDiv: lambda x, y: surds.floor(surds.divide(x, y)),
    ast.Mod: lambda x, y: surds.subtract(x, surds.multiply(y, surds.floor(surds.divide(x, y)))),
    ast.Pow: _power,
}
_OF_ONE: dict[str, Callable[[Real], Real]] = {
    "ceil": lambda x: -surds.floor(surds.negative(x)),
    "floor": surds.floor,
    "sqrt": surds.sqrt,
    "abs": lambda x: surds.negative(x) if surds.sign(x) < 0 else x,
}
_OF_SEVERAL = {"min": min, "max": max}
# The test on the sign of left − right, and the margin from its size.
_COMPARISONS: dict[type, tuple[Callable[[int, int], bool], Callable[[float], float]]] = {
    ast.LtE: (operator.le, operator.pos),
    ast.Lt: (operator.lt, operator.pos),
    ast.GtE: (operator.ge, operator.neg),
    ast.Gt: (operator.gt, operator.neg),
    ast.Eq: (operator.eq, abs),
    ast.NotEq: (operator.ne, lambda gap: -abs(gap)),
}


class Expression:
    """Raises `InputError` on any other text. `names` are the quantities that it reads."""

    def __init__(self, text: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise InputError(f"is longer than {MOST_CHARACTERS} characters", "the claim")
        plain = text.translate(str.maketrans(_SPELLINGS)).strip()
        self._text = re.sub(r"(?<![<>=!])=(?!=)", "==", plain)
        self._read: set[str] = set()
        self._roots = 0
        try:
            self._claim = self._statement(ast.parse(self._text, mode="eval").body)
        except InputError:
            raise
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            cause = f"cannot be read ({getattr(error, 'msg', 'too deep')}): {shown(text)}"
            raise InputError(cause, "the claim") from None
        self.names = tuple(name for name in NAMES if name in self._read)
        # A long stream has few different values.
        self.verdict = lru_cache(100_000)(self._verdict)

    def _verdict(self, *values: Number) -> Verdict:
        """For the values of `names`. Raises `ArithmeticError` where it has no meaning."""
        return self._claim(dict(zip(self.names, values, strict=True)))

    def _statement(self, node: ast.expr) -> Callable[[Values], Verdict]:
        match node:
            case ast.Compare(left, signs, rights) if all(type(s) in _COMPARISONS for s in signs):
                terms = [self._term(side) for side in (left, *rights)]
                links = zip(terms, signs, terms[1:], strict=False)
                return _joined([_comparison(*link) for link in links], decisive=False)
            case ast.BoolOp(word, parts):
                return _joined([self._statement(p) for p in parts], isinstance(word, ast.Or))
            case ast.UnaryOp(ast.Not(), inner):
                denied = self._statement(inner)
                return lambda values: Verdict(not (was := denied(values)).holds, -was.margin)
        raise self._refusal(node, "is no comparison, such as `strength <= chromatic`")

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant() if _DECIMAL.fullmatch(digits := self._part(node)):
                number = Fraction(digits)
                return lambda values: number
            case ast.Name(name):
                if name not in NAMES:
                    raise InputError(unknown("name", name, NAMES), "the claim")
                self._read.add(name)
                return lambda values: Fraction(values[name])
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, inner):
                term, factor = self._term(inner), Fraction(-1 if isinstance(sign, ast.USub) else 1)
                return lambda values: surds.multiply(term(values), factor)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                first, second, apply = self._term(left), self._term(right), _OPERATORS[type(sign)]
                if isinstance(sign, ast.Pow) and not self._part(right).isdecimal():
                    self._count_root()
                return lambda values: apply(first(values), second(values))
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(node, name, [self._term(argument) for argument in arguments])
        raise self._refusal(node, "is not a number, a name, a function or arithmetic")

    def _call(self, node: ast.expr, name: str, terms: list[Term]) -> Term:
        if name not in _OF_ONE | _OF_SEVERAL:
            raise InputError(unknown("function", name, [*_OF_ONE, *_OF_SEVERAL]), "the claim")
        if name in _OF_SEVERAL and len(terms) >= 2:
            return lambda values: _OF_SEVERAL[name](
                (t(values) for t in terms), key=cmp_to_key(_compare)
            )
        if name in _OF_ONE and len(terms) == 1:
            if name == "sqrt":
                self._count_root()
            return lambda values: _OF_ONE[name](terms[0](values))
        raise self._refusal(node, f"needs {'one value' if name in _OF_ONE else 'two or more'}")

    def _count_root(self) -> None:
        self._roots += 1
        if self._roots > MOST_ROOTS:
            raise InputError(f"may have more than {MOST_ROOTS} square roots", "the claim")

    def _part(self, node: ast.expr) -> str:
        return ast.get_source_segment(self._text, node) or ""

    def _refusal(self, node: ast.expr, cause: str) -> InputError:
        return InputError(f"{shown(self._part(node))} {cause}", "the claim")


def _comparison(left: Term, sign: ast.cmpop, right: Term) -> Callable[[Values], Verdict]:
    test, margin = _COMPARISONS[type(sign)]

    def compare(values: Values) -> Verdict:
        gap = surds.subtract(left(values), right(values))
        return Verdict(test(surds.sign(gap), 0), margin(surds.rough(gap)))

    return compare


def _joined(
    parts: list[Callable[[Values], Verdict]], decisive: bool
) -> Callable[[Values], Verdict]:
    """`or` ends at the first true part, and `and` at the first false one, so one may guard."""

    def join(values: Values) -> Verdict:
        margins = []
        for part in parts:
            holds, margin = part(values)
            margins.append(margin)
            if holds == decisive:
                break
        return Verdict(holds, min(margins) if decisive else max(margins))

    return join


@lru_cache(16)
def parsed(text: str) -> Expression:
    return Expression(text)
