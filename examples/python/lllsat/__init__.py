"""Samples and counts the solutions of models and CNF formulas, and says how sure each answer is.

>>> model = Model()
>>> a, b = model.integer("a", 0, 9), model.integer("b", 0, 9)
>>> model.require(a + b == 12)
>>> count(model).value
7
>>> drawn = sample(model, 1000)
>>> bool((drawn[a] + drawn[b] == 12).all())
True
"""

from ._calls import Counter, Sampler, count, enumerate, find_conflict, marginals, sample
from ._expression import BoolExpr, Expr, IntExpr
from ._formula import Cnf
from ._functions import (ChoiceExpr, all_different, all_hold, any_holds, count_of, if_then_else,
                         implies, in_range, lookup, max_of, min_of, sum_of)
from ._model import Model
from ._reading import ReadError, ReadWarning, parse_dimacs, read_dimacs
from ._results import CountResult, MarginalsResult, Outcome, SampleResult

__all__ = ["BoolExpr", "ChoiceExpr", "Cnf", "CountResult", "Counter", "Expr", "IntExpr",
           "MarginalsResult", "Model", "Outcome", "ReadError", "ReadWarning", "SampleResult",
           "Sampler", "all_different", "all_hold", "any_holds", "count", "count_of", "enumerate",
           "find_conflict", "if_then_else", "implies", "in_range", "lookup", "marginals", "max_of",
           "min_of", "parse_dimacs", "read_dimacs", "sample", "sum_of"]

# Pickles and tracebacks then have the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
