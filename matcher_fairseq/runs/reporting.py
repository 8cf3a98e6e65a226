"""Makes the page that `--report` asks for. Importing this loads Matplotlib, which is slow."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import cast

from ..assignment import Assignment
from ..atomic import write_files
from ..auditing.audit import Audit
from ..auditing.summary.tables import TextTable
from ..comparing import Run
from ..conference.builder import Setup
from ..conference.facts import Facts
from ..conference.undeclared import LABEL, LikelyConflicts
from ..messages.front_ends import COMMAND_LINE
from ..report.directory import Listing, ListingCell
from ..report.page import LabelledNote, report_page
from ..settings import ResultSettings
from ..solvers.table import SOLVERS
from . import totals
from .judging import likely_conflicts_by_run, yardsticks_for
from .record import RunRecord

DIGEST_SHOWN = 16  # of a SHA-256's 64 digits: enough to tell files apart


def page_of_run(
    assignment: Assignment,
    seconds: float | None,
    setup: Setup,
    record: RunRecord,
    results: ResultSettings,
) -> str:
    """Audit an assignment that took `seconds` to make, and return its report as HTML."""
    problem = assignment.problem
    threads = cast(int | None, record.settings.get("threads"))
    yardsticks = yardsticks_for(problem, setup, results, threads)
    with yardsticks.finding_optimum():
        run = Run(
            name=assignment.solver,
            audit=Audit(yardsticks, assignment),
            seconds=seconds,
            method=assignment.method,
            honours_limits=SOLVERS[assignment.solver].honours_limits,
            is_revision=assignment.changes is not None,
        )
        return _page([run], setup._replace(problem=problem), record, assignment)


def write_page_of_audits(path: Path, runs: Sequence[Run], setup: Setup, record: RunRecord) -> None:
    """Write the report on one or more runs that have been audited already."""
    write_files({path: _page(runs, setup, record, assignment=None)})


def _page(
    runs: Sequence[Run], setup: Setup, record: RunRecord, assignment: Assignment | None
) -> str:
    notices = (*setup.notices, *(assignment or setup.problem).notices)
    likely = likely_conflicts_by_run(runs, setup)
    return report_page(
        setup.problem,
        runs,
        [COMMAND_LINE.word(notice) for notice in notices],
        _tables_about(record, setup),
        assignment,
        more_notes=_notes_on(likely, names_runs=len(runs) > 1),
        more_listings=_listing_of_first(likely, setup.facts),
    )


def _notes_on(likely: Mapping[str, LikelyConflicts], *, names_runs: bool) -> list[LabelledNote]:
    """Return a note for each run; but for several, only for those that have such pairs."""
    notes = []
    for name, own in likely.items():
        if not names_runs:
            notes.append(LabelledNote(LABEL, own.in_words()))
        elif own.pairs or own.near_misses:
            notes.append(LabelledNote(name, own.in_words()))
    return notes


def _listing_of_first(likely: Mapping[str, LikelyConflicts], facts: Facts) -> list[Listing]:
    """Return the listing of the first run's likely conflicts, as the other listings are of that."""
    first = next(iter(likely.values()), None)
    if first is None or not (first.pairs or first.near_misses):
        return []
    rows: list[Sequence[ListingCell]] = [
        (facts.with_title(paper), facts.with_name(reviewer), reason)
        for paper, reviewer, reason in (*first.pairs, *first.near_misses)
    ]
    return [Listing("Pairs that look like conflicts", ["Paper", "Reviewer", "In common"], rows)]


def _tables_about(record: RunRecord, setup: Setup) -> list[TextTable]:
    """Return the tables of inputs and of settings, less any that is empty.

    Files go by their names only: a page is forwarded, and folders say who and where one is.
    """
    tables = [_table_of_inputs(record, setup), _table_of_settings(record, setup)]
    return [table for table in tables if table.rows]


def _table_of_inputs(record: RunRecord, setup: Setup) -> TextTable:
    rows = []
    for (path, role), reading in setup.notices.of_files.items():
        digest = record.digests.get(path, "")  # a pipe has no digest
        rows.append([role, path.name, reading.content, digest[:DIGEST_SHOWN]])
    header = ["Role", "File", "Read as", "SHA-256 begins"]
    return TextTable(title="Inputs", header=header, rows=rows, align="llll")


def _table_of_settings(record: RunRecord, setup: Setup) -> TextTable:
    """Return the table of settings, without a secret seed or the switches that are off."""
    shown = dict(record.settings)
    if record.has_secret_seed:
        shown["seed"] = "secret"
    rows = [[name, _as_cell(value)] for name, value in shown.items() if value is not False]
    footnote = f"In all: {totals(setup.problem)}."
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
