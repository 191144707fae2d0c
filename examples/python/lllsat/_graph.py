"""An expression as plain data: how it is stored, and how it becomes the library's."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import Any, Callable

from . import _core

# An operation, the places of its operands, its value, its text and its binding. Pickles hold these.
Row = tuple[str, list[int], Any, str, int]


class Term:
    """`value` is a constant's number or a variable's token. Two terms are never equal."""

    __slots__ = ("operation", "operands", "value", "text", "binding")

    def __init__(self, operation: str, operands: Iterable[Term], value: Any, text: str,
                 binding: int) -> None:
        self.operation = operation
        self.operands = tuple(operands)
        self.value = value
        self.text = text
        self.binding = binding


def operands_first(root: Term, done: Container[Term]) -> Iterator[Term]:
    """The terms that are not in `done`, to which the caller adds each. Any depth is safe."""
    stack = [root]
    while stack:
        if stack[-1] in done:
            stack.pop()
        elif waiting := [each for each in stack[-1].operands if each not in done]:
            stack += reversed(waiting)
        else:
            yield stack.pop()


def flattened(roots: Iterable[Term]) -> tuple[list[Row], dict[Term, int]]:
    """A row for each term, and its place among them."""
    rows: list[Row] = []
    places: dict[Term, int] = {}
    for root in roots:
        for term in operands_first(root, places):
            places[term] = len(rows)
            rows.append((term.operation, [places[each] for each in term.operands], term.value,
                         term.text, term.binding))
    return rows, places


def restored(rows: list[Row]) -> list[Term]:
    terms: list[Term] = []
    for operation, places, value, text, binding in rows:
        terms.append(Term(operation, [terms[place] for place in places], value, text, binding))
    return terms


def lowered(root: Term, variable: Callable[[Term], _core.Node],
            nodes: dict[Term, _core.Node]) -> _core.Node:
    """`nodes` has those that were made before, and gets the new ones."""
    for term in operands_first(root, nodes):
        if term.operation == "constant":
            nodes[term] = _core.Node.constant(term.value)
        elif term.operation == "variable":
            nodes[term] = variable(term)
        else:
            nodes[term] = _core.Node.combined(
                term.operation, [nodes[each] for each in term.operands], term.text)
    return nodes[root]


def detached(root: Term, layouts: dict[str, _core.Layout]) -> tuple[_core.Node, list[int]]:
    """A node for reading results, which needs no model, and the literals that it reads."""
    made: dict[str, _core.Node] = {}

    def variable(term: Term) -> _core.Node:
        if term.value not in layouts:
            raise ValueError(f"{term.text} is a variable of another model, or came after the call")
        if term.value not in made:
            made[term.value] = _core.Node.variable(layouts[term.value])
        return made[term.value]

    node = lowered(root, variable, {})
    return node, [literal for token in made for literal in layouts[token][3]]
