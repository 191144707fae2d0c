"""Runs the program that LLLSAT_PROGRAM names, each test in a folder of its own."""

import dataclasses
import os
import pathlib
import resource
import subprocess
import tempfile
import typing
import unittest

PROGRAM = os.path.abspath(os.environ["LLLSAT_PROGRAM"])

# 5 solutions; variable 1 is false in one of them.
SMALL = "p cnf 3 2 / 1 2 0 / 1 3 0"
UNSATISFIABLE = "p cnf 3 3 / 2 0 / 1 3 0 / -2 0"


@dataclasses.dataclass
class Result:
    code: int
    data: bytes
    err: str

    @property
    def out(self) -> str:
        return self.data.decode()

    def field(self, start: str) -> str:
        """The rest of the one line of standard output that has this start."""
        (line,) = [line for line in self.out.splitlines() if line.startswith(start + " ")]
        return line[len(start) + 1:]


def dimacs(text: str) -> bytes:
    """The lines of `text` are separated by ' / '."""
    return (text.replace(" / ", "\n") + "\n").encode()


def limit(kind: int, most: int) -> typing.Callable[[], None]:
    return lambda: resource.setrlimit(kind, (most, most))


def run(*arguments: object, **settings: typing.Any) -> Result:
    settings = {"stdout": subprocess.PIPE, "timeout": 120, **settings}
    if "stdin" not in settings:
        settings.setdefault("input", b"")
    done = subprocess.run([PROGRAM, *map(str, arguments)], stderr=subprocess.PIPE, **settings)
    return Result(done.returncode, done.stdout or b"", done.stderr.decode(errors="replace"))


def ask(command: str, text: str, *arguments: object) -> Result:
    """Gives a formula on standard input."""
    return run(command, "-", *arguments, input=dimacs(text))


def literals(line: str) -> list[int]:
    *numbers, last = map(int, line.split())
    assert last == 0, line
    return numbers


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        pathlib.Path("small.cnf").write_bytes(dimacs(SMALL))

    def answer(self, result: Result) -> Result:
        self.assertEqual(result.code, 0, result.err + result.data[:1000].decode(errors="replace"))
        return result

    def refusal(self, result: Result, cause: str) -> None:
        self.assertEqual((result.code, result.data), (1, b""), result.err)
        self.assertIn(cause, result.err)

    def generate(self, variables: int, width: int, degree: int) -> str:
        path = f"random_{variables}_{width}_{degree}.cnf"
        self.answer(run("generate", "random", variables, width, degree, "-o", path))
        return path
