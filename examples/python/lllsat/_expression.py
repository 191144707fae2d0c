"""Expressions, and Python's operators on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, SupportsIndex, TypeVar, Union

import numpy as np

from . import _checks, _graph
from ._graph import Term

# How tightly an operator binds. The bit operators always get brackets.
COMPARISON, BITS, SUM, PRODUCT, ATOM = range(5)
_LONGEST_TEXT = 120  # it is copied with every operation
_MOST_BITS = 4096

Number = Union["Expr", SupportsIndex]
Condition = Union["BoolExpr", bool, np.bool_]
Kind = TypeVar("Kind", bound="Expr")


def made(kind: type[Kind], operation: str, operands: Iterable[Term], text: str = "",
         binding: int = ATOM, value: Any = None) -> Kind:
    if len(text) > _LONGEST_TEXT and operation != "variable":
        text = f"{text[:_LONGEST_TEXT // 2]} ... {text[-_LONGEST_TEXT // 3:]}"
    expression = object.__new__(kind)
    expression._term = Term(operation, operands, value, text, binding)
    return expression


def helper(operation: str, *operands: Term) -> Term:
    return Term(operation, operands, None, "", ATOM)


def is_condition(x: object) -> bool:
    return isinstance(x, (BoolExpr, bool, np.bool_))


def number(x: object) -> Term:
    if isinstance(x, Expr):
        return x._term
    if isinstance(x, (bool, np.bool_)):
        return Term("constant", (), int(x), str(x), ATOM)
    value = _checks.whole("a constant of a model", x)
    if value.bit_length() > _MOST_BITS:
        raise ValueError(f"an expression may have at most {_MOST_BITS} bits")
    return Term("constant", (), value, str(value), ATOM)


def condition(x: object) -> Term:
    if not is_condition(x):
        raise TypeError(f"{x.text if isinstance(x, Expr) else _checks.shown(x)} is no condition; "
                        "compare it, and put brackets around each comparison")
    return number(x)


def _constant(what: str, x: object, low: int = -2**_MOST_BITS) -> Term:
    if isinstance(x, Expr):
        raise TypeError(f"{what} must be a constant, not {x.text}")
    term = number(x)
    if term.value < low:
        raise ValueError(f"{what} must be at least {low}, not {term.value}")
    return term


def _within(x: Term, binding: int) -> str:
    return f"({x.text})" if x.binding < binding else x.text


def _infix(kind: type[Kind], x: Term, symbol: str, y: Term, binding: int,
           operation: str = "", operands: Sequence[Term] = ()) -> Kind:
    left, right = {COMPARISON: (BITS, BITS), BITS: (ATOM, ATOM)}.get(binding,
                                                                     (binding, binding + 1))
    return made(kind, operation or symbol, operands or (x, y),
                f"{_within(x, left)} {symbol} {_within(y, right)}", binding)


def _divided(x: Expr, symbol: str, divisor: object) -> IntExpr:
    by = _constant("a divisor", divisor)
    if by.value == 0:
        raise ZeroDivisionError(f"{x.text} {symbol} 0")
    return _infix(IntExpr, x._term, symbol, by, PRODUCT)


def _shifted(x: Expr, symbol: str, places: object, operation: str) -> IntExpr:
    by = _constant("a shift", places, 0)
    factor = number(2**min(by.value, _MOST_BITS))
    return _infix(IntExpr, x._term, symbol, by, BITS, operation, (x._term, factor))


def _on_bits(x: object, symbol: str, y: object) -> IntExpr:
    if isinstance(x, BoolExpr) or isinstance(y, BoolExpr):
        raise TypeError(f"{symbol} joins two conditions or two numbers; put brackets around each "
                        "comparison")
    return _infix(IntExpr, number(x), symbol, number(y), BITS)


def _logic(x: object, symbol: str, y: object) -> BoolExpr:
    operation = {"&": "and", "|": "or", "^": "^"}[symbol]
    return _infix(BoolExpr, condition(x), symbol, condition(y), BITS, operation)


class Expr:
    """What IntExpr and BoolExpr have in common: arithmetic, which never wraps, and comparisons.

    A condition counts as 0 or 1. `//`, `%`, `**` and the shifts take a constant on their right.
    """

    __slots__ = ("_term",)
    _term: Term
    __array_ufunc__ = None  # so that a NumPy number on the left leaves the work to us

    @property
    def text(self) -> str:
        """As it was written, but shortened if it is long."""
        return self._term.text

    def __repr__(self) -> str:
        return self.text

    def __getstate__(self) -> list[_graph.Row]:
        return _graph.flattened([self._term])[0]

    def __setstate__(self, rows: list[_graph.Row]) -> None:
        self._term = _graph.restored(rows)[-1]

    def __bool__(self) -> NoReturn:
        raise TypeError(f"{self.text} has no value until it is sampled; write &, | and ~ for and, "
                        "or and not, and (a < b) & (b < c) for a < b < c")

    def __hash__(self) -> int:
        return id(self)

    def __add__(self, other: Number) -> IntExpr:
        return _infix(IntExpr, self._term, "+", number(other), SUM)

    def __radd__(self, other: SupportsIndex) -> IntExpr:
        return _infix(IntExpr, number(other), "+", self._term, SUM)

    def __sub__(self, other: Number) -> IntExpr:
        return _infix(IntExpr, self._term, "-", number(other), SUM)

    def __rsub__(self, other: SupportsIndex) -> IntExpr:
        return _infix(IntExpr, number(other), "-", self._term, SUM)

    def __mul__(self, other: Number) -> IntExpr:
        return _infix(IntExpr, self._term, "*", number(other), PRODUCT)

    def __rmul__(self, other: SupportsIndex) -> IntExpr:
        return _infix(IntExpr, number(other), "*", self._term, PRODUCT)

    def __floordiv__(self, divisor: SupportsIndex) -> IntExpr:
        return _divided(self, "//", divisor)

    def __truediv__(self, divisor: NoReturn) -> NoReturn:
        raise TypeError("a model has only integers; divide with //")

    def __mod__(self, divisor: SupportsIndex) -> IntExpr:
        return _divided(self, "%", divisor)

    def __pow__(self, exponent: SupportsIndex) -> IntExpr:
        times = _constant("an exponent", exponent, 0)
        power = number(1)
        for bit in f"{times.value:b}":
            power = helper("*", power, power)
            if bit == "1":
                power = helper("*", self._term, power)
        return made(IntExpr, "*", power.operands, f"{_within(self._term, ATOM)} ** {times.text}",
                    PRODUCT)

    def __lshift__(self, places: SupportsIndex) -> IntExpr:
        return _shifted(self, "<<", places, "*")

    def __rshift__(self, places: SupportsIndex) -> IntExpr:
        return _shifted(self, ">>", places, "//")

    def __neg__(self) -> IntExpr:
        return made(IntExpr, "*", (self._term, number(-1)), f"-{_within(self._term, ATOM)}")

    def __abs__(self) -> IntExpr:
        return made(IntExpr, "abs", (self._term,), f"abs({self.text})")

    def __eq__(self, other: Number) -> BoolExpr:  # type: ignore[override]
        if isinstance(self, BoolExpr) and is_condition(other):
            return _infix(BoolExpr, self._term, "==", number(other), COMPARISON, "not",
                          [helper("^", self._term, number(other))])
        return _infix(BoolExpr, self._term, "==", number(other), COMPARISON)

    def __ne__(self, other: Number) -> BoolExpr:  # type: ignore[override]
        return _infix(BoolExpr, self._term, "!=", number(other), COMPARISON, "not",
                      [(self == other)._term])

    def __le__(self, other: Number) -> BoolExpr:
        return _infix(BoolExpr, self._term, "<=", number(other), COMPARISON)

    def __ge__(self, other: Number) -> BoolExpr:
        x, y = self._term, number(other)
        return _infix(BoolExpr, x, ">=", y, COMPARISON, "<=", (y, x))

    def __lt__(self, other: Number) -> BoolExpr:
        x, y = self._term, number(other)
        return _infix(BoolExpr, x, "<", y, COMPARISON, "not", [helper("<=", y, x)])

    def __gt__(self, other: Number) -> BoolExpr:
        x, y = self._term, number(other)
        return _infix(BoolExpr, x, ">", y, COMPARISON, "not", [helper("<=", x, y)])


class IntExpr(Expr):
    """An integer. `&`, `|`, `^` and `~` work on its bits, as on Python's own."""

    __slots__ = ()

    def __and__(self, other: Union[IntExpr, SupportsIndex]) -> IntExpr:
        return _on_bits(self, "&", other)

    def __or__(self, other: Union[IntExpr, SupportsIndex]) -> IntExpr:
        return _on_bits(self, "|", other)

    def __xor__(self, other: Union[IntExpr, SupportsIndex]) -> IntExpr:
        return _on_bits(self, "^", other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> IntExpr:
        return made(IntExpr, "-", (number(-1), self._term), f"~{_within(self._term, ATOM)}")


class BoolExpr(Expr):
    """A condition. `&`, `|`, `^` and `~` are its logic; they bind more tightly than comparisons."""

    __slots__ = ()

    def __and__(self, other: Condition) -> BoolExpr:
        return _logic(self, "&", other)

    def __or__(self, other: Condition) -> BoolExpr:
        return _logic(self, "|", other)

    def __xor__(self, other: Condition) -> BoolExpr:
        return _logic(self, "^", other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> BoolExpr:
        return made(BoolExpr, "not", (self._term,), f"~{_within(self._term, ATOM)}")
