"""Files as people save them."""

import bz2
import gzip
import lzma
import pathlib
import unittest
import warnings
from typing import Callable

import lllsat

PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress}
TEXT = b"p cnf 3 2\n1 2 0\n1 3 0\n"
NETWORK = b"MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6\n"


def saved(name: str, content: bytes) -> str:
    pathlib.Path(name).write_bytes(content)
    return name


class Reading(unittest.TestCase):
    def test_warnings_reach_the_caller(self) -> None:
        with self.assertWarnsRegex(lllsat.ReadWarning, "^odd.cnf:") as caught:
            lllsat.read_dimacs(saved("odd.cnf", TEXT + b"c p wieght 1 0.5 0\n"))
        self.assertEqual(caught.filename, __file__)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertEqual(lllsat.parse_dimacs(TEXT).clause_count, 2)

    def test_compressed_files_are_known_by_content(self) -> None:
        for pack in PACKERS.values():
            packed = pack(TEXT[:12]) + pack(TEXT[12:])
            self.assertEqual(lllsat.count(lllsat.read_dimacs(saved("packed", packed))).value, 5)
            for damaged in (packed[:-3], packed[:12] + bytes(20) + packed[32:]):
                self.assertRaisesRegex(lllsat.ReadError, "^cut: the compressed data is damaged",
                                       lllsat.read_dimacs, saved("cut", damaged))
        self.assertRaisesRegex(lllsat.ReadError, "^absent: cannot open", lllsat.read_dimacs,
                               "absent")

    def test_a_network_takes_the_evidence_beside_it(self) -> None:
        path = saved("net.uai.xz", lzma.compress(NETWORK))
        saved("net.uai.evid", b"1 1 2\n")
        other = saved("other", gzip.compress(b"1 0 0\n"))
        for formula, total in ((lllsat.read_dimacs(path), 9), (lllsat.read_dimacs(path, False), 21),
                               (lllsat.read_dimacs(path, other), 6)):
            self.assertAlmostEqual(float(lllsat.count(formula).value), total)
        self.assertEqual(lllsat.read_dimacs(path).categoricals, [[-1, 1], [2, 3, 4]])

    def test_latin_1_is_read(self) -> None:
        for encoding in ("latin-1", "utf-8"):
            formula = lllsat.read_dimacs(saved("named", "c 2 Größe\n".encode(encoding) + TEXT))
            self.assertEqual((formula.name(2), formula.variable_named("Größe")), ("Größe", 2))
            self.assertIn("c 2 Größe\n", formula.to_dimacs())
        self.assertRaisesRegex(lllsat.ReadError, "input:4", lllsat.parse_dimacs, TEXT + b"\xe9 0")
