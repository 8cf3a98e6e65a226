"""Stage 7: in a small venue, an integer program finds WEF1, or proves that there is none.

The program keeps the baseline's total and lowest paper, and at first knows nothing of envy. Each
round adds the conditions that its last solution broke. It needs whole numbers, so scores are
rounded and every condition is loosened by what that can hide: no true solution is ever ruled out.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from ...kernels.bundles import bundles_of
from ...kernels.envy import appraise, envies, measure_envy
from ...kernels.rows import by_paper
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.eligibility import all_choosable
from ...problem.pairs import Pairs
from ..found import EnvySearch, Merits
from ..run import LimitReachedError, Run
from .best import Best, rated
from .workbench import Workbench

if TYPE_CHECKING:
    from ..feasibility.exact import ExactModel

# Papers x reviewers of the largest venue that is settled. More settles more, and more often spends
# the work for nothing.
MOST_PAIRS = 2_000

# The work that it may take. More settles harder venues, and makes the user wait longer if not.
MOST_WORK = 10

# The whole numbers in the largest score. More leave fewer solutions that only rounding allows.
SCORE_UNITS = 10**7

METHOD = "an integer program"


def settle_wef1(bench: Workbench) -> EnvySearch:
    """Replace a best result that has violations by one without, if any; say how it ended."""
    if bench.run_for_envy.is_used_up:
        return EnvySearch.STOPPED
    if not bench.best.violations or math.prod(bench.problem.shape) > MOST_PAIRS:
        return EnvySearch.STALLED
    try:
        _search(bench.problem, bench.best, bench.run.with_work(MOST_WORK))
    except LimitReachedError:
        return EnvySearch.UNSETTLED
    return EnvySearch.PROVED_HOPELESS  # which is said only where violations remain


def _search(problem: Problem, best: Best, run: Run) -> None:
    """Offer ever fairer solutions, until one is WEF1 or the program has none left."""
    from ..feasibility.exact import model_of_whole  # CP-SAT is slow to import

    model = model_of_whole(problem, all_choosable(problem))
    scores = problem.scores.block(slice(0, problem.shape[0]))
    _keep_baseline(model, scores, best.least)
    forbidden: set[tuple[int, int]] = set()
    nearest = best.result.pairs
    while best.violations:
        run.check()
        pairs = model.find(run)
        if pairs is None:
            return
        pairs = model.improve(pairs, keep=nearest, run=run)
        best.offer(rated(problem, pairs, METHOD, run), wins_ties=False)
        newly_broken = _violations(problem, pairs, run) - forbidden
        for judge, paper in sorted(newly_broken):
            _forbid_envy(model, scores[judge], judge, paper)
        if not newly_broken:  # it fails by less than the rounding
            model.rule_out(pairs)
        forbidden |= newly_broken


def _violations(problem: Problem, pairs: Pairs, run: Run) -> set[tuple[int, int]]:
    """Return each judge with each paper that it envies by more than one reviewer."""
    rows, bundles = by_paper(problem), bundles_of(problem, pairs)
    found = set()
    for judge in measure_envy(problem, pairs, run.threads).envious_papers.tolist():
        tolerance = problem.scores.tolerances[judge]
        for paper in np.flatnonzero(problem.demands).tolist():
            total, best = appraise(rows, bundles, judge, paper, bundles.sizes[paper])
            if judge != paper and envies(bundles, tolerance, judge, paper, total - best):
                found.add((judge, paper))
    return found


def _unit_for(scores: Floats) -> float:
    """Return the score that one whole number stands for."""
    return float(np.abs(scores).max(initial=0)) / SCORE_UNITS or 1.0


def _in_units(scores: Floats, unit: float) -> Ints:
    return np.rint(scores / unit).astype(np.int64)


def _keep_baseline(model: "ExactModel", scores: Floats, least: Merits) -> None:
    """Require the baseline's total and lowest paper, unless it is only a stand-in."""
    if least.total == -math.inf:
        return
    demands = model.problem.demands
    unit = _unit_for(scores)
    units = _in_units(scores, unit)[model.pairs.rows, model.pairs.columns]
    everything = np.arange(len(units))
    model.model.add(model.total(everything, units) >= int(least.total / unit) - demands.sum() - 1)
    for paper in np.flatnonzero(demands).tolist():
        places = model.places_of(paper)
        floor = int(least.lowest / unit) - demands[paper] - 1
        model.model.add(model.total(places, units[places]) >= floor)


def _forbid_envy(model: "ExactModel", scores: Floats, judge: int, paper: int) -> None:
    """Require that the judge, whose scores these are, envies the paper by at most one reviewer."""
    units = _in_units(scores, _unit_for(scores))[model.pairs.columns]
    own, theirs = model.places_of(judge), model.places_of(paper)
    dropped = [model.model.new_bool_var("") for _ in theirs]
    model.model.add_at_most_one(dropped)
    for is_dropped, place in zip(dropped, theirs, strict=True):
        model.model.add(is_dropped <= model.terms[place])
    of_dropped = sum(
        term * value for term, value in zip(dropped, units[theirs].tolist(), strict=True)
    )
    without_best = model.total(theirs, units[theirs]) - of_dropped
    own_seats, their_seats = model.problem.demands[[judge, paper]].tolist()
    rounding = 2 * own_seats * their_seats
    model.model.add(
        own_seats * without_best <= their_seats * model.total(own, units[own]) + rounding
    )
