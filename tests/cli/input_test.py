"""Files as they come: packed, irregular or wrong."""

import bz2
import gzip
import lzma
import pathlib
import unittest

from program import SMALL, ProgramTest, ask, dimacs, run


class Input(ProgramTest):
    def test_archives_are_known_by_content(self) -> None:
        text = dimacs(SMALL) + b"c filler\n" * 30000
        expected = self.answer(run("count", "small.cnf"))
        for data in [gzip.compress(text), lzma.compress(text),
                     gzip.compress(text[:12]) + gzip.compress(b"") + gzip.compress(text[12:]),
                     lzma.compress(text[:12]) + lzma.compress(text[12:]),
                     gzip.compress(text) + bytes(70000), bz2.compress(text),
                     bz2.compress(text[:12]) + bz2.compress(text[12:]) + bytes(3),
                     gzip.compress(text.decode().encode("utf-16"))]:
            pathlib.Path("formula.txt").write_bytes(data)
            self.assertEqual(run("count", "formula.txt"), expected)
            self.assertEqual(run("count", "-", input=data), expected)
        pathlib.Path("plain.gz").write_bytes(text)
        self.assertEqual(run("count", "plain.gz"), expected)

    def test_a_cut_or_damaged_archive_is_refused(self) -> None:
        for kind, data in [("gzip", gzip.compress(dimacs(SMALL))),
                           ("xz", lzma.compress(dimacs(SMALL))),
                           ("bzip2", bz2.compress(dimacs(SMALL)))]:
            for size in (6, len(data) // 2, len(data) - 1):
                self.refusal(run("count", "-", input=data[:size]),
                             f"standard input: the {kind} data is cut short")
            damaged = data[:-6] + bytes([data[-6] ^ 1]) + data[-5:]
            self.refusal(run("count", "-", input=damaged), f"the {kind} data is damaged")

    def test_errors_name_the_file_the_line_and_the_cause(self) -> None:
        pathlib.Path("bad.cnf").write_bytes(dimacs("p cnf 2 1 /  / 1 two 0"))
        for command in ("sample", "count", "marginals", "inspect"):
            self.refusal(run(command, "bad.cnf"), "lllsat: bad.cnf:3: stray token 'two'")
        self.refusal(run("count", "missing.cnf"), "missing.cnf: cannot open: No such file")
        self.refusal(run("count", "."), ".: cannot read")
        self.refusal(run("count", "-"), "no header and no clause")

    def test_a_format_in_doubt_is_refused(self) -> None:
        self.refusal(ask("count", "p pcnf 3 1 2 / 1 2 0"), "promises a projection")
        self.refusal(ask("count", "2 1 2 0 / 2 -1 -2 0"), "MaxSAT")
        pathlib.Path("soft.wcnf.gz").write_bytes(gzip.compress(dimacs("3 1 2 0 / 2 -1 0")))
        self.refusal(run("count", "soft.wcnf.gz"), "needs --theta")
        self.refusal(ask("count", "(declare-const a Bool)"), "SMT-LIB")

    def test_notes_go_to_standard_error(self) -> None:
        text = "p cnf 2 1 / w 1 0.5 / 1 2"
        result = self.answer(ask("sample", text))
        self.assertEqual(len(result.out.splitlines()), 1)
        self.assertRegex(result.err, "c o warning: standard input: .* may be cut short")
        self.assertRegex(result.err, "c o standard input: weights read as .*Cachet")
        self.assertEqual(ask("sample", text, "--quiet").err, "c o guarantee exact\n")

    def test_limits_are_adjustable(self) -> None:
        padded = gzip.compress(dimacs(SMALL) + b"c\n" * 100000)
        for flag, enough, short in [("--max-variables", "3", "2"), ("--max-literals", "6", "5"),
                                    ("--max-bytes", "1M", "100K"),
                                    ("--max-comment-bytes", "1M", "100K")]:
            self.answer(run("count", "-", flag, enough, input=padded))
            self.refusal(run("count", "-", flag, short, input=padded), flag)


if __name__ == "__main__":
    unittest.main()
