"""Finds the reviewers whom a selector means."""

from collections.abc import Iterable, Mapping

from ...messages.wording import joined, listed
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..selectors import CountedSelector, Selector
from . import Roster
from .reviewer_columns import entries_under, value_key, values_in

VALUES_LISTED = 20  # in an error; the rest are only counted

Holders = Mapping[str, set[str]]  # from a value's key to the reviewers who have it


def selected(selector: Selector, roster: Roster, flag: str) -> set[str]:
    """Return the ids of the reviewers who have any of a selector's values, even if left out.

    Args:
        selector: The column and its values.
        roster: The venue's ids.
        flag: What the user typed, for an error.

    Raises:
        InputError: If there is no such column, nobody has one of the values, or a comma in them
            can be read in two ways.
    """
    entries = entries_under(selector.column, roster, flag)
    holders: dict[str, set[str]] = {}
    for reviewer, own in entries.items():
        for entry in own:
            for key in values_in(entry):
                holders.setdefault(key, set()).add(reviewer)

    if unknown := [value for value in selector.values if value_key(value) not in holders]:
        values = _distinct(entry for own in entries.values() for entry in own)
        text = (
            f"{flag}: no reviewer has {joined(map(repr, unknown), 'or')} under {selector.column}."
        )
        if values:
            text += f" The values are {listed(map(repr, values), VALUES_LISTED)}."
        else:
            text += " That column is empty."
        raise refusal(BadFile.NOBODY_SELECTED, text, unknown=unknown, values=values)
    _refuse_two_readings(selector, holders, flag)
    return _holding_any(selector.values, holders)


def _distinct(entries: Iterable[str]) -> list[str]:
    """Return the entries in order, each in its first spelling."""
    spellings: dict[str, str] = {}
    for entry in entries:
        spellings.setdefault(value_key(entry), entry)
    return [spellings[key] for key in sorted(spellings)]


def _holding_any(values: Iterable[str], holders: Holders) -> set[str]:
    return {reviewer for value in values for reviewer in holders.get(value_key(value), ())}


def _refuse_two_readings(selector: Selector, holders: Holders, flag: str) -> None:
    """Refuse `Korea, Republic of` if someone has just that, and others have only a part of it."""
    for phrase in selector.phrases:
        parts = [part.strip() for part in phrase.split(",")]
        of_whole = _holding_any([phrase], holders)
        if of_whole and of_whole != _holding_any(parts, holders):
            text = (
                f"{flag}: {phrase!r} may be one value or several. For one, write "
                f"'{selector.column}=\"{phrase}\"'; for any of them, "
                f"'{selector.column}={','.join(parts)}'."
            )
            raise refusal(BadFile.TWO_READINGS, text, value=phrase)


def selected_indices(
    name: str, given: CountedSelector, roster: Roster, *, is_needed: bool = False
) -> list[int]:
    """Return the indices of those who take part and whom the flag of this name selects.

    If all whom it selects are left out, that is an error where someone `is_needed`, and else a
    warning.
    """
    flag = f"--{name} {given}"
    ids = selected(given.selector, roster, flag)
    indices = [index for index, reviewer in enumerate(roster.reviewers) if reviewer in ids]
    if not indices:
        text = f"{flag} selects only reviewers who take no part: {listed(sorted(ids))}."
        if is_needed:
            raise refusal(BadFile.NOBODY_SELECTED, text, flag=name)
        roster.reader.warn(doubt(AboutFile.UNUSED_CHOICE, text, flag=name))
    return indices
