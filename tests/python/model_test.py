"""Models, against Python's own arithmetic."""

import collections
import itertools
import math
import operator
import random
import unittest
from typing import Any, Callable

import lllsat
import numpy as np

# An expression, and the same as a function of the variables' values.
Pair = tuple[Any, Callable[[tuple[int, ...]], Any]]
Rule = tuple[str, Callable[..., Any], Callable[..., Any]]


def same(operands: str, function: Callable[..., Any]) -> Rule:
    return operands, function, function


# An operand is a number, a condition, a constant that is not 0, or a constant from 0 to 3.
NUMBERS: list[Rule] = [
    *(same("nn", f) for f in (operator.add, operator.sub, operator.mul, operator.and_,
                              operator.or_, operator.xor)),
    *(same("kn", f) for f in (operator.add, operator.sub, operator.mul, operator.xor)),
    *(same("nk", f) for f in (operator.floordiv, operator.mod, operator.and_)),
    *(same("ns", f) for f in (operator.lshift, operator.rshift, operator.pow)),
    same("n", operator.neg), same("n", operator.invert), same("n", abs),
    same("nc", operator.add),
    ("cnn", lllsat.if_then_else, lambda c, x, y: x if c else y),
    ("nnk", lambda *x: lllsat.sum_of(x), lambda *x: sum(x)),
    ("nnn", lambda *x: lllsat.min_of(x), min),
    ("nkn", lambda *x: lllsat.max_of(x), max),
    ("ccc", lambda *x: lllsat.count_of(x), lambda *x: sum(x)),
    ("nkkn", lambda i, *x: lllsat.lookup(x, i % 3), lambda i, *x: x[i % 3])]
CONDITIONS: list[Rule] = [
    *(same(operands, f) for operands in ("nn", "nk", "kn")
      for f in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)),
    *(same("cc", f) for f in (operator.and_, operator.or_, operator.xor, operator.eq, operator.ne)),
    ("c", operator.invert, operator.not_),
    ("cc", lllsat.implies, lambda x, y: y or not x),
    ("ccc", lllsat.if_then_else, lambda c, x, y: x if c else y),
    ("nkn", lllsat.in_range, lambda x, low, high: low <= x <= high),
    ("ccc", lambda *x: lllsat.all_hold(x), lambda *x: all(x)),
    ("ccc", lambda *x: lllsat.any_holds(x), lambda *x: any(x)),
    ("nnn", lambda *x: lllsat.all_different(x), lambda *x: len(set(x)) == 3)]


class RandomModel:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.model = lllsat.Model()
        lows = [self.random.randint(-40, 5), self.random.randint(-4, 2)]
        ranges = [range(lows[0], lows[0] + self.random.choice([1, 2, 9, 70])),
                  range(lows[1], lows[1] + 4)]
        listed = self.random.sample(range(-9, 9), 3)
        self.variables: list[Any] = [
            *(self.model.integer("x", each[0], each[-1]) for each in ranges),
            self.model.choice("y", listed), self.model.boolean("z")]
        self.law = dict.fromkeys(itertools.product(*ranges, listed, [False, True]), 1.0)
        self.scale(self.model.require, 1, 0)
        if seed % 2 == 0:
            self.scale(lambda x: self.model.weigh(x, 2.5), 2.5, 1)
            self.scale(lambda x: self.model.prefer(x, 0.7), 1, math.exp(-0.7))

    def scale(self, state: Callable[[Any], None], if_true: float, if_false: float) -> None:
        condition, holds = self.make("c", 3)
        state(condition)
        self.law = {row: scaled for row, weight in self.law.items()
                    if (scaled := weight * (if_true if holds(row) else if_false))}

    def make(self, kind: str, depth: int) -> Pair:
        if kind in "ks":
            constant = self.random.choice([-7, -2, -1, 1, 3, 8] if kind == "k" else range(4))
            return constant, lambda row: constant
        if depth == 0:
            place = 3 if kind == "c" else self.random.randrange(3)
            return self.variables[place], lambda row: row[place]
        operands, build, evaluate = self.random.choice(NUMBERS if kind == "n" else CONDITIONS)
        pairs = [self.make(each, self.random.randrange(depth)) for each in operands]
        return build(*(x for x, _ in pairs)), lambda row: evaluate(*(f(row) for _, f in pairs))

    def rows(self, result: lllsat.SampleResult) -> list[tuple[int, ...]]:
        return list(zip(*(result[x].tolist() for x in self.variables)))


class Models(unittest.TestCase):
    def test_random_models_agree_with_brute_force(self) -> None:
        chi_square = freedom = 0.0
        for seed in range(400):
            case = RandomModel(seed)
            total = sum(case.law.values())
            self.assertAlmostEqual(float(lllsat.count(case.model).value), total, msg=seed)
            listed = lllsat.enumerate(case.model)
            self.assertEqual(sorted(case.rows(listed)), sorted(case.law), seed)
            number, value = case.make("n", 2)
            self.assertEqual(listed[number].tolist(), list(map(value, case.rows(listed))), seed)
            if not case.law:
                continue
            self.assertAlmostEqual(lllsat.marginals(case.model)[case.variables[3]] * total,
                                   sum(w for row, w in case.law.items() if row[3]), msg=seed)
            size = math.ceil(10 * total / min(case.law.values()))
            seen = collections.Counter(case.rows(lllsat.sample(case.model, size, seed=seed)))
            self.assertLessEqual(set(seen), set(case.law), seed)
            chi_square += sum((seen[row] - size * weight / total)**2 / (size * weight / total)
                              for row, weight in case.law.items())
            freedom += len(case.law) - 1
        self.assertGreater(freedom, 20_000)
        self.assertLess(abs(chi_square - freedom), 6 * math.sqrt(2 * freedom))

    def test_columns_hold_any_size_and_any_value(self) -> None:
        model = lllsat.Model()
        big, flag = model.integer("big", 0, 2**64 - 1), model.boolean("flag")
        shape = model.choice("shape", [(1, 2), (3, 4), None])
        other = model.choice("other", ["round", None])
        model.require((big == 2**64 - 3) & (np.int64(2) * flag == 2) & (shape == other))
        drawn = lllsat.sample(model)
        columns = [drawn[big], drawn[big * big], drawn[big % 10], drawn[flag], drawn[shape]]
        self.assertEqual([column.dtype.name for column in columns],
                         ["uint64", "object", "int64", "bool", "object"])
        self.assertEqual([column[0] for column in columns],
                         [2**64 - 3, (2**64 - 3)**2, 3, True, None])

    def test_queries_stages_and_distributions(self) -> None:
        model = lllsat.Model()
        kind, byte = model.choice("kind", ["idle", "data"]), model.integer("byte", 0, 255)
        model.require(lllsat.implies(kind == "idle", byte == 0))
        odd = model.define("odd", byte % 2 == 1)
        counter = lllsat.Counter(model)
        self.assertEqual([counter.count(x).value for x in (odd, kind == "idle", byte == 0)],
                         [128, 1, 2])
        self.assertEqual(lllsat.count(model, assumptions=[~odd, kind != "idle"]).value, 128)
        self.assertRaisesRegex(ValueError, "byte < 77 .* cannot be assumed", counter.count,
                               byte < 77)
        drawn = lllsat.Sampler(model, stages=[kind]).draw(10_000)
        self.assertAlmostEqual(np.mean(drawn[kind] == "idle"), 0.5, delta=0.03)
        self.assertEqual(len(set(drawn[byte])), 256)
        model.distribute(byte, [(1, 4, 3), (100, 199, 1)])
        self.assertAlmostEqual(np.mean(lllsat.sample(model, 10_000)[byte < 5]), 0.75, delta=0.03)

    def test_a_conflict_is_named(self) -> None:
        model = lllsat.Model()
        a, b = model.integer("a", 0, 99), model.integer("b", 0, 99)
        model.require((a + 1) * 2 < b)
        model.require(a != 5)
        model.require(b <= a, "b is no larger")
        self.assertEqual(lllsat.find_conflict(model), ["(a + 1) * 2 < b", "b is no larger"])
        self.assertIn("(a + 1) * 2 < b; b is no larger", lllsat.sample(model).reason)

    def test_misuse_gets_a_sentence(self) -> None:
        model: Any = lllsat.Model()
        a, flag = model.integer("a", 0, 9), model.boolean("flag")
        colour, stranger = model.choice("colour", ["red"]), lllsat.Model().boolean("stranger")
        cases: list[tuple[type[Exception], str, Callable[[], object]]] = [
            (ValueError, "b has no values", lambda: model.integer("b", 3, 2)),
            (ValueError, "c has no values", lambda: model.choice("c", [])),
            (ValueError, "lists 1 twice", lambda: model.choice("c", [1, 2, 1])),
            (ValueError, "stranger is a variable of another", lambda: model.require(stranger)),
            (ValueError, "stranger is a variable of", lambda: lllsat.sample(model)[stranger]),
            (ValueError, "no such value as 'pink'", lambda: colour == "pink"),
            (TypeError, "no value until it is sampled", lambda: 1 < a < 5),
            (TypeError, "no value until it is sampled", lambda: 1 if flag else 2),
            (TypeError, "brackets", lambda: flag & a < 3),
            (TypeError, "brackets", lambda: a < 3 & flag | a),
            (TypeError, "a is no condition", lambda: model.require(a)),
            (TypeError, "whole number, not 0.5", lambda: a * 0.5),
            (TypeError, "divide with //", lambda: a / 2),
            (TypeError, "a divisor must be a constant", lambda: a % a),
            (ZeroDivisionError, "a // 0", lambda: a // 0),
            (ValueError, "the table has 2 entries",
             lambda: model.require(lllsat.lookup([1, 2], a) == 1))]
        for error, sentence, misuse in cases:
            self.assertRaisesRegex(error, sentence, misuse)
        self.assertEqual(lllsat.count(model).value, 20)
