import os
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, Optional, Union

import numpy as np
from numpy.typing import NDArray

_Literals = Sequence[int]
_Formula = Union["Cnf", Sequence[_Literals]]
_Number = Union[int, Fraction]
_Method = Literal["auto", "paper", "marked", "fast", "perfect", "compile", "hash", "importance"]
_Word = Literal["empirical", "proven", "exact"]


class ReadError(ValueError):
    ...


class Cnf:
    def __init__(self, clauses: Sequence[_Literals] = ..., variables: int = ...) -> None: ...
    @property
    def variable_count(self) -> int: ...
    @property
    def clause_count(self) -> int: ...
    @property
    def projection(self) -> Optional[list[int]]: ...
    def add_clause(self, literals: _Literals) -> None: ...
    def add_xor(self, literals: _Literals) -> None: ...
    def add_at_most(self, count: int, literals: _Literals) -> None: ...
    def add_at_least(self, count: int, literals: _Literals) -> None: ...
    def add_exactly(self, count: int, literals: _Literals) -> None: ...
    def set_weight(self, literal: int, weight: float) -> None: ...
    def set_projection(self, variables: _Literals) -> None: ...
    def set_name(self, variable: int, name: str) -> None: ...
    def name(self, variable: int) -> str: ...
    def variable_named(self, name: str) -> int: ...
    def to_dimacs(self) -> str: ...


class Outcome:
    status: Literal["answered", "unsatisfiable", "unknown"]
    guarantee: Literal["none", "empirical", "proven", "exact"]
    reason: str
    answered: bool


class SampleResult(Outcome):
    variables: NDArray[np.intc]
    samples: NDArray[np.bool_]
    total_variation: float
    exhausted: bool


class CountResult(Outcome):
    value: _Number
    lower: _Number
    upper: _Number
    log10: float
    confidence: float
    upper_confidence: float


class MarginalsResult(Outcome):
    variables: NDArray[np.intc]
    probability: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]


class Sampler:
    def __init__(
            self, formula: _Formula, *,
            epsilon: float = ..., delta: float = ..., seed: int = ..., threads: int = ...,
            method: _Method = ..., require: _Word = ..., assumptions: _Literals = ...,
            effort: float = ..., memory_limit: int = ..., time_limit: float = ...,
            first_sample: int = ..., distinct: bool = ..., extend: bool = ...) -> None: ...

    def draw(self, count: int, assumptions: _Literals = ...) -> SampleResult: ...


class Counter:
    def __init__(
            self, formula: _Formula, *,
            epsilon: float = ..., delta: float = ..., seed: int = ..., threads: int = ...,
            method: _Method = ..., require: _Word = ..., assumptions: _Literals = ...,
            effort: float = ..., memory_limit: int = ..., time_limit: float = ...) -> None: ...

    def count(self, assumptions: _Literals = ...) -> CountResult: ...


def read_dimacs(path: Union[str, os.PathLike[str]]) -> Cnf: ...
def parse_dimacs(text: str) -> Cnf: ...


def sample(
        formula: _Formula, samples: int = ..., *,
        epsilon: float = ..., delta: float = ..., seed: int = ..., threads: int = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Literals = ...,
        effort: float = ..., memory_limit: int = ..., time_limit: float = ...,
        first_sample: int = ..., distinct: bool = ..., extend: bool = ...) -> SampleResult: ...


def count(
        formula: _Formula, *,
        epsilon: float = ..., delta: float = ..., seed: int = ..., threads: int = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Literals = ...,
        effort: float = ..., memory_limit: int = ..., time_limit: float = ...) -> CountResult: ...


def marginals(
        formula: _Formula, *,
        epsilon: float = ..., delta: float = ..., seed: int = ..., threads: int = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Literals = ...,
        effort: float = ..., memory_limit: int = ...,
        time_limit: float = ...) -> MarginalsResult: ...


def enumerate(
        formula: _Formula, *, max_solutions: int = ...,
        epsilon: float = ..., delta: float = ..., seed: int = ..., threads: int = ...,
        method: _Method = ..., require: _Word = ..., assumptions: _Literals = ...,
        effort: float = ..., memory_limit: int = ..., time_limit: float = ...,
        first_sample: int = ..., distinct: bool = ..., extend: bool = ...) -> SampleResult: ...
