"""UAI, WCNF and OPB files, as the program reads them and speaks of them."""

import gzip
import json
import math
import pathlib
import unittest

from program import ProgramTest, ask, dimacs, run

# A coin that is 1 three times in four, and a die of three sides that depends on it.
NETWORK = "BAYES / 2 / 2 3 / 2 / 1 0 / 2 0 1 / 2 0.25 0.75 / 6 0.5 0.5 0 0.2 0.2 0.6"


class Models(ProgramTest):
    def total(self, *arguments: object) -> float:
        return float(self.answer(run("count", *arguments)).field("c s exact double prec-sci"))

    def test_evidence_comes_from_beside_the_model_or_from_a_flag(self) -> None:
        pathlib.Path("net.uai.gz").write_bytes(gzip.compress(dimacs(NETWORK)))
        self.assertAlmostEqual(self.total("net.uai.gz"), 1)
        pathlib.Path("net.uai.evid").write_text("1 1 2\n")
        pathlib.Path("other").write_text("1\n1 0 0\n")
        self.assertAlmostEqual(self.total("net.uai.gz"), 0.45)
        self.assertAlmostEqual(self.total("net.uai.gz", "--evidence", "other"), 0.25)
        self.assertAlmostEqual(self.total("net.uai.gz", "--no-evidence", "--assume", "0=1,1!=2"),
                               0.3)
        self.refusal(run("count", "net.uai.gz", "--evidence", "none"), "none: cannot open")
        self.refusal(run("count", "net.uai.gz", "--assume", "1"), "such as 3=0")
        self.refusal(run("count", "small.cnf", "--evidence", "other"), "for a UAI model")

    def test_results_speak_of_the_models_own_values(self) -> None:
        rows = self.answer(ask("sample", NETWORK, "-n", 500)).out.splitlines()
        self.assertEqual(set(rows), {"0 0", "0 1", "1 0", "1 1", "1 2"})
        table = ask("sample", NETWORK, "--format", "csv", "--project", 1, "--assume", "1=2")
        self.assertEqual(table.out, "1\n2\n")
        self.assertEqual(len(ask("enumerate", NETWORK).out.splitlines()), 5)
        self.assertEqual(ask("marginals", NETWORK).field("1 2"), "0.45 0.45 0.45")
        listed = json.loads(ask("marginals", NETWORK, "--json", "--project", 0).out)["marginals"]
        self.assertEqual([(each["variable"], each["value"]) for each in listed], [(0, 0), (0, 1)])

    def test_the_forms_pr_and_mar(self) -> None:
        self.assertEqual(ask("marginals", NETWORK, "--format", "uai").out,
                         "MAR\n2 2 0.25 0.75 3 0.275 0.275 0.45\n")
        form = ask("count", NETWORK, "--format", "uai", "--assume", "0=0")
        self.assertEqual(form.out, "PR\n-0.602059991328\n")
        self.assertIn("guarantee exact", form.err)

    def test_soft_clauses_need_theta(self) -> None:
        pathlib.Path("soft.wcnf").write_bytes(dimacs("h 1 2 0 / 2 -1 0"))
        self.refusal(run("sample", "soft.wcnf"), "needs --theta")
        self.assertAlmostEqual(self.total("soft.wcnf", "--theta", math.log(2)), 1.5)
        self.assertAlmostEqual(self.total("soft.wcnf", "--theta", math.log(2), "--project", 1),
                               1.25)

    def test_a_product_of_opb_is_in_no_sample(self) -> None:
        text = "1 x1 x2 +1 ~x1 x3 >= 1 ;"
        self.assertEqual(ask("count", text).field("c s exact arb int"), "4")
        self.assertEqual(sorted(ask("enumerate", text, "--format", "bits").out.split()),
                         ["001", "011", "110", "111"])

    def test_a_stage_makes_a_flag_fair(self) -> None:
        text = "c 1 flag / p cnf 9 8 / " + " / ".join(f"-1 -{bit} 0" for bit in range(2, 10))
        drawn = ask("sample", text, "-n", 10000, "--stage", "flag", "--format", "bits")
        rows = self.answer(drawn).out.split()
        self.assertEqual(len(set(rows)), 257)
        self.assertAlmostEqual(rows.count("100000000"), 5000, delta=300)
        self.refusal(ask("sample", text, "--stage", "flog"), "flog")


if __name__ == "__main__":
    unittest.main()
