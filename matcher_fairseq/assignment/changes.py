"""What a revision removed and added, and why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..problem import Problem
from ..problem.breaches import rule_breaches
from ..problem.pairs import Pairs


class Change(NamedTuple):
    action: str  # remove or add
    paper: str
    reviewer: str
    reason: str


def list_changes(
    problem: Problem, earlier: Pairs, strays: Sequence[tuple[str, str]], fewest: Pairs, now: Pairs
) -> tuple[Change, ...]:
    """`strays` name someone who is gone. `fewest` is the assignment before any extra change."""
    papers = set(problem.papers)
    gone = [
        Change("remove", p, r, "the reviewer is gone" if p in papers else "the paper is withdrawn")
        for p, r in strays
    ]
    removals = sorted([*gone, *_removals(problem, earlier, fewest, now)])
    return (*removals, *_additions(problem, earlier, now, {change.paper for change in removals}))


def _cells(pairs: Pairs) -> Iterator[tuple[int, int]]:
    return zip(pairs.rows.tolist(), pairs.columns.tolist(), strict=True)


def _removals(problem: Problem, earlier: Pairs, fewest: Pairs, now: Pairs) -> Iterator[Change]:
    removed, wanted = earlier.without(now), earlier.union(problem.forced)
    cells = rows, columns = removed.rows, removed.columns
    in_breach = {paper for breach in rule_breaches(problem, wanted) for paper in breach.papers}
    reasons = {
        "an extra change, for a fairer result": fewest.contains(*cells),
        "a conflict": problem.conflicts.contains(*cells),
        "the reviewer's max papers is 0": problem.max_papers[columns] == 0,
        "a score of 0": (problem.scores.at(*cells) == 0) & (not problem.allow_zero_scores),
        "over the reviewer's max papers": (wanted.per_column() > problem.max_papers)[columns],
        "over the paper's demand": (wanted.per_row() > problem.demands)[rows],
        "a rule": [paper in in_breach for paper in rows.tolist()],
    }
    usual = "moved, so that other seats, loads and rules can be met"
    for index, (paper, reviewer) in enumerate(_cells(removed)):
        reason = next((text for text, applies in reasons.items() if applies[index]), usual)
        yield Change("remove", problem.papers[paper], problem.reviewers[reviewer], reason)


def _additions(problem: Problem, earlier: Pairs, now: Pairs, bereft: set[str]) -> Iterator[Change]:
    added, had = now.without(earlier), earlier.per_row()
    is_forced = problem.forced.contains(added.rows, added.columns)
    for (paper, reviewer), forced in zip(_cells(added), is_forced, strict=True):
        name = problem.papers[paper]
        reason = (
            "a replacement" if name in bereft else "an open seat" if had[paper] else "a new paper"
        )
        yield Change("add", name, problem.reviewers[reviewer], "forced" if forced else reason)
