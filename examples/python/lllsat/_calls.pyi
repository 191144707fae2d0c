from collections.abc import Iterable
from typing import Any, Literal, Optional, Union

from ._expression import BoolExpr, Expr
from ._formula import Cnf
from ._functions import ChoiceExpr
from ._model import Model
from ._results import CountResult, MarginalsResult, SampleResult

_Problem = Union[Model, Cnf, Iterable[Iterable[int]]]
_Real = Optional[float]
_Whole = Optional[int]
_Assumptions = Union[None, Iterable[int], BoolExpr, Iterable[BoolExpr]]
_Variable = Union[Expr, ChoiceExpr[Any]]
_Stages = Optional[Iterable[Union[Iterable[int], _Variable, Iterable[_Variable]]]]
_Method = Literal[None, "auto", "paper", "marked", "fast", "perfect", "compile", "hash",
                  "importance", "bracket"]
_Word = Literal[None, "empirical", "proven", "exact"]


def sample(
        formula: _Problem, samples: int = ..., *,
        epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
        theta: _Real = ..., effort: _Real = ..., memory_limit: _Whole = ...,
        time_limit: _Real = ..., first_sample: _Whole = ..., distinct: bool = ...,
        extend: bool = ..., stages: _Stages = ...) -> SampleResult: ...


def enumerate(
        formula: _Problem, *, max_solutions: _Whole = ...,
        epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
        effort: _Real = ..., memory_limit: _Whole = ...,
        time_limit: _Real = ..., first_sample: _Whole = ..., distinct: bool = ...,
        extend: bool = ..., stages: _Stages = ...) -> SampleResult: ...


def count(
        formula: _Problem, *,
        epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
        theta: _Real = ..., effort: _Real = ..., memory_limit: _Whole = ...,
        time_limit: _Real = ...) -> CountResult: ...


def marginals(
        formula: _Problem, *,
        epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
        theta: _Real = ..., effort: _Real = ..., memory_limit: _Whole = ...,
        time_limit: _Real = ...) -> MarginalsResult: ...


def find_conflict(
        model: Model, *,
        epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
        effort: _Real = ..., memory_limit: _Whole = ...,
        time_limit: _Real = ...) -> list[str]: ...


class Sampler:
    def __init__(
            self, formula: _Problem, *,
            epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
            method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
            theta: _Real = ..., effort: _Real = ..., memory_limit: _Whole = ...,
            time_limit: _Real = ..., first_sample: _Whole = ..., distinct: bool = ...,
            extend: bool = ..., stages: _Stages = ...) -> None: ...

    def draw(self, count: int, assumptions: _Assumptions = ...) -> SampleResult: ...


class Counter:
    def __init__(
            self, formula: _Problem, *,
            epsilon: _Real = ..., delta: _Real = ..., seed: int = ..., threads: _Whole = ...,
            method: _Method = ..., require: _Word = ..., assumptions: _Assumptions = ...,
            theta: _Real = ..., effort: _Real = ..., memory_limit: _Whole = ...,
            time_limit: _Real = ...) -> None: ...

    def count(self, assumptions: _Assumptions = ...) -> CountResult: ...
