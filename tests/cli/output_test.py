"""Sample formats, and what happens to the files and pipes that they go to."""

import csv
import os
import pathlib
import resource
import shutil
import stat
import struct
import subprocess
import time
import unittest

from program import PROGRAM, SMALL, UNSATISFIABLE, ProgramTest, ask, limit, literals, run

OUT = pathlib.Path("out")


class Formats(ProgramTest):
    def test_all_formats_hold_the_same_samples(self) -> None:
        def draw(form: str) -> bytes:
            return self.answer(ask("sample", "p cnf 71 1 / 1 2 0", "-n", 9, "--format", form)).data

        rows = [[str(int(each > 0)) for each in literals(line)]
                for line in draw("dimacs").decode().splitlines()]
        self.assertEqual(draw("bits").decode().split(), ["".join(row) for row in rows])
        self.assertEqual(list(csv.reader(draw("csv").decode().splitlines())),
                         [[str(variable) for variable in range(1, 72)], *rows])
        self.assertEqual(
            draw("packed"),
            b"\x89LLLSAT\n" + struct.pack("<74I", 1, 71, *range(1, 72), 0)
            + b"".join(int("".join(row[::-1]), 2).to_bytes(16, "little") for row in rows)
            + struct.pack("<Q", 9) + b"\x89LLLEND\n")

    def test_names(self) -> None:
        text = "c 1 Base / c 2 =cmd() / p cnf 3 3 / 1 0 / -2 0 / 3 0"
        self.assertEqual(ask("sample", text).out, "1 -2 3 0\n")
        self.assertEqual(ask("sample", text, "--names").out, 'Base -"=cmd()" 3 0\n')
        self.assertEqual(ask("sample", text, "--format", "csv").out, '"Base","\'=cmd()",3\n1,0,1\n')
        self.assertEqual(ask("sample", text, "--format", "csv", "--no-names").out, "1,2,3\n1,0,1\n")


class Destinations(ProgramTest):
    def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(self) -> None:
        OUT.write_text("old\n" * 100)
        OUT.chmod(0o640)
        os.symlink("out", "link")
        self.assertEqual(self.answer(run("sample", "small.cnf", "-n", 5, "-o", "link")).out, "")
        self.assertEqual(OUT.read_text(), run("sample", "small.cnf", "-n", 5).out)
        self.assertEqual(stat.S_IMODE(OUT.stat().st_mode), 0o640)
        self.assertTrue(os.path.islink("link"))
        self.assertEqual(sorted(os.listdir()), ["link", "out", "small.cnf"])

    def test_a_file_keeps_its_hard_links(self) -> None:
        OUT.write_text("old\n" * 100)
        os.link(OUT, "twin")
        self.answer(run("sample", "small.cnf", "-n", 5, "-o", OUT))
        self.assertEqual(pathlib.Path("twin").read_text(), run("sample", "small.cnf", "-n", 5).out)
        self.assertTrue(OUT.samefile("twin"))
        self.assertEqual(sorted(os.listdir()), ["out", "small.cnf", "twin"])

    @unittest.skipUnless(os.geteuid() == 0, "only root can act as other users")
    def test_a_file_keeps_its_owner_whoever_writes_it(self) -> None:
        owner, other = 12345, 23456
        # The other user may not be able to reach the build folder.
        copy = shutil.copy(PROGRAM, "lllsat")
        expected = run("sample", "small.cnf", "-n", 5).out
        for writer, folder_mode in [(0, 0o755), (other, 0o777), (other, 0o1777), (other, 0o755)]:
            with self.subTest(writer=writer, folder=oct(folder_mode)):
                os.chmod(".", folder_mode)
                OUT.unlink(missing_ok=True)
                OUT.write_text("old\n" * 100)
                OUT.chmod(0o666)
                os.chown(OUT, owner, owner)
                self.answer(run("sample", "small.cnf", "-n", 5, "-o", OUT, executable=f"./{copy}",
                                user=writer, group=writer))
                self.assertEqual((OUT.read_text(), OUT.stat().st_uid, OUT.stat().st_gid),
                                 (expected, owner, owner))
                self.assertEqual(sorted(os.listdir()), [copy, "out", "small.cnf"])

    def test_samples_that_cannot_take_their_name_are_kept(self) -> None:
        with subprocess.Popen([PROGRAM, "sample", "-", "-n", "2", "-o", OUT],
                              stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            while len(os.listdir()) == 1 and process.poll() is None:
                time.sleep(0.01)
            OUT.mkdir()
            message = process.communicate(b"1 0\n")[1].decode()
        (kept,) = pathlib.Path().glob(".lllsat-*")
        self.assertEqual((process.returncode, kept.read_text()), (1, "1 0\n1 0\n"))
        self.assertIn(f"the output is in {kept}", message)

    def test_a_failed_run_keeps_the_existing_file(self) -> None:
        OUT.write_text("old\n")
        for result, code in [
            (ask("sample", "p cnf 1 1 / one 0", "-o", OUT), 1),
            (ask("sample", UNSATISFIABLE, "-o", OUT), 20),
            (ask("sample", SMALL, "--method", "paper", "-o", OUT), 2),
            (run("sample", "small.cnf", "-n", 100000, "-o", OUT,
                 preexec_fn=limit(resource.RLIMIT_FSIZE, 100000)), 1),
            (run("sample", OUT, "-o", OUT), 1),
        ]:
            self.assertEqual(result.code, code, result.err)
        self.refusal(run("sample", "small.cnf", "-o", "small.cnf"), "is the input as well")
        self.assertEqual(OUT.read_text(), "old\n")
        self.assertEqual(sorted(os.listdir()), ["out", "small.cnf"])

    def test_a_named_pipe_is_written_to(self) -> None:
        os.mkfifo(OUT)
        with open(os.open(OUT, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
            self.answer(ask("sample", "1 0", "-n", 2, "-o", OUT))
            self.assertEqual(reader.read(), b"1 0\n1 0\n")
        self.assertTrue(OUT.is_fifo())

    def test_a_name_of_standard_output_appends_as_it_would(self) -> None:
        OUT.write_text("old\n")
        with OUT.open("a") as appending:
            self.answer(run("sample", "-", "-o", "/dev/fd/1", input=b"1 0", stdout=appending))
        self.assertEqual(OUT.read_text(), "old\n1 0\n")

    def test_a_failed_write_is_an_error(self) -> None:
        self.refusal(run("sample", "small.cnf", "-o", "no/out"), "cannot write to no/out")
        self.refusal(run("sample", "small.cnf", "-o", "."), "cannot write to .")
        for command in ("sample small.cnf", "count small.cnf", "generate 9 3 2", "--help"):
            with OUT.open("w") as full:
                self.refusal(run(*command.split(), stdout=full,
                                 preexec_fn=limit(resource.RLIMIT_FSIZE, 0)),
                             "cannot write to standard output: File too large")
            self.refusal(run(*command.split(), preexec_fn=lambda: os.close(1)), "cannot write")

    def test_a_closed_pipe_ends_quietly(self) -> None:
        with subprocess.Popen([PROGRAM, "sample", "small.cnf", "-n", "1e15"],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            assert process.stdout and process.stderr
            self.addCleanup(process.kill)
            self.assertEqual(len(literals(process.stdout.readline().decode())), 3)
            process.stdout.close()
            self.assertEqual((process.wait(30), process.stderr.read()), (0, b""))


if __name__ == "__main__":
    unittest.main()
