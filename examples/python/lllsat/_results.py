"""What the calls give. Results are plain data, so they can be pickled."""

from __future__ import annotations

import dataclasses
import functools
from fractions import Fraction
from typing import Any, Literal, Union

import numpy as np
from numpy.typing import NDArray

from . import _checks, _core, _graph
from ._expression import BoolExpr, Expr, condition
from ._functions import ChoiceExpr


@dataclasses.dataclass(frozen=True, eq=False)
class Outcome:
    """What every result has: a `status`, a `guarantee`, and the `reason` for them."""

    status: Literal["answered", "unsatisfiable", "unknown"]
    guarantee: Literal["none", "empirical", "proven", "exact"]
    reason: str

    @property
    def answered(self) -> bool:
        """Whether `status` is "answered". Check it before you use the rest."""
        return self.status == "answered"


@dataclasses.dataclass(frozen=True, eq=False)
class SampleResult(Outcome):
    """Samples. `result[x]` is an array with the value of a model's expression in each.

    `variables` numbers the columns of `samples`. `total_variation` bounds the error of "proven"
    samples, and `exhausted` says that no other solution is left.
    """

    variables: NDArray[np.intc] = dataclasses.field(repr=False)
    total_variation: float
    exhausted: bool
    _words: NDArray[np.uint64] = dataclasses.field(repr=False)
    _layouts: dict[str, _core.Layout] = dataclasses.field(repr=False)

    @functools.cached_property
    def samples(self) -> NDArray[np.bool_]:
        """A row for each sample, and a column for each Boolean variable of the formula."""
        octets = self._words.astype("<u8", copy=False).view("u1")
        return np.unpackbits(octets, axis=1, count=len(self.variables), bitorder="little").view("?")

    def __getitem__(self, x: Union[Expr, ChoiceExpr[Any]]) -> NDArray[Any]:
        """Integers are int64, or uint64 or Python's own where their bounds need that."""
        if isinstance(x, ChoiceExpr):
            values = np.empty(len(x.values), object)
            for place, value in enumerate(x.values):
                values[place] = value
            return values.take(self[x.index])
        if not isinstance(x, Expr):
            raise TypeError(f"a result is read by an expression, not {_checks.shown(x)}; "
                            "its rows are in `samples`")
        column = _graph.detached(x._term, self._layouts)[0].values(self.variables, self._words)
        if isinstance(column, list):
            return np.array(column, object)
        return column.astype(bool) if isinstance(x, BoolExpr) else column


@dataclasses.dataclass(frozen=True, eq=False)
class CountResult(Outcome):
    """A count, which lies from `lower` to `upper` with probability `confidence`.

    Each is an int, or under weights the Fraction of a float. If the status is "unknown" there is no
    value, and `lower` and `upper` hold with `confidence` and `upper_confidence`.
    """

    log10: float
    confidence: float
    upper_confidence: float
    _floats: tuple[tuple[float, int], ...] = dataclasses.field(repr=False)
    # Python limits decimal conversions to a few thousand digits.
    _hexadecimal: str = dataclasses.field(repr=False)
    _is_whole: bool = dataclasses.field(repr=False)

    @property
    def value(self) -> Union[int, Fraction]:
        """The count, or its estimate."""
        return self._number(0)

    @property
    def lower(self) -> Union[int, Fraction]:
        """The lower end of the interval."""
        return self._number(1)

    @property
    def upper(self) -> Union[int, Fraction]:
        """The upper end of the interval."""
        return self._number(2)

    def _number(self, place: int) -> Union[int, Fraction]:
        if self._hexadecimal:
            exact = int(self._hexadecimal, 16)
            return exact if self._is_whole else Fraction(exact)
        mantissa, exponent = self._floats[place]
        scaled = Fraction(mantissa) * Fraction(2)**exponent
        return round(scaled) if self._is_whole else scaled


@dataclasses.dataclass(frozen=True, eq=False)
class MarginalsResult(Outcome):
    """Each of `variables` is true with a `probability`, which lies from `lower` to `upper`.

    `result[condition]` is the chance of a condition on one of a model's Booleans, choices, or
    integers of at most 64 values. Any other needs `Model.define` first.
    """

    variables: NDArray[np.intc]
    probability: NDArray[np.float64]
    lower: NDArray[np.float64] = dataclasses.field(repr=False)
    upper: NDArray[np.float64] = dataclasses.field(repr=False)
    _when_false: NDArray[np.float64] = dataclasses.field(repr=False)
    _layouts: dict[str, _core.Layout] = dataclasses.field(repr=False)

    def __getitem__(self, where: BoolExpr) -> float:
        node, literals = _graph.detached(condition(where), self._layouts)
        if not self.answered:
            raise ValueError(f"there are no marginals: {self.reason}")
        places = np.searchsorted(self.variables, [abs(literal) for literal in literals])
        return node.chance({int(self.variables[i]): (self.probability[i], self._when_false[i])
                            for i in places})
