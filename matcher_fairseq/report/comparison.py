"""Runs side by side, as one table or one dictionary."""

from collections.abc import Sequence

from ..assignment import Note
from ..auditing.figures import PlainDict
from ..auditing.summary import FIRST_ON_ENVY, UNDEFINED, headline_cells
from ..auditing.summary.tables import TextTable, headline_notes
from ..comparing import Run
from ..comparing.skipping import how_to_run_it
from ..messages.front_ends import COMMAND_LINE
from ..messages.wording import listed
from ..solvers.host import with_our_twin
from ..solvers.table import SOLVERS

# A status with more characters moves to a footnote, so that the table stays narrow.
LONGEST_STATUS = 50
# How many runs a sentence names before it only counts the rest.
MOST_NAMES = 20


def comparison_table(runs: Sequence[Run]) -> TextTable:
    """Return a table with a row for each run. Skipped solvers get a footnote in place of a row."""
    started = started_runs(runs)
    cells_by_run = [_figure_cells(run) for run in started]
    # They are the same for all runs with figures, except that one with no pair has no diversity.
    titles_by_run = [list(cells) for cells in cells_by_run]
    titles = max(titles_by_run, key=len, default=[])
    rows = []
    for run, cells in zip(started, cells_by_run, strict=True):
        seconds = "" if run.seconds is None else f"{run.seconds:.3g}"
        missing = "" if run.audit is None else UNDEFINED
        figures = [cells.get(title, missing) for title in titles]
        rows.append([run.name, seconds, *figures, _short_status(run)])
    return TextTable(
        title="Figures",
        header=["Solver", "Seconds", *titles, "Result"],
        rows=rows,
        align="lr" + "r" * len(titles) + "l",
        footnote="\n".join(_footnotes(runs)),
    )


def in_two_parts(table: TextTable) -> list[TextTable]:
    """Return the figures on scores and then the rest, as a page has no room for all in a row.

    Both parts start with the run's name. The footnotes go under the second.
    """
    if FIRST_ON_ENVY not in table.header:
        return [table]
    middle = table.header.index(FIRST_ON_ENVY)
    on_scores = table.with_columns(range(middle))._replace(footnote="")
    return [on_scores, table.with_columns([0, *range(middle, len(table.header))])]


def comparison_as_dict(runs: Sequence[Run]) -> PlainDict:
    """Return each run's result and all its figures, by its name, to be printed as JSON."""
    return {run.name: _run_as_dict(run) for run in runs}


def started_runs(runs: Sequence[Run]) -> list[Run]:
    """Return the runs that were not skipped."""
    return [run for run in runs if run.why_skipped is None]


def run_status(run: Run) -> str:
    """Return "valid", or the number and kinds of the breaches, or why there is no assignment."""
    if run.why_skipped is not None:
        return run.why_skipped.text  # its remedy is given apart
    if run.setback is not None:
        return COMMAND_LINE.word(run.setback)
    assert run.audit is not None
    if run.audit.valid:
        return "valid"
    kinds = dict.fromkeys(breach.kind for breach in run.audit.breaches)
    return f"invalid: {len(run.audit.breaches):,} ({', '.join(kinds)})"


def is_under_limits(run: Run) -> bool:
    """Say whether the run has an assignment, for a venue with probability limits."""
    return run.audit is not None and bool(run.audit.problem.limits)


def skipped_notes(runs: Sequence[Run]) -> list[str]:
    """Return a note for each reason for skipping: the solvers, the reason and the remedy."""
    names_by_reason: dict[tuple[str, str], list[str]] = {}
    for run in runs:
        if run.why_skipped is not None:
            remedy = how_to_run_it(run.why_skipped, COMMAND_LINE)
            names_by_reason.setdefault((run.why_skipped.text, remedy), []).append(run.name)
    notes = []
    for (reason, remedy), names in sorted(names_by_reason.items()):
        note = f"{listed(names, MOST_NAMES)} {reason}. {remedy}"
        for name in names:
            note = with_our_twin(note, SOLVERS[name])
        notes.append(note)
    return notes


def _run_as_dict(run: Run) -> PlainDict:
    entry: PlainDict = {"result": run_status(run), "seconds": run.seconds}
    if run.why_skipped is not None:
        entry["remedy"] = how_to_run_it(run.why_skipped, COMMAND_LINE)
    if run.uncompiled:
        entry["uncompiled"] = True
    if is_under_limits(run):
        entry["honours_limits"] = run.honours_limits
    if run.audit is not None:
        entry.update(run.audit.figures.to_dict())  # no time limit would cover the price of limits
    return entry


def _figure_cells(run: Run) -> dict[str, str]:
    """Return a run's main figures under their titles; none if it has no assignment."""
    if run.audit is None:
        return {}
    cells = headline_cells(run.audit.figures)
    if is_under_limits(run):
        cells["Limits"] = _limits_status(run)
    return cells


def _limits_status(run: Run) -> str:
    """Say whether the chances were capped. One assignment cannot show that; only its solver can."""
    if run.honours_limits is None:
        return "unknown"
    if not run.honours_limits:
        return "ignored"
    if run.is_revision:
        return "added pairs only"
    return "honoured"


def _has_long_status(run: Run) -> bool:
    return len(run_status(run)) > LONGEST_STATUS


def _short_status(run: Run) -> str:
    """Return a run's status, or a pointer to the footnote if it is too long for a cell."""
    if not _has_long_status(run):
        return run_status(run)
    if run.audit is None:
        return "failed: see below"
    return "invalid: see below"


def _footnotes(runs: Sequence[Run]) -> list[str]:
    notes = _definitions(runs)
    limits = _describe_limits(runs)
    if limits is not None and len(runs) > 1:
        notes.append(f"Probability limits: {limits}.")
    notes.extend(skipped_notes(runs))
    for run in started_runs(runs):
        if _has_long_status(run):
            notes.append(f"{run.name} {run_status(run)}")
    uncompiled = [run.name for run in runs if run.uncompiled]
    if uncompiled:
        notes.append(
            f"The times of {listed(uncompiled, MOST_NAMES)} are of uncompiled code, which on so "
            "small a venue saves waiting; after `matcher-fairseq warm` they are far lower."
        )
    return notes


def _definitions(runs: Sequence[Run]) -> list[str]:
    """Return the notes that define the columns which only some venues have."""
    notes_by_run = [headline_notes(run.audit.figures) for run in runs if run.audit is not None]
    return max(notes_by_run, key=len, default=[])


def _describe_limits(runs: Sequence[Run]) -> str | None:
    """Return the probability limits in words, with their price if a solver worked that out."""
    for run in runs:
        for note in run.notes:
            if note.kind is Note.LIMITS:
                return note.text
    for run in runs:
        if run.audit is not None and is_under_limits(run):
            return str(run.audit.problem.limits)
    return None
