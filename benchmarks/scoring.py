"""How well `score` orders papers by expertise, and its time and memory on 20,000 papers.

python benchmarks/scoring.py GOLD_TEXTS [MODEL ...]
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from gold import loss_with_interval, values_in
from measure import COMMAND, Targets, command_seconds, peak_gigabytes, print_header, print_row

from matcher_fairseq.settings import DEFAULT_MODEL

# The large venue, which is simulated.
PAPERS = 20_000
REVIEWERS = 20_000
PUBLICATIONS_EACH = 10
TOPICS = 60
TOPICS_EACH = 3
TEXTS_MIXED = 3  # real texts, whose words one simulated text is drawn from
RARE_WORDS = 200_000  # that are made up, as a large venue has many more words than the real texts
RARE_WORDS_EACH = 5


def measure_quality(gold, folder, label, *words):
    """Print a row for one method on the gold texts, and return its loss."""
    output = folder / "gold.csv"
    files = ["--papers", gold / "papers.csv", "--publications", gold / "publications.csv"]
    command = ["score", *files, "--output", output, *words]
    first = command_seconds(command)
    again = command_seconds(command)
    loss, low, high = loss_with_interval(values_in(output), values_in(gold / "expertise.csv"))
    print_row(label, f"{loss:.3f}", f"{low:.3f} to {high:.3f}", first, again)
    return loss


def simulated_texts(gold, rng):
    """Yield titles and abstracts without end, each a random mix of the words of a few real ones."""
    with open(gold / "publications.csv", encoding="utf-8", newline="") as file:
        real = [f"{row['title']} {row['abstract']}".split() for row in csv.DictReader(file)]
    while True:
        pool = [word for at in rng.integers(len(real), size=TEXTS_MIXED) for word in real[at]]
        words = [pool[at] for at in rng.permutation(len(pool))[: len(pool) // TEXTS_MIXED]]
        words += [f"term{number}" for number in rng.integers(RARE_WORDS, size=RARE_WORDS_EACH)]
        yield " ".join(words[:10]), " ".join(words[10:])


def write_large_venue(gold, folder):
    """Write the simulated venue's three files, and return the flags that name them."""
    rng = np.random.default_rng(0)
    texts = simulated_texts(gold, rng)

    def topics():
        return ";".join(f"area {number}" for number in rng.choice(TOPICS, TOPICS_EACH))

    files = {
        "papers": [("paper", "topics", "title", "abstract")],
        "reviewers": [("reviewer", "topics")],
        "publications": [("reviewer", "title", "abstract")],
    }
    files["papers"] += [(f"p{paper}", topics(), *next(texts)) for paper in range(PAPERS)]
    for reviewer in (f"r{number}" for number in range(REVIEWERS)):
        files["reviewers"].append((reviewer, topics()))
        files["publications"] += [(reviewer, *next(texts)) for _ in range(PUBLICATIONS_EACH)]
    flags = []
    for name, rows in files.items():
        with open(folder / f"{name}.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        flags += [f"--{name}", folder / f"{name}.csv"]
    return flags


def seconds_and_gigabytes(words):
    """Run our command line, and return its time and its peak memory."""
    start = time.perf_counter()
    with subprocess.Popen([*COMMAND, *map(str, words)], stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"`{words[0]}` failed.")
    return time.perf_counter() - start, peak_gigabytes(usage)


def main():
    """Run the benchmark."""
    gold = Path(sys.argv[1])
    targets = Targets()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_header("Method", "Loss", "95% interval", "Seconds", "Seconds again")
        targets.at_most("loss by words", measure_quality(gold, folder, "words"), 0.27)
        for model in (DEFAULT_MODEL, *sys.argv[2:]):
            loss = measure_quality(gold, folder, model, "--model", model, "--cache", folder)
            if model == DEFAULT_MODEL:
                targets.at_most("loss by embeddings", loss, 0.22)

        flags = write_large_venue(gold, folder)
        seconds, gigabytes = seconds_and_gigabytes(["score", *flags, "--output", folder / "s.csv"])
        targets.at_most(f"{PAPERS:,} papers by topics and words (s)", seconds, 120)
        targets.at_most("their memory (GB)", gigabytes, 4)
    targets.finish()


if __name__ == "__main__":
    main()
