"""A simulated venue of AAAI's size, and one with a tenth of its scores, from CSV to results.

python benchmarks/scale.py [FOLDER]    # the files, about 500 MB, are kept in FOLDER
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import COMMAND, Targets, print_header, print_row
from workloads import SIZES

PAPERS, REVIEWERS, DEMAND, LOAD, KEEP = SIZES["aaai"]
ZERO = "--allow_zero_score_assignments"
# A child's peak memory counts its parent's, so this process loads no venue itself.
MAKE = """
import sys, pathlib, workloads
papers, reviewers, keep = map(int, sys.argv[2:])
workloads.write_csv(*workloads.sparse(papers, reviewers, keep), pathlib.Path(sys.argv[1]))
"""
SOLVE = """
import sys, pathlib, measure
from matcher_fairseq import solve
from matcher_fairseq.cli.inputs import read_quietly
from matcher_fairseq.cli.program import build_parser
problem = read_quietly(build_parser().parse_args(sys.argv[1:])).problem
print(measure.timed(lambda: solve(problem), runs=2)[0])
"""


def python(program, *words):
    command = [sys.executable, "-c", program, *map(str, words)]
    return subprocess.run(
        command, cwd=Path(__file__).parent, check=True, capture_output=True
    ).stdout


def process(words):
    """Seconds, peak GB and the output of one whole command."""
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen([*COMMAND, *map(str, words)], stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        log.seek(0)
        output = log.read()
    assert status == 0, output
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9, output


def measure(folder, share):
    if not (folder / "conflicts.csv").exists():
        python(MAKE, folder, PAPERS // share, REVIEWERS // share, KEEP)
    venue = ["--scores", folder / "scores.csv", "--constraints", folder / "conflicts.csv"]
    venue += ["--num_reviewers", DEMAND, "--max_papers_default", LOAD]
    match = ["match", *venue, "--output", folder]
    commands = {
        "match, zero scores off": match,
        "match": [*match, ZERO],
        "audit": ["audit", folder / "assignments.json", *venue, ZERO],
        "match with FairSequencePlus": [*match, ZERO, "--solver", "FairSequencePlus"],
    }
    results = {}
    for name, words in commands.items():
        seconds, gigabytes, output = results[name] = process(words)
        lines = [" ".join(line.split()) for line in output.splitlines()]
        summary = "; ".join(
            line for line in lines if line.startswith(("Welfare", "WEF1 h", "WEF1 f", "Of opt"))
        )
        print_row(f"1/{share}", name, f"{seconds:.1f}", f"{gigabytes:.2f}", summary)
    solving = float(python(SOLVE, *commands["match"]))
    print_row(f"1/{share}", "FairSequence alone", f"{solving:.2f}", "", "")
    return results, solving


def count_scores(folder):
    with open(folder / "scores.csv", "rb") as file:
        return sum(1 for _ in file)


def main(folder):
    targets = Targets()
    python("from matcher_fairseq.solvers import warm; warm.warm_up(['FairSequencePlus'])")
    print_header("Size", "Command", "Seconds", "Peak GB", "Result")
    (tenth, tenth_solving), (whole, solving) = (
        measure(folder / "tenth", 10),
        measure(folder / "whole", 1),
    )
    for name in ("match", "match, zero scores off"):
        targets.at_most(f"{name} (s)", whole[name][0], 40)
        targets.at_most(f"{name} (GB)", whole[name][1], 3)
    targets.at_most("FairSequence alone (s)", solving, 5)
    targets.at_most("FairSequencePlus (s)", whole["match with FairSequencePlus"][0], 180)
    targets.at_most("audit (s)", whole["audit"][0], 60)
    growth = count_scores(folder / "whole") / count_scores(folder / "tenth")
    print(f"\nThe whole venue has {growth:.1f} times the scores of the tenth.")
    targets.at_most(
        "FairSequence alone: growth of time / of scores", solving / tenth_solving / growth, 2
    )
    for name in whole:
        for index, what in enumerate(("time", "memory")):
            ratio = whole[name][index] / tenth[name][index] / growth
            targets.at_most(f"{name}: growth of {what} / of scores", ratio, 2)
    targets.finish()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
