"""Default limits count work, so that no result depends on the clock. A time limit counts it."""

import itertools
import threading
from types import SimpleNamespace

import numpy as np
import pytest
import workloads
from ortools.sat.python import cp_model
from ruled import ruled_venue
from rules import planted_bounds

from matcher_fairseq import Problem, SolverException, SolverFailedError, solve
from matcher_fairseq.messages.clock import clock
from matcher_fairseq.solvers import run
from matcher_fairseq.solvers.exchanges import Exchanges
from matcher_fairseq.solvers.feasibility import seating_plan
from matcher_fairseq.solvers.kinds import GaveUp
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.picking import last_resorts
from matcher_fairseq.solvers.picking.picks_and_paths import fullest_assignment
from matcher_fairseq.solvers.revision import under_rules
from matcher_fairseq.solvers.run import LimitReachedError, Run

HOUR = 3600


def set_clock(monkeypatch, *, seconds_per_look):
    """Make the clock advance by so much whenever it is read, and by nothing else."""
    monkeypatch.setattr(clock, "now", itertools.count(step=seconds_per_look).__next__)


def set_usual_work(monkeypatch, work):
    monkeypatch.setattr(run, "USUAL_WORK", work)
    monkeypatch.setattr(run, "WORK_PER_SEAT", 0)


def outcome(problem, **options):
    """Return all that a user learns from a run, whether or not it succeeds."""
    try:
        result = solve(problem, **options)
    except (SolverException, SolverFailedError) as error:
        return error.kind, str(error)
    return result.reviewers, result.method, result.warnings


def tight_venue(groups=4):
    """Return a venue that has a solution, which picks and paths do not find."""
    scores, conflicts = workloads.dense(120, 64)
    bounds, solution = planted_bounds(120, 64, groups, spare=0)
    return Problem(scores, 3, 6, conflicts=conflicts & ~solution, attribute_constraints=bounds)


@pytest.fixture
def plan_comes_first(monkeypatch):
    monkeypatch.setattr(last_resorts, "FEW_SEATS", 0)


@pytest.fixture
def no_plan(monkeypatch):
    """Leave it all to the repair, as a small venue's plan takes next to no work."""
    monkeypatch.setattr(last_resorts, "planned_start", lambda *arguments: None)


def test_a_part_is_spent_along_with_its_whole():
    whole = Run().with_work(12)
    part = whole.part(1 / 4)
    part.spend(2)
    assert (part.left, whole.left) == (1, 10)
    assert whole.with_work(99).left == 10
    part.spend(2)
    with pytest.raises(LimitReachedError):
        part.check()
    whole.check()


def test_a_time_limit_counts_seconds_and_no_work(monkeypatch):
    now = SimpleNamespace(seconds=100)
    monkeypatch.setattr(clock, "now", lambda: now.seconds)
    half = Run(Options(time_limit=60)).with_work(1).part(1 / 2)
    half.spend(1000)
    now.seconds += 10
    assert half.left == pytest.approx(20)


@pytest.mark.parametrize(
    "wishes",
    [{}, {"even_loads": True}, {"previous": [[0, 1, 2]] * 120, "extra_changes": 5}],
    ids=["plain", "even loads", "extra changes"],
)
def test_one_time_limit_serves_the_whole_run(monkeypatch, wishes):
    now = SimpleNamespace(seconds=0)
    monkeypatch.setattr(clock, "now", lambda: now.seconds)
    run_chains = Exchanges.run_random_chains

    def run_chains_for_a_second(*arguments):
        now.seconds += 1
        run_chains(*arguments)

    monkeypatch.setattr(Exchanges, "run_random_chains", run_chains_for_a_second)
    solve(Problem(workloads.dense(120, 64)[0], 3, 7), "FairSequencePlus", time_limit=6, **wishes)
    assert 3 <= now.seconds <= 7


@pytest.mark.parametrize("solver", ["FairSequence", "FairSequencePlus", "TPMS", "CRR", "PLRA"])
def test_one_thread_means_that_no_other_starts(monkeypatch, solver):
    monkeypatch.setattr("matcher_fairseq.solvers.run.MANY_SCORES", 0)
    monkeypatch.setattr("matcher_fairseq.solvers.optimum.LARGE_FROM_SEATS", 0)
    monkeypatch.setattr("matcher_fairseq.kernels.envy.PAIRS_PER_CALL", 100)
    monkeypatch.setattr("matcher_fairseq.kernels.best_reviewers.ROWS_PER_CALL", 10)
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("A thread started."))
    problem = Problem(workloads.dense(60, 32)[0], 3, 6)
    wishes = {} if solver == "PLRA" else {"previous": [[0, 1, 2]] * 60, "extra_changes": 3}
    assert len(solve(problem, solver, threads=1, **wishes).pairs) == 180


@pytest.mark.parametrize("wishes", [{}, {"partial": True, "even_loads": True}])
@pytest.mark.slow
def test_small_venues_end_alike_whether_the_clock_races_or_stands_still(monkeypatch, wishes):
    for seed in range(100):
        ruled = ruled_venue(seed)
        problem = ruled.venue.problem(**ruled.rules)
        set_clock(monkeypatch, seconds_per_look=0)
        when_idle = outcome(problem, **wishes)
        set_clock(monkeypatch, seconds_per_look=HOUR)
        assert outcome(problem, **wishes) == when_idle, f"seed {seed}"


def test_a_plan_ends_alike_whether_the_clock_races_or_stands_still(monkeypatch, plan_comes_first):
    set_clock(monkeypatch, seconds_per_look=0)
    when_idle = solve(tight_venue())
    assert "a plan" in when_idle.method
    set_clock(monkeypatch, seconds_per_look=HOUR)
    assert solve(tight_venue()).reviewers == when_idle.reviewers


@pytest.mark.parametrize("time_limit", [None, HOUR])
def test_libraries_with_their_own_clocks_get_seconds_only_from_a_time_limit(
    monkeypatch, plan_comes_first, time_limit
):
    is_timed = {"HiGHS": set(), "CP-SAT": set()}
    run_cp_sat = cp_model.CpSolver.solve

    def note_highs(*arguments, options, **more):
        is_timed["HiGHS"].add("time_limit" in options)
        return SimpleNamespace(x=None, mip_node_count=None)  # so that a repair follows

    def note_cp_sat(solver, model):
        is_timed["CP-SAT"].add(solver.parameters.max_time_in_seconds < np.inf)
        return run_cp_sat(solver, model)

    monkeypatch.setattr(seating_plan, "milp", note_highs)
    monkeypatch.setattr(cp_model.CpSolver, "solve", note_cp_sat)
    solve(tight_venue(groups=2), time_limit=time_limit)
    expected = {time_limit is not None}
    assert is_timed == {"HiGHS": expected, "CP-SAT": expected}


@pytest.mark.parametrize("work", [0, 0.01, 0.1])
def test_little_work_gives_up_at_the_same_point_by_any_clock(monkeypatch, no_plan, work):
    set_usual_work(monkeypatch, work)
    notices = []
    for seconds_per_look in (0, HOUR):
        set_clock(monkeypatch, seconds_per_look=seconds_per_look)
        with pytest.raises(SolverFailedError) as caught:
            solve(tight_venue())
        notices.append(caught.value.notice)
    assert notices[0].kind is GaveUp.UNDER_RULES
    assert notices[0].facts["limit"] == "work"
    assert notices[0].facts == notices[1].facts


def test_a_time_limit_takes_the_place_of_the_limit_of_work(monkeypatch, no_plan):
    set_usual_work(monkeypatch, 0)
    set_clock(monkeypatch, seconds_per_look=0)
    assert len(solve(tight_venue(groups=2), time_limit=HOUR).pairs) == 360


def test_a_time_limit_ends_the_search_when_the_clock_races(monkeypatch):
    set_clock(monkeypatch, seconds_per_look=HOUR)
    with pytest.raises(SolverFailedError) as caught:
        solve(tight_venue(), time_limit=60)
    assert caught.value.notice.facts["limit"] == "time"


def test_a_search_for_even_loads_that_gives_up_says_at_which_limit(monkeypatch, no_plan):
    set_usual_work(monkeypatch, 0)
    # As if the longer search, which looks for any complete assignment, had found one.
    monkeypatch.setattr(under_rules, "_cause_of_shortage", lambda *arguments: "")
    with pytest.raises(SolverFailedError) as caught:
        solve(tight_venue(groups=2), even_loads=True)
    assert caught.value.notice.facts["limit"] == "work"


def test_paths_stop_when_their_run_is_used_up():
    problem = tight_venue()
    with_none = fullest_assignment(problem, problem.forced, Run().with_work(0))
    assert len(with_none.pairs) < len(fullest_assignment(problem, problem.forced, Run()).pairs)


def test_without_rules_no_limit_applies(monkeypatch):
    # The first paper takes the only reviewer that the second may have.
    problem = Problem([[2, 1], [1, 1]], 1, 1, conflicts=[[0, 0], [0, 1]])
    set_usual_work(monkeypatch, 0)
    set_clock(monkeypatch, seconds_per_look=HOUR)
    assert solve(problem).reviewers == [[1], [0]]


def test_a_plan_among_too_many_mixes_is_made_from_a_shortlist(monkeypatch, plan_comes_first):
    monkeypatch.setattr(seating_plan, "MOST_MIXES_IN_PROGRAM", 0)
    monkeypatch.setattr(seating_plan, "MIXES_ON_SHORTLIST", 20)
    assert "a plan" in solve(tight_venue()).method
