"""Quick proofs that one rule cannot be met, by counting and by flows.

A bound on a group is a *quota*: a number of reviews that each paper needs from certain reviewers.
"At least 1 senior" needs one from the seniors. "At most 1 student", on a paper with three seats,
needs two from all the others.

Who can meet a bound on a paper's own labels differs from paper to paper. Its quotas count some who
cannot, so their failure is still a proof; and it has two checks of its own.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...errors import NoSolutionError
from ...kernels.rows import by_paper, eligible
from ...messages.wording import counted, named
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from ...problem.rules import Group, Labels
from ..kinds import NoSolution
from .proofs import ids_of, no_solution, shortfall_facts
from .shortfall import competing_papers

# An upper bound is checked only if its group is at least this share of the committee; a smaller
# one hardly ever fails by itself. Lowering it checks more groups, such as every institution.
LARGE_GROUP = 0.25

MEMBERS = "its members"
OTHERS = "other reviewers"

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
    for number in problem.rules.by_labels:
        _check_by_labels(problem, problem.rules.groups[number])
        if fill is not None:
            _check_each_paper(problem, problem.rules.groups[number])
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
            yield _quota(problem, group, MEMBERS, group.members, _lacking_members(problem, group))
        if group.most < problem.demands.max():
            for papers, members in _large_sets(problem, group):
                lacking = np.where(papers, _lacking_others(problem, group), 0)
                yield _quota(problem, group, OTHERS, np.setdiff1d(everyone, members), lacking)


def _large_sets(problem: Problem, group: Group) -> Iterator[tuple[Flags, Ints]]:
    """Yield each large set of a group's members, after the papers on which they all count."""
    large = LARGE_GROUP * problem.shape[1]
    if group.labels is None:
        if len(group.members) >= large:
            yield np.ones(problem.shape[0], np.bool_), group.members
        return
    papers = np.arange(problem.shape[0])
    for label in np.flatnonzero(group.labels.holders.per_row() >= large).tolist():
        yield group.labels.of_papers.contains(papers, label), group.labels.holders.row(label)


def _lacking_members(problem: Problem, group: Group) -> Ints:
    """Return how many members each paper needs, beside its forced pairs."""
    needs = np.minimum(problem.demands, group.least)
    return np.maximum(needs - group.count_in(problem.forced), 0)


def _lacking_others(problem: Problem, group: Group) -> Ints:
    """Return how many who are no members each paper needs, beside its forced pairs."""
    forced_others = problem.forced.per_row() - group.count_in(problem.forced)
    return np.maximum(problem.demands - group.most - forced_others, 0)


def _quota(problem: Problem, group: Group, whom: str, givers: Ints, lacking: Ints) -> _Quota:
    """Return the quota with the room that the forced pairs leave to those who can meet it."""
    room = np.zeros_like(problem.max_papers)
    room[givers] = np.maximum(problem.max_papers - problem.forced.per_column(), 0)[givers]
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
    raise _unmet_for(problem, quota, rivals, have=int(fullest.per_row()[rivals].sum()))


def _check_by_labels(problem: Problem, group: Group) -> None:
    """Raise if some papers need more reviews than all who share their labels can give."""
    assert group.labels is not None
    quota = _quota(problem, group, MEMBERS, group.members, _lacking_members(problem, group))
    if not quota.lacking.any():
        return
    is_alone = (quota.lacking > 0) & (group.labels.of_papers.per_row() == 0)
    if is_alone.any():
        papers = ids_of(problem.papers, is_alone)
        reason = (
            f"No reviewer shares a value with {named('paper', papers)}. "
            "Give each a value that reviewers have, or relax the rule."
        )
        need = int(quota.lacking[is_alone].sum())
        raise _rule_unmet(quota, reason, papers=papers, **shortfall_facts(need, 0))

    rivals, have = _rivals_for_labels(group.labels, quota)
    if rivals.any():
        raise _unmet_for(problem, quota, rivals, have)


def _rivals_for_labels(labels: Labels, quota: _Quota) -> tuple[Flags, int]:
    """Return the papers that need more than their labels' holders can give, and what those can.

    It is a flow from the papers through their labels to the reviewers, which knows no conflicts.
    """
    from ortools.graph.python.max_flow import SimpleMaxFlow  # which most runs do without

    own, held = labels
    papers = np.arange(len(quota.lacking))
    first_label = len(papers)
    first_reviewer = first_label + own.width
    reviewers = first_reviewer + np.arange(len(quota.room))
    source, sink = reviewers[-1] + 1, reviewers[-1] + 2
    unlimited = quota.lacking.sum() + 1

    flow = SimpleMaxFlow()
    for arcs in (
        (source, papers, quota.lacking),
        (own.rows, first_label + own.columns, unlimited),
        (first_label + held.rows, first_reviewer + held.columns, unlimited),
        (reviewers, sink, quota.room),
    ):
        flow.add_arcs_with_capacity(*(np.array(each) for each in np.broadcast_arrays(*arcs)))
    flow.solve(source, sink)
    cut_off = flow.get_source_side_min_cut()
    return np.isin(papers, cut_off), int(quota.room[np.isin(reviewers, cut_off)].sum())


def _check_each_paper(problem: Problem, group: Group) -> None:
    """Raise if some papers cannot keep a bound even with all who are eligible for them."""
    rows = by_paper(problem)
    eligible_members = np.zeros(problem.shape[0], np.int64)
    eligible_others = np.zeros_like(eligible_members)
    for paper in np.flatnonzero(problem.demands).tolist():
        reviewers, _ = eligible(rows, paper)
        eligible_members[paper] = np.isin(reviewers, group.members_for(paper)).sum()
        eligible_others[paper] = len(reviewers) - eligible_members[paper]

    for whom, lacking, at_hand in (
        (MEMBERS, _lacking_members(problem, group), eligible_members),
        (OTHERS, _lacking_others(problem, group), eligible_others),
    ):
        is_short = lacking > at_hand
        if is_short.any():
            quota = _Quota(group, whom, lacking, problem.max_papers)
            raise _unmet_for(problem, quota, is_short, have=int(at_hand[is_short].sum()))


def _unmet_for(problem: Problem, quota: _Quota, rivals: Flags, have: int) -> NoSolutionError:
    """Return the "no solution" for papers that together can `have` only so much of the quota."""
    papers = ids_of(problem.papers, rivals)
    need = int(quota.lacking[rivals].sum())
    reason = f"For {named('paper', papers)} it takes {_shortfall_in_words(quota, need, have)}"
    return _rule_unmet(quota, reason, papers=papers, **shortfall_facts(need, have))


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
