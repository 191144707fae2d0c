"""Every command and flag of lllsat 1.0. Never edit it to fit a change."""

import json
import unittest

from program import ProgramTest, run

SHARED = ("-s 2|--seed 2|-e 0.2|--epsilon 0.2|-d 0.1|--delta 0.1|--require exact|--require proven"
          "|--require empirical|--method auto|--method marked|--method fast|--method perfect"
          "|--method compile|--threads 2|--time-limit 60|--memory-limit 1G|--effort 2|--simd auto"
          "|--simd portable|--assume 1,-2|--project 1,2-3|--no-projection|--theta 2|--json|-v"
          "|--verbose|-q|--quiet|--max-variables 9|--max-literals 1e3|--max-bytes 1K"
          "|--max-comment-bytes 1K|--help")
OWN = {
    "sample": "-n 2|--samples 2|-o out|--output out|--samplefile out|--sampleout out"
              "|--format dimacs|--format bits|--format csv|--format packed|--names|--no-names"
              "|--first-sample 3",
    "count": "-v",
    "marginals": "--names|--no-names",
    "inspect": "--method paper",
}


class Released(ProgramTest):
    def test_every_flag_is_taken_before_and_after_the_file(self) -> None:
        for command, own in OWN.items():
            for flags in f"{SHARED}|{own}".split("|"):
                with self.subTest(command=command, flags=flags):
                    self.answer(run(command, "small.cnf", *flags.split()))
                    self.answer(run(command, *flags.split(), "small.cnf"))
        for simd in ("avx2", "avx512"):
            self.assertNotIn("expected one of", run("count", "small.cnf", "--simd", simd).err)
        self.answer(run("generate", "random", 9, 3, 2, "-s", 2, "--time-limit", 9, "-o", "out"))
        self.answer(run("generate", 9, 3, 2, "--seed", 2, "--output", "out"))
        self.answer(run("--version"))

    def test_json_keeps_its_members(self) -> None:
        for command, members in [
            ("sample -o out", "samples"),
            ("count", "type count log10 lower upper confidence"),
            ("marginals", "marginals"),
            ("inspect", "type variables clauses xors min_width max_width max_degree local_lemma"
                        " paper parts sampling counting"),
        ]:
            answer = json.loads(self.answer(run(*command.split(), "small.cnf", "--json")).out)
            expected = f"status guarantee reason statistics notes {members}".split()
            self.assertEqual([name for name in expected if name not in answer], [])


if __name__ == "__main__":
    unittest.main()
