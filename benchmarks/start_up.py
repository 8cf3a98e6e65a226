"""Whole commands on a fresh install, and the time that each solver takes to compile.

python benchmarks/start_up.py [DATA_FOLDER]
"""

import os
import subprocess
import tempfile
from pathlib import Path

from datasets import REAL_SETS
from measure import COMMAND, Targets, command_seconds, folder_argument

DEMO = Path(__file__).parent.parent / "fixtures/demo"
DEMO_FILES = ["--scores", DEMO / "scores.csv", "--constraints", DEMO / "conflicts.csv"]
DEMO_FLAGS = [*DEMO_FILES, "--max_papers_default", 6]
RUNS = 3  # of a command that can be repeated, of which the best counts


def fresh_install(scratch):
    """Return an environment in which nothing has been compiled yet."""
    return {**os.environ, "NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=scratch)}


def measure_demo(targets, scratch):
    """Time the demo after `warm`, which prints its own times, and on a fresh install."""
    warmed = fresh_install(scratch)
    subprocess.run([*COMMAND, "warm"], env=warmed, check=True)
    match = [*DEMO_FLAGS, "--output", scratch]
    later = command_seconds(match, runs=RUNS, env=warmed)
    first = command_seconds(match, env=fresh_install(scratch))
    targets.at_most("demo: a later match (s)", later, 1.5)
    targets.at_most("demo: first match / a later one", first / later, 2)
    compare = command_seconds(["compare", *DEMO_FLAGS], env=fresh_install(scratch))
    targets.at_most("demo: first compare (s)", compare, 15)


def measure_real_sets(targets, folder, scratch):
    """Time a match of each real data set on a fresh install."""
    for name, counts in REAL_SETS.items():
        venue = ["--scores", folder / f"{name}.npz", "--max_papers_default", counts.load]
        match = [*venue, "--allow_zero_score_assignments", "--output", scratch]
        seconds = command_seconds(match, env=fresh_install(scratch))
        targets.at_most(f"{name}: first match (s)", seconds, 5)


def main(scratch):
    """Run the benchmark, with its caches and results in a scratch folder."""
    targets = Targets()
    measure_demo(targets, scratch)
    folder = folder_argument()
    if folder:
        measure_real_sets(targets, folder, scratch)
    targets.at_most("--help (s)", command_seconds(["--help"], runs=RUNS), 0.2)
    targets.finish()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary_folder:
        main(temporary_folder)
