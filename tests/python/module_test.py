"""The installed module, beside the program that LLLSAT_PROGRAM names."""

import fractions
import math
import os
import pathlib
import signal
import subprocess
import threading
import time
import unittest

import lllsat

SMALL = [[1, 2], [1, 3]]


def program(*arguments: object) -> str:
    command = [os.environ["LLLSAT_PROGRAM"], *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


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

    def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_call(self) -> None:
        formula = lllsat.parse_dimacs(program("generate", 3000, 5, 10))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        start = time.process_time()
        self.assertRaises(KeyboardInterrupt, lllsat.count, formula, epsilon=1e-5, time_limit=60)
        self.assertLess(time.process_time() - start, 30)


if __name__ == "__main__":
    unittest.main()
