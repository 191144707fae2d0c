"""Right or refused: counts that floats get wrong, and the forms that other tools write."""

import decimal
import fractions
import json
import math
import unittest

from program import SMALL, ProgramTest, ask, run

CANCELLING = ("p cnf 2 1 / c p weight 1 1 0 / c p weight -1 -1 0 / c p weight 2 {} 0"
              " / c p weight -2 1 0 / 1 2 0")
NAMED = 'c 1 Base / c 2 Debug log / c 3 f(a,b) / c 4 7 / c 5 say "hi" / p cnf 5 1 / 1 2 0'


class Digits(ProgramTest):
    def test_terms_that_cancel_are_counted_in_fractions(self) -> None:
        for large in ("1e16", "1e400", "10000000000.1", "1/3"):
            result = self.answer(ask("count", CANCELLING.format(large)))
            self.assertAlmostEqual(float(result.field("c s exact double prec-sci")), 1, 12)
            self.assertEqual(result.field("c o guarantee"), "exact")

    def test_fraction(self) -> None:
        for text, fraction in [
            (CANCELLING.format("1e16"), "1/1"),
            (SMALL, "5/1"),
            ("p cnf 2 1 / c p weight 1 0.3 0 / c p weight 2 1/7 0 / 1 2 0", "2/5"),
            ("p cnf 1 0 / c p weight 1 0.1 0 / c p weight -1 -1/10 0", "0/1"),
            ("p cnf 3 3 / c p show 1 2 0 / c p optshow 1 2 3 0 / c p weight 3 1/10 0"
             " / c p weight -3 9/10 0 / -3 1 0 / -3 2 0 / 3 -1 -2 0", "14/5"),
            ("p cnf 1 0 / c p weight 1 0.3 0 / c MUST MULTIPLY BY 1/3 0", "1/3"),
            ("p cnf 2 0 / c MUST MULTIPLY BY -1/3 0", "-4/3"),
            ("p cnf 0 0 / c MUST MULTIPLY BY 0.1", "1/10"),
            ("p cnf 0 0 / c MUST MULTIPLY BY 0", "0/1"),
            ("p cnf 2 0 / c p show 0 / c MUST MULTIPLY BY -7", "-7/1"),
        ]:
            with self.subTest(text):
                result = self.answer(ask("count", text, "--fraction"))
                self.assertEqual(result.field("c s exact arb frac"), fraction)
                self.assertEqual(result.field("s"), "SATISFIABLE")
                plain = json.loads(self.answer(ask("count", text, "--json")).out)["count"]
                self.assertAlmostEqual(float(plain), float(fractions.Fraction(fraction)), 13)
        self.refusal(ask("count", SMALL, "--fraction", "--theta", 1), "no fraction")

    def test_every_printed_digit_is_right(self) -> None:
        weights = " / ".join(f"c p weight {v} 0.1 0 / c p weight -{v} 1.1 0"
                             for v in range(1, 20001))
        printed = decimal.Decimal(
            self.answer(ask("count",
                            "p cnf 20000 0 / " + weights)).field("c s exact double prec-sci"))
        last_place = decimal.Decimal(1).scaleb(int(printed.as_tuple().exponent))
        self.assertLess(abs(printed - decimal.Decimal("1.2") ** 20000), last_place)
        self.assertGreaterEqual(len(printed.as_tuple().digits), 10)

    def test_a_tiny_marginal_is_not_printed_as_impossible(self) -> None:
        for followers in (60, 2000):
            text = "1 2 0 / -1 -2 0 / " + " / ".join(f"-{v} 1 0" for v in range(3, followers + 3))
            chance = fractions.Fraction(1, 2**followers + 1)
            result = self.answer(ask("marginals", text))
            first, second = (fractions.Fraction(result.field(v).split()[0]) for v in "12")
            in_json = json.loads(ask("marginals", text, "--json").out)["marginals"]
            for printed in (second, 1 - first, fractions.Fraction(in_json[0]["when_false"])):
                self.assertAlmostEqual(float(printed / chance), 1, 10)
            self.assertGreater(in_json[1]["probability"], 0)


class Forms(ProgramTest):
    def test_what_other_tools_write(self) -> None:
        for text, flags, count in [
            ("p cnf 3 2 2 / c t pmc / c p show 1 2 / 1 2 0 / 1 3 0", "", 3),
            (SMALL + " / c p exist 3 0", "", 3),
            (SMALL + " / c p show 1 0 / c p optshow 1 0 / c p exist 2 3 0", "", 2),
            ("c t wpmc / p cnf 2 0 / c p show 1 0 / c p weight 1 0.5 0", "", 1),
            ("p cnf 2 0 / w 1 -1", "--w-lines plain", 0),
            ("p cnf 2 0 / w 1 0.25", "--w-lines plain", 2.5),
            ("p cnf 2 0 / w 1 -1", "--w-lines cachet", 2),
        ]:
            with self.subTest(text):
                result = self.answer(ask("count", text, "--json", *flags.split()))
                answer = json.loads(result.out)
                self.assertEqual(float(answer["count"]), count)
                self.assertEqual([note for note in answer["notes"]
                                  if "warning" in note and "closing 0" not in note], [])

    def test_flags_take_the_names_that_are_printed(self) -> None:
        printed = self.answer(ask("sample", NAMED, "--names")).out.strip()
        self.assertEqual(ask("sample", NAMED, "--names", "-s", 9,
                             "--assume=" + printed).out.strip(), printed)
        for flag, count in [("--assume=-Base,f(a,b)", 4), ("--assume=-Debug log,3", 4),
                            ('--assume="7"', 12), ("--project=Base,Debug log", 3),
                            ('--project=f(a,b),4-5,"7"', 8)]:
            self.assertEqual(ask("count", NAMED, flag).field("c s exact arb int"), str(count), flag)
        self.assertTrue(ask("marginals", NAMED, "--assume=Base").field("1").startswith("1 "))
        self.refusal(ask("count", NAMED, "--assume=base"), "'base'")
        self.refusal(ask("count", NAMED + " / c 2 Base", "--assume=Base"), "both named")

    def test_the_peers_verbosity(self) -> None:
        plain = self.answer(run("count", "small.cnf"))
        for flags in ("-v 0", "--verb 0", "--verb=0"):
            self.assertEqual(run("count", *flags.split(), "small.cnf"), plain)
            self.assertEqual(run("count", "small.cnf", *flags.split()), plain)
        self.assertIn("c o method", run("count", "-v", 2, "small.cnf").out)


class Extremes(ProgramTest):
    def test_every_numeric_option(self) -> None:
        """Each value is refused by name, or gives unknown or an interval that holds the count."""
        path = self.generate(36, 4, 4)
        truth = int(run("count", path, "--require", "exact").field("c s exact arb int"))
        reals = ["0", "5e-324", "1e-308", "1e-20", "0.9999999999999999", "1e19", "1.7e308", "inf"]
        wholes = ["0", "1", "4096", str(2**63), str(2**64 - 1)]
        cases = [(flag, value) for value in reals
                 for flag in ("--epsilon", "--delta", "--effort", "--time-limit")]
        cases += [(flag, value) for value in wholes
                  for flag in ("--seed", "--threads", "--memory-limit", "--max-variables",
                               "--max-literals", "--max-bytes", "--max-comment-bytes")]
        common = (path, "--time-limit", 0.1, "--json", "-d", 1e-6, "-e", 1)
        for flag, value in cases:
            for method in ("auto", "fast", "perfect", "marked", "paper"):
                with self.subTest(flag=flag, value=value, method=method):
                    result = run("count", *common, "--method", method, flag, value)
                    self.assertIn(result.code, (0, 1, 2), result.err)
                    answer = json.loads(result.out or "{}")
                    self.assertTrue(answer or result.err.startswith("lllsat: "))
                    if "upper" in answer and answer["confidence"] > 0.99:
                        self.assertTrue(float(answer["lower"]) <= truth
                                        <= float(answer["upper"]) < math.inf)
            for command in ("sample", "marginals", "inspect"):
                result = run(command, *common, "--method", "perfect", flag, value)
                self.assertIn(result.code, (0, 1, 2), (command, flag, value, result.err))
        for flag, values in [("--theta", reals + ["700"]), ("--first-sample", wholes),
                             ("-n", wholes)]:
            for value in values:
                result = run("sample", *common, flag, value, "-o", "/dev/null")
                self.assertIn(result.code, (0, 1, 2), (flag, value, result.err))


if __name__ == "__main__":
    unittest.main()
