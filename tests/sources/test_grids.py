"""A grid is read whatever its corner says, and without the totals around it."""

import pytest
from readings import (
    ADDRESSES,
    ANN,
    BOB,
    CYD,
    NAMES,
    barred,
    facts,
    ids,
    kinds,
    lines,
    matrix,
    refused,
)

from matcher_fairseq.messages.kinds import AboutFile, BadFile

TOP = ",".join(ADDRESSES)
ROWS = ("1,9,1,5", "2,1,9,4")
ROWS_WITH_TOTALS = ("1,9,1,5,15", "2,1,9,4,14")
VALUES = [[9, 1, 5], [1, 9, 4]]


@pytest.mark.parametrize("people", [NAMES, ADDRESSES], ids=["names", "addresses"])
@pytest.mark.parametrize("corner", ["Proposal", "Application", "Proposal ID", "Posters", ""])
def test_a_corner_may_say_anything(read, corner, people):
    inputs = read(scores=lines(",".join([corner, *people]), "A-1,COI,1,5", "A-2,1,9,4"))
    assert ids(inputs) == ({"A-1", "A-2"}, set(people))
    assert barred(inputs) == {"A-1": {people[0]}}
    assert matrix(inputs) == [[0, 1, 5], [1, 9, 4]]


def test_under_an_unknown_corner_only_the_ids_can_say_which_side_is_which(read):
    with refused(BadFile.TWO_READINGS, "Antrag"):
        read(scores=lines(",".join(["Antrag", *NAMES]), *ROWS))
    by_look = read(scores=lines(f"Antrag,{TOP}", *ROWS))
    assert ids(by_look) == ({"1", "2"}, set(ADDRESSES))
    turned = lines("Wer,A-1,A-2,A-3", "Ann Ash,9,1,1", "Bob Birch,1,9,1", "Cyd Cork,5,4,1")
    by_list = read(scores=turned, reviewers=lines(*NAMES))
    assert ids(by_list) == ({"A-1", "A-2", "A-3"}, set(NAMES))


def test_columns_says_which_side_is_below_the_corner(read):
    grid = lines("Wer,A-1,A-2", "Ann Ash,9,1", "Bob Birch,1,9", "Cyd Cork,5,4")
    inputs = read("--columns", "reviewer=Wer", scores=grid)
    assert ids(inputs) == ({"A-1", "A-2"}, set(NAMES))
    assert matrix(inputs) == VALUES


def test_bids_as_words_with_numbered_papers(read):
    grid = lines(f"Proposal ID;{ANN};{BOB};{CYD}", "1;conflict;no;maybe", "2;no;yes;")
    inputs = read(scores="", bids=grid)
    assert barred(inputs) == {"1": {ANN}}
    assert matrix(inputs) == [[0, -1, 0.5], [-1, 1, 0]]


@pytest.mark.parametrize(
    ("files", "rows_left_out", "columns_left_out"),
    [
        pytest.param(
            {"scores": lines(f"paper,{TOP}", *ROWS, "Sum,10,10,9", "Average,5,5,4.5")},
            [["Sum", "Average"]],
            [],
            id="two rows",
        ),
        pytest.param(
            {"scores": lines(f"paper,{TOP},Total", *ROWS_WITH_TOTALS)}, [], [["Total"]], id="column"
        ),
        pytest.param(
            {
                "scores": "",
                "bids": lines(
                    f",{','.join(NAMES)},Grand Total", *ROWS_WITH_TOTALS, "Grand Total,10,10,9,29"
                ),
            },
            [["Grand Total"]],
            [["Grand Total"]],
            id="pivot table",
        ),
        pytest.param(
            {
                "scores": lines(
                    "reviewer,P1,P2,Average", f"{ANN},9,1,5", f"{BOB},1,9,5", f"{CYD},5,4,4.5"
                )
            },
            [],
            [["Average"]],
            id="reviewers down the side",
        ),
        pytest.param(
            {
                "scores": lines(f"paper,{TOP},Total", *ROWS_WITH_TOTALS, "Total,10,10,9,29"),
                "papers": lines(1, 2),
                "reviewers": lines(*ADDRESSES),
            },
            [["Total"]],
            [["Total"]],
            id="with both rosters",
        ),
    ],
)
def test_totals_are_left_out_and_reported(read, files, rows_left_out, columns_left_out):
    inputs = read(**files)
    assert matrix(inputs) == VALUES
    assert facts(inputs, AboutFile.ROW_IS_NOT_DATA, "labels") == rows_left_out
    assert facts(inputs, AboutFile.UNREAD_COLUMNS, "headers") == columns_left_out


def test_also_around_a_grid_of_conflicts(read):
    grid = lines("paper,x,y,z,Total", "a,-1,0,0,-1", "b,0,0,0,0", "Total,-1,0,0,-1")
    inputs = read(constraints=grid)
    assert ids(inputs) == (set("ab"), set("xyz"))
    assert barred(inputs) == {"a": {"x"}}


@pytest.mark.parametrize(
    ("grid", "values"),
    [
        (lines(f"paper,{TOP}", "1,4,0,3", "2,0,4,3", "3,4,4,6"), [[4, 0, 3], [0, 4, 3], [4, 4, 6]]),
        (lines("paper,Ash,Birch,Sum", "1,9,1,5", "2,1,4,8"), [[9, 1, 5], [1, 4, 8]]),
    ],
    ids=["a paper's scores are sums by chance", "a reviewer is called Sum"],
)
def test_what_only_looks_like_a_total_stays(read, grid, values):
    inputs = read(scores=grid)
    assert matrix(inputs) == values
    assert kinds(inputs) == set()


@pytest.mark.parametrize(("chosen", "values"), [(["Total"], [4, 8]), (["Topic", "Total"], [5, 10])])
def test_rows_with_several_scores_are_no_grid(read, chosen, values):
    rows = lines("paper,reviewer,Topic,Total", "a,x,1,4", "a,y,2,8")
    assert matrix(read("--score_columns", *chosen, scores=rows)) == [values]


def test_beside_a_papers_id_proposal_is_its_title(read):
    papers = lines("Proposal,Paper ID", "On owls,a", "On bats,b")
    assert read(papers=papers).problem.papers == ("a", "b")
