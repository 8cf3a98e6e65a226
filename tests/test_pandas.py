"""Labelled frames and series go by their labels, and a frame can stand in for any table."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from readings import by_paper, contents, refused
from venues import ROOT

from matcher_fairseq import Problem, audit, read_conference, read_problem, solve
from matcher_fairseq.assignment.kinds import BadAssignment
from matcher_fairseq.conference.facts import Facts
from matcher_fairseq.messages.kinds import BadFile, CommandRefused
from matcher_fairseq.problem.kinds import BadProblem

PAPERS = ["p1", "p2", "p3", "p4"]
REVIEWERS = ["ann", "bob", "cyd", "dee", "eve"]
IDS = {"papers": PAPERS, "reviewers": REVIEWERS}
SCORES = pd.DataFrame(np.random.default_rng(0).random((4, 5)), PAPERS, REVIEWERS)


def marking(*pairs, rows=PAPERS):
    frame = pd.DataFrame(False, rows, REVIEWERS)
    for row, reviewer in pairs:
        frame.loc[row, reviewer] = True
    return frame


ARGUMENTS = {
    "scores": SCORES,
    "demands": pd.Series([1, 2, 2, 1], PAPERS),
    "max_papers": pd.Series([1, 2, 3, 4, 5], REVIEWERS),
    "min_papers": pd.Series([1, 0, 0, 1, 0], REVIEWERS),
    "conflicts": marking(("p1", "ann"), ("p2", "eve")),
    "forced": marking(("p3", "bob")),
    "authors": marking(("p4", "ann"), ("p1", "cyd")),
    "bids": marking(("p1", "bob")),
    "keep_apart": marking(("bob", "eve"), rows=REVIEWERS),
    "institutions": pd.Series(["U", "U", None, "V", pd.NA], REVIEWERS, dtype="string"),
    "diversity": pd.Series(["a", "b", "a", None, "c"], REVIEWERS),
    "probability_limits": SCORES / 2 + 0.5,
}


def held_in(problem):
    labels = None if problem.diversity is None else problem.diversity.labels.tolist()
    return contents(SimpleNamespace(problem=problem, facts=Facts())) | {"labels": labels}


def shuffled(labelled, rng):
    return labelled.iloc[tuple(rng.permutation(size) for size in labelled.shape)]


def as_plain(labelled):
    return labelled.astype(object).where(labelled.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "ids", [IDS, {}, {"papers": [10, 20, 30, 40]}], ids=["ids", "none", "other"]
)
def test_each_argument_goes_by_its_labels_and_the_ids_stay(seed, ids):
    rng = np.random.default_rng(seed)
    given = {name: shuffled(each, rng) for name, each in ARGUMENTS.items()}
    if ids is not IDS:  # only ids could tell the scores' order
        given["scores"] = SCORES
    expected = Problem(**{name: as_plain(each) for name, each in ARGUMENTS.items()}, **ids)
    assert held_in(Problem(**given, **ids)) == held_in(expected)


def test_labels_that_are_numbers_fit_ids_that_are_text():
    scores = pd.DataFrame([[1.0, 2.0], [3.0, 4.0]], [1, 0], [7, 8])
    problem = Problem(scores, pd.Series([1, 2]), 2, papers=["1", "0"], reviewers=[8, 7])
    assert problem.demands.tolist() == [2, 1]
    assert problem.scores.row(0).tolist() == [2, 1]


def test_what_has_no_labels_of_its_own_goes_by_position():
    conflicts = pd.DataFrame(ARGUMENTS["conflicts"].to_numpy())
    problem = Problem(SCORES, pd.Series([1, 2, 2, 1]), 5, conflicts=conflicts, **IDS)
    assert by_paper(problem, problem.conflicts) == {"p1": {"ann"}, "p2": {"eve"}}
    assert Problem(SCORES.to_numpy(), ARGUMENTS["demands"], 5).demands.tolist() == [1, 2, 2, 1]


def test_beside_plain_scores_labels_must_agree_or_be_the_indices():
    plain = SCORES.to_numpy()
    by_index = pd.Series([4, 1, 2, 3], pd.Index([3, 0, 1, 2], name="paper"))
    assert Problem(plain, by_index, 5).demands.tolist() == [1, 2, 3, 4]
    with refused(BadProblem.LABELS_DO_NOT_FIT, "demands and conflicts differ for the papers"):
        Problem(plain, ARGUMENTS["demands"], 5, conflicts=ARGUMENTS["conflicts"].iloc[::-1])


@pytest.mark.parametrize("name", ARGUMENTS)
@pytest.mark.parametrize("fault", ["unknown", "missing", "repeated"])
def test_labels_that_do_not_fit_are_refused(name, fault):
    given = ARGUMENTS[name]
    first = given.index[0]
    faulty, label = {
        "unknown": (given.rename(index={first: "stranger"}), "stranger"),
        "missing": (given.iloc[1:], first),
        "repeated": (pd.concat([given, given.iloc[:1]]), first),
    }[fault]
    with refused(BadProblem.LABELS_DO_NOT_FIT, f"{name} .*{fault}: {label}"):
        Problem(**{**ARGUMENTS, name: faulty}, **IDS)


@pytest.mark.parametrize("ids", [IDS, {}])
def test_a_matrix_on_its_side_is_refused(ids):
    with refused(BadProblem.LABELS_DO_NOT_FIT):
        Problem(SCORES.iloc[:, :4], 1, 1, conflicts=marking().iloc[:, :4].T)
    with refused(BadProblem.LABELS_DO_NOT_FIT):
        Problem(SCORES, 1, 1, conflicts=marking().T, **ids)
    with refused(BadProblem.LABELS_DO_NOT_FIT):
        Problem(SCORES.iloc[:, :4].T, 1, 1, papers=PAPERS, reviewers=REVIEWERS[:4])


@pytest.mark.parametrize("ids", [IDS, {}])
def test_an_assignment_goes_to_a_frame_and_back(ids):
    problem = Problem(SCORES, 2, 2, **ids)
    assignment = solve(problem)
    frame = assignment.to_frame()
    assert list(frame.columns) == ["paper", "reviewer", "score"]
    assert frame.groupby("paper")["reviewer"].agg(list).to_dict() == assignment.to_dict()
    assert frame["score"].sum() == pytest.approx(assignment.welfare)

    by_labels = pd.DataFrame(assignment.to_matrix(), PAPERS, REVIEWERS)
    rows = by_labels.stack().rename_axis(["paper", "reviewer"])
    for form in (
        frame.iloc[::-1],
        frame.set_index("paper"),
        by_labels.iloc[::-1, ::-1],
        rows[rows].to_frame(),
    ):
        assert audit(problem, form).welfare == pytest.approx(assignment.welfare)
        assert audit(problem, form).valid
        assert solve(problem, previous=form).changes == ()


def test_a_faulty_frame_of_an_assignment_is_not_valid():
    problem = Problem(SCORES, 1, 2, **IDS)
    frame = solve(problem).to_frame()
    assert audit(problem, frame.replace({"p1": "p9"})).breaches[0].kind == "unknown id"
    with refused(BadAssignment.ENTRY_WITHOUT_USER, "no paper in the row 0"):
        audit(problem, frame.replace({"p1": None}))


VENUES = {
    "demo": {"scores": "scores", "bids": "bids", "papers": "papers", "reviewers": "reviewers"},
    "fixtures/committee": {
        "scores": "scores",
        "reviewers": "reviewers",
        "authors": "authors",
        "keep_apart": "coauthors",
    },
}


@pytest.mark.parametrize("folder", VENUES)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"dtype": str},
        {"dtype": "category"},
        {"header": None},
        {"index_col": 0},
        {"dtype_backend": "pyarrow"},
    ],
    ids=str,
)
def test_a_frame_is_read_as_its_file_is(folder, options):
    paths = {flag: ROOT / folder / f"{name}.csv" for flag, name in VENUES[folder].items()}
    frames = {flag: pd.read_csv(path, **options) for flag, path in paths.items()}
    theirs, ours = (read_conference(**each, max_papers_default=6) for each in (paths, frames))
    assert (ours.papers, ours.people) == (theirs.papers, theirs.people)
    assert held_in(ours.problem()) == held_in(theirs.problem())


def test_gaps_lists_and_filtered_rows_are_read_as_they_look():
    scores = pd.DataFrame({"ann": [0.5, 0.1], "bob": [np.nan, 0.25]}, index=[12, 7])
    papers = pd.DataFrame(
        {
            "paper": [3.0, 12.0, 7.0],
            "demand": [1, np.nan, 2],
            "authors": [[], ["ann", "x@a.org"], None],
        }
    )
    problem = read_problem(scores=[scores, scores], papers=papers.iloc[1:], max_papers_default=2)
    assert dict(zip(problem.papers, problem.demands, strict=True)) == {"12": 3, "7": 2}
    assert problem.scores.row(0).tolist() == [1, 0]
    assert by_paper(problem, problem.conflicts) == {"12": {"ann"}}


def test_a_result_can_be_kept_and_a_fault_names_its_frame_and_row():
    venue = {"scores": SCORES, "num_reviewers": 1, "max_papers_default": 2}
    frame = solve(read_problem(**venue)).to_frame()
    assert len(read_problem(**venue, keep=frame.iloc[:3]).forced) == 3
    with refused(BadFile.EMPTY_CELL, "<bids 2>, row 2: the reviewer is empty"):
        read_problem(**venue, bids=[frame, frame.assign(reviewer=["ann", None, "bob", "bob"])])
    with refused(CommandRefused.BAD_SETTING, "attribute_constraints"):
        read_problem(**venue, attribute_constraints=frame)


def test_an_assignment_goes_by_labels_or_by_places_on_both_sides_alike():
    scores = pd.DataFrame(np.arange(1, 13).reshape(3, 4) / 10, [1, 2, 3], [1, 2, 3, 4])
    problem = Problem(scores, 1, 2, conflicts=scores == 0.1)
    checked = audit(problem, pd.DataFrame({"paper": [1, 2, 3], "reviewer": [1, 2, 3]}))
    assert (checked.valid, checked.welfare) == (False, pytest.approx(1.8))

    half_labelled = Problem(scores.reset_index(drop=True), 1, 2)
    with refused(BadProblem.LABELS_DO_NOT_FIT, "labels of the scores or by their places"):
        audit(half_labelled, pd.DataFrame({"paper": [0, 1, 2], "reviewer": [1, 2, 3]}))


def test_a_column_of_a_sorted_or_filtered_table_stays_in_its_order():
    table = pd.DataFrame({"id": ["z", "w", "x", "y"], "max": [3, 9, 1, 0]}).sort_values("id")
    assert Problem(np.ones((2, 4)), 1, table["max"]).max_papers.tolist() == [9, 1, 0, 3]
    some = table[table["max"] < 9]
    problem = Problem(np.ones((2, 3)), 1, some["max"], reviewers=some["id"])
    assert problem.max_papers.tolist() == [1, 0, 3]


def test_a_named_column_is_a_list_and_a_bare_or_pivoted_frame_is_a_grid():
    rows = SCORES.stack().rename_axis(["paper", "reviewer"]).rename("score").reset_index()
    problem = read_problem(
        scores=rows.pivot(index="paper", columns="reviewer"),
        papers=pd.Series(PAPERS, name="id"),
        reviewers=pd.Series(REVIEWERS, name="email"),
        max_papers_default=3,
    )
    assert (problem.papers, problem.reviewers) == (tuple(PAPERS), tuple(REVIEWERS))
    bare = read_problem(scores=pd.DataFrame(SCORES.to_numpy()[:, :3]), max_papers_default=4)
    assert bare.scores.block(slice(0, 4)) == pytest.approx(SCORES.to_numpy()[:, :3])
