"""A season's changes: which of them hold, what they do to the facts, and which cannot be made.

Each is an old mechanism with other bounds. A dropout's maximum is 0, a bar is a conflict, and an
assigned pair is kept.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..assignment.changes import ADD, Change
from ..messages.logs import Notices
from ..messages.notices import General
from ..messages.wording import counted, listed
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.breaches import RuleBreach, rule_breaches
from ..problem.pairs import Pairs
from .facts import Amendment, Facts
from .leaving import without
from .reviews import IdPair
from .undeclared import UndeclaredConflicts

DROP = "drop"
WITHDRAW = "withdraw"
CONFLICT = "conflict"
STRIKE = "strike"  # a bar that is no conflict of interest, so a later edit may undo it
ASSIGN = "assign"
ALLOW = "allow"
BARS = (CONFLICT, STRIKE)

# Each action, as the reason for a change.
ACTIONS = {
    DROP: "the reviewer is dropped",
    WITHDRAW: "the paper is withdrawn",
    CONFLICT: "a conflict",
    STRIKE: "struck out",
    ASSIGN: "assigned",
    ALLOW: "allowed",
}


def in_force(amendments: Iterable[Amendment]) -> dict[IdPair, Amendment]:
    """Return those that no later one replaces, by their two ids, of which one may be "".

    Dropping someone replaces the pairs that were assigned to them before. Striking out a pair
    that is a conflict leaves it one.
    """
    standing: dict[IdPair, Amendment] = {}
    for amendment in amendments:
        if amendment.action == DROP:
            for earlier in _of_kind(standing.values(), ASSIGN):
                if earlier.reviewer == amendment.reviewer:
                    del standing[earlier.pair]
        replaced = standing.pop(amendment.pair, amendment)
        stays = replaced.action == CONFLICT and amendment.action == STRIKE
        standing[amendment.pair] = replaced if stays else amendment
    return standing


def _of_kind(amendments: Iterable[Amendment], *actions: str) -> list[Amendment]:
    return [each for each in amendments if each.action in actions]


def amended(facts: Facts, amendments: Sequence[Amendment], notices: Notices) -> Facts:
    """Return the facts as some amendments change them.

    Raises:
        InputError: If one assigns a pair that must stay barred.
    """
    if not amendments:
        return facts
    _refuse_new_assignments(amendments, facts)
    _warn_of_new(amendments, facts, notices)
    standing = in_force(amendments).values()
    withdrawn = {each.paper for each in _of_kind(standing, WITHDRAW)}
    if withdrawn.issuperset(facts.papers):
        raise _of_kind(standing, WITHDRAW)[-1].error("this leaves no paper")
    facts = without(facts, papers=withdrawn)

    dropped = {
        name for each in _of_kind(standing, DROP) for name in facts.ids_of_person(each.reviewer)
    }
    barred = {
        (each.paper, name)
        for each in _of_kind(standing, *BARS)
        for name in facts.ids_of_person(each.reviewer)
    }
    people = dict(facts.people)
    for name in dropped.intersection(people):
        people[name] = replace(people[name], min_papers=0, max_papers=0)
    forced = [pair for pair in facts.ids_of(facts.forced) if pair[1] not in dropped]
    kept = [*facts.assignments.kept, *(each.pair for each in _of_kind(standing, ASSIGN))]
    notices.mention_flag("amended", "", f"{counted(len(standing), 'amendment')} in force")
    return replace(
        facts,
        amendments=amendments,
        people=people,
        conflicts=facts.conflicts.union(facts.pairs_of(list(barred))),
        forced=facts.pairs_of([pair for pair in forced if pair not in barred]),
        assignments=facts.assignments._replace(kept=[pair for pair in kept if pair not in barred]),
    )


def _refuse_new_assignments(amendments: Sequence[Amendment], facts: Facts) -> None:
    """Refuse a newly assigned pair that cannot undo an earlier amendment."""
    new = [each for each in amendments if each.is_new]
    others = [each for each in amendments if not (each.is_new and each.action == ASSIGN)]
    standing = in_force(others)
    for each in _of_kind(new, ASSIGN):
        _check_may_replace(each, standing, facts)


def _warn_of_new(amendments: Sequence[Amendment], facts: Facts, notices: Notices) -> None:
    """Warn where a new amendment does less than it says, or overrides a forced pair."""
    new = [each for each in amendments if each.is_new]
    allowed = facts.pairs_of([each.pair for each in _of_kind(new, ALLOW)])
    if declared := allowed.intersection(facts.conflicts.union(facts.authorships)):
        text = f"--allow does not dismiss a declared conflict: {_in_words(facts.ids_of(declared))}."
        notices.warn(General.WARNING, text)
    fixed = {*facts.ids_of(facts.forced), *facts.assignments.kept, *facts.assignments.immovable}
    earlier = in_force(each for each in amendments if not each.is_new)
    fixed.update(each.pair for each in _of_kind(earlier.values(), ASSIGN))
    if undone := [each.pair for each in _of_kind(new, *BARS) if each.pair in fixed]:
        text = f"These were forced, kept or written, and are now barred: {_in_words(undone)}."
        notices.warn(General.WARNING, text)
    dropped = {each.reviewer for each in _of_kind(new, DROP)}
    if staying := [pair for pair in facts.assignments.kept if pair[1] in dropped]:
        text = (
            f"--keep has {_in_words(staying)}, which count as written and stay. To free one, "
            "give it to --conflict."
        )
        notices.warn(General.WARNING, text)
    if staying := [pair for pair in facts.assignments.deployed if pair[1] in dropped]:
        text = f"These are deployed and stay, as written or of another match: {_in_words(staying)}."
        notices.warn(General.WARNING, text)


def _check_may_replace(new: Amendment, standing: dict[IdPair, Amendment], facts: Facts) -> None:
    paper, reviewer = new.pair
    if paper not in facts.papers or (paper, "") in standing:
        raise new.error(f"paper {paper} is withdrawn, and needs no reviewer")
    if reviewer not in facts.column_of:
        raise new.error(f"{reviewer} takes no part")
    earlier = standing.get(new.pair)
    if earlier is not None and earlier.action in BARS and earlier.is_new:
        raise new.error(f"this assigns {reviewer} to paper {paper}, but {earlier.place} bars that")
    if not new.is_edit:
        return
    # Whoever edited the file may not have known of these.
    if earlier is not None and earlier.action == CONFLICT:
        raise new.error(f"{_conflict_of(new)} ({earlier.place}); --allow dismisses it")
    if dropout := standing.get(("", reviewer)):
        raise new.error(f"{reviewer} is dropped ({dropout.place}); --assign gives them a paper")


def _in_words(pairs: Iterable[IdPair]) -> str:
    return listed(f"{reviewer} on paper {paper}" for paper, reviewer in pairs)


def _conflict_of(amendment: Amendment) -> str:
    return f"{amendment.reviewer} has a conflict with paper {amendment.paper}"


def _assigned(facts: Facts) -> list[Amendment]:
    """Return the amendments that force a pair of today's conference."""
    standing = _of_kind(in_force(facts.amendments).values(), ASSIGN)
    return [
        each for each in standing if each.paper in facts.row_of and each.reviewer in facts.column_of
    ]


def allowed_pairs(facts: Facts) -> set[IdPair]:
    """Return the pairs whose inferred conflict is dismissed, even if they are assigned since."""
    standing = in_force(_of_kind(facts.amendments, ALLOW, *BARS))
    return {each.pair for each in _of_kind(standing.values(), ALLOW)}


def exempt_from_inference(facts: Facts) -> Pairs:
    """Return the allowed pairs; and those newly assigned, which `check_conflicts` looks at."""
    return facts.pairs_of(
        [*allowed_pairs(facts), *(each.pair for each in _assigned(facts) if each.is_new)]
    )


def check_conflicts(facts: Facts, barred: Pairs, undeclared: UndeclaredConflicts) -> None:
    """Refuse an amendment that assigns a barred pair, or a new one with an inferred conflict."""
    allowed = allowed_pairs(facts)
    for each in _assigned(facts):
        pair = facts.pairs_of([each.pair])
        if pair.intersection(barred):
            raise each.error(_conflict_of(each))
        if each.is_new and each.pair not in allowed and (reason := undeclared.why_barred(pair)):
            raise each.error(f"{_conflict_of(each)} ({reason}); --allow dismisses it")


def check_bounds(facts: Facts, problem: Problem, own_maximums: Ints) -> None:
    """Refuse an amendment that assigns a pair beyond a demand, a load or a rule.

    A problem's maximum covers the reviews that stand, so a new one is held to the reviewer's own.
    """
    standing = in_force(facts.amendments)
    assigned = _assigned(facts)
    seats = problem.forced.per_row()
    loads = problem.forced.per_column()
    for each in reversed(assigned):
        row, column = facts.row_of[each.paper], facts.column_of[each.reviewer]
        if seats[row] > problem.demands[row]:
            forced = counted(int(seats[row]), "reviewer")
            cause = (
                f"paper {each.paper} would have {forced} forced, and needs {problem.demands[row]}"
            )
            raise each.error(cause)
        most = problem.max_papers[column]
        if each.is_new and ("", each.reviewer) not in standing:
            most = min(most, own_maximums[column])
        if loads[column] > most:
            forced = counted(int(loads[column]), "paper")
            raise each.error(
                f"{each.reviewer} would have {forced} forced, and takes at most {most}"
            )
    if not assigned:
        return

    _refuse_breaches(_rule_breaches(problem, problem.forced), assigned, facts)
    # An edit means the paper's other reviewers to stay, so it must suit them too.
    if edits := [each for each in assigned if each.is_edit]:
        before = facts.pairs_of(facts.assignments.previous)
        staying = before.without(problem.conflicts)
        staying = staying.only(problem.max_papers[staying.columns] > 0)
        old = {breach.message for breach in _rule_breaches(problem, before)}
        breaches = _rule_breaches(problem, staying.union(problem.forced))
        _refuse_breaches([each for each in breaches if each.message not in old], edits, facts)


def _rule_breaches(problem: Problem, pairs: Pairs) -> list[RuleBreach]:
    """Return the breaches that filling the open seats cannot mend."""
    return rule_breaches(
        problem, pairs, np.flatnonzero(pairs.per_row() >= problem.demands).tolist()
    )


def _refuse_breaches(
    breaches: Sequence[RuleBreach], suspects: Sequence[Amendment], facts: Facts
) -> None:
    for breach in breaches:
        on_its_papers = [each for each in suspects if facts.row_of[each.paper] in breach.papers]
        if on_its_papers:
            raise on_its_papers[-1].error(f"this breaks a rule. {breach.message.rstrip('.')}")


def _cause_of(change: Change, standing: dict[IdPair, Amendment]) -> Amendment | None:
    """Return the amendment in force that asked for a change, if one did."""
    paper, reviewer = change.paper, change.reviewer
    actions = (ASSIGN,) if change.action == ADD else (WITHDRAW, *BARS, DROP)
    keys = ((paper, ""), (paper, reviewer), ("", reviewer))
    return next(iter(_of_kind((standing[key] for key in keys if key in standing), *actions)), None)


def with_reasons(changes: Iterable[Change], amendments: Sequence[Amendment]) -> tuple[Change, ...]:
    """Return a revision's changes, in which each that an amendment asked for says so."""
    standing = in_force(amendments)
    explained = []
    for change in changes:
        if cause := _cause_of(change, standing):
            dated = f"amendment of {cause.date}" if cause.date else "amendment"
            note = f" ({cause.note})" if cause.note else ""
            explained.append(change._replace(reason=f"{dated}: {ACTIONS[cause.action]}{note}"))
        else:
            explained.append(change)
    return tuple(explained)
