"""The command `match`: its files, its flags and its exit codes."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from venues import DEMO

from matcher_fairseq.messages.kinds import AboutCommand, CommandRefused
from matcher_fairseq.solvers.kinds import GaveUp, NoSolution, Refused

SCORES = "a,x,0.9\na,y,0.5\na,z,0.1\nb,x,0.8\nb,y,0.2\nb,z,0.3\n"


@pytest.fixture
def small(write):
    return ["--scores", write("s.csv", SCORES), "--num_reviewers", 1, "--max_papers_default", 1]


def users(name="assignments.json"):
    """Return each paper's reviewers in a saved file."""
    entries = json.loads(Path(name).read_text())
    return {paper: [entry["user"] for entry in row] for paper, row in entries.items()}


@pytest.mark.parametrize("word", [[], ["match"]])
def test_match_writes_the_matchers_files_and_a_summary(cli, small, word):
    done = cli(*word, *small)
    assert done.code == 0
    assert json.loads(Path("assignments.json").read_text()) == {
        "a": [{"aggregate_score": 0.9, "user": "x"}],
        "b": [{"aggregate_score": 0.3, "user": "z"}],
    }
    assert users("alternates.json") == {"a": ["y", "z"], "b": ["x", "y"]}
    for line in (
        "Total score  1.2",
        "Lowest score 0.3",
        "WEF1         holds",
        "Loads        0 to 1",
    ):
        assert line in done.out


@pytest.mark.parametrize(
    ("flag", "content", "expected"),
    [
        ("--constraints", "a,x,-1\nb,y,1\nb,x,0\n", {"a": ["z"], "b": ["y"]}),
        ("--demands", "a,0\nb,2\n", {"b": ["x", "z"]}),
        ("--max_papers", "x,2\n", {"a": ["x"], "b": ["x"]}),
        ("--probability_limits", "a,x,0\n", {"a": ["y"], "b": ["x"]}),
    ],
)
def test_each_file_takes_effect(cli, small, write, flag, content, expected):
    assert cli(*small, flag, write("extra.csv", content)).code == 0
    assert users() == expected


def test_weights_and_user_group(cli, small, write):
    bids = write("bids.csv", "b,y,1\n")
    groups = write("groups.csv", "pc,y\npc,z\nac,x\n")
    flags = ["--scores", bids, "--weights", 1, 2, "--user_group", "pc", "--user_group_file", groups]
    assert cli(*small, *flags, "--output", "deep/er").code == 0
    assert json.loads(Path("deep/er/assignments.json").read_text()) == {
        "a": [{"aggregate_score": 0.1, "user": "z"}],
        "b": [{"aggregate_score": 2.2, "user": "y"}],
    }


@pytest.mark.parametrize("arrange", [list, reversed])
def test_row_order_does_not_matter(cli, write, arrange):
    rows = [f"{paper},{reviewer},1\n" for paper in "abc" for reviewer in "xyz"]
    scores = write("s.csv", "".join(arrange(rows)))
    cli("--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1)
    assert users() == {"a": ["x"], "b": ["y"], "c": ["z"]}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--solver", "Fairest"], "invalid choice"),
        (["--weights", 1, 2], "--weights has 2 numbers"),
        (["--weights", "nan"], "finite"),
        (["--num_reviewers", -1], "whole number"),
        (["--constraints", "missing.csv"], "missing.csv"),
        (["--user_group", "pc"], "--user_group_file"),
        (["--probability_limits", 2], "(0, 1]"),
        (["--output", "s.csv"], "Cannot write"),
    ],
)
def test_bad_flags_exit_with_2(cli, small, flags, message):
    done = cli(*small, *flags)
    assert done.code == 2
    assert message in done.err


def test_a_command_without_a_venue_names_the_flags_that_give_one(cli):
    done = cli("match")
    assert done.code == 2
    assert done.error_kind is CommandRefused.NO_VENUE
    assert "--scores FILE" in done.err


def test_assigning_an_id_that_only_a_constraint_names_is_warned_of(cli, small, write):
    conflicts = write("c.csv", "withdrawn,x,-1\n")
    done = cli(*small, "--constraints", conflicts, "--allow_zero_score_assignments")
    assert "withdrawn" in done.notice(AboutCommand.UNSCORED_IDS_ASSIGNED).text


def test_a_missing_maximum_is_named(cli, write):
    done = cli("--scores", write("s.csv", SCORES), "--max_papers", write("m.csv", "x,1\ny,1\n"))
    assert done.code == 2
    assert "reviewer z" in done.err


def test_no_solution_exits_with_3_and_keeps_the_last_result(cli, small):
    cli(*small)
    before = users()
    done = cli(*small, "--num_reviewers", 2)
    assert done.code == 3
    assert done.error_kind is NoSolution.TOO_FEW_REVIEWS
    assert "short by 1" in done.err
    assert users() == before


def test_an_interrupted_write_leaves_the_old_files(cli, small, monkeypatch):
    cli(*small)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    calls = []

    def interrupt_second(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt_second)
    assert cli(*small, "--max_papers_default", 2).code == 130
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_seed_repeats_a_random_match(cli, write):
    zeros = write("s.csv", "".join(f"p{p},r{r},0\n" for p in range(9) for r in range(9)))

    def match_with(seed):
        done = cli("--scores", zeros, "--max_papers_default", 4, "--seed", seed)
        assert f"Seed         {seed}" in done.out
        return users()

    first = match_with(seed=1)
    assert match_with(seed=1) == first
    assert match_with(seed=2) != first


def test_the_matchers_solvers_need_the_matcher(cli, small, monkeypatch):
    monkeypatch.setitem(sys.modules, "matcher.core", None)
    done = cli(*small, "--solver", "FairFlow")
    assert done.code == 2
    assert done.error_kind is Refused.MATCHER_MISSING


@pytest.mark.parametrize("solver", ["MinMax", "FairFlow"])
def test_the_same_command_gives_the_matchers_own_result(cli, matcher_core, solver):
    flags = [*map(str, DEMO), "--weights", "1", "--solver", solver]
    subprocess.run([sys.executable, "-m", "matcher", *flags], check=True, capture_output=True)
    assert cli(*flags, "--output", "ours").code == 0
    assert Path("ours/assignments.json").read_text() == Path("assignments.json").read_text()


@pytest.mark.parametrize(
    "solver", ["Randomized", "FairIR", "PerturbedMaximization", "FairSequenceBuiltin"]
)
def test_the_matchers_other_solvers_run(cli, small, matcher_core, solver):
    done = cli(*small, "--solver", solver, "--probability_limits", 0.9, "--perturbation", 0.1)
    assert done.code == 0, done.err
    assert [len(row) for row in users().values()] == [1, 1]


def test_an_invalid_result_of_the_matcher_is_not_written(cli, small, write, matcher_core):
    done = cli(
        *small, "--solver", "FairSequenceBuiltin", "--constraints", write("c.csv", "a,z,1\n")
    )
    assert done.code == 4
    assert done.error_kind is GaveUp.INVALID_RESULT
    assert "forced but not assigned" in done.err
    assert not Path("assignments.json").exists()


@pytest.mark.filterwarnings("ignore")
def test_a_ctrl_c_that_a_callback_swallows_still_stops_the_run(cli, small, monkeypatch):
    class Callback:
        def __del__(self):
            raise KeyboardInterrupt

    def swallow_then_work(*args):
        Callback()
        for _ in range(500):
            time.sleep(0.01)

    monkeypatch.setattr("matcher_fairseq.cli.commands.match.solve_setup", swallow_then_work)
    assert cli(*small).code == 130


def test_large_files_give_the_same_run_while_libraries_load_beside_them(cli, small, monkeypatch):
    usual = cli(*small, "--report", "page.html").out
    monkeypatch.setattr("matcher_fairseq.cli.commands.match.LARGE_FILES", 0)
    assert cli(*small, "--report", "page.html").out == usual
