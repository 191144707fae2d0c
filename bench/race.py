#!/usr/bin/env python3
"""Time the default count beside the best single method, on each file of some folders.

A folder has an answers.tsv, as for field.py. A file takes part if the default needs over 0.3 s and
answers it. A hash of its name puts it in the tuning half or the held-out half. Times are those of
the whole process, and nothing else should run. With --before, an earlier program is run too. The
study fails if an answer of that one is lost, or one that was exact within a second no longer is.
"""

import argparse
import csv
import dataclasses
import json
import math
import statistics
import subprocess
import sys
import time
from pathlib import Path

from field import disagrees
from weighted_draws import half_of

METHODS = ("hash", "importance", "bracket", "compile", "fast", "perfect")
QUICK_SECONDS = 0.3
# The default may take so many times the best method, and so many seconds more.
MOST_RATIO = 4
ALLOWANCE = 0.25


@dataclasses.dataclass
class Run:
    seconds: float
    answer: dict[str, str]

    @property
    def answered(self) -> bool:
        return self.answer["status"] != "unknown"


@dataclasses.dataclass
class Row:
    half: str
    default: float
    two_threads: float
    best: float


def count(program: str, path: Path, limit: float, *flags: str, threads: int = 1) -> Run:
    start = time.monotonic()
    output = subprocess.run([program, "count", str(path), "--json", "--threads", str(threads),
                             "--time-limit", str(limit), *flags], capture_output=True).stdout
    return Run(time.monotonic() - start, json.loads(output))


def best_method(program: str, path: Path, default: Run, limit: float) -> tuple[float, str]:
    """Each method is stopped at the best time so far, so the likeliest goes first."""
    first = {"exact": "compile", "empirical": "importance"}.get(default.answer["guarantee"], "hash")
    if "bracketing" in str(default.answer["statistics"]):
        first = "bracket"
    best = (math.inf, "none")
    for method in sorted(METHODS, key=lambda name: name != first):
        run = count(program, path, min(best[0], limit if method == first else default.seconds),
                    "--method", method)
        if run.answered:
            best = min(best, (run.seconds, method))
    return best


def faults_of(default: Run, row: dict[str, str], before: Run | None) -> list[str]:
    faults = []
    if default.answered and disagrees(default.answer, row):
        faults.append("it disagrees with the table")
    if before and before.answered and not default.answered:
        faults.append("its answer is lost")
    if (before and before.answer["guarantee"] == "exact" and before.seconds <= 1
            and default.answer["guarantee"] != "exact"):
        faults.append("it is no longer exact")
    return faults


def summarise(rows: list[Row], half: str) -> None:
    ratios = [row.default / row.best for row in rows]
    over = sum(row.default > MOST_RATIO * row.best + ALLOWANCE for row in rows)
    two = statistics.median(row.two_threads / row.best for row in rows)
    print(f"{half}: {len(rows)} files, median {statistics.median(ratios):.2f}, "
          f"{over} over {MOST_RATIO} times and {ALLOWANCE} s; on two threads, median {two:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--before", metavar="PROGRAM")
    parser.add_argument("--seconds", type=float, default=30, help="for each call")
    options = parser.parse_args()

    print("| file | half | guarantee | default | two threads | best | by |\n" + "|---" * 7 + "|")
    rows: list[Row] = []
    faults: list[str] = []
    for folder in options.folders:
        for entry in csv.DictReader((folder / "answers.tsv").read_text().splitlines(),
                                    delimiter="\t"):
            path = folder / entry["file"]
            default = count(options.program, path, options.seconds)
            # Where the default answers, only a quick exact answer of the earlier program matters.
            before = (count(options.before, path, 1 if default.answered else options.seconds)
                      if options.before else None)
            faults += [f"{path.name}: {fault}" for fault in faults_of(default, entry, before)]
            if not default.answered or default.seconds <= QUICK_SECONDS:
                continue
            best, method = best_method(options.program, path, default, options.seconds)
            two = count(options.program, path, options.seconds, threads=2)
            rows.append(Row(half_of(path), default.seconds, two.seconds, best))
            print(f"| {path.name} | {rows[-1].half} | {default.answer['guarantee']} | "
                  f"{default.seconds:.2f} | {two.seconds:.2f} | {best:.2f} | {method} |",
                  flush=True)
    for half in sorted({row.half for row in rows}):
        summarise([row for row in rows if row.half == half], half)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
