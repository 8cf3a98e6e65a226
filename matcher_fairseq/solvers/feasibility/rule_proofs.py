"""Quick proofs that one rule cannot be met, by counting and by flows.

A bound on a group is a *quota*: a number of reviews that each paper needs from certain reviewers.
"At least 1 senior" needs one from the seniors. "At most 1 student", on a paper with three seats,
needs two from all the others.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...errors import NoSolutionError
from ...messages.wording import counted, named
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.breaches import member_counts
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ..kinds import NoSolution
from .proofs import ids_of, no_solution, shortfall_facts
from .shortfall import competing_papers

# An upper bound is checked only if its group is at least this share of the committee; a smaller
# one hardly ever fails by itself. Lowering it checks more groups, such as every institution.
LARGE_GROUP = 0.25

# Fills as many of a problem's seats as can be filled. It is passed in, as it is a solver's work.
Fill = Callable[[Problem], Pairs]


class _Quota(NamedTuple):
    """What one bound still asks for, once the forced pairs are placed.

    Attributes:
        group: The rule.
        whom: Who can meet it, in words.
        lacking: Per paper, how many more reviews it needs from them.
        room: Per reviewer, how many more they can give; 0 for all who cannot meet it.
    """

    group: Group
    whom: str
    lacking: Ints
    room: Ints


class RuleAsProblem(NamedTuple):
    """One bound on a group, as a problem of its own.

    Attributes:
        group: The rule.
        problem: Has no rules. Its demands are what the papers lack, and only those who can
            meet it have room.
    """

    group: Group
    problem: Problem


def check_each_rule(problem: Problem, fill: Fill | None = None) -> None:
    """Raise "no solution" if some rule fails by itself: by counting, and with `fill` by a flow."""
    for quota in _quotas(problem):
        _check_by_counting(problem, quota)
        if fill is not None:
            _check_by_flow(problem, quota, fill)


def needs_of_rules(problem: Problem) -> Iterator[RuleAsProblem]:
    """Yield each quota that the forced pairs do not already meet, as a problem of its own."""
    for quota in _quotas(problem):
        if quota.lacking.any():
            yield RuleAsProblem(quota.group, _as_problem(problem, quota))


def _quotas(problem: Problem) -> Iterator[_Quota]:
    """Yield the quota of each lower bound, and of each upper bound that could fail by itself."""
    everyone = np.arange(problem.shape[1])
    for group in problem.rules.groups:
        if group.least:
            needs = np.minimum(problem.demands, group.least)
            yield _quota(problem, group, whom="its members", givers=group.members, needs=needs)
        is_large = len(group.members) >= LARGE_GROUP * len(everyone)
        if is_large and group.most < problem.demands.max():
            others = np.setdiff1d(everyone, group.members)
            needs = np.maximum(problem.demands - group.most, 0)
            yield _quota(problem, group, whom="other reviewers", givers=others, needs=needs)


def _quota(problem: Problem, group: Group, *, whom: str, givers: Ints, needs: Ints) -> _Quota:
    """Return what is left, after the forced pairs, of each paper's need for these reviewers."""
    lacking = np.maximum(needs - member_counts(problem.forced, givers), 0)
    room = np.zeros_like(problem.max_papers)
    room[givers] = (problem.max_papers - problem.forced.per_column())[givers]
    return _Quota(group, whom, lacking, room)


def _as_problem(problem: Problem, quota: _Quota) -> Problem:
    """Return the problem of meeting this quota and nothing else."""
    return Problem(
        problem.scores,
        demands=np.minimum(quota.lacking, problem.shape[1]),
        max_papers=quota.room,
        conflicts=problem.conflicts.union(problem.forced),
        allow_zero_scores=problem.allow_zero_scores,
        papers=problem.papers,
        probability_limits=problem.limits,
    )


def _check_by_counting(problem: Problem, quota: _Quota) -> None:
    """Raise if a paper has too few seats left for the quota, or the reviewers too little room."""
    open_seats = problem.demands - problem.forced.per_row()
    is_crowded = quota.lacking > open_seats
    if is_crowded.any():
        papers = ids_of(problem.papers, is_crowded)
        raise _rule_unmet(
            quota,
            f"Forced pairs leave no seat for {quota.whom} on {named('paper', papers)}. "
            "Raise user demand, force fewer pairs or relax the rule.",
            papers=papers,
            **shortfall_facts(
                need=int(quota.lacking[is_crowded].sum()), have=int(open_seats[is_crowded].sum())
            ),
        )
    need = int(quota.lacking.sum())
    have = int(quota.room.sum())
    if need > have:
        reason = f"The papers need {_shortfall_in_words(quota, need, have)}"
        raise _rule_unmet(quota, reason, **shortfall_facts(need, have))


def _check_by_flow(problem: Problem, quota: _Quota, fill: Fill) -> None:
    """Raise if some papers need more of the quota than the reviewers eligible for them can give."""
    alone = _as_problem(problem, quota)
    fullest = fill(alone)
    if len(fullest) == quota.lacking.sum():
        return
    rivals = competing_papers(alone, fullest).rivals
    papers = ids_of(problem.papers, rivals)
    need = int(quota.lacking[rivals].sum())
    have = int(fullest.per_row()[rivals].sum())
    reason = f"For {named('paper', papers)} it takes {_shortfall_in_words(quota, need, have)}"
    raise _rule_unmet(quota, reason, papers=papers, **shortfall_facts(need, have))


def _shortfall_in_words(quota: _Quota, need: int, have: int) -> str:
    """Return the end of a sentence that says what is needed, and then the advice."""
    return (
        f"{counted(need, 'review')} from {quota.whom}, who can give {have:,}: short by "
        f"{need - have:,}. Raise their max papers, add such reviewers or relax the rule."
    )


def _rule_unmet(quota: _Quota, reason: str, **facts: object) -> NoSolutionError:
    """Return the "no solution" that names the quota's rule."""
    rule = str(quota.group)
    text = f'The rule "{rule}" cannot be met. {reason}'
    return no_solution(NoSolution.RULE_UNMET, text, rule=rule, **facts)
