"""Turns the rules that a caller passes to `Problem` into checked `Rules`."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from .arrays import GivenMatrix, Ints
from .kinds import BadProblem
from .pairs import Pairs
from .rules import ATTRIBUTE, INSTITUTION, KEEP_APART, Group, Rules
from .validation import (
    LARGEST_COUNT,
    as_counts,
    as_numbers,
    as_pairs,
    bad_input,
    check_one_entry_each,
    is_blank,
)

REQUIRED_KEYS = {"comparator", "bound", "members"}  # of an attribute rule
COMPARATORS = (">=", "<=", "==")


def as_rules(
    shape: tuple[int, int],
    *,
    reviewer_ids: Sequence[str],
    attribute_constraints: Iterable[Mapping[str, object]] | None,
    institutions: Sequence[object] | None,
    max_per_institution: int,
    keep_apart: GivenMatrix | None,
    authors: GivenMatrix | None,
    bids: GivenMatrix | None,
) -> Rules:
    """Return the rules that these arguments of `Problem` describe, or raise an `InputError`."""
    reviewers = shape[1]
    groups = _attribute_groups(attribute_constraints or (), reviewers)
    if institutions is not None:
        groups += _institution_groups(institutions, max_per_institution, reviewers)
    if keep_apart is not None:
        groups += _groups_of_two(keep_apart, reviewer_ids)

    if authors is None:
        if bids is not None:
            text = "bids only narrow the rule against reciprocal reviewing; give authors."
            raise bad_input(BadProblem.BIDS_WITHOUT_AUTHORS, text, what="bids")
        return Rules(reviewers, groups)
    author_pairs = as_pairs(authors, "authors", shape, allow_negative=True)
    bid_pairs = None if bids is None else as_pairs(bids, "bids", shape)
    return Rules(reviewers, groups, author_pairs, bid_pairs)


def _attribute_groups(constraints: Iterable[Mapping[str, object]], reviewers: int) -> list[Group]:
    """Return a group for each rule in the matcher's form, unless it bounds nothing (">= 0")."""
    groups = []
    for number, rule in enumerate(constraints, start=1):
        if not isinstance(rule, Mapping) or not REQUIRED_KEYS.issubset(rule):
            text = f"Attribute rule {number} needs a comparator, a bound and members."
            raise bad_input(BadProblem.INCOMPLETE_RULE, text, rule=number)
        name = str(rule.get("name", f"rule {number}"))
        least, most = _bounds(rule["comparator"], rule["bound"], name)
        if least > 0 or most < LARGEST_COUNT:
            members = _members(rule["members"], name, reviewers)
            groups.append(Group(ATTRIBUTE, name, members, least=least, most=most))
    return groups


def _bounds(comparator: object, bound: object, name: str) -> tuple[int, int]:
    """Return the fewest and the most members that the named attribute rule allows on a paper."""
    if comparator not in COMPARATORS:
        text = f"The comparator of {name} is {comparator!r}; use >=, <= or ==."
        raise bad_input(BadProblem.BAD_COMPARATOR, text, rule=name, value=comparator)
    count = int(as_counts(bound, f"The bound of {name}", "rule", [name])[0])
    if comparator == ">=":
        return count, LARGEST_COUNT
    if comparator == "<=":
        return 0, count
    return count, count


def _members(members: object, name: str, reviewers: int) -> Ints:
    """Return the named attribute rule's members as sorted, distinct reviewer indices."""
    if isinstance(members, set):
        members = list(members)
    indices = as_numbers(members, f"The members of {name}")
    is_mask = indices.dtype == np.bool_  # which would be read as the reviewers 0 and 1
    is_index = (indices >= 0) & (indices < reviewers) & (indices == np.floor(indices))
    if indices.ndim != 1 or is_mask or not is_index.all():
        text = f"The members of {name} must be reviewer indices below {reviewers}."
        raise bad_input(BadProblem.BAD_MEMBERS, text, rule=name)
    return np.unique(indices.astype(np.int64))


def _institution_groups(institutions: Sequence[object], most: int, reviewers: int) -> list[Group]:
    """Return a group for each institution that has more than `most` reviewers, sorted by name."""
    check_one_entry_each(institutions, "institutions", reviewers, BadProblem.BAD_INSTITUTIONS)
    most = int(as_counts(most, "max_per_institution", "venue", [""])[0])

    people_at: dict[str, set[int]] = {}
    for reviewer, entry in enumerate(institutions):
        for name in _institution_names(entry):
            people_at.setdefault(name, set()).add(reviewer)

    groups = []
    for name, people in sorted(people_at.items()):
        if len(people) > most:
            groups.append(Group(INSTITUTION, name, np.array(sorted(people)), least=0, most=most))
    return groups


def _institution_names(entry: object) -> list[str]:
    """Return the names in one reviewer's entry, which is a name, several of them, or blank."""
    names = entry if isinstance(entry, list | tuple | set | np.ndarray) else [entry]
    return [str(name) for name in names if not is_blank(name)]


def _groups_of_two(keep_apart: GivenMatrix, ids: Sequence[str]) -> list[Group]:
    """Return a group with a bound of one for each couple, whichever way round it is marked."""
    shape = (len(ids), len(ids))
    marked = as_pairs(keep_apart, "keep_apart", shape, allow_negative=True)
    rows, columns = marked.rows, marked.columns
    couples = Pairs.of(np.minimum(rows, columns), np.maximum(rows, columns), shape)
    couples = couples.only(couples.rows != couples.columns)

    groups = []
    all_members = np.column_stack([couples.rows, couples.columns]).astype(np.int64)
    for members, (one, other) in zip(all_members, couples.as_tuples(), strict=True):
        groups.append(Group(KEEP_APART, f"{ids[one]} and {ids[other]}", members, least=0, most=1))
    return groups
