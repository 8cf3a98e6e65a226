"""One self-contained HTML page that a chair can forward. `page.html` is its template."""

import base64
import datetime
import hashlib
import json
from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ..assignment import Assignment, Note
from ..auditing.audit import Audit
from ..auditing.summary import verdict
from ..auditing.summary.tables import TextTable, detail_tables
from ..comparing import Run
from ..messages.front_ends import COMMAND_LINE
from ..messages.version import __version__
from ..messages.wording import counted
from ..problem import Problem
from ..problem.rules import KEEP_APART
from .charts import charts
from .comparison import comparison_in_parts
from .conclusions import conclusions
from .directory import Listing, listings


class LabelledNote(NamedTuple):
    """A line under the verdict, shown as "label: text."."""

    label: str
    text: str


class RunDetails(NamedTuple):
    """The section of the page about one run that has an assignment."""

    name: str
    method: str  # how the assignment was found, or ""
    tables: list[TextTable]


def report_page(
    problem: Problem,
    runs: Sequence[Run],
    warnings: Sequence[str] = (),
    about: Sequence[TextTable] = (),
    assignment: Assignment | None = None,
    *,
    more_notes: Sequence[LabelledNote] = (),
    more_listings: Sequence[Listing] = (),
) -> str:
    """Return the HTML of the report on one run, or on a comparison of several.

    Args:
        problem: The venue.
        runs: The runs. The tables of all papers and reviewers show the first with an assignment.
        warnings: Sentences to show under the verdict.
        about: Tables for the end, which tell when and on what it ran, and with which settings.
        assignment: The result of a single run, if it was just made, for its notes and changes.
        more_notes: What only the venue's files can show, for under the verdict.
        more_listings: Likewise, for after the other listings.
    """
    audits = {run.name: run.audit for run in runs if run.audit is not None}
    first_name = next(iter(audits), "")
    only_audit = runs[0].audit if len(runs) == 1 else None
    script = files(__package__).joinpath("page.js").read_text("utf-8")
    return _template().render(
        date=datetime.date.today().isoformat(),
        venue=_describe_size(problem),
        is_any_valid=any(audit.valid for audit in audits.values()),
        verdict=conclusions(runs) if only_audit is None else [verdict(only_audit.figures)],
        notes=[*_notes(assignment, only_audit), *more_notes],
        warnings=warnings,
        figures=comparison_in_parts(runs),
        charts=charts(list(audits), list(audits.values())),
        details=_details(runs),
        listings=[*listings(audits[first_name], assignment), *more_listings] if audits else [],
        listed_run=first_name if only_audit is None else "",
        about=about,
        version=__version__,
        script=script,
        script_digest=_digest(script),
    )


def _template() -> Template:
    """Load the page's template. It escapes all that it is given, as ids may hold anything."""
    environment = Environment(
        loader=PackageLoader("matcher_fairseq", "report"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters["compact_json"] = _compact_json
    return environment.get_template("page.html")


def _compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def _digest(script: str) -> str:
    """Return the hash by which the page's security policy allows this script, and no other."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def _describe_size(problem: Problem) -> str:
    papers, reviewers = problem.shape
    reviews = int(problem.demands.sum())
    counts = [counted(papers, "paper"), counted(reviewers, "reviewer"), counted(reviews, "review")]
    return ", ".join(counts)


def _notes(assignment: Assignment | None, only_audit: Audit | None) -> list[LabelledNote]:
    """Return the solver's notes, or else the price of any limits; and what was checked.

    A comparison has none of these.
    """
    notes = []
    if assignment is not None:
        for note in assignment.notes:
            notes.append(LabelledNote(label=note.kind.value, text=note.text))
    elif only_audit is not None and only_audit.limits_in_words is not None:
        notes.append(LabelledNote(label=Note.LIMITS.value, text=only_audit.limits_in_words))
    if only_audit is not None:
        notes.append(_what_was_checked(only_audit))
    return notes


def _what_was_checked(audit: Audit) -> LabelledNote:
    problem = audit.problem
    couples = sum(group.kind == KEEP_APART for group in problem.rules.groups)
    counts = [
        counted(len(problem.conflicts), "conflict"),
        counted(len(problem.forced), "forced pair"),
        counted(len(problem.rules.names()) - couples, "rule"),
    ]
    if couples:
        counts.append(f"{counted(couples, 'couple')} to keep apart")
    label = "Checked, and all honoured" if audit.valid else "Checked"
    return LabelledNote(label=label, text=", ".join(counts))


def _details(runs: Sequence[Run]) -> list[RunDetails]:
    details = []
    for run in runs:
        if run.audit is not None:
            tables = detail_tables(run.audit.figures, run.audit.facts, COMMAND_LINE)
            details.append(RunDetails(name=run.name, method=run.method, tables=tables))
    return details
