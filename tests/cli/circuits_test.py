"""Circuits, the best solutions, partial assignments and complex weights, in the program."""

import gzip
import json
import math
import pathlib
import unittest

from program import SMALL, UNSATISFIABLE, ProgramTest, ask, run

WEIGHTED = "c 1 one / " + SMALL + " / c p weight 1 0.75 0 / c p weight 2 0.6 0 / c p weight 3 0.1 0"
COMPLEX = "p cnf 2 1 / c t amc-complex / c p weight 1 1+2i 0 / c p weight -1 0.5-1i 0 / 1 2 0"


class Circuits(ProgramTest):
    def test_every_command_reads_a_circuit(self) -> None:
        for form in ("c2d", "d4"):
            self.answer(ask("compile", WEIGHTED, "--format", form, "--names", "-o", "plain"))
            pathlib.Path("packed").write_bytes(gzip.compress(pathlib.Path("plain").read_bytes()))
            for words in (["count"], ["marginals", "--names"], ["count", "--assume=-one"],
                          ["enumerate", "--best", "--weights"], ["count", "--project", "2,3"]):
                self.assertEqual(self.answer(run(words[0], "packed", *words[1:])).out,
                                 ask(words[0], WEIGHTED, *words[1:]).out)
            self.assertEqual(len(set(run("sample", "plain", "-n", 2000).out.splitlines())), 5)
            for command in ("compile", "inspect"):
                self.answer(run(command, "plain"))

    def test_a_plain_formula_gives_nothing_but_the_format(self) -> None:
        lines = self.answer(ask("compile", "c 1 one / " + SMALL)).out.splitlines()
        self.assertEqual([line[0] for line in lines if line[0] not in "LAO"], ["n"])
        self.answer(ask("compile", UNSATISFIABLE, "-o", "none"))
        self.assertEqual(pathlib.Path("none").read_text(), "nnf 1 0 3\nO 0 0\n")
        wide = run("compile", self.generate(500, 5, 10), "--effort", 0.01)
        self.assertEqual((wide.code, wide.out), (2, ""))

    def test_the_best_solutions_with_their_weights(self) -> None:
        self.assertEqual(ask("enumerate", WEIGHTED, "--best", "--weights", "-n", 2).out,
                         "1 2 -3 0 0.405\n1 -2 -3 0 0.27\n")
        self.assertEqual(ask("enumerate", WEIGHTED, "--best", "--probabilities", "--format", "csv",
                             "--assume", 3, "-n", 1).out, '"one",2,3,probability\n1,1,1,0.5\n')
        soft = ask("enumerate", "h 1 2 0 / 2 -1 0 / 1 -2 0", "--best", "--weights", "--theta",
                   math.log(2), "--format", "bits")
        self.assertEqual(soft.out, "01 0.5\n10 0.25\n11 0.125\n")
        self.assertEqual(set(ask("sample", SMALL, "--probabilities", "-n", 9).out.split()[4::5]),
                         {"0.2"})
        self.refusal(ask("enumerate", SMALL + " / c weights -1 2 1 1 1 1", "--best"), "negative")
        self.refusal(ask("sample", SMALL, "--weights", "--format", "packed"), "no room")

    def test_partial_assignments(self) -> None:
        lines = self.answer(ask("enumerate", "p cnf 100 1 / 1 2 0", "--partial")).out.splitlines()
        self.assertEqual(sorted(len(line.split()) for line in lines), [2, 3])
        self.assertEqual(ask("enumerate", UNSATISFIABLE, "--partial").code, 20)
        self.refusal(ask("enumerate", SMALL, "--partial", "--format", "csv"), "--partial")

    def test_complex_weights(self) -> None:
        total = self.answer(ask("count", COMPLEX, "--fraction"))
        self.assertEqual(total.field("c s type"), "amc-complex")
        self.assertEqual(total.field("c s exact arb frac"), "5/2+3i")
        value = ask("count", COMPLEX).field("c s exact double prec-sci")
        self.assertEqual(complex(value.replace("i", "j")), 2.5 + 3j)
        pathlib.Path("queries").write_text("-1\n-1,-2\n")
        self.assertEqual(ask("count", COMPLEX, "--queries", "queries", "--fraction").out,
                         "1/2-1i exact\n0+0i exact\n")
        self.refusal(ask("sample", COMPLEX), "complex weights can only be counted")

    def test_a_part_that_cancels_is_counted_again(self) -> None:
        text = "p cnf 1 0 / c p weight 1 0.1+1i 0 / c p weight -1 -0.099999999999999999999+1i 0"
        total = json.loads(self.answer(ask("count", text, "--json")).out)
        self.assertEqual((float(total["real"]), float(total["imaginary"])), (1e-21, 2))
        tiny = json.loads(ask("count", "p cnf 1 1 / c p weight 1 1+1e-99i 0 / 1 0", "--json").out)
        self.assertEqual(float(tiny["imaginary"]), 1e-99)


if __name__ == "__main__":
    unittest.main()
