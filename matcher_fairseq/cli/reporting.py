"""Makes the page that `--report` asks for. Importing this loads Matplotlib, which is slow."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..assignment import Assignment
from ..auditing.audit import Audit
from ..auditing.captions import Captions
from ..auditing.summary.tables import TextTable
from ..comparing import Run
from ..files.saving.atomic import write_files
from ..files.undeclared import LikelyConflicts
from ..files.venue_files import Inputs
from ..messages.front_ends import COMMAND_LINE
from ..report.directory import Listing, ListingCell
from ..report.page import LabelledNote, report_page
from ..solvers.table import SOLVERS
from . import likely_conflicts
from .inputs import totals
from .judging import yardsticks_for
from .record import RunRecord
from .settings import ResultSettings

DIGEST_SHOWN = 16  # of a SHA-256's 64 digits: enough to tell files apart


def page_of_run(
    assignment: Assignment,
    seconds: float,
    inputs: Inputs,
    record: RunRecord,
    results: ResultSettings,
) -> str:
    """Audit an assignment that took `seconds` to make, and return its report as HTML."""
    problem = assignment.problem
    run = Run(
        name=assignment.solver,
        audit=Audit(yardsticks_for(problem, inputs, results), assignment),
        seconds=seconds,
        method=assignment.method,
        honours_limits=SOLVERS[assignment.solver].honours_limits,
        is_revision=assignment.changes is not None,
    )
    return _page([run], inputs._replace(problem=problem), record, assignment)


def write_page_of_audits(
    path: Path, runs: Sequence[Run], inputs: Inputs, record: RunRecord
) -> None:
    """Write the report on one or more runs that have been audited already."""
    write_files({path: _page(runs, inputs, record, assignment=None)})


def _page(
    runs: Sequence[Run], inputs: Inputs, record: RunRecord, assignment: Assignment | None
) -> str:
    notices = (*inputs.notices, *(assignment or inputs.problem).notices)
    likely = likely_conflicts.by_run(runs, inputs)
    return report_page(
        inputs.problem,
        runs,
        [COMMAND_LINE.word(notice) for notice in notices],
        _tables_about(record, inputs),
        assignment,
        more_notes=_notes_on(likely, names_runs=len(runs) > 1),
        more_listings=_listing_of_first(likely, inputs.captions),
    )


def _notes_on(likely: Mapping[str, LikelyConflicts], *, names_runs: bool) -> list[LabelledNote]:
    """Return a note for each run; but for several, only for those that have such pairs."""
    notes = []
    for name, own in likely.items():
        if not names_runs:
            notes.append(LabelledNote(likely_conflicts.LABEL, likely_conflicts.in_words(own)))
        elif own.pairs:
            notes.append(LabelledNote(name, likely_conflicts.in_words(own)))
    return notes


def _listing_of_first(likely: Mapping[str, LikelyConflicts], captions: Captions) -> list[Listing]:
    """Return the listing of the first run's likely conflicts, as the other listings are of that."""
    first = next(iter(likely.values()), None)
    if first is None or not first.pairs:
        return []
    rows: list[Sequence[ListingCell]] = [
        (captions.paper(paper), captions.reviewer(reviewer), reason)
        for paper, reviewer, reason in first.pairs
    ]
    return [Listing("Pairs that look like conflicts", ["Paper", "Reviewer", "In common"], rows)]


def _tables_about(record: RunRecord, inputs: Inputs) -> list[TextTable]:
    """Return the tables of inputs and of settings, less any that is empty.

    Files go by their names only: a page is forwarded, and folders say who and where one is.
    """
    tables = [_table_of_inputs(record, inputs), _table_of_settings(record, inputs)]
    return [table for table in tables if table.rows]


def _table_of_inputs(record: RunRecord, inputs: Inputs) -> TextTable:
    rows = []
    for (path, role), reading in inputs.roster.reader.readings.items():
        digest = record.digests.get(path, "")  # a pipe has no digest
        rows.append([role, path.name, reading.content, digest[:DIGEST_SHOWN]])
    header = ["Role", "File", "Read as", "SHA-256 begins"]
    return TextTable(title="Inputs", header=header, rows=rows, align="llll")


def _table_of_settings(record: RunRecord, inputs: Inputs) -> TextTable:
    """Return the table of settings, without a secret seed or the switches that are off."""
    shown = dict(record.settings)
    if record.has_secret_seed:
        shown["seed"] = "secret"
    rows = [[name, _as_cell(value)] for name, value in shown.items() if value is not False]
    footnote = f"In all: {totals(inputs.problem)}."
    return TextTable(
        title="Settings", header=["Setting", "Value"], rows=rows, align="ll", footnote=footnote
    )


def _as_cell(value: object) -> str:
    """Return a setting's value as text, with a path cut down to its last part."""
    if isinstance(value, list):
        cells = [_as_cell(each) for each in value]
        separator = "; " if any(" " in cell for cell in cells) else " "
        return separator.join(cells)
    if isinstance(value, Path):
        return value.name or "."
    return str(value)
