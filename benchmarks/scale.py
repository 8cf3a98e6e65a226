"""A simulated venue of AAAI's size, and one with a tenth of its scores, from CSV to results.

python benchmarks/scale.py [FOLDER]    # the files, about 500 MB, are kept in FOLDER

A child's peak memory counts its parent's, so this process loads no venue itself.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from measure import Targets, folder_argument, print_header, print_row, run_command
from workloads import SIZES

AAAI = SIZES["aaai"]
ZERO_SCORES = "--allow_zero_score_assignments"
# How the lines of a command's summary start that go into the table.
SUMMARY_LINES = ("Total score", "WEF1 h", "WEF1 f", "Of the best")

# Programs for child processes.
WARM_UP = "from matcher_fairseq.solvers import warm; warm.warm_up(['FairSequencePlus'])"
WRITE_VENUE = """
import sys, pathlib, workloads
papers, reviewers, keep = map(int, sys.argv[2:])
workloads.write_csv(*workloads.sparse(papers, reviewers, keep), pathlib.Path(sys.argv[1]))
"""
PRINT_SOLVING_SECONDS = """
import sys, measure
from matcher_fairseq import solve
from matcher_fairseq.runs import read_quietly
from matcher_fairseq.cli.program import build_parser
problem = read_quietly(build_parser().parse_args(sys.argv[1:])).problem
print(measure.timed(lambda: solve(problem), runs=2).seconds)
"""


class VenueCosts(NamedTuple):
    """What was measured on one venue."""

    commands: dict  # each one's `CommandCost`, by name
    solving_seconds: float  # of FairSequence alone, with the files already read


def run_python(program, *words):
    """Run a program that can import the benchmarks' modules, and return what it prints."""
    command = [sys.executable, "-c", program, *map(str, words)]
    done = subprocess.run(command, cwd=Path(__file__).parent, check=True, capture_output=True)
    return done.stdout


def commands_for(folder):
    """Return the arguments of each command to measure on the venue in a folder, by name."""
    files = ["--scores", folder / "scores.csv", "--constraints", folder / "conflicts.csv"]
    venue = [*files, "--num_reviewers", AAAI.demand, "--max_papers_default", AAAI.load]
    match = ["match", *venue, "--output", folder]
    return {
        "match, zero scores off": match,
        "match": [*match, ZERO_SCORES],
        "audit": ["audit", folder / "assignments.json", *venue, ZERO_SCORES],
        "match with FairSequencePlus": [*match, ZERO_SCORES, "--solver", "FairSequencePlus"],
    }


def summary_of(output):
    """Return the main figures in a command's output, on one line."""
    lines = [" ".join(line.split()) for line in output.splitlines()]
    return "; ".join(line for line in lines if line.startswith(SUMMARY_LINES))


def measure(folder, divisor):
    """Print and return the costs on a venue with AAAI's papers and reviewers over `divisor`."""
    if not (folder / "conflicts.csv").exists():
        papers = AAAI.papers // divisor
        reviewers = AAAI.reviewers // divisor
        run_python(WRITE_VENUE, folder, papers, reviewers, AAAI.keep)
    size = f"1/{divisor}"
    commands = commands_for(folder)
    costs = {}
    for name, words in commands.items():
        cost = run_command(words)
        print_row(
            size, name, f"{cost.seconds:.1f}", f"{cost.gigabytes:.2f}", summary_of(cost.output)
        )
        costs[name] = cost
    solving_seconds = float(run_python(PRINT_SOLVING_SECONDS, *commands["match"]))
    print_row(size, "FairSequence alone", f"{solving_seconds:.2f}", "", "")
    return VenueCosts(costs, solving_seconds)


def count_scores(folder):
    """Return the number of scores of the venue in a folder."""
    with open(folder / "scores.csv", "rb") as file:
        return sum(1 for _ in file)


def check_whole_venue(targets, whole):
    """Note the times and the memory on the whole venue."""
    costs = whole.commands
    for name in ("match", "match, zero scores off"):
        targets.at_most(f"{name} (s)", costs[name].seconds, 40)
        targets.at_most(f"{name} (GB)", costs[name].gigabytes, 3)
    targets.at_most("FairSequence alone (s)", whole.solving_seconds, 5)
    targets.at_most("FairSequencePlus (s)", costs["match with FairSequencePlus"].seconds, 180)
    targets.at_most("audit (s)", costs["audit"].seconds, 60)


def check_growth(targets, tenth, whole, growth_of_scores):
    """Note whether any cost grows more than twice as fast as the number of scores."""

    def check(name, what, growth):
        targets.at_most(f"{name}: growth of {what} / of scores", growth / growth_of_scores, 2)

    check("FairSequence alone", "time", whole.solving_seconds / tenth.solving_seconds)
    for name, large in whole.commands.items():
        small = tenth.commands[name]
        check(name, "time", large.seconds / small.seconds)
        check(name, "memory", large.gigabytes / small.gigabytes)


def main(folder):
    """Run the benchmark, with its files in a folder."""
    targets = Targets()
    run_python(WARM_UP)
    print_header("Size", "Command", "Seconds", "Peak GB", "Result")
    tenth = measure(folder / "tenth", divisor=10)
    whole = measure(folder / "whole", divisor=1)
    check_whole_venue(targets, whole)
    growth_of_scores = count_scores(folder / "whole") / count_scores(folder / "tenth")
    print(f"\nThe whole venue has {growth_of_scores:.1f} times the scores of the tenth.")
    check_growth(targets, tenth, whole, growth_of_scores)
    targets.finish()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(folder_argument() or scratch).resolve())
