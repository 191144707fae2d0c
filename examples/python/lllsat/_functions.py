"""What expressions can say beyond the operators."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, NoReturn, TypeVar, overload

from . import _checks
from ._expression import (COMPARISON, BoolExpr, Condition, Expr, IntExpr, Kind, Number, condition,
                          helper, is_condition, made, number)
from ._graph import Term

Value = TypeVar("Value", bound=Hashable)


def _called(kind: type[Kind], name: str, arguments: Sequence[Term], operation: str,
            operands: Iterable[Term]) -> Kind:
    return made(kind, operation, operands, f"{name}({', '.join(x.text for x in arguments)})")


def _numbers(name: str, values: object) -> list[Term]:
    return [number(x) for x in _checks.items(f"the argument of {name}", values)]


def _conditions(name: str, values: object) -> list[Term]:
    return [condition(x) for x in _checks.items(f"the argument of {name}", values)]


def _extreme(operation: str, values: object) -> IntExpr:
    """Joins the items in pairs, so that the tree is shallow."""
    name = f"{operation}_of"
    items = _numbers(name, values)
    if not items:
        raise ValueError(f"{name} needs at least one item")
    joined = items.copy()
    for place in range(0, 2 * len(items) - 2, 2):
        joined.append(helper(operation, joined[place], joined[place + 1]))
    return _called(IntExpr, name, items, "sum", joined[-1:])


def implies(premise: Condition, conclusion: Condition) -> BoolExpr:
    """False only where `premise` holds and `conclusion` does not."""
    x, y = condition(premise), condition(conclusion)
    return _called(BoolExpr, "implies", (x, y), "or", (helper("not", x), y))


@overload
def if_then_else(test: Condition, then: BoolExpr,  # type: ignore[misc]
                 otherwise: Condition) -> BoolExpr: ...


@overload
def if_then_else(test: Condition, then: Number, otherwise: Number) -> IntExpr: ...


def if_then_else(test: Condition, then: object, otherwise: object) -> Expr:
    """`then` where `test` holds, and `otherwise` elsewhere. Of two conditions it is a condition."""
    x, y, z = condition(test), number(then), number(otherwise)
    if is_condition(then) and is_condition(otherwise):
        return _called(BoolExpr, "if_then_else", (x, y, z), "and",
                       (helper("or", helper("not", x), y), helper("or", x, z)))
    return _called(IntExpr, "if_then_else", (x, y, z), "lookup", (x, z, y))


def in_range(x: Number, low: Number, high: Number) -> BoolExpr:
    """Whether `x` is from `low` to `high`, both included."""
    middle, first, last = number(x), number(low), number(high)
    return _called(BoolExpr, "in_range", (middle, first, last), "and",
                   (helper("<=", first, middle), helper("<=", middle, last)))


def sum_of(numbers: Iterable[Number]) -> IntExpr:
    """The sum of a list. Python's own `sum` works too."""
    items = _numbers("sum_of", numbers)
    return _called(IntExpr, "sum_of", items, "sum", items)


def count_of(conditions: Iterable[Condition]) -> IntExpr:
    """How many conditions of a list hold."""
    items = _conditions("count_of", conditions)
    return _called(IntExpr, "count_of", items, "sum", items)


def all_hold(conditions: Iterable[Condition]) -> BoolExpr:
    """Whether every condition of a list holds."""
    items = _conditions("all_hold", conditions)
    return _called(BoolExpr, "all_hold", items, "all", items)


def any_holds(conditions: Iterable[Condition]) -> BoolExpr:
    """Whether some condition of a list holds."""
    items = _conditions("any_holds", conditions)
    none = helper("all", *(helper("not", x) for x in items))
    return _called(BoolExpr, "any_holds", items, "not", [none])


def min_of(numbers: Iterable[Number]) -> IntExpr:
    """The least of a list, which must not be empty."""
    return _extreme("min", numbers)


def max_of(numbers: Iterable[Number]) -> IntExpr:
    """The greatest of a list, which must not be empty."""
    return _extreme("max", numbers)


def all_different(numbers: Iterable[Number]) -> BoolExpr:
    """Whether no two of a list are equal."""
    items = _numbers("all_different", numbers)
    return _called(BoolExpr, "all_different", items, "all_different", items)


def lookup(table: Iterable[Number], index: Number) -> IntExpr:
    """Entry number `index` of a list, from 0. The bounds of `index` must lie within the list."""
    entries, place = _numbers("lookup", table), number(index)
    return _called(IntExpr, "lookup", [*entries, place], "lookup", [place, *entries])


class ChoiceExpr(Generic[Value]):
    """A variable that is one of a list of values. `==` and `!=` take a value or another choice.

    `values` is that list, and `index` the variable's place in it, from 0.
    """

    __array_ufunc__ = None

    def __init__(self, index: IntExpr, values: Sequence[Value]) -> None:
        self.index = index
        self.values = tuple(values)

    def __repr__(self) -> str:
        return self.index.text

    def __bool__(self) -> NoReturn:
        raise TypeError(f"{self} has no value until it is sampled")

    def __hash__(self) -> int:
        return id(self)

    def __eq__(self, other: object) -> BoolExpr:  # type: ignore[override]
        return made(BoolExpr, "==", self._sides(other), f"{self} == {other!r}", COMPARISON)

    def __ne__(self, other: object) -> BoolExpr:  # type: ignore[override]
        return made(BoolExpr, "not", [(self == other)._term], f"{self} != {other!r}", COMPARISON)

    def _sides(self, other: object) -> tuple[Term, Term]:
        if isinstance(other, ChoiceExpr):
            places = {value: place for place, value in enumerate(self.values)}
            theirs = lookup([places.get(value, -1) for value in other.values], other.index)
            return self.index._term, theirs._term
        if other not in self.values:
            raise ValueError(f"{self} has no such value as {other!r}")
        return self.index._term, number(self.values.index(other))
