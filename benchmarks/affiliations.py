"""Times `check` on 50,000 simulated affiliations, beside the same lists with short codes.

    python benchmarks/affiliations.py

All the affiliations differ, so none is parsed once for many.
"""

import csv
import tempfile
from pathlib import Path

import numpy as np
from measure import command_seconds

AFFILIATIONS = 50_000
INSTITUTIONS = 8_000
FORMS = ("University of {}", "{} Univ.", "{} Institute of Technology", "{} State University")
PARTS = ("", "Dept. of Computer Science, ", "Physics, ", "1: School of Engineering, ")
SYLLABLES = [start + end for start in "bdfgklmnprstvz" for end in ("a", "en", "il", "or", "u")]


def simulated(rng):
    """Return the affiliations in full, and their institutions as codes."""
    places = ["".join(rng.choice(SYLLABLES, 3)).title() for _ in range(INSTITUTIONS)]
    numbers = rng.integers(INSTITUTIONS, size=AFFILIATIONS).tolist()
    in_full = []
    for row, number in enumerate(numbers):
        name = FORMS[number % len(FORMS)].format(places[number])
        in_full.append(f"{rng.choice(PARTS)}{name}, {10_000 + row} {places[number // 9]}, Norway")
    return in_full, [f"code{number}" for number in numbers]


def seconds_for(affiliations, folder):
    """Return the time of a `check` in which the papers have half of them, and one score each."""
    half = len(affiliations) // 2
    tables = {
        "papers": [("paper", "institution"), *enumerate(affiliations[:half])],
        "reviewers": [("reviewer", "institution")],
        "scores": [("paper", "reviewer", "score")],
    }
    for number, text in enumerate(affiliations[half:]):
        tables["reviewers"].append((f"r{number}", text))
        tables["scores"] += [(number, f"r{(number + step) % half}", 1) for step in range(3)]
    words = ["check", "--num_reviewers", 1, "--max_papers_default", 3]
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        words += [f"--{name}", folder / f"{name}.csv"]
    return command_seconds([*words, "--conflicts_from", "institution"], runs=2)


def main():
    """Print both times, and their ratio."""
    with tempfile.TemporaryDirectory() as folder:
        in_full, as_codes = (
            seconds_for(each, Path(folder)) for each in simulated(np.random.default_rng(0))
        )
    print(f"In full {in_full:.1f} s, as codes {as_codes:.1f} s: {in_full / as_codes:.1f} times")


if __name__ == "__main__":
    main()
