"""Reads an assignment that was made anywhere: JSON, rows of pairs, or a system's form."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..assignment.submission import pairs_in_mapping
from ..conference.facts import GivenAssignments, UnreadConflicts
from ..conference.reviews import IdPair, KnownReviews, ReviewRole
from ..errors import InputError
from ..messages.kinds import BadFile
from ..messages.wording import counted
from ..settings import Settings
from .roster import Roster
from .roster.checks import check_pairs, with_wide_rows_spread
from .roster.orientation import evidence_of, oriented
from .systems import has_reviewer_first
from .tables import Reader
from .tables.formats.json_files import JsonObject
from .tables.headers.layouts import ASSIGNMENT, Layout
from .tables.table import FileForm, Lines, OrderFrom, Table, Texts


def read_assignment(path: Path, reader: Reader, layout: Layout = ASSIGNMENT) -> Table:
    """Read an assignment as a table, whatever form it has."""
    content = reader.json_or_table(path, layout)
    return content if isinstance(content, Table) else _from_json(path, content)


def _from_json(path: Path, content: JsonObject) -> Table:
    """Return JSON as a table. Plain lists may be by paper or by reviewer, but entries by paper."""
    try:
        pairs = list(pairs_in_mapping(content))
    except InputError as error:
        error.restate(replace(error.notice, text=f"{path}: {error.notice.text}"))
        raise
    has_entries = any(isinstance(entry, Mapping) for own in content.values() for entry in own)
    return Table(
        lines=Lines(path, lambda row: f"under {pairs[row][0]}"),
        role=ASSIGNMENT.role,
        form=FileForm(is_json=True),
        ids={
            "paper": Texts.of(paper for paper, _ in pairs),
            "reviewer": Texts.of(reviewer for _, reviewer in pairs),
        },
        order_from=OrderFrom.CERTAIN if has_entries else OrderFrom.POSITION,
    )


@dataclass(frozen=True, kw_only=True)
class Seating:
    """Finds the pairs that fill a seat in any assignment of one conference.

    Attributes:
        roster: The conference's ids.
        reader: What read the assignments.
        reviews: What its system already holds.
        export: The name in `--from`, if it is a system's export.
        largest_demand: The most reviewers that any paper needs, and so that a row can have.
    """

    roster: Roster
    reader: Reader
    reviews: KnownReviews
    export: str | None
    largest_demand: int

    def pairs_in(self, table: Table, *, may_be_outdated: bool = False) -> list[IdPair]:
        """Return a table's pairs, in the conference's spelling where the ids are known.

        Those on a hidden paper are its administrator's concern. If it `may_be_outdated`, people and
        papers may have gone since, so that unknown ids say nothing against its header.
        """
        roster = self.roster
        table = self.checked(table, may_be_outdated=may_be_outdated)
        if table.conflicts is not None:
            roster.caveats.unread_conflicts.append(_declared(table.conflicts, roster))

        outsiders = set()
        for paper, person in table.reviews.with_role(ReviewRole.EXTERNAL):
            if not roster.knows(person, "reviewer"):
                outsiders.add((roster.spelling(paper, "paper"), person))
        pairs = _spelled(table, roster, is_escaped=not table.form.is_json)
        hidden = self.reviews.hidden_papers
        return [pair for pair in pairs if pair[0] not in hidden and pair not in outsiders]

    def earlier_pairs_in(self, table: Table, *, may_be_outdated: bool) -> list[IdPair]:
        """As `pairs_in`, without any pair that has become a metareview since."""
        metareviews = set(self.reviews.with_role(ReviewRole.META))
        pairs = self.pairs_in(table, may_be_outdated=may_be_outdated)
        return [pair for pair in pairs if pair not in metareviews]

    def checked(self, table: Table, *, may_be_outdated: bool) -> Table:
        """Return an assignment the right way round, with a row for each pair."""
        roster = self.roster
        if table.form.is_json:
            table = oriented(table, roster, self.reader)
            evidence = evidence_of(table, roster)
            if evidence.wrong > evidence.right:
                check_pairs(table, roster)
            return table

        reviewer_first = has_reviewer_first(table.path, self.export)
        table = oriented(table, roster, self.reader, reviewer_first=reviewer_first)
        table = with_wide_rows_spread(table, roster, self.largest_demand)
        trusts_header = may_be_outdated and table.order_from is OrderFrom.HEADER
        is_trusted = trusts_header and not evidence_of(table, roster).says_swap
        check_pairs(table, roster, is_order_sure=is_trusted)
        return table


def _spelled(table: Table, roster: Roster, *, is_escaped: bool = False) -> list[IdPair]:
    papers, reviewers = (
        table.ids[noun].rewritten(partial(roster.spelling, noun=noun, is_escaped=is_escaped))
        for noun in ("paper", "reviewer")
    )
    return list(zip(papers.cells(), reviewers.cells(), strict=True))


def _declared(conflicts: Table, roster: Roster) -> UnreadConflicts:
    """Return the conflicts that an assignment's file declares too, which must not be lost."""
    roster.pairs(conflicts)  # for its warnings of unknown ids, and its refusal of ambiguous ones
    cause = "this row declares a conflict; give the file to --constraints as well"
    return UnreadConflicts(
        _spelled(conflicts, roster),
        lambda row: conflicts.lines.error(row, BadFile.UNDECLARED_CONFLICT, cause),
    )


def assignments_in(
    tables: Mapping[Path, Table], settings: Settings, seating: Seating, reserves: Collection[str]
) -> GivenAssignments:
    """Return the assignments that the settings name, and the reviews in them that stand."""
    keep = settings.sources.keep
    previous = settings.wishes.previous
    judged = settings.question.assignment
    found = GivenAssignments(
        compared=[
            (name, seating.pairs_in(tables[path])) for name, path in settings.comparing.other_runs
        ]
    )
    if keep is not None:
        kept = seating.earlier_pairs_in(tables[keep], may_be_outdated=False)
        # This warns of the unknown ids, and refuses the ambiguous ones.
        seating.roster.look_up([paper for paper, _ in kept], "paper", str(keep))
        seating.roster.look_up([person for _, person in kept], "reviewer", str(keep))
        found = found._replace(kept=kept)
    if previous is not None:
        pairs = seating.earlier_pairs_in(tables[previous], may_be_outdated=True)
        found = found._replace(
            previous=pairs, immovable=_immovable(pairs, previous, seating, reserves)
        )
    elif judged is not None:
        if settings.command == "suggest":  # it is about an assignment that is being worked on
            pairs = seating.earlier_pairs_in(tables[judged], may_be_outdated=True)
        else:
            pairs = seating.pairs_in(tables[judged])
        found = found._replace(judged=pairs, immovable=_immovable(pairs, judged, seating, reserves))
    return found


def _immovable(
    pairs: Sequence[IdPair], path: Path, seating: Seating, reserves: Collection[str]
) -> list[IdPair]:
    """Return the pairs that are written or a reserve's, unless they have become metareviews."""
    metareviews = set(seating.reviews.with_role(ReviewRole.META))
    pairs = [pair for pair in pairs if pair not in metareviews]
    written = [pair for pair in pairs if seating.reviews.is_written(pair)]
    if written:
        content = f"{counted(len(written), 'review')} of {path}; a written review never moves"
        seating.roster.notices.mention("written", "", content)
    return [*written, *((paper, reviewer) for paper, reviewer in pairs if reviewer in reserves)]


def order_in(table: Table, roster: Roster) -> list[int]:
    """Return the indices of the papers in a table, in its order."""
    order = roster.indices(table, "paper", is_escaped=True)
    table.lines.refuse(
        order < 0, BadFile.UNKNOWN_ID, lambda row: f"there is no paper {table.ids['paper'].at(row)}"
    )
    return order.tolist()
