"""After the first match: revisions, suggestions, shortages and the record of a run."""

import json
from collections import Counter
from pathlib import Path

import pytest
from venues import FIXTURES, ROOT, saved_pairs

from matcher_fairseq.messages.kinds import AboutCommand, AboutRerun, CommandRefused
from matcher_fairseq.messages.notices import Remedy
from matcher_fairseq.solvers.kinds import AboutRun, Refused
from matcher_fairseq.solvers.revision.reports import UNPROVED

SCORES = "a,x,9\na,y,5\nb,y,8\nb,z,1\nc,z,7\nc,w,2\n"


@pytest.fixture
def venue(write):
    write("s.csv", SCORES)
    return ["--scores", "s.csv", "--num_reviewers", 1, "--max_papers_default", 1]


def lines(name):
    """Return a file's lines, without its header."""
    return Path(name).read_text().splitlines()[1:]


def test_a_revision_in_its_own_folder_keeps_the_earlier_run_and_can_be_repeated(cli, venue, write):
    cli(*venue, "--format", "csv", "--report", "first.html")
    sent = Path("assignments.json").read_bytes()
    write("s.csv", SCORES.replace("a,x,9\n", ""))
    result = cli(*venue, "--previous", "assignments.json", "--format", "hotcrp", "softconf")
    assert "3 removed (the fewest possible), 3 added" in result.out
    assert "by 3 pairs removed" in result.err
    assert not Path("assignments.csv").exists()
    assert Path("assignments.earlier-1.json").read_bytes() == sent
    assert Path("first.earlier-1.html").exists()
    assert not Path("first.html").exists()
    assert lines("changes.csv")[0] == "remove,a,x,the reviewer is gone"
    assert lines("changes-hotcrp.csv")[::3] == ["a,clearreview,x", "a,primary,y"]
    assert Path("additions-softconf.txt").read_text() == "a:y\nb:z\nc:w\n"
    again = cli("--settings", "run.toml", "--output", "again")
    assert AboutRerun.RECORD_DIFFERS not in again.kinds
    assert lines("again/changes.csv") == lines("changes.csv")


def test_a_shortage_of_seniors_is_spread_and_proved(cli):
    # Seven seniors cover 28 of the 30 papers, and those share the 72 reviews that there are.
    venue = ["--settings", ROOT / "demo/settings.toml", "--max_papers_default", 4]
    done = cli("match", *venue, "--partial")
    assert UNPROVED.kind not in done.kinds
    missing = Counter(line.split(",")[3] for line in lines("unfilled.csv"))
    assert missing == {"3": 2, "1": 12}


def test_a_failed_run_leaves_the_folder_as_it_was(cli, venue, write):
    cli(*venue)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cli(*venue, "--previous", "assignments.json", "--num_reviewers", 3).code == 3
    refused = cli(*venue, "--extra_changes", 1)
    assert refused.error_kind is CommandRefused.FLAG_NEEDS_ANOTHER
    assert "needs --previous" in refused.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("solver", ["PLRA", "FairFlow"])
def test_a_solver_that_takes_no_later_changes_refuses_them(cli, venue, solver):
    result = cli(*venue, "--solver", solver, "--even_loads")
    assert result.code == 2
    assert result.error_kind is Refused.LATER_CHANGES


def test_an_earlier_assignment_of_another_venue_is_refused(cli, venue, write):
    result = cli(*venue, "--previous", write("other.csv", "paper,reviewer\nq,r\n"))
    assert result.code == 2
    assert result.error_kind is CommandRefused.PREVIOUS_OF_OTHER_VENUE


def test_written_reviews_never_move(cli, venue, write):
    flags = ["--previous", write("old.csv", "a,y\nb,y\n"), "--keep", write("k.csv", "a,y\n")]
    cli(*venue, *flags)
    assert saved_pairs() == [("a", "y"), ("b", "z"), ("c", "w")]


def test_a_shortage(cli, venue):
    flags = [*venue, "--num_reviewers", 2]
    refused = cli(*flags)
    assert refused.error_notice.remedy is Remedy.ALLOW_PARTIAL
    assert "--partial" in refused.err

    result = cli(*flags, "--partial")
    assert result.code == 0
    assert result.notice(AboutRun.PARTIAL).facts["reviews"] == 2
    assert [line[2:] for line in lines("unfilled.csv")] == ["2,1,1", "2,1,1"]

    assert cli("audit", "assignments.json", *flags).code == 5
    accepted = cli("audit", "assignments.json", *flags, "--partial")
    assert accepted.code == 0
    assert accepted.notice(AboutCommand.SHORT_PAPERS_ACCEPTED).facts["reviews"] == 2


def test_suggestions_have_room_or_come_as_the_shortest_chain(cli, venue, write):
    cli(*venue)

    def suggest(*words):
        return json.loads(cli("suggest", "assignments.json", *venue, *words, "--json").out)

    (found,) = suggest("--paper", "c")["suggestions"]
    assert found["reviewers"] == [{"reviewer": "w", "score": 2, "load": 0, "max_papers": 1}]
    write("s.csv", SCORES.replace("a,x,9\n", ""))
    (found,) = suggest("--reviewer", "x")["suggestions"]
    steps = [(step["paper"], step["reviewer"], step["replaces"]) for step in found["chain"]]
    assert steps == [("a", "y", None), ("b", "z", "y"), ("c", "w", "z")]
    assert "shortest chain" in cli("suggest", "assignments.json", *venue, "--reviewer", "x").out
    (found,) = suggest("--paper", "c", "--institutions", write("i", "z,U\nw,U\n"))["suggestions"]
    assert not found["reviewers"]
    assert not found["chain"]


def test_full_alternates_are_marked_and_a_reviewer_is_explained(cli, venue):
    assert "6 of 9 alternates are full" in cli(*venue, "--format", "csv").out
    assert lines("alternates.csv")[0] == "a,y,5.0,yes"
    out = cli("audit", "assignments.json", *venue, "--reviewer", "w").out
    assert "Reviewer w has 0 papers" in out
    assert "all score at least as much" in out


def test_settings_are_overridden_by_flags_and_a_changed_input_is_reported(cli, venue, write):
    cli(*venue, "--solver", "TPMS", "--even_loads", "--bid_map", "x=conflict", "--output", "out")
    cli("--settings", "out/run.toml", "--report", "out/page.html")
    cli("--settings", "out/run.toml", "--output", "other")
    assert Path("other/page.html").exists()
    write("s.csv", SCORES + "c,x,1\n")
    result = cli("--settings", "out/run.toml", "--solver", "FairSequence", "--no-even_loads")
    assert "was written: s.csv" in result.notice(AboutRerun.RECORD_DIFFERS).text
    assert "Solver       FairSequence" in result.out
    assert "Even" not in result.out
    assert cli("audit", "out/assignments.json", "--settings", "out/run.toml").code == 0


def test_a_random_run_is_repeated_from_its_seed(cli, write):
    names = write("names", "\n".join(map(str, range(12))))
    cli("--papers", names, "--reviewers", names, "--max_papers_default", 3)
    cli("--settings", "run.toml", "--output", "again")
    assert saved_pairs() == saved_pairs("again/assignments.json")


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (
            "max_paper_default = 1",
            CommandRefused.UNKNOWN_SETTING,
            "the nearest is max_papers_default",
        ),
        ("post = true", CommandRefused.UNKNOWN_SETTING, "no setting post"),
        (
            "num_reviewers = -1",
            CommandRefused.BAD_SETTING,
            "num_reviewers: '-1' is not a whole number",
        ),
        ("solver = 'Best'", CommandRefused.BAD_SETTING, "'Best' is none of"),
        ("partial = 'yes'", CommandRefused.BAD_SETTING, "neither true nor false"),
        ("seed = [1, 2]", CommandRefused.BAD_SETTING, "expected 1, not 2"),
        ("from = ['best', '.']", CommandRefused.BAD_SETTING, "'best' is none of"),
        ("format_version = 2", None, "upgrade"),
        ("scores = ", None, "not valid TOML"),
    ],
)
def test_bad_settings(cli, write, text, kind, message):
    result = cli("--settings", write("s.toml", text))
    assert result.code == 2
    assert message in result.err
    if kind is not None:  # the others are found by `files`, as it reads the TOML
        assert result.error_kind is kind


def test_a_record_of_version_1_still_runs(cli):
    result = cli("--settings", FIXTURES / "run_v1/run.toml", "--output", ".")
    assert "Changed" not in result.err  # that the release has changed is of the same kind
    assert saved_pairs() == saved_pairs(FIXTURES / "run_v1/assignments.json")


def test_nothing_made_by_hand_is_lost_and_an_earlier_record_still_runs(cli, venue, write):
    cli(*venue, "--format", "csv", "--output", "out", "--report", "page.html")
    edited = write("out/assignments.csv", "paper,reviewer\na,y\n").read_text()
    cli("--settings", "out/run.toml")
    assert Path("out/assignments.earlier-1.csv").read_text() == edited
    assert Path("page.earlier-1.html").exists()
    cli(*venue, "--output", "out", "--previous", "out/assignments.csv")
    cli(*venue, "--output", "out", "--keep", write("k.csv", "a,y\n"))
    again = cli("--settings", "out/run.earlier-2.toml", "--output", "again")
    assert again.code == 0
    assert AboutRerun.RECORD_DIFFERS not in again.kinds
    with_more = cli("--settings", "again/run.toml", "--keep", "k.csv")
    assert AboutRerun.INPUT_NOT_IN_RECORD not in with_more.kinds, "the chair has just named it"


def test_a_paper_left_empty_is_said_to_be_in_no_figure(cli, venue, write):
    flags = [*venue, "--max_papers", write("m.csv", "x,0\ny,0\n"), "--partial"]
    assert "leave out 1 with no reviewer" in cli(*flags).out
    assert "needs 1 review" in cli("audit", "assignments.json", *flags, "--paper", "a").out
