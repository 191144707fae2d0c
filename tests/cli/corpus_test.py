"""Public files, from the folder that LLLSAT_CORPUS names, against its answers.tsv."""

import collections
import csv
import math
import os
import pathlib
import re
import unittest

from program import ProgramTest, Result, literals, run

CORPUS = pathlib.Path(os.environ["LLLSAT_CORPUS"]).resolve()
SECONDS = {"exact": 10, "answer": 10, "hard": 2}
SAMPLES = 3


class Formula:
    """A reader and a solver of its own, so that the program does not judge itself."""

    def __init__(self, path: pathlib.Path) -> None:
        self.clauses: list[list[int]] = [[]]
        self.shown: set[int] = set()
        declared = 0
        for words in map(bytes.split, path.read_bytes().split(b"\n%")[0].splitlines()):
            if words[:2] == [b"c", b"ind"] or words[:3] == [b"c", b"p", b"show"]:
                self.shown |= {int(word) for word in words if word.isdigit()} - {0}
            elif words[:1] == [b"p"]:
                declared = int(words[2])
            elif words and not words[0].startswith((b"c", b"w")):
                for literal in map(int, words):
                    if literal == 0:
                        self.clauses.append([])
                    else:
                        self.clauses[-1].append(literal)
        self.clauses.pop()
        self.shown = self.shown or set(range(1, declared + 1))
        self.containing = collections.defaultdict(list)
        for clause in self.clauses:
            for literal in clause:
                self.containing[literal].append(clause)

    def propagate(self, true: set[int], queue: list[int]) -> bool:
        for literal in queue:
            if -literal in true:
                return False
            if literal in true:
                continue
            true.add(literal)
            for clause in filter(true.isdisjoint, self.containing[-literal]):
                free = {each for each in clause if -each not in true}
                if not free:
                    return False
                if len(free) == 1:
                    queue.extend(free)
        return True

    def extends(self, sample: list[int]) -> bool:
        stack: list[tuple[set[int], list[int], list[list[int]]]] = [
            (set(), sample + [each[0] for each in self.clauses if len(each) == 1], self.clauses)]
        while stack:
            before, decided, clauses = stack.pop()
            true = set(before)
            if not self.propagate(true, decided):
                continue
            clauses = list(filter(true.isdisjoint, clauses))
            if not clauses:
                return True
            literal = next(each for each in clauses[0] if -each not in true)
            stack += [(true, [-literal], clauses), (true, [literal], clauses)]
        return False


class Corpus(ProgramTest):
    def check_count(self, row: dict[str, str], result: Result) -> None:
        self.assertEqual(result.field("c s type"), row["type"])
        exact = result.field("c o guarantee") == "exact"
        self.assertTrue(exact or row["expect"] != "exact")
        if exact and row["count"]:
            self.assertEqual(result.field("c s exact arb int"), row["count"])
        else:
            rounding = 10.0 ** -len(row["log10"].split(".")[1]) if row["log10"] != "0.0" else 1e-9
            self.assertAlmostEqual(float(result.field("c s log10-estimate")), float(row["log10"]),
                                   delta=rounding if exact else 0.1 / math.log(10))

    def check_samples(self, row: dict[str, str], result: Result) -> None:
        self.assertTrue("c o guarantee exact" in result.err or row["expect"] != "exact")
        formula = Formula(CORPUS / row["file"])
        samples = [literals(line) for line in result.out.splitlines()]
        self.assertEqual(len(samples), SAMPLES)
        for sample in samples:
            self.assertEqual([abs(literal) for literal in sample], sorted(formula.shown))
            self.assertTrue(formula.extends(sample))

    def test_the_judge_rejects_what_is_no_solution(self) -> None:
        formula = Formula(pathlib.Path("small.cnf"))
        self.assertEqual([formula.extends(each) for each in ([-1], [-2], [-1, -2])],
                         [True, True, False])

    def test_every_file(self) -> None:
        with (CORPUS / "answers.tsv").open() as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        self.assertTrue(rows)
        for row in rows:
            flags = (CORPUS / row["file"], "--time-limit", SECONDS[row["expect"]])
            excused = 2 if row["expect"] == "hard" else None
            with self.subTest("count " + row["file"]):
                result = run("count", *flags)
                if result.code != excused:
                    self.check_count(row, self.answer(result))
            with self.subTest("sample " + row["file"]):
                result = run("sample", "-n", SAMPLES, *flags)
                if row["count"] == "0":
                    self.assertEqual((result.code, result.out), (20, ""))
                elif re.search(rb"(?m)^c p weight \S+ -", (CORPUS / row["file"]).read_bytes()):
                    self.refusal(result, "negative")
                elif result.code != excused:
                    self.check_samples(row, self.answer(result))


if __name__ == "__main__":
    unittest.main()
