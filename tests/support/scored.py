"""Runs `score` on small files, and reads what it wrote."""

import csv
from pathlib import Path

from exports import as_text

BIRDS = "Migration routes of arctic songbirds tracked across winters"
BEES = "Pollination by solitary bees in orchards"
ROCKS = "Dating volcanic basalt layers with isotopes"
PAPERS = [["paper", "title"], ["birds", BIRDS], ["bees", BEES], ["rocks", ROCKS]]
PUBLICATIONS = [
    ["reviewer", "title", "abstract"],
    ["ann", "Songbird migration", "We tracked a songbird over its arctic route."],
    ["bob", "Orchard pollinators", "A solitary bee pollinates more."],
    ["cyd", "Basalt", "An isotope dates each volcanic layer."],
]
EXPERTS = {"birds": "ann", "bees": "bob", "rocks": "cyd"}


def flags_for(**tables):
    """Save each table in the current folder under its flag's name, and return those flags."""
    words = []
    for flag, rows in tables.items():
        Path(f"{flag}.csv").write_text(as_text(rows), encoding="utf-8")
        words += [f"--{flag}", f"{flag}.csv"]
    return words


def score(cli, *words, **tables):
    """Run the command on these tables, and return what it did."""
    return cli("score", *flags_for(**tables), *words, "--output", "scores.csv")


def written():
    """Return the scores that were written, by paper and then by reviewer."""
    with open("scores.csv", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["paper", "reviewer", "score"]
    scores = {}
    for paper, reviewer, value in rows:
        assert 0 < float(value) <= 1, (paper, reviewer)
        scores.setdefault(paper, {})[reviewer] = float(value)
    return scores


def scores_of(cli, *words, **tables):
    """Run the command, which must succeed, and return the scores."""
    done = score(cli, *words, **tables)
    assert done.code == 0, done.err
    return written()


def best_reviewers(scores):
    return {paper: max(own, key=own.get) for paper, own in scores.items()}


def save_folder(name, files):
    """Make a folder of text files, in which a list of rows becomes CSV."""
    Path(name).mkdir(parents=True)
    for file, content in files.items():
        text = content if isinstance(content, str) else as_text(content)
        Path(name, file).write_text(text, encoding="utf-8")
    return name
