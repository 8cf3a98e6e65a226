"""The library reads what the command line does, and does the rest of its work too."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from exports import easychair_long
from readings import by_paper, refused
from scored import save_folder
from venues import FIXTURES, ROOT

from matcher_fairseq import (
    Problem,
    SolverException,
    audit,
    compare,
    likely_conflicts,
    make_scores,
    read_conference,
    read_problem,
    solve,
    write_report,
    write_results,
)
from matcher_fairseq.messages.kinds import AboutFile, AboutRerun, BadFile, CommandRefused
from matcher_fairseq.messages.logs import notices_in


@pytest.fixture
def demo(cli):
    return shutil.copytree(ROOT / "demo", Path("demo"))


def saved(path):
    assigned = json.loads(Path(path).read_text())
    return {paper: {each["user"] for each in own} for paper, own in assigned.items()}


def as_sets(assignment):
    return {paper: set(own) for paper, own in assignment.to_dict().items()}


def test_keywords_a_file_and_a_record_all_give_the_command_lines_result(cli, demo):
    cli(
        "match", "--settings", "demo/settings.toml", "--conflicts_from", "domain", "--output", "out"
    )
    by_keywords = read_problem(
        papers=demo / "papers.csv",
        reviewers="demo/reviewers.csv",
        scores=["demo/scores.csv"],
        bids="demo/bids.csv",
        weights=np.array([1, 0.5]),
        max_papers_default=np.int64(6),
        at_least="1 role=senior",
        conflicts_from=("domain",),
        keep=None,
    )
    by_file = read_problem(settings=demo / "settings.toml", conflicts_from="domain")
    for problem in (by_keywords, by_file, read_problem(settings="out/run.toml")):
        assignment = solve(problem)
        assert as_sets(assignment) == saved("out/assignments.json")
        assert audit(problem, assignment.to_dict()).valid


def test_a_keyword_overrides_the_file_and_a_paper_without_reviewers_is_listed(demo):
    problem = read_problem(settings="demo/settings.toml", num_reviewers=0)
    assert solve(problem).to_dict() == {paper: [] for paper in problem.papers}


@pytest.mark.parametrize("key", ["from", "from_"])
def test_an_export_and_a_pulled_venue_are_read(cli, key):
    export = {key: ("easychair", save_folder("export", easychair_long()))}
    problem = read_problem(**export, max_papers_default=3, bid_map={"maybe": "conflict"})
    assert by_paper(problem, problem.conflicts)["1"] == {"7", "2"}
    assert len(read_problem(venue=FIXTURES / "pulled_v2").papers) == 12


def test_a_bad_keyword_is_refused_and_one_for_the_solver_is_named(demo, caplog):
    with refused(CommandRefused.UNKNOWN_SETTING, nearest="scores"):
        read_problem(score="demo/scores.csv")
    with refused(CommandRefused.BAD_SETTING, key="num_reviewers"):
        read_problem(settings="demo/settings.toml", num_reviewers=2.5)
    with refused(CommandRefused.NO_VENUE):
        read_problem()

    read_problem(settings="demo/settings.toml", solver="GRRR")
    (notice,) = notices_in(caplog.records)
    assert (notice.kind, notice.facts["keys"]) == (AboutRerun.SETTING_NOT_USED, ["solver"])


DEMO = ("--settings", "demo/settings.toml")
LISTS = {"papers": "demo/papers.csv", "reviewers": "demo/reviewers.csv"}


@pytest.fixture
def conference(demo):
    return read_conference(settings="demo/settings.toml")


def test_reading_loads_neither_the_command_line_nor_pandas(demo):
    program = (
        "import sys, matcher_fairseq\n"
        "matcher_fairseq.read_conference(settings='demo/settings.toml').problem()\n"
        "print([name for name in ('matcher_fairseq.cli', 'pandas') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr


def test_a_conference_needs_no_loads_until_its_problem_is_asked_for(demo):
    conference = read_conference(**LISTS)
    assert all(author in conference.people for author in conference.papers["1"].authors)
    with refused(BadFile.NO_MAXIMUM):
        conference.problem()


def test_scores_are_those_of_the_command_as_a_frame_or_a_file(cli, demo):
    files = {**LISTS, "publications": "demo/publications.csv"}
    cli("score", *(f"--{flag}={path}" for flag, path in files.items()), "--output", "theirs.csv")
    assert make_scores(**files, output="ours.csv").read_text() == Path("theirs.csv").read_text()
    frame = make_scores(**{flag: pd.read_csv(path) for flag, path in files.items()})
    assert (
        frame.to_numpy().tolist()
        == pd.read_csv("ours.csv", dtype={"paper": str}).to_numpy().tolist()
    )
    with refused(CommandRefused.UNKNOWN_SETTING, "no setting max_papers"):
        make_scores(**files, max_papers="loads.csv")


@pytest.mark.parametrize("flags", [{}, {"conflicts_from": "domain"}])
def test_the_result_files_are_those_of_the_command(cli, demo, flags):
    cli(
        *DEMO,
        *(f"--{flag}={each}" for flag, each in flags.items()),
        "--format",
        "csv",
        "hotcrp",
        "--output",
        "theirs",
    )
    conference = read_conference(settings="demo/settings.toml", **flags)
    paths = write_results(conference, solve(conference.problem()), "ours", format=["csv", "hotcrp"])
    theirs = {path.name: path.read_bytes() for path in Path("theirs").glob("[!.]*")}
    del theirs["run.toml"]
    assert {path.name: path.read_bytes() for path in paths} == theirs


def test_an_earlier_run_is_kept_with_its_record(cli, conference):
    cli(*DEMO, "--solver", "FairSequencePlus", "--output", "out")
    earlier = Path("out/assignments.json").read_text()
    write_results(conference, solve(conference.problem()), "out")
    assert Path("out/assignments.earlier-1.json").read_text() == earlier
    assert [path.name for path in Path("out").glob("run*")] == ["run.earlier-1.toml"]


@pytest.mark.parametrize("write", [write_results, write_report])
def test_an_assignment_that_is_not_valid_for_the_conference_is_not_written(conference, write):
    stricter = read_conference(settings="demo/settings.toml", conflicts_from="institution")
    for assignment in (solve(conference.problem()), solve(Problem([[1]], 1, 1))):
        with refused(CommandRefused.INVALID_FOR_VENUE):
            write(stricter, assignment, "out.html")
    assert not Path("out.html").exists()


def test_likely_conflicts_are_those_of_the_audit(cli, conference):
    cli(*DEMO)
    theirs = json.loads(cli("audit", "assignments.json", *DEMO, "--json").out)["likely_conflicts"]
    ours = likely_conflicts(conference, saved("assignments.json"))
    assert (
        ours
        == [(each["paper"], each["reviewer"], each["reason"]) for each in theirs["pairs"]]
        != []
    )

    kinds = ["institution", "domain", "coauthors"]
    cli(*DEMO, "--conflicts_from", *kinds)
    inferred = pd.read_csv("inferred_conflicts.csv", dtype=str)
    assert likely_conflicts(conference) == list(inferred.itertuples(index=False))


def test_no_likely_conflict_reassures_only_as_far_as_was_checked(write, caplog):
    venue = {"scores": write("s.csv", "a,x,1\nb,y,1\n"), "max_papers_default": 1}
    with refused(BadFile.NOTHING_TO_INFER_FROM):
        likely_conflicts(read_conference(**venue))
    assert likely_conflicts(read_conference(**venue, authors=write("a.csv", "a,x\n"))) == []
    gaps = notices_in(caplog.records)[-1]
    assert gaps.kind is AboutFile.CONFLICTS_NOT_INFERRED
    assert "anyone by institution" in gaps.text
    assert "paper b by coauthors" in gaps.text


@pytest.mark.slow
def test_a_comparison_has_the_commands_figures_and_a_report(cli, conference):
    mine = solve(conference.problem(), "FairSequencePlus", seed=1)
    comparison = compare(conference, ["FairSequence"], assignments={"Mine": mine.to_frame()})
    theirs = json.loads(cli("compare", *DEMO, "--solvers", "FairSequence", "--json").out)
    ours = comparison.to_dict()["FairSequence"]
    differing = dict.fromkeys(["seconds", "recommended", "reasons"])  # the last have commands
    assert ours | differing == theirs["FairSequence"] | differing
    assert comparison.audits["Mine"].welfare == mine.welfare
    assert "Mine" in str(comparison)
    write_report(conference, comparison, "report.html")
    assert conference.papers["1"].title in Path("report.html").read_text("utf-8")


@pytest.mark.slow
def test_the_matchers_solvers_are_compared_too(matcher_core):
    problem = Problem(np.random.default_rng(0).random((6, 5)), 2, 3)
    audits = compare(problem, ["FairFlow", "MinMax"], time_limit=60).audits
    assert {name: each.valid for name, each in audits.items()} == {"FairFlow": True, "MinMax": True}


def test_a_comparison_refuses_what_it_would_not_use_or_cannot_solve():
    with refused(CommandRefused.UNKNOWN_SETTING, "no setting scores"):
        compare(Problem([[1]], 1, 1), scores="scores.csv")
    with pytest.raises(SolverException):
        compare(Problem([[1]], 2, 1))


@pytest.mark.slow
def test_a_report_is_written_of_a_result_or_of_any_assignment(conference):
    assignment = solve(conference.problem(), "FairRandomized", seed=31415926535)
    for venue, result in [(conference, assignment), (conference.problem(), assignment.to_dict())]:
        write_report(venue, result, "pages/report.html", optimum=False)
        page = Path("pages/report.html").read_text("utf-8")
        assert (conference.papers["1"].title in page) == (venue is conference)
        assert ("look like conflicts" in page) == (venue is conference)
        assert "31415926535" not in page
