"""Copies, pickles and other processes."""

import copy
import multiprocessing
import pathlib
import pickle
import unittest
from collections.abc import Iterator
from typing import TypeVar

import lllsat
from support import SMALL

Item = TypeVar("Item")
FORMULAS = [
    "c 1 größe\np cnf 5 3\nc p show 1 2 3 4 0\nc p weight 1 0.1 0\nc p weight 2 1/3 0\n"
    "c p weight -2 1e-400 0\nc MUST MULTIPLY BY 2**70\n1 2 0\nx 2 3 5 0\n-4 5 0\n",
    "p knf 4 1\nk 2 1 -2 3 4 0\n",
    "* #variable= 3 #constraint= 2\n+3 x1 x2 -2 x3 >= 0 ;\n+1 x1 +2 ~x2 +2 x3 = 3 ;\n",
    "nnf 5 4 4\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n",
    "h 1 2 0\n3 -1 0\n1 -2 0\n",
    "MARKOV 3 2 3 2 2 2 0 1 2 2 0 6 1 2 3 4 5 6 4 0.5 0 1 2\n"]


def copies(item: Item) -> Iterator[Item]:
    yield copy.copy(item)
    yield copy.deepcopy(item)
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        yield pickle.loads(pickle.dumps(item, protocol))


def shop() -> tuple[lllsat.Model, lllsat.IntExpr, "lllsat.ChoiceExpr[str]"]:
    model = lllsat.Model()
    size = model.integer("size", -5, 200)
    square = size * size
    model.require(square < 10_000)
    colour = model.choice("colour", ["red", "green", "blue"])
    model.weigh((square > 4) & (colour == "red"), 3)
    return model, model.define("rest", size % 7), colour


class Pickling(unittest.TestCase):
    def test_a_formula_comes_back_whole(self) -> None:
        for text in FORMULAS:
            formula = lllsat.parse_dimacs(text)
            total = lllsat.count(formula, theta=1).value
            rows = lllsat.sample(formula, 50, theta=1).samples.tolist()
            for other in copies(formula):
                self.assertEqual(other.__getstate__(), formula.__getstate__())
                self.assertEqual(lllsat.count(other, theta=1).value, total)
                self.assertEqual(lllsat.sample(other, 50, theta=1).samples.tolist(), rows)
                other.add_clause([])
            self.assertEqual(lllsat.count(formula, theta=1).value, total)
        formula = lllsat.parse_dimacs("p cnf 1 0\nc p weight 1 0.1-1/3i 0\n")
        self.assertEqual(copy.copy(formula).to_dimacs(), formula.to_dimacs())

    def test_results_come_back_whole(self) -> None:
        for total in copies(lllsat.count(lllsat.Cnf(SMALL, variables=20003))):
            self.assertTrue(total.value == 5 << 20000 and total.guarantee == "exact")
        model, rest, colour = shop()
        drawn, chances = lllsat.sample(model, 20), lllsat.marginals(model)
        for other, other_chances, x in zip(copies(drawn), copies(chances), copies(rest)):
            self.assertEqual(other.samples.tolist(), drawn.samples.tolist())
            self.assertEqual(other[x].tolist(), drawn[rest].tolist())
            self.assertEqual(other_chances[colour == "red"], chances[colour == "red"])
        self.assertRaisesRegex(TypeError, "pass the formula", copy.copy, lllsat.Counter(SMALL))

    def test_a_copy_of_a_model_has_its_variables_and_goes_its_own_way(self) -> None:
        model, rest, colour = shop()
        text = model.formula().to_dimacs()
        for other, other_colour in zip(copies(model), copies(colour)):
            self.assertEqual(other.formula().to_dimacs(), text)
            other.require((rest == 3) & (other_colour == "blue"))
            self.assertEqual(lllsat.count(other).value, 15)
            self.assertRaisesRegex(ValueError, "another model", model.require, other.boolean("new"))
        self.assertEqual(model.formula().to_dimacs(), text)

    def test_a_long_sum_is_no_trouble(self) -> None:
        model = lllsat.Model()
        model.require(sum(model.boolean("") for _ in range(5000)) == 1)
        self.assertEqual(lllsat.count(pickle.loads(pickle.dumps(model))).value, 5000)

    def test_pickles_of_the_first_release_that_had_them_open(self) -> None:
        stored = pathlib.Path(__file__).with_name("stored.pickle").read_bytes()
        formula, total, model, rest, drawn = pickle.loads(stored)
        self.assertEqual(formula.to_dimacs(), lllsat.parse_dimacs(FORMULAS[0]).to_dimacs())
        self.assertEqual(total.value, 5)
        self.assertEqual(lllsat.count(model).value, lllsat.count(shop()[0]).value)
        self.assertEqual(drawn[rest].tolist(), [3, 3])

    def test_multiprocessing(self) -> None:
        model, rest, _ = shop()
        for method in ("fork", "spawn"):
            with multiprocessing.get_context(method).Pool(2) as pool:
                total = pool.apply(lllsat.count, [lllsat.Cnf(SMALL)])
                drawn = pool.apply(lllsat.sample, [model, 9])
            self.assertEqual(total.value, 5)
            self.assertEqual(drawn[rest].tolist(), lllsat.sample(model, 9)[rest].tolist())
