"""Run counters on a folder of benchmark files, and check them against its answers.tsv.

The table has a row for each file: its `file`, its `log10` count if one is known, the tool that
count is from in `answer_from`, and columns of recorded processor seconds; `>10` did not finish.
"""

import csv
import json
import lzma
import math
import os
import re
import resource
import subprocess
import sys
from pathlib import Path

# Seconds for each file that a tool answered.
Times = dict[str, float]

# ApproxMC promises a factor of 1.8, and the other references have nine digits.
ROUGH = math.log10(1.8)
SHARP = 1e-6


def run(command: list[str], limit: int) -> tuple[float, str]:
    """Processor seconds and output. The system ends the process once it has had `limit` of them."""
    with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime, output if child.returncode >= 0 else ""


def cleaned(text: str) -> tuple[str, bool]:
    """The formula with one right header and today's weight lines, and whether it has any."""
    kept: list[str] = []
    numbers: list[int] = []
    variables = 0
    for words in map(str.split, text.splitlines()):
        if words[:1] == ["%"]:
            break
        if words[:1] == ["p"]:
            variables = max(variables, int(words[2]))
        elif words[:1] == ["w"]:
            if float(words[2]) != -1:
                kept += [f"c p weight {words[1]} {words[2]} 0",
                         f"c p weight {-int(words[1])} {1 - float(words[2]):.17g} 0"]
        elif words[:2] in (["c", "p"], ["c", "ind"]):
            kept.append(" ".join(words))
        elif words and not words[0].startswith("c"):
            numbers += map(int, words)
    variables = max([variables, *(abs(number) for number in numbers)])
    clauses = "".join(f"{number} " if number else "0\n" for number in numbers)
    header = f"p cnf {variables} {numbers.count(0)}\n"
    return (header + "".join(line + "\n" for line in kept) + clauses,
            any(" weight " in line for line in kept))


def disagrees(answer: dict[str, str], row: dict[str, str]) -> bool:
    if not row["log10"]:
        return False
    if answer["status"] == "unsatisfiable" or row["log10"] == "-inf":
        return (answer["status"] == "unsatisfiable") != (row["log10"] == "-inf")

    def log10(number: str) -> float:
        digits, _, exponent = number.partition("e")
        return math.log10(float(digits)) + int(exponent or 0)

    slack = ROUGH if row["answer_from"] == "ApproxMC" else SHARP
    lower, upper = ((float(answer["log10"]),) * 2 if answer["guarantee"] == "exact"
                    else (log10(answer["lower"]), log10(answer["upper"])))
    return not lower - slack <= float(row["log10"]) <= upper + slack


def time_lllsat(program: str, path: Path, row: dict[str, str], limit: int) -> float | None:
    seconds, output = run([program, "count", str(path), "--threads", "1", "--json"], limit)
    answer = json.loads(output) if output else {"status": "unknown", "guarantee": "none"}
    answered = answer["status"] != "unknown"
    note = " DISAGREES" if answered and disagrees(answer, row) else ""
    print(f"{row['file']}: {seconds:.2f} s, {answer['guarantee']}{note}", file=sys.stderr)
    return seconds if answered and not note else None


def time_peer(name: str, program: str, path: Path, limit: int) -> float | None:
    text, weighted = cleaned(path.read_text(errors="replace"))
    if weighted and name != "ganak":
        return None
    copy = path.with_suffix(".cleaned")
    copy.write_text(text)
    seconds, output = run([program, *(["--mode", "1"] if weighted else []), str(copy)], limit)
    return seconds if re.search(r"^(s mc|c s exact|s UNSAT)", output, re.MULTILINE) else None


def run_field(field: Path, lllsat: str, peers: dict[str, str | None], limit: int,
              scratch: Path) -> dict[str, Times]:
    """A peer without a program gets the table's seconds, and is marked as recorded."""
    with (field / "answers.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    times: dict[str, Times] = {}
    path = scratch / "formula.cnf"
    for row in rows:
        data = (field / row["file"]).read_bytes()
        path.write_bytes(lzma.decompress(data) if row["file"].endswith(".xz") else data)
        found = {"lllsat": time_lllsat(lllsat, path, row, limit)}
        for name, program in peers.items():
            if program:
                found[name] = time_peer(name, program, path, limit)
            elif re.fullmatch(r"[0-9.]+", row.get(name, "")):
                found[f"{name}, recorded"] = float(row[name])
        for tool, seconds in found.items():
            if seconds is not None and seconds <= limit:
                times.setdefault(tool, {})[row["file"]] = seconds
    return times
