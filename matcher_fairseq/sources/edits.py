"""Finds what people have changed in an assignment: in our workbook, or in any other form.

Our workbook says which assignment it was written from, and is compared with that. So edits to an
older copy undo nothing that was changed since. Any other file is compared with the current one.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..assignment.submission import pairs_in_mapping
from ..conference.affiliations import plain_key
from ..conference.amendments import ASSIGN, STRIKE
from ..conference.facts import Amendment
from ..conference.reviews import IdPair
from ..errors import InputError, refusal
from ..messages.kinds import AboutFile, BadFile, CommandRefused
from ..messages.notices import General
from ..messages.wording import counted, joined, named
from ..settings import Settings
from ..settings.flags import flag_needs_another
from ..spelling import plain_name, trimmed
from .assignments import Seating, read_assignment
from .participants import NOUNS
from .roster import Roster
from .roster.cell_lists import parts_of, people_in
from .systems.workbook import digest_of_pairs, origin_of
from .tables.formats import Row
from .tables.formats.sheets import BY_PAPER, BY_REVIEWER, ZIP_MARK, workbook_sheets
from .tables.headers.layouts import EDITED
from .tables.table import OrderFrom

SIDE_OF_SHEET = {BY_PAPER: 0, BY_REVIEWER: 1}
OF_CAPTIONS = re.compile(r"(name|email)\d+")


class _Sheet(NamedTuple):
    """An assignment as one sheet or file shows it.

    Attributes:
        name: What messages call it.
        side: 0 if its rows are by paper, and 1 if they are by reviewer.
        rows: Where each of those is.
        seats: Where each pair is.
        is_of_pairs: Whether each row has one pair, so that deleting a row strikes that out.
    """

    name: str
    side: int
    rows: dict[str, str]
    seats: dict[IdPair, str]
    is_of_pairs: bool = False


def edits_in(
    path: Path, settings: Settings, current: Sequence[IdPair], seating: Seating
) -> list[Amendment]:
    """Return an amendment for each pair that a file adds or strikes out.

    Raises:
        InputError: If it cannot be read, names someone unknown, or is of an unknown assignment.
    """
    roster = seating.roster
    files = seating.reader.files
    previous = settings.wishes.previous
    if previous is None and not settings.live.revise_deployed:
        raise flag_needs_another("edited", needed="revise_deployed")
    if previous is not None and path.resolve() == previous.resolve():
        text = f"{path} is the current assignment itself, so nothing shows its edits; edit a copy."
        raise refusal(CommandRefused.FLAGS_CLASH, text, path=path)

    files.keep([path])
    data = b"" if path in files.frames else files.content(path)
    found = workbook_sheets(path, data, without_struck=True) if data.startswith(ZIP_MARK) else {}
    if ours := [title for title in SIDE_OF_SHEET if found.get(title)]:
        folder = settings.results.output if previous is None else previous.parent
        base = _written_from(path, origin_of(data), current, folder)
        sheets = [
            _own_sheet(f"{path}, sheet {title}", SIDE_OF_SHEET[title], found[title], base, roster)
            for title in ours
        ]
        if others := [title for title, rows in found.items() if rows and title not in ours]:
            roster.notices.warn(
                General.WARNING, f"Of {path}, {named('sheet', others)} is not read."
            )
    else:
        base = set(current)
        sheets = [_other_sheet(path, base, seating)]

    edits = {each.pair: each for sheet in sheets for each in _differences(sheet, base, roster)}
    added = sum(each.action == ASSIGN for each in edits.values())
    content = f"{counted(added, 'pair')} added, {len(edits) - added:,} struck out"
    roster.notices.mention("edits", path, content)
    if not edits:
        roster.notices.warn(
            AboutFile.EMPTY, f"{path} is as it was written, so it has no effect.", path=path
        )
    return [each._replace(note=f"in {path.name}", is_edit=True) for each in edits.values()]


def refuse_clashes(edits: Sequence[Amendment], current: Sequence[IdPair]) -> None:
    """Refuse to fill a seat that has been filled otherwise since, or by another file.

    The paper would have one reviewer too many, and lose one whom nobody struck out.
    """
    now = set(current)
    vacated: Counter[str] = Counter()
    emptied_before = set()
    seen = set()
    for each in (each for each in edits if each.action == STRIKE):
        if each.pair in now and each.pair not in seen:
            vacated[each.paper] += 1
        else:
            emptied_before.add(each.paper)
        seen.add(each.pair)

    added = {each.pair: each for each in edits if each.action == ASSIGN and each.pair not in now}
    for each in added.values():
        vacated[each.paper] -= 1
        if vacated[each.paper] < 0 and each.paper in emptied_before:
            raise each.error(
                f"this seat of paper {each.paper} has been filled otherwise, since the file was "
                "written or by another one; make the edit in the current assignment"
            )


def _written_from(
    path: Path, origin: str | None, current: Sequence[IdPair], folder: Path
) -> set[IdPair]:
    """Return the assignment that a workbook was written from, which the run's folder has kept."""
    if origin is None or origin == digest_of_pairs(current):
        return set(current)
    for file in (*folder.glob("assignments*.json"), *path.parent.glob("assignments*.json")):
        with suppress(OSError, ValueError, AttributeError, InputError):
            pairs = set(pairs_in_mapping(json.loads(file.read_bytes())))
            if digest_of_pairs(pairs) == origin:
                return pairs
    text = (
        f"{path} was written from an assignment that {folder} does not have, so its edits cannot "
        "be told from other differences. Put it beside the assignments.json that it came with."
    )
    raise refusal(CommandRefused.PREVIOUS_OF_OTHER_VENUE, text, path=path)


def _is_open(cell: str) -> bool:
    """Say whether a cell only shows a seat to fill, as a blank, "?" and "TBD" do."""
    return plain_key(cell) is None


def _id_of(name: str, side: int, place: str, base: Set[IdPair], roster: Roster) -> str:
    """Return the id that a cell means, which may be one that has gone since."""
    noun = NOUNS[side]
    matches = roster.names(noun).same_as(name)
    if len(matches) == 1:
        return matches[0]
    if not matches and any(pair[side] == name for pair in base):
        return name
    cause = f"could be {joined(matches, 'or')}" if matches else "is not known"
    raise refusal(BadFile.UNKNOWN_ID, f"{place}: the {noun} {name!r} {cause}.", place=place)


def _other_sheet(path: Path, base: Set[IdPair], seating: Seating) -> _Sheet:
    roster = seating.roster

    def names_nothing(cell: str) -> bool:
        return _is_open(cell) and not any(roster.knows(cell, noun) for noun in NOUNS)

    whole = read_assignment(path, seating.reader, EDITED)
    is_by_paper = (
        whole.order_from in (OrderFrom.HEADER, OrderFrom.CERTAIN) and not whole.form.has_lists
    )
    first = whole.ids["paper" if is_by_paper else whole.first_column]
    has_no_key = first.where(names_nothing)
    is_filled = whole.ids["paper"].where(bool) | whole.ids["reviewer"].where(bool)
    whole.lines.refuse(
        has_no_key & is_filled, BadFile.EMPTY_CELL, "it does not say whose seat this is"
    )
    filled = whole
    for noun in NOUNS:
        is_open = filled.ids[noun].where(names_nothing)
        filled = filled.only(~is_open)
    table = seating.checked(filled, may_be_outdated=False) if len(filled) else filled

    side = 0 if is_by_paper else NOUNS.index(table.first_column)
    rows: dict[str, str] = {}
    for row, name in enumerate(first.cells()):
        if name:
            rows.setdefault(
                roster.spelling(name, NOUNS[side]), f"{path}, {whole.lines.place_of(row)}"
            )
    seats = {}
    for row in range(len(table)):
        place = f"{path}, {table.lines.place_of(row)}"
        paper = _id_of(table.ids["paper"].at(row), 0, place, base, roster)
        seats[paper, _id_of(table.ids["reviewer"].at(row), 1, place, base, roster)] = place
    is_wide = whole.form.has_lists or len(table) > len(filled)
    return _Sheet(str(path), side, rows, seats, is_of_pairs=not is_wide)


def _own_sheet(
    name: str, side: int, rows: Sequence[Row], base: Set[IdPair], roster: Roster
) -> _Sheet:
    """Read a sheet of our workbook. Its columns may have been moved, and more seats added."""
    headers = [[plain_name(cell) for cell in row.cells] for row in rows]
    top = next((at for at, header in enumerate(headers) if NOUNS[side] in header), None)
    if top is None:
        raise refusal(BadFile.MISSING_COLUMN, f"{name} has no column {NOUNS[side]}.")

    sheet = _Sheet(name, side, {}, {})
    for number, cells in rows[top + 1 :]:
        place = f"{name}, row {number}"
        by_header: dict[str, list[str]] = defaultdict(list)
        for header, cell in zip([*headers[top], *[""] * len(cells)], cells, strict=False):
            if cell := trimmed(cell):
                by_header[header].append(cell)
        listed = list(_in_seats(by_header, 1 - side, roster))
        if not (listed or NOUNS[side] in by_header):
            continue
        own = _id_of("".join(by_header[NOUNS[side]][:1]), side, place, base, roster)
        sheet.rows[own] = place
        for each in listed:
            other = _id_of(each, 1 - side, place, base, roster)
            sheet.seats[(own, other) if side == 0 else (other, own)] = place
        if side == 0:
            _refuse_edited_captions(by_header, own, sheet, base, roster)
    return sheet


def _in_seats(by_header: dict[str, list[str]], side: int, roster: Roster) -> Iterator[str]:
    """Yield the names in a row's seats. A cell without a header is one if it has an id."""
    noun = NOUNS[side]
    for header, cells in by_header.items():
        is_a_seat = header.rstrip("0123456789") == noun
        for cell in cells:
            if roster.knows(cell, noun):
                yield from [cell] if is_a_seat or not header else []
            elif is_a_seat and not _is_open(cell):
                yield from people_in(cell, roster) if noun == "reviewer" else parts_of(cell)


def _refuse_edited_captions(
    by_header: dict[str, list[str]], paper: str, sheet: _Sheet, base: Set[IdPair], roster: Roster
) -> None:
    """Refuse a name or an address of someone who neither had a seat there nor has one now."""
    for header in filter(OF_CAPTIONS.fullmatch, by_header):
        for cell in by_header[header]:
            pairs = [(paper, name) for name in roster.names("reviewer").all_meant_by(cell)]
            if pairs and not any(pair in base or pair in sheet.seats for pair in pairs):
                place = sheet.rows[paper]
                text = (
                    f"{place}: {cell!r} is in no column `reviewer` of that row. To assign them, "
                    "write their name or id there."
                )
                raise refusal(BadFile.TWO_READINGS, text, place=place)


def _differences(sheet: _Sheet, base: Set[IdPair], roster: Roster) -> Iterator[Amendment]:
    """Yield what a sheet strikes out, and then what it adds."""
    everyone = {pair[sheet.side] for pair in base}
    absent = sorted(everyone - sheet.rows.keys())
    # A file that lacks most rows is someone's part of the assignment.
    strikes_absent = sheet.is_of_pairs and 2 * len(absent) <= len(everyone)
    if absent and not strikes_absent:
        text = (
            f"{sheet.name} has no row for {named(NOUNS[sheet.side], absent)}, so it changes "
            "nothing there. To strike a pair out, empty its cell."
        )
        roster.notices.warn(AboutFile.PAIRS_LEFT_OUT, text, ids=absent)

    for pair in sorted(base - sheet.seats.keys()):
        if pair[sheet.side] in sheet.rows or strikes_absent:
            yield Amendment(STRIKE, *pair, place=sheet.rows.get(pair[sheet.side], sheet.name))
    for pair, place in sheet.seats.items():
        if pair not in base:
            yield Amendment(ASSIGN, *pair, place=place)
