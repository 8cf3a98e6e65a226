"""A probability limit is ignored in what is posted only if the chair chose the solver."""

import shutil
from pathlib import Path

import conference as c
import pytest

from matcher_fairseq.messages.kinds import AboutCommand, CommandRefused
from matcher_fairseq.solvers.kinds import AboutRun

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")
PUSH = ("venue", "push", "config")
OFFLINE = ("--venue", "pulled")
NAMED = ("--solver", "FairSequence")


@pytest.fixture(autouse=True)
def limit(server):
    c.configure(server, randomized_probability_limits="0.8")


def assert_refused(server, done):
    assert "FairRandomized" in done.shown(CommandRefused.LIMIT_NEEDS_SOLVER).text
    assert server.writes == []


@pytest.mark.parametrize("value", ["0.8", "80"], ids=["usable", "unusable"])
@pytest.mark.parametrize("flags", [[], ["--no_files"], ["--replace"]], ids=str)
def test_the_default_solver_is_refused_before_the_download(server, cli, value, flags):
    c.configure(server, randomized_probability_limits=value)
    assert_refused(server, cli(*POST, *flags))
    assert server.count_of("GET /edges") == 0


def test_a_limit_from_a_flag_counts_too(server, cli, write):
    c.configure(server)
    for limits in (0.8, write("limits.csv", "forum05,~Reviewer_D1,0.5\n")):
        assert_refused(server, cli(*POST, "--probability_limits", limits))


def test_a_flag_may_lift_the_forms_limit(server, cli, write):
    for limits in (1, write("limits.csv", "forum05,~Reviewer_D1,0\n")):
        assert cli(*POST, "--replace", "--probability_limits", limits).code == 0, limits


def test_a_named_solver_posts_with_a_warning(server, cli, write):
    by_hand = write("mine.toml", 'solver = "FairSequence"')
    for flags in (NAMED, ("--settings", "run.toml"), ("--settings", by_hand)):
        done = cli(*POST, *flags)
        assert done.code == 0, flags
        assert AboutRun.LIMITS_IGNORED in done.kinds, flags


@pytest.mark.parametrize("source", [MATCH, OFFLINE], ids=["live", "pulled"])
def test_a_saved_run_does_not_turn_the_default_into_a_choice(server, cli, source):
    cli("venue", "pull", "config", "pulled")
    assert cli(*source).code == 0
    assert_refused(server, cli(*POST, "--settings", "run.toml"))
    assert_refused(server, cli(*PUSH, "assignments.json"))
    assert cli(*PUSH, "assignments.json", "--probability_limits", 1).code == 0
    assert cli(*POST, "--settings", "run.toml", *NAMED).code == 0


def test_an_earlier_run_is_judged_by_its_own_record(server, cli):
    cli(*MATCH)
    for name in ("assignments.json", "run.toml"):
        Path(name).rename(name.replace(".", ".earlier-1."))
    cli(*MATCH, *NAMED)
    assert_refused(server, cli(*PUSH, "assignments.earlier-1.json"))


def test_push_warns_unless_the_record_shows_a_draw(server, cli):
    cli(*MATCH, *NAMED)
    shutil.copy("assignments.json", "foreign.json")
    for name in ("assignments.json", "foreign.json"):
        done = cli(*PUSH, name)
        assert done.code == 0, name
        assert AboutCommand.PUSHED_WITHOUT_KNOWN_DRAW in done.kinds, name

    cli(*MATCH, "--solver", "FairRandomized")
    done = cli(*PUSH, "assignments.json", "--replace")
    assert done.code == 0, done.err
    assert AboutCommand.PUSHED_WITHOUT_KNOWN_DRAW not in done.kinds
