"""The rules that a flow can hold: bounds on groups of which any two are nested or disjoint.

Such groups form a tree, and a paper's reviews flow down it to the reviewers:

    paper -> its seniors -> senior reviewers
          -> all other reviewers

A *main* group has a lower bound, or is large, or contains a main group. The main groups divide the
committee into *sections*: each reviewer is in that of their innermost main group, or in section 0.
The other groups, such as institutions, are *minor*. There can be thousands of those.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.breaches import member_counts
from ...problem.pairs import Pairs
from ...problem.rules import ATTRIBUTE, INSTITUTION, KEEP_APART, Group

# A group with this share of the committee is main. Each main group costs a scan of the scores in
# every round of a flow; a large minor group costs more rounds.
LARGE_GROUP = 0.1

NO_GROUP = -1


class Nesting(NamedTuple):
    """Nested groups, and what their bounds leave open once the forced pairs are placed.

    Attributes:
        groups: The groups, each before those inside it.
        sections: Per reviewer, their section.
        outer_sections: Per section, the one around it. Section 0 counts as around itself.
        set_aside: Per section and paper, the reviews that must come from that section's group,
            beyond those set aside for the groups inside it. Row 0 is all 0.
        leeway: Per section and paper, how many more than it must the paper may take from the group.
        minor_groups: A row for each depth of minor groups, outermost first. It gives each
            reviewer's group at that depth as an index into `groups`, or `NO_GROUP`.
        most: Per group, its upper bound.
        forced: The forced pairs, which count towards the minor groups' bounds too.
    """

    groups: Sequence[Group]
    sections: Ints
    outer_sections: Ints
    set_aside: Ints
    leeway: Ints
    minor_groups: Ints
    most: Ints
    forced: Pairs

    @property
    def section_count(self) -> int:
        """The number of sections, which is 1 without a main group."""
        return len(self.outer_sections)

    def supplies(self, needs: Ints, whole: int = 1) -> Ints:
        """Return `set_aside` in parts, `whole` to a review, with the rest of the needs in row 0."""
        supplies = whole * self.set_aside
        supplies[0] = needs - supplies.sum(axis=0)
        return supplies

    def places_of(self, pairs: Pairs) -> Ints:
        """Return each pair's place in an array with an entry for each section and paper."""
        if self.section_count == 1:
            return pairs.rows
        return self.sections[pairs.columns] * pairs.shape[0] + pairs.rows


def no_nesting(problem: Problem) -> Nesting:
    """Return the nesting with which a flow ignores all rules."""
    return _nest(problem, [])


def nesting_of(problem: Problem) -> Nesting:
    """Return as many of the problem's rules as one flow can hold, the scarcest first.

    Institutions are taken all together or not at all, and so are the couples to keep apart. If the
    bounds do not even fit into some paper's seats, none is held: the search then proves that.
    """
    binding = _binding_groups(problem)
    attributes = [group for group in binding if group.kind == ATTRIBUTE]
    attributes.sort(key=lambda group: -_scarcity(problem, group))
    offers = [[group] for group in attributes]
    for kind in (INSTITUTION, KEEP_APART):
        offers.append([group for group in binding if group.kind == kind])

    held: list[Group] = []
    for offer in offers:
        if _outer_groups(_largest_first(held + offer), problem.shape[1]) is not None:
            held += offer
    nesting = _nest(problem, _largest_first(held))
    open_seats = problem.demands - problem.forced.per_row()
    if (nesting.leeway < 0).any() or (nesting.set_aside.sum(axis=0) > open_seats).any():
        return no_nesting(problem)
    return nesting


def holds_all_rules(nesting: Nesting, problem: Problem) -> bool:
    """Say whether every assignment that keeps the nesting's rules keeps all the problem's."""
    return problem.rules.authors is None and len(nesting.groups) == len(_binding_groups(problem))


def _binding_groups(problem: Problem) -> list[Group]:
    """Return the groups whose bounds some assignment might break."""
    most_seats = problem.demands.max()
    return [group for group in problem.rules.groups if group.least or group.most < most_seats]


def _scarcity(problem: Problem, group: Group) -> float:
    """Return the share of their room that a group's bounds ask of its members, or of the others."""
    room = np.minimum(problem.max_papers, problem.shape[0])
    room_inside = int(room[group.members].sum())
    room_outside = int(room.sum()) - room_inside
    need_inside = int(np.minimum(problem.demands, group.least).sum())
    need_outside = int(np.maximum(problem.demands - group.most, 0).sum())
    return max(need_inside / max(room_inside, 1), need_outside / max(room_outside, 1))


def _largest_first(groups: Sequence[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: -len(group.members))


def _outer_groups(groups: Sequence[Group], reviewers: int) -> list[int] | None:
    """Return the index of the smallest group around each group, or None if two of them cross.

    The groups must come largest first. One that has none around it gets `NO_GROUP`.
    """
    innermost = np.full(reviewers, NO_GROUP)
    outer_groups = []
    for number, group in enumerate(groups):
        around = set(innermost[group.members].tolist()) or {NO_GROUP}
        if len(around) > 1:
            return None
        outer_groups.append(around.pop())
        innermost[group.members] = number
    return outer_groups


def _nest(problem: Problem, groups: Sequence[Group]) -> Nesting:
    """Return the nesting of groups that do not cross, and come largest first."""
    reviewers = problem.shape[1]
    outer_groups = _outer_groups(groups, reviewers)
    assert outer_groups is not None
    main = _main_groups(groups, outer_groups, reviewers)

    sections = np.zeros(reviewers, np.int64)
    section_of_group = {NO_GROUP: 0}
    outer_sections = [0]
    for section, number in enumerate(main, start=1):
        sections[groups[number].members] = section
        section_of_group[number] = section
        outer_sections.append(section_of_group[outer_groups[number]])

    set_aside, leeway = _open_bounds(problem, [groups[number] for number in main], outer_sections)
    return Nesting(
        groups=groups,
        sections=sections,
        outer_sections=np.array(outer_sections),
        set_aside=set_aside,
        leeway=leeway,
        minor_groups=_minor_groups(groups, outer_groups, set(main), reviewers),
        most=np.array([min(group.most, reviewers) for group in groups], np.int64),
        forced=problem.forced,
    )


def _main_groups(groups: Sequence[Group], outer_groups: Sequence[int], reviewers: int) -> list[int]:
    """Return the indices of the main groups, in order."""
    main: set[int] = set()
    for number in reversed(range(len(groups))):
        is_large = len(groups[number].members) >= LARGE_GROUP * reviewers
        if groups[number].least or is_large or number in main:
            main.update((number, outer_groups[number]))
    return sorted(main - {NO_GROUP})


def _open_bounds(
    problem: Problem, main_groups: Sequence[Group], outer_sections: Sequence[int]
) -> tuple[Ints, Ints]:
    """Return `Nesting.set_aside` and `Nesting.leeway`, working from the inner groups outwards."""
    shape = (len(outer_sections), problem.shape[0])
    set_aside = np.zeros(shape, np.int64)
    leeway = np.zeros(shape, np.int64)
    owed_inside = np.zeros(shape, np.int64)
    for section in reversed(range(1, len(outer_sections))):
        group = main_groups[section - 1]
        forced = member_counts(problem.forced, group.members)
        owed = np.maximum(np.minimum(problem.demands, group.least) - forced, owed_inside[section])
        set_aside[section] = owed - owed_inside[section]
        leeway[section] = np.minimum(problem.demands, group.most) - forced - owed
        owed_inside[outer_sections[section]] += owed
    return set_aside, leeway


def _minor_groups(
    groups: Sequence[Group], outer_groups: Sequence[int], main: set[int], reviewers: int
) -> Ints:
    """Return `Nesting.minor_groups`."""
    depths: dict[int, int] = {}
    for number, outer in enumerate(outer_groups):
        if number not in main:
            depths[number] = depths.get(outer, -1) + 1
    by_depth = np.full((max(depths.values(), default=-1) + 1, reviewers), NO_GROUP)
    for number, depth in depths.items():
        by_depth[depth, groups[number].members] = number
    return by_depth
