"""Works out what everyone's bundle is worth to one judge, in one pass over the judge's scores.

Among papers, the judge is a paper, the owners are papers, and the items that they own are
reviewers. Among reviewers it is the other way round. A bundle is all the items of one owner.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import inlined, step
from ..kernels.rows import Rows, stored_column, stored_score, stored_span
from ..problem.arrays import Floats, Ints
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


@step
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
