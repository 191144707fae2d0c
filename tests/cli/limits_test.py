"""Time limits, signals, and input that never ends.

The machine may be busy, so nothing here asserts a time on the clock. A test waits for the state
that it needs, and bounds the processor time.
"""

import contextlib
import os
import pathlib
import pty
import resource
import select
import signal
import socket
import subprocess
import sys
import time
import typing
import unittest

from program import PROGRAM, ProgramTest, limit, literals, run

FOREVER = ("-n", "1e15")
# Seconds after which a process is taken to hang.
HANGS = 120
Process = subprocess.Popen[bytes]
State = typing.Callable[[Process], bool]


def default_signals() -> None:
    """As in a terminal, however the tests were started; and no core file."""
    for each in (signal.SIGINT, signal.SIGQUIT):
        signal.signal(each, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def status(process: Process) -> list[str]:
    """The fields of /proc/PID/stat from the third on. They last until the process is waited for."""
    return pathlib.Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()


def work(process: Process) -> float:
    """Its processor seconds."""
    return sum(map(int, status(process)[11:13])) / os.sysconf("SC_CLK_TCK")


def has_ended(process: Process) -> bool:
    return status(process)[0] == "Z"


def is_blocked(process: Process) -> bool:
    """Whether it has started its second thread, which takes the signals, and the first waits."""
    fields = status(process)
    return fields[0] == "S" and int(fields[17]) > 1


def has_filled_its_pipe(process: Process) -> bool:
    assert process.stdout
    return bool(select.select([process.stdout], [], [], 0)[0]) and is_blocked(process)


def has_begun_a_file(_: Process) -> bool:
    with contextlib.suppress(FileNotFoundError):
        return any(path.stat().st_size > 0 for path in pathlib.Path().glob(".lllsat-*"))
    return False


def capped(seconds: int) -> typing.Callable[[], None]:
    """Holds a process to 2 GB, and to so much processor time."""
    def apply() -> None:
        limit(resource.RLIMIT_AS, 2 * 10**9)()
        limit(resource.RLIMIT_CPU, seconds)()
    return apply


class Stopping(ProgramTest):
    def start(self, *arguments: str, **settings: typing.Any) -> Process:
        for stream in ("stdin", "stdout", "stderr"):
            settings.setdefault(stream, subprocess.PIPE)
        settings.setdefault("preexec_fn", default_signals)
        process: Process = subprocess.Popen([PROGRAM, *arguments], **settings)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def reaches(self, process: Process, state: State) -> bool:
        """Waits until the process is in that state, or has ended."""
        deadline = time.monotonic() + HANGS
        while not state(process):
            if has_ended(process):
                return state(process)
            self.assertLess(time.monotonic(), deadline, "the process hangs")
            time.sleep(0.005)
        return True

    def stopped_in(self, state: State, cause: int, *arguments: str,
                   **settings: typing.Any) -> Process:
        """Ends a run in that state, by a signal or else by its time limit, reading none of its
        output. A limit that comes before the state is doubled."""
        seconds = 0.4
        while True:
            process = self.start(*arguments, "--threads", "1",
                                 *([] if cause else ["--time-limit", str(seconds)]), **settings)
            if self.reaches(process, state):
                break
            self.assertTrue(not cause and seconds < HANGS, "the process ended by itself")
            seconds *= 2
        before = work(process) if cause else seconds
        os.kill(process.pid, cause)
        self.reaches(process, has_ended)
        self.assertLess(work(process) - before, 1)
        self.assertEqual(process.wait(), -cause if cause else 2)
        return process

    def each_stop(self, state: State, *arguments: str) -> typing.Iterator[tuple[str, str]]:
        for cause in (0, signal.SIGINT, signal.SIGTERM):
            process = self.stopped_in(state, cause, *arguments)
            out, err = (data.decode() for data in process.communicate())
            self.assertIn("c o guarantee unknown", out + err)
            self.assertIn("signal" if cause else "time limit", out + err)
            yield out, err

    def check_whole(self, text: str, variables: int, report: str) -> None:
        lines = text.splitlines()
        self.assertTrue(text.endswith(" 0\n"))
        self.assertEqual({line.count(" ") for line in lines}, {variables})
        self.assertEqual(len(literals(lines[-1])), variables)
        self.assertIn(f"c o samples {len(lines)}\n", report)

    def test_a_long_count(self) -> None:
        for out, _ in self.each_stop(lambda process: work(process) > 0.3,
                                     "count", self.generate(100000, 5, 10), "-e", "0.001"):
            self.assertTrue(out.startswith("s UNKNOWN\nc s type mc\n"))

    def test_a_blocked_read(self) -> None:
        for out, _ in self.each_stop(is_blocked, "count", "-"):
            self.assertTrue(out.startswith("s UNKNOWN\n"))

    def test_a_pipe_that_nobody_opens(self) -> None:
        os.mkfifo("pipe")
        for out, _ in self.each_stop(is_blocked, "sample", "small.cnf", "-o", "pipe"):
            self.assertEqual(out, "")

    def test_a_blocked_write_leaves_whole_samples(self) -> None:
        pathlib.Path("wide.cnf").write_text("p cnf 3000 0\n")
        for out, err in self.each_stop(has_filled_its_pipe, "sample", "wide.cnf", *FOREVER):
            self.check_whole(out, 3000, err)

    def test_a_write_that_stays_blocked(self) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            process = self.stopped_in(is_blocked, 0, "sample", "small.cnf", *FOREVER,
                                      stdout=theirs)
            self.assertIn(b"time limit", process.communicate()[1])

    def test_samples_so_far_never_replace_a_file(self) -> None:
        pathlib.Path("out").write_text("old\n")
        words = ["sample", "small.cnf", *FOREVER, "-o", "out"]
        for _, err in self.each_stop(has_begun_a_file, *words):
            self.assertEqual(pathlib.Path("out").read_text(), "old\n")
            self.assertIn("out.partial", err)
            self.check_whole(pathlib.Path("out.partial").read_text(), 3, err)
            self.assertEqual(sorted(os.listdir()), ["out", "out.partial", "small.cnf"])

    def test_no_signal_leaves_a_temporary_file(self) -> None:
        def one_second() -> None:
            default_signals()
            resource.setrlimit(resource.RLIMIT_CPU, (1, 1))

        slow = ("sample", self.generate(3000, 3, 13), "-o", "out")
        before = os.listdir()
        for cause in (signal.SIGQUIT, signal.SIGXCPU, signal.SIGUSR1):
            process = self.start(*slow)
            self.assertTrue(self.reaches(process, lambda _: os.listdir() != before))
            process.send_signal(cause)
            self.assertEqual((process.wait(HANGS), os.listdir()), (-cause, before))
        process = self.start(*slow, preexec_fn=one_second)
        self.assertEqual((process.wait(HANGS), os.listdir()), (-signal.SIGXCPU, before))

    def test_an_ignored_interrupt_stays_ignored(self) -> None:
        process = self.start("count", "-",
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
        self.assertTrue(self.reaches(process, is_blocked))
        process.send_signal(signal.SIGINT)
        self.assertIn(b"exact arb int 3", process.communicate(b"1 2 0\n")[0])

    def test_a_file_is_synced_before_it_is_renamed(self) -> None:
        command = ["strace", "-e", "trace=fsync,/rename", PROGRAM, "sample", "small.cnf", "-o",
                   "out"]
        trace = subprocess.run(command, capture_output=True, check=True, text=True).stderr
        self.assertRegex(trace, r"fsync.*\nrename.*\nfsync")

    def shown_on_a_terminal(self, until: bytes, *arguments: str) -> bytes:
        screen, terminal = pty.openpty()
        process = self.start(*arguments, "--time-limit", str(HANGS),
                             stdout=subprocess.DEVNULL, stderr=terminal)
        os.close(terminal)
        shown = b""
        with open(screen, "rb", buffering=0) as reader, contextlib.suppress(OSError):
            while data := reader.read(4096):
                shown += data
                if until in shown:
                    process.terminate()
        self.assertEqual(process.wait(), -signal.SIGTERM)
        return shown

    def test_a_terminal_gets_a_progress_bar(self) -> None:
        shown = self.shown_on_a_terminal(b" left", "sample", "small.cnf", *FOREVER)
        self.assertRegex(shown, rb"\[[#.]{30}\] \d+%, \d+ \w+ left\r\x1b\[Kc o ")

    def test_a_terminal_sees_the_leading_method_and_the_bounds(self) -> None:
        hard = self.generate(3000, 3, 13)
        shown = self.shown_on_a_terminal(b"e+", "count", hard, "--effort", "inf")
        self.assertRegex(shown, rb"\w leads, \d+ s so far.*; \S+ to \d\.\de\+\d+")


class Memory(ProgramTest):
    def test_endless_input_is_refused_within_2_gb(self) -> None:
        feed = ("import os, sys\nblock = bytes.fromhex(sys.argv[1]) * 50000\n"
                "os.write(1, b'p cnf 9 1000000000\\n')\nwhile True: os.write(1, block)")
        for unit, cause in [(b"1 -2 3 0\n", "--max-literals"), (b"1 ", "--max-literals"),
                            (b"0\n", "--max-literals"), (b"w 1 1\n", "--max-literals"),
                            (b"c\n", "--max-comment-bytes"), (b"c 1 a\n", "--max-comment-bytes"),
                            (b"\0", "stray token"), (b"1", "longer than")]:
            with self.subTest(unit), subprocess.Popen(
                    [sys.executable, "-c", feed, unit.hex()],
                    stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as source:
                result = run("sample", "-", "--names", stdin=source.stdout, preexec_fn=capped(20))
                self.refusal(result, cause)

    def test_a_huge_header_is_refused_at_once(self) -> None:
        self.refusal(run("count", "-", input=b"p cnf 9000000000000 1\n", preexec_fn=capped(1)),
                     "too large")

    def test_lopsided_formulas_take_linear_time(self) -> None:
        others = range(2, 1000002)
        wide = "p cnf 1000001 1\n" + " ".join(map(str, others)) + " 0\n"
        star = "p cnf 1000001 1000000\n" + "".join(f"1 {other} 0\n" for other in others)
        for text, log2 in [(wide, 1000001), (star, 1000000)]:
            settings = {"input": text.encode(), "preexec_fn": capped(20)}
            result = self.answer(run("count", "-", "--threads", 2, **settings))
            self.assertAlmostEqual(float(result.field("c s log10-estimate")),
                                   log2 * 0.3010299956639812, delta=0.0435)
            result = self.answer(run("sample", "-", "--threads", 2, **settings))
            self.assertEqual(len(literals(result.out)), 1000001)

    def test_running_out_of_the_budget_is_unknown(self) -> None:
        result = run("count", self.generate(200, 3, 9), "--method", "compile",
                     "--memory-limit", "1M")
        self.assertEqual((result.code, result.field("s")), (2, "UNKNOWN"))
        self.assertIn("memory", result.field("c o reason"))


if __name__ == "__main__":
    unittest.main()
