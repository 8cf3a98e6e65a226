"""The folder of plain files that `venue pull` writes and `--venue` reads.

venue.json has the form, the ids, and an object for each thing that is known of papers or people.
The pairs and the counts are in CSV files beside it.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path

import numpy as np

from ..atomic import Content, prepare_folder, write_files
from ..conference.facts import Bids, Facts, GivenAssignments, GivenRules, ListHeader, ScoreSet
from ..conference.members import Paper, Person
from ..errors import refusal
from ..messages.kinds import AboutVenue, BadFile
from ..messages.notices import General, Notice
from ..problem.edges import CONFLICT, FORCED, Edges, ScoreSource, aggregate, split_constraints
from ..settings.values import NamedFile
from ..settings.venue import Form
from .participants import roster_of
from .roster import Roster, counts_in, edges_in
from .systems.openreview import attribute_rules
from .tables import Reader
from .tables.formats import csv_text
from .tables.formats.json_files import JsonObject, JsonValue
from .tables.headers.layouts import CONSTRAINTS, DEMANDS, MAXIMUMS, SCORES, Layout

FORMAT_VERSION = 5
INDEX = "venue.json"
UNFINISHED = ".unfinished"
BIDS = "bids.csv"
WITHOUT_BIDS = "scores_without_bids.csv"  # of the same pairs

# The warnings of a download that hold for every match of its folder. The index has their names.
LASTING_WARNINGS = (
    AboutVenue.AUTHOR_DEPLOYED,
    AboutVenue.AUTHORS_WITHOUT_CONFLICT,
    AboutVenue.DEPLOYED_IGNORED,
    AboutVenue.NO_CONFLICTS,
    AboutVenue.SCORES_MISSING,
    AboutVenue.SENIOR_IN_CONFLICT,
)

# Of the index's entries that are not the form's.
TYPES = {
    "papers": list,
    "reviewers": list,
    "default_score": int | float,
    "has_bids": bool,
    "rules": dict,
    "runs": dict,
    "warnings": list,
    "probability_limit": int | float,
    "perturbation": int | float,
    "bad_match_thresholds": list,
    "aliases": dict,
    "deployed": list,
    "movable": list | None,
    "invited": list,
    "other_papers": list,
    "other_people": list,
}
OF_ASSIGNMENTS = ("deployed", "movable", "invited")  # the entries that list pairs
NEW_IN_VERSION_2 = {
    "solver": "",
    "probability_limit": 1.0,
    "perturbation": 0.0,
    "bad_match_thresholds": [],
    "aliases": {},
    "deployed": [],
}
NEW_IN_VERSION_4: JsonObject = {"other_papers": [], "other_people": []}

# The index's objects that go from an id to one field of a paper or of a person. Any may be absent.
# A new thing to know of either needs no new version: it is one more of their `columns`.
OF_PAPERS = {
    "titles": "title",
    "abstracts": "abstract",
    "authors": "authors",
    "paper_institutions": "institutions",
    "paper_domains": "domains",
    "paper_tracks": "tracks",
    "paper_topics": "topics",
    "paper_columns": "columns",
}
OF_PEOPLE = {
    "names": "name",
    "institutions": "institutions",
    "domains": "domains",
    "tracks": "tracks",
    "topics": "topics",
    "people_columns": "columns",
}


def claim_folder(folder: Path, configuration: str) -> Path:
    """Make sure that a pull would replace nothing but its own files; return its working folder."""
    prepare_folder(folder)
    if (folder / INDEX).exists():
        theirs = _read_index(folder, Reader())["configuration"]
        if theirs != configuration:
            text = f"{folder} holds the configuration {theirs}; choose another folder."
            raise refusal(General.BAD_INPUT, text, path=folder)
    elif any(folder.iterdir()) and not (folder / UNFINISHED).is_dir():
        text = f"{folder} is not empty, and is not a pulled venue; choose another folder."
        raise refusal(General.BAD_INPUT, text, path=folder)
    return folder / UNFINISHED


def save_folder(
    folder: Path, venue: Facts, runs: Mapping[str, str], warnings: Iterable[Notice] = ()
) -> None:
    """Write a venue, its warnings, and some assignments' texts by title. Earlier runs stay."""
    earlier = _read_index(folder, Reader())["runs"] if (folder / INDEX).exists() else {}
    names = {title: _run_file_name(title) for title in runs}
    constraints = [(*pair, CONFLICT) for pair in venue.ids_of(venue.conflicts)]
    constraints += [(*pair, FORCED) for pair in venue.ids_of(venue.forced)]
    files: dict[str, Content] = {
        "scores.csv": _score_rows(venue),
        "constraints.csv": csv_text(constraints),
        "demands.csv": _count_rows({name: each.demand for name, each in venue.papers.items()}),
        "max_papers.csv": _count_rows({each.id: each.custom_load for each in venue.committee}),
        **_files_of_bids(venue),
        **{names[title]: text for title, text in runs.items()},
        INDEX: json.dumps(_index_of(venue, earlier | names, warnings), indent=2),
    }
    write_files({folder / name: content for name, content in files.items()})


def _index_of(venue: Facts, runs: Mapping[str, str], warnings: Iterable[Notice]) -> JsonObject:
    assert venue.form is not None
    members: list[Paper | Person] = [*venue.papers.values(), *venue.people.values()]
    return {
        "format_version": FORMAT_VERSION,
        **asdict(venue.form),
        "default_score": venue.scores[0].scores.default,
        "has_bids": venue.scores[0].bids is not None,
        "runs": runs,
        "warnings": [
            {"kind": each.kind.name, "text": each.text}
            for each in warnings
            if each.kind in LASTING_WARNINGS
        ],
        "rules": {
            rule["name"]: {key: value for key, value in rule.items() if key != "name"}
            for rule in venue.rules.groups
        },
        "papers": list(venue.papers),
        "other_papers": list(venue.other_papers),
        "reviewers": list(venue.reviewers),
        "other_people": [name for name in venue.people if name not in venue.column_of],
        "aliases": {name: each.id for each in members for name in each.other_names},
        "deployed": venue.assignments.deployed,
        "movable": venue.assignments.movable,
        "invited": venue.assignments.invited,
        **{key: _by_id(venue.submissions, field) for key, field in OF_PAPERS.items()},
        **{key: _by_id(venue.people, field) for key, field in OF_PEOPLE.items()},
    }


def _by_id(members: Mapping[str, Paper | Person], field: str) -> JsonObject:
    return {name: value for name, each in members.items() if (value := getattr(each, field))}


def _count_rows(counts: Mapping[str, int | None]) -> str:
    return csv_text((name, count) for name, count in counts.items() if count is not None)


def _score_rows(venue: Facts) -> Iterator[str]:
    """Yield the text of the scores, a paper at a time."""
    (total,) = venue.scores
    for index, paper in enumerate(venue.papers):
        reviewers, scores = total.scores.stored_row(index)
        cells = zip(reviewers.tolist(), scores.tolist(), strict=True)
        yield csv_text((paper, venue.reviewers[reviewer], score) for reviewer, score in cells)


def _files_of_bids(venue: Facts) -> dict[str, Content]:
    """Return the texts of the two files on bids. They are empty if the form names none."""
    bids = venue.scores[0].bids
    if bids is None:
        return {BIDS: "", WITHOUT_BIDS: ""}
    pairs = venue.ids_of(bids.pairs)
    return {
        name: csv_text((*pair, value) for pair, value in zip(pairs, values.tolist(), strict=True))
        for name, values in ((BIDS, bids.values), (WITHOUT_BIDS, bids.without))
    }


def _run_file_name(title: str) -> str:
    """Return a file name that is safe whatever the title, and differs for different titles."""
    words = re.sub(r"[^A-Za-z0-9]+", "-", title)[:40].strip("-")
    digest = hashlib.sha256(title.encode()).hexdigest()[:6]
    return f"run-{words}-{digest}.json"


def _read_index(folder: Path, reader: Reader) -> JsonObject:
    """Return a folder's venue.json, checked, and in the newest format version."""
    path = folder / INDEX
    if not path.exists():
        text = f"{folder} is not a folder made by `venue pull`."
        if (folder / UNFINISHED).exists():
            text = f"{folder} is unfinished; run the same pull again."
        raise refusal(General.BAD_INPUT, text, path=folder)

    index = reader.json(path)
    if index.get("format_version") == 1:
        index |= NEW_IN_VERSION_2 | NEW_IN_VERSION_4
    elif index.get("format_version") in (2, 3):
        index |= NEW_IN_VERSION_4
    elif index.get("format_version") not in (4, FORMAT_VERSION):
        text = (
            f"{path} has format version {index.get('format_version')}, and this release reads "
            f"up to version {FORMAT_VERSION}. Upgrade matcher_fairseq."
        )
        raise refusal(General.BAD_INPUT, text, path=path)
    index.setdefault("invited", [])
    index.setdefault("has_bids", False)  # before version 5
    index.setdefault("warnings", [])  # likewise
    _check_types(index, path)
    return index


def _check_types(index: JsonObject, path: Path) -> None:
    types: JsonObject = {field.name: field.type for field in fields(Form)} | TYPES
    for key, expected in types.items():
        if not isinstance(index.get(key), expected):
            text = f"{path}: {key} is missing, or is of the wrong type."
            raise refusal(BadFile.MALFORMED, text, path=path)
    for key in OF_ASSIGNMENTS:
        if not all(isinstance(pair, list) and len(pair) == 2 for pair in index.get(key) or ()):
            text = f"{path}: {key} must list [paper, reviewer] pairs."
            raise refusal(BadFile.MALFORMED, text, path=path)


def load_folder(folder: Path, reader: Reader) -> tuple[Facts, list[NamedFile]]:
    """Read a pulled venue. Return it, and the assignments that were pulled with it."""
    index = _read_index(folder, reader)
    reader.notices.add(*_warnings_in(index, folder / INDEX))
    members = _members_in(index, folder / INDEX)
    roster = roster_of(members, reader.notices)
    scores = _edges(folder / "scores.csv", SCORES, roster, reader)
    with_values = replace(CONSTRAINTS, last_is_optional=False)
    constraints = _edges(folder / "constraints.csv", with_values, roster, reader)
    conflicts, forced = split_constraints(constraints)
    demands = _counts(folder / "demands.csv", DEMANDS, roster, reader)
    loads = _counts(folder / "max_papers.csv", MAXIMUMS, roster, reader)

    total = aggregate([ScoreSource(scores, default=index["default_score"])])
    bids = _bids_in(folder, roster, reader) if index["has_bids"] else None
    venue = replace(
        members,
        papers={
            name: replace(each, demand=demands.get(name)) for name, each in members.papers.items()
        },
        people={
            name: replace(each, custom_load=loads.get(name))
            for name, each in members.people.items()
        },
        scores=[ScoreSet(str(folder), total, bids=bids)],
        conflicts=conflicts,
        forced=forced,
        rules=GivenRules(attribute_rules(index["rules"], roster, "The venue's rules")),
        lists=ListHeader.over(members.committee, str(folder)),
        assignments=_assignments_in(index),
        form=Form(**{field.name: index[field.name] for field in fields(Form)}),
    )
    runs = index["runs"].items()
    return venue, [NamedFile(title, folder / Path(str(name)).name) for title, name in runs]


def _warnings_in(index: JsonObject, path: Path) -> list[Notice]:
    try:
        return [
            Notice(AboutVenue[each["kind"]], f"When the venue was pulled: {each['text']}")
            for each in index["warnings"]
        ]
    except (KeyError, TypeError) as error:
        text = f"{path}: each of the warnings needs a known kind and a text."
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _bids_in(folder: Path, roster: Roster, reader: Reader) -> Bids:
    made = _edges(folder / BIDS, SCORES, roster, reader)
    without = _edges(folder / WITHOUT_BIDS, SCORES, roster, reader)
    if not np.array_equal(made.pairs.keys, without.pairs.keys):
        text = f"{folder / BIDS} and {WITHOUT_BIDS} must have the same pairs; pull the venue again."
        raise refusal(BadFile.MALFORMED, text, path=folder / BIDS)
    return Bids(*made, without.values)


def _assignments_in(index: JsonObject) -> GivenAssignments:
    pairs = {key: [(paper, who) for paper, who in index.get(key) or ()] for key in OF_ASSIGNMENTS}
    movable = None if index.get("movable") is None else pairs["movable"]
    return GivenAssignments(deployed=pairs["deployed"], movable=movable, invited=pairs["invited"])


def _members_in(index: JsonObject, path: Path) -> Facts:
    """Return the papers and the people in an index."""
    other_names: dict[str, list[str]] = {}
    for name, owner in index["aliases"].items():
        other_names.setdefault(str(owner), []).append(name)
    of_papers = _fields_in(index, OF_PAPERS, path)
    of_people = _fields_in(index, OF_PEOPLE, path)

    def paper(name: str) -> Paper:
        return Paper(name, other_names=tuple(other_names.get(name, ())), **of_papers[name])

    papers = {name: paper(name) for name in sorted(map(str, index["papers"]))}
    others = {name: paper(name) for name in map(str, index["other_papers"]) if name not in papers}
    reviewers = sorted(map(str, index["reviewers"]))
    authors = [name for each in (*papers.values(), *others.values()) for name in each.authors]
    people = {}
    for number, name in enumerate([*reviewers, *map(str, index["other_people"]), *authors]):
        if name not in people:
            names = tuple(other_names.get(name, ()))
            is_member = number < len(reviewers)
            people[name] = Person(name, other_names=names, is_member=is_member, **of_people[name])
    return Facts(papers=papers, other_papers=others, people=people, reviewers=reviewers)


def _fields_in(index: JsonObject, keys: Mapping[str, str], path: Path) -> dict[str, JsonObject]:
    """Return the fields that an index gives for each paper, or for each person, by id."""
    by_id: dict[str, JsonObject] = defaultdict(dict)
    for key, field in keys.items():
        try:
            for name, value in index.get(key, {}).items():
                by_id[name][field] = _as_field(field, value)
        except (AttributeError, TypeError, ValueError) as error:
            text = f"{path}: {key} is of the wrong type."
            raise refusal(BadFile.MALFORMED, text, path=path) from error
    return by_id


def _as_field(field: str, value: JsonValue) -> object:
    if field in ("title", "abstract", "name"):
        return str(value)
    if field == "topics":
        return {topic: float(weight) for topic, weight in value.items()}
    if field == "columns":
        return {header: _as_texts(entries) for header, entries in value.items()}
    return _as_texts(value)


def _as_texts(value: JsonValue) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise TypeError(value)
    return tuple(map(str, value))


def _edges(path: Path, layout: Layout, roster: Roster, reader: Reader) -> Edges:
    table = reader.own_table(path, layout)
    return edges_in(table, layout.by_position[-1].kind, roster, is_escaped=True)


def _counts(path: Path, layout: Layout, roster: Roster, reader: Reader) -> dict[str, int]:
    table = reader.own_table(path, layout)
    return counts_in(table, layout.by_position[-1].kind, roster, is_escaped=True)
