"""The audit as the command line and the library print it."""

import json

import numpy as np
import pytest
from venues import DEMO

from matcher_fairseq import Problem, audit

BAD_INPUT = 2
INVALID = 5


def test_the_audit_command(cli):
    cli(*DEMO)
    command = ["audit", "assignments.json", *DEMO]

    done = cli(*command, "--json")
    assert done.code == 0, done.err
    figures = json.loads(done.out)
    assert figures["wef1_violations"] == 0
    assert 0.9 < figures["share_of_optimum"] < 1

    assert "No paper envies" in cli(*command).out
    lowest_paper = figures["worst_papers"][0]["paper"]
    assert "full: paper" in cli(*command, "--paper", lowest_paper).out
    assert cli(*command, "--paper", "nope").code == BAD_INPUT


def test_the_command_lists_the_breaches_of_an_incomplete_assignment(cli, write):
    done = cli("audit", write("a.csv", "paper00000,~Reviewer00001\n"), *DEMO)
    assert done.code == INVALID, done.err
    assert "user demand is 3" in done.out
    assert "more; `audit --json` lists them all." in done.out


def test_the_library_names_no_flag_under_a_table_that_is_cut_short():
    scores = np.ones((60, 2))
    scores[:25] = 0.1  # too many papers with no good reviewer to list
    problem = Problem(scores, demands=1, max_papers=30)
    text = " ".join(str(audit(problem, {}, optimum=False)).split())
    assert "And 40 more; `to_dict()` lists them all." in text
    assert "Recruit for them. `to_dict()` lists all 25." in text
    assert "--json" not in text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": [', "line 1"),
        ("[]", "one JSON object"),
        ('{"a": [{}]}', "without a user"),
        ('{"a": [], "a": ["x"]}', "twice"),
    ],
)
def test_a_bad_assignment_file(cli, write, content, message):
    done = cli("audit", write("bad.json", content), *DEMO)
    assert done.code == BAD_INPUT, done.err
    assert "bad.json" in done.err
    assert message in done.err
