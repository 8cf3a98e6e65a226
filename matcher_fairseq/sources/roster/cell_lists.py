"""Splits cells such as `a@x.org*; b@x.org`, and makes pairs of a list's authors and conflicts."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ...conference.domains import as_domain
from ...conference.names import as_written
from ...messages.kinds import BadFile
from ...problem.arrays import Flags, Ints
from ...spelling import is_person, plain_name, trimmed
from ..tables.table import FileForm, OrderFrom, Table, TextColumn, Texts, joined_names
from ..tables.words import names_nobody
from . import Roster

MAY_BE_A_LIST = re.compile(r"[;,|:\s\[{<*]")
BETWEEN_ENTRIES = re.compile(r"[;|\n]")  # of a list whose entries may have commas
AROUND = "[]{}\"'*†‡ "  # what may stand around an id in a list

_STRONG_SEPARATOR = re.compile(r"[;|\n](?![^(]*\))")  # but not within brackets
_COMMA = re.compile(r",(?![^(]*\))")
_AND = re.compile(r"(?:^|\s+)(?:and|&|/)\s+(?![^(]*\))", re.IGNORECASE)
_REMARK = re.compile(
    r"""
    (?<=\S) \s* (?: \( ([^)]*) \)? | < ([^>]*) >? )    # in brackets
    | \s+ (?: \[ [^]]* \]? | [-\u2013\u2014] \s .* )      # in square ones, or after a dash
    | \s+ et \s+ al \b \.?
    """,
    re.VERBOSE,
)
_LABEL = re.compile(r"^[\w -]+:\s+")  # as in "PI: Ann Ash"
_ROLE = re.compile(r"author|investigator|contact|speaker|presenter|member|chair", re.IGNORECASE)
_BEFORE_NEXT_NAME = re.compile(r"(?:,|\sand)\s+(?=[^,:()]+:\s)")  # in "Ann: North, Bo: South"
_IN_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)")  # as in "Ann Ash (North (NU))"
_INITIALS = re.compile(r"([A-Z]\.[\s-]*)+")
_ADDRESS = re.compile(r"[^\s<(,;:]+@[^\s>),;]+")
_HALF_A_NAME = re.compile(r"[^\W\d_][^\d@_~]*")
_FOOTNOTE = re.compile(r"(?<=[^\W\d_]{2})[\d¹²³⁴⁵⁶⁷⁸⁹]+$")

IsKnown = Callable[[str], bool]


def _without_brackets(cell: str) -> str:
    """Return a list that a program wrote, such as `['ml', 'theory']`, as `ml;theory`."""
    if not (cell.startswith("[") and cell.endswith("]")):
        return cell
    return re.sub(r"""["']\s*,\s*["']""", ";", cell[1:-1]).strip("\"' ")


def entries_in(cell: str) -> list[str]:
    """Return what a cell lists with semicolons, bars or line ends, or as a program writes it."""
    entries = map(trimmed, BETWEEN_ENTRIES.split(_without_brackets(cell)))
    return [entry for entry in entries if entry]


def parser_of_tags(cells: Iterable[str]) -> Callable[[str], list[str]]:
    """Return what splits a column of tags. Spaces separate them, unless something else does."""
    if any(re.search(r"[;|,]", cell) for cell in cells):
        return entries_in
    return lambda cell: [tag for entry in entries_in(cell) for tag in entry.split()]


def parts_of(cell: str) -> list[str]:
    """Return a list's entries without knowing any id: an address if there is one, else a name."""
    return list(_entries(cell, _knows_nobody))


def _knows_nobody(_name: str) -> bool:
    return False


def people_in(cell: str, roster: Roster) -> list[str]:
    """Return the people whom a cell lists, whether or not they are reviewers."""

    def is_known(name: str) -> bool:
        return roster.knows(name, "reviewer")

    if _is_nobody("reviewer", roster, cell):
        return []
    if not MAY_BE_A_LIST.search(cell) or is_known(cell):
        return [cell]
    return _ids_in(cell, is_known, has_scores=False, is_list=True)


def _is_nobody(noun: str, roster: Roster, cell: str) -> bool:
    return names_nobody(cell) and not (cell and roster.knows(cell, noun))


def without_nobody(table: Table, roster: Roster) -> Table:
    """Return a table of lists without the rows that only say "none", unless that is an id."""
    if table.form.has_lists:
        for kind in table.ids:
            table = table.only(~table.ids[kind].where(partial(_is_nobody, kind, roster)))
    return table


def with_lists_split(table: Table, roster: Roster) -> Table:
    """Return the table, and its conflicts, with one id of each side in a row."""
    has_scores = "score" in table.numbers
    split = _split(table, roster, has_scores=has_scores)
    if table.conflicts is None:
        return split
    return replace(split, conflicts=_split(table.conflicts, roster, has_scores=has_scores))


def _split(table: Table, roster: Roster, *, has_scores: bool) -> Table:
    def is_known(name: str) -> bool:
        return roster.knows(name, "paper") or roster.knows(name, "reviewer")

    for kind in (each for each in ("paper", table.person) if each in table.ids):
        lists = {}
        for cell in table.ids[kind].names:
            if MAY_BE_A_LIST.search(cell) and not is_known(cell):
                ids = _ids_in(cell, is_known, has_scores=has_scores, is_list=table.form.has_lists)
                if ids != [cell]:
                    lists[cell] = ids
        if lists:
            _refuse_mixed(table, kind, lists, roster)
            table = table.spread(
                kind, [lists.get(each, [each]) for each in table.ids[kind].cells()]
            )
    return table


def _ids_in(cell: str, is_known: IsKnown, *, has_scores: bool, is_list: bool) -> list[str]:
    """Return the ids that a cell lists; or the cell alone, if it may as well be one id."""

    def is_id(name: str) -> bool:
        return is_known(name) or is_person(name)

    if has_scores:  # here an id may be new, whatever it looks like
        entries = parts_of(cell)
        return entries if len(entries) > 1 and all(map(is_id, entries)) else [cell]

    ids = []
    for entry in _entries(cell, is_known):
        words = [word.strip(AROUND) for word in entry.split()]
        are_all_ids = all(is_id(word) or word.isdecimal() or as_domain(word) for word in words)
        ids += words if are_all_ids and not is_known(entry) else [entry]
    if is_list or cell[0] in "[{" or any(is_id(name) or as_domain(name) for name in ids):
        return ids
    return [cell]


def _entries(cell: str, is_known: IsKnown) -> Iterator[str]:
    """Yield a list's entries. A known id is never split, though it may have a comma or an "and"."""
    if re.fullmatch(r"\([^()]*\)", cell):
        cell = cell[1:-1]
    for part in _pieces(_without_inner_brackets(cell), _STRONG_SEPARATOR):
        if known := _known_in(part, is_known):
            yield known
            continue
        for group in _pieces(_without_affiliations(part, is_known), _AND):
            if known := _known_in(group, is_known):
                yield known
            else:
                yield from _between_commas(group, is_known)


def _before_affiliations(part: str) -> Iterator[tuple[str, str]]:
    """Yield the two halves of each `Ann Ash: North University`; or else the text, and ""."""
    for entry in _BEFORE_NEXT_NAME.split(part):
        names, colon, affiliation = entry.partition(":")
        is_a_name = as_written(names) or as_written(names.rpartition(",")[2])
        if colon and is_a_name and "(" not in names and not _ROLE.search(names):
            yield names, affiliation.strip()
        else:
            yield entry, ""


def _without_affiliations(part: str, is_known: IsKnown) -> str:
    """Return `Ann Ash: Physics, North` as `Ann Ash`. Any person after the colon stays."""
    if ":" not in part:
        return part
    kept = []
    for names, after in _before_affiliations(part):
        pieces = [piece for group in _pieces(after, _AND) for piece in _pieces(group, _COMMA)]
        if address := _ADDRESS.search(after):
            kept.append(f"{names} <{address[0]}>")
        else:
            kept.append(names)
        if any(_known_in(piece, is_known) for piece in (after, *pieces)) or after.count("@") > 1:
            kept.append(after)
    return " and ".join(kept)


def affiliations_in(authors: str) -> list[str]:
    """Return what a list of authors has in brackets, or after a name and a colon."""
    found = _IN_BRACKETS.findall(authors)
    for part in _pieces(authors, _STRONG_SEPARATOR) if ":" in authors else ():
        found += [_ADDRESS.sub("", after).strip(" ,<>") for _, after in _before_affiliations(part)]
    return [text for text in found if text and "@" not in text]


def _without_inner_brackets(cell: str) -> str:
    """Return `Ann (North Institute (NI))` as `Ann (North Institute NI)`."""
    if cell.count("(") != cell.count(")"):
        return cell
    kept = []
    depth = 0
    for character in cell:
        depth -= character == ")"
        if character not in "()" or depth == 0:
            kept.append(character)
        depth += character == "("
    return "".join(kept)


def _pieces(text: str, separator: re.Pattern[str]) -> list[str]:
    pieces = [trimmed(piece).strip(AROUND + ",") for piece in separator.split(text)]
    return [piece for piece in pieces if piece]


def _known_in(entry: str, is_known: IsKnown) -> str | None:
    """Return the known id that a whole entry is, with or without its remarks."""
    if is_known(entry):
        return entry
    name = _without_remarks(entry)
    if _ADDRESS.search(entry) is None and is_known(name):
        return name
    return None


def _without_remarks(entry: str) -> str:
    """Return `Ann Ash (North)*` or `Ann Ash - North` as `Ann Ash`."""
    return _REMARK.sub("", entry).strip(AROUND)


def _between_commas(group: str, is_known: IsKnown) -> Iterator[str]:
    """Yield the entries between commas. Two halves of a name, as in "Ash, Ann", are one."""
    pieces = _pieces(group, _COMMA)
    if is_known is not _knows_nobody and _is_one_unknown_name(pieces, is_known):
        yield _without_remarks(group)  # whole, so that it can be compared with the reviewers'
        return
    while pieces:
        piece = pieces.pop(0)
        if pieces and not (_known_in(piece, is_known) or _ADDRESS.search(piece)):
            whole = f"{piece}, {pieces[0]}"
            is_alone_known = _known_in(pieces[0], is_known) is not None
            is_a_name = is_known(_without_remarks(whole)) or _INITIALS.fullmatch(pieces[0])
            if is_a_name and not is_alone_known:
                piece = whole
                del pieces[0]
        yield from _best_of(piece, is_known)


def _is_one_unknown_name(pieces: list[str], is_known: IsKnown) -> bool:
    """Return whether these are a surname and then given names or initials, of nobody known."""
    halves = [_without_remarks(piece) for piece in pieces]
    if len(halves) != 2 or " " in halves[0] or is_known(", ".join(halves)):
        return False
    if any(
        _ADDRESS.search(piece) or is_known(half) for piece, half in zip(pieces, halves, strict=True)
    ):
        return False
    return all(_HALF_A_NAME.fullmatch(half) and half[0].isupper() for half in halves)


def _best_of(entry: str, is_known: IsKnown) -> list[str]:
    """Return what names the person in `Ann Ash (ann@x.org)`: whichever is known, or the address."""
    addresses = _ADDRESS.findall(entry)
    name = _ADDRESS.sub("", _without_remarks(entry)).strip(AROUND + "<>")
    in_brackets = [text for match in _REMARK.finditer(entry) for text in match.groups() if text]
    if known := [address for address in addresses if is_known(address)]:
        return known
    without_footnote = _FOOTNOTE.sub("", name) if " " in name else name
    for candidate in (entry, name, without_footnote, _LABEL.sub("", name)):
        if is_known(candidate):
            return [candidate]
    ids = [text for text in in_brackets if not text.isdecimal() and is_known(text)]
    return ids or addresses or [name or entry]


def _refuse_mixed(table: Table, kind: str, lists: dict[str, list[str]], roster: Roster) -> None:
    """Refuse a cell that has both a paper and a reviewer, as a row that was split wrongly does."""
    for cell, ids in lists.items():
        sides = {(roster.knows(name, "paper"), roster.knows(name, "reviewer")) for name in ids}
        has_both = {(True, False), (False, True)} <= sides
        if has_both and not any(name.isdecimal() for name in ids[1:]):
            cause = "one cell holds both a paper and a reviewer; put lists in quotes"
            table.lines.refuse(table.ids[kind].equal_to(cell), BadFile.TWO_READINGS, cause)


def conflicts_listed_in(roster: Table, noun: str) -> Iterator[Table]:
    """Yield a table for each of a roster's columns of conflicts, or of reviewers' own papers."""
    listed = "paper" if noun == "reviewer" else "reviewer"
    for column in roster.details.get("conflict", ()):
        yield _pairs(roster, column, role="conflicts", listed=listed)
    for column in roster.details.get("authored", ()):
        own = _pairs(roster, column, role="conflicts", listed=listed)
        yield replace(own, form=replace(own.form, lists_own_papers=True))


def authors_listed_in(papers: Table) -> Iterator[Table]:
    """Yield a table for each column of authors in a list of papers."""
    for column in (*papers.details.get("author", ()), *papers.details.get("coauthor", ())):
        yield _pairs(papers, column, role="authors", listed="author")
    if _columns_of_names(papers):
        incomplete = papers.only(_lacks_ids(papers))
        if len(incomplete):
            yield from names_of_authors(incomplete)


def names_of_authors(table: Table) -> Iterator[Table]:
    """Yield a table for each column of authors' names, in a list of papers or of authors."""
    for column in _columns_of_names(table):
        yield _pairs(table, column, role="authors", listed="author")


def _columns_of_names(table: Table) -> list[TextColumn]:
    """Return the columns of authors' names, with each first and last name joined."""
    columns = list(table.details.get("author_name", ()))
    firsts = table.details.get("first_name", ())
    lasts = table.details.get("last_name", ())
    last_of = {_whose(last.header): last for last in lasts}
    halves = [(first, last_of[own]) for first in firsts if (own := _whose(first.header)) in last_of]
    if len(halves) < min(len(firsts), len(lasts)) or len(last_of) < len(lasts):
        halves = list(
            zip(firsts, lasts, strict=False)
        )  # the headers do not tell, so the order does
    for first, last in halves:
        names = Texts.of(joined_names(first.cells, last.cells))
        columns.append(TextColumn(f"{first.header} and {last.header}", names))
    return columns


def _whose(header: str) -> str:
    """Return what the headers over both halves of one author's name share."""
    return re.sub("first|given|fore|last|family|sur|name", "", plain_name(header))


def _pairs(roster: Table, column: TextColumn, *, role: str, listed: str) -> Table:
    noun = "reviewer" if listed == "paper" else "paper"
    table = Table(
        lines=roster.lines,
        role=role if column.header.lower() == role else f"{role} ({column.header})",
        ids={noun: roster.ids[noun], listed: column.cells},
        form=FileForm(has_lists=True, has_guessed_encoding=roster.form.has_guessed_encoding),
        order_from=OrderFrom.CERTAIN,
        first_column=noun,
    )
    return table.only(column.cells.where(bool))


def _lacks_ids(papers: Table) -> Flags:
    """Return which papers have more authors' names than addresses or ids.

    Only there are the names used, because an address tells namesakes apart.
    """
    ids = np.zeros(len(papers), np.int64)
    for cells in papers.texts_under("author"):
        ids += _entries_per_row(cells)
    names = np.array([_entries_per_row(column.cells) for column in _columns_of_names(papers)])
    # Columns of one name each are of different authors; lists are of the same ones.
    has_lists = (names > 1).any() or len(papers.texts_under("author")) == 1
    return (names.max(axis=0) if has_lists else names.sum(axis=0)) > ids


def _entries_per_row(cells: Texts) -> Ints:
    counts = []
    for cell in cells.names:
        # Where semicolons separate the entries, a comma is within one.
        entries = re.split(r";(?![^(]*\))", cell) if ";" in cell else parts_of(cell)
        counts.append(sum(bool(entry.strip()) for entry in entries))
    return np.array(counts, np.int64)[cells.codes]


def full_names_in(table: Table) -> list[str]:
    """Return each row's first and last name as one, or "" if the table lacks those columns."""
    first_names = table.texts_under("first_name")
    last_names = table.texts_under("last_name")
    if not first_names or not last_names:
        return [""] * len(table)
    return joined_names(first_names[0], last_names[0])


def with_names_for_missing_addresses(authors: Table) -> Table:
    """Return a table of authors in which one who has no address goes by their name."""
    if "" not in authors.ids["author"].names:
        return authors
    cells = zip(authors.ids["author"].cells(), full_names_in(authors), strict=True)
    return authors.with_ids("author", Texts.of(address or name for address, name in cells))
