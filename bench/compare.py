#!/usr/bin/env python3
"""Time the lllsat program beside whichever peers are named, and write the figures as JSON.

Every run is a whole process on one thread, unless a row says otherwise, with its output sent to the
null device. A time is the median of --repeats runs; a run of over ten seconds is made once.
"""

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from field import cleaned, run_field

PEERS = ("cmsgen", "unigen", "approxmc", "ganak", "spur", "sharpsat")
Figures = dict[str, float]


class Bench:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.folder = folder
        self.peak_bytes = 0

    def formula(self, variables: int) -> str:
        path = self.folder / f"random_{variables}.cnf"
        if not path.exists():
            with path.open("wb") as file:
                command = [self.options.lllsat, "generate", "random", str(variables), "5", "10"]
                subprocess.run(command, stdout=file, check=True)
        return str(path)

    def seconds(self, command: list[str]) -> float:
        """Solvers report success by 10 and 20 as well as by 0."""
        times: list[float] = []
        while len(times) < self.options.repeats and max(times, default=0) < 10:
            start = time.perf_counter()
            child = subprocess.Popen(command, cwd=self.folder,
                                     stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            times.append(time.perf_counter() - start)
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode not in (0, 10, 20):
                sys.exit(f"{' '.join(command)} ended with {child.returncode}")
            self.peak_bytes = usage.ru_maxrss * 1024
        return statistics.median(times)

    def sample(self, path: str, samples: int, threads: int = 1) -> float:
        return self.seconds([self.options.lllsat, "sample", path, "-n", str(samples),
                             "--threads", str(threads)])

    def count(self, path: str, threads: int = 1, epsilon: float = 0.1) -> float:
        return self.seconds([self.options.lllsat, "count", path, "--threads", str(threads),
                             "--epsilon", str(epsilon)])

    def peer(self, name: str, path: str, samples: int = 0) -> Figures:
        program = getattr(self.options, name)
        arguments = {
            "cmsgen": ["--samples", str(samples), "--samplefile", os.devnull, path],
            "unigen": ["--samples", str(samples), "--multisample", "1",
                       "--sampleout", os.devnull, path],
            "spur": ["-s", str(samples), "-out", os.devnull, "-cnf", path],
        }.get(name, [path])
        return {name: self.seconds([program, *arguments])} if program else {}


def against_peers(bench: Bench) -> dict[str, Figures]:
    huge, large, small = bench.formula(1000000), bench.formula(10000), bench.formula(100)
    return {
        "10,000 samples, n = 10,000":
            {"lllsat": bench.sample(large, 10000), **bench.peer("cmsgen", large, 10000)},
        "10 samples, n = 1,000,000":
            {"lllsat": bench.sample(huge, 10), **bench.peer("cmsgen", huge, 10)},
        "100 samples, n = 100":
            {"lllsat": bench.sample(small, 100), **bench.peer("unigen", small, 100)},
        "count, n = 100": {"lllsat": bench.count(small), **bench.peer("approxmc", small)},
        "count, n = 10,000 (peer: 1,000 samples)":
            {"lllsat": bench.count(large), **bench.peer("cmsgen", large, 1000)},
    }


def on_corpus(bench: Bench) -> dict[str, Figures]:
    if not bench.options.corpus:
        return {}
    corpus = Path(bench.options.corpus)
    with (corpus / "answers.tsv").open() as table:
        files = [row["file"] for row in csv.DictReader(table, delimiter="\t")
                 if (row["expect"], row["type"]) == ("exact", "mc")]
    rows: dict[str, Figures] = {}
    for name in files:
        path = str(corpus / name)
        rows[f"sample {name}"] = {"lllsat": bench.sample(path, 1000),
                                  **bench.peer("spur", path, 1000)}
        copy = bench.folder / "cleaned.cnf"
        copy.write_text(cleaned(Path(path).read_text(errors="replace"))[0])
        rows[f"count {name}"] = {"lllsat": bench.count(path), **bench.peer("sharpsat", path),
                                 **bench.peer("ganak", str(copy))}
    for job in ("sample", "count"):
        of_job = [figures for name, figures in rows.items() if name.startswith(job)]
        rows[f"corpus, {job}"] = {tool: sum(row[tool] for row in of_job) for tool in of_job[0]}
    return rows


def on_field(bench: Bench) -> dict[str, Figures]:
    """Processor seconds of one run, for each file that a tool counts within the limit."""
    options = bench.options
    if not options.field:
        return {}
    peers = {name: getattr(options, name) for name in ("ganak", "approxmc")}
    times = run_field(Path(options.field), options.lllsat, peers, options.limit, bench.folder)
    return {**{f"field/{tool}": files for tool, files in times.items()},
            "field, files answered": {tool: len(files) for tool, files in times.items()}}


def by_threads(bench: Bench) -> dict[str, Figures]:
    """The machine's speed drifts by more than these ratios differ, so the two runs take turns."""
    path = bench.formula(10000)

    def in_turns(job: Callable[[int], float]) -> Figures:
        turns = [(job(1), job(2)) for _ in range(7)]
        ratios = [one / two for one, two in turns]
        return {"1": statistics.median(one for one, _ in turns),
                "2": statistics.median(two for _, two in turns),
                "ratio": statistics.median(ratios), "least": min(ratios), "most": max(ratios)}

    return {"threads, 10,000 samples": in_turns(lambda t: bench.sample(path, 10000, t)),
            "threads, 100,000 samples": in_turns(lambda t: bench.sample(path, 100000, t)),
            "threads, count": in_turns(lambda t: bench.count(path, t))}


def by_size(bench: Bench) -> dict[str, Figures]:
    samples: Figures = {}
    memory: Figures = {}
    for n in (1000, 10000, 100000, 1000000):
        samples[str(n)] = bench.sample(bench.formula(n), 512)
        memory[str(n)] = bench.peak_bytes
    counts = {str(n): bench.count(bench.formula(n)) for n in (1000, 3000, 10000, 30000, 100000)}
    slope = statistics.linear_regression([math.log(int(n)) for n in counts],
                                         [math.log(seconds) for seconds in counts.values()]).slope
    return {"512 samples by n": samples, "peak bytes by n": memory, "count by n": counts,
            "count exponent": {"least squares": slope}}


def by_accuracy(bench: Bench) -> dict[str, Figures]:
    """Counts of large formulas, also as multiples of a small one's."""
    unit = bench.count(bench.formula(10000))
    rows = {"count, n = 10,000, epsilon = 0.1": {"seconds": unit}}
    for n, epsilon in ((100000, 10), (100000, 0.1), (1000000, 1)):
        seconds = bench.count(bench.formula(n), epsilon=epsilon)
        rows[f"count, n = {n:,}, epsilon = {epsilon}"] = {
            "seconds": seconds, "ratio": seconds / unit, "peak bytes": bench.peak_bytes}
    return rows


def at_ten_million(bench: Bench) -> dict[str, Figures]:
    unit = bench.sample(bench.formula(1000000), 1)
    seconds = bench.sample(bench.formula(10000000), 1)
    return {"1 sample, n = 1,000,000": {"seconds": unit},
            "1 sample, n = 10,000,000":
                {"seconds": seconds, "ratio": seconds / unit, "peak bytes": bench.peak_bytes}}


def compile_times(bench: Bench) -> dict[str, Figures]:
    """With g++ at -O2, as ratios to a three-line program that uses std::regex."""
    root = Path(__file__).resolve().parents[1]
    (bench.folder / "regex.cpp").write_text(
        "#include <regex>\nint main(int, char** argv) {\n"
        '  return std::regex_match(argv[0], std::regex{"a+b*"}); }\n')

    def seconds(*arguments: object) -> float:
        command = ["g++", "-std=c++20", "-O2", f"-I{root}/include", "-c", *map(str, arguments)]
        return bench.seconds(command)

    regex = seconds("regex.cpp")
    first = root / "examples/first_sample.cpp"
    return {"compile time over regex": {
        "everything": seconds(first) / regex,
        "paper's components": seconds(root / "examples/components.cpp") / regex,
        "compiled once": seconds(first, "-DLLLSAT_SEPARATE") / regex}}


SECTIONS: dict[str, Callable[[Bench], dict[str, Figures]]] = {
    "peers": against_peers, "corpus": on_corpus, "field": on_field, "threads": by_threads,
    "size": by_size, "accuracy": by_accuracy,
    "compile": compile_times, "huge": at_ten_million}


def absolute(path: str) -> str:
    return os.path.abspath(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lllsat", type=absolute, help="the program")
    for peer in PEERS:
        parser.add_argument(f"--{peer}", type=absolute, metavar="PATH")
    parser.add_argument("--corpus", type=absolute, help="a folder with an answers.tsv")
    parser.add_argument("--field", type=absolute, help="the same, with the peers' recorded seconds")
    parser.add_argument("--limit", type=int, default=10, help="processor seconds for a field file")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    rows: dict[str, Figures] = {}
    with tempfile.TemporaryDirectory() as folder:
        for section in options.only:
            found = SECTIONS[section](Bench(options, Path(folder)))
            for name, figures in found.items():
                shown = ", ".join(f"{key} {value:.4g}" for key, value in figures.items())
                if not name.startswith("field/"):
                    print(f"{name}: {shown}", file=sys.stderr)
            rows.update(found)
    json.dump(rows, sys.stdout, indent=1)


if __name__ == "__main__":
    main()
