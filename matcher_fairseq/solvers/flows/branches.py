"""The nodes through which a paper's reviews flow, so that they keep the bounds of nested groups.

A *branch* stands for one paper and one group. Each pair leaves from the branch of its reviewer's
innermost group, and the arc into a branch carries all that the paper takes from that group. What a
lower bound sets aside enters the graph at the branch itself, so it can go nowhere else.

The first branches are the papers themselves, then come the papers in each further section. A minor
group gets a branch only on a paper whose pairs could exceed its bound.
"""

from typing import NamedTuple

import numpy as np

from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from .nesting import NO_GROUP, Nesting


class Branches(NamedTuple):
    """The branches that some pairs need. The *inner* ones are all but the papers themselves.

    Attributes:
        of_pairs: Per pair, the branch that it leaves from.
        supplies: Per branch, what enters the graph there.
        outer: Per inner branch, the branch around it, which has a lower number.
        leeway: Per inner branch, the most that may flow into it from that one.
    """

    of_pairs: Ints
    supplies: Ints
    outer: Ints
    leeway: Ints

    @property
    def inner(self) -> Ints:
        """The numbers of the inner branches."""
        return np.arange(len(self.supplies) - len(self.outer), len(self.supplies))


def branches_for(
    nesting: Nesting, pairs: Pairs, *, needs: Ints, sizes: Ints | int, whole: int
) -> Branches:
    """Return the branches for pairs that each carry up to their size.

    `needs`, per paper, and `sizes` are in parts, of which `whole` make a review.
    """
    papers = pairs.shape[0]
    outer = nesting.outer_sections[1:, None] * papers + np.arange(papers)
    branches = Branches(
        of_pairs=nesting.places_of(pairs),
        supplies=nesting.supplies(needs, whole).ravel(),
        outer=outer.ravel(),
        leeway=whole * nesting.leeway[1:].ravel(),
    )
    for group_of in nesting.minor_groups:
        branches = _with_minor_groups(branches, nesting, group_of, pairs, sizes=sizes, whole=whole)
    return branches


def _with_minor_groups(
    branches: Branches,
    nesting: Nesting,
    group_of: Ints,
    pairs: Pairs,
    *,
    sizes: Ints | int,
    whole: int,
) -> Branches:
    """Return the branches with one more wherever the pairs could exceed one of these groups."""
    group_count = len(nesting.groups)
    positions, keys = _paper_and_group(pairs, group_of, group_count)
    keys, first_places, key_numbers = np.unique(keys, return_index=True, return_inverse=True)
    offered = np.zeros(len(keys), np.int64)
    np.add.at(offered, key_numbers, np.broadcast_to(sizes, len(pairs))[positions])

    forced_keys = np.sort(_paper_and_group(nesting.forced, group_of, group_count)[1])
    forced = np.searchsorted(forced_keys, keys, "right") - np.searchsorted(forced_keys, keys)
    leeway = whole * np.maximum(nesting.most[keys % group_count] - forced, 0)

    is_needed = offered > leeway
    numbers = len(branches.supplies) + np.cumsum(is_needed) - 1
    moves = is_needed[key_numbers]
    of_pairs = branches.of_pairs.astype(np.int64)
    of_pairs[positions[moves]] = numbers[key_numbers[moves]]
    return Branches(
        of_pairs=of_pairs,
        supplies=np.append(branches.supplies, np.zeros(is_needed.sum(), np.int64)),
        outer=np.append(branches.outer, branches.of_pairs[positions[first_places[is_needed]]]),
        leeway=np.append(branches.leeway, leeway[is_needed]),
    )


def _paper_and_group(pairs: Pairs, group_of: Ints, group_count: int) -> tuple[Ints, Ints]:
    """Return the positions of the pairs whose reviewer has a group, and one key for the two."""
    groups = group_of[pairs.columns]
    positions = np.flatnonzero(groups != NO_GROUP)
    return positions, pairs.rows[positions].astype(np.int64) * group_count + groups[positions]
