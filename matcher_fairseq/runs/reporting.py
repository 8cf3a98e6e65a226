"""Makes the page that `--report` asks for. Importing this loads Matplotlib, which is slow."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from ..assignment import Assignment
from ..assignment.changes import REMOVE
from ..assignment.submission import from_ids
from ..atomic import write_files
from ..auditing.audit import Audit
from ..auditing.summary.tables import TextTable
from ..comparing import Run
from ..conference.builder import Setup
from ..conference.reviews import IdPair
from ..messages.front_ends import COMMAND_LINE
from ..problem import Problem
from ..problem.arrays import Ints
from ..report.page import Background, report_page, shown_run
from ..settings import ResultSettings, Settings
from ..solvers.table import SOLVERS
from . import rules_in_words, totals
from .judging import likely_conflicts_by_run, yardsticks_for
from .next_commands import NextCommands
from .record import RunRecord
from .verdict import Result, advice_on_lowest_paper, commands_for, verdict_on, warnings_on

DIGEST_SHOWN = 16  # of a SHA-256's 64 digits: enough to tell files apart


def page_of_run(
    assignment: Assignment,
    seconds: float | None,
    setup: Setup,
    record: RunRecord,
    results: ResultSettings,
    *,
    settings: Settings | None = None,
) -> str:
    """Audit an assignment that took `seconds` to make, and return its report as HTML.

    With the `settings` of a command, its verdict has commands to paste.
    """
    problem = assignment.problem
    threads = cast(int | None, record.settings.get("threads"))
    yardsticks = yardsticks_for(problem, setup, results, threads)
    yardsticks.adopt_bound_of(assignment)
    with yardsticks.finding_optimum():
        run = Run(
            name=assignment.solver,
            audit=Audit(yardsticks, assignment),
            seconds=seconds,
            method=assignment.method,
            honours_limits=SOLVERS[assignment.solver].honours_limits,
            is_revision=assignment.changes is not None,
        )
        background = _background([run], setup, record, assignment, NextCommands(settings))
        return report_page(problem, [run], background)


def write_page_of_audits(
    path: Path,
    runs: Sequence[Run],
    setup: Setup,
    record: RunRecord,
    settings: Settings | None = None,
) -> None:
    """Write the report on one or more runs that have been audited already."""
    shown = shown_run(runs)
    commands = commands_for(shown, settings) if shown else NextCommands()
    background = _background(runs, setup, record, shown.audit if shown else None, commands)
    write_files({path: report_page(setup.problem, runs, background)})


def _background(
    runs: Sequence[Run],
    setup: Setup,
    record: RunRecord,
    result: Result | None,
    commands: NextCommands,
) -> Background:
    """Return what the page says beside the audits. `result` is that of the run which it shows."""
    warnings = [COMMAND_LINE.word(notice) for notice in warnings_on(result, setup, commands)]
    about = _tables_about(record, setup)
    if result is None:
        return Background(warnings=warnings, about=about)

    commands = replace(commands, hides_folders=True)
    assignment = result if isinstance(result, Assignment) else None
    return Background(
        verdict=verdict_on(result, setup, commands),
        assignment=assignment,
        advice=advice_on_lowest_paper(assignment) if assignment else "",
        command=commands.again({}) if "solver" in commands.made_with else "",
        likely=likely_conflicts_by_run(runs, setup),
        removed_likely=_likely_among_removed(assignment, setup),
        warnings=warnings,
        about=[_table_of_rules(_as_asked(result, setup)), *about],
    )


def _likely_among_removed(assignment: Assignment | None, setup: Setup) -> dict[IdPair, str]:
    """Return the reason of each pair that a revision removed, and that looks like a conflict."""
    if assignment is None or not assignment.changes:
        return {}
    removed = [(each.paper, each.reviewer) for each in assignment.changes if each.action == REMOVE]
    likely = setup.undeclared.likely_among(from_ids(assignment.problem, removed).pairs)
    return likely.id_pairs() if likely else {}


def _as_asked(result: Result, setup: Setup) -> Problem:
    """Return a result's problem before any seat was left open, or any load was evened."""
    return result.as_asked if isinstance(result, Audit) else setup.problem


def _table_of_rules(problem: Problem) -> TextTable:
    """Return all that a valid assignment must keep, and any limits on its chances."""
    rules = [
        f"reviews of a paper: {_span(problem.demands)}",
        f"most papers of a reviewer: {_span(problem.max_papers)}",
        f"fewest papers of a reviewer: {_span(problem.min_papers)}",
        f"conflicts, which are not assigned: {len(problem.conflicts):,}",
        f"forced pairs, which are assigned: {len(problem.forced):,}",
        *([] if problem.allow_zero_scores else ["no pair that scores 0"]),
        *rules_in_words(problem.rules),
        *([f"a chance of at most {problem.limits}"] if problem.limits else []),
    ]
    rows = [[rule[0].upper() + rule[1:]] for rule in rules]
    return TextTable(title="Rules", header=["Rule"], rows=rows, align="l")


def _span(counts: Ints) -> str:
    lowest, highest = counts.min(), counts.max()
    return f"{lowest:,}" if lowest == highest else f"{lowest:,} to {highest:,}"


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
