"""Writes the scores that `score` has made."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...messages.progress import progress_bar
from ...scoring.selection import STEPS, MadeScores
from ..tables.formats.csv_text import csv_text
from .atomic import write_files

HEADER = "paper,reviewer,score\n"


def save_scores(
    path: Path, scores: MadeScores, papers: Sequence[str], reviewers: Sequence[str]
) -> None:
    """Write the scores as CSV, a paper at a time; or else leave the file as it was."""
    write_files({path: _rows(scores, papers, reviewers)})


def _rows(scores: MadeScores, papers: Sequence[str], reviewers: Sequence[str]) -> Iterator[str]:
    """Yield the header, and then each paper's rows. Each id and number is worded only once."""
    reviewer_cells = [_as_cell(reviewer) for reviewer in reviewers]
    numbers = [f"{steps / STEPS:g}" for steps in range(STEPS + 1)]
    starts = scores.pairs.starts
    yield HEADER
    with progress_bar("Writing", len(papers), shown=True) as bar:
        for index, paper in enumerate(map(_as_cell, papers)):
            columns = scores.pairs.row(index).tolist()
            values = scores.steps[starts[index] : starts[index + 1]].tolist()
            yield "".join(
                [
                    f"{paper},{reviewer_cells[column]},{numbers[value]}\n"
                    for column, value in zip(columns, values, strict=True)
                ]
            )
            bar.update()


def _as_cell(name: str) -> str:
    return csv_text([[name]]).removesuffix("\n")
