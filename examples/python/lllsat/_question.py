"""Turns a call's problem and keywords into the library's."""

from __future__ import annotations

import os
from typing import Any, Optional

import numpy as np

from . import _checks, _core, _graph
from ._expression import BoolExpr, Expr, condition
from ._formula import Cnf
from ._model import Model

_BITS = {"samples": 64, "seed": 64, "threads": 32, "first_sample": 64, "memory_limit": 64,
         "max_solutions": 64}
_REALS = ("epsilon", "delta", "effort", "time_limit", "theta")


def unsigned(name: str, value: object, bits: int = 64) -> int:
    return _checks.between(name, value, 0, 2**bits - 1, TypeError)


class Question:
    """It has its own copy of the problem, which another thread may go on changing."""

    def __init__(self, problem: Any, keywords: dict[str, Any], is_weighted: bool = True) -> None:
        self.layouts: dict[str, _core.Layout] = {}
        self._is_model = isinstance(problem, Model)
        model: Optional[_core.Model] = None
        if isinstance(problem, Model):
            model = problem._core.copy()
            formula = model.formula()
            self.layouts = problem._layouts.copy()
        elif isinstance(problem, (str, os.PathLike)):
            raise TypeError("a call takes a formula; read a file with read_dimacs, and text with "
                            "parse_dimacs")
        else:
            formula = problem._core.copy() if isinstance(problem, Cnf) else Cnf(problem)._core
        checked = {name: self._option(problem, name, value) for name, value in keywords.items()}
        options = {name: value for name, value in checked.items() if value is not None}
        if not is_weighted and "theta" in options:
            raise TypeError("this call weighs nothing, so it takes no theta")
        if is_weighted and formula.soft_clause_count() != 0 and "theta" not in options:
            raise ValueError("the formula has soft clauses, so it needs theta: breaking one of "
                             "weight w then costs a factor exp(-theta * w)")
        self.core = _core.Question(formula, model, options.get("theta"), options)

    def assumed(self, assumptions: object) -> list[int]:
        listed = ([] if assumptions is None else [assumptions] if isinstance(assumptions, Expr)
                  else _checks.items("assumptions", assumptions))
        if not self._is_model and not any(isinstance(x, BoolExpr) for x in listed):
            return _checks.literals("assumptions", listed)
        return [literal for x in listed
                for literal in _graph.detached(condition(x), self.layouts)[0].literals()]

    def _option(self, problem: object, name: str, value: Any) -> Any:
        """None stands for the default. It is no seed, since elsewhere that means a random one."""
        if name not in (*_BITS, *_REALS, "method", "require", "distinct", "extend", "assumptions",
                        "stages"):
            raise TypeError(f"unknown option {name!r}")
        if value is None and name != "seed":
            return None
        if name in _BITS:
            return unsigned(name, value, _BITS[name])
        if name in _REALS:
            return _checks.real(name, value)
        if name in ("method", "require"):
            return _checks.text(name, value)
        if name == "assumptions":
            return self.assumed(value)
        if name == "stages":
            if isinstance(problem, Model):
                return problem._stages(value)
            return [_checks.literals("a stage", x) for x in _checks.items("stages", value)]
        if not isinstance(value, (int, float, np.bool_, np.number)):
            raise TypeError(f"{name} must be True or False, not {_checks.shown(value)}")
        return bool(value)
