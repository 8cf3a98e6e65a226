"""Which solvers a comparison does not start, and what it says of them."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import eye_array
from venues import DEMO

from matcher_fairseq import Problem
from matcher_fairseq.comparing.skipping import skipped_runs
from matcher_fairseq.messages.kinds import AboutComparison, NotRun
from matcher_fairseq.messages.logs import notices_in
from matcher_fairseq.report.comparison import skipped_notes
from matcher_fairseq.solvers.baselines.matcher_solvers import lacks_licence, likely_seconds
from matcher_fairseq.solvers.table import SOLVERS

# Numbers of papers and reviewers.
WORKSHOP = (600, 320)
CONFERENCE = (2623, 1373)
LARGEST = (22_495, 24_854)
LARGEST_FOR_FREE_LICENCE = (50, 40)
BEYOND_FREE_LICENCE = (51, 40)

LIMIT = 300  # seconds


def venue(shape, **settings):
    return Problem(eye_array(*shape, format="csr"), demands=3, max_papers=6, **settings)


def kinds_of(skipped):
    return {name: run.setback.kind for name, run in skipped.items()}


@pytest.fixture
def no_matcher(monkeypatch):
    monkeypatch.setitem(sys.modules, "matcher.core", None)


def test_absent_solvers_share_one_footnote_and_get_no_row(cli, no_matcher):
    solvers = ["--solvers", "FairFlow", "FairSequence", "MinMax", "FairIR"]
    done = cli("compare", *DEMO, *solvers, "--report", "page.html", "--no_optimum")
    page = Path("page.html").read_text("utf-8")
    unwrapped_output = " ".join(done.out.split())
    for place, text in {"terminal": unwrapped_output, "page": page}.items():
        assert "No valid assignment" not in text, place
        assert "FairFlow, MinMax, FairIR not run: openreview-matcher is not installed" in text, (
            place
        )
        assert text.count("pip install -e") == 1, place
        assert "Our OpenFairIR" in text, place
    assert done.out.count("FairFlow") == 1
    assert ">FairFlow<" not in page
    assert ">FairSequence<" in page
    assert done.err.index("not run") < done.err.index("Running FairSequence")


def test_a_comparison_in_which_nothing_ran_says_so(cli, no_matcher):
    done = cli("compare", *DEMO, "--solvers", "FairFlow", "--report", "page.html", "--json")
    assert "pip install -e" in json.loads(done.out)["FairFlow"]["remedy"]
    assert "No solver was run" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("shape", "by_name", "expected"),
    [
        (WORKSHOP, False, []),
        (CONFERENCE, False, ["CRR", "OpenFairIR"]),
        ((500, 20_000), False, ["CRR", "OpenFairIR"]),
        (CONFERENCE, True, []),
    ],
)
def test_the_slow_baselines_run_by_default_only_on_small_venues(shape, by_name, expected):
    skipped = skipped_runs(venue(shape), ["GRRR", "CRR", "OpenFairIR"], LIMIT, by_name=by_name)
    assert list(skipped) == expected


def test_the_note_on_slow_baselines_names_the_flag_that_runs_them():
    skipped = skipped_runs(venue(CONFERENCE), ["CRR", "OpenFairIR"], LIMIT, by_name=False)
    assert skipped_notes(list(skipped.values())) == [
        "CRR, OpenFairIR not run: minutes may be needed at this size. "
        "Name solvers with --solvers to run them all the same."
    ]


def test_a_hopeless_solver_is_not_started(matcher_core, caplog):
    solvers = ["FairFlow", "FairSequenceBuiltin"]
    conference = venue(CONFERENCE)

    skipped = skipped_runs(conference, solvers, LIMIT, by_name=False)
    assert kinds_of(skipped) == {"FairFlow": NotRun.BEYOND_TIME_LIMIT}
    assert skipped_notes(list(skipped.values())) == [
        "FairFlow not run: at this size it needs 6 minutes or more. Raise --time_limit to try."
    ]
    assert not skipped_runs(conference, solvers, 10 * LIMIT, by_name=False)
    assert not caplog.records

    assert not skipped_runs(conference, solvers, LIMIT, by_name=True)
    (warning,) = notices_in(caplog.records)
    assert warning.kind is AboutComparison.WILL_PROBABLY_TIME_OUT
    assert warning.facts["solver"] == "FairFlow"

    assert list(skipped_runs(venue(LARGEST), solvers, LIMIT, by_name=True)) == solvers


def test_pairs_that_cannot_be_assigned_cost_less_time():
    fair_flow = SOLVERS["FairFlow"]
    sparse = venue(CONFERENCE, allow_zero_scores=False)
    dense = Problem(np.eye(*CONFERENCE), demands=3, max_papers=6, allow_zero_scores=False)
    seconds = likely_seconds(sparse, fair_flow)
    assert seconds == likely_seconds(dense, fair_flow)
    assert seconds < likely_seconds(venue(CONFERENCE), fair_flow) / 4


def test_the_lack_of_a_licence_is_known_before_the_program_is_built(matcher_core):
    too_large = venue(BEYOND_FREE_LICENCE)
    assert not lacks_licence(venue(LARGEST_FOR_FREE_LICENCE), SOLVERS["FairIR"])
    assert not lacks_licence(too_large, SOLVERS["MinMax"])
    if not lacks_licence(too_large, SOLVERS["FairIR"]):
        pytest.skip("Gurobi has a full licence here")
    skipped = skipped_runs(too_large, ["FairIR", "PerturbedMaximization"], LIMIT, by_name=True)
    assert kinds_of(skipped) == {
        "FairIR": NotRun.NO_LICENCE,
        "PerturbedMaximization": NotRun.NO_LICENCE,
    }
