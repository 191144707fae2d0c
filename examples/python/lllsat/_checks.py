"""Turns arguments into what the library takes, or says in a sentence why not."""

import operator
import reprlib
from collections.abc import Iterable
from typing import Any

MOST_VARIABLES = 2**30 - 1


def shown(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    return reprlib.repr(value)


def whole(what: str, value: Any) -> int:
    """A float is taken only if it is whole, and so short that no digit can have been lost."""
    try:
        return int(operator.index(value))
    except TypeError:
        is_float = isinstance(value, float) or getattr(value, "dtype", None) in ("e", "f", "d")
        if is_float and getattr(value, "ndim", 0) == 0 and float(value).is_integer():
            digits = {2: 11, 4: 24}.get(getattr(value, "itemsize", 8), 53)
            if abs(int(value)) < 2**digits:
                return int(value)
            raise TypeError(f"{what} is a float that may have lost digits: {value}") from None
    raise TypeError(f"{what} must be a whole number, not {shown(value)}")


def between(what: str, value: object, low: int, high: int,
            error: type[Exception] = ValueError) -> int:
    number = whole(what, value)
    if not low <= number <= high:
        raise error(f"{what} must be from {low} to {high}, not {shown(number)}")
    return number


def real(what: str, value: Any) -> float:
    if not hasattr(value, "__float__"):
        raise TypeError(f"{what} must be a number, not {shown(value)}")
    return float(value)


def text(what: str, value: object) -> str:
    if isinstance(value, bytes):
        return decoded(value)
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a string, not {shown(value)}")
    return value.encode(errors="backslashreplace").decode()


def decoded(raw: bytes) -> str:
    """What is not UTF-8 is taken for Latin-1."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def items(what: str, values: Any) -> list[Any]:
    if isinstance(values, (str, bytes)) or not (
            isinstance(values, Iterable) or hasattr(values, "__getitem__")
    ) or getattr(values, "ndim", 1) == 0:
        raise TypeError(f"{what} must be a list, not {shown(values)}")
    return list(values)


def literal(value: object) -> int:
    number = between("a literal", value, -MOST_VARIABLES, MOST_VARIABLES)
    if number == 0:
        raise ValueError("0 is not a literal: variables count from 1, and a clause needs no "
                         "closing 0")
    return number


def literals(what: str, values: object) -> list[int]:
    listed = values if type(values) is list else items(what, values)
    assert isinstance(listed, list)
    for each in listed:
        if type(each) is not int or not 0 < abs(each) <= MOST_VARIABLES:
            return [literal(each) for each in listed]
    return listed
