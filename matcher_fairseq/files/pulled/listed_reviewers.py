"""Joins a user's list of reviewers to a venue from a server, which decides who takes part."""

from dataclasses import replace

from ...messages.wording import named
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..roster import Roster
from ..roster.members import Members


def with_list(roster: Roster, listed: Members) -> Roster:
    """Return the venue's roster with the list's columns, institutions and other names.

    Raises:
        InputError: If the list has nobody of this venue.
    """
    own_names = {alias: frozenset([owner]) for alias, owner in _single_owners(roster).items()}
    of_venue = Members(ids=roster.reviewers, tables=(), aliases=own_names)
    aliases = {**of_venue.informed_by(listed).aliases, **roster.aliases}
    roster = replace(roster, aliases=aliases, reviewer_lists=listed.tables)
    _check_against_venue(listed, roster)

    institutions: dict[str, list[str]] = {}
    for name, own in listed.institutions.items():
        institutions.setdefault(roster.spelling(name, "reviewer"), []).extend(own)
    return replace(roster, institutions=institutions)


def _single_owners(roster: Roster) -> dict[str, str]:
    """Return the venue's other names. On a server each belongs to one profile."""
    return {alias: owner for alias, owner in roster.aliases.items() if isinstance(owner, str)}


def _check_against_venue(listed: Members, roster: Roster) -> None:
    """Warn of those who are only on the list or only in the venue, and of the list's tracks."""
    (table,) = listed.tables
    path = table.path
    if not any(roster.knows(name, "reviewer") for name in listed.ids):
        text = (
            f"{path} lists none of the venue's {named('reviewer', roster.reviewers)}. "
            "Give it a column of their profile ids or addresses."
        )
        raise refusal(BadFile.NOBODY_KNOWN, text, path=path)

    on_list = set(roster.indices(table, "reviewer").tolist())
    if missing := [name for index, name in enumerate(roster.reviewers) if index not in on_list]:
        text = (
            f"{path} does not list the venue's {named('reviewer', missing)}. The venue decides "
            "who takes part, so they count as having empty cells."
        )
        roster.reader.warn(doubt(AboutFile.NOT_ON_LIST, text, path=path, ids=missing))
    if listed.tracks:
        text = f"The tracks in {path} keep nobody from a paper, as the venue's papers have none."
        roster.reader.warn(doubt(AboutFile.TRACKS_NOT_KEPT, text, path=path))
