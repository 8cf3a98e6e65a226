"""The rules as the kernels read them."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.pairs import Pairs
from ..problem.rules import Group


class Sets(NamedTuple):
    starts: Ints
    items: Ints  # sorted within each set


class Rulebook(NamedTuple):
    groups_of: Sets  # per reviewer
    least: Ints  # per group
    most: Ints
    required: Sets  # the groups with a lower bound, in families that share no member
    spare: Ints  # per such group, its members' room beyond what papers still need of it
    authors_of: Sets  # per paper
    papers_of: Sets  # per author
    bids_on: Sets  # per paper
    only_bids: bool


def _sets(pairs: Pairs) -> Sets:
    return Sets(pairs.starts.astype(np.int64), pairs.columns.astype(np.int64))


def _families(groups: list[tuple[int, Group]], count: int) -> Pairs:
    """One reviewer cannot serve two groups of a family, so their needs add up."""
    covered: list[set[int]] = []
    families = []
    for _, group in groups:
        members = set(group.members.tolist())
        family = next(
            (i for i, taken in enumerate(covered) if taken.isdisjoint(members)), len(covered)
        )
        covered[family : family + 1] = [members.union(*covered[family : family + 1])]
        families.append(family)
    return Pairs.of(families, [number for number, _ in groups], (len(covered), max(count, 1)))


def new_rulebook(problem: Problem) -> Rulebook | None:
    """None without rules: Numba then compiles the kernels with no trace of them."""
    rules = problem.rules
    if not rules:
        return None
    nobody = Pairs.of([], [], problem.shape)
    authors, bids = (nobody if pairs is None else pairs for pairs in (rules.authors, rules.bids))
    required = [(number, group) for number, group in enumerate(rules.groups) if group.least]
    return Rulebook(
        _sets(rules.memberships),
        rules.least,
        rules.most,
        _sets(_families(required, len(rules.groups))),
        np.zeros(len(rules.groups), np.int64),
        _sets(authors),
        _sets(authors.transposed),
        _sets(bids),
        rules.bids is not None,
    )
