"""Runs side by side, as one table."""

from collections.abc import Sequence
from itertools import groupby

from ..assignment import Note
from ..auditing.summary.tables import Table, headline_cells
from ..comparing import Run
from ..messages.wording import listed
from ..solvers.host import with_our_twin
from ..solvers.table import SOLVERS

LONGEST_STATUS = 50


def run_status(run: Run) -> str:
    if run.audit is None:
        return run.note
    kinds = dict.fromkeys(breach.kind for breach in run.audit.breaches)
    return f"invalid: {len(run.audit.breaches):,} ({', '.join(kinds)})" if kinds else "valid"


def limits_status(run: Run) -> dict[str, str]:
    """One assignment cannot show that its chances were capped; only its solver can."""
    if run.audit is None or not run.audit.problem.limits:
        return {}
    if run.honours_limits and run.is_revision:
        return {"Limits": "added pairs only"}
    return {"Limits": {True: "honoured", False: "ignored", None: "unknown"}[run.honours_limits]}


def price_of_limits(runs: Sequence[Run]) -> list[str]:
    prices = [note.text for run in runs for note in run.notes if note.kind is Note.LIMITS]
    limits = [str(run.audit.problem.limits) for run in runs if run.audit and limits_status(run)]
    return [f"Probability limits: {text}." for text in [*prices, *limits][:1]]


def skipped_notes(runs: Sequence[Run]) -> list[str]:
    """One for each reason."""
    skipped = sorted((run for run in runs if run.remedy), key=lambda run: run.note)
    notes = []
    for (note, remedy), alike in groupby(skipped, lambda run: (run.note, run.remedy)):
        names = [run.name for run in alike]
        text = f"{listed(names, 20)} {note}. {remedy}"
        for name in names:
            text = with_our_twin(text, SOLVERS[name])
        notes.append(text)
    return notes


def comparison_table(runs: Sequence[Run]) -> Table:
    notes = price_of_limits(runs) * (len(runs) > 1) + skipped_notes(runs)
    runs = [run for run in runs if not run.remedy]
    cells = [headline_cells(r.audit.to_dict()) | limits_status(r) if r.audit else {} for r in runs]
    titles = list(next(filter(None, cells), {}))
    rows = []
    for run, row in zip(runs, cells, strict=True):
        status = run_status(run)
        if len(status) > LONGEST_STATUS:
            notes.append(f"{run.name} {status}")
            status = f"{status.partition(':')[0]}: see below"
        seconds = "" if run.seconds is None else f"{run.seconds:.3g}"
        rows.append([run.name, seconds, *(row.get(title, "") for title in titles), status])
    if slow := [run.name for run in runs if run.uncompiled]:
        notes.append(
            f"The times of {listed(slow, 20)} are of uncompiled code, which on so small a venue "
            "saves waiting; after `matcher-fairseq warm` they are far lower."
        )
    header = ["Solver", "Seconds", *titles, "Result"]
    return Table("Figures", header, rows, f"lr{'r' * len(titles)}l", "\n".join(notes))
