"""Of a row like `paper,7,9,12`, every reviewer is read, and nothing else is taken for one."""

import json

import pytest
from readings import ADDRESSES, ANN, BOB, CYD, barred, forced, lines, matrix, refused, scores_for
from venues import saved_pairs

from matcher_fairseq.messages.kinds import BadFile

NUMBERED = scores_for(["4", "7", "9", "12"])
THREE_EACH = lines("a,7,9,12", "b,9,12,4")


@pytest.mark.parametrize(
    ("rows", "demand", "kept"),
    [
        pytest.param(THREE_EACH, 3, {"a": "7 9 12", "b": "4 9 12"}, id="no header"),
        pytest.param("a;7;9;12\nb;7;;\n", 3, {"a": "7 9 12", "b": "7"}, id="padded"),
        pytest.param(
            "paper,Reviewer 1,Reviewer 2,Pages\na,9,12,4\nb,7,12,9\n",
            2,
            {"a": "9 12", "b": "7 12"},
            id="numbered headers, and a count that equals an id",
        ),
        pytest.param("a,12,0.1\nb,7,0.1\n", 2, {"a": "12", "b": "7"}, id="scores"),
        pytest.param("a,12,1\nb,7,2\n", 2, {"a": "12", "b": "7"}, id="numbers that are no ids"),
        pytest.param(
            "paper,reviewer,score\na,12,9\nb,7,12\n", 2, {"a": "12", "b": "7"}, id="whole scores"
        ),
        pytest.param(
            "paper,reviewer,round\na,12,4\nb,7,4\n", 2, {"a": "12", "b": "7"}, id="rounds"
        ),
    ],
)
def test_what_is_kept(read, rows, demand, kept):
    inputs = read("--num_reviewers", demand, scores=NUMBERED, keep=rows)
    assert forced(inputs) == {paper: set(own.split()) for paper, own in kept.items()}


def test_addresses_are_surely_reviewers(read):
    rows = lines(f"a,{CYD},{BOB}", f"b,{CYD},{ANN}")
    inputs = read("--num_reviewers", 2, scores=scores_for(ADDRESSES), keep=rows)
    assert forced(inputs) == {"a": {BOB, CYD}, "b": {ANN, CYD}}


@pytest.mark.parametrize(
    ("flag", "rows", "kind", "place"),
    [
        ("keep", "a,9,12\nb,7,12\n", BadFile.TWO_READINGS, "line 1"),
        ("keep", "paper,reviewer,second reader\na,9,12\nb,7,12\n", BadFile.EXTRA_COLUMN, "line 2"),
        ("constraints", "a,9,7,4\nb,12,9,4\n", BadFile.EXTRA_COLUMN, "line 1"),
        ("constraints", "a,7,4\nb,4,9\n", BadFile.TWO_READINGS, "line 1"),
    ],
)
def test_a_number_that_may_be_a_reviewer_or_a_value_is_refused(read, flag, rows, kind, place):
    with refused(kind, flag, place=place):
        read("--num_reviewers", 2, scores=NUMBERED, **{flag: rows})


def test_audit_reads_every_reviewer(cli, flags, write):
    words = flags("--num_reviewers", 3, "--json", scores=NUMBERED)
    figures = json.loads(cli("audit", write("wide.csv", THREE_EACH), *words).out)
    assert figures["valid"]
    assert figures["welfare"] == 3


def test_and_so_does_a_revision(cli, flags):
    assert cli(*flags("--num_reviewers", 3, scores=NUMBERED, previous=THREE_EACH)).code == 0
    expected = {("a", "7"), ("a", "9"), ("a", "12"), ("b", "4"), ("b", "9"), ("b", "12")}
    assert set(saved_pairs()) == expected


@pytest.mark.parametrize(
    ("reviewers", "rows", "conflicts", "kept"),
    [
        ("123", "a,3,1\nb,3,1\n", {}, {"a": {"3"}, "b": {"3"}}),
        ("012", "a,0,-1\nb,1,0\n", {"a": {"0"}}, {}),
        ("xyz", "a,x,co-author\nb,y,advisor\n", {"a": {"x"}, "b": {"y"}}, {}),
    ],
)
def test_a_constraints_value_or_reason_is_no_reviewer(read, reviewers, rows, conflicts, kept):
    inputs = read(scores=scores_for(reviewers), constraints=rows)
    assert barred(inputs) == conflicts
    assert forced(inputs) == kept


def test_nor_is_a_whole_score(read):
    assert matrix(read(scores=lines("a,1,3", "a,2,1", "a,3,2"))) == [[3, 1, 2]]


def test_wide_rows_that_repeat_a_paper_are_refused(read):
    with refused(BadFile.TWO_READINGS, "line 1"):
        read("--num_reviewers", 4, scores=NUMBERED, keep=lines("a,7,9,12", "a,4,,"))


def test_numbered_columns_of_conflicts_are_lists(read):
    constraints = lines("paper,Conflict 1,Conflict 2", "a,7,9", "b,12,")
    assert barred(read(scores=NUMBERED, constraints=constraints)) == {"a": {"7", "9"}, "b": {"12"}}
