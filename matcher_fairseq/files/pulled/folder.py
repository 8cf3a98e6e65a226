"""The folder of plain files that `venue pull` writes and `--venue` reads."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...problem.edges import Edges, ScoreSource, aggregate, split_constraints
from ...problem.pairs import Pairs
from ...problem.scores import SparseScores
from ..atomic import Content, prepare_folder, write_files
from ..roster import Roster
from ..snapshot import Settings, Snapshot
from ..tables.csv_text import csv_text
from ..tables.layouts import CONSTRAINTS, DEMANDS, MAXIMUMS, SCORES, Layout
from ..tables.reader import Reader

FORMAT_VERSION = 2
INDEX = "venue.json"
UNFINISHED = ".unfinished"
KINDS = {
    "papers": list,
    "reviewers": list,
    "default_score": int | float,
    "rules": dict,
    "runs": dict,
    "probability_limit": int | float,
    "perturbation": int | float,
    "bad_match_thresholds": list,
    "aliases": dict,
    "deployed": list,
}
NEW_IN_VERSION_2 = {
    "solver": "",
    "probability_limit": 1.0,
    "perturbation": 0.0,
    "bad_match_thresholds": [],
    "aliases": {},
    "deployed": [],
}


def claim_folder(folder: Path, configuration: str) -> Path:
    """Make sure that a pull would replace nothing but its own files. Returns its working folder."""
    prepare_folder(folder)
    if (folder / INDEX).exists():
        if (theirs := read_index(folder)["configuration"]) != configuration:
            raise InputError(f"{folder} holds the configuration {theirs}; choose another folder.")
    elif any(folder.iterdir()) and not (folder / UNFINISHED).is_dir():
        raise InputError(
            f"{folder} is not empty, and is not a pulled venue; choose another folder."
        )
    return folder / UNFINISHED


def save_folder(folder: Path, snapshot: Snapshot, runs: Mapping[str, str]) -> None:
    """`runs` are the texts of assignments, by title. Runs from earlier pulls stay."""
    earlier = read_index(folder)["runs"] if (folder / INDEX).exists() else {}
    names = {title: _run_file_name(title) for title in runs}
    scores = snapshot.scores
    index = {
        "format_version": FORMAT_VERSION,
        **asdict(snapshot.settings),
        "default_score": scores.default if isinstance(scores, SparseScores) else 0.0,
        "runs": earlier | names,
        "rules": snapshot.rules,
        "papers": snapshot.papers,
        "reviewers": snapshot.reviewers,
        "aliases": snapshot.aliases,
        "deployed": snapshot.deployed,
    }
    constraints = [*_rows(snapshot, snapshot.conflicts, -1), *_rows(snapshot, snapshot.forced, 1)]
    files: dict[str, Content] = {
        "scores.csv": _score_rows(snapshot),
        "constraints.csv": csv_text(constraints),
        "demands.csv": csv_text(sorted(snapshot.custom_demands.items())),
        "max_papers.csv": csv_text(sorted(snapshot.custom_max_papers.items())),
        **{names[title]: text for title, text in runs.items()},
        INDEX: json.dumps(index, indent=2),
    }
    write_files({folder / name: content for name, content in files.items()})


def _run_file_name(title: str) -> str:
    digest = hashlib.sha256(title.encode()).hexdigest()[:6]
    return f"run-{re.sub(r'[^A-Za-z0-9]+', '-', title)[:40].strip('-')}-{digest}.json"


def _rows(snapshot: Snapshot, pairs: Pairs, value: int) -> Iterator[tuple[str, str, int]]:
    for paper, reviewer in zip(pairs.rows.tolist(), pairs.columns.tolist(), strict=True):
        yield snapshot.papers[paper], snapshot.reviewers[reviewer], value


def _score_rows(snapshot: Snapshot) -> Iterator[str]:
    for index, paper in enumerate(snapshot.papers):
        reviewers, scores = (column.tolist() for column in snapshot.scores.stored_row(index))
        yield csv_text(
            (paper, snapshot.reviewers[r], s) for r, s in zip(reviewers, scores, strict=True)
        )


def read_index(folder: Path) -> dict[str, Any]:
    path = folder / INDEX
    if not path.exists():
        state = "is unfinished; run the same pull again" if (folder / UNFINISHED).exists() else ""
        raise InputError(f"{folder} {state or 'is not a folder made by `venue pull`'}.")
    index = Reader().json(path)
    if index.get("format_version") == 1:
        index |= NEW_IN_VERSION_2
    elif index.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {index.get('format_version')}, and this release reads "
            f"up to version {FORMAT_VERSION}. Upgrade matcher_fairseq."
        )
    kinds: dict[str, Any] = {field.name: field.type for field in fields(Settings)} | KINDS
    for key, kind in kinds.items():
        if not isinstance(index.get(key), kind):
            raise InputError(f"{path}: {key} is missing, or is of the wrong type.")
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in index["deployed"]):
        raise InputError(f"{path}: deployed must list [paper, reviewer] pairs.")
    return index


def saved_runs(folder: Path) -> list[tuple[str, Path]]:
    return [
        (title, folder / Path(str(name)).name) for title, name in read_index(folder)["runs"].items()
    ]


def load_folder(folder: Path, reader: Reader) -> tuple[Snapshot, Roster]:
    index = read_index(folder)
    papers, reviewers = (sorted(map(str, index[side])) for side in ("papers", "reviewers"))
    roster = Roster(papers, reviewers, reader, aliases=index["aliases"])
    scores = _edges(roster, folder / "scores.csv", SCORES)
    constraints = _edges(
        roster, folder / "constraints.csv", CONSTRAINTS._replace(last_is_optional=False)
    )
    snapshot = Snapshot(
        Settings(**{field.name: index[field.name] for field in fields(Settings)}),
        papers,
        reviewers,
        aggregate([ScoreSource(scores, default=index["default_score"])]),
        *split_constraints(constraints),
        _custom(roster, folder / "demands.csv", DEMANDS),
        _custom(roster, folder / "max_papers.csv", MAXIMUMS),
        index["rules"],
        index["aliases"],
        index["deployed"],
    )
    return snapshot, roster


def _edges(roster: Roster, path: Path, layout: Layout) -> Edges:
    return roster.edges(roster.reader.own_table(path, layout), layout.columns[-1], ours=True)


def _custom(roster: Roster, path: Path, layout: Layout) -> dict[str, int]:
    counts = roster.counts(roster.reader.own_table(path, layout), -1, ours=True).tolist()
    ids = roster.papers if layout == DEMANDS else roster.reviewers
    return {name: count for name, count in zip(ids, counts, strict=True) if count >= 0}
