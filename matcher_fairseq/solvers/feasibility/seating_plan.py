"""Meets overlapping lower bounds that have almost no spare capacity, by planning them first.

Picking greedily would waste the reviewers who are in several groups. So reviewers who are in the
same groups count as alike: they have one *profile*. A *mix* is a number of reviewers of each
profile that meets all of a paper's bounds.

1. List the mixes, once for all the papers that need the same.     _mixes_for
2. A small integer program decides how many papers get each mix.   _papers_per_mix
3. The papers choose among those mixes, by their scores.           _choose_mixes
4. They are given reviewers, one profile at a time.                _seat_the_plan
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

import numpy as np
from scipy.optimize import LinearConstraint, milp

from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints, blocks
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ...problem.variants import with_bounds, with_forced, with_rules
from ..run import Run
from .rule_proofs import Fill

# The most mixes that are considered for papers with one need, smallest first. More find a plan
# where there are many groups, and take longer.
MOST_MIXES = 50_000
# With more mixes than the first in all, the integer program gets a shortlist of about the second.
# No limit on nodes stops its first node, which takes long with many. More find better plans.
MOST_MIXES_IN_PROGRAM = 10_000
MIXES_ON_SHORTLIST = 2_000
# The share by which the plan may miss the most spare room. A larger gap is quicker to reach.
OPTIMALITY_GAP = 0.1
# The share of what is left that the integer program may take. More leaves less to seat the plan.
SHARE_FOR_PROGRAM = 1 / 8
# The measured work of one node of the program's search tree, and what each mix adds to that.
# Raising either ends the program sooner, with a worse plan or none.
WORK_PER_NODE = 5e-4
WORK_PER_NODE_AND_MIX = 1e-6


class _Profiles(NamedTuple):
    """The reviewers, sorted by which of the groups with a lower bound they are in.

    Attributes:
        groups_of: Profiles x groups; 1 where such a reviewer is a member, and else 0.
        of_reviewer: Per reviewer, the number of their profile.
    """

    groups_of: Ints
    of_reviewer: Ints


class _AlikePapers(NamedTuple):
    """The papers that need the same, once their forced pairs are counted.

    Attributes:
        papers: Per paper, whether it is one of them.
        seats: How many open seats each has.
        least: Per group, how many more members each needs; below 0 if it has more than enough.
        most: Per group, how many more each may have.
    """

    papers: Flags
    seats: int
    least: Ints
    most: Ints


def planned_start(problem: Problem, fill: Fill, run: Run) -> Pairs | None:
    """Return pairs, the forced ones among them, that are planned to meet the lower bounds.

    Return None if the integer program finds no plan in its share of the run, or if the plan
    leaves too few seats for the reviewers' minimums.
    """
    groups = problem.rules.required_everywhere
    profiles = _profiles_of(problem, groups)
    needs = _alike_papers(problem, groups)
    mixes_by_need = [_mixes_for(need, profiles) for need in needs]

    room = problem.max_papers - problem.forced.per_column()
    counts_by_need = _papers_per_mix(
        mixes_by_need,
        papers_by_need=np.array([need.papers.sum() for need in needs]),
        room_by_profile=np.bincount(profiles.of_reviewer, weights=room),
        run=run.part(SHARE_FOR_PROGRAM),
    )
    if counts_by_need is None:
        return None

    best_scores = _best_score_by_profile(problem, profiles)
    plan = np.zeros(best_scores.shape, np.int64)
    for need, mixes, counts in zip(needs, mixes_by_need, counts_by_need, strict=True):
        plan[need.papers] = _choose_mixes(best_scores[need.papers], mixes, counts, fill)
    placed = _seat_the_plan(problem, plan, profiles, fill)

    owed = np.maximum(problem.min_papers - placed.per_column(), 0).sum()
    open_seats = problem.demands.sum() - len(placed)
    return placed if owed <= open_seats else None


def _profiles_of(problem: Problem, groups: list[Group]) -> _Profiles:
    everyone = np.arange(problem.shape[1])
    is_member = np.column_stack([np.isin(everyone, group.members) for group in groups])
    groups_of, of_reviewer = np.unique(is_member, axis=0, return_inverse=True)
    return _Profiles(groups_of.astype(np.int64), of_reviewer.ravel())  # NumPy 2.0.0 gives a column


def _alike_papers(problem: Problem, groups: list[Group]) -> list[_AlikePapers]:
    """Return the papers, sorted by their open seats and what they still need of these groups."""
    demands = problem.demands[:, None]
    forced = np.column_stack([group.count_in(problem.forced) for group in groups])
    least = np.minimum([group.least for group in groups], demands) - forced
    most = np.minimum([group.most for group in groups], demands) - forced
    seats = problem.demands - problem.forced.per_row()

    needs = np.column_stack([seats, least, most])
    _, examples, need_of_paper = np.unique(needs, axis=0, return_index=True, return_inverse=True)
    need_of_paper = need_of_paper.ravel()  # NumPy 2.0.0 gives a column
    return [
        _AlikePapers(need_of_paper == number, seats[paper], least[paper], most[paper])
        for number, paper in enumerate(examples)
    ]


def _mixes_for(need: _AlikePapers, profiles: _Profiles) -> Ints:
    """Return each mix that meets the bounds with no reviewer to spare, as mixes x profiles."""
    most_reviewers = min(need.seats, np.maximum(need.least, 0).sum())
    smallest_first = _every_mix(len(profiles.groups_of), most_reviewers)
    mixes = np.array(list(islice(smallest_first, MOST_MIXES)))

    members = mixes @ profiles.groups_of
    meets_bounds = ((need.least <= members) & (members <= need.most)).all(axis=1)
    has_one_to_spare = np.zeros(len(mixes), np.bool_)
    for profile, groups in enumerate(profiles.groups_of):
        suffices_with_one_fewer = (members - groups >= need.least).all(axis=1)
        has_one_to_spare |= (mixes[:, profile] > 0) & suffices_with_one_fewer
    return mixes[meets_bounds & ~has_one_to_spare]


def _every_mix(profile_count: int, most_reviewers: int) -> Iterator[Ints]:
    """Yield every count per profile that adds up to at most so many reviewers, smallest first."""
    for size in range(most_reviewers + 1):
        for chosen in combinations_with_replacement(range(profile_count), size):
            yield np.bincount(np.array(chosen, int), minlength=profile_count)


def _papers_per_mix(
    mixes_by_need: list[Ints], *, papers_by_need: Ints, room_by_profile: Ints, run: Run
) -> list[Ints] | None:
    """Return, for each need, how many papers get each of its mixes; or None without a solution.

    The program has a whole-number variable per mix. Its last variable is the share of its room
    that every profile keeps spare, which it makes as large as it can.
    """
    need_count = len(mixes_by_need)
    mix_counts = [len(mixes) for mixes in mixes_by_need]
    need_of_mix = np.repeat(np.arange(need_count), mix_counts)
    serves_need = need_of_mix == np.arange(need_count)[:, None]
    reviews_by_profile = np.vstack(mixes_by_need).T

    each_paper_gets_a_mix = LinearConstraint(
        np.column_stack([serves_need, np.zeros(need_count)]), lb=papers_by_need, ub=papers_by_need
    )
    used_and_spare_fit_the_room = LinearConstraint(
        np.column_stack([reviews_by_profile, room_by_profile]), lb=0, ub=room_by_profile
    )
    constraints = [each_paper_gets_a_mix, used_and_spare_fit_the_room]
    is_offered = _mixes_to_offer(constraints, len(need_of_mix))
    if is_offered is None:
        return None
    counts = _whole_counts(constraints, is_offered, run)
    if counts is None:
        return None
    return [counts[need_of_mix == need] for need in range(need_count)]


def _mixes_to_offer(constraints: list[LinearConstraint], mix_count: int) -> Flags | None:
    """Say which mixes the integer program may use; or return None if it is hopeless.

    Of too many, it gets those of the best plan in fractions of papers, and a spread of the others.
    """
    if mix_count <= MOST_MIXES_IN_PROGRAM:
        return np.ones(mix_count, np.bool_)
    in_fractions = milp(_minus_spare_share(mix_count), constraints=constraints)
    if in_fractions.x is None:
        return None
    is_offered: Flags = in_fractions.x[:-1] > 0
    is_offered[:: math.ceil(mix_count / MIXES_ON_SHORTLIST)] = True
    return is_offered


def _whole_counts(constraints: list[LinearConstraint], is_offered: Flags, run: Run) -> Ints | None:
    """Return how many papers get each mix, if a plan with the offered ones is found."""
    offered = int(is_offered.sum())
    variables = np.append(is_offered, values=True)  # the last is the spare share
    work_per_node = WORK_PER_NODE + WORK_PER_NODE_AND_MIX * offered
    result = milp(
        _minus_spare_share(offered),
        constraints=[LinearConstraint(old.A[:, variables], old.lb, old.ub) for old in constraints],
        integrality=np.append(np.ones(offered), 0),
        options={"mip_rel_gap": OPTIMALITY_GAP, **_limit_of_program(run, work_per_node)},
    )
    run.spend(work_per_node * (result.mip_node_count or 0))
    if result.x is None:
        return None
    counts = np.zeros(len(is_offered), np.int64)
    counts[is_offered] = np.rint(result.x[:-1])
    return counts


def _minus_spare_share(mix_count: int) -> Floats:
    """Return the objective of a program with this many mixes, which `milp` minimizes."""
    return np.append(np.zeros(mix_count), -1)


def _limit_of_program(run: Run, work_per_node: float) -> dict[str, float]:
    """Return the option that stops `milp` at the run's limit."""
    if run.counts_seconds:
        return {"time_limit": run.left}
    return {"node_limit": math.ceil(run.left / work_per_node)}


def _best_score_by_profile(problem: Problem, profiles: _Profiles) -> Floats:
    """Return each paper's best score for a reviewer of each profile. A conflict scores lowest."""
    profile_count = len(profiles.groups_of)
    best = np.empty((problem.shape[0], profile_count))
    for rows in blocks(*problem.shape):
        scores = problem.scores.block(rows).copy()
        scores[problem.conflicts.cells(rows)] = problem.scores.lowest.min()
        for profile in range(profile_count):
            best[rows, profile] = scores[:, profiles.of_reviewer == profile].max(axis=1)
    return best


def _choose_mixes(best_scores: Floats, mixes: Ints, counts: Ints, fill: Fill) -> Ints:
    """Return a mix for each paper, such that `counts` papers get each one.

    That is itself an assignment problem, in which each mix is a "reviewer".
    """
    is_used = counts > 0
    used_mixes = mixes[is_used]
    choosing = Problem(best_scores @ used_mixes.T, demands=1, max_papers=counts[is_used])
    return used_mixes[fill(choosing).columns]


def _seat_the_plan(problem: Problem, plan: Ints, profiles: _Profiles, fill: Fill) -> Pairs:
    """Give each paper its planned number of reviewers of each profile, as far as that goes.

    The plan takes the place of the lower bounds. The other rules hold all along.
    """
    most_seats = problem.demands.max()
    upper_bounds = [
        group._replace(least=0) for group in problem.rules.groups if group.most < most_seats
    ]
    relaxed = with_rules(problem, replace(problem.rules, groups=upper_bounds))
    placed = problem.forced
    for profile in np.flatnonzero(plan.any(axis=0)):
        is_of_profile = profiles.of_reviewer == profile
        only_this_profile = with_bounds(
            with_forced(relaxed, placed),
            demands=placed.per_row() + plan[:, profile],
            min_papers=np.zeros_like(problem.min_papers),
            max_papers=np.where(is_of_profile, problem.max_papers, placed.per_column()),
        )
        placed = fill(only_this_profile)
    return placed
