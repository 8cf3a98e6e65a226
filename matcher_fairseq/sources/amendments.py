"""The table of amendments, as it is read and written; and the new ones that `revise` is given."""

import datetime
from collections.abc import Iterable, Iterator, Sequence

from ..conference.amendments import ACTIONS, ALLOW, ASSIGN, CONFLICT, DROP, WITHDRAW
from ..conference.facts import Amendment
from ..conference.reviews import IdPair
from ..errors import refusal
from ..messages.kinds import BadFile
from ..messages.wording import joined
from ..settings import AmendingSettings, Settings
from ..spelling import as_mark, unescaped
from .assignments import Seating
from .edits import edits_in, refuse_clashes
from .roster import Roster
from .systems.spreadsheet import for_excel
from .tables.formats import DATE_MARK
from .tables.table import Table

FORMAT_VERSION = 1
HEADER = ("date", "action", "paper", "reviewer", "note", "format_version")


def as_csv(amendments: Iterable[Amendment]) -> str:
    """Return the table's text."""
    rows = [(each.date, each.action, *each.pair, each.note, FORMAT_VERSION) for each in amendments]
    return for_excel(HEADER, rows)


def amendments_in(table: Table, roster: Roster) -> list[Amendment]:
    """Return a table's amendments, with the ids as the conference spells them.

    Raises:
        InputError: If a row is of a later format, or does not say what to change.
    """
    others = [each.header or "?" for each in table.spare if any(each.cells.names)]
    if others or (len(table) and "action" not in table.details):
        text = f"{table.path} must have the columns {joined(HEADER)}, and no others."
        raise refusal(BadFile.UNKNOWN_HEADER, text, path=table.path)

    amendments = [_amendment_at(row, table, roster) for row in range(len(table))]
    for noun in ("paper", "reviewer"):  # this warns of the unknown ids, and refuses the ambiguous
        roster.indices(table.only(table.ids[noun].where(bool)), noun, is_escaped=True)
    return amendments


def _amendment_at(row: int, table: Table, roster: Roster) -> Amendment:
    def cell(kind: str) -> str:
        cells = table.texts_under(kind)
        return unescaped(cells[0].at(row)) if cells else ""

    def id_of(noun: str) -> str:
        name = table.ids[noun].at(row)
        if roster.knows(name, noun):
            return roster.spelling(name, noun, is_escaped=True)
        original = roster.names(noun).damaged_from(name, has_guessed_encoding=False)
        if name and original:
            cause = f"the {noun} {name!r} is unknown, but looks like {original!r}; correct it"
            raise table.lines.error(row, BadFile.UNKNOWN_ID, cause)
        return unescaped(name)

    amendment = Amendment(
        action=cell("action").lower(),
        paper=id_of("paper"),
        reviewer=id_of("reviewer"),
        date=cell("date").removeprefix(DATE_MARK).removesuffix(" 00:00:00"),
        note=cell("note"),
        place=f"{table.path}, {table.lines.place_of(row)}",
    )
    if as_mark(cell("format_version")) not in ("", str(FORMAT_VERSION)):
        raise amendment.error(
            f"this has format version {cell('format_version')!r}, and this release reads "
            f"{FORMAT_VERSION}; upgrade matcher_fairseq"
        )
    if amendment.action not in ACTIONS:
        raise amendment.error(f"the action {amendment.action!r} is none of {joined(ACTIONS)}")
    takes = {"paper": amendment.action != DROP, "reviewer": amendment.action != WITHDRAW}
    for (noun, is_needed), name in zip(takes.items(), amendment.pair, strict=True):
        if is_needed != bool(name):
            raise amendment.error(f"{amendment.action} takes {'a' if is_needed else 'no'} {noun}")
    return amendment


def new_amendments(
    settings: Settings, current: Sequence[IdPair], seating: Seating
) -> list[Amendment]:
    """Return those that the flags of `revise` make, dated today.

    Raises:
        InputError: If one names an unknown id, or two contradict each other.
    """
    asked = settings.amending
    flagged = [_with_known_ids(each, current, seating.roster) for each in _of_flags(asked)]
    allowed = {each.pair for each in flagged if each.action == ALLOW}
    for each in flagged:
        if each.action == CONFLICT and each.pair in allowed:
            raise each.error("--allow names the same pair")
    edits: list[Amendment] = []
    for path in asked.edited:
        edits += edits_in(path, settings, current, seating)
    refuse_clashes(edits, current)

    today = datetime.datetime.now().astimezone().date().isoformat()
    # What is assigned comes last, so that a drop in the same command does not replace it.
    in_order = sorted([*flagged, *edits], key=lambda each: each.action == ASSIGN)
    return [each._replace(date=today, is_new=True) for each in in_order]


def _of_flags(asked: AmendingSettings) -> Iterator[Amendment]:
    for reviewer in asked.drop:
        yield Amendment(DROP, "", reviewer, place=f"--drop {reviewer}")
    for paper in asked.withdraw:
        yield Amendment(WITHDRAW, paper, "", place=f"--withdraw {paper}")
    for action, pairs in ((ALLOW, asked.allow), (CONFLICT, asked.conflict), (ASSIGN, asked.assign)):
        for paper, reviewer in pairs:
            yield Amendment(action, paper, reviewer, place=f"--{action} {paper} {reviewer}")


def _with_known_ids(amendment: Amendment, current: Sequence[IdPair], roster: Roster) -> Amendment:
    """Return it with the conference's own ids. One that only the assignment has will do too."""
    ids = {}
    for side, noun in enumerate(("paper", "reviewer")):
        if amendment.action == (DROP, WITHDRAW)[side]:
            continue
        name = amendment.pair[side].strip()
        matches = roster.names(noun).same_as(name)
        if len(matches) > 1:
            raise amendment.error(f"the {noun} {name!r} could be {joined(matches, 'or')}")
        if not matches and all(pair[side] != name for pair in current):
            raise amendment.error(f"there is no {noun} {name!r}")
        ids[noun] = matches[0] if matches else name
    return amendment._replace(paper=ids.get("paper", ""), reviewer=ids.get("reviewer", ""))
