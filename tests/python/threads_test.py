"""Ctrl-C, and the end of the interpreter. Each case is a process of its own."""

import pathlib
import subprocess
import sys
import textwrap
import unittest

from support import program

# `interrupted` says whether Ctrl-C ends a call. Under `endless`, nothing else does.
PRELUDE = """
import os, signal, threading, time, lllsat
formula = lllsat.read_dimacs("slow.cnf")
endless = dict(epsilon=1e-6, effort=float("inf"), threads=1)
signal.signal(signal.SIGINT, signal.default_int_handler)

def interrupted(call):
    try:
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        call()
    except KeyboardInterrupt:
        print("interrupted")
"""


class Threads(unittest.TestCase):
    def check(self, script: str, output: str) -> None:
        pathlib.Path("slow.cnf").write_text(program("generate", 3000, 5, 10))
        run = subprocess.run([sys.executable, "-c", PRELUDE + textwrap.dedent(script)],
                             capture_output=True, text=True, timeout=300)
        self.assertEqual((run.returncode, run.stdout, run.stderr), (0, output, ""))

    def test_ctrl_c_stops_a_call(self) -> None:
        self.check("interrupted(lambda: lllsat.count(formula, **endless))", "interrupted\n")

    def test_ctrl_c_ends_the_wait_for_a_shared_counter(self) -> None:
        self.check("""
            counter = lllsat.Counter(formula, **endless)
            threading.Thread(target=counter.count, daemon=True).start()
            time.sleep(0.3)
            interrupted(counter.count)""", "interrupted\n")

    def test_ctrl_c_ends_the_wait_for_a_pipe(self) -> None:
        self.check("""
            os.mkfifo("pipe")
            interrupted(lambda: lllsat.read_dimacs("pipe"))
            os.write(os.open("pipe", os.O_RDWR), b"p cnf 2 1")
            interrupted(lambda: lllsat.read_dimacs("pipe"))
            os.remove("pipe")""", "interrupted\n" * 2)

    def test_the_interpreter_may_end_while_daemon_threads_are_in_calls(self) -> None:
        self.check("""
            def again_and_again():
                while True:
                    lllsat.sample([[1, 2]], 1000).samples
            class Slow:
                def __del__(self, sleep=time.sleep):
                    sleep(0.3)
            slow = Slow()  # so that the threads wake while the interpreter is ending
            threading.Thread(target=again_and_again, daemon=True).start()
            threading.Thread(target=lllsat.count, args=[formula], kwargs=endless,
                             daemon=True).start()
            time.sleep(0.3)""", "")
