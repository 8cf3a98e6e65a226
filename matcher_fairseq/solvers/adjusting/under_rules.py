"""Demands, loads and kept pairs that also keep the rules, which no flow knows.

Mostly the flows' answer can be completed, and is then the best. If not, a small venue is solved
exactly, and a large one is mended greedily, without a proof.
"""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...assignment.seats import NOBODY, Seats
from ...errors import NoSolutionError, SolverFailedError
from ...messages.wording import listed
from ...problem import Problem
from ...problem.breaches import rule_breaches
from ...problem.eligibility import choosable
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced, with_rules
from ..fair_sequence.unchecked import SECONDS_UNDER_RULES, fullest_assignment, valid_assignment
from ..feasibility.exact import OutOfTimeError
from ..feasibility.proofs import no_solution, reason_of
from ..flows.fullest import most_within_bounds
from ..kinds import NoSolution
from ..options import Options
from .by_flows import within_band_of
from .exactly import WishModel
from .wishes import Adjusted, Wishes

MOST_PAIRS = 25_000
FAILURES = (NoSolutionError, SolverFailedError)


def keep_rules(
    problem: Problem, wishes: Wishes, earlier: Pairs, relaxed: Adjusted, options: Options
) -> Adjusted:
    seconds = options.time_limit or SECONDS_UNDER_RULES
    quick = replace(options, time_limit=seconds / 6)
    relaxed = relaxed._replace(problem=with_rules(relaxed.problem, problem.rules))
    with suppress(*FAILURES):
        return relaxed._replace(witness=valid_assignment(relaxed.to_solve, quick))
    cause = relaxed.cause or _cause(problem, wishes, options)
    wishes = wishes._replace(partial=bool(cause))
    if relaxed.cause:
        cause += f" These rules may cost further seats: {listed(problem.rules.names(), 3)}."
    if np.prod(problem.shape) <= MOST_PAIRS:
        with suppress(OutOfTimeError):
            return _exactly(problem, wishes, earlier, seconds / 2)._replace(cause=cause)
    return _greedily(problem, wishes, earlier, relaxed, quick)._replace(cause=cause)


def _cause(problem: Problem, wishes: Wishes, options: Options) -> str:
    """Why no assignment is complete; nothing if one is."""
    try:
        valid_assignment(problem, options)
    except FAILURES as error:
        if not wishes.partial:
            raise
        return reason_of(error)
    return ""


def _around(problem: Problem, witness: Pairs, wishes: Wishes, earlier: Pairs) -> Adjusted:
    loads = witness.per_column()
    narrowed = within_band_of(problem, loads) if wishes.even_loads else problem
    kept = earlier.only(witness.contains(earlier.rows, earlier.columns))
    return Adjusted(
        with_bounds(narrowed, demands=witness.per_row()), kept, "", witness, is_proved=False
    )


def _exactly(problem: Problem, wishes: Wishes, earlier: Pairs, seconds: float) -> Adjusted:
    choices = choosable(problem, Pairs.where_nonzero(np.ones(problem.shape, np.bool_)))
    best = WishModel(problem, choices, wishes).best(earlier, time.monotonic() + seconds)
    if best is None:
        raise no_solution(
            NoSolution.NOT_EVEN_PARTIAL,
            "Not even a partial one meets min papers, forced pairs and the rules.",
        )
    return _around(problem, best[0], wishes, earlier)._replace(is_proved=best[1])


def _greedily(
    problem: Problem, wishes: Wishes, earlier: Pairs, relaxed: Adjusted, options: Options
) -> Adjusted:
    narrowed = _fillable(relaxed.problem, options) if wishes.partial else relaxed.problem
    while True:
        start = _within_rules(narrowed, most_within_bounds(narrowed, earlier))
        # Around the kept pairs if that can be done; then moving some; then from nothing.
        tries = (with_forced(narrowed, start), start), (narrowed, start), (narrowed, None)
        failure: Exception | None = None
        for each, pairs in tries if len(earlier) else tries[:1]:
            try:
                return _around(problem, valid_assignment(each, options, pairs), wishes, earlier)
            except FAILURES as error:
                failure = error
        minimums = np.maximum(problem.min_papers, narrowed.min_papers - 1)
        maximums = np.minimum(problem.max_papers, narrowed.max_papers + 1)
        if (minimums == narrowed.min_papers).all() and (maximums == narrowed.max_papers).all():
            raise SolverFailedError(
                "The search under the rules gave up; one may exist."
            ) from failure
        narrowed = with_bounds(narrowed, min_papers=minimums, max_papers=maximums)


def _fillable(problem: Problem, options: Options) -> Problem:
    """Lower the demands to what picks and transfer paths fill, until that keeps the rules."""
    while True:
        deadline = time.monotonic() + (options.time_limit or 0)
        loose = with_bounds(problem, min_papers=np.zeros_like(problem.min_papers))
        sizes = fullest_assignment(loose, problem.forced, False, deadline).pairs.per_row()
        if (sizes == problem.demands).all():
            return problem
        problem = with_bounds(problem, demands=sizes)


def _within_rules(problem: Problem, pairs: Pairs) -> Pairs:
    """With the forced pairs. A paper in breach takes its own back, best first, while they fit."""
    seats = Seats(problem, pairs.union(problem.forced))
    troubled = {paper for breach in rule_breaches(problem, seats.pairs) for paper in breach.papers}
    for paper in sorted(troubled):
        own = sorted(pairs.row(paper).tolist(), key=lambda r: -problem.scores.at(paper, r))
        for reviewer in own:
            seats.move(paper, reviewer, NOBODY)
        for reviewer in own:
            seats.try_moves([(paper, NOBODY, reviewer)])
    return seats.pairs
