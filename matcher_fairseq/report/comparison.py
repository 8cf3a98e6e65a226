"""Runs side by side, as one table or one dictionary."""

from collections.abc import Iterable, Mapping, Sequence

from ..assignment import Note
from ..auditing.figures import PlainDict
from ..auditing.summary import ON_DETAILS, UNDEFINED, detail_cells, headline_cells, number
from ..auditing.summary.tables import TextTable, headline_notes
from ..auditing.verdict import LINE_WIDTH
from ..comparing import Run
from ..comparing.skipping import how_to_run_it
from ..messages.front_ends import COMMAND_LINE
from ..messages.wording import counted, listed, printable
from ..solvers.host import with_our_twin
from ..solvers.kinds import NoSolution
from ..solvers.table import SOLVERS

# A status with more characters moves to a footnote, so that the table stays narrow.
LONGEST_STATUS = 60
GAP = 2  # characters between columns, and beside a title
# The characters that the runs' names must leave. More break the settings' titles sooner.
LEAST_ROOM_FOR_FIGURES = 30
# How many runs a sentence names before it only counts the rest.
MOST_NAMES = 20

NO_SOLUTION = "no solution"

ON_BIDS = (
    "Positive bids counts the assigned pairs that have one, and Bidders with none those who made "
    "one and got no such paper. A source's figures are per review, before any weight."
)
OWN_SETTINGS = (
    "Each row is judged by its own settings. Where weights or demands differ, compare the "
    "figures per review of each source, and those on bids."
)


def comparison_table(runs: Sequence[Run], *, with_details: bool = True) -> TextTable:
    """Return a table with a row for each run. Skipped solvers get a footnote in place of a row."""
    started = started_runs(runs)
    varied = _varied_settings(runs)
    cells_by_run = [_figure_cells(run, with_details=with_details) for run in started]
    titles = list(dict.fromkeys(title for cells in cells_by_run for title in cells))
    rows = []
    for run, cells in zip(started, cells_by_run, strict=True):
        seconds = "" if run.seconds is None else f"{run.seconds:.3g}"
        missing = "" if run.audit is None else UNDEFINED
        figures = [cells.get(title, missing) for title in titles]
        rows.append([run.plain_name, *run.varied.values(), seconds, *figures, _result_of(run)])
    return TextTable(
        title="Figures",
        header=["Solver", *varied, "Seconds", *titles, "Result"],
        rows=rows,
        align="l" + "l" * len(varied) + "r" + "r" * len(titles) + "l",
        footnote="\n".join(_footnotes(runs)),
    )


def comparison_in_parts(runs: Sequence[Run], width: int = LINE_WIDTH) -> list[TextTable]:
    """Return the main figures in tables that each fit on a line, and start with the runs' names.

    The first has the results, and any that is too long for it becomes a footnote of the last.
    """
    started = started_runs(runs)
    table = _with_narrow_settings(comparison_table(runs, with_details=False), runs, width)
    for run, row in zip(started, table.rows, strict=True):
        row[0] = run.marked(row[0])
    names = list(range(1 + len(_varied_settings(runs))))
    result = len(table.header) - 1
    room = min(width - _width_of(table, names) - GAP, LONGEST_STATUS)
    notes = [table.footnote]
    for run, row in zip(started, table.rows, strict=True):
        if len(row[result]) > room:
            row[result] = row[result].removeprefix(f"{NO_SOLUTION}: ")
        if len(row[result]) > room:
            notes.append(f"{run.name}: {row[result]}")
            row[result] = f"{_in_a_word(run)}: see below"
        if len(row[result]) > room:
            row[result] = _in_a_word(run)

    again = names[1:] if len(names) > 1 and len({row[0] for row in table.rows}) == 1 else names
    others = range(len(names), result)
    parts = _places_by_line(table, again, first=[*names, result], others=others, width=width)
    with_figures = [row for run, row in zip(started, table.rows, strict=True) if run.audit]
    tables = [table.with_columns(sorted(parts[0]))]
    if with_figures:
        tables += [table._replace(rows=with_figures).with_columns(part) for part in parts[1:]]
    return _with_footnote(tables, "\n".join(filter(None, notes)))


def details_in_parts(runs: Sequence[Run]) -> list[TextTable]:
    """Return the other figures of the runs that have an assignment, likewise."""
    cells = [(run, detail_cells(run.audit.figures)) for run in runs if run.audit is not None]
    if not cells:
        return []
    varied = _varied_settings(runs)
    header = ["Solver", *varied, *cells[0][1]]
    rows = [[run.marked(run.plain_name), *run.varied.values(), *own.values()] for run, own in cells]
    names = list(range(1 + len(varied)))
    table = TextTable("More figures", header, rows, ("l" * len(names)).ljust(len(header), "r"))
    table = _with_narrow_settings(table, runs, LINE_WIDTH)
    parts = _places_by_line(
        table, names, first=names, others=range(len(names), len(header)), width=LINE_WIDTH
    )
    return _with_footnote([table.with_columns(part) for part in parts], ON_DETAILS)


def _with_narrow_settings(table: TextTable, runs: Sequence[Run], width: int) -> TextTable:
    """Put each word of the varied settings' titles on a line, if they would leave little room."""
    varied = _varied_settings(runs)
    if _width_of(table, range(1 + len(varied))) <= width - LEAST_ROOM_FOR_FIGURES:
        return table
    header = [title.replace("_", "_\n") if title in varied else title for title in table.header]
    return table._replace(header=header)


def _places_by_line(
    table: TextTable, names: list[int], *, first: list[int], others: Iterable[int], width: int
) -> list[list[int]]:
    """Share columns out among lines. One starts with `first`, and each other with the `names`."""
    parts = [[*first]]
    for place in others:
        if parts[-1] != names and _width_of(table, [*parts[-1], place]) > width:
            parts.append([*names])
        parts[-1].append(place)
    return parts


def _with_footnote(parts: Sequence[TextTable], footnote: str) -> list[TextTable]:
    *others, last = (each._replace(title="", footnote="") for each in parts)
    return [*others, last._replace(footnote=footnote)]


def _width_of(table: TextTable, places: Sequence[int]) -> int:
    """Return how many characters some of a table's columns take in a terminal."""
    widths = [
        max(
            max(map(len, table.header[place].split("\n"))) + GAP,
            max((len(printable(row[place])) for row in table.rows), default=0),
        )
        for place in places
    ]
    return sum(widths) + GAP * (len(widths) - 1)


def _varied_settings(runs: Sequence[Run]) -> list[str]:
    return list(runs[0].varied) if runs else []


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


def _result_of(run: Run) -> str:
    """Return a run's status, and how many reviews a valid one lacks."""
    if run.audit is not None and run.audit.valid and run.audit.unfilled:
        return f"valid, but {counted(sum(run.audit.unfilled.values()), 'review')} short"
    return run_status(run)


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
    if run.varied:
        entry |= {"solver": run.plain_name, "varied": dict(run.varied), **_shortage_of(run)}
    if run.uncompiled:
        entry["uncompiled"] = True
    if is_under_limits(run):
        entry["honours_limits"] = run.honours_limits
    if run.audit is not None:
        entry.update(run.audit.figures.to_dict())  # no time limit would cover the price of limits
    return entry


def _figure_cells(run: Run, *, with_details: bool) -> dict[str, str]:
    """Return a run's main figures under their titles; none if it has no assignment."""
    if run.audit is None:
        return {}
    figures = run.audit.figures
    cells = headline_cells(figures)
    for each in figures.sources if run.varied or len(figures.sources) > 1 else ():
        cells[f"Mean of {each.source}"] = number(each.mean_per_review)
        cells[f"Lowest 10% of {each.source}"] = number(each.lowest_decile_per_review)
    if figures.bids is not None:
        cells["Positive bids"] = number(figures.bids.wanted_pairs)
        cells["Bidders with none"] = number(figures.bids.bidders_without_a_wish)
    if is_under_limits(run):
        cells["Limits"] = limits_status(run)
    return cells | detail_cells(figures) if with_details else cells


def limits_status(run: Run) -> str:
    """Say whether the chances were capped. One assignment cannot show that; only its solver can."""
    if run.honours_limits is None:
        return "unknown"
    if not run.honours_limits:
        return "ignored"
    if run.is_revision:
        return "added pairs only"
    return "honoured"


def _in_a_word(run: Run) -> str:
    if run.audit is not None:
        return "valid" if run.audit.valid else "invalid"
    return NO_SOLUTION if _shortage_of(run) else "failed"


def _shortage_of(run: Run) -> Mapping[str, object]:
    """Return why a row of varied settings has no solution, and by how much; or nothing."""
    if run.varied and run.setback is not None and isinstance(run.setback.kind, NoSolution):
        return run.setback.facts
    return {}


def _footnotes(runs: Sequence[Run]) -> list[str]:
    notes = _definitions(runs)
    if any(run.audit and run.audit.figures.bids for run in runs):
        notes.append(ON_BIDS)
    limits = _describe_limits(runs)
    if limits is not None and len(runs) > 1:
        notes.append(f"Probability limits: {limits}.")
    notes.extend(skipped_notes(runs))
    if _varied_settings(runs):
        notes.append(OWN_SETTINGS)
    names_by_reason: dict[object, list[str]] = {}
    for run in runs:
        if facts := _shortage_of(run):
            names_by_reason.setdefault(facts["reason"], []).append(run.name)
    notes += [f"{listed(names, MOST_NAMES)}: {reason}" for reason, names in names_by_reason.items()]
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
