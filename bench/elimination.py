#!/usr/bin/env python3
"""Time the program's count of each UAI model in a folder, beside plain elimination in NumPy.

Times are processor seconds on one thread. The program's are of the whole process. NumPy's leave out
reading and ordering; its order is the best of 20 by least fill.
"""

import argparse
import math
import random
import resource
import subprocess
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Factor = tuple[list[int], NDArray[np.float64]]  # its variables are in increasing order


def read(path: Path) -> tuple[list[int], list[Factor]]:
    """An observed variable keeps one value."""
    words = iter(path.read_text().split()[1:])
    sizes = [int(next(words)) for _ in range(int(next(words)))]
    scopes = [[int(next(words)) for _ in range(int(next(words)))] for _ in range(int(next(words)))]
    beside = Path(f"{path}.evid")
    numbers = list(map(int, beside.read_text().split())) if beside.exists() else [0]
    pairs = numbers[2 - len(numbers) % 2:]  # an older form starts with the number of cases
    observed = dict(zip(pairs[::2], pairs[1::2]))
    factors = []
    for scope in scopes:
        table = np.array([float(next(words)) for _ in range(int(next(words)))])
        table = table.reshape([sizes[v] for v in scope])
        free = [v for v in scope if v not in observed]
        table = np.asarray(table[tuple(observed.get(v, slice(None)) for v in scope)])
        factors.append((sorted(free), table.transpose(np.argsort(free).tolist())))
    return [1 if v in observed else size for v, size in enumerate(sizes)], factors


def least_fill(sizes: list[int], factors: list[Factor], seed: int) -> tuple[int, list[int]]:
    """The entries of all its tables, and an order."""
    around: dict[int, set[int]] = {v: set() for v in range(len(sizes))}
    for scope, _ in factors:
        for v in scope:
            around[v] |= set(scope) - {v}
    generator = random.Random(seed)

    def fill(v: int) -> float:
        return sum(len(around[v] - around[u]) - 1 for u in around[v]) + generator.random()

    scores = {v: fill(v) for v in around}
    entries, order = 0, []
    while scores:
        v = min(scores, key=scores.__getitem__)
        order.append(v)
        del scores[v]
        entries += math.prod(sizes[u] for u in around[v] | {v})
        for u in around[v]:
            around[u] = (around[u] | around[v]) - {u, v}
        for u in around[v].union(*(around[u] for u in around[v])):
            scores[u] = fill(u)
    return entries, order


def eliminate(sizes: list[int], factors: list[Factor], order: list[int]) -> float:
    """The logarithm to base 10 of the partition function."""
    log10 = 0.0
    for v in order:
        bucket = sorted((each for each in factors if v in each[0]), key=lambda each: each[1].size)
        factors = [each for each in factors if v not in each[0]]
        scope = sorted({v}.union(*(own for own, _ in bucket)))
        product = np.ones([sizes[u] if u == v else 1 for u in scope])
        for own, table in bucket:
            product = product * table.reshape([sizes[u] if u in own else 1 for u in scope])
        total = np.asarray(product.sum(scope.index(v)))
        largest = total.max()
        log10 += math.log10(largest)
        factors.append(([u for u in scope if u != v], np.asarray(total / largest)))
    return log10 + sum(math.log10(table) for _, table in factors)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lllsat")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    print("file\tlllsat\tNumPy")
    own_sum = peer_sum = 0.0
    for path in sorted(options.folder.glob("*.uai")):
        sizes, factors = read(path)
        order = min(least_fill(sizes, factors, seed) for seed in range(20))[1]
        start = time.process_time()
        truth = eliminate(sizes, factors, order)
        peer = time.process_time() - start
        start = children_seconds()
        answer = subprocess.run([options.lllsat, "count", path, "--threads", "1", "--require",
                                 "exact", "--format", "uai"], check=True, capture_output=True)
        own = children_seconds() - start
        if not math.isclose(float(answer.stdout.split()[1]), truth, rel_tol=1e-9, abs_tol=1e-9):
            raise SystemExit(f"{path}: NumPy gives {truth}, and lllsat {answer.stdout!r}")
        print(f"{path.name}\t{own:.3f}\t{peer:.3f}", flush=True)
        own_sum, peer_sum = own_sum + own, peer_sum + peer
    print(f"all\t{own_sum:.3f}\t{peer_sum:.3f}\t{own_sum / peer_sum:.3f} of NumPy's time")


if __name__ == "__main__":
    main()
