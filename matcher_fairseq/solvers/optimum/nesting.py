"""The rules that a flow can hold: bounds on groups of which any two are nested or disjoint.

Such groups form a tree, and a paper's reviews flow down it to the reviewers:

    paper -> its seniors -> senior reviewers
          -> all other reviewers

A *main* group has a lower bound, or is large, or contains a main group. The main groups divide the
committee into *sections*: each reviewer is in that of their innermost main group, or in section 0.
The other groups, such as institutions, are *minor*. There can be thousands of those.

A *branch* is the flow's node for one paper and one group. Each pair leaves from the branch of its
reviewer's innermost group, and the arc into a branch carries all that the paper takes from that
group. What a lower bound sets aside enters the graph at the branch itself, so it can go nowhere
else. The first branches are the papers themselves, then come the papers in each further section. A
minor group gets a branch only on a paper whose pairs could exceed its bound.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from ...problem.rules import ATTRIBUTE, Group

# A group with this share of the committee is main. Each main group costs a scan of the scores in
# every round of a flow; a large minor group costs more rounds.
LARGE_GROUP = 0.1

NO_GROUP = -1


class Nesting(NamedTuple):
    """Nested groups, and what their bounds leave open once the forced pairs are placed.

    Attributes:
        groups: The groups, each before those inside it.
        main_groups: The group of each section from 1 on.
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
    main_groups: Sequence[Group]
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

    def fits(self, problem: Problem) -> Flags:
        """Say for each paper whether the main groups' bounds could be kept with all its seats."""
        open_seats = problem.demands - problem.forced.per_row()
        return (self.leeway >= 0).all(axis=0) & (self.set_aside.sum(axis=0) <= open_seats)

    def places_of(self, pairs: Pairs) -> Ints:
        """Return each pair's place in an array with an entry for each section and paper."""
        if self.section_count == 1:
            return pairs.rows
        return self.sections[pairs.columns] * pairs.shape[0] + pairs.rows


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


def no_nesting(problem: Problem) -> Nesting:
    """Return the nesting with which a flow ignores all rules."""
    return nest(problem, [])


def nesting_of(problem: Problem) -> Nesting:
    """Return the nesting of as many of the problem's rules as one flow can hold.

    If their bounds do not even fit into some paper's seats, none is held: the search proves that.
    """
    nesting = nest(problem, nested_groups(problem))
    return nesting if nesting.fits(problem).all() else no_nesting(problem)


def nested_groups(problem: Problem) -> list[Group]:
    """Return groups that do not cross, largest first. Of two that do, the scarcer is taken.

    The groups of one column, such as the institutions, are taken all together or not at all, and so
    are the couples to keep apart. A group that differs from paper to paper is never taken.
    """
    alone = []
    together: dict[tuple[str, str], list[Group]] = {}
    for group in _binding_groups(problem):
        if group.kind != ATTRIBUTE or group.family:
            together.setdefault((group.kind, group.family), []).append(group)
        elif group.labels is None:
            alone.append(group)
    offers = [[group] for group in scarcest_first(problem, alone)]
    held: list[Group] = []
    for offer in (*offers, *together.values()):
        if _outer_groups(_largest_first(held + offer), problem.shape[1]) is not None:
            held += offer
    return _largest_first(held)


def scarcest_first(problem: Problem, groups: Sequence[Group]) -> list[Group]:
    """Return the groups, with those first whose bounds are the hardest to meet."""
    return sorted(groups, key=lambda group: -_scarcity(problem, group))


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


def nest(problem: Problem, groups: Sequence[Group]) -> Nesting:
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

    main_groups = [groups[number] for number in main]
    set_aside, leeway = _open_bounds(problem, main_groups, outer_sections)
    return Nesting(
        groups=groups,
        main_groups=main_groups,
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
        forced = group.count_in(problem.forced)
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
