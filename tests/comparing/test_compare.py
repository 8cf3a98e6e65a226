"""The `compare` command, with a real process for each solver."""

import json
import re
import sys

import pytest
from venues import DEMO

from matcher_fairseq.comparing import runner

NO_SOLUTION = 3

# The real child process, except that three solvers each go wrong in another way.
FAULTY_CHILD = """
import os, sys, time
from matcher_fairseq.comparing import child

solver = sys.argv[1]
if solver == "GRRR":
    print("ready", flush=True)
    time.sleep(600)
if solver == "TPMS":
    os._exit(9)
if solver == "PR4A":
    child.assign = lambda *arguments: 1 / 0
child.main(*sys.argv[1:])
"""


@pytest.mark.slow
def test_compare_runs_our_solvers_and_a_saved_run(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "matcher.core", None)
    cli(*DEMO)
    short = write("a.csv", "x,y")
    saved = ["--assignment", "TPMS=assignments.json", "--assignment", f"short={short}"]
    rows = json.loads(cli("compare", *DEMO, *saved, "--json").out)

    assert rows["TPMS"]["share_of_optimum"] == 1
    assert rows["TPMS"]["seconds"] > 0
    assert rows["TPMS (2)"]["welfare"] == rows["FairSequence"]["welfare"]
    for name in ("PR4A", "GRRR", "CRR", "OpenFairIR"):
        assert rows[name]["result"] == "valid", name
    assert rows["short"]["result"].startswith("invalid")
    for name in ("FairFlow", "MinMax", "FairIR", "FairSequenceBuiltin"):
        assert rows[name]["result"] == "not run: openreview-matcher is not installed", name


@pytest.mark.slow
def test_a_solver_that_hangs_or_dies_gets_a_row_and_the_rest_go_on(cli, monkeypatch):
    monkeypatch.setattr(runner, "CHILD", [sys.executable, "-c", FAULTY_CHILD])
    results = {
        "GRRR": "timed out after 4 s",
        "TPMS": "code 9",
        "PR4A": "failed: division",
        "FairSequence": " valid",
    }
    done = cli("compare", *DEMO, "--solvers", *results, "--time_limit", 4)
    assert done.code == 0, done.err
    for solver, result in results.items():
        assert re.search(f"{solver} .*{result}", done.out), f"{solver} in:\n{done.out}"


def test_compare_runs_the_matchers_solvers_and_shows_their_breaches(cli, write, matcher_core):
    forced = ["--constraints", write("forced.csv", "paper00000,~Reviewer00000,1\n")]
    done = cli("compare", *DEMO, *forced, "--solvers", "MinMax", "FairSequenceBuiltin", "--json")
    rows = json.loads(done.out)
    assert rows["MinMax"]["result"] == "valid"
    assert rows["MinMax"]["share_of_optimum"] > 0.98
    assert "forced pair" in rows["FairSequenceBuiltin"]["result"]


def test_compare_on_an_infeasible_venue_says_why(cli):
    done = cli("compare", *DEMO, "--max_papers_default", 1)
    assert done.code == NO_SOLUTION, done.err
