"""The folder of plain files that `venue pull` writes and `--venue` reads."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path

from ...problem.edges import Edges, ScoreSource, aggregate, split_constraints
from ...problem.pairs import Pairs
from ...problem.scores import SparseScores
from ..kinds import BadFile, refusal
from ..roster import Roster
from ..roster.values_by_id import counts_in, edges_in
from ..saving.atomic import Content, prepare_folder, write_files
from ..snapshot import Settings, Snapshot
from ..tables.formats.csv_text import csv_text
from ..tables.formats.json_files import JsonObject
from ..tables.headers.layouts import CONSTRAINTS, DEMANDS, MAXIMUMS, SCORES, Layout
from ..tables.reader import Reader

FORMAT_VERSION = 3
INDEX = "venue.json"
UNFINISHED = ".unfinished"
NO_CUSTOM_COUNT = -1

# Of the index's entries that are not the form's.
TYPES = {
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
    "titles": dict,
    "names": dict,
}
NEW_IN_VERSION_2 = {
    "solver": "",
    "probability_limit": 1.0,
    "perturbation": 0.0,
    "bad_match_thresholds": [],
    "aliases": {},
    "deployed": [],
}
NEW_IN_VERSION_3: JsonObject = {"titles": {}, "names": {}}


def claim_folder(folder: Path, configuration: str) -> Path:
    """Make sure that a pull would replace nothing but its own files; return its working folder."""
    prepare_folder(folder)
    if (folder / INDEX).exists():
        theirs = read_index(folder)["configuration"]
        if theirs != configuration:
            text = f"{folder} holds the configuration {theirs}; choose another folder."
            raise refusal(BadFile.WRONG_FOLDER, text, path=folder)
    elif any(folder.iterdir()) and not (folder / UNFINISHED).is_dir():
        text = f"{folder} is not empty, and is not a pulled venue; choose another folder."
        raise refusal(BadFile.WRONG_FOLDER, text, path=folder)
    return folder / UNFINISHED


def save_folder(folder: Path, snapshot: Snapshot, runs: Mapping[str, str]) -> None:
    """Write a venue, and the texts of some of its assignments by title. Earlier runs stay."""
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
        "titles": snapshot.titles,
        "names": snapshot.names,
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
    """Return a file name that is safe whatever the title, and differs for different titles."""
    words = re.sub(r"[^A-Za-z0-9]+", "-", title)[:40].strip("-")
    digest = hashlib.sha256(title.encode()).hexdigest()[:6]
    return f"run-{words}-{digest}.json"


def _rows(snapshot: Snapshot, pairs: Pairs, value: int) -> Iterator[tuple[str, str, int]]:
    for paper, reviewer in pairs.as_tuples():
        yield snapshot.papers[paper], snapshot.reviewers[reviewer], value


def _score_rows(snapshot: Snapshot) -> Iterator[str]:
    """Yield the text of the scores, a paper at a time."""
    for index, paper in enumerate(snapshot.papers):
        reviewers, scores = snapshot.scores.stored_row(index)
        cells = zip(reviewers.tolist(), scores.tolist(), strict=True)
        yield csv_text((paper, snapshot.reviewers[reviewer], score) for reviewer, score in cells)


def read_index(folder: Path) -> JsonObject:
    """Return a folder's venue.json, checked, and in the newest format version."""
    path = folder / INDEX
    if not path.exists():
        text = f"{folder} is not a folder made by `venue pull`."
        if (folder / UNFINISHED).exists():
            text = f"{folder} is unfinished; run the same pull again."
        raise refusal(BadFile.WRONG_FOLDER, text, path=folder)

    index = Reader().json(path)
    if index.get("format_version") == 1:
        index |= NEW_IN_VERSION_2 | NEW_IN_VERSION_3
    elif index.get("format_version") == 2:
        index |= NEW_IN_VERSION_3
    elif index.get("format_version") != FORMAT_VERSION:
        text = (
            f"{path} has format version {index.get('format_version')}, and this release reads "
            f"up to version {FORMAT_VERSION}. Upgrade matcher_fairseq."
        )
        raise refusal(BadFile.OTHER_VERSION, text, path=path)
    _check_types(index, path)
    return index


def _check_types(index: JsonObject, path: Path) -> None:
    types: JsonObject = {field.name: field.type for field in fields(Settings)} | TYPES
    for key, expected in types.items():
        if not isinstance(index.get(key), expected):
            text = f"{path}: {key} is missing, or is of the wrong type."
            raise refusal(BadFile.MALFORMED, text, path=path)
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in index["deployed"]):
        text = f"{path}: deployed must list [paper, reviewer] pairs."
        raise refusal(BadFile.MALFORMED, text, path=path)


def saved_runs(folder: Path) -> list[tuple[str, Path]]:
    """Return the title and the file of each assignment that was pulled with a venue."""
    runs = read_index(folder)["runs"]
    return [(title, folder / Path(str(name)).name) for title, name in runs.items()]


def load_folder(folder: Path, reader: Reader) -> tuple[Snapshot, Roster]:
    """Read a pulled venue."""
    index = read_index(folder)
    papers = sorted(map(str, index["papers"]))
    reviewers = sorted(map(str, index["reviewers"]))
    aliases = index["aliases"]
    roster = Roster(papers, reviewers, reader, aliases=aliases, paper_aliases=aliases)
    scores = _edges(folder / "scores.csv", SCORES, roster)
    with_values = replace(CONSTRAINTS, last_is_optional=False)
    conflicts, forced = split_constraints(_edges(folder / "constraints.csv", with_values, roster))
    snapshot = Snapshot(
        settings=Settings(**{field.name: index[field.name] for field in fields(Settings)}),
        papers=papers,
        reviewers=reviewers,
        scores=aggregate([ScoreSource(scores, default=index["default_score"])]),
        conflicts=conflicts,
        forced=forced,
        custom_demands=_custom_counts(folder / "demands.csv", DEMANDS, roster),
        custom_max_papers=_custom_counts(folder / "max_papers.csv", MAXIMUMS, roster),
        rules=index["rules"],
        aliases=aliases,
        deployed=index["deployed"],
        titles={paper: str(title) for paper, title in index["titles"].items()},
        names={reviewer: str(name) for reviewer, name in index["names"].items()},
    )
    return snapshot, roster


def _edges(path: Path, layout: Layout, roster: Roster) -> Edges:
    table = roster.reader.own_table(path, layout)
    return edges_in(table, layout.by_position[-1].kind, roster, is_escaped=True)


def _custom_counts(path: Path, layout: Layout, roster: Roster) -> dict[str, int]:
    noun, kind = (column.kind for column in layout.by_position)
    table = roster.reader.own_table(path, layout)
    counts = counts_in(table, kind, NO_CUSTOM_COUNT, roster, is_escaped=True).tolist()
    by_id = zip(roster.ids(noun), counts, strict=True)
    return {name: count for name, count in by_id if count != NO_CUSTOM_COUNT}
