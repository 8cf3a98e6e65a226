"""Explains why an incomplete assignment that no transfer path can extend is the fullest there is.

The proof is a set of papers that need more reviews than their eligible reviewers can give, or a
set of reviewers whose minimums are more than their eligible papers can take.
"""

from typing import NamedTuple

import numpy as np

from ...errors import NoSolutionError, SolverFailedError
from ...kernels.rows import Rows, by_paper, by_reviewer, eligible
from ...messages.notices import Notice
from ...messages.wording import counted, joined, named
from ...problem import Problem
from ...problem.arrays import Flags
from ...problem.pairs import Pairs
from ..kinds import GaveUp, NoSolution
from .proofs import ids_of, no_solution, shortfall_facts


class Competition(NamedTuple):
    """Papers that compete for reviewers, or reviewers who compete for papers.

    Attributes:
        rivals: Those that are short, and all that hold a partner whom another rival could take.
        contested: The partners whom some rival could take and does not have.
    """

    rivals: Flags
    contested: Flags


def explain_shortfall(problem: Problem, fullest: Pairs) -> NoSolutionError:
    """Return the proof that no assignment is complete, given one that no path can extend.

    Raises:
        SolverFailedError: If there is no such proof, which would be a fault of the paths.
    """
    loads = fullest.per_column()
    among_papers = competing_papers(problem, fullest)
    is_full = loads >= problem.max_papers
    if is_full[among_papers.contested].all():
        return _papers_short(problem, fullest, among_papers)

    # A contested reviewer is not full, so the last seats must have been kept for the minimums.
    among_reviewers = _competing_reviewers(problem, fullest)
    is_short = fullest.per_row() < problem.demands
    is_above_minimum = loads > problem.min_papers
    is_proof = (
        among_reviewers.rivals.any()
        and not is_short[among_reviewers.contested].any()
        and not is_above_minimum[among_reviewers.rivals].any()
    )
    if not is_proof:
        text = "The search stopped short without a proof; please report this."
        facts = {
            "papers": ids_of(problem.papers, is_short),
            **shortfall_facts(need=int(problem.demands.sum()), have=len(fullest)),
        }
        raise SolverFailedError(Notice(GaveUp.WENT_WRONG, text, facts))
    return _reviewers_short(problem, fullest, among_reviewers)


def competing_papers(problem: Problem, fullest: Pairs) -> Competition:
    """Return the papers that are short or compete with those, and for which reviewers."""
    return _competition(
        by_paper(problem),
        held=fullest,
        movable_holders=fullest.without(problem.forced).transposed,
        is_short=fullest.per_row() < problem.demands,
    )


def _competing_reviewers(problem: Problem, fullest: Pairs) -> Competition:
    """Return the reviewers below their minimum or competing with those, and for which papers."""
    return _competition(
        by_reviewer(problem),
        held=fullest.transposed,
        movable_holders=fullest.without(problem.forced),
        is_short=fullest.per_column() < problem.min_papers,
    )


def _competition(
    rows: Rows, *, held: Pairs, movable_holders: Pairs, is_short: Flags
) -> Competition:
    """Follow every chain of swaps from those that are short, and return all that it reaches.

    Args:
        rows: The eligible partners of each paper, or of each reviewer.
        held: The partners that each of them has.
        movable_holders: Per partner, those that have it by a pair that is not forced.
        is_short: Where the chains start.
    """
    rivals = is_short.copy()
    contested = np.zeros(rows.width, np.bool_)
    to_visit = np.flatnonzero(is_short).tolist()
    while to_visit:
        rival = to_visit.pop()
        partners, _ = eligible(rows, rival)
        uncontested = partners[~contested[partners]]
        newly_contested = np.setdiff1d(uncontested, held.row(rival), assume_unique=True)
        contested[newly_contested] = True
        for partner in newly_contested.tolist():
            holders = movable_holders.row(partner)
            to_visit.extend(holders[~rivals[holders]].tolist())
            rivals[holders] = True
    return Competition(rivals, contested)


def _papers_short(problem: Problem, fullest: Pairs, competition: Competition) -> NoSolutionError:
    """Return the proof that the rival papers need more reviews than they can get."""
    papers = ids_of(problem.papers, competition.rivals)
    full_reviewers = ids_of(problem.reviewers, competition.contested)
    need = int(problem.demands[competition.rivals].sum())
    have = int(fullest.per_row()[competition.rivals].sum())

    ways_out = ["Lower user demand"]
    if full_reviewers:
        ways_out.append(f"raise max papers of {named('reviewer', full_reviewers)}")
    ways_out.append("add reviewers")
    ways_out += _ways_to_more_eligible_pairs(problem)

    return no_solution(
        NoSolution.TOO_FEW_REVIEWS,
        f"User demand is {counted(need, 'review')} for {named('paper', papers)}, but the eligible "
        f"reviewers can give {have:,}: short by {need - have:,}. {joined(ways_out, 'or')}.",
        papers=papers,
        reviewers=full_reviewers,
        **shortfall_facts(need, have),
    )


def _reviewers_short(problem: Problem, fullest: Pairs, competition: Competition) -> NoSolutionError:
    """Return the proof that the rival reviewers' minimums are more than they can get."""
    reviewers = ids_of(problem.reviewers, competition.rivals)
    need = int(problem.min_papers[competition.rivals].sum())
    have = int(fullest.per_column()[competition.rivals].sum())
    ways_out = ["Lower min papers", "raise user demand", *_ways_to_more_eligible_pairs(problem)]
    return no_solution(
        NoSolution.MINIMUMS_TOO_HIGH,
        f"Min papers calls for {counted(need, 'review')} from {named('reviewer', reviewers)}, but "
        f"the eligible papers can take {have:,}: short by {need - have:,}. "
        f"{joined(ways_out, 'or')}.",
        papers=ids_of(problem.papers, competition.contested),
        reviewers=reviewers,
        **shortfall_facts(need, have),
    )


def _ways_to_more_eligible_pairs(problem: Problem) -> list[str]:
    """Return, as advice, what this problem has that keeps pairs from being chosen."""
    ways = []
    if not problem.allow_zero_scores:
        ways.append("allow zero score assignments")
    if len(problem.forced):
        ways.append("force fewer pairs")
    if len(problem.conflicts):
        ways.append("remove conflicts")
    return ways
