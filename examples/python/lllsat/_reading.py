"""Reads files. Python does the waiting and the unpacking, so that Ctrl-C works on a pipe."""

import importlib
import io
import os
import warnings
import zlib
from typing import IO, Union

from . import _checks, _running
from ._formula import Cnf

Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]

_MOST_BYTES = 2**31  # the library's own limit
_PACKERS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "lzma", b"BZh": "bz2"}
_ENDINGS = ("", ".gz", ".xz", ".bz2")


class ReadError(ValueError):
    """Input that cannot be read. The message is "file:line: cause"."""


class ReadWarning(UserWarning):
    """Input that is irregular, and was read all the same."""


def _read_all(stream: IO[bytes], name: str) -> bytearray:
    content = bytearray()
    while piece := stream.read(2**20):
        content += piece
        if len(content) > _MOST_BYTES:
            raise ReadError(f"{name}: the input is longer than {_MOST_BYTES} bytes")
    return content


def _content(name: str) -> bytearray:
    try:
        with open(name, "rb", buffering=0) as file:
            content = _read_all(file, name)
    except OSError as error:
        if error.errno is None:  # a signal handler raised it
            raise
        raise ReadError(f"{name}: cannot open: {error.strerror}") from error
    for magic, packer in _PACKERS.items():
        if content.startswith(magic):
            module = importlib.import_module(packer)
            damaged: tuple[type[Exception], ...] = (EOFError, OSError, zlib.error,
                                                    getattr(module, "LZMAError", EOFError))
            try:
                return _read_all(module.open(io.BytesIO(content)), name)
            except damaged as error:
                raise ReadError(f"{name}: the compressed data is damaged: {error}") from error
    return content


def _read(formula: Cnf, content: Union[bytes, bytearray], name: str, is_evidence: bool) -> None:
    core = formula._core
    notes, error = _running.run(
        lambda stop: core.read(content, _checks.text("a path", name), is_evidence, stop))
    for note in notes:
        warnings.warn(_checks.decoded(note), ReadWarning, stacklevel=3)
    if error:
        raise ReadError(_checks.decoded(error))
    for variable, raw in core.raw_names().items():
        if not raw.isascii():
            core.set_name(variable, _checks.decoded(raw))


def _evidence_beside(name: str) -> str:
    """Either of the two files may be packed."""
    stems = [name.removesuffix(own) for own in _ENDINGS if name.endswith(own)]
    places = [f"{stem}.evid{other}" for stem in stems for other in _ENDINGS]
    return next(filter(os.path.exists, places), "")


def read_dimacs(path: Path, evidence: Union[Path, bool] = True) -> Cnf:
    """Reads a file of DIMACS, WCNF, OPB, UAI or NNF, plain or packed by gzip, xz or bzip2.

    A UAI model takes the evidence in `path`.evid, if that exists. `evidence` may name another file,
    or be False for none. Raises ReadError, and issues a ReadWarning for what is only irregular.
    """
    name = os.fsdecode(path)
    formula = Cnf()
    _read(formula, _content(name), name, False)
    if not isinstance(evidence, bool):
        if not formula.categoricals:
            raise ValueError("evidence is for a UAI model; use assumptions")
        name = os.fsdecode(evidence)
    elif not (evidence and formula.categoricals and (name := _evidence_beside(name))):
        return formula
    _read(formula, _content(name), name, True)
    return formula


def parse_dimacs(text: Union[str, bytes]) -> Cnf:
    """Reads text held in memory, as `read_dimacs` reads a file."""
    formula = Cnf()
    raw = text if isinstance(text, (bytes, bytearray)) else _checks.text("text", text).encode()
    _read(formula, raw, "input", False)
    return formula
