"""The programs that use MPI, on this machine alone."""

import os
import subprocess
import unittest

from program import ProgramTest

LOOPBACK_ONLY = {
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_osc": "sm",
    "OMPI_MCA_btl": "self,tcp",
    "OMPI_MCA_btl_tcp_if_include": "127.0.0.1/8",
    "OMPI_MCA_oob_tcp_if_include": "127.0.0.1/8",
}


def mpirun(ranks: int, *arguments: str,
           program: str = "LLLSAT_MPI_EXAMPLE") -> subprocess.CompletedProcess[bytes]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return subprocess.run(
        [os.environ["LLLSAT_MPIRUN"], *as_root, "--oversubscribe", "-n", str(ranks),
         os.environ[program], *arguments],
        env={**os.environ, **LOOPBACK_ONLY}, input=b"", capture_output=True, timeout=120)


class Mpi(ProgramTest):
    def test_two_ranks_give_the_bytes_of_one(self) -> None:
        for path in (self.generate(300, 5, 10), "small.cnf"):
            one, two = mpirun(1, path, "1500"), mpirun(2, path, "1500")
            self.assertEqual((one.returncode, two.returncode), (0, 0), one.stderr + two.stderr)
            self.assertGreater(len(one.stdout.splitlines()), 1500)
            self.assertTrue(one.stdout == two.stdout)

    def test_two_ranks_share_the_cells_of_a_hashed_count(self) -> None:
        path = self.generate(300, 3, 6)
        with open(path, "a") as file:
            print("c p show", *range(1, 21), 0, file=file)
        one, two = mpirun(1, path, "20"), mpirun(2, path, "20")
        self.assertIn(b" proven\n", one.stdout)
        self.assertEqual(one.stdout, two.stdout)

    def test_a_message_of_the_callers_disturbs_nothing(self) -> None:
        result = mpirun(2, program="LLLSAT_PENDING_SEND")
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_distinct_samples_are_those_of_one_process(self) -> None:
        result = mpirun(2, program="LLLSAT_DISTINCT_SAMPLES")
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_program_written_for_the_first_release(self) -> None:
        result = mpirun(1, program="LLLSAT_API_1_0")
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_a_failing_rank_leaves_no_answer(self) -> None:
        path = self.generate(300, 5, 10)
        for rank in ("0", "1"):
            result = mpirun(2, path, "1500", "--fail-rank", rank)
            self.assertNotEqual(result.returncode, 0)
            self.assertEqual(result.stdout, b"")


if __name__ == "__main__":
    unittest.main()
