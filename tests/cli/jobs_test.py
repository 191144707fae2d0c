"""Listing, distinct and extended samples, queries, and the tutorial's commands."""

import json
import os
import pathlib
import re
import subprocess
import unittest

from program import PROGRAM, SMALL, UNSATISFIABLE, ProgramTest, ask, run

SOLUTIONS = ["-1 2 3 0", "1 -2 -3 0", "1 -2 3 0", "1 2 -3 0", "1 2 3 0"]


class Jobs(ProgramTest):
    def test_enumerate_and_distinct(self) -> None:
        for command in (["enumerate"], ["sample", "--distinct", "-n", "1e15"]):
            result = self.answer(run(*command, "small.cnf"))
            self.assertEqual(sorted(result.out.splitlines()), SOLUTIONS)
            self.assertIn("these 5 are all", result.err)
        some = self.answer(run("enumerate", "small.cnf", "-n", 3))
        self.assertEqual((len(set(some.out.splitlines())), some.err), (3, "c o guarantee exact\n"))
        self.assertEqual(ask("enumerate", UNSATISFIABLE).code, 20)
        stopped = ask("enumerate", "p cnf 90 0", "--time-limit", 0.2, "-o", "/dev/null")
        self.assertEqual(stopped.code, 2)
        self.refusal(run("sample", "small.cnf", "--distinct", "--first-sample", 1), "first_sample")

    def test_extend(self) -> None:
        result = self.answer(run("enumerate", "small.cnf", "--project", 1, "--extend"))
        first, second = sorted(result.out.splitlines())
        self.assertEqual((first, second in SOLUTIONS[1:]), (SOLUTIONS[0], True))

    def test_queries_hold_a_dialogue(self) -> None:
        with subprocess.Popen([PROGRAM, "count", "small.cnf", "--queries", "-", "--time-limit",
                               "60"],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdin and process.stdout
            for query, answer in [("", "5"), ("-1 0", "1"), ("1,2\r", "2"), ("-1 -2", "0")]:
                print(query, file=process.stdin, flush=True)
                self.assertEqual(process.stdout.readline(), answer + " exact\n")
            self.assertEqual((process.communicate()[0], process.returncode), ("", 0))

    def test_queries_read_the_same_however_they_were_saved(self) -> None:
        for ending in ("\n", "\r\n", "\r"):
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
                data = ending.join(["1", "", "-1", "Café", ""]).encode(encoding)
                pathlib.Path("queries").write_bytes(data)
                result = self.answer(ask("count", "c 2 Café / " + SMALL, "--queries", "queries"))
                self.assertEqual(result.out, "4 exact\n5 exact\n1 exact\n3 exact\n")

    def test_a_printed_name_can_be_assumed(self) -> None:
        text = "c 1 a / c 2 b / c 3 a,b / p cnf 3 0"
        self.assertEqual(ask("sample", text, "--names", "--assume=1,2,3").out, 'a b "a,b" 0\n')
        for assumed, count in [('"a,b"', "4"), ("a,b", "2")]:
            self.assertEqual(ask("count", text, "--assume", assumed).field("c s exact arb int"),
                             count)

    def test_every_query_gets_one_line(self) -> None:
        pathlib.Path("queries").write_text("Base\nnobody\n9\n-1")
        result = ask("count", "c 1 Base / " + SMALL, "--queries", "queries")
        self.assertEqual((result.code, result.out), (1, "4 exact\n? error\n? error\n1 exact\n"))
        self.assertIn("query 2: ", result.err)
        lines = ask("count", SMALL, "--queries", "queries", "--json").out.splitlines()
        self.assertEqual([json.loads(line).get("count") for line in lines], [None, None, None, "1"])

        path = self.generate(300, 5, 10)
        estimate = self.answer(run("count", path, "--queries", "-", input=b"1\n")).out
        value, lower, upper, word = estimate.split()
        self.assertTrue(float(lower) < float(value) < float(upper)
                        and word in ("proven", "empirical"))
        unknown = run("count", path, "--queries", "-", "--method", "paper", input=b"1\n")
        self.assertRegex(unknown.out, r"^\? \S+ \S+ unknown\n$")
        self.assertEqual(unknown.code, 2)

    def test_the_tutorial_prints_what_it_shows(self) -> None:
        page = (pathlib.Path(__file__).parents[2] / "docs/tutorial.md").read_text()
        (session,) = re.findall(r"```console\n(.*?)```", page, re.DOTALL)
        (_, formula), *steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", session, re.MULTILINE)
        pathlib.Path("team.cnf").write_text(formula)
        path = os.path.dirname(PROGRAM) + os.pathsep + os.environ["PATH"]
        self.assertEqual(len(steps), 4)
        for command, shown in steps:
            done = subprocess.run(command, shell=True, capture_output=True, text=True,
                                  env={**os.environ, "PATH": path})
            self.assertEqual(done.stdout, shown, command)


if __name__ == "__main__":
    unittest.main()
