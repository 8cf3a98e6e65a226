"""The report of the largest venue, in a real browser: its size, and how soon it answers.

python benchmarks/page.py VECTORS    # needs chromedriver

It is ICML's job from `icml.py`, with simulated titles and names of a usual length.
"""

import sys
import tempfile
from pathlib import Path

import abstracts
import icml
import numpy as np
from measure import Targets, run_command, timed

sys.path.append(str(Path(__file__).parents[1] / "tests/support"))
from browser import started_browser

MOST_MEGABYTES = 15
MOST_SECONDS = 3
WORDS_OF_TITLE = 11
WORDS_OF_NAME = 2
LETTERS_OF_WORD = 7


def add_column(path, header, word_count):
    """Add a column of random words to a CSV file."""
    first, *rows = path.read_text().splitlines()
    shape = (len(rows), word_count, LETTERS_OF_WORD)
    letters = np.random.default_rng(0).choice(list("abcdefghijklmnopqrstuvwxyzé"), shape)
    cells = [" ".join(map("".join, words)) for words in letters]
    lines = [f"{first},{header}", *map(",".join, zip(rows, cells, strict=True))]
    path.write_text("\n".join(lines) + "\n", "utf-8")


def write_page(folder, vectors):
    """Match the venue, and return the path of its report."""
    icml.write_csv(icml.job_on(abstracts.venue(vectors), seed=0), folder)
    add_column(folder / "papers.csv", "title", WORDS_OF_TITLE)
    add_column(folder / "reviewers.csv", "name", WORDS_OF_NAME)
    page = folder / "report.html"
    run_command(
        [*icml.command_for(folder, icml.PLUS), "--output", folder / "out", "--report", page]
    )
    return page


def main():
    """Run the benchmark."""
    targets = Targets()
    with tempfile.TemporaryDirectory() as name:
        page = write_page(Path(name), sys.argv[1])
        targets.at_most("size (MB)", page.stat().st_size / 1e6, MOST_MEGABYTES)
        with started_browser(name) as browser:
            actions = {
                "opening the page": lambda: (browser.open(page), browser.settle()),
                "opening a paper": lambda: browser.click("#papers td a"),
                "closing it": lambda: browser.click("dialog .close"),
                "a first search": lambda: browser.type("#papers input", "paper00012"),
            }
            for action, work in actions.items():
                targets.at_most(f"{action} (s)", timed(work).seconds, MOST_SECONDS)
            targets.at_most("errors", len(browser.errors()), 0)
    targets.finish()


if __name__ == "__main__":
    main()
