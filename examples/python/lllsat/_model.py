"""Problems in terms of integers and conditions."""

from __future__ import annotations

import uuid
from collections.abc import Iterable
from typing import Any, Optional, Union, overload

import numpy as np

from . import _checks, _core, _formula, _graph
from ._expression import (BoolExpr, Condition, Expr, IntExpr, Kind, Number, condition,
                          is_condition, made, number)
from ._functions import ChoiceExpr, Value, lookup
from ._graph import Term

# A method of the library's model, the expression that it takes, its other arguments, and the token
# of the variable that it makes. Pickles hold these.
Step = tuple[str, Optional[Term], tuple[Any, ...], str]


def _bound(value: object, high: int = 2**64 - 1) -> int:
    return _checks.between("a bound", value, -2**63, high)


class Model:
    """A problem in terms of integers and conditions.

    A solution is a value for each of its variables; helper variables never change a count or a
    law. A copy shares the variables that it had so far. Names are for display.
    """

    def __init__(self) -> None:
        self._core = _core.Model()
        self._steps: list[Step] = []
        self._variables: dict[str, _core.Node] = {}
        self._layouts: dict[str, _core.Layout] = {}
        self._nodes: dict[Term, _core.Node] = {}

    def boolean(self, name: str) -> BoolExpr:
        """A new variable that is true or false."""
        return self._declare(BoolExpr, "integer", None, name, 0, 1)

    def integer(self, name: str, low: int, high: int) -> IntExpr:
        """A new variable from `low` to `high`, both included. It may have up to 2**64 values."""
        return self._declare(IntExpr, "integer", None, name, _bound(low), _bound(high))

    @overload
    def choice(self, name: str, values: Iterable[int]) -> IntExpr: ...  # type: ignore[misc]
    @overload
    def choice(self, name: str, values: Iterable[Value]) -> ChoiceExpr[Value]: ...

    def choice(self, name: str, values: Iterable[Any]) -> Union[IntExpr, ChoiceExpr[Any]]:
        """A new variable that is one of some distinct values. Of integers it is an IntExpr."""
        listed = _checks.items("values", values)
        if len(set(listed)) < len(listed):
            twice = next(x for place, x in enumerate(listed) if x in listed[:place])
            raise ValueError(f"{name} lists {twice!r} twice")
        are_numbers = all(type(x) is int or isinstance(x, np.integer) for x in listed)
        words = [number(x).text if are_numbers else _checks.text("a value", str(x)) for x in listed]
        if len(set(words)) < len(words):
            words = [f"#{place}" for place in range(len(listed))]
        index = self._declare(IntExpr, "choice", None, name, words)
        if not are_numbers:
            return ChoiceExpr(index, listed)
        value = lookup(listed, index)
        value._term.text = index.text
        return value

    def define(self, name: str, value: Kind) -> Kind:
        """A new variable that always equals an expression.

        It adds no solutions, and it can be assumed, be a stage, or have its marginals read.
        """
        kind: Any = BoolExpr if is_condition(value) else IntExpr
        variable: Kind = self._declare(kind, "define", number(value), name)
        return variable

    def require(self, requirement: Condition, label: str = "") -> None:
        """Every solution meets this. A conflict calls it by `label`, or else by its text."""
        self._take(("require", condition(requirement), (_checks.text("a label", label),), ""))

    def weigh(self, where: Condition, factor: float) -> None:
        """A solution that meets this weighs `factor` times as much. A factor of 0 forbids it."""
        self._take(("weigh", condition(where), (_checks.real("a factor", factor),), ""))

    def prefer(self, requirement: Condition, weight: float = 1) -> None:
        """A soft requirement: a solution that breaks it weighs exp(-weight) times as much."""
        self._take(("prefer", condition(requirement), (_checks.real("a weight", weight),), ""))

    def distribute(self, x: Number, ranges: Iterable[tuple[int, int, float]]) -> None:
        """Holds `x` to disjoint ranges (low, high, weight). A range's values share its weight."""
        checked = [(_bound(low, 2**63 - 1), _bound(high, 2**63 - 1), _checks.real("a weight", w))
                   for low, high, w in _checks.items("ranges", ranges)]
        self._take(("distribute", number(x), (checked,), ""))

    def formula(self) -> _formula.Cnf:
        """A copy of its formula, which can be written as DIMACS or OPB with the model's names."""
        return _formula.wrapped(self._core.formula())

    def __repr__(self) -> str:
        return f"<lllsat.Model of {len(self._variables)} variables>"

    def __getstate__(self) -> dict[str, Any]:
        rows, places = _graph.flattened(step[1] for step in self._steps if step[1])
        steps = [(method, term and places[term], arguments, token)
                 for method, term, arguments, token in self._steps]
        others = {key: value for key, value in vars(self).items() if key not in vars(Model())}
        return {"terms": rows, "steps": steps, "attributes": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Model.__init__(self)
        vars(self).update(state["attributes"])
        terms = _graph.restored(state["terms"])
        for method, place, arguments, token in state["steps"]:
            self._take((method, None if place is None else terms[place], arguments, token))

    def _declare(self, kind: type[Kind], method: str, term: Optional[Term], name: str,
                 *arguments: object) -> Kind:
        name, token = _checks.text("a name", name), uuid.uuid4().hex
        self._take((method, term, (name, *arguments), token))
        return made(kind, "variable", (), name, value=token)

    def _take(self, step: Step) -> None:
        method, term, arguments, token = step
        nodes = [_graph.lowered(term, self._variable, self._nodes)] if term else []
        variable = getattr(self._core, method)(*nodes, *arguments)
        if token:
            self._variables[token] = variable
            self._layouts[token] = variable.layout()
        self._steps.append(step)

    def _variable(self, term: Term) -> _core.Node:
        if term.value not in self._variables:
            raise ValueError(f"{term.text} is a variable of another model")
        return self._variables[term.value]

    def _stages(self, stages: object) -> list[list[int]]:
        def node(x: object) -> _core.Node:
            variable = x.index if isinstance(x, ChoiceExpr) else x
            if not isinstance(variable, Expr):
                raise TypeError(f"a stage lists a model's variables, not {_checks.shown(x)}")
            return _graph.lowered(variable._term, self._variable, {})

        return self._core.stages([
            [node(stage)] if isinstance(stage, (Expr, ChoiceExpr))
            else [node(x) for x in _checks.items("a stage", stage)]
            for stage in _checks.items("stages", stages)])
