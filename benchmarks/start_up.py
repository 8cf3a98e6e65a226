"""Whole commands on a fresh install, and the time that each solver takes to compile.

python benchmarks/start_up.py [DATA_FOLDER]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from datasets import REAL_SETS
from measure import COMMAND, Targets, timed_process

DEMO = Path(__file__).parent.parent / "fixtures/demo"


def main(folder):
    def empty_cache():
        return {**os.environ, "NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)}

    targets, warmed = Targets(), empty_cache()
    demo = ["--scores", DEMO / "scores.csv", "--constraints", DEMO / "conflicts.csv"]
    demo += ["--max_papers_default", 6]
    subprocess.run([*COMMAND, "warm"], env=warmed, check=True)
    later = timed_process([*demo, "--output", folder], 3, warmed)
    first = timed_process([*demo, "--output", folder], env=empty_cache())
    targets.at_most("demo: a later match (s)", later, 1.5)
    targets.at_most("demo: first match / a later one", first / later, 2)
    compare = timed_process(["compare", *demo], env=empty_cache())
    targets.at_most("demo: first compare (s)", compare, 15)
    for name, (_, load) in REAL_SETS.items() if sys.argv[1:] else ():
        words = ["--scores", Path(sys.argv[1], f"{name}.npz"), "--max_papers_default", load]
        words += ["--allow_zero_score_assignments", "--output", folder]
        targets.at_most(f"{name}: first match (s)", timed_process(words, env=empty_cache()), 5)
    targets.at_most("--help (s)", timed_process(["--help"], 3), 0.2)
    targets.finish()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
