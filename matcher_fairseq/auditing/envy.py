"""Envy among papers. It shares only the reading of scores with the solvers, to check them.

A paper, the judge, envies another if it scores the other's reviewers higher than its own. That is
a violation of WEF1 if it still does so, per review demanded, without the best of them.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import compiled, inlined, kernel
from ..kernels.rows import Rows, by_paper, stored_column, stored_score, stored_span
from ..problem import Problem
from ..problem.arrays import Floats, Ints, interruptible
from ..problem.pairs import Pairs


class Ledger(NamedTuple):
    """Who owns what, and the current judge's running account of each owner.

    An account is opened by `enter_scores`, and must be closed before the next judge's turn.

    Attributes:
        owner_starts: For each item, where its owners start in `owners`.
        owners: The owners of all the items, item after item.
        sizes: For each owner, how many items it has.
        sums: For each owner, the sum of the judge's stored scores for its items.
        bests: For each owner, the highest of those scores, or 0 if that is more.
        seen: For each owner, how many such scores there are.
        visited: The owners whose accounts are to be closed, and one spare place.
    """

    owner_starts: Ints
    owners: Ints
    sizes: Ints
    sums: Floats
    bests: Floats
    seen: Ints
    visited: Ints


NO_PAPER = -1


class PaperEnvy(NamedTuple):
    """The envy of each paper. Papers with demand 0 neither envy nor are envied.

    Attributes:
        envy: By how much it prefers other papers' reviewers to its own, summed over those papers.
        weighted_envy: The same, with the other's reviewers scaled to its own demand.
        violations: How many papers it envies by more than one reviewer.
        envied_by: How many papers envy it by more than one reviewer.
        worst_rival: The paper that it envies most beyond one reviewer, or `NO_PAPER`.
        worst_gap: That envy beyond one reviewer, or 0.
    """

    envy: Floats
    weighted_envy: Floats
    violations: Ints
    envied_by: Ints
    worst_rival: Ints
    worst_gap: Floats


class _Standings(NamedTuple):
    """What each paper holds other papers' reviewers against."""

    demands: Ints
    own_scores: Floats  # the total of its own reviewers
    tolerances: Floats  # the envy per review that is put down to rounding


def paper_envy(problem: Problem, pairs: Pairs, paper_scores: Floats) -> PaperEnvy:
    """Return the envy of each paper, given each paper's score for its own reviewers."""
    papers = problem.shape[0]
    found = PaperEnvy(
        envy=np.zeros(papers),
        weighted_envy=np.zeros(papers),
        violations=np.zeros(papers, np.int64),
        envied_by=np.zeros(papers, np.int64),
        worst_rival=np.full(papers, NO_PAPER, np.int64),
        worst_gap=np.zeros(papers),
    )
    rows = by_paper(problem)
    ledger = empty_ledger(pairs.transposed)
    standings = _Standings(problem.demands, paper_scores, problem.scores.tolerances)
    for judges in interruptible(papers):
        measure_paper_envy(rows, ledger, standings, found, (judges.start, judges.stop))
    return found


@kernel
def measure_paper_envy(
    rows: Rows, ledger: Ledger, standings: _Standings, found: PaperEnvy, judges: tuple[int, int]
) -> None:
    """Add to `found` the envy of the papers in the range `judges`."""
    demands = standings.demands
    default_total, default_per_seat = _most_from_defaults(rows, ledger, demands)
    for judge in range(*judges):
        if demands[judge] == 0:
            continue
        rivals = enter_scores(rows, ledger, judge)
        # The reviewers of a paper that was not met all have the default score. Such papers need
        # a look only if the judge is so badly off that it could envy that.
        own_score = standings.own_scores[judge]
        if own_score < default_total or own_score / demands[judge] < default_per_seat:
            rivals = visit_everyone(ledger)
        for index in range(rivals):
            rival = ledger.visited[index]
            worth = close_account(rows, ledger, rival)
            if rival != judge and demands[rival] != 0:
                _record_envy(standings, found, judge, rival, worth)


@inlined
def _most_from_defaults(rows: Rows, ledger: Ledger, demands: Ints) -> tuple[float, float]:
    """Return the most that a paper's reviewers are worth at the default score: in all, per seat."""
    most = 0.0
    most_per_seat = 0.0
    for paper in range(len(demands)):
        total = ledger.sizes[paper] * rows.default
        most = max(most, total)
        most_per_seat = max(most_per_seat, total / max(demands[paper], 1))
    return most, most_per_seat


@inlined
def _record_envy(
    standings: _Standings, found: PaperEnvy, judge: int, rival: int, worth: tuple[float, float]
) -> None:
    """Record the judge's envy of one rival, whose reviewers have this total and best score."""
    total, best = worth
    demand = standings.demands[judge]
    own_score = standings.own_scores[judge]
    scale = demand / standings.demands[rival]
    found.envy[judge] += max(total - own_score, 0.0)
    found.weighted_envy[judge] += max(total * scale - own_score, 0.0)
    gap = (total - best) * scale - own_score
    if gap > standings.tolerances[judge] * demand:
        found.violations[judge] += 1
        found.envied_by[rival] += 1
        if gap > found.worst_gap[judge]:
            found.worst_rival[judge] = rival
            found.worst_gap[judge] = gap


def empty_ledger(owners_by_item: Pairs) -> Ledger:
    """Return a ledger with no open account, for pairs that have a row for each item."""
    owner_count = owners_by_item.width
    return Ledger(
        owner_starts=owners_by_item.starts.copy(),
        owners=owners_by_item.columns.copy(),
        sizes=owners_by_item.per_column(),
        sums=np.zeros(owner_count),
        bests=np.zeros(owner_count),
        seen=np.zeros(owner_count, np.int64),
        visited=np.empty(owner_count + 1, np.int64),
    )


@compiled
def enter_scores(rows: Rows, ledger: Ledger, judge: int) -> int:
    """Add each of the judge's stored scores to the accounts of the item's owners.

    Return how many owners were met. They are listed at the start of `ledger.visited`.
    """
    start, first, size = stored_span(rows, judge)
    met = 0
    for index in range(size):
        item = stored_column(rows, first, index)
        score = stored_score(rows, start, index)
        for place in range(ledger.owner_starts[item], ledger.owner_starts[item + 1]):
            # Unsigned, so that the machine code skips the test for a negative index.
            owner = np.uint64(ledger.owners[np.uint64(place)])
            # Always written, and kept only if new, so that this hot loop needs no branch.
            ledger.visited[met] = owner
            if ledger.seen[owner] == 0:
                met += 1
            ledger.seen[owner] += 1
            ledger.sums[owner] += score
            ledger.bests[owner] = max(ledger.bests[owner], score)
    return met


@inlined
def visit_everyone(ledger: Ledger) -> int:
    """List all the owners in `ledger.visited`, met or not, and return their number."""
    for owner in range(len(ledger.sizes)):
        ledger.visited[owner] = owner
    return len(ledger.sizes)


@inlined
def close_account(rows: Rows, ledger: Ledger, owner: int) -> tuple[float, float]:
    """Clear an owner's account, and return its bundle's total and best score (0 at the least).

    The items for which the judge has no stored score count with the default score.
    """
    unscored = ledger.sizes[owner] - ledger.seen[owner]
    total = ledger.sums[owner] + unscored * rows.default
    best = max(ledger.bests[owner], rows.default if unscored else 0.0)
    ledger.sums[owner] = 0.0
    ledger.bests[owner] = 0.0
    ledger.seen[owner] = 0
    return total, best
