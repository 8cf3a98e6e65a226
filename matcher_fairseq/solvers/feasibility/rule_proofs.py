"""Quick proofs that one rule cannot be met, by counting and by flows."""

from collections.abc import Callable, Iterator

import numpy as np

from ...messages.wording import counted
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.breaches import member_counts
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ..kinds import NoSolution
from .proofs import competing_papers, no_solution, who

# An upper bound on a smaller share of the committee hardly ever fails by itself.
LARGE_GROUP = 0.25
Fill = Callable[[Problem], Pairs]  # fills as many seats as can be filled


def _sides(problem: Problem) -> list[tuple[Group, str, Ints, Ints]]:
    """Each rule as a number of reviews that papers need from its members, or from the others."""
    sides, everyone = [], np.arange(problem.shape[1])
    for group in problem.rules.groups:
        if group.least:
            sides.append(
                (group, "its members", group.members, np.minimum(problem.demands, group.least))
            )
        if group.most < problem.demands.max() and len(group.members) >= LARGE_GROUP * len(everyone):
            others = np.setdiff1d(everyone, group.members)
            sides.append(
                (group, "other reviewers", others, np.maximum(problem.demands - group.most, 0))
            )
    return sides


def _open_sides(problem: Problem) -> Iterator[tuple[Group, str, Ints, Ints]]:
    """After the forced pairs: what each paper lacks, and the room of those who can give it."""
    for group, whom, members, needs in _sides(problem):
        room = np.zeros_like(problem.max_papers)
        room[members] = (problem.max_papers - problem.forced.per_column())[members]
        yield group, whom, np.maximum(needs - member_counts(problem.forced, members), 0), room


def check_each_rule(problem: Problem, fill: Fill | None = None) -> None:
    """Raise with the proof if some rule fails by itself: by counting, and with `fill` by a flow."""
    for group, whom, lacking, room in _open_sides(problem):
        reason = _by_counting(problem, whom, lacking, room)
        if reason or (fill and (reason := _by_flow(problem, whom, lacking, room, fill))):
            raise no_solution(NoSolution.RULE_UNMET, f'The rule "{group}" cannot be met. {reason}')


def needs_of_rules(problem: Problem) -> Iterator[tuple[Group, str, Problem]]:
    """Each as a problem of its own, with no rules."""
    for group, whom, lacking, room in _open_sides(problem):
        if lacking.any():
            yield group, whom, _alone(problem, lacking, room)


def _alone(problem: Problem, lacking: Ints, room: Ints) -> Problem:
    return Problem(
        problem.scores,
        np.minimum(lacking, problem.shape[1]),
        room,
        conflicts=problem.conflicts.union(problem.forced),
        allow_zero_scores=problem.allow_zero_scores,
        papers=problem.papers,
        probability_limits=problem.limits,
    )


def _by_counting(problem: Problem, whom: str, lacking: Ints, room: Ints) -> str | None:
    crowded = lacking > problem.demands - problem.forced.per_row()
    if crowded.any():
        return (
            f"Forced pairs leave no seat for {whom} on {who('paper', problem.papers, crowded)}. "
            "Raise user demand, force fewer pairs or relax the rule."
        )
    if lacking.sum() > room.sum():
        return _shortfall("The papers need", whom, int(lacking.sum()), int(room.sum()))
    return None


def _by_flow(problem: Problem, whom: str, lacking: Ints, room: Ints, fill: Fill) -> str | None:
    part = _alone(problem, lacking, room)
    fullest = fill(part)
    if len(fullest) == lacking.sum():
        return None
    papers = competing_papers(part, fullest)[0]
    subject = who("paper", problem.papers, papers)
    return _shortfall(
        f"For {subject} it takes",
        whom,
        int(lacking[papers].sum()),
        int(fullest.per_row()[papers].sum()),
    )


def _shortfall(subject: str, whom: str, need: int, have: int) -> str:
    return (
        f"{subject} {counted(need, 'review')} from {whom}, who can give {have:,}: short by "
        f"{need - have:,}. Raise their max papers, add such reviewers or relax the rule."
    )
