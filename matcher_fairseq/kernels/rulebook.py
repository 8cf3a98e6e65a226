"""The rules as the kernels read them. `permission` applies them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Ints, starts_of
from ..problem.draw import NumberOrArray
from ..problem.pairs import Pairs
from ..problem.rules import Group
from .jit import inlined

BITS = 64  # in a signature

# The first groups have a bit each to themselves, and the others share the rest. Raising it spares
# the searches for more attribute rules, and needs more of them for institutions and couples.
OWN_BITS = 16


class Sets(NamedTuple):
    """One set of numbers for each of several owners.

    Attributes:
        starts: Per owner, where its set starts in `items`; and last, where the last set ends.
        items: The sets one after another, each of them sorted.
    """

    starts: Ints
    items: Ints


class LabelBook(NamedTuple):
    """The labels of all the groups whose members count only where they share one with the paper.

    Attributes:
        starts: Per group, the number of its first label; and last, how many there are. Any other
            group has none.
        of_papers: Per paper, its labels.
        of_reviewers: Per reviewer, theirs.
    """

    starts: Ints
    of_papers: Sets
    of_reviewers: Sets


class Rulebook(NamedTuple):
    """Bounds on groups of reviewers, and the ban on reciprocal reviewing.

    Groups are numbered as in `Rules.groups`. A group with a lower bound is called required.

    Attributes:
        groups_of: Per reviewer, the groups that they belong to.
        signatures: Per reviewer, the `group_bit` of each of their groups, joined. Someone who lacks
            a group's bit is no member, which spares most searches of `groups_of`.
        labels: On which papers the members of some groups count.
        least: Per group, the fewest members that a paper must have, if it has so many seats.
        most: Per group, the most members that a paper may have.
        required: Per family, its required groups. The groups of a family share no member, so the
            seats that a paper needs for them add up.
        spare: Per required group, its members' room beyond what papers still need of it. This
            alone changes: `permission.count_spare` sets it, and `note_pick` keeps it up to date.
        authors_of: Per paper, the reviewers who wrote it. Empty if reciprocal reviewing is allowed.
        author_signatures: Per paper, the `bit_of` each of those, joined, to spare searches too.
        papers_of: Per reviewer, the papers that they wrote; the reverse of `authors_of`.
        bids_on: Per paper, the reviewers who bid on it.
        only_bids: Whether reviewing counts as reciprocal only if both reviewers bid for it.
    """

    groups_of: Sets
    signatures: Ints
    labels: LabelBook
    least: Ints
    most: Ints
    required: Sets
    spare: Ints
    authors_of: Sets
    author_signatures: Ints
    papers_of: Sets
    bids_on: Sets
    only_bids: bool


def new_rulebook(problem: Problem) -> Rulebook | None:
    """Return the problem's rules, or None: kernels then compile with no trace of rules."""
    rules = problem.rules
    if not rules:
        return None
    nobody = Pairs.empty(problem.shape)
    authors = nobody if rules.authors is None else rules.authors
    bids = nobody if rules.bids is None else rules.bids
    return Rulebook(
        groups_of=_as_sets(rules.memberships),
        signatures=_signatures(rules.memberships, group_bit),
        labels=_label_book(problem),
        least=rules.least,
        most=rules.most,
        required=_as_sets(_families_of_required(rules.groups)),
        spare=np.zeros(len(rules.groups), np.int64),
        authors_of=_as_sets(authors),
        author_signatures=_signatures(authors, bit_of),
        papers_of=_as_sets(authors.transposed),
        bids_on=_as_sets(bids),
        only_bids=rules.bids is not None,
    )


@inlined
def bit_of(item: NumberOrArray) -> NumberOrArray:
    """Return the bit that stands for an author. Of many, several share one."""
    return np.int64(1) << (item & (BITS - 1))


@inlined
def group_bit(group: NumberOrArray) -> NumberOrArray:
    """Return the bit that stands for a group. Below `OWN_BITS`, no other group has it."""
    shared = OWN_BITS + group % (BITS - OWN_BITS)
    return bit_of(group + (group >= OWN_BITS) * (shared - group))


def _signatures(sets: Pairs, bits_of: Callable[[Ints], Ints]) -> Ints:
    """Return for each row the bits of all its columns."""
    signatures = np.zeros(sets.shape[0], np.int64)
    np.bitwise_or.at(signatures, sets.rows, bits_of(sets.columns.astype(np.int64)))
    return signatures


def _label_book(problem: Problem) -> LabelBook:
    """Return the labels of all groups, numbered one group after another."""
    groups = problem.rules.groups
    counts = [0 if group.labels is None else group.labels.of_papers.width for group in groups]
    starts = starts_of(np.array(counts, np.int64)).astype(np.int64)
    of_papers, of_reviewers = (Pairs.empty((size, max(starts[-1], 1))) for size in problem.shape)
    for group, first in zip(groups, starts, strict=False):
        if group.labels is not None:
            own, held = group.labels
            of_papers = of_papers.union(Pairs.of(own.rows, first + own.columns, of_papers.shape))
            theirs = Pairs.of(held.columns, first + held.rows, of_reviewers.shape)
            of_reviewers = of_reviewers.union(theirs)
    return LabelBook(starts, _as_sets(of_papers), _as_sets(of_reviewers))


def _as_sets(pairs: Pairs) -> Sets:
    """Return the columns of each row as its set."""
    return Sets(starts=pairs.starts.astype(np.int64), items=pairs.columns.astype(np.int64))


def _families_of_required(groups: Sequence[Group]) -> Pairs:
    """Return (family, group) pairs: each required group joins the first family that it can."""
    required = [number for number, group in enumerate(groups) if group.least]
    members_by_family: list[set[int]] = []
    families = []
    for number in required:
        members = set(groups[number].members.tolist())
        families.append(_join_a_family(members_by_family, members))
    return Pairs.of(families, required, (len(members_by_family), max(len(groups), 1)))


def _join_a_family(members_by_family: list[set[int]], members: set[int]) -> int:
    """Add the members to the first family that has none of them, or a new one. Return which."""
    for family, taken in enumerate(members_by_family):
        if taken.isdisjoint(members):
            taken.update(members)
            return family
    members_by_family.append(members)
    return len(members_by_family) - 1
