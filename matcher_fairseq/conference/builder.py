"""Makes the `Problem` of a conference's facts and the chair's policy, whatever their source.

A review *stands* if no solver may move it: it is kept, written, a reserve's or deployed. A
metareview is no part of the assignment, and only bars its holder.
"""

from collections.abc import Collection, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..errors import refusal
from ..messages.kinds import AboutCommand, AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.notices import General
from ..messages.wording import counted, listed, named
from ..problem import Problem
from ..problem.arrays import Flags, Ints, blocks, read_only, starts_of
from ..problem.edges import weighted_sum
from ..problem.pairs import Pairs
from ..problem.scores import Scores
from ..settings.venue import Policy
from . import amendments
from .bids import without_bids, without_few_positive_bids
from .deployed import Bounds, within_venue
from .facts import Facts
from .leaving import without
from .members import Person
from .reviews import IdPair, ReviewRole
from .selection import not_selected, rules_of, selected_indices
from .undeclared import UndeclaredConflicts, find_undeclared

NOT_SET = -1  # the maximum of a reviewer for whom nothing gives one


class Setup(NamedTuple):
    """A conference that is ready to be solved or judged.

    Attributes:
        problem: What a solver gets.
        facts: The conference, with everyone whom the policy leaves out.
        notices: What the user has been told about it.
        undeclared: What ties its reviewers to its authors.
        leavers: The indices of the reviewers whose maximum only covers reviews that stand.
    """

    problem: Problem
    facts: Facts
    notices: Notices
    undeclared: UndeclaredConflicts
    leavers: Sequence[int] = ()


def build(everyone: Facts, policy: Policy, notices: Notices) -> Setup:
    """Return the problem of a conference.

    Raises:
        InputError: If the policy does not fit the facts, or the facts contradict each other.
    """
    policy = policy.with_defaults(everyone.form)
    unselected = not_selected(policy.only, everyone, notices)
    facts = _taking_part(everyone, unselected, notices)
    if policy.min_positive_bids is not None:
        facts = without_few_positive_bids(facts, policy.min_positive_bids, notices)
    scores = _total_scores(facts, policy, notices)

    bounds = _bounds_of(facts, policy, unselected, notices)
    rules = rules_of(facts, policy, notices, most_seats=int(bounds.demands.max()))
    own_maximums = bounds.maximums
    bounds, leavers = _around_kept_reviews(bounds, facts)
    barred = _with_other_tracks_barred(bounds, facts, notices)
    fixed = bounds.forced.union(facts.pairs_of(facts.assignments.deployed))
    settled = barred.union(amendments.exempt_from_inference(facts))
    undeclared = find_undeclared(
        facts, policy.conflicts_from, notices, settled=settled, fixed=fixed
    )
    amendments.check_conflicts(facts, barred, undeclared)
    bounds = bounds._replace(conflicts=barred.union(undeclared.inferred))

    def problem_within(bounds: Bounds) -> Problem:
        omits_neutral = any(each.omits_neutral for each in facts.scores)
        return Problem(
            scores,
            bounds.demands,
            bounds.maximums,
            min_papers=bounds.minimums,
            conflicts=bounds.conflicts,
            forced=bounds.forced,
            allow_zero_scores=policy.allow_zero_score_assignments or omits_neutral,
            papers=facts.papers,
            reviewers=facts.reviewers,
            probability_limits=facts.limits,
            **rules,
        )

    if facts.form is None:
        problem = problem_within(bounds)
    else:
        problem = within_venue(bounds, problem_within, policy, facts, notices)
        leavers = np.flatnonzero(bounds.maximums == 0).tolist() + leavers
    amendments.check_bounds(facts, problem, own_maximums)
    _check_unread_columns(facts, problem.conflicts, notices)
    _warn_of_unscored_papers(facts, problem, notices)
    notices.add(*facts.caveats.advice)
    return Setup(problem, everyone, notices, undeclared, leavers)


def _taking_part(facts: Facts, unselected: frozenset[str], notices: Notices) -> Facts:
    """Return the conference without those who get no paper, but for any whose reviews stand."""
    standing = [*facts.assignments.kept, *facts.assignments.immovable]
    holders = {reviewer for _, reviewer in standing}
    if unselected:
        _report_unselected(unselected, standing, facts, notices)
    gone = unselected - holders
    idle = [person for person in facts.committee if person.is_idle and person.id not in gone]
    _report_idle(idle, holders, facts, notices)

    left_out = gone.union(person.id for person in idle) - holders
    if len(left_out) == len(facts.reviewers):
        raise refusal(BadFile.NOBODY_TAKES_PART, "Every reviewer is left out.")
    return without(facts, reviewers=left_out)


def _report_unselected(
    unselected: frozenset[str], standing: Sequence[IdPair], facts: Facts, notices: Notices
) -> None:
    """Say which forced pairs `--only` drops, and whose reviews stand though it leaves them out."""
    dropped = {pair for pair in facts.ids_of(facts.forced) if pair[1] in unselected}
    if dropped := dropped.difference(standing):
        ids = sorted({reviewer for _, reviewer in dropped})
        text = (
            f"--only does not select {named('reviewer', ids)}, so the result lacks "
            f"{counted(len(dropped), 'pair')} that constraints would force on them."
        )
        notices.warn(AboutFile.PAIRS_LEFT_OUT, text, ids=ids)
    if staying := sorted(unselected.intersection(reviewer for _, reviewer in standing)):
        content = f"the kept or written reviews of {listed(staying)} count too; they get no others"
        notices.mention_flag("only", "", content)


def _report_idle(
    idle: Sequence[Person], holders: Collection[str], facts: Facts, notices: Notices
) -> None:
    """Say who is disabled or a reserve, and which of their reviews remain."""
    if disabled := [person.id for person in idle if person.is_disabled]:
        text = f"Disabled accounts get no paper: {listed(disabled)}."
        if staying := [name for name in disabled if name in holders]:
            text += f" The kept or written reviews of {listed(staying)} still count."
        metareviews = facts.reviews.with_role(ReviewRole.META)
        papers = sorted(paper for paper, holder in metareviews if holder in disabled)
        if papers:
            text += (
                f" They still hold the metareview of {named('paper', papers)}; reassign by hand."
            )
        notices.warn(AboutFile.DISABLED_REVIEWERS, text, ids=disabled, papers=papers)
    if reserves := [person.id for person in idle if person.is_reserve]:
        content = f"{listed(reserves)}; such a member keeps their reviews, and gets no more"
        notices.mention("unlisted", "", content)


def _total_scores(facts: Facts, policy: Policy, notices: Notices) -> Scores:
    """Return the weighted sum of the scores and bids. The bids' weights may be left out."""
    bid_files = sum(each.are_bids for each in facts.scores)
    score_files = len(facts.scores) - bid_files
    weights = list(policy.weights) or [1.0] * score_files
    if len(weights) not in (score_files, len(facts.scores)):
        text = (
            f"--weights has {counted(len(weights), 'number')}, but --scores names "
            f"{counted(score_files, 'file')}"
        )
        if bid_files:
            text += f", and there are {bid_files} of bids"
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, f"{text}.")

    weights += [1.0] * (len(facts.scores) - len(weights))
    weighted = list(zip(weights, facts.scores, strict=True))
    if policy.weights:  # which weight went to which file is easy to mistake
        uses = [f"{weight:g} for {each.source}" for weight, each in weighted]
        notices.mention_flag("weights", "", ", ".join(uses))
    return weighted_sum([(weight, each.scores) for weight, each in weighted], facts.shape)


def _bounds_of(
    facts: Facts, policy: Policy, unselected: frozenset[str], notices: Notices
) -> Bounds:
    """Return everyone's own number or else the policy's, and the declared pairs."""
    is_selected = np.array([reviewer not in unselected for reviewer in facts.reviewers])
    is_idle = np.array([person.is_idle for person in facts.committee])
    maximums = np.where(is_selected & ~is_idle, _maximums(facts, policy, notices), 0)
    if lacking := list(compress(facts.reviewers, maximums == NOT_SET)):
        text = (
            f"No max papers is set for {named('reviewer', lacking)}. Give --max_papers_default, or "
            f"list everyone in --max_papers.{facts.caveats.on_unscored(reviewers=lacking)}"
        )
        raise refusal(BadFile.NO_MAXIMUM, text, ids=lacking)

    minimums = _or_else([each.min_papers for each in facts.committee], policy.min_papers_default)
    if policy.min_per_submission is not None:
        duties = _duties_of_authors(facts, policy.min_per_submission, maximums, notices)
        minimums = np.maximum(minimums, duties)

    conflicts = facts.conflicts.union(facts.authorships)
    return Bounds(
        demands=_or_else([paper.demand for paper in facts.papers.values()], policy.num_reviewers),
        minimums=minimums,
        maximums=maximums,
        conflicts=conflicts if facts.limits is None else conflicts.union(facts.limits.barred),
        forced=facts.forced.only(is_selected[facts.forced.columns]),
    )


def _duties_of_authors(facts: Facts, each: int, maximums: Ints, notices: Notices) -> Ints:
    """Return the papers that each reviewer owes for their submissions, up to their maximum."""
    if not facts.authorships:
        text = "--min_per_submission has no effect, as no reviewer is known to be an author."
        notices.warn(AboutFile.UNUSED_CHOICE, text, flag="min_per_submission")
        return np.zeros_like(maximums)

    owed = each * facts.authorships.per_column().astype(np.int64)
    for ids in facts.same_people:  # one person owes it once, under the id with the most room
        by_room = sorted(facts.columns_of(ids), key=lambda reviewer: -maximums[reviewer])
        owed[by_room[1:]] = 0
    duties = np.minimum(owed, maximums)
    content = (
        f"{counted(int(duties.sum()), 'review')} by {counted(int((duties > 0).sum()), 'author')}"
    )
    if capped := np.count_nonzero(owed > maximums):
        content += f"; their maximum lowers it for {capped:,}"
    notices.mention_flag("duty", f"{each} a submission", content)
    return duties


def _or_else(counts: Sequence[int | None], usual: int | None) -> Ints:
    """Return some counts with the usual one in each gap, or NOT_SET if there is none."""
    gap = NOT_SET if usual is None else usual
    return np.array([gap if count is None else count for count in counts], np.int64)


def _maximums(facts: Facts, policy: Policy, notices: Notices) -> Ints:
    """Return each reviewer's own maximum, or else that of `--max_papers_for`, or else the default.

    A custom load from OpenReview lowers any of them.
    """
    of_groups = _maximums_of_selected(facts, policy, notices)
    maximums = []
    with_own = []
    for person, of_group in zip(facts.committee, of_groups, strict=True):
        chosen = of_group if person.max_papers is None else person.max_papers
        if chosen is None:
            maximum = capped_load(policy.max_papers_default, person.custom_load)
        else:
            maximum = chosen if person.custom_load is None else min(chosen, person.custom_load)
        maximums.append(maximum)
        if of_group is not None and maximum != of_group:
            with_own.append(person.id)
    if with_own:
        content = f"their own instead for {named('reviewer', with_own)}"
        notices.mention_flag("max papers", "", content)
    return _or_else(maximums, None)


def capped_load(cap: int | None, custom_load: int | None) -> int | None:
    """Return a member's maximum. As in the matcher, a custom load only lowers a cap above 0."""
    if custom_load is None:
        return cap
    return min(custom_load, cap) if cap else custom_load


def _maximums_of_selected(facts: Facts, policy: Policy, notices: Notices) -> list[int | None]:
    """Return each reviewer's lowest number in `--max_papers_for`, or None if they have none."""
    maximums: list[int | None] = [None] * len(facts.reviewers)
    for load in sorted(policy.max_papers_for, key=lambda load: load.count):
        members = selected_indices("max_papers_for", load, facts, notices)
        unset = [member for member in members if maximums[member] is None]
        for member in unset:
            maximums[member] = load.count
        content = counted(len(members), "reviewer")
        if len(unset) < len(members):
            content += f", of whom {len(members) - len(unset):,} keep the number above"
        notices.mention_flag("max papers", f"{load.count} for {load.selector}", content)
    return maximums


def _around_kept_reviews(bounds: Bounds, facts: Facts) -> tuple[Bounds, list[int]]:
    """Return the bounds with the kept and written reviews forced; and the reviewers who have left.

    A demand or a maximum is raised to cover the reviews that cannot move. A reviewer whose maximum
    is 0 has left: their kept reviews stand too, and they get no other.
    """
    immovable = facts.pairs_of(facts.assignments.immovable).without(bounds.conflicts)
    standing = facts.pairs_of(facts.assignments.kept).union(immovable)
    has_left = (bounds.maximums == 0) & (standing.per_column() > 0)
    is_covered = has_left | (immovable.per_column() > 0)
    metareviews = facts.pairs_of(facts.reviews.with_role(ReviewRole.META))
    around = Bounds(
        demands=np.maximum(bounds.demands, immovable.per_row()),
        minimums=np.where(has_left, 0, bounds.minimums),
        maximums=np.maximum(bounds.maximums, np.where(is_covered, standing.per_column(), 0)),
        conflicts=bounds.conflicts.union(metareviews),
        forced=bounds.forced.union(standing),
    )
    return around, np.flatnonzero(has_left).tolist()


def _with_other_tracks_barred(bounds: Bounds, facts: Facts, notices: Notices) -> Pairs:
    """Return the conflicts, and every pair across tracks that is not forced.

    Whoever has no track is open to all.
    """
    of_papers = [paper.tracks for paper in facts.papers.values()]
    of_reviewers = [person.tracks for person in facts.committee]
    if not (any(of_papers) and any(of_reviewers)):
        for tracks, other_flag in ((of_papers, "--reviewers"), (of_reviewers, "--papers")):
            if len(set(filter(None, tracks))) > 1:
                text = f"Tracks are not kept apart, as {other_flag} gives none for those."
                notices.warn(General.WARNING, text)
        return bounds.conflicts

    # Papers with the same tracks bar the same reviewers.
    row_of: dict[tuple[str, ...], int] = {}
    rows = [row_of.setdefault(tracks, len(row_of)) for tracks in of_papers]
    is_apart = np.array([[_are_apart(own, theirs) for theirs in of_reviewers] for own in row_of])
    if lacking := [min(own) for own, row in row_of.items() if is_apart[row].all()]:
        text = f"No reviewer is in the track {listed(lacking)}."
        notices.warn(AboutFile.TRACK_WITHOUT_REVIEWERS, text, tracks=lacking)

    counts = []
    columns = []
    for block in blocks(*facts.shape):
        is_barred = is_apart[rows[block]]
        is_barred[bounds.forced.cells(block)] = False
        is_barred[bounds.conflicts.cells(block)] = True
        counts.append(is_barred.sum(axis=1))
        columns.append(np.nonzero(is_barred)[1].astype(np.int32))
    starts = starts_of(np.concatenate(counts))
    barred = Pairs(read_only(starts), read_only(np.concatenate(columns)), facts.shape[1])
    count = counted(len(barred) - len(bounds.conflicts), "pair")
    notices.mention("tracks", "", f"{count} barred like conflicts")
    return barred


def _are_apart(own: Sequence[str], theirs: Sequence[str]) -> bool:
    return bool(own and theirs) and set(own).isdisjoint(theirs)


def _warn_of_unscored_papers(facts: Facts, problem: Problem, notices: Notices) -> None:
    """Warn of papers with open seats that the scores lack, as they may lack a late one.

    Bids do not count, as few papers have many. A paper that only a constraint names has a caveat.
    """
    is_scored = np.zeros(facts.shape[0], np.bool_)
    for each in facts.scores:
        if not (each.are_bids or each.omits_neutral):
            scores = without_bids(each)
            is_scored |= (scores.lowest != scores.default) | (scores.highest != scores.default)
    unscored = compress(facts.papers, ~is_scored & (problem.demands > problem.forced.per_row()))
    ids = [paper for paper in unscored if paper not in facts.caveats.unscored["paper"]]
    if ids and is_scored.any():
        text = (
            f"The scores tell no reviewer from another for {named('paper', ids)}. If scores are "
            "missing there, as for a late submission, add them."
        )
        notices.warn(AboutCommand.UNSCORED_IDS_ASSIGNED, text, ids=ids)


def _check_unread_columns(facts: Facts, barred: Pairs, notices: Notices) -> None:
    """Refuse a conflict that a file declares in vain, and warn of any pair that may be one."""

    def are_open(pairs: Sequence[IdPair]) -> Flags:
        papers, reviewers = facts.indices_of(pairs)
        is_inside = (papers >= 0) & (reviewers >= 0)
        return is_inside & ~barred.contains(np.maximum(papers, 0), reviewers)

    for unread in facts.caveats.unread_conflicts:
        if (is_lost := are_open(unread.pairs)).any():
            raise unread.error_at(int(is_lost.argmax()))
    notices.add(*(each for each, pairs in facts.caveats.unread_members if are_open(pairs).any()))
