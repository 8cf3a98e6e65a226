"""The flags that go by a column of the reviewers: the selectors, and `--diversity`."""

import exports
import pytest
from readings import ANN, BOB, CYD, barred, facts, forced, kinds, lines, refused

from matcher_fairseq.messages.kinds import AboutFile, BadFile

ROSTER = lines("reviewer,role,level", "x,PC,senior", "y,PC,student", "z,SPC,senior")
HEADERS = ["reviewer", "role", "level"]
SELECTING = [["--only"], ["--at_least", 1], ["--at_most", 1], ["--max_papers_for", 1]]


def roster_with(header, *cells):
    """Return a list of the reviewers x, y and z, with one more column."""
    return exports.as_text([["reviewer", header], *zip("xyz", cells, strict=True)])


def bounds(inputs):
    """Return each group's rule in words, with the ids of its members."""
    ids = inputs.problem.reviewers
    return {str(each): [ids[at] for at in each.members] for each in inputs.problem.rules.groups}


def maximums(inputs):
    return dict(zip(inputs.problem.reviewers, inputs.problem.max_papers.tolist(), strict=True))


@pytest.mark.parametrize(
    ("selector", "header", "cells", "expected"),
    [
        ("role=PC", "role", ("PC", "SPC", "Senior PC"), "x"),
        ("role=PC,SPC", "role", ("PC", "SPC", ""), "xy"),
        ("Career Stage=post doc", "career_stage", ("Postdoc", " POST DOC.", "student"), "xy"),
        ("role=PC", "Roles", ("chair; PC", "PC, author", "chair|author"), "xy"),
        ("area=ml", "area", ("['ml', 'theory']", "['theory']", "[]"), "x"),
        ("tag=heavy", "tags", ("#heavy ml", "heavy#2", "light"), "xy"),
        ("year=1", "year", ("1", "1.0", "10"), "xy"),
        ("max=1", "max", ("1", "2", "1"), "xz"),
        ("reviewer=x,z", "role", ("", "", ""), "xz"),
        ("institution=North", "Affiliation", ("North", "South", "North"), "xz"),
        ('country="Korea, South"', "country", ("Korea, South", "Korea", "Peru"), "x"),
        ("country=Korea, South", "country", ("Korea, South", "Chile", "Peru"), "x"),
    ],
)
def test_whom_a_selector_means(read, selector, header, cells, expected):
    inputs = read("--only", selector, reviewers=roster_with(header, *cells))
    assert inputs.problem.reviewers == tuple(expected)
    assert AboutFile.UNREAD_COLUMNS not in kinds(inputs)


def test_a_comma_that_can_be_read_in_two_ways_is_refused(read):
    roster = roster_with("country", "Korea, South", "Korea", "Peru")
    with refused(BadFile.TWO_READINGS):
        read("--only", "country=Korea, South", reviewers=roster)


@pytest.mark.parametrize("flag", SELECTING)
def test_a_value_that_nobody_has_is_refused_with_the_values(read, flag):
    with refused(BadFile.NOBODY_SELECTED, "'PC', 'SPC'", unknown=["AC"], values=["PC", "SPC"]):
        read(*flag, "role=PC,AC", reviewers=ROSTER)


@pytest.mark.parametrize(
    "words", [*([*flag, "rank=1"] for flag in SELECTING), ["--diversity", "rank"]]
)
def test_a_missing_column_is_refused_with_the_columns(read, words):
    with refused(BadFile.MISSING_COLUMN, "reviewer, role, level", headers=HEADERS):
        read(*words, reviewers=ROSTER)
    with refused(BadFile.MISSING_COLUMN, "--reviewers", headers=[]):
        read(*words)


@pytest.mark.parametrize(
    "words", [*([*flag, "level=senior"] for flag in SELECTING), ["--diversity", "level"]]
)
def test_a_column_that_a_flag_uses_is_not_unread(read, words):
    roster = lines("reviewer,level,shoe", "x,senior,a", "y,junior,b", "z,senior,c")
    assert facts(read(*words, reviewers=roster), AboutFile.UNREAD_COLUMNS, "headers") == [["shoe"]]


def test_each_only_narrows_the_last(read):
    inputs = read("--only", "role=PC", "--only", "level=senior", reviewers=ROSTER)
    assert inputs.problem.reviewers == ("x",)
    with refused(BadFile.NOBODY_SELECTED, flag="only"):
        read("--only", "role=PC", "--only", "role=SPC", reviewers=ROSTER)


def test_rows_about_those_left_out_pass_unremarked(read):
    files = {"constraints": "a,z\nb,y\n", "authors": "a,z\n", "max_papers": "z,1\n"}
    inputs = read("--only", "role=PC", "--at_most", 1, "level=senior", reviewers=ROSTER, **files)
    assert barred(inputs) == {"b": {"y"}}
    assert bounds(inputs) == {"at most 1 of level=senior": ["x"]}
    assert kinds(inputs) == set()


def test_a_pair_forced_on_someone_left_out_is_reported(read):
    inputs = read("--only", "role=PC", reviewers=ROSTER, constraints="a,x,1\nb,z,1\n")
    assert forced(inputs) == {"a": {"x"}}
    assert facts(inputs, AboutFile.PAIRS_LEFT_OUT, "ids") == [["z"]]


@pytest.mark.parametrize(("constraint", "is_dropped"), [("b,z,1\n", False), ("a,z,1\n", True)])
def test_someone_not_selected_has_their_kept_reviews_and_no_others(read, constraint, is_dropped):
    words = ["--only", "role=PC", "--min_papers_default", 1]
    inputs = read(*words, reviewers=ROSTER, keep="b,z\n", constraints=constraint)
    assert forced(inputs) == {"b": {"z"}}
    assert maximums(inputs) == {"x": 2, "y": 2, "z": 1}
    assert inputs.leavers == [2]
    assert (AboutFile.PAIRS_LEFT_OUT in kinds(inputs)) == is_dropped


def test_a_written_review_stays_though_its_reviewer_is_not_selected(read_folder):
    export = {
        "pcinfo.csv": lines("email,roles,tags", f"{ANN},pc,a", f"{BOB},pc,b", f"{CYD},pc,b"),
        "allprefs.csv": lines("paper,email,preference", f"1,{ANN},5", f"2,{ANN},5"),
        "reviews.csv": lines("paper,review,reviewername,email", f"1,1A,Bob,{BOB}"),
    }
    previous = lines("paper,action,email", f"1,primary,{BOB}", f"2,primary,{CYD}")
    inputs = read_folder("hotcrp", export, "--only", "tag=a", previous=previous)
    assert forced(inputs) == {"1": {BOB}}
    assert maximums(inputs) == {ANN: 2, BOB: 1}


def test_only_works_beside_tracks(read):
    roster = lines("reviewer,role,track", "x,PC,Birds", "y,PC,Bats", "z,SPC,Bats")
    inputs = read("--only", "role=PC", reviewers=roster, papers="paper,track\na,Birds\nb,Bats\n")
    assert barred(inputs) == {"a": {"y"}, "b": {"x"}}


def test_bounds_add_to_each_other_and_to_the_json(read):
    json = '{"Own": {"comparator": "<=", "bound": 1, "members": ["x", "y"]}}'
    words = ["--at_least", 1, "level=senior", "--at_least", 1, "role=PC"]
    inputs = read(
        *words, "--at_most", 0, "level=student", reviewers=ROSTER, attribute_constraints=json
    )
    assert bounds(inputs) == {
        "at most 1 of Own": ["x", "y"],
        "at least 1 of level=senior": ["x", "z"],
        "at least 1 of role=PC": ["x", "y"],
        "at most 0 of level=student": ["y"],
    }


def test_a_selector_of_nobody_but_those_left_out(read):
    with refused(BadFile.NOBODY_SELECTED, flag="at_least"):
        read("--only", "role=PC", "--at_least", 1, "role=SPC", reviewers=ROSTER)
    inputs = read("--only", "role=PC", "--at_most", 1, "role=SPC", reviewers=ROSTER)
    assert facts(inputs, AboutFile.UNUSED_CHOICE, "flag") == ["at_most"]


def test_max_papers_for_replaces_the_default_and_the_lowest_holds(read):
    words = ["--max_papers_for", 9, "level=senior", "--max_papers_for", 5, "role=SPC"]
    assert maximums(read(*words, reviewers=ROSTER)) == {"x": 9, "y": 2, "z": 5}


def test_a_reviewers_own_maximum_goes_first(read):
    inputs = read("--max_papers_for", 5, "level=senior", reviewers=ROSTER, max_papers="z,7\n")
    assert maximums(inputs) == {"x": 5, "y": 2, "z": 7}


def test_no_default_is_needed_once_everyone_has_a_maximum(read_command, write):
    words = ["match", "--papers", write("p", "a\n"), "--reviewers", write("r", ROSTER)]
    words += ["--max_papers_for", 3, "role=PC"]
    with refused(BadFile.NO_MAXIMUM, ids=["z"]):
        read_command(*words)
    assert maximums(read_command(*words, "--only", "role=PC")) == {"x": 3, "y": 3}


@pytest.mark.parametrize(
    ("name", "selector", "expected"),
    [
        ("easychair, short", "name=Ida,Jo", ["2", "7"]),
        ("easychair, long", "first name=ida", ["7"]),
        ("cmt", "First Name=kit", ["kit@example.org"]),
        ("hotcrp", "given_name=lu", ["lu@example.org"]),
        ("softconf", "Email=jo@example.org", ["jo"]),
    ],
)
def test_an_exports_committee_has_columns_too(read_folder, name, selector, expected):
    system, sheets, _ = exports.EXPORTS[name]
    export = {file: exports.as_text(rows) for file, rows in sheets().items()}
    inputs = read_folder(system, export, "--only", selector)
    assert list(inputs.problem.reviewers) == expected
    assert kinds(inputs) <= kinds(read_folder(system, export))


HOTCRP = {
    "pcinfo.csv": lines("email,roles", f"{ANN},chair pc", f"{BOB},pc", f"{CYD},pc"),
    "allprefs.csv": lines("paper,email,preference", f"1,{ANN},5"),
}


def test_hotcrps_roles_are_separate_values(read_folder):
    inputs = read_folder("hotcrp", HOTCRP, "--only", "role=pc", "--max_papers_for", 1, "role=chair")
    assert maximums(inputs) == {ANN: 1, BOB: 2, CYD: 2}


def test_the_users_list_adds_columns_to_an_exports(read_folder):
    own = lines("email,level", f"{ANN},senior", f"{BOB},senior")
    words = ["--at_least", 1, "level=senior", "--at_most", 0, "role=chair"]
    assert bounds(read_folder("hotcrp", HOTCRP, *words, reviewers=own)) == {
        "at least 1 of level=senior": [ANN, BOB],
        "at most 0 of role=chair": [ANN],
    }


def test_labels_are_compared_loosely_and_an_empty_cell_has_none(read):
    roster = roster_with("region", "East Asia", "", "east asia")
    inputs = read("--diversity", "region", "--diversity_reward", 0.25, reviewers=roster)
    assert inputs.problem.diversity.labels.tolist() == [0, -1, 0]
    assert inputs.problem.diversity.reward == 0.25


def test_the_first_of_several_labels_counts(read):
    inputs = read("--diversity", "region", reviewers=roster_with("region", "A; B", "B", "A"))
    assert inputs.problem.diversity.labels.tolist() == [0, 1, 0]
    assert facts(inputs, AboutFile.SEVERAL_LABELS, "ids") == [["x"]]


def test_a_column_without_a_label_is_refused(read):
    with refused(BadFile.EMPTY_CELL, column="region"):
        read("--diversity", "region", reviewers=roster_with("region", "", "", ""))


@pytest.mark.parametrize("reward", [0, 0.5])
def test_a_reward_without_a_column_is_refused_with_the_columns(read, reward):
    with refused(BadFile.FLAGS_DO_NOT_FIT, "reviewer, role, level", headers=HEADERS):
        read("--diversity_reward", reward, reviewers=ROSTER)
