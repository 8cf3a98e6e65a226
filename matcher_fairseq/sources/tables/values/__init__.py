"""From named columns to a table of ids, numbers and conflicts, as its layout declares them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....messages.kinds import AboutFile, BadFile
from ....problem.arrays import Flags, Floats
from ....problem.edges import are_conflicts
from ....spelling import is_number, is_person
from ..headers import NamedCells
from ..headers.columns import Column, Holds
from ..headers.layouts import BIDS, REVIEWERS
from ..headers.request import FileRequest, Plan
from ..headers.resolver import advice_on_header
from ..table import BLANK, FileForm, Hint, Table, TextColumn, Texts, joined_names
from ..words import BARRED, declares_conflict, is_a_reason
from . import numbers
from .conflicts import check_spare_columns, conflicts_among, marked_rows, spare_columns
from .numbers import texts_at
from .rows import INSIDE, as_rows_of_pairs, without_other_rows
from .scores import has_numbered_bids, note_cells_out_of_reach, note_conflict_marks, read_scores


def typed_table(cells: NamedCells, request: FileRequest) -> Table:
    """Return the table of a file's cells, with a row for each pair and its conflicts apart."""
    cells = _with_names_as_ids(cells)
    if not request.is_ours:
        cells = without_other_rows(cells, request)
    cells = _without_reasons(as_rows_of_pairs(cells, request), request)
    plan = cells.plan
    spare = spare_columns(cells)
    table = _parsed(cells, list(spare.values()), request)

    is_conflict = None
    if plan.layout.is_of_pairs and plan.layout.has("conflict"):
        is_conflict = conflicts_among(cells, table.numbers.get("score"), table.spare, request)
    if is_conflict is not None:
        table = _with_conflicts(table, is_conflict)

    if plan.across and INSIDE in spare and is_conflict is None:
        table = table.only(marked_rows(cells, spare[INSIDE].cells, request))  # a grid of marks
    if plan.across:
        table = replace(table, spare=())
    else:
        check_spare_columns(table, spare, plan, request)

    if (kind := plan.listed or plan.may_be_listed) and not plan.layout.keeps_blanks:
        table = table.only(table.ids[kind].where(bool))
    if plan.layout.finish is not None:
        table = plan.layout.finish(table, request.notices)
    return table


def _with_names_as_ids(cells: NamedCells) -> NamedCells:
    """Give a list that has only first and last names one more column, of both."""
    plan = cells.plan
    if not plan.layout.is_roster or len(plan.places.get("reviewer", ())) < 2:
        return cells
    first, last = plan.places["reviewer"]
    names = joined_names(texts_at(cells, first), texts_at(cells, last))
    width = len(cells.columns)
    header = [*map(plan.header_at, range(width)), f"{plan.header_at(first)} {plan.header_at(last)}"]
    return replace(
        cells,
        columns=[*cells.columns, pa.chunked_array([names], pa.string())],
        plan=replace(plan, places={**plan.places, "reviewer": [width]}, header=header),
    )


def _parsed(cells: NamedCells, spare: list[TextColumn], request: FileRequest) -> Table:
    plan = cells.plan
    ids = {kind: _ids(cells, kind, request) for kind in plan.id_kinds}
    values = {}
    details = {}
    for column in (each for each in plan.layout.columns if each.kind in plan.places):
        if column.holds is Holds.TEXT:
            details[column.kind] = _details(cells, column.kind)
        elif column.holds not in (Holds.ID, Holds.MARK):
            values[column.kind] = _numbers(cells, column, request)
    return Table(
        lines=cells.lines,
        role=plan.layout.role,
        ids=ids,
        numbers=values,
        details=details,
        spare=spare,
        all_columns=_all_columns(cells) if plan.layout.role == REVIEWERS.role else (),
        form=_form_of(cells),
        order_from=plan.order_from,
        first_column=min(plan.id_kinds, key=plan.place),
    )


def _form_of(cells: NamedCells) -> FileForm:
    plan = cells.plan
    is_of_preferences = plan.has_hints(Hint.EMAIL, Hint.PREFERENCE)
    return FileForm(
        is_grid=bool(plan.across),
        corner=plan.header_at(0) if plan.across else "",
        has_lists=bool(plan.listed or plan.may_be_listed),
        has_tags=_has_tags(plan),
        omits_neutral=plan.layout.role == BIDS.role
        or is_of_preferences
        or has_numbered_bids(cells),
        has_guessed_encoding=cells.has_guessed_encoding,
        first_row=cells.first_row,
        titles=cells.titles,
    )


def _has_tags(plan: Plan) -> bool:
    return "group" in plan.places and Hint.TAGS in plan.hints_at(plan.place("group"))


def _without_reasons(cells: NamedCells, request: FileRequest) -> NamedCells:
    """Pass over a third column that only says why, such as "co-author": each row is a conflict."""
    plan = cells.plan
    if plan.header or "constraint" not in plan.places:
        return cells
    texts = texts_at(cells, plan.place("constraint")).names
    if not all(is_a_reason(text, request.usual_bids) for text in texts):
        return cells
    if all(map(declares_conflict, filter(None, texts))):
        return cells  # these are values, and a blank among them is an error
    note_conflict_marks(texts, request)
    places = {kind: at for kind, at in plan.places.items() if kind != "constraint"}
    return replace(cells, plan=replace(plan, places=places))


def _ids(cells: NamedCells, kind: str, request: FileRequest) -> Texts:
    plan = cells.plan
    ids = texts_at(cells, plan.place(kind))
    if kind in (plan.listed, plan.may_be_listed):
        return ids

    may_be_empty = (
        kind == "institution"
        or plan.layout.keeps_blanks
        or (kind == "group" and _has_tags(plan))
        or (kind == "author" and bool(plan.header))  # not every author has an address
        or (kind == "reviewer" and "action" in plan.places)  # it may act on everyone
    )
    if "" in ids.names and not may_be_empty:
        cause = f"the {kind} is empty"
        if _may_be_header(cells.first_row, has_gap=not ids.at(0)):
            cause += f"; if the first row is a header, {advice_on_header(cells.first_row, request)}"
        cells.lines.refuse(ids.equal_to(""), BadFile.EMPTY_CELL, cause)
    if any("\n" in name for name in ids.names):
        cause = f"the {kind} runs over a line end; is a quote not closed"
        cells.lines.refuse(ids.where(lambda name: "\n" in name), BadFile.MALFORMED, cause)
    return ids


def _may_be_header(row: list[str], *, has_gap: bool) -> bool:
    """Return whether a row has only words. One with a gap for its id may have numbers too."""
    filled = [cell.strip() for cell in row if cell.strip()]
    words = [cell for cell in filled if not is_number(cell)]
    return len(words) > 1 and not any(map(is_person, words)) and (has_gap or words == filled)


def _details(cells: NamedCells, kind: str) -> list[TextColumn]:
    places = cells.plan.places[kind]
    return [TextColumn(cells.plan.header_at(place), texts_at(cells, place)) for place in places]


def _all_columns(cells: NamedCells) -> list[TextColumn]:
    """Return each column that has a header as text, whatever else it is read as."""
    columns = []
    for place, column in enumerate(cells.columns):
        header = cells.plan.header_at(place)
        if header and not pa.types.is_nested(column.type):
            columns.append(TextColumn(header, texts_at(cells, place)))
    return columns


def _numbers(cells: NamedCells, column: Column, request: FileRequest) -> Floats:
    if column.holds is Holds.SCORE:
        return read_scores(cells, request)
    if column.holds is Holds.LIMIT:
        return numbers.read_limits(cells, request)
    if column.holds is Holds.CONSTRAINT:
        constraints = numbers.read_constraints(cells, request)
        is_barring = are_conflicts(constraints)
        note_conflict_marks(map(str, np.unique(constraints[is_barring])), request)
        note_cells_out_of_reach(map(str, np.unique(constraints[~is_barring])), request)
        return constraints

    counts = numbers.read_counts(cells, column.kind, request)
    if column in cells.plan.layout.required and len(counts) and (counts == BLANK).all():
        text = f"{request.path} has no {column.kind} in any row, so the default holds."
        request.notices.warn(AboutFile.EMPTY, text, path=request.path)
    return counts


def _with_conflicts(table: Table, is_conflict: Flags) -> Table:
    """Return the table with its conflicts set apart. A bid that declared one then scores 0."""
    table = replace(table, conflicts=table.conflicts_at(is_conflict))
    if "score" not in table.numbers:
        return table
    scores = table.numbers["score"]
    return replace(
        table, numbers={"score": np.where(scores == BARRED, 0.0, scores)}, is_barred=is_conflict
    )
