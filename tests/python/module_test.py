"""The calls on formulas, beside the program."""

import doctest
import fractions
import inspect
import math
import pathlib
import unittest
from typing import Any

import lllsat
import numpy as np
from support import SMALL, program


class Module(unittest.TestCase):
    def test_it_gives_the_librarys_samples_and_counts(self) -> None:
        path = pathlib.Path("formula.cnf")
        for sizes in ((20, 4, 3), (300, 5, 10)):
            path.write_text(program("generate", *sizes))
            formula = lllsat.read_dimacs(path)
            rows = lllsat.sample(formula, 600, seed=7).samples
            self.assertEqual((rows.shape, rows.dtype.name), ((600, sizes[0]), "bool"))
            self.assertEqual(["".join("01"[bit] for bit in row) for row in rows.tolist()],
                             program("sample", path, "-n", 600, "-s", 7, "--format",
                                     "bits").split())
            self.assertEqual(lllsat.Sampler(formula, seed=7).draw(9).samples.tolist(),
                             rows[:9].tolist())
            total = lllsat.count(formula, seed=7)
            self.assertIn(f"log10-estimate {total.log10:.15g}\n", program("count", path, "-s", 7))
            self.assertIsInstance(total.value, int)

    def test_numbers_are_whole_or_fractions(self) -> None:
        formula = lllsat.Cnf(SMALL, variables=20003)
        self.assertEqual(lllsat.count(formula).value, 5 << 20000)
        formula = lllsat.Cnf()
        formula.add_at_most(20, range(1, 101))
        self.assertEqual(lllsat.count(formula).value, sum(math.comb(100, i) for i in range(21)))
        formula = lllsat.Cnf(SMALL)
        formula.set_weight(1, 0.125)
        counter = lllsat.Counter(lllsat.parse_dimacs(formula.to_dimacs()))
        self.assertEqual((counter.count().value, counter.count([-1]).value),
                         (fractions.Fraction(3, 2), 1))

    def test_the_other_calls(self) -> None:
        self.assertEqual(lllsat.marginals(SMALL).probability.round(9).tolist(), [0.8, 0.6, 0.6])
        listed = lllsat.enumerate(SMALL)
        self.assertEqual((len(listed.samples), listed.exhausted, listed.guarantee),
                         (5, True, "exact"))
        self.assertEqual(sorted(lllsat.sample(SMALL, 9, distinct=True).samples.tolist()),
                         sorted(listed.samples.tolist()))
        none = lllsat.sample(SMALL, assumptions=[-1, -2])
        self.assertEqual((none.status, none.samples.shape), ("unsatisfiable", (0, 3)))
        self.assertEqual(lllsat.sample([], 2).samples.shape, (2, 0))

    def test_bad_arguments_are_named(self) -> None:
        self.assertRaisesRegex(ValueError, "epsilon", lllsat.count, SMALL, epsilon=-1)
        self.assertRaisesRegex(ValueError, "best", lllsat.count, SMALL, method="best")
        self.assertRaisesRegex(TypeError, "sead", lllsat.count, SMALL, sead=1)
        self.assertRaisesRegex(TypeError, "seed", lllsat.count, SMALL, seed=-1)
        self.assertRaisesRegex(lllsat.ReadError, "input:2", lllsat.parse_dimacs, "p cnf 1 1\nx y")

    def test_common_slips_get_a_sentence(self) -> None:
        loose: Any = lllsat
        self.assertRaisesRegex(ValueError, "no closing 0", loose.count, [[1, 2, 0]])
        self.assertRaisesRegex(TypeError, "a clause must be a list, not 1", loose.count, [1, 2])
        self.assertRaisesRegex(TypeError, "read_dimacs", loose.count, "formula.cnf")
        self.assertRaisesRegex(TypeError, "must be a list, not None", loose.count, None)
        self.assertRaisesRegex(ValueError, "a literal must be from", loose.count, [[2**70]])
        self.assertRaisesRegex(TypeError, "method must be a string", loose.count, SMALL, method=3)
        self.assertRaisesRegex(TypeError, "seed must be a whole", loose.count, SMALL, seed=None)
        self.assertEqual(lllsat.count(SMALL, method=None, time_limit=None).value, 5)

    def test_floats_are_never_cut(self) -> None:
        for kind in (np.float16, np.float32, np.float64):
            self.assertEqual(lllsat.count(np.array(SMALL, kind)).value, 5)
            self.assertRaisesRegex(TypeError, "whole number, not .*1.5", lllsat.count,
                                   np.array([[1.5, 2]], kind))
        self.assertRaisesRegex(TypeError, "may have lost digits", lllsat.Cnf,
                               np.array([[2**24 + 1]], np.float32))
        self.assertRaisesRegex(TypeError, "whole", lllsat.count, SMALL, seed=np.float32(1.5))
        self.assertEqual(lllsat.count(np.array(SMALL), assumptions=np.array([-1])).value, 1)

    def test_sums_tables_soft_clauses_and_stages(self) -> None:
        formula = lllsat.Cnf()
        formula.add_linear([(3, 1), (-2, 2), (2, 3)], at_least=1, at_most=3, only_if=-4)
        self.assertEqual(lllsat.count(formula).value, 8 + 4)
        self.assertEqual(lllsat.count(lllsat.parse_dimacs(formula.to_opb())).value, 12)
        formula = lllsat.Cnf()
        formula.add_table([1, 2], [1, 2, 3, 4])
        formula.add_soft_clause([1], 2)
        self.assertRaisesRegex(ValueError, "needs theta", lllsat.count, formula)
        truth = 7 + 3 * math.exp(-1)
        self.assertAlmostEqual(float(lllsat.count(formula, theta=0.5).value), truth)
        self.assertAlmostEqual(float(lllsat.Counter(formula, theta=0.5).count().value), truth)
        rows = lllsat.sample([[-1, -v] for v in range(2, 10)], 10000, stages=[[1]]).samples
        self.assertEqual(len(np.unique(rows, axis=0)), 257)
        self.assertAlmostEqual(rows[:, 0].mean(), 0.5, delta=0.03)

    def test_every_public_name_has_a_docstring(self) -> None:
        for name in lllsat.__all__:
            item = getattr(lllsat, name)
            self.assertTrue(item.__doc__, name)
            for member, value in vars(item).items():
                if member[0] != "_" and (inspect.isfunction(value) or isinstance(value, property)):
                    self.assertTrue(value.__doc__, f"{name}.{member}")
        self.assertEqual(doctest.testmod(lllsat), (0, 6))
