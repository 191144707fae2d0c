#!/usr/bin/env python3
"""Time random packets from a stateful sampler, beside Z3 with a new random seed for each.

It needs the modules lllsat and z3. Both get the same conditions, and are timed after their first
draw, in processor time. Each packet is read into Python numbers.
"""

import importlib
import time
from collections.abc import Callable
from typing import Any

lllsat: Any = importlib.import_module("lllsat")
z3: Any = importlib.import_module("z3")

Packets = list[tuple[int, ...]]
ATOMIC = 2


def from_lllsat(staged: bool, batch: int) -> Callable[[int], Packets]:
    model = lllsat.Model()
    fields = kind, address, length = (model.integer("kind", 0, 2),
                                      model.integer("address", 0, 2**32 - 1),
                                      model.integer("length", 1, 4096))
    model.require((address % 4 == 0) & (address % 4096 + length <= 4096))
    model.require(lllsat.implies(kind == ATOMIC, (length == 8) & (address % 8 == 0)))
    sampler = lllsat.Sampler(model, threads=1, stages=[kind] if staged else None)

    def draw(count: int) -> Packets:
        batches = (sampler.draw(min(batch, count)) for _ in range(0, count, batch))
        return [row for drawn in batches for row in zip(*(drawn[x].tolist() for x in fields))]

    return draw


def from_z3(is_reused: bool) -> Callable[[int], Packets]:
    """With random phases, its simple solver is the fastest that gives different packets."""
    fields = kind, address, length = z3.BitVecs("kind address length", 32)
    conditions = [z3.ULE(kind, 2), z3.ULE(length - 1, 4095), address & 3 == 0,
                  z3.ULE((address & 4095) + length, 4096),
                  z3.Implies(kind == ATOMIC, z3.And(length == 8, address & 7 == 0))]

    def prepared() -> Any:
        solver = z3.SimpleSolver()
        solver.add(conditions)
        return solver

    kept = prepared()

    def draw(count: int) -> Packets:
        packets = []
        for seed in range(count):
            solver = kept if is_reused else prepared()
            solver.set(random_seed=seed, phase_selection=5)
            assert solver.check() == z3.sat
            model = solver.model()
            packets.append(tuple(model.eval(x, True).as_long() for x in fields))
        return packets

    return draw


def seconds_each(name: str, draw: Callable[[int], Packets], count: int) -> float:
    draw(1)
    start = time.process_time()
    packets = draw(count)
    seconds = (time.process_time() - start) / count
    for kind, address, length in packets:
        assert address % 4 == 0 and address // 4096 == (address + length - 1) // 4096
        assert kind != ATOMIC or (length, address % 8) == (8, 0)
    print(f"{name}\t{seconds * 1e6:.2f} us each\t{len(set(packets))} of {count} differ", end="")
    return seconds


def main() -> None:
    peers = []
    for is_reused in (False, True):
        peers.append(seconds_each(f"Z3, {'one' if is_reused else 'a new'} solver",
                                  from_z3(is_reused), 1000))
        print()
    for staged in (False, True):
        for batch in (1000, 1):
            own = seconds_each(f"draw({batch}){', kind first' * staged}",
                               from_lllsat(staged, batch), 20_000)
            print(f"\t{peers[0] / own:.1f} and {peers[1] / own:.1f} times as fast")


if __name__ == "__main__":
    main()
