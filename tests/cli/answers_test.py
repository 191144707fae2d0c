"""What each command answers."""

import json
import math
import pathlib
import unittest

from program import SMALL, UNSATISFIABLE, ProgramTest, ask, literals, run


class Count(ProgramTest):
    def test_result_lines(self) -> None:
        self.assertEqual(
            self.answer(ask("count", SMALL)).out,
            "s SATISFIABLE\nc s type mc\nc s log10-estimate 0.698970004336019\n"
            "c s exact arb int 5\nc o guarantee exact\n")
        self.assertEqual(
            self.answer(ask("count", UNSATISFIABLE)).out.splitlines()[:5],
            ["s UNSATISFIABLE", "c s type mc", "c s log10-estimate -inf", "c s exact arb int 0",
             "c o guarantee exact"])

    def test_whole_counts(self) -> None:
        for text, flags, kind, count in [
            ("p cnf 0 0", "", "mc", 1),
            ("p cnf 3 1 / 1 2 0 / -1 0 / 3 0", "", "mc", 1),
            ("p cnf 2 1 / 1 -2 0 / % / 0", "", "mc", 3),
            ("p cnf 2 1 / 0", "", "mc", 0),
            ("p cnf 300 1 / 1 2 0", "", "mc", 3 * 2**298),
            ("p cnf 4 1 / x1 -2 3 0", "", "mc", 8),
            ("p cnf 3 1 / c ind 1 2 0 / 1 2 0 / c MUST MUTIPLY BY 2**3", "", "pmc", 24),
            ("p knf 3 1 / k -7 -1 -2 -3 0", "", "mc", 8),
            ("p cnf 1 0 / c MUST MULTIPLY BY 2**70 / c MUST MULTIPLY BY 3", "", "mc", 3 * 2**71),
            ("p cnf 4 1 / c ind 1 2 0 / c ind 3 0 / 1 2 0", "", "pmc", 6),
            ("p cnf 4 2 / c p show 2 0 / 1 2 3 0 / 3 4 0", "", "pmc", 2),
            (SMALL + " / c p show 0", "", "pmc", 1),
            (SMALL + " / c ind 1 0", "", "pmc", 2),
            (SMALL + " / c ind 1 0", "--no-projection", "mc", 5),
            (SMALL + " / c ind 1 0", "--project 2-3", "pmc", 4),
            ("p cnf 3 1 / 1 2 3 0", "", "mc", 7),
            ("p cnf 3 1 / 1 2 3 0", "--assume -1", "mc", 3),
            ("p cnf 4 1 / 1 2 3 0", "--assume -1,-2 --assume 4", "mc", 1),
        ]:
            with self.subTest(text, flags=flags):
                result = self.answer(ask("count", text, *flags.split()))
                self.assertEqual(result.field("c s type"), kind)
                self.assertEqual(result.field("c s exact arb int"), str(count))

    def test_weighted_counts(self) -> None:
        for text, flags, kind, count in [
            ("p cnf 3 1 / c p weight 1 0.3 0 / c p weight 2 0.2 0 / 1 2 0", "", "wmc", 0.88),
            ("p cnf 1 0 / c p weight 1 2 0 / c p weight -1 1/3 0", "", "wmc", 7 / 3),
            ("p cnf 3 1 / c ind 1 2 0 / w 1 0.25 / 1 0", "", "pwmc", 0.25),
            ("p cnf 1 2 / 1 0 / 1 0", "--theta 1.5", "wmc", 1 + math.exp(-3)),
        ]:
            with self.subTest(text):
                result = self.answer(ask("count", text, *flags.split()))
                self.assertEqual(result.field("c s type"), kind)
                self.assertAlmostEqual(float(result.field("c s exact double prec-sci")), count, 13)
                self.assertAlmostEqual(
                    float(result.field("c s log10-estimate")), math.log10(count), 13)

    def test_negative_weights_are_counted_but_not_sampled(self) -> None:
        text = "p cnf 1 0 / c p weight 1 -11 0 / c p weight -1 1 0"
        result = self.answer(ask("count", text))
        self.assertEqual(float(result.field("c s exact double prec-sci")), -10)
        self.assertEqual(result.field("c s neglog10-estimate"), "1")
        self.refusal(ask("sample", text), "negative")

    def test_an_estimate_has_an_interval_and_no_timing(self) -> None:
        path = self.generate(300, 5, 10)
        result = self.answer(run("count", path, "-e", 0.2, "-d", 0.1, "--threads", 1))
        lower, upper, _, confidence = result.field("c o interval").split()
        value = float(result.field("c s approx double prec-sci"))
        self.assertTrue(value / 1.2215 <= float(lower) < value < float(upper) <= value * 1.2215)
        self.assertGreaterEqual(float(confidence), 0.9)
        self.assertIn(result.field("c o guarantee"), ("proven", "empirical"))
        self.assertTrue(all(line.startswith(("s ", "c s ", "c o "))
                            for line in result.out.splitlines()))
        self.assertEqual(run("count", path, "-e", 0.2, "-d", 0.1, "--threads", 3), result)

    def test_unknown_gives_a_reason_and_no_number(self) -> None:
        result = run("count", self.generate(50, 3, 3), "--method", "paper")
        self.assertEqual(result.code, 2)
        self.assertEqual((result.field("s"), result.field("c o guarantee")), ("UNKNOWN", "unknown"))
        self.assertIn("log", result.field("c o reason"))
        self.assertNotIn("estimate", result.out)

    def test_json(self) -> None:
        result = self.answer(ask("count", "p cnf 70 9 / 1 0", "--json"))
        answer = json.loads(result.out)
        self.assertEqual([answer[key] for key in ("status", "guarantee", "type", "count")],
                         ["answered", "exact", "mc", str(2**69)])
        self.assertIn("declares 9 clauses", answer["notes"][0])
        self.assertGreater(answer["statistics"]["seconds"], 0)
        none = json.loads(self.answer(ask("count", UNSATISFIABLE, "--json")).out)
        self.assertEqual((none["status"], none["count"], none["log10"]),
                         ("unsatisfiable", "0", None))


class Sample(ProgramTest):
    def test_frequencies(self) -> None:
        """Five standard errors: a false alarm once in a million. The two laws reject each other."""
        for text, variables, share in [(SMALL, 3, 0.2), (SMALL + " / c ind 1 0", 1, 0.5)]:
            result = self.answer(ask("sample", text, "-n", 40000))
            samples = [literals(line) for line in result.out.splitlines()]
            self.assertEqual((len(samples), {len(each) for each in samples}), (40000, {variables}))
            self.assertAlmostEqual(sum(each[0] < 0 for each in samples) / 40000, share,
                                   delta=5 * math.sqrt(share * (1 - share) / 40000))
            self.assertEqual(result.err, "c o guarantee exact\n")

    def test_samples_are_solutions_and_depend_on_the_seed_alone(self) -> None:
        path = self.generate(300, 5, 10)
        clauses = [literals(line) for line in pathlib.Path(path).read_text().splitlines()[1:]]
        lines = self.answer(run("sample", path, "-n", 1100, "--threads", 1)).out.splitlines()
        self.assertEqual(len(set(lines)), 1100)
        for line in lines:
            true = set(literals(line))
            self.assertFalse(any(true.isdisjoint(clause) for clause in clauses))
        for flags, expected in [("-n 1100 --threads 3", lines), ("-n 1100 --simd portable", lines),
                                ("-n 100 --first-sample 1000", lines[1000:])]:
            self.assertTrue(run("sample", path, *flags.split()).out.splitlines() == expected, flags)
        self.assertNotIn(self.answer(run("sample", path, "--seed", 2)).out.strip(), lines)

    def test_edges(self) -> None:
        self.assertEqual(self.answer(ask("sample", "p cnf 0 0", "-n", 2)).out, "0\n0\n")
        self.assertEqual(self.answer(ask("sample", SMALL, "-n", 0)).out, "")
        self.assertEqual(ask("sample", SMALL, "-n", 2, "--assume", -1).out, "-1 2 3 0\n" * 2)
        result = ask("sample", UNSATISFIABLE, "--format", "csv")
        self.assertEqual((result.code, result.out), (20, ""))
        self.assertIn("s UNSATISFIABLE", result.err)

    def test_json_stays_apart_from_the_samples(self) -> None:
        result = self.answer(ask("sample", "1 0", "-n", 3, "--json"))
        self.assertEqual((result.out, json.loads(result.err)["samples"]), ("1 0\n" * 3, 3))
        result = self.answer(ask("sample", "1 0", "--json", "-o", "out"))
        self.assertEqual(json.loads(result.out)["guarantee"], "exact")


class Others(ProgramTest):
    def test_marginals(self) -> None:
        self.assertEqual(
            self.answer(ask("marginals", "c 1 Base unit / " + SMALL, "--names")).out,
            'c o variable probability lower upper\n"Base unit" 0.8 0.8 0.8\n2 0.6 0.6 0.6\n'
            "3 0.6 0.6 0.6\nc o guarantee exact\n")
        self.assertEqual(ask("marginals", UNSATISFIABLE).code, 20)

    def test_any_name_survives_json(self) -> None:
        name = 'a"\\\x01\x7f\té€🙂'.encode() + b" \xe9 \xc0\x80 \xed\xa0\x80 \xf4\x90\x80\x80 \xc3"
        result = run("marginals", "-", "--json", input=b"c 1 " + name + b"\np cnf 1 0\n")
        (marginal,) = json.loads(self.answer(result).out)["marginals"]
        self.assertEqual(marginal["name"], name.decode(errors="replace"))
        self.assertEqual(marginal["probability"], 0.5)

    def test_inspect(self) -> None:
        path = self.generate(1000, 5, 10)
        text = self.answer(run("inspect", path)).out
        self.assertRegex(text, r"min width \(k\) +5\n")
        self.assertRegex(text, r"local lemma +fails")
        report = json.loads(self.answer(run("inspect", path, "--json")).out)
        self.assertEqual((report["variables"], report["max_degree"]), (1000, 10))
        self.assertAlmostEqual(report["local_lemma"]["slack"], math.log2(32 / math.e / 46))
        self.assertEqual(len(report["parts"]), 1)
        self.assertIn(report["sampling"]["guarantee"], run("sample", path).err)

    def test_generate(self) -> None:
        result = self.answer(run("generate", "random", 100, 4, 8))
        self.assertEqual(result.err, "")
        self.assertEqual({len(literals(line)) for line in result.out.splitlines()[1:]}, {4})
        self.assertEqual(run("generate", 100, 4, 8, "--seed", 1), result)
        self.assertNotEqual(self.answer(run("generate", 100, 4, 8, "--seed", 2)), result)


if __name__ == "__main__":
    unittest.main()
