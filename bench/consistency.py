#!/usr/bin/env python3
"""Check the answers for files whose count nobody knows against each other.

Seeds must agree, the counts under v and -v must add up, and samples must split as those counts do.
Each v is among the busiest variables that the samples show both ways.
"""

import argparse
import json
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path

SAMPLES = 1000
# In ln Z. Each count has a standard error of at most 0.04, so this is over four for a difference.
TOLERANCE = 0.24


def count(program: str, path: str, *flags: object) -> tuple[float, float]:
    """ln Z, and the seconds that it took."""
    command = [program, "count", path, "--threads", "1", "--json", *map(str, flags)]
    answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return answer["log10"] * math.log(10), answer["statistics"]["seconds"]


def sample(program: str, path: str) -> tuple[list[str], float]:
    command = [program, "sample", path, "--threads", "1", "--json", "-n", str(SAMPLES),
               "--format", "bits"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout.split(), json.loads(done.stderr)["statistics"]["seconds"]


def by_use(path: str) -> list[int]:
    lines = Path(path).read_text(errors="replace").splitlines()
    uses = Counter(abs(int(word))
                   for line in lines if line[:1] not in "cp" for word in line.split())
    return [variable for variable, _ in uses.most_common() if variable != 0]


def is_consistent(program: str, path: str, seeds: int, variables: int) -> bool:
    logs, times = zip(*(count(program, path, "--seed", seed + 1) for seed in range(seeds)))
    mean = sum(logs) / seeds
    rows, seconds = sample(program, path)
    print(f"{Path(path).name}: log10", *(f"{log / math.log(10):.3f}" for log in logs),
          f"in at most {max(times):.1f} s; {SAMPLES} samples in {seconds:.1f} s", flush=True)
    holds: bool = max(logs) - min(logs) <= TOLERANCE
    shares = {v: sum(row[v - 1] == "1" for row in rows) / SAMPLES for v in by_use(path)}
    for variable in [v for v, share in shares.items() if 0.1 < share < 0.9][:variables]:
        true, false = (math.exp(count(program, path, f"--assume={literal}")[0] - mean)
                       for literal in (variable, -variable))
        share = true / (true + false)
        spread = share * (1 - share)
        print(f"  variable {variable}: the two counts add up to {true + false:.3f} of the whole; "
              f"true in {share:.3f} by them, and in {shares[variable]:.3f} of the samples",
              flush=True)
        holds &= abs(math.log(true + false)) <= TOLERANCE
        holds &= abs(share - shares[variable]) <= math.hypot(TOLERANCE * spread,
                                                             4 * math.sqrt(spread / SAMPLES))
    return holds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lllsat", help="the program")
    parser.add_argument("files", nargs="+", help="plain DIMACS, with no projection")
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--variables", type=int, default=2)
    options = parser.parse_args()
    results = [is_consistent(options.lllsat, path, options.seeds, options.variables)
               for path in options.files]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
