"""One self-contained HTML page that a chair can forward. `page.html` is its template."""

import base64
import datetime
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files
from types import MappingProxyType
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ..assignment import METHOD, Assignment, Note
from ..auditing.audit import Audit
from ..auditing.summary import in_sentences, number
from ..auditing.summary.tables import (
    Marks,
    TextTable,
    advice_on_recruiting,
    detail_tables,
    main_tables,
    marks_on,
)
from ..auditing.verdict import Concern, Reason, Verdict
from ..comparing import Run
from ..conference.reviews import IdPair
from ..conference.undeclared import LikelyConflicts
from ..messages.front_ends import COMMAND_LINE
from ..messages.version import __version__
from ..messages.wording import counted
from ..problem import Problem
from .charts import Chart, charts
from .comparison import comparison_in_parts, details_in_parts, is_under_limits, limits_status
from .conclusions import conclusions, recommendation
from .directory import directory
from .listings import Lister, Listing, breaches

NOTHING_VALID = Verdict([Reason(Concern.BREACHES, "No run gave an assignment.")], checked="")
# The characters of a comparison's table, as a terminal would count them. More make fewer tables,
# which may be too wide to print.
TABLE_WIDTH = 150


class Background(NamedTuple):
    """What the page says beside the audits, from the conference's files and from the command.

    Attributes:
        verdict: That on the run which it shows, if more is known than its audit has.
        assignment: The result of a single run, if it was just made, for its notes and changes.
        advice: A phrase on how to do better.
        command: In a comparison, the one that makes and saves the run which it shows.
        likely: The likely conflicts of each run, by its name.
        removed_likely: The reason of each such pair that a revision removed.
        warnings: Sentences on how the input was read, and on the run.
        about: Tables for the end: the rules, the inputs and the settings.
    """

    verdict: Verdict | None = None
    assignment: Assignment | None = None
    advice: str = ""
    command: str = ""
    likely: Mapping[str, LikelyConflicts] = MappingProxyType({})
    removed_likely: Mapping[IdPair, str] = MappingProxyType({})
    warnings: Sequence[str] = ()
    about: Sequence[TextTable] = ()


class Section(NamedTuple):
    """One part of the page, with an entry in its contents. It shows its content in this order."""

    id: str
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[TextTable] = ()
    listing: Listing | None = None
    charts: Sequence[Chart] = ()
    is_folded: bool = False
    run: str = ""  # in a comparison, the one that it is about


def shown_run(runs: Sequence[Run]) -> Run | None:
    """Return the run whose papers the page shows: the recommended one, or else any."""
    chosen = recommendation(runs)
    return chosen.run if chosen else next((run for run in runs if run.audit), None)


def report_page(problem: Problem, runs: Sequence[Run], background: Background | None = None) -> str:
    """Return the HTML of the report on one run, or on a comparison of several."""
    background = background or Background()
    shown = shown_run(runs)
    audit = shown.audit if shown else None
    verdict = background.verdict or (audit.verdict if audit else NOTHING_VALID)
    # First, so that another thread has the time to find the optimum, which the figures wait for.
    people = directory(audit, _marks(shown, background)) if shown and audit else None
    sections = list(_sections(runs, shown, verdict, background))

    script = files(__package__).joinpath("page.js").read_text("utf-8")
    return _template().render(
        date=datetime.date.today().isoformat(),
        venue=_describe_size(audit.as_asked if audit else problem),
        verdict=verdict,
        subject=_subject(runs, shown),
        command=background.command,
        is_drawn=shown is not None and shown.honours_limits and is_under_limits(shown),
        sections=sections,
        ids={section.id for section in sections},
        directory=people,
        version=__version__,
        script=script,
        script_digest=_digest(script),
    )


def _marks(run: Run, background: Background) -> Marks:
    assert run.audit is not None
    likely = background.likely.get(run.name)
    reasons = {**background.removed_likely, **(likely.id_pairs() if likely else {})}
    return marks_on(run.audit.problem, run.audit.pair_set, reasons)


def _template() -> Template:
    """Load the page's template. It escapes all that it is given, as ids may hold anything."""
    environment = Environment(
        loader=PackageLoader("matcher_fairseq", "report"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.get_template("page.html")


def _digest(script: str) -> str:
    """Return the hash by which the page's security policy allows this script, and no other."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def _describe_size(problem: Problem) -> str:
    papers, reviewers = problem.shape
    reviews = counted(int(problem.demands.sum()), "review")
    return f"{counted(papers, 'paper')}, {counted(reviewers, 'reviewer')}, {reviews} needed"


def _is_comparison(runs: Sequence[Run]) -> bool:
    return len(runs) > 1 or runs[0].audit is None or bool(runs[0].varied)


def _subject(runs: Sequence[Run], shown: Run | None) -> str:
    """Say which run of a comparison the verdict and the papers are of."""
    if shown is None or not _is_comparison(runs):
        return ""
    chosen = recommendation(runs)
    why = chosen.text if chosen else f"No run is valid, and this is {shown.name}."
    return f"{why} The verdict and the papers on this page are that run's."


def _sections(
    runs: Sequence[Run], shown: Run | None, verdict: Verdict, background: Background
) -> Iterator[Section]:
    if _is_comparison(runs):
        yield from _of_comparison(runs, shown, background)
    if shown is not None:
        about = shown.marked(shown.name) if _is_comparison(runs) else ""
        yield from (each._replace(run=about) for each in _of_run(runs, shown, background))
        yield _details(runs, shown)
    in_verdict = {reason.text for reason in verdict.reasons}
    if background.warnings:
        has_reasons = not in_verdict.isdisjoint(background.warnings)
        warnings = sorted(background.warnings, key=lambda each: each not in in_verdict)
        yield Section(Concern.WARNING.value, "Warnings", warnings, is_folded=not has_reasons)
    for table in background.about:
        yield _of_table(table)


def _of_table(table: TextTable) -> Section:
    name = "-".join(table.title.lower().split())
    return Section(name, table.title, tables=[table._replace(title="")])


def _of_comparison(
    runs: Sequence[Run], shown: Run | None, background: Background
) -> Iterator[Section]:
    """Yield the runs side by side, and the breaches of each but the one that is shown."""
    tables = comparison_in_parts(runs, TABLE_WIDTH)
    counts = [
        [run.marked(run.name), number(len(own.pairs)), number(len(own.near_misses))]
        for run in runs
        if (own := background.likely.get(run.name)) and (own.pairs or own.near_misses)
    ]
    if counts:
        header = ["Run", "Look like conflicts", "May share an institution"]
        tables.append(
            TextTable("Undeclared conflicts among the assigned pairs", header, counts, "lrr")
        )
    yield Section("comparison", "The runs side by side", conclusions(runs), tables)
    if pictures := charts(runs):
        title = "Trade-offs" if runs[0].varied else "Charts of all runs"
        yield Section("charts-of-runs", title, charts=pictures)
    for place, run in enumerate(runs):
        if run.audit is not None and run.is_invalid and run is not shown:
            title = f"Breaches of {run.name}"
            yield Section(f"breaches-{place}", title, listing=breaches(run.audit))


def _of_run(runs: Sequence[Run], shown: Run, background: Background) -> Iterator[Section]:
    """Yield all that is about one run, with what needs action first."""
    audit = shown.audit
    assert audit is not None
    is_comparison = _is_comparison(runs)
    lister = Lister(audit)
    likely = background.likely.get(shown.name)
    marks = _marks(shown, background)
    figures, *tables = main_tables(audit.figures, audit.facts, COMMAND_LINE, marks)

    if not is_comparison:
        glance = _at_a_glance(audit, background)
        if is_under_limits(shown):
            figures = figures._replace(rows=[*figures.rows, ["Limits", limits_status(shown)]])
        yield Section("figures", "At a glance", glance, [figures._replace(title="")])
    for name, title, listing in _listings_to_act_on(audit, lister, likely, background.assignment):
        yield Section(name, title, listing=listing)
    yield from map(_of_table, tables)
    if shown.varied or not is_comparison:
        yield Section("charts", "Charts", charts=charts([replace(shown, varied={})]))
    yield Section("papers", "All papers", listing=lister.all_papers())
    yield Section("reviewers", "All reviewers", listing=lister.all_reviewers())


def _details(runs: Sequence[Run], shown: Run) -> Section:
    assert shown.audit is not None
    tables = detail_tables(shown.audit.figures)
    if _is_comparison(runs):
        ending = f", with {shown.marked(shown.name)}"
        own = [table._replace(title=table.title + ending) for table in tables[1:]]
        tables = [*details_in_parts(runs), *own]
    return Section("details", "Details", tables=[*_methods(runs), *tables], is_folded=True)


def _at_a_glance(audit: Audit, background: Background) -> list[str]:
    """Return the main figures in sentences, the solver's notes, and any advice."""
    paragraphs = [in_sentences(audit.figures, audit.problem)]
    if background.assignment is not None:
        paragraphs += [f"{note.kind.value}: {note.text}." for note in background.assignment.notes]
    elif audit.limits_in_words is not None:
        paragraphs.append(f"{Note.LIMITS.value}: {audit.limits_in_words}.")
    if background.advice:
        paragraphs.append(f"{background.advice}.")
    if audit.figures.needs_recruiting or audit.unfilled:
        paragraphs.append(advice_on_recruiting(audit.figures.topics, audit.facts))
    return list(filter(None, paragraphs))


def _listings_to_act_on(
    audit: Audit, lister: Lister, likely: LikelyConflicts | None, assignment: Assignment | None
) -> Iterator[tuple[str, str, Listing]]:
    """Yield the id, the title and the rows of each of a verdict's concerns, and of any changes."""
    if audit.breaches:
        yield Concern.BREACHES.value, "Breaches", breaches(audit)
    if audit.unfilled:
        yield Concern.SHORT_PAPERS.value, "Papers that lack reviews", lister.short_papers()
    if likely and likely.pairs:
        title = "Pairs that look like conflicts"
        yield Concern.LIKELY_CONFLICTS.value, title, lister.tied_pairs(likely.pairs)
    if audit.wef1_violations:
        yield Concern.ENVY.value, "Envious papers", lister.envious_papers()
    if likely and likely.near_misses:
        title = "Pairs that may share an institution"
        yield Concern.NEAR_MISSES.value, title, lister.tied_pairs(likely.near_misses)
    if assignment is not None and assignment.changes:
        yield "before-and-after", "Before and after", lister.before_and_after(assignment.changes)
        yield "changes", "Changes", lister.changes(assignment.changes)


def _methods(runs: Sequence[Run]) -> list[TextTable]:
    """Return the table of how the runs found their assignments, if that is known of any."""
    rows = [
        [run.marked(run.name), "" if run.seconds is None else number(run.seconds), run.method]
        for run in runs
        if run.method
    ]
    return [TextTable("Method", ["Solver", "Seconds", METHOD], rows, "lrl")] if rows else []
