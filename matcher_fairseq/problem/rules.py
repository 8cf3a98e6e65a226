"""Rules beyond conflicts and loads: bounds on groups of reviewers, and no reciprocal reviewing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from .arrays import Ints
from .pairs import Pairs
from .validation import LARGEST_COUNT, as_counts, as_numbers

ATTRIBUTE, INSTITUTION, RECIPROCAL = "attribute rule", "institution", "reciprocal"
NO_RECIPROCAL = "no reciprocal reviewing"


class Group(NamedTuple):
    """Each paper has from `least` to `most` members; `least` gives way to a lower demand."""

    kind: str
    name: str
    members: Ints
    least: int
    most: int

    def __str__(self) -> str:
        if not self.least:
            return f"at most {self.most} of {self.name}"
        return f"{'exactly' if self.least == self.most else 'at least'} {self.least} of {self.name}"


@dataclass(frozen=True, eq=False)
class Rules:
    """With `authors`, two people never review each other; with `bids` too, only if both bid."""

    reviewers: int
    groups: Sequence[Group] = ()
    authors: Pairs | None = None
    bids: Pairs | None = None

    def __bool__(self) -> bool:
        return bool(self.groups) or self.authors is not None

    def names(self) -> list[str]:
        return [*map(str, self.groups), *[NO_RECIPROCAL] * (self.authors is not None)]

    def only(self, numbers: Sequence[int]) -> "Rules":
        """Some of the rules, numbered as in `names`."""
        groups = [self.groups[number] for number in numbers if number < len(self.groups)]
        return Rules(
            self.reviewers, groups, self.authors if len(self.groups) in numbers else None, self.bids
        )

    @cached_property
    def memberships(self) -> Pairs:
        """Reviewers x groups."""
        sizes = [len(group.members) for group in self.groups]
        members = np.concatenate([np.zeros(0, np.int64), *(group.members for group in self.groups)])
        groups = np.repeat(np.arange(len(sizes)), sizes)
        return Pairs.of(members, groups, (self.reviewers, max(len(sizes), 1)))

    @cached_property
    def least(self) -> Ints:
        return np.array([group.least for group in self.groups], np.int64)

    @cached_property
    def most(self) -> Ints:
        return np.array([group.most for group in self.groups], np.int64)

    def authors_reviewed(self, pairs: Pairs) -> tuple[Ints, Ints]:
        """For each pair that counts as a favour, its position and each author whom it favours."""
        if self.authors is None:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        places, authors = self.authors.expand(pairs.rows)
        if self.bids is None:
            return places, authors
        has_bid = self.bids.contains(pairs.rows, pairs.columns)[places]
        return places[has_bid], authors[has_bid]


def attribute_groups(
    constraints: Iterable[Mapping[str, Any]] | None, reviewers: int
) -> list[Group]:
    """From the matcher's form: name, comparator, bound, and members as reviewer indices."""
    groups = []
    for number, rule in enumerate(constraints or (), 1):
        if not isinstance(rule, Mapping) or not {"comparator", "bound", "members"} <= set(rule):
            raise InputError(f"Attribute rule {number} needs a comparator, a bound and members.")
        name, comparator = str(rule.get("name", f"rule {number}")), rule["comparator"]
        if comparator not in (">=", "<=", "=="):
            raise InputError(f"The comparator of {name} is {comparator!r}; use >=, <= or ==.")
        bound = int(as_counts(rule["bound"], f"The bound of {name}", "rule", [name])[0])
        least, most = bound * (comparator != "<="), LARGEST_COUNT if comparator == ">=" else bound
        if least or most < LARGEST_COUNT:
            groups.append(
                Group(ATTRIBUTE, name, _members(rule["members"], name, reviewers), least, most)
            )
    return groups


def _members(members: Any, name: str, reviewers: int) -> Ints:
    indices = as_numbers(
        list(members) if isinstance(members, set) else members, f"The members of {name}"
    )
    bad = (indices < 0) | (indices >= reviewers) | (indices != np.floor(indices))
    if indices.ndim != 1 or indices.dtype.kind == "b" or bad.any():
        raise InputError(f"The members of {name} must be reviewer indices below {reviewers}.")
    return np.unique(indices.astype(np.int64))


def institution_groups(
    institutions: Sequence[Any] | None, most: int, reviewers: int
) -> list[Group]:
    """From each reviewer's institution, list of institutions, or None."""
    if institutions is None:
        return []
    if isinstance(institutions, str | Mapping) or len(institutions) != reviewers:
        raise InputError(f"institutions must list one entry for each of the {reviewers} reviewers.")
    most = int(as_counts(most, "max_per_institution", "venue", [""])[0])
    members: dict[str, set[int]] = {}
    for reviewer, entry in enumerate(institutions):
        for name in entry if isinstance(entry, list | tuple | set | np.ndarray) else [entry]:
            if name is not None and name == name and name != "":  # NaN is pandas' None
                members.setdefault(str(name), set()).add(reviewer)
    return [
        Group(INSTITUTION, name, np.array(sorted(people)), 0, most)
        for name, people in sorted(members.items())
        if len(people) > most
    ]
