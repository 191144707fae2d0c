"""Formulas in clauses."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Optional

from . import _checks, _core

_MOST = _checks.MOST_VARIABLES
_SUM = 2**63 - 1


def _bound(count: int) -> int:
    """A count beyond any list's length means the same as that length plus 1."""
    return max(-1, min(_checks.whole("count", count), _MOST))


class Cnf:
    """A formula. Literals are DIMACS numbers: v or -v, with v from 1.

    Naming a variable anywhere declares it, and `variables` declares so many at once.
    """

    def __init__(self, clauses: Iterable[Iterable[int]] = (), variables: int = 0) -> None:
        self._core = _core.Cnf(_checks.between("variables", variables, 0, _MOST))
        for clause in _checks.items("a formula's clauses", clauses):
            self._core.add_clause(_checks.literals("a clause", clause))

    @property
    def variable_count(self) -> int:
        """The largest variable."""
        return self._core.variable_count()

    @property
    def clause_count(self) -> int:
        """The number of plain clauses."""
        return self._core.clause_count()

    @property
    def projection(self) -> Optional[list[int]]:
        """The variables of `set_projection` in increasing order, or None."""
        return self._core.projection()

    @property
    def categoricals(self) -> list[list[int]]:
        """For each variable of a UAI model, the literal of each of its values."""
        return self._core.categoricals()

    def add_clause(self, literals: Iterable[int]) -> None:
        """Requires one of the literals to be true."""
        self._core.add_clause(_checks.literals("a clause", literals))

    def add_xor(self, literals: Iterable[int]) -> None:
        """Requires an odd number of the literals to be true."""
        self._core.add_xor(_checks.literals("literals", literals))

    def add_at_most(self, count: int, literals: Iterable[int]) -> None:
        """Requires at most `count` of the literals to be true."""
        self._core.add_at_most(_bound(count), _checks.literals("literals", literals))

    def add_at_least(self, count: int, literals: Iterable[int]) -> None:
        """Requires at least `count` of the literals to be true."""
        self._core.add_at_least(_bound(count), _checks.literals("literals", literals))

    def add_exactly(self, count: int, literals: Iterable[int]) -> None:
        """Requires just `count` of the literals to be true."""
        listed = _checks.literals("literals", literals)
        self.add_at_least(count, listed)
        self.add_at_most(count, listed)

    def add_linear(self, terms: Iterable[tuple[int, int]], at_least: Optional[int] = None,
                   at_most: Optional[int] = None, only_if: Optional[int] = None) -> None:
        """Bounds the sum of the coefficients of the true literals.

        `terms` has pairs (coefficient, literal). With `only_if`, a literal, the bounds hold only
        where that is true.
        """
        def end(what: str, value: Optional[int], default: int) -> int:
            return default if value is None else max(-_SUM, min(_checks.whole(what, value), _SUM))

        pairs = [(_checks.between("a coefficient", coefficient, -_SUM, _SUM), _checks.literal(each))
                 for coefficient, each in _checks.items("terms", terms)]
        self._core.add_linear((pairs, end("at_least", at_least, -_SUM - 1),
                               end("at_most", at_most, _SUM),
                               0 if only_if is None else _checks.literal(only_if)))

    def add_soft_clause(self, literals: Iterable[int], weight: float = 1) -> None:
        """Breaking this clause costs a factor exp(-theta * weight), for the option `theta`."""
        self._core.add_soft_clause(_checks.literals("a clause", literals),
                                   _checks.real("a weight", weight))

    def add_table(self, variables: Iterable[int], weights: Iterable[float]) -> None:
        """Multiplies each assignment's weight by an entry of `weights`.

        False comes before true, and the last variable changes fastest.
        """
        self._core.add_table(_checks.literals("variables", variables),
                             [_checks.real("a weight", each)
                              for each in _checks.items("weights", weights)])

    def set_weight(self, literal: int, weight: float) -> None:
        """A solution weighs the product of its true literals' weights, which are 1 unless set."""
        self._core.set_weight(_checks.literal(literal), _checks.real("a weight", weight))

    def set_projection(self, variables: Iterable[int]) -> None:
        """Counts and samples then range over the assignments to these that extend to a solution."""
        self._core.set_projection(_checks.literals("variables", variables))

    def set_name(self, variable: int, name: str) -> None:
        """Names are for display, and never change a result."""
        self._core.set_name(_checks.between("a variable", variable, -_MOST, _MOST),
                            _checks.text("a name", name))

    def name(self, variable: int) -> str:
        """Empty when the variable has none."""
        return self._core.name(_checks.between("a variable", variable, -_MOST, _MOST))

    def variable_named(self, name: str) -> int:
        """The variable with this name, or 0 if there is none."""
        return self._core.variable_named(_checks.text("a name", name))

    def to_dimacs(self) -> str:
        """The formula as text that `parse_dimacs` reads back."""
        return self._core.to_dimacs()

    def to_opb(self) -> str:
        """The same in OPB, which keeps linear constraints as they are."""
        return self._core.to_opb()

    def __repr__(self) -> str:
        return f"<lllsat.Cnf of {self.variable_count} variables and {self.clause_count} clauses>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_core": self._core.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _core=_core.Cnf.restore(state["_core"]))


def wrapped(core: _core.Cnf) -> Cnf:
    formula = Cnf()
    formula._core = core
    return formula
