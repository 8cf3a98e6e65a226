"""Runs the matcher's own solvers on one of our problems."""

import logging
from importlib import import_module
from typing import Any

import numpy as np

from ...errors import SolverFailedError
from ...messages.logs import warn
from ...messages.wording import duration
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ..fair_sequence.unchecked import any_assignment
from ..found import Found
from ..host import COST_PER_SCORE, matcher_core, with_our_twin
from ..options import Options
from ..table import BUILTIN, Solver
from .matcher_needs import FREE_VARIABLES, lacks_licence, likely_seconds

log = logging.getLogger("matcher_fairseq.matcher")


def run_in_matcher(problem: Problem, entry: Solver, options: Options) -> tuple[Found, Any]:
    """The solver's answer, as yet unchecked, and the solver."""
    name = entry.name
    core = matcher_core(entry)
    table = {**core.SOLVER_MAP, BUILTIN: import_module("matcher.solvers").FairSequence}
    if lacks_licence(problem, entry):
        need = f"{name} needs a Gurobi licence above {FREE_VARIABLES:,} pairs."
        raise SolverFailedError(with_our_twin(need, entry))
    if (wait := likely_seconds(problem, entry)) > 60:
        warn([f"At this size, expect {name} to take {duration(wait)} or more."])
    counts = (problem.min_papers.tolist(), problem.max_papers.tolist(), problem.demands.tolist())
    try:
        solver = table[name](
            *counts,
            _encoder(problem, options),
            allow_zero_score_assignments=problem.allow_zero_scores,
            logger=log,
        )
        matrix = solver.solve()
    except Exception as error:
        raise _failure(problem, entry, f"stopped ({type(error).__name__}: {error})") from error
    if not solver.solved:
        raise _failure(problem, entry, "found nothing")
    return Found(Pairs.where_nonzero(np.asarray(matrix)), f"openreview-matcher's {name}"), solver


def _failure(problem: Problem, entry: Solver, what: str) -> SolverFailedError:
    any_assignment(problem, progress=False)  # raises with the proof, if there is no solution
    if problem.limits and entry.honours_limits:
        what += "; the probability limits may be too low"
    elif not problem.rules:
        what += ", though a valid assignment exists"
    return SolverFailedError(with_our_twin(f"{entry.name} {what}.", entry))


def _encoder(problem: Problem, options: Options) -> Any:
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
