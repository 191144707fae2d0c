"""Builds the extension against the library's headers. It needs GMP."""

import pathlib
import shutil

from pybind11.setup_helpers import Pybind11Extension
from setuptools import setup  # type: ignore
from setuptools.command.sdist import sdist  # type: ignore

HERE = pathlib.Path(__file__).resolve().parent
# A source distribution has its own copy of what lies at the top of a checkout.
ROOT = HERE if (HERE / "include").is_dir() else HERE.parents[1]


class SourceWithHeaders(sdist):  # type: ignore
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        shutil.copytree(ROOT / "include", f"{base_dir}/include", dirs_exist_ok=True)
        shutil.copy(ROOT / "LICENSE", base_dir)


HEADERS = [*(HERE / "core").glob("*.hpp"), *(ROOT / "include").rglob("*.hpp")]
setup(cmdclass={"sdist": SourceWithHeaders}, ext_modules=[Pybind11Extension(
    "lllsat._core", ["core/module.cpp"], cxx_std=20, include_dirs=[str(ROOT / "include")],
    depends=[str(header) for header in HEADERS],
    libraries=["gmpxx", "gmp"], extra_compile_args=["-O2", "-ffp-contract=off"])])
