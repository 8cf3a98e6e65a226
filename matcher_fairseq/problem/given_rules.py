"""Turns the rules that a caller passes to `Problem` into checked `Rules`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .arrays import GivenMatrix, Ints
from .kinds import BadProblem
from .pairs import Pairs
from .rules import ATTRIBUTE, INSTITUTION, KEEP_APART, Group, Labels, Rules
from .validation import (
    LARGEST_COUNT,
    as_counts,
    as_numbers,
    as_pairs,
    bad_input,
    check_one_entry_each,
    is_blank,
)

REQUIRED_KEYS = {"comparator", "bound"}  # of an attribute rule, beside its members or labels
COMPARATORS = (">=", "<=", "==")
NOBODY = np.zeros(0, np.int64)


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
    groups = _attribute_groups(attribute_constraints or (), shape)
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


def _attribute_groups(
    constraints: Iterable[Mapping[str, object]], shape: tuple[int, int]
) -> list[Group]:
    """Return the groups of the rules in the matcher's form, but for any such as ">= 0"."""
    groups = []
    for number, rule in enumerate(constraints, start=1):
        _check_keys(rule, number)
        name = str(rule.get("name", f"rule {number}"))
        least, most = _bounds(rule["comparator"], rule["bound"], name)
        if least > 0 or most < LARGEST_COUNT:
            bounded = Group(ATTRIBUTE, name, NOBODY, least=least, most=most)
            groups += _with_members(bounded, rule, shape)
    return groups


def _check_keys(rule: object, number: int) -> None:
    keys = set(rule) if isinstance(rule, Mapping) else set()
    whom = keys & {"members", "labels", "paper_labels"}
    if not (keys.issuperset(REQUIRED_KEYS) and whom):
        text = f"Attribute rule {number} needs a comparator, a bound and members."
        raise bad_input(BadProblem.INCOMPLETE_RULE, text, rule=number)
    if whom not in ({"members"}, {"labels"}, {"labels", "paper_labels"}):
        text = f"Attribute rule {number} needs either members, or labels and perhaps paper_labels."
        raise bad_input(BadProblem.INCOMPLETE_RULE, text, rule=number)


def _with_members(bounded: Group, rule: Mapping[str, Any], shape: tuple[int, int]) -> list[Group]:
    """Return the groups to which a rule gives these bounds."""
    name = bounded.name
    if "members" in rule:
        return [bounded._replace(members=_members(rule["members"], name, shape[1]))]

    holders = _holders(rule["labels"], f"The labels of {name}", shape[1], BadProblem.BAD_MEMBERS)
    if "paper_labels" in rule:
        what = f"The paper_labels of {name}"
        papers = _holders(rule["paper_labels"], what, shape[0], BadProblem.BAD_MEMBERS, "paper")
        labels = _in_common(papers, holders, shape)
        members = np.unique(labels.holders.columns).astype(np.int64)
        return [bounded._replace(members=members, labels=labels)]
    if bounded.least:
        text = f"{name} has labels and no paper_labels, so its comparator must be <=."
        raise bad_input(BadProblem.BAD_COMPARATOR, text, rule=name, value=rule["comparator"])
    by_name = {f"{name}={label}": people for label, people in holders.items()}
    return _one_for_each(bounded._replace(family=name), by_name)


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
    holders = _holders(institutions, "institutions", reviewers, BadProblem.BAD_INSTITUTIONS)
    most = int(as_counts(most, "max_per_institution", "venue", [""])[0])
    return _one_for_each(Group(INSTITUTION, "", NOBODY, 0, most), holders)


def _holders(
    entries: Iterable[object], what: str, count: int, kind: BadProblem, noun: str = "reviewer"
) -> dict[str, list[int]]:
    """Return who has each label, sorted by label. An entry is a label, several, or blank."""
    check_one_entry_each(entries, what, count, kind, noun)
    holders: dict[str, list[int]] = {}
    for index, entry in enumerate(entries):
        labels = entry if isinstance(entry, list | tuple | set | np.ndarray) else [entry]
        for label in {str(label) for label in labels if not is_blank(label)}:
            holders.setdefault(label, []).append(index)
    return dict(sorted(holders.items()))


def _one_for_each(bounded: Group, holders: Mapping[str, list[int]]) -> list[Group]:
    """Return a group for each name whose holders could pass the upper bound."""
    return [
        bounded._replace(name=name, members=np.array(people, np.int64))
        for name, people in holders.items()
        if len(people) > bounded.most
    ]


def _in_common(
    papers: Mapping[str, list[int]], reviewers: Mapping[str, list[int]], shape: tuple[int, int]
) -> Labels:
    """Return the labels that both a paper and a reviewer have, given who has each."""
    common = [label for label in papers if label in reviewers]
    count = max(len(common), 1)  # a set of pairs needs at least one column
    by_label = Pairs.from_lists([papers[label] for label in common], (count, shape[0]))
    holders = Pairs.from_lists([reviewers[label] for label in common], (count, shape[1]))
    return Labels(by_label.transposed, holders)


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
