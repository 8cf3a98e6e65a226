"""What the user says about files is used, and else reported; or refused, if it could bind."""

import json
import shutil

import pytest
from readings import (
    ADDRESSES,
    ANN,
    BOB,
    CYD,
    barred,
    contents,
    facts,
    forced,
    ids,
    kinds,
    lines,
    matrix,
    notice,
    refused,
    scores_for,
)
from venues import FIXTURES, saved_pairs

from matcher_fairseq.messages.kinds import AboutCommand, AboutFile, BadFile, CommandRefused
from matcher_fairseq.settings.choices import KINDS

HARMLESS_KINDS = (
    "paper",
    "reviewer",
    "score",
    "round",
    "title",
    "abstract",
    "topic",
    "primary_topic",
)
WORDS = lines("paper,reviewer,bid", "a,x,keen", "a,z,fine", "b,y,keen")
SHORT_EXPORT = {
    "reviewer.csv": lines(f"11,Ann Ash,{ANN},pc", f"12,Bob Birch,{BOB},pc"),
    "bid.csv": lines("11,101,yes", "12,102,yes"),
}


@pytest.mark.parametrize(
    ("choices", "files", "expected"),
    [
        pytest.param(
            ["paper=Ms", "reviewer=Who", "score=Fit"],
            {"scores": lines("Who,Pages,Fit,Ms", "7,12,0.5,1", "9,12,0.25,1")},
            {"papers": ("1",), "reviewers": ("7", "9"), "scores": [[0.5, 0.25]]},
            id="numeric ids beside another number",
        ),
        pytest.param(
            ["paper=Beitrag", "reviewer=Gutachter", "score=Wunsch"],
            {"bids": lines("Gutachter;Wunsch;Beitrag", "x;conflict;a", "y;yes;b")},
            {"conflicts": {"a": {"x"}}},
            id="bids, while the scores keep their header",
        ),
        pytest.param(
            ["paper=Ms", "reviewer=Who", "constraint=Ruling"],
            {"constraints": lines("Who,Year,Ms,Ruling", "x,2030,a,-1", "x,2030,b,1", "z,2030,a,0")},
            {"conflicts": {"a": {"x"}}, "forced": {"b": {"x"}}},
            id="a constraint bars and forces",
        ),
        pytest.param(
            ["conflict=Recused"],
            {"constraints": lines("paper,reviewer,Recused", "a,x,1", "b,y,0")},
            {"conflicts": {"a": {"x"}}, "forced": {}},
            id="a mark only bars",
        ),
        pytest.param(
            ["paper=Ms", "author=Team"],
            {"authors": lines("Team,Ms", "zed; x,a", "yan,b")},
            {"conflicts": {"a": {"x"}}},
            id="a list of authors",
        ),
        pytest.param(
            ["paper=Ms", "reviewer=Reader"],
            {"keep": lines("Entered by,Reader,Ms", "z,y,a")},
            {"forced": {"a": {"y"}}},
            id="a second person is no reviewer",
        ),
        pytest.param(
            ["paper=Ms", "author=Project team"],
            {
                "papers": lines("Heading;Project team;Ms", "Owls;Zed Zinnia, Ann Ash;a", "Bats;;b"),
                "reviewers": lines("id,name", "x,Ann Ash", "y,Bob Birch"),
            },
            {"conflicts": {"a": {"x"}}},
            id="authors by name",
        ),
        pytest.param(
            ["conflict=Must not see"],
            {"papers": lines("id,authors,Must not see", "a,zed,x", "b,y,")},
            {"conflicts": {"a": {"x"}, "b": {"y"}}},
            id="conflicts beside authors",
        ),
        pytest.param(
            ["conflict=Recusals"],
            {"reviewers": lines("id,Recusals", 'x,"[a, b]"', "y,[b]", "z,[]")},
            {"conflicts": {"a": {"x"}, "b": {"x", "y"}}},
            id="lists in brackets",
        ),
        pytest.param(
            ["aliases=Formerly"],
            {
                "reviewers": lines("id,Formerly", "x,aa@old.example; a77@mail.example", "y,"),
                "constraints": lines("paper,reviewer", "a,a77@mail.example"),
            },
            {"conflicts": {"a": {"x"}}},
            id="a list of old addresses",
        ),
        pytest.param(
            ["maximum=Agreed"],
            {"reviewers": lines("id,max,Agreed", "x,2,0", "y,0,2", "z,2,1")},
            {"maximums": [0, 2, 1]},
            id="it wins over the usual header",
        ),
        pytest.param(
            ["paper=Ms", "reviewer=Who"],
            {
                "scores": lines("Ms,Who,score", "a,x,1", "b,y,1"),
                "constraints": lines("Who,Ms", "x,a"),
                "demands": lines("paper,demand", "b,2"),
                "max_papers": "y,1\n",
            },
            {"conflicts": {"a": {"x"}}, "demands": [1, 2], "maximums": [2, 1]},
            id="it serves some files and leaves others",
        ),
        pytest.param(
            ["author=authors", "maximum=max"],
            {"papers": lines("id,authors", "a,x", "b,"), "reviewers": "id,max\nx,2\ny,0\n"},
            {"conflicts": {"a": {"x"}}, "maximums": [2, 0]},
            id="it repeats the usual header",
        ),
        pytest.param(
            ["maximum=will do"],
            {"max_papers": lines("reviewer,Will Do", "x,0")},
            {"maximums": [0, 2, 2]},
            id="in another case",
        ),
        pytest.param(
            ["author=Team"],
            {"papers": lines("id,title", "a,Owls", "b,Bats"), "authors": "paper,Team\na,x\n"},
            {"conflicts": {"a": {"x"}}},
            id="one of two files has it",
        ),
    ],
)
def test_a_chosen_column_is_read(read, choices, files, expected):
    inputs = read("--columns", *choices, **files)
    found = contents(inputs)
    assert {name: found[name] for name in expected} == expected
    assert AboutFile.UNUSED_CHOICE not in kinds(inputs)


def test_a_chosen_column_of_conflicts_is_never_taken_for_a_tally(read):
    papers = lines("Paper ID,Author Emails,Recusals", "a,,7", "b,,9")
    inputs = read("--columns", "conflict=Recusals", scores=scores_for(["7", "9"]), papers=papers)
    assert barred(inputs) == {"a": {"7"}, "b": {"9"}}


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in HARMLESS_KINDS])
def test_a_column_that_could_bind_and_that_no_file_has_is_refused(read, kind):
    with refused(BadFile.UNUSED_CHOICE, "Missing", flag="columns", unused=["Missing"]):
        read("--columns", f"{kind}=Missing", papers="id\na\nb\n", reviewers="id\nx\ny\nz\n")


@pytest.mark.parametrize("kind", HARMLESS_KINDS)
def test_any_other_is_reported(read, kind):
    inputs = read("--columns", f"{kind}=Missing")
    assert facts(inputs, AboutFile.UNUSED_CHOICE, "unused") == [["Missing"]]
    assert contents(inputs) == contents(read())


@pytest.mark.parametrize(
    ("choice", "files"),
    [
        ("author=Writerz", {"papers": lines("id,Writers", "a,x", "b,")}),
        ("maximum=Agred", {"reviewers": lines("id,Agreed", "x,0", "y,2")}),
        ("conflict=Recusals", {}),
        ("maximum=Agreed", {"papers": lines("id,Agreed", "a,1", "b,2")}),
    ],
)
def test_a_typing_error_or_the_wrong_file_is_refused(read, choice, files):
    with refused(BadFile.UNUSED_CHOICE, unused=[choice.partition("=")[2]]):
        read("--columns", choice, **files)


def test_columns_that_carry_nothing_are_only_reported(read):
    inputs = read(
        papers=lines("id,title,Pages,Number of authors", "a,Owls,8,2", "b,Bats,12,3"),
        reviewers=lines("id,Country,h-index", "x,Peru,0", "y,Chad,31", "z,Mali,2"),
    )
    unread = facts(inputs, AboutFile.UNREAD_COLUMNS, "headers")
    assert sorted(unread) == [["Pages", "Number of authors"], ["h-index"]]
    assert contents(inputs) == contents(read())


def test_score_columns_that_no_file_has_are_refused(read):
    with refused(BadFile.UNUSED_CHOICE, flag="score_columns", unused=["tpms"]):
        read("--score_columns", "score", "tpms=2")


@pytest.mark.parametrize(
    ("entries", "files", "conflicts", "scores"),
    [
        pytest.param(
            ["meh=-3", "-1=conflict", "nope=-5"],
            {"scores": "", "bids": lines("paper,reviewer,bid", "a,x,-1", "a,y,nope", "a,z,meh")},
            {"a": {"x"}},
            [[0, -5, -3]],
            id="a negative number among other entries",
        ),
        pytest.param(
            ["99=conflict"],
            {"scores": lines("a,x,99.0", "a,y,1.0")},
            {"a": {"x"}},
            [[0, 1]],
            id="a number as a spreadsheet writes it",
        ),
        pytest.param(
            ["1=3", "2=2", "3=1"],
            {"scores": lines("a,x,1", "a,y,3", "a,z,2")},
            {},
            [[3, 1, 2]],
            id="ranks are turned only once",
        ),
        pytest.param(
            ["1=conflict", "2=0.25"],
            {"scores": lines("a,x,1.0", "a,y,0.5"), "bids": "paper,user,bid\na,x,2\na,y,1\n"},
            {"a": {"y"}},
            [[1.25, 0.5]],
            id="the scale of the bids spares an affinity",
        ),
    ],
)
def test_numbers_in_the_bid_map(read, entries, files, conflicts, scores):
    inputs = read("--bid_map", *entries, **files)
    assert barred(inputs) == conflicts
    assert matrix(inputs) == scores


def test_the_bid_map_reaches_a_second_file_of_scores(read, write):
    both = write("first.csv", scores_for("xy")), write("own.csv", "paper,x,y\na,0,0.1\nb,0.1,0.1\n")
    inputs = read("--scores", *both, "--bid_map", "0=conflict", scores="")
    assert barred(inputs) == {"a": {"x"}}


def test_the_bid_map_changes_no_id_and_no_constraint(read):
    inputs = read(
        *("--bid_map", "1=9", "2=5"),
        scores="",
        bids=lines("paper,reviewer,bid", "1,x,1", "2,x,2"),
        constraints=lines("paper,reviewer,value", "2,x,1"),
    )
    assert inputs.problem.papers == ("1", "2")
    assert matrix(inputs) == [[9], [5]]
    assert forced(inputs) == {"2": {"x"}}


def test_without_a_map_minus_one_is_only_a_low_score(read):
    inputs = read(scores=lines("a,x,-1", "a,y,-3"))
    assert barred(inputs) == {}
    assert matrix(inputs) == [[-1, -3]]


@pytest.mark.parametrize("entry", ["thrilled=2", "never=conflict", "-99=conflict"])
def test_a_bid_that_nobody_made_is_reported(read, entry):
    inputs = read("--bid_map", "keen=2", "fine=1", entry, bids=WORDS)
    assert facts(inputs, AboutFile.UNUSED_CHOICE, "unused") == [[entry.partition("=")[0]]]
    assert barred(inputs) == {}


def test_a_number_for_conflicts_that_no_score_has_is_reported(read):
    inputs = read("--bid_map=-99=conflict", scores=lines("a,x,-9", "a,y,1"))
    assert facts(inputs, AboutFile.UNUSED_CHOICE, "unused") == [["-99"]]


def test_a_mistyped_word_for_conflicts_is_refused(read):
    with refused(BadFile.UNUSED_CHOICE, "very low", flag="bid_map", unused=["vry low"]):
        read("--bid_map", "vry low=conflict", bids="paper,reviewer,bid\na,x,very low\n")


@pytest.mark.parametrize(
    ("words", "flag"),
    [(["--encoding", "cp1250"], "encoding"), (["--reviewer_first"], "reviewer_first")],
)
def test_another_flag_without_effect_is_reported(read, words, flag):
    assert facts(read(*words), AboutFile.UNUSED_CHOICE, "flag") == [flag]


def test_an_encoding_that_one_file_needs_is_not(read):
    reviewers = lines("id,name", "x,Łukasz Lis", "y,", "z,").encode("cp1250")
    assert kinds(read("--encoding", "cp1250", reviewers=reviewers)) == set()


def test_a_file_of_groups_must_exist_and_is_reported_without_a_group(read, tmp_path):
    missing = tmp_path / "pools.csv"
    with refused(BadFile.UNREADABLE, path=missing):
        read("--user_group_file", missing)

    inputs = read(user_group_file=lines("group,reviewer", "main,y", "reserve,x"))
    assert "--user_group" in notice(inputs, AboutFile.UNUSED_FILE).text
    assert inputs.problem.reviewers == ("x", "y", "z")


def test_reciprocal_bids_without_authors_are_refused(read):
    with refused(BadFile.FLAGS_DO_NOT_FIT, "--authors"):
        read(reciprocal_bids="paper,reviewer,bid\na,x,1\n")


def test_a_header_alone_is_reported_as_empty(read):
    assert kinds(read(constraints="paper,reviewer\n")) == {AboutFile.EMPTY}


def test_a_download_that_the_browser_numbered_is_read(read_folder):
    inputs = read_folder("easychair", SHORT_EXPORT | {"conflict (1).csv": "11,101\n"})
    assert barred(inputs) == {"101": {"11"}}


@pytest.mark.parametrize("name", ["COI list.csv", "late authors.csv", "loads.csv", "demands.csv"])
def test_a_file_in_a_folder_that_could_bind_and_is_not_read_is_refused(read_folder, name):
    with refused(BadFile.UNUSED_FILE, names=[name]):
        read_folder("easychair", SHORT_EXPORT | {name: "11,101\n"})


def test_other_files_in_a_folder_do_no_harm(read_folder):
    others = {"README.txt": "Downloaded on Monday.\n", "reviewer_topic.csv": "11,Birds\n"}
    assert ids(read_folder("easychair", SHORT_EXPORT | others)) == ({"101", "102"}, {"11", "12"})


def test_a_choice_may_serve_only_the_assignment_to_revise(cli, flags):
    words = flags(
        *("--columns", "paper=Ms", "reviewer=Reader"),
        scores=scores_for(ADDRESSES),
        previous=lines("Reader,Ms", f"{CYD},a", f"{ANN},b"),
    )
    result = cli(*words)
    assert AboutFile.UNUSED_CHOICE not in result.kinds
    assert saved_pairs() == [("a", CYD), ("b", ANN)]


def test_or_only_the_one_to_audit(cli, flags, write):
    judged = write("judged.csv", lines("Reader,Ms,Prüfer", "y,a,", "z,b,").encode("cp1250"))
    choices = ("--columns", "paper=Ms", "reviewer=Reader", "--encoding", "cp1250")
    result = cli("audit", judged, *flags(*choices, "--json"))
    assert AboutFile.UNUSED_CHOICE not in result.kinds
    assert json.loads(result.out)["welfare"] == 7


@pytest.mark.parametrize("command", [["match", "--previous"], ["audit"]], ids=" ".join)
def test_an_assignment_does_not_excuse_a_choice_that_it_lacks(read_command, flags, write, command):
    words = [*command, write("old.csv", "paper,reviewer\na,x\nb,y\n"), *flags()]
    with refused(BadFile.UNUSED_CHOICE, unused=["Team"]):
        read_command(*words, "--columns", "author=Team")
    inputs = read_command(*words, "--columns", "paper=Ms", "--encoding", "cp1250")
    assert sorted(facts(inputs, AboutFile.UNUSED_CHOICE, "flag")) == ["columns", "encoding"]


@pytest.fixture
def read_pulled(read_command, tmp_path):
    folder = shutil.copytree(FIXTURES / "pulled_v2", tmp_path / "pulled")
    return lambda *words: read_command("match", "--venue", folder, *words)


def test_a_choice_reaches_a_file_that_is_given_with_a_pulled_venue(read_pulled, write):
    reviewer = read_pulled().problem.reviewers[0]
    loads = write("loads.csv", lines("Upto,Who", f"17,{reviewer}"))
    inputs = read_pulled("--max_papers", loads, "--columns", "reviewer=Who", "maximum=Upto")
    assert inputs.problem.max_papers[0] == 17
    assert AboutFile.UNUSED_CHOICE not in kinds(inputs)


@pytest.mark.parametrize("words", [("--columns", "conflict=COI"), ("--score_columns", "score")])
def test_a_pulled_venues_own_files_use_no_choice_that_binds(read_pulled, words):
    with refused(BadFile.UNUSED_CHOICE, flag=words[0].removeprefix("--")):
        read_pulled(*words)


@pytest.mark.parametrize(
    "words", [("--columns", "paper=Ms"), ("--bid_map", "1=5"), ("--encoding", "cp1250")]
)
def test_nor_any_other(read_pulled, words):
    inputs = read_pulled(*words)
    assert facts(inputs, AboutFile.UNUSED_CHOICE, "flag") == [words[0].removeprefix("--")]
    assert contents(inputs) == contents(read_pulled())


def test_a_file_that_a_repeated_flag_replaces_is_reported_or_refused(cli, flags, write):
    other = write("other.csv", "a,y\n")
    result = cli("check", *flags("--keep", other, keep="a,x\n"))
    assert result.notice(AboutCommand.FLAG_HAS_NO_EFFECT).facts["path"].name == "keep"
    with_authors = cli("check", *flags("--authors", other, authors="a,x\n"))
    assert with_authors.error_kind is CommandRefused.FLAGS_CLASH
