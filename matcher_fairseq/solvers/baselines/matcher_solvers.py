"""Runs the matcher's own solvers on one of our problems."""

import logging
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ...errors import SolverFailedError
from ...messages.wording import duration, warn
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.rules import Group
from .. import BUILTIN, COST_PER_SCORE, HONOUR_LIMITS, matcher_core, ours_instead
from ..fair_sequence.unchecked import any_assignment
from ..options import Found
from .matcher_needs import FREE_VARIABLES, lacks_licence, likely_seconds

log = logging.getLogger("matcher_fairseq.matcher")


class Randomization(NamedTuple):
    """The settings of the matcher's randomized solvers."""

    perturbation: float = 0.0
    bad_match_thresholds: tuple[float, ...] = ()


def run_in_matcher(problem: Problem, name: str, settings: Randomization) -> tuple[Found, Any]:
    """The solver's answer, as yet unchecked, and the solver."""
    core = matcher_core(name)
    table = {**core.SOLVER_MAP, BUILTIN: import_module("matcher.solvers").FairSequence}
    if lacks_licence(problem, name):
        need = f"{name} needs a Gurobi licence above {FREE_VARIABLES:,} pairs."
        raise SolverFailedError(need + ours_instead(name))
    if (wait := likely_seconds(problem, name)) > 60:
        warn([f"At this size, expect {name} to take {duration(wait)} or more."])
    counts = (problem.min_papers.tolist(), problem.max_papers.tolist(), problem.demands.tolist())
    try:
        solver = table[name](
            *counts,
            _encoder(problem, settings),
            allow_zero_score_assignments=problem.allow_zero_scores,
            logger=log,
        )
        matrix = solver.solve()
    except Exception as error:
        raise _failure(problem, name, f"stopped ({type(error).__name__}: {error})") from error
    if not solver.solved:
        raise _failure(problem, name, "found nothing")
    return Found(Pairs.where_nonzero(np.asarray(matrix)), f"openreview-matcher's {name}"), solver


def _failure(problem: Problem, name: str, what: str) -> SolverFailedError:
    any_assignment(problem, False)  # raises with the proof, if there is no solution
    if problem.limits and name in HONOUR_LIMITS:
        what += "; the probability limits may be too low"
    elif not problem.rules:
        what += ", though a valid assignment exists"
    return SolverFailedError(f"{name} {what}.{ours_instead(name)}")


def _encoder(problem: Problem, settings: Randomization) -> Any:
    limits = problem.limits
    encoder = matcher_core().Encoder(
        list(problem.reviewers),
        list(problem.papers),
        constraints=[],
        scores_by_type={},
        weight_by_type={},
        probability_limits=limits.default,
        perturbation=settings.perturbation,
        bad_match_thresholds=list(settings.bad_match_thresholds),
        logger=log,
    )
    encoder.aggregate_score_matrix = problem.scores.block(slice(0, problem.shape[0])).copy()
    encoder.cost_matrix = encoder.aggregate_score_matrix * COST_PER_SCORE
    encoder.constraint_matrix[problem.conflicts.rows, problem.conflicts.columns] = -1
    encoder.constraint_matrix[problem.forced.rows, problem.forced.columns] = 1
    encoder.prob_limit_matrix[limits.stored.rows, limits.stored.columns] = limits.values
    encoder.attribute_constraints = [_as_attribute(group) for group in problem.rules.groups] or None
    return encoder


def _as_attribute(group: Group) -> dict[str, Any]:
    comparator = "<=" if not group.least else "==" if group.least == group.most else ">="
    members, bound = group.members.tolist(), group.least or group.most
    return {"name": group.name, "comparator": comparator, "bound": bound, "members": members}
