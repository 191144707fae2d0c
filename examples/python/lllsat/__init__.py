"""Samples and counts the solutions of CNF formulas, and says how sure each answer is."""

from ._core import (Cnf, Counter, CountResult, MarginalsResult, Outcome, ReadError, Sampler,
                    SampleResult, count, enumerate, marginals, parse_dimacs, read_dimacs, sample)

__all__ = ["Cnf", "CountResult", "Counter", "MarginalsResult", "Outcome", "ReadError",
           "SampleResult", "Sampler", "count", "enumerate", "marginals", "parse_dimacs",
           "read_dimacs", "sample"]
