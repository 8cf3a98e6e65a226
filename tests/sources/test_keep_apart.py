"""`--keep_apart`: rows of two people, or a roster's column of co-authors."""

import pytest
from readings import ADDRESSES, ANN, BOB, CYD, facts, kinds, lines, refused, scores_for

from matcher_fairseq.messages.kinds import AboutFile, BadFile
from matcher_fairseq.problem.rules import KEEP_APART

BY_ADDRESS = scores_for(ADDRESSES)
WITH_NAMES = lines("email,name", f"{ANN},Ann Ash", f"{BOB},Bob Birch", f"{CYD},Cyd Cork")


def couples(inputs):
    """Return the ids of each two reviewers who are kept apart."""
    problem = inputs.problem
    groups = [group for group in problem.rules.groups if group.kind == KEEP_APART]
    return [tuple(problem.reviewers[member] for member in group.members) for group in groups]


@pytest.mark.parametrize(
    "content",
    [
        "reviewer,coauthor\nx,y\nx,z\n",
        "Co-author;Reviewer\r\ny;x\r\n\r\nz;x\r\n",
        "\ufeffx,y\nz,x\n",
        "x\ty\ny\tx\nx\tz\nx\tx\n",
        "reviewer,coauthors\nx,y; z\ny,\nz,none\n",
        "reviewer,collaborators\nx,\"['y', 'z']\"\n",
        "reviewer,coauthor 1,coauthor 2\nx,y,z\n",
    ],
)
def test_each_form_gives_each_couple_once(read, content):
    inputs = read(keep_apart=content)
    assert couples(inputs) == [("x", "y"), ("x", "z")]
    assert kinds(inputs) == set()


def test_an_unknown_header_is_dropped_with_a_warning(read):
    inputs = read(keep_apart="person A,person B\nx,y\n")
    assert couples(inputs) == [("x", "y")]
    assert kinds(inputs) == {AboutFile.ROW_IS_NOT_DATA}


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("one,other,papers\nx,y,3\n", BadFile.UNKNOWN_HEADER),
        ("x,y,z\n", BadFile.EXTRA_COLUMN),
        ("reviewer,x,y\nx,0,1\ny,1,0\n", BadFile.EXTRA_COLUMN),
    ],
)
def test_a_third_column_that_could_hide_a_couple_is_refused(read, content, kind):
    with refused(kind, naming="line 1"):
        read(keep_apart=content)


def test_another_column_is_reported(read):
    inputs = read(keep_apart="reviewer,coauthor,year\nx,y,2030\n")
    assert facts(inputs, AboutFile.UNREAD_COLUMNS, "headers") == [["year"]]


def test_unknown_people_are_reported(read):
    inputs = read(keep_apart="reviewer,coauthor\nx,y\nx,stranger\nguest,z\n")
    assert couples(inputs) == [("x", "y")]
    assert facts(inputs, AboutFile.UNKNOWN_IDS, "ids") == [["guest", "stranger"]]


def test_a_file_without_a_couple_is_reported(read):
    assert AboutFile.NOBODY_KEPT_APART in kinds(read(keep_apart="x,stranger\n"))


def test_people_may_go_by_any_name_or_spelling(read):
    apart = lines("reviewer,coauthor", f'"Ash, Ann",{BOB.upper()}', f"{CYD},Dr. Bob Birch")
    inputs = read(scores=BY_ADDRESS, reviewers=WITH_NAMES, keep_apart=apart)
    assert couples(inputs) == [(ANN, BOB), (BOB, CYD)]
    assert kinds(inputs) == {AboutFile.RESPELLED_IDS}


def test_a_shared_name_stands_for_all_who_have_it(read):
    namesakes = WITH_NAMES.replace("Cyd Cork", "Bob Birch")
    inputs = read(scores=BY_ADDRESS, reviewers=namesakes, keep_apart=f"{ANN},Bob Birch\n")
    assert couples(inputs) == [(ANN, BOB), (ANN, CYD)]
    assert AboutFile.SHARED_NAME in kinds(inputs)


def test_someone_who_looks_like_a_reviewer_is_named(read):
    inputs = read(scores=BY_ADDRESS, reviewers=WITH_NAMES, keep_apart=f"{ANN},B. Birch\n")
    assert facts(inputs, AboutFile.AUTHORS_NOT_MATCHED, "alike") == [{"B. Birch": BOB}]


@pytest.mark.parametrize(
    ("header", "words"), [("Co-authors", []), ("partners", ["--columns", "coauthor=partners"])]
)
def test_the_roster_may_be_the_file(read, write, header, words):
    # A lone address in that column is someone else's, and no other name of the row's reviewer.
    rows = ["1,ann@x.org,bob@x.org", "2,bob@x.org,", "3,cyd@x.org,bob@x.org"]
    roster = write("roster.csv", lines(f"id,email,{header}", *rows))
    inputs = read("--reviewers", roster, "--keep_apart", roster, *words, scores=scores_for("123"))
    assert couples(inputs) == [("1", "2"), ("2", "3")]
    assert kinds(inputs) == set()


def test_a_rosters_co_authors_are_reported_if_they_are_not_kept_apart(read):
    inputs = read(reviewers="reviewer,coauthors\nx,y\ny,\nz,\n")
    assert couples(inputs) == []
    assert kinds(inputs) == {AboutFile.CO_AUTHORS_NOT_KEPT_APART}


def test_those_whom_only_leaves_out_are_not_unknown(read):
    roster = "reviewer,role\nx,PC\ny,PC\nz,SPC\n"
    inputs = read("--only", "role=PC", reviewers=roster, keep_apart="x,y\nx,z\n")
    assert couples(inputs) == [("x", "y")]
    assert kinds(inputs) == set()


def test_hotcrps_collaborators_are_read_from_its_own_file(read_folder, tmp_path):
    people = lines(
        "given_name,family_name,email,roles,collaborators",
        f'Ann,Ash,{ANN},pc,"Bob Birch (South, Inc.)\nAll (Far College)\nCyd Cork (East)"',
        f"Bob,Birch,{BOB},pc,None",
        f"Cyd,Cork,{CYD},pc,",
    )
    export = {"pcinfo.csv": people, "allprefs.csv": f"paper,email,preference\n1,{ANN},5\n"}
    inputs = read_folder("hotcrp", export, "--keep_apart", tmp_path / "hotcrp/pcinfo.csv")
    assert couples(inputs) == [(ANN, BOB), (ANN, CYD)]


def test_a_person_with_two_ids_is_kept_apart_under_both(read_folder):
    committee = lines("#,person #,email", f"1,91,{ANN}", f"2,91,{ANN}", f"3,92,{BOB}")
    export = {"committee.csv": committee, "bidding.csv": "member #,submission #,bid\n1,7,yes\n"}
    inputs = read_folder("easychair", export, keep_apart="reviewer,coauthor\n1,3\n")
    assert couples(inputs) == [("1", "3"), ("2", "3")]
