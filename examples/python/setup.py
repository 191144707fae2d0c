"""Builds the extension against the headers of this checkout. It needs GMP."""

import pathlib

from pybind11.setup_helpers import Pybind11Extension
from setuptools import setup  # type: ignore

INCLUDE = pathlib.Path(__file__).resolve().parents[2] / "include"

setup(ext_modules=[Pybind11Extension(
    "lllsat._core", ["module.cpp"], cxx_std=20, include_dirs=[str(INCLUDE)],
    depends=["conversions.hpp", *map(str, INCLUDE.rglob("*.hpp"))],
    libraries=["gmpxx", "gmp"], extra_compile_args=["-O2", "-ffp-contract=off"])])
