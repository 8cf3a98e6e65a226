import json
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import eye_array
from venues import DEMO

from matcher_fairseq import Problem
from matcher_fairseq.comparing.skipping import skipped_runs
from matcher_fairseq.solvers.baselines.matcher_needs import lacks_licence, likely_seconds
from matcher_fairseq.solvers.table import SOLVERS


def venue(papers, reviewers, **settings):
    return Problem(eye_array(papers, reviewers, format="csr"), 3, 6, **settings)


@pytest.fixture
def no_matcher(monkeypatch):
    monkeypatch.setitem(sys.modules, "matcher.core", None)


def test_absent_solvers_share_one_footnote_and_get_no_row(cli, no_matcher):
    solvers = ["--solvers", "FairFlow", "FairSequence", "MinMax", "FairIR"]
    done = cli("compare", *DEMO, *solvers, "--report", "page.html", "--no_optimum")
    page = Path("page.html").read_text()
    for text in (" ".join(done.out.split()), page):
        assert "No valid assignment" not in text
        assert "FairFlow, MinMax, FairIR not run: openreview-matcher is not installed" in text
        assert text.count("pip install -e") == 1
        assert "Our OpenFairIR" in text
    assert done.out.count("FairFlow") == 1
    assert ">FairFlow<" not in page
    assert ">FairSequence<" in page
    assert done.err.index("not run") < done.err.index("Running FairSequence")


def test_a_comparison_in_which_nothing_ran_says_so(cli, no_matcher):
    done = cli("compare", *DEMO, "--solvers", "FairFlow", "--report", "page.html", "--json")
    assert "pip install -e" in json.loads(done.out)["FairFlow"]["remedy"]
    assert "No solver was run" in Path("page.html").read_text()


@pytest.mark.parametrize(
    ("shape", "by_name", "skipped"),
    [
        ((600, 320), False, []),
        ((2623, 1373), False, ["CRR", "OpenFairIR"]),
        ((500, 20_000), False, ["CRR", "OpenFairIR"]),
        ((2623, 1373), True, []),
    ],
)
def test_the_slow_baselines_run_by_default_only_on_small_venues(shape, by_name, skipped):
    assert list(skipped_runs(venue(*shape), ["GRRR", "CRR", "OpenFairIR"], 300, by_name)) == skipped


def test_a_hopeless_solver_is_not_started(matcher_core, caplog):
    solvers, large = ["FairFlow", "FairSequenceBuiltin"], venue(2623, 1373)
    (run,) = skipped_runs(large, solvers, 300, by_name=False).values()
    assert run.name == "FairFlow"
    assert "6 minutes or more" in run.note
    assert not skipped_runs(large, solvers, 3000, by_name=False)
    assert not caplog.text
    assert not skipped_runs(large, solvers, 300, by_name=True)
    assert "FairFlow will probably time out" in caplog.text
    assert list(skipped_runs(venue(22_495, 24_854), solvers, 300, by_name=True)) == solvers


def test_pairs_that_cannot_be_assigned_cost_less_time():
    sparse = venue(2623, 1373, allow_zero_scores=False)
    dense = Problem(np.eye(2623, 1373), 3, 6, allow_zero_scores=False)
    assert likely_seconds(sparse, SOLVERS["FairFlow"]) == likely_seconds(dense, SOLVERS["FairFlow"])
    assert (
        likely_seconds(sparse, SOLVERS["FairFlow"])
        < likely_seconds(venue(2623, 1373), SOLVERS["FairFlow"]) / 4
    )


def test_the_lack_of_a_licence_is_known_before_the_program_is_built(matcher_core):
    assert not lacks_licence(venue(50, 40), SOLVERS["FairIR"])
    assert not lacks_licence(venue(51, 40), SOLVERS["MinMax"])
    if not lacks_licence(venue(51, 40), SOLVERS["FairIR"]):
        pytest.skip("Gurobi has a full licence here")
    skipped = skipped_runs(venue(51, 40), ["FairIR", "PerturbedMaximization"], 300, by_name=True)
    assert ["free licence" in run.note for run in skipped.values()] == [True, True]
