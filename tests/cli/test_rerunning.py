"""A command that starts from a file of settings honours each of them, or says that it does not."""

import json
from pathlib import Path

import pytest
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutCommand, AboutRerun
from matcher_fairseq.messages.notices import Remedy

# Each paper likes u best, and then the others in their order.
SCORES = "".join(f"{p},{r},{9 - rank}\n" for p in "ab" for rank, r in enumerate("uvwxy"))


@pytest.fixture
def revised(cli, write):
    """Make a first match in `first`, and after u has dropped out, its revision in `revised`."""
    write("s.csv", SCORES)
    write("venue.toml", 'scores = "s.csv"\nnum_reviewers = 1\nmax_papers_default = 1\n')
    write("loads.csv", "u,0\n")
    cli("--settings", "venue.toml", "--output", "first")
    previous = ["--previous", "first/assignments.json"]
    result = cli(
        "--settings", "venue.toml", "--max_papers", "loads.csv", *previous, "--output", "revised"
    )
    assert AboutRerun.REVISES_OLDER_ASSIGNMENT not in result.kinds
    return saved_pairs("revised/assignments.json")


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ("new.csv", ["--max_papers", "new.csv"]),
        ("loads.csv", []),
        ("unused.csv", ["--max_papers_default", 2]),
    ],
)
def test_a_second_revision_names_the_assignment_to_revise(cli, write, revised, changed, words):
    write(changed, "u,0\nv,0\n")
    result = cli("--settings", "revised/run.toml", *words, "--output", "second")
    named = result.shown(AboutRerun.REVISES_OLDER_ASSIGNMENT).facts["previous"]
    assert named == Path("revised/assignments.json")
    assert AboutRerun.REVISION_MOVED not in result.kinds


def test_the_advice_follows_that_assignment_if_the_run_moves_it(cli, write, revised):
    result = cli("--settings", "revised/run.toml", "--max_papers", write("new.csv", "u,0\nv,0\n"))
    moved = result.shown(AboutRerun.REVISION_MOVED).facts["previous"]
    assert saved_pairs(moved) == revised


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["--extra_changes", 2],
        ["--max_papers", "./loads.csv", "--num_reviewers", 1],
        ["--max_papers_default", 2, "--previous", "revised/assignments.json"],
    ],
)
def test_the_same_venue_or_a_given_previous_gets_no_such_warning(cli, revised, words):
    result = cli("--settings", "revised/run.toml", *words, "--output", "second")
    assert result.code == 0
    assert AboutRerun.REVISES_OLDER_ASSIGNMENT not in result.kinds


def test_nor_does_a_previous_that_has_been_brought_up_to_date(cli, write, revised):
    write("first/assignments.json", Path("revised/assignments.json").read_text())
    result = cli("--settings", "revised/run.toml", "--max_papers", write("new.csv", "u,0\nv,0\n"))
    assert AboutRerun.REVISES_OLDER_ASSIGNMENT not in result.kinds


@pytest.mark.parametrize("command", [["check"], ["compare", "--solvers", "TPMS", "--no_optimum"]])
def test_a_setting_that_could_matter_is_named_where_it_is_not_used(cli, revised, command):
    result = cli(*command, "--settings", "revised/run.toml")
    assert result.shown(AboutRerun.SETTING_NOT_USED).facts["keys"] == ["previous"]
    assert "for other commands: " in result.err


def test_how_an_assignment_was_made_does_not_matter_to_its_audit(cli, revised):
    assert cli("audit", "revised/assignments.json", "--settings", "revised/run.toml").kinds == []


def test_a_dropouts_kept_review_stays_and_they_get_no_other(cli, write, revised):
    flags = ["--settings", "venue.toml", "--max_papers", "loads.csv", "--min_papers_default", 0]
    cli(*flags, "--keep", write("written.csv", "b,u\n"))
    assert saved_pairs() == [("a", "v"), ("b", "u")]
    assert ("a", "u") not in saved_pairs("alternates.json")
    assert cli("audit", "assignments.json", "--settings", "run.toml").code == 0


@pytest.fixture
def short(write):
    """Give the settings of a venue with six seats and five reviews."""
    write("s.csv", SCORES)
    settings = 'scores = "s.csv"\nnum_reviewers = 3\nmax_papers_default = 1\npartial = true\n'
    return ["--settings", write("short.toml", settings)]


def test_check_honours_partial(cli, short):
    result = cli("check", *short)
    assert result.code == 0
    assert "fills 5 of 6 seats" in result.out
    assert result.notice(AboutCommand.SHORT_PAPERS_ACCEPTED).facts["reviews"] == 1
    assert cli("check", *short, "--no-partial").code == 3
    assert cli("check", *short, "--num_reviewers", 2).out.endswith("A valid assignment exists.\n")
    assert cli("check", *short, "--min_papers_default", 1, "--num_reviewers", 1).code == 3


def test_check_with_partial_accepts_limits_that_leave_seats_open(cli, short):
    flags = [*short, "--num_reviewers", 2, "--probability_limits", 0.2]
    assert "only a partial one" in cli("check", *flags).out
    assert cli("check", *flags, "--no-partial").code == 3


def test_check_says_that_it_does_not_use_even_loads(cli, write):
    write("s.csv", SCORES)
    settings = write("even.toml", 'scores = "s.csv"\nmax_papers_default = 2\neven_loads = true\n')
    result = cli("check", "--settings", settings)
    assert result.notice(AboutRerun.SETTING_NOT_USED).facts["keys"] == ["even_loads"]


def test_compare_honours_partial_for_solvers_and_for_saved_runs(cli, short, write):
    write("one.csv", "paper,reviewers\na,u;v;w\nb,x;y\n")
    write("other.csv", "paper,reviewers\na,u;v\nb,w;x;y\n")
    write("overloaded.csv", "paper,reviewers\na,u;v\nb,u\n")
    saved = [f"--assignment={name}={name}.csv" for name in ("one", "other", "overloaded")]
    result = cli(
        "compare", *short, "--solvers", "FairSequence", *saved, "--json", "--report", "r.html"
    )
    rows = json.loads(result.out)
    assert {name: row["valid"] for name, row in rows.items()} == {
        "FairSequence": True,
        "one": True,
        "other": True,
        "overloaded": False,
    }
    assert rows["FairSequence"]["welfare"] == 35


def test_compare_honours_even_loads_and_shows_their_cost(cli, write):
    write("s.csv", SCORES)
    settings = 'scores = "s.csv"\nnum_reviewers = 1\nmax_papers_default = 2\neven_loads = true\n'
    uneven = f"--assignment=uneven={write('uneven.json', json.dumps({'a': ['u'], 'b': ['u']}))}"
    flags = ["--settings", write("even.toml", settings), "--solvers", "TPMS", uneven, "--json"]
    rows = json.loads(cli("compare", *flags).out)
    assert (rows["TPMS"]["welfare"], rows["TPMS"]["optimum"]) == (17, 18)
    assert rows["uneven"]["valid"]


@pytest.mark.parametrize("command", [["match"], ["check"], ["compare", "--solvers", "TPMS"]])
@pytest.mark.parametrize(("least", "remedy"), [(0, Remedy.ALLOW_PARTIAL), (2, None)])
def test_partial_is_advised_only_where_it_would_help(cli, write, command, least, remedy):
    scores = write("s.csv", "a,u,1\nb,u,1\na,v,1\n")  # v can never have two papers
    loads = ["--min_papers_default", least, "--max_papers_default", 2]
    result = cli(*command, "--scores", scores, "--num_reviewers", 3, *loads)
    assert result.code == 3
    assert result.error_notice.remedy is remedy
