"""The command line itself."""

import pathlib
import re
import unittest

from program import ProgramTest, run

COMMANDS = ("sample", "count", "marginals", "enumerate", "inspect", "generate")


class Usage(ProgramTest):
    def test_help_and_version(self) -> None:
        self.assertRegex(self.answer(run("--version")).out, r"^lllsat \d+\.\d+\.\d+\n$")
        for command in COMMANDS:
            self.assertIn(command, self.answer(run("--help")).out)

    def test_the_manual_has_every_flag(self) -> None:
        manual = (pathlib.Path(__file__).parents[2] / "docs/use-the-program.md").read_text()
        for command in COMMANDS:
            flags = set(re.findall(r"--[a-z-]+", self.answer(run(command, "--help")).out))
            self.assertIn("--time-limit", flags)
            self.assertEqual([flag for flag in flags if flag not in manual], [])

    def test_the_peers_spellings(self) -> None:
        expected = self.answer(run("sample", "small.cnf", "-n", 10, "--seed", 7)).out
        for flag in ("--samplefile", "--sampleout"):
            self.answer(run("sample", "--samples", "010", "-s", 7, flag, flag[2:], "small.cnf"))
            self.assertEqual(pathlib.Path(flag[2:]).read_text(), expected)

    def test_the_peers_other_flags(self) -> None:
        for command, flags in [("count", "--arjun 0 --sparse=1 --tdlook 2"),
                               ("count", "--mode 1 --prob 0"), ("sample", "--multisample 0")]:
            self.assertEqual(self.answer(run(command, *flags.split(), "small.cnf")).out,
                             run(command, "small.cnf").out)
        self.assertIn("--arjun tunes another tool", run("count", "small.cnf", "--arjun", 1).err)
        self.assertEqual(run("count", "small.cnf", "--prob", 0, "--method", "fast").code, 2)
        self.refusal(run("sample", "small.cnf", "--kappa", 0.6), "write --require proven -e E")
        self.refusal(run("count", "small.cnf", "--mode", 3), "no mode '3'")

    def test_bad_usage_names_the_value(self) -> None:
        for line, cause in [
            ("", "start with a command"),
            ("small.cnf", "start with a command"),
            ("count", "FILE is required"),
            ("count small.cnf --nonsense", "--nonsense"),
            ("count small.cnf other.cnf", "other.cnf"),
            ("sample small.cnf -n -1", "'-1'"),
            ("sample small.cnf -n 2.5", "'2.5'"),
            ("sample small.cnf -n 1e20", "'1e20'"),
            ("sample small.cnf --seed 18446744073709551616", "'18446744073709551616'"),
            ("sample small.cnf --format xml", "dimacs, bits, csv, packed, values, uai, not 'xml'"),
            ("sample small.cnf --format bits --names", "names"),
            ("count small.cnf --epsilon 0", "epsilon must be above 0, not 0"),
            ("count small.cnf --epsilon 0,1", "'0,1'"),
            ("count small.cnf --delta 1.5", "not 1.5"),
            ("count small.cnf --delta nan", "'nan'"),
            ("count small.cnf --theta -1", "not -1"),
            ("count small.cnf --time-limit -3", "not -3"),
            ("count small.cnf --threads 5000", "'5000'"),
            ("count small.cnf --memory-limit lots", "'lots'"),
            ("count small.cnf --method best", "'best'"),
            ("count small.cnf --require none", "'none'"),
            ("count small.cnf --assume 1,x", "'x'"),
            ("count small.cnf --assume 44", "44"),
            ("count small.cnf --project 44", "no variable 44"),
            ("count small.cnf --project 3-1", "'3-1'"),
            ("count small.cnf --project 1 --no-projection", "excludes"),
            ("generate grid 5", "random N K D"),
            ("generate 3 55 2", "55"),
        ]:
            with self.subTest(line):
                self.refusal(run(*line.split()), cause)


if __name__ == "__main__":
    unittest.main()
