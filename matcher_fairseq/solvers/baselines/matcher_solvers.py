"""Runs the matcher's own solvers on one of our problems."""

import logging
import math
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...errors import SolverFailedError
from ...messages.logs import warn
from ...messages.notices import Notice
from ...messages.wording import duration
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ..found import Found
from ..host import COST_PER_SCORE, matcher_core, with_our_twin
from ..kinds import AboutRun, GaveUp
from ..options import Options
from ..picking.unchecked import any_assignment
from ..run import Run
from ..table import BUILTIN, Pace, Solver

FREE_VARIABLES = 2_000  # the most that the licence that comes with gurobipy allows
MICROSECONDS_PER_SECOND = 1e6

# One of openreview-matcher's solvers or encoders, for which it has no types.
MatcherObject: TypeAlias = Any

# A run that is likely to take more seconds than this gets a warning first.
LONG_WAIT = 60

# The values in the matcher's constraint matrix.
CONFLICT = -1
FORCED = 1

log = logging.getLogger("matcher_fairseq.matcher")


class MatcherRun(NamedTuple):
    """What one of the matcher's solvers left behind.

    Attributes:
        found: Its answer, as yet unchecked.
        solver: The matcher's own object, which may have alternates to give.
    """

    found: Found
    solver: MatcherObject


def run_in_matcher(problem: Problem, entry: Solver, options: Options) -> MatcherRun:
    """Run one of the matcher's solvers, after a warning if that will take long.

    Raises:
        MatcherMissingError: If the matcher is not installed.
        SolverException: If the solver failed, and no assignment exists.
        SolverFailedError: If it lacks a licence, or failed for any other reason.
    """
    core = matcher_core(entry)
    # Our plugin may have taken the place of the matcher's own FairSequence in its table.
    classes = {**core.SOLVER_MAP, BUILTIN: import_module("matcher.solvers").FairSequence}
    _check_licence(problem, entry)
    _warn_of_long_wait(problem, entry)
    try:
        solver = classes[entry.name](
            problem.min_papers.tolist(),
            problem.max_papers.tolist(),
            problem.demands.tolist(),
            _as_encoder(problem, options),
            allow_zero_score_assignments=problem.allow_zero_scores,
            logger=log,
        )
        matrix = solver.solve()
    except Exception as error:
        raise _failure(
            problem, entry, options, f"stopped ({type(error).__name__}: {error})"
        ) from error
    if not solver.solved:
        raise _failure(problem, entry, options, "found nothing")
    pairs = Pairs.where_nonzero(np.asarray(matrix))
    return MatcherRun(Found(pairs, f"openreview-matcher's {entry.name}"), solver)


def _check_licence(problem: Problem, entry: Solver) -> None:
    if lacks_licence(problem, entry):
        need = f"{entry.name} needs a Gurobi licence above {FREE_VARIABLES:,} pairs."
        facts = {"solver": entry.name, "most": FREE_VARIABLES}
        raise SolverFailedError(Notice(GaveUp.NO_LICENCE, with_our_twin(need, entry), facts))


def _warn_of_long_wait(problem: Problem, entry: Solver) -> None:
    seconds = likely_seconds(problem, entry)
    if seconds > LONG_WAIT:
        text = f"At this size, expect {entry.name} to take {duration(seconds)} or more."
        warn([Notice(AboutRun.TAKES_LONG, text, {"solver": entry.name, "seconds": seconds})])


def _failure(
    problem: Problem, entry: Solver, options: Options, what_it_did: str
) -> SolverFailedError:
    """Return the error for a solver that failed. If no assignment exists, raise that proof."""
    any_assignment(problem, Run(options))
    if problem.limits and entry.honours_limits:
        text = f"{entry.name} {what_it_did}; the probability limits may be too low."
    elif problem.rules:  # the assignment that was just found may break them
        text = f"{entry.name} {what_it_did}."
    else:
        text = f"{entry.name} {what_it_did}, though a valid assignment exists."
    notice = Notice(
        GaveUp.MATCHER_SOLVER_FAILED, with_our_twin(text, entry), {"solver": entry.name}
    )
    return SolverFailedError(notice)


def _as_encoder(problem: Problem, options: Options) -> MatcherObject:
    """Return the problem as the matcher's `Encoder`: an empty one, with its matrices filled in."""
    limits = problem.limits
    encoder = matcher_core().Encoder(
        list(problem.reviewers),
        list(problem.papers),
        constraints=[],
        scores_by_type={},
        weight_by_type={},
        probability_limits=limits.default,
        perturbation=options.perturbation,
        bad_match_thresholds=list(options.bad_match_thresholds or ()),
        logger=log,
    )
    all_papers = slice(0, problem.shape[0])
    encoder.aggregate_score_matrix = problem.scores.block(all_papers).copy()
    encoder.cost_matrix = encoder.aggregate_score_matrix * COST_PER_SCORE
    encoder.constraint_matrix[problem.conflicts.rows, problem.conflicts.columns] = CONFLICT
    encoder.constraint_matrix[problem.forced.rows, problem.forced.columns] = FORCED
    encoder.prob_limit_matrix[limits.stored.rows, limits.stored.columns] = limits.values
    constraints = [_as_attribute_constraint(group) for group in problem.rules.groups]
    encoder.attribute_constraints = constraints or None
    return encoder


def _as_attribute_constraint(group: Group) -> dict[str, object]:
    """Return a bound on a group of reviewers in the matcher's form."""
    if not group.least:
        comparator = "<="
    elif group.least == group.most:
        comparator = "=="
    else:
        comparator = ">="
    return {
        "name": group.name,
        "comparator": comparator,
        "bound": group.least or group.most,
        "members": group.members.tolist(),
    }


def likely_seconds(problem: Problem, solver: Solver) -> float:
    """Return about the least time that a solver will take, or 0 if its pace is not known."""
    pace = solver.pace or Pace()
    for_all_pairs = pace.per_pair * math.prod(problem.shape)
    for_assignable_pairs = pace.per_assignable_pair * _count_assignable_pairs(problem)
    return (for_all_pairs + for_assignable_pairs) / MICROSECONDS_PER_SECOND


def _count_assignable_pairs(problem: Problem) -> int:
    """Count the pairs that a score of 0 does not rule out. Conflicts are not subtracted."""
    if problem.allow_zero_scores or problem.scores.default:
        return math.prod(problem.shape)
    count = 0
    for paper in range(problem.shape[0]):
        _, scores = problem.scores.stored_row(paper)
        count += int(np.count_nonzero(scores))
    return count


def lacks_licence(problem: Problem, solver: Solver) -> bool:
    """Say whether the solver needs a full Gurobi licence for this problem, and there is none.

    Gurobi itself says so only once the whole program is built, which can take many minutes. So it
    is asked to solve an empty program that is just too large for the free licence.
    """
    if not solver.needs_gurobi or math.prod(problem.shape) <= FREE_VARIABLES:
        return False
    gurobi = import_module("gurobipy")  # only the matcher brings it
    try:
        with gurobi.Env(params={"OutputFlag": 0}) as env, gurobi.Model(env=env) as model:
            model.addVars(FREE_VARIABLES + 1)
            model.optimize()
    except gurobi.GurobiError as error:
        return bool(error.errno == gurobi.GRB.Error.SIZE_LIMIT_EXCEEDED)
    return False
