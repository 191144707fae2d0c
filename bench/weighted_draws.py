#!/usr/bin/env python3
"""Force weighted draws on hard files whose counts are known, and compare.

  weighted_draws.py prepare PROGRAM CASES FOLDER...   chooses the cases, and finds their counts
  weighted_draws.py run PROGRAM CASES                 counts each under several seeds

A folder has an answers.tsv, as for field.py. A file is a case if neither simplification nor search
without marks finishes it, and the table or a `proven` count gives the truth. Each such file yields
one more case under assumptions, and one under a projection. A hash of its name puts all three in
the tuning half or the held-out half. `run` fails if more intervals miss than delta allows, or if a
count is off by more than a factor 1.5.
"""

import argparse
import csv
import dataclasses
import hashlib
import json
import math
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

EPSILON = 0.1
DELTA = 0.05
WORST_FACTOR = 1.5
# A `proven` reference is this close, so that it hides little of an error.
REFERENCE_EPSILON = 0.025
# The sources of answers.tsv whose counts have no error to speak of.
SHARP_SOURCES = ("Ganak", "published", "lllsat exact")
# Weighted draws that are trivial end well within this.
SCREENING_SECONDS = 2
ASSUMPTIONS = 3


@dataclasses.dataclass
class Case:
    path: str
    flags: list[str]
    log_count: float

    @property
    def name(self) -> str:
        return " ".join([Path(self.path).name.removesuffix(".xz"),
                         *(flag.partition("=")[0] for flag in self.flags)])

    @property
    def half(self) -> str:
        return half_of(Path(self.path))


def half_of(path: Path) -> str:
    digest = hashlib.sha256(path.name.removesuffix(".xz").encode()).digest()
    return "tuning" if digest[0] % 2 == 1 else "held-out"


def call(program: str, command: str, path: str, seconds: float, *flags: object) -> str:
    words = [program, command, path, "--threads", 1, "--time-limit", seconds, *flags]
    return subprocess.run(list(map(str, words)), capture_output=True, text=True).stdout


def count(program: str, path: str, seconds: float, *flags: object) -> Any:
    return json.loads(call(program, "count", path, seconds, "--json", *flags)
                      or '{"status": "error"}')


def needs_no_mark(answer: Any) -> bool:
    return (answer["status"] == "answered" and answer["statistics"]["marked"] == 0
            and set(answer["statistics"]["methods"]) <= {"marked hubs"})


def is_trivial(program: str, path: str, flags: list[str]) -> bool:
    answer = count(program, path, SCREENING_SECONDS, "--method", "importance", *flags)
    return answer["status"] not in ("answered", "unknown") or needs_no_mark(answer)


def find_truth(program: str, path: str, flags: list[str], seconds: float) -> Case | None:
    answer = count(program, path, seconds, "--require", "proven", "-e", REFERENCE_EPSILON, *flags)
    if answer["status"] != "answered" or answer["log10"] is None:
        return None
    return Case(path, flags, answer["log10"] * math.log(10))


def variations(program: str, path: str, seconds: float) -> list[list[str]]:
    """Literals of one sample that another lacks, and half of the variables that samples show."""
    samples = call(program, "sample", path, seconds, "-n", 8)
    rows = [line.split()[:-1] for line in samples.splitlines()]
    if len(rows) < 8:
        return []
    chooser = random.Random(Path(path).name)
    varied = [column[0] for column in zip(*rows[:8]) if len(set(column)) == 2]
    assumed = chooser.sample(varied, min(ASSUMPTIONS, len(varied)))
    shown = chooser.sample([word.lstrip("-") for word in rows[0]], min(len(rows[0]) // 2, 10000))
    return [[f"--{flag}=" + ",".join(words)]
            for flag, words in (("assume", assumed), ("project", shown)) if words]


def cases_of(program: str, path: str, row: dict[str, str], seconds: float) -> list[Case]:
    if is_trivial(program, path, []):
        return []
    whole = (Case(path, [], float(row["log10"]) * math.log(10))
             if row["log10"] and row["answer_from"] in SHARP_SOURCES
             else find_truth(program, path, [], seconds))
    if whole is None or math.isinf(whole.log_count):
        return []
    varied = (find_truth(program, path, flags, seconds)
              for flags in variations(program, path, seconds)
              if not is_trivial(program, path, flags))
    return [whole, *(case for case in varied if case)]


def prepare(options: argparse.Namespace) -> bool:
    files: list[tuple[str, dict[str, str]]] = []
    for folder in options.folders:
        with (folder / "answers.tsv").open() as table:
            files += [(str(folder / row["file"]), row)
                      for row in csv.DictReader(table, delimiter="\t")]
    with ThreadPoolExecutor(options.jobs) as pool, options.cases.open("w") as out:
        for cases in pool.map(lambda f: cases_of(options.program, f[0], f[1], options.seconds),
                              files):
            for case in cases:
                print(json.dumps(dataclasses.asdict(case)), file=out, flush=True)
    return True


def errors_of(case: Case, options: argparse.Namespace) -> tuple[list[float], str]:
    """In ln Z, for the seeds that were answered; and a row of the table."""
    answers: list[Any] = []
    for seed in range(1, options.seeds + 1):
        answers.append(count(options.program, case.path, options.seconds, "--method", "importance",
                             "-e", EPSILON, "-d", DELTA, "--seed", seed, *case.flags))
        if needs_no_mark(answers[0]):
            return [], ""
        if seed == options.patience and all(each["status"] != "answered" for each in answers):
            break
    answered = [answer for answer in answers if answer["status"] == "answered"]
    errors = [answer["log10"] * math.log(10) - case.log_count for answer in answered]
    routes = sorted({route for answer in answered for route in answer["statistics"]["methods"]})
    seconds = sum(answer["statistics"]["seconds"] for answer in answers) / len(answers)
    worst = f"{max(errors, key=abs):+.3f}" if errors else ""
    cells = [case.name, ", ".join(routes), f"{len(errors)} of {len(answers)}", worst,
             f"{seconds:.1f}"]
    return errors, f"| {' | '.join(cells)} |"


def run(options: argparse.Namespace) -> bool:
    cases = [Case(**json.loads(line)) for line in options.cases.read_text().splitlines()]
    cases = [case for case in cases if options.half in (case.half, "both")]
    print("| case | routes | answered | worst error in ln Z | seconds |\n|---|---|---|---|---|")
    sizes: list[float] = []
    answered = unanswered = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        for errors, row in pool.map(lambda case: errors_of(case, options), cases):
            if row:
                print(row, flush=True)
                sizes += map(abs, errors)
                answered += bool(errors)
                unanswered += not errors
    # The error of a reference counts against the draws.
    misses = sum(size > EPSILON for size in sizes)
    worst = math.exp(min(max(sizes, default=0), 700))
    print(f"\n{answered} cases were answered, and {unanswered} not. Of {len(sizes)} answers, "
          f"{misses} lie outside their interval; the worst is off by a factor {worst:.2f}.")
    return bool(sizes) and misses <= DELTA * len(sizes) and worst <= WORST_FACTOR


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    for action in (prepare, run):
        command = commands.add_parser(action.__name__)
        command.set_defaults(action=action)
        command.add_argument("program")
        command.add_argument("cases", type=Path, help="a file that lists them")
        command.add_argument("--seconds", type=float, default=10, help="for each call")
        command.add_argument("--jobs", type=int, default=1, help="calls at a time")
        if action is prepare:
            command.add_argument("folders", type=Path, nargs="+")
        else:
            command.add_argument("--half", choices=("tuning", "held-out", "both"), default="both")
            command.add_argument("--seeds", type=int, default=8)
            command.add_argument("--patience", type=int, default=2,
                                 help="a case is left once so many first seeds give no answer")
    options = parser.parse_args()
    sys.exit(0 if options.action(options) else 1)


if __name__ == "__main__":
    main()
