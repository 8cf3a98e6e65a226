"""Makes bounds, loads and labels for diversity from the columns of the list of reviewers."""

from collections.abc import Sequence

import numpy as np

from ..messages.wording import counted, listed, named
from ..problem.arrays import Flags, Ints
from .kinds import AboutFile, BadFile, doubt, refusal
from .roster import Roster
from .roster.reviewer_columns import entries_under, value_key
from .roster.selection import selected_indices
from .selectors import CountedSelector
from .tables.formats.json_files import JsonObject

NOT_SET = -1  # the maximum of a reviewer for whom nothing gives one


def bounds_on_selected(
    at_least: Sequence[CountedSelector], at_most: Sequence[CountedSelector], roster: Roster
) -> list[JsonObject]:
    """Return the attribute rules of `--at_least` and `--at_most`, as `Problem` takes them."""
    rules = []
    for flag, comparator, bounds in (("at_least", ">=", at_least), ("at_most", "<=", at_most)):
        for bound in dict.fromkeys(bounds):
            members = selected_indices(flag, bound, roster, is_needed=flag == "at_least")
            name = str(bound.selector)
            roster.reader.mention_flag("selected", name, counted(len(members), "reviewer"))
            rules.append(
                {"name": name, "comparator": comparator, "bound": bound.count, "members": members}
            )
    return rules


def maximums_of_selected(loads: Sequence[CountedSelector], roster: Roster) -> Ints:
    """Return each reviewer's lowest number in `--max_papers_for`, or NOT_SET if they have none."""
    maximums = np.full(len(roster.reviewers), NOT_SET, np.int64)
    for load in sorted(loads, key=lambda load: load.count):
        members = np.array(selected_indices("max_papers_for", load, roster), np.intp)
        unset = members[maximums[members] == NOT_SET]
        maximums[unset] = load.count
        content = counted(len(members), "reviewer")
        if len(unset) < len(members):
            content += f", of whom {len(members) - len(unset):,} keep the number above"
        roster.reader.mention_flag("max papers", f"{load.count} for {load.selector}", content)
    return maximums


def mention_own_maximums(has_own: Flags, roster: Roster) -> None:
    """Say who has a maximum of their own, which holds in place of that in `--max_papers_for`."""
    if ids := [roster.reviewers[index] for index in np.flatnonzero(has_own).tolist()]:
        content = f"their own instead for {named('reviewer', ids)}"
        roster.reader.mention_flag("max papers", "", content)


def labels_under(column: str, roster: Roster) -> list[str | None]:
    """Return each reviewer's label for `--diversity` in one spelling, or None if it is unknown."""
    flag = f"--diversity {column}"
    entries = entries_under(column, roster, flag)
    spellings: dict[str, str] = {}
    labels: list[str | None] = []
    with_several = []
    for reviewer in roster.reviewers:
        own = entries.get(reviewer, [])
        labels.append(spellings.setdefault(value_key(own[0]), own[0]) if own else None)
        if len(set(map(value_key, own))) > 1:
            with_several.append(reviewer)

    if not spellings:
        text = f"{flag}: that column is empty for every reviewer who takes part."
        raise refusal(BadFile.EMPTY_CELL, text, column=column)
    if with_several:
        text = (
            f"{flag} takes one label each, so only the first counts for "
            f"{named('reviewer', with_several)}."
        )
        roster.reader.warn(doubt(AboutFile.SEVERAL_LABELS, text, ids=with_several))
    content = f"{counted(len(spellings), 'label')} ({listed(sorted(spellings.values()))})"
    if None in labels:
        content += f"; unknown for {counted(labels.count(None), 'reviewer')}"
    roster.reader.mention_flag("diversity", column, content)
    return labels
