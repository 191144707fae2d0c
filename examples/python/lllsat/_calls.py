"""The calls. _calls.pyi spells out their keywords for type checkers."""

import threading
from typing import Any, NoReturn

from . import _core, _running
from ._model import Model
from ._question import Question, unsigned
from ._results import CountResult, MarginalsResult, SampleResult


def sample(formula: Any, samples: int = 1, **options: Any) -> SampleResult:
    """Draws independent solutions of a Model, a Cnf or a list of clauses, each by its weight.

    Every call takes these options, and None stands for the default:
      seed=1                  fixes the output
      epsilon=0.1, delta=0.05 the error that is allowed, and the chance of exceeding it
      assumptions             literals, or a model's conditions, that are taken as true
      theta                   softens the clauses: a broken one costs a factor exp(-theta)
      require="empirical"     the weakest guarantee to accept: or "proven", or "exact"
      method="auto"           or one family of algorithms, spelt as in the program
      threads=0               0 is one for each core; the output does not depend on it
      time_limit, effort=1    seconds, and a scale for the work, before the status is "unknown"
      memory_limit            bytes; 8 GiB by default
    Sampling also takes:
      stages                  lists of variables to draw first, uniformly over their possible values
      distinct=False          no solution comes twice
      extend=False            a projected sample gets values for the other variables too
      first_sample=0          where to start in the seed's stream
    """
    question = Question(formula, {**options, "samples": samples})
    return SampleResult(**_running.run(question.core.sample), _layouts=question.layouts)


def enumerate(formula: Any, **options: Any) -> SampleResult:
    """Lists every solution once, or at most `max_solutions`. See `sample` for the options."""
    question = Question(formula, options, is_weighted=False)
    return SampleResult(**_running.run(question.core.enumerate), _layouts=question.layouts)


def count(formula: Any, **options: Any) -> CountResult:
    """The number of solutions, or their total weight. See `sample` for the options."""
    return CountResult(**_running.run(Question(formula, options).core.count))


def marginals(formula: Any, **options: Any) -> MarginalsResult:
    """The chance that each variable is true. See `sample` for the options."""
    question = Question(formula, options)
    return MarginalsResult(**_running.run(question.core.marginals), _layouts=question.layouts)


def find_conflict(model: Model, **options: Any) -> list[str]:
    """The labels of a few requirements that cannot all be met; none if there may be a solution."""
    if not isinstance(model, Model):
        raise TypeError("find_conflict takes a Model")
    return _running.run(Question(model, options, is_weighted=False).core.conflict)


class _Prepared:
    def __init__(self, formula: Any, options: dict[str, Any]) -> None:
        self._question = Question(formula, options)
        self._turn = threading.Lock()

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be pickled or copied; pass the formula, "
                        "and make another")


class Sampler(_Prepared):
    """Prepares a problem once and draws from it often. See `sample` for the options.

    Successive calls continue one stream of samples. Threads that share it take turns.
    """

    def __init__(self, formula: Any, **options: Any) -> None:
        super().__init__(formula, options)
        self._core = _core.Sampler(self._question.core)

    def draw(self, count: int, assumptions: Any = ()) -> SampleResult:
        """The next `count` samples, with `assumptions` held true for this call."""
        number, assumed = unsigned("count", count), self._question.assumed(assumptions)
        with self._turn:
            fields = _running.run(lambda stop: self._core.draw(number, assumed, stop))
        return SampleResult(**fields, _layouts=self._question.layouts)


class Counter(_Prepared):
    """Prepares a problem once and counts it under changing assumptions.

    See `sample` for the options. Threads that share it take turns.
    """

    def __init__(self, formula: Any, **options: Any) -> None:
        super().__init__(formula, options)
        self._core = _core.Counter(self._question.core)

    def count(self, assumptions: Any = ()) -> CountResult:
        """The count with `assumptions` held true for this call."""
        assumed = self._question.assumed(assumptions)
        with self._turn:
            return CountResult(**_running.run(lambda stop: self._core.count(assumed, stop)))
