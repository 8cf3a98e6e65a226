"""The same facts give the same problem, by whichever route they come.

The conference is invented. Its problem is also worked out by hand, with no code of the package's.
"""

import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import conference as c
import numpy as np
import pandas as pd
import pytest
from exports import as_text
from readings import contents, read_live

from matcher_fairseq import Problem, read_conference
from matcher_fairseq.conference.facts import Facts

A, B, C, D, E, F, G, H = REVIEWERS = c.REVIEWERS
PAPERS = c.PAPERS[:6]
X, Y = "~Xia_Outside1", "~Yann_Outside1"
GONE = "withdrawn"

TITLES = {paper: f"On topic {paper[-1]}" for paper in [*PAPERS, GONE]}
AUTHORS = dict(zip(PAPERS, [[A, X], [X], [Y], [B, C], ["~Solo1"], [H]], strict=True))
AUTHORS[GONE] = [G, Y]
CONFLICTS = [(PAPERS[1], D), (PAPERS[4], E)]
DEMANDS = {PAPERS[0]: 3, PAPERS[4]: 1}
LOADS = {B: 1, F: 2}
LEVELS = {name: "senior" if name in (C, D, E, F) else "junior" for name in REVIEWERS}
NAMES = {name: name.strip("~1").replace("_", " ") for name in REVIEWERS}
CELLS = {  # of institutions, as people write them
    A: "North University;Lake Institute",
    B: "Port College",
    C: "Hill Lab",
    D: "north university",
    E: "The Lake Institute.",
    F: "N/A",
    G: "N/A",
    H: "Port College",
}
NORTH, LAKE, PORT = "North University", "Lake Institute", "Port College"
INSTITUTIONS = {A: [NORTH, LAKE], B: [PORT], C: ["Hill Lab"], D: [NORTH], E: [LAKE], H: [PORT]}
SCORES = pd.DataFrame(np.random.default_rng(0).integers(1, 99, (6, 8)) / 100, PAPERS, REVIEWERS)
SCORE_ROWS = [[paper, name, SCORES.loc[paper, name]] for paper in PAPERS for name in REVIEWERS]

BOUNDS = {"num_reviewers": 2, "max_papers_default": 4, "min_papers_default": 1}
POLICIES = {
    "plain": {},
    "everything": {
        "conflicts_from": ["institution", "coauthors"],
        "at_least": ["1 level=senior"],
        "probability_limits": 0.9,
    },
}


def by_hand(policy):
    """Return the problem that the facts make."""
    barred = {*CONFLICTS, *((paper, name) for paper in PAPERS for name in AUTHORS[paper])}
    for paper in PAPERS if policy else ():
        homes = {home for author in AUTHORS[paper] for home in INSTITUTIONS.get(author, ())}
        for name in REVIEWERS:
            teams = [set(team) for team in AUTHORS.values() if name in team]
            wrote_together = any(team.intersection(AUTHORS[paper]) for team in teams)
            if wrote_together or homes.intersection(INSTITUTIONS.get(name, ())):
                barred.add((paper, name))
    seniors = [index for index, name in enumerate(REVIEWERS) if LEVELS[name] == "senior"]
    rule = {"name": "level=senior", "comparator": ">=", "bound": 1, "members": seniors}
    return Problem(
        SCORES,
        [DEMANDS.get(paper, 2) for paper in PAPERS],
        [LOADS.get(name, 4) for name in REVIEWERS],
        min_papers=1,
        conflicts=[[(paper, name) in barred for name in REVIEWERS] for paper in PAPERS],
        papers=PAPERS,
        reviewers=REVIEWERS,
        allow_zero_scores=False,
        institutions=[INSTITUTIONS.get(name) for name in REVIEWERS],
        attribute_constraints=[rule] if policy else [],
        probability_limits=policy.get("probability_limits"),
    )


def saved(tables):
    """Write each table, and return the settings that name them."""
    for name, rows in tables.items():
        Path(f"{name}.csv").write_text(as_text(rows))
    return {name: f"{name}.csv" for name in tables}


def list_tables():
    papers = [["paper", "title", "authors", "conflicts", "demand", "withdrawn"]]
    for paper, title in TITLES.items():
        barred = [name for own, name in CONFLICTS if own == paper]
        is_gone = "yes" if paper == GONE else "NA"
        cells = [";".join(AUTHORS[paper]), ";".join(barred), DEMANDS.get(paper, ""), is_gone]
        papers.append([paper, title, *cells])
    reviewers = [["reviewer", "name", "institution", "level", "max"]]
    for name in REVIEWERS:
        reviewers.append([name, NAMES[name], CELLS[name], LEVELS[name], LOADS.get(name, "")])
    scores = [["paper", "reviewer", "score"], *SCORE_ROWS]
    return {"scores": scores, "papers": papers, "reviewers": reviewers}


def levels_table():
    return [
        ["reviewer", "name", "level"],
        *([name, NAMES[name], LEVELS[name]] for name in REVIEWERS),
    ]


def separate_tables():
    papers = [[paper, TITLES[paper], ";".join(AUTHORS[paper]), paper == GONE] for paper in TITLES]
    return {
        "scores": [["paper", "reviewer", "score"], *SCORE_ROWS],
        "papers": [["paper", "title", "authors", "withdrawn"], *papers],
        "reviewers": levels_table(),
        "constraints": [["paper", "reviewer"], *CONFLICTS],
        "demands": [["paper", "demand"], *DEMANDS.items()],
        "max_papers": [["reviewer", "max"], *LOADS.items()],
        "institutions": [["reviewer", "institution"], *CELLS.items()],
    }


def as_frames(tables):
    return {
        name: pd.DataFrame(rows[1:], columns=rows[0]).replace("", np.nan).infer_objects()
        for name, rows in tables.items()
    }


def from_lists(_request, policy):
    return read_conference(**saved(list_tables()), **BOUNDS, **policy).setup


def from_separate_files(_request, policy):
    return read_conference(**saved(separate_tables()), **BOUNDS, **policy).setup


def from_frames_of_lists(_request, policy):
    return read_conference(**as_frames(list_tables()), **BOUNDS, **policy).setup


def from_a_matrix_and_series(_request, policy):
    frames = as_frames(separate_tables())
    frames["scores"] = SCORES.iloc[::-1, ::-1]
    frames["papers"] = frames["papers"].set_index("paper")
    frames["demands"], frames["max_papers"] = pd.Series(DEMANDS), pd.Series(LOADS)
    return read_conference(**frames, **BOUNDS, **policy).setup


def from_an_export(_request, policy):
    Path("export").mkdir()
    statuses = [
        [paper, TITLES[paper], "Withdrawn" if paper == GONE else "Submitted"] for paper in TITLES
    ]
    members = [[NAMES[name], name, CELLS[name], "pc", LEVELS[name]] for name in REVIEWERS]
    authorships = [[paper, name] for paper, own in AUTHORS.items() for name in own]
    saved(
        {
            "export/data": [["ID", "Title", "Status"], *statuses],
            "export/pcinfo": [["name", "email", "affiliation", "roles", "level"], *members],
            "export/authors": [["paper", "email"], *authorships],
            "export/pcconflicts": [["paper", "email"], *CONFLICTS],
        }
    )
    tables = separate_tables()
    files = saved({name: tables[name] for name in ("scores", "demands", "max_papers")})
    export = {"from_": ("hotcrp", "export"), "max_per_institution": 1}
    return read_conference(**export, **files, **BOUNDS, **policy).setup


def serve(request):
    """Put the facts on the stand-in, and return the files for what OpenReview does not hold."""
    server = request.getfixturevalue("server")
    server.edges.clear()
    for paper in c.PAPERS[len(PAPERS) :]:
        del server.notes[paper]
    c.add_group(server, c.COMMITTEE, REVIEWERS)
    for paper, title in TITLES.items():
        c.set_value(server, "title", title, paper)
        c.set_value(server, "authorids", AUTHORS[paper], paper)
    for paper, name, score in SCORE_ROWS:
        server.add_edge(c.AFFINITY, paper, name, weight=float(score))
    for paper, name in CONFLICTS:
        server.add_edge(c.CONFLICT, paper, name, weight=-1)
    for paper, demand in DEMANDS.items():
        server.add_edge(c.DEMAND, paper, c.COMMITTEE, weight=demand)
    for name, load in LOADS.items():
        server.add_edge(c.LOAD, c.COMMITTEE, name, weight=load)
    c.configure(server, allow_zero_score_assignments="No")
    tables = separate_tables()
    return saved({name: tables[name] for name in ("reviewers", "institutions")})


def from_a_live_venue(request, policy):
    words = []
    for flag, value in {**serve(request), **policy}.items():
        values = value if isinstance(value, list) else [value]
        words += [f"--{flag}", *" ".join(map(str, values)).split()]
    return read_live(*words)


def from_a_pulled_folder(request, policy):
    files = serve(request)
    assert request.getfixturevalue("cli")("venue", "pull", "config", "pulled").code == 0
    return read_conference(venue="pulled", **files, **policy).setup


ROUTES = [
    from_lists,
    from_separate_files,
    from_frames_of_lists,
    from_a_matrix_and_series,
    from_an_export,
    from_a_live_venue,
    from_a_pulled_folder,
]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("route", ROUTES)
def test_every_route_gives_the_problem_that_the_facts_make(request, route, policy):
    setup = route(request, POLICIES[policy])
    expected = SimpleNamespace(problem=by_hand(POLICIES[policy]), facts=Facts())
    assert contents(setup) | {"known reviews": None} == contents(expected) | {"known reviews": None}


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_gives_the_same_papers_and_people(request, route):
    conference = route(request, {}).facts
    papers = {name: (each.title, list(each.authors)) for name, each in conference.papers.items()}
    assert papers == {paper: (TITLES[paper], AUTHORS[paper]) for paper in PAPERS}
    assert set(conference.people) == {*REVIEWERS, X, Y, "~Solo1"}
    assert {name: conference.people[name].name for name in REVIEWERS} == NAMES
    assert conference.people[A].institutions == (NORTH, LAKE)
    assert conference.people[F].institutions == ()


OPENED = []  # an audit hook cannot be removed, so there is one, which only fills this while asked
sys.addaudithook(lambda event, given: event == "open" and OPENED and OPENED.append(given[0]))


def test_each_file_is_opened_once_though_several_flags_name_it(cli):
    files = saved(
        {**separate_tables(), "reviewers": [[*row, "coauthors"] for row in levels_table()]}
    )
    saved({"bids": [["paper", "reviewer", "bid"], [PAPERS[2], A, 1]], "old": [[PAPERS[2], B]]})
    files |= {"authors": "papers.csv", "keep_apart": "reviewers.csv", "bids": "bids.csv"}
    files |= {"reciprocal_bids": "bids.csv", "keep": "old.csv", "previous": "old.csv"}
    words = [word for flag, value in (files | BOUNDS).items() for word in (f"--{flag}", value)]
    OPENED.append("")
    try:
        done = cli("match", *words, "--conflicts_from", "coauthors", "--output", "out", "--partial")
        times = Counter(Path(path).name for path in OPENED if isinstance(path, str | Path))
    finally:
        OPENED.clear()
    assert done.code == 0, done.err
    assert {name: times[name] for name in files.values()} == dict.fromkeys(files.values(), 1)
