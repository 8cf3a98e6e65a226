"""An unknown header or a closing total is nobody; an id that only looks like one takes part."""

import pytest
from readings import (
    ADDRESSES,
    ANN,
    BOB,
    NAMES,
    barred,
    contents,
    facts,
    ids,
    kinds,
    lines,
    refused,
    scores_for,
)

from matcher_fairseq.messages.kinds import AboutFile, BadFile

CODES = ("T-001", "T-002")


@pytest.mark.parametrize(
    ("flag", "scores", "header", "rows"),
    [
        ("papers", scores_for("xy", "12"), ["Lfd. Nr."], "1\n2\n"),
        ("papers", scores_for("xy", "12"), ["OBS ID"], "1\n2\n"),
        ("papers", scores_for("xy", CODES), ["Dossier", "Intitulé"], "T-001,Owls\nT-002,Bats\n"),
        ("reviewers", scores_for([ANN, BOB]), ["Gutachter"], lines(ANN, BOB)),
        ("reviewers", scores_for("79"), ["STAFF NO", "AGREED TO"], "7,0\n9,2\n"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_an_unknown_header_is_refused_until_it_is_named(read, flag, scores, header, rows):
    files = {"scores": scores, flag: lines(",".join(header)) + rows}
    with refused(BadFile.UNKNOWN_HEADER, header[0], place="line 1"):
        read(**files)
    named = read("--columns", f"{flag.removesuffix('s')}={header[0]}", **files)
    assert ids(named) == ids(read(scores=scores))


def test_an_unknown_header_over_authors_loses_no_conflict(read):
    authors = lines("Verfasser,Beitrag", f"{ANN},1", "zed@far.example,2")
    inputs = read(scores=scores_for(ADDRESSES, "12"), authors=authors)
    assert barred(inputs) == {"1": {ANN}}
    assert AboutFile.ROW_IS_NOT_DATA in kinds(inputs)


@pytest.mark.parametrize(
    ("flag", "rows", "closing", "label"),
    [
        ("papers", "id,title,demand\na,Owls,2\nb,Bats,1\n", ",,\nTotal,,3\n", "Total"),
        ("reviewers", "id,max\nx,1\ny,1\nz,1\n", "TOTAL,3\n", "TOTAL"),
        ("scores", scores_for("xyz"), "Sum,6,3\n", "Sum"),
        ("demands", "paper,demand\na,2\nb,1\n", "Total,3\n", "Total"),
        ("max_papers", "reviewer,max\nx,0\ny,2\nz,2\n", "Total:,4\n", "Total:"),
        ("constraints", "paper,reviewer,value\na,x,-1\nb,z,-1\n", "Total,2,-2\n", "Total"),
        ("keep", "paper,reviewer\na,y\nb,z\n", "Total,2\n", "Total"),
    ],
)
def test_a_closing_total_is_left_out_and_reported(read, flag, rows, closing, label):
    inputs = read(**{flag: rows + closing})
    assert contents(inputs) == contents(read(**{flag: rows}))
    assert facts(inputs, AboutFile.ROW_IS_NOT_DATA, "labels") == [[label]]


@pytest.mark.parametrize(
    "papers", [("Owls", "Total"), ("P-OWL", "P-SUM"), ("Average Case Analysis", "Total Recall")]
)
def test_a_paper_may_be_called_like_a_total(read, papers):
    inputs = read(scores=scores_for("xy", papers), papers=lines("id", *papers))
    assert set(inputs.problem.papers) == set(papers)
    assert kinds(inputs) == set()


def test_and_so_may_a_reviewer(read):
    reviewers = lines("reviewer,max", "Ash,0", "Birch,2", "Mean,2")
    problem = read(scores=scores_for(["Ash", "Birch", "Mean"]), reviewers=reviewers).problem
    assert problem.reviewers == ("Ash", "Birch", "Mean")
    assert problem.max_papers.tolist() == [0, 2, 2]


def test_and_a_title(read):
    assert read(papers=lines("title,id", "Owls,a", "Total,b")).problem.papers == ("a", "b")


@pytest.mark.parametrize(
    ("papers", "reviewers"),
    [
        ("ab", NAMES),
        ("ab", (ANN, "~Bob_Birch1", "Cyd Cork")),
        ("ab", ("Ann Ash", "~Bob_Birch1", BOB)),
        (("keynote", "17"), "xy"),
    ],
)
def test_a_first_id_with_a_score_is_no_header_however_it_looks(read, papers, reviewers):
    inputs = read(
        scores=scores_for(reviewers, papers), papers=lines(*papers), reviewers=lines(*reviewers)
    )
    assert ids(inputs) == (set(papers), set(reviewers))
    assert kinds(inputs) == set()


def test_nor_is_one_that_a_conflict_names(read):
    inputs = read(
        scores=scores_for("xy", CODES),
        papers=lines("T-000", *CODES),
        constraints="paper,reviewer\nT-000,x\n",
    )
    assert inputs.problem.papers == ("T-000", *CODES)
    assert barred(inputs) == {"T-000": {"x"}}


def test_a_first_name_that_no_other_file_has_takes_part_with_a_warning(read):
    inputs = read(scores=scores_for(NAMES), reviewers=lines("Dee Dale", "Bob Birch"))
    assert set(inputs.problem.reviewers) == {"Dee Dale", "Bob Birch"}
    assert facts(inputs, AboutFile.ROW_MAY_BE_HEADER, "id") == ["Dee Dale"]


def test_ids_with_titles_need_no_header(read):
    inputs = read(scores=scores_for("xy", CODES), papers=lines("T-001,On owls", "T-002,On bats"))
    assert inputs.problem.papers == CODES


def test_a_file_of_one_row_is_data(read):
    inputs = read(max_papers="x,0\n", demands="a,2\n", constraints="b,y\n")
    assert inputs.problem.max_papers.tolist() == [0, 2, 2]
    assert inputs.problem.demands.tolist() == [2, 1]
    assert barred(inputs) == {"b": {"y"}}


def test_a_title_above_a_usual_header_is_nobody(read):
    reviewers = lines("Programme committee 2030,", ",", "id,max", "x,0", "y,2", "z,1")
    problem = read(reviewers=reviewers).problem
    assert problem.reviewers == ("x", "y", "z")
    assert problem.max_papers.tolist() == [0, 2, 1]


@pytest.mark.parametrize(
    "rows",
    [
        ("P1,1", "P2,1", "Total applications,2"),
        ("P1,1", "P2,1", "Total requested,2"),
        ("P1,1", "P2,1", "Total,2", "Note that P3 was withdrawn,"),
        ("P1,1", "Birds Total,1", "P2,1", "Bats Total,1", "Grand Total,2"),
        ("Total,2", "P1,1", "P2,1"),
        ("P1,1", "paper,demand", "P2,1"),
    ],
)
def test_totals_of_every_wording_and_a_repeated_header_are_no_papers(read, rows):
    inputs = read(scores="", papers=lines("paper,demand", *rows), reviewers="x\ny\n")
    assert inputs.problem.papers == ("P1", "P2")
    assert kinds(inputs) == {AboutFile.ROW_IS_NOT_DATA}


@pytest.mark.parametrize(
    ("load", "reviewers"), [(4, ("Ash", "Birch")), (3, ("Ash", "Birch", "Sum"))]
)
def test_sum_is_a_total_only_if_it_adds_up(read, load, reviewers):
    listed = lines("reviewer,max", "Ash,2", "Birch,2", f"Sum,{load}")
    assert read(scores="", papers="1\n2\n", reviewers=listed).problem.reviewers == reviewers


@pytest.mark.parametrize(
    "files",
    [
        {"papers": lines("Cycle 33 ID", "101", "102"), "reviewers": lines(*ADDRESSES)},
        {"papers": "101\n102\n", "reviewers": lines("Reviewers 2030", *ADDRESSES)},
    ],
)
def test_a_header_may_have_digits(read, files):
    with refused(BadFile.UNKNOWN_HEADER, "line 1"):
        read(scores="", **files)


def test_an_unknown_header_over_marks_never_forces_the_conflicts(read):
    with refused(BadFile.UNKNOWN_HEADER, "line 1"):
        read(constraints=lines("ms,who,conflict", "a,x,1", "b,x,0"))


def test_a_word_in_a_row_of_data_makes_it_no_header(read):
    inputs = read(scores="", papers=lines("P1,Article", "P2,Project"), reviewers="x\ny\n")
    assert inputs.problem.papers == ("P1", "P2")
