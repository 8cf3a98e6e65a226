"""Reads the venue that the settings name, and says how it was understood."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path

from ..errors import InputError, NoSolutionError
from ..files.pulled import read_pulled
from ..files.rule_files import RuleFiles
from ..files.sources import LaterFiles, VenueFiles
from ..files.systems.table import DIALECTS
from ..files.tables.choices import Choices
from ..files.tables.reader import Reader
from ..files.venue_files import Inputs, read_venue
from ..messages.logs import log
from ..messages.notices import Notice
from ..messages.wording import counted, listed, printable
from ..problem import Problem
from ..problem.rules import ATTRIBUTE, INSTITUTION, KEEP_APART, NO_RECIPROCAL, Rules
from .kinds import CommandRefused
from .settings import (
    CommandSettings,
    ExportedFolder,
    ParsedValue,
    ReadingSettings,
    RuleSettings,
    SourceSettings,
)

LABEL_WIDTH = 12  # characters, at least, of the first column under "Understood:"
RULES_NAMED = 3  # there, of the attribute rules or institutions; the rest are only counted

NO_VENUE = Notice(
    CommandRefused.NO_VENUE,
    "Give the scores with --scores FILE, bids with --bids FILE, a system's export with "
    "--from SYSTEM DIR, or a pulled venue with --venue DIR.",
)


def read_inputs(settings: CommandSettings) -> Inputs:
    """Read the venue, and log how its files were understood."""
    inputs = read_quietly(settings)
    log.info("%s", understood(inputs))
    return inputs


def read_quietly(settings: CommandSettings) -> Inputs:
    """Read the venue from a pulled folder or from the user's files, showing only warnings."""
    sources = settings.sources
    given = given_sources(sources)
    rules = rule_files(settings.rules)
    reader = reader_for(settings.reading)
    if sources.venue:
        return read_pulled(sources.venue, given, rules, reader, later_files(settings))
    if sources.scores or sources.bids or sources.export or sources.papers or sources.reviewers:
        return read_venue(VenueFiles(**given), rules, reader, later_files(settings))
    raise InputError(NO_VENUE)


def given_sources(sources: SourceSettings) -> dict[str, ParsedValue]:
    """Return those fields of `VenueFiles` that the user gave, in the types that it takes.

    The rest are left out, so that a venue's form or the defaults of `VenueFiles` apply.
    """
    given = {}
    for field in fields(VenueFiles):
        value = vars(sources)[field.name]
        if value is None or value == ():
            continue
        is_several = isinstance(value, tuple) and not isinstance(value, ExportedFolder)
        given[field.name] = list(value) if is_several else value
    return given


def rule_files(rules: RuleSettings) -> RuleFiles:
    """Return the settings for rules as `files` takes them."""
    return RuleFiles(**vars(rules))


def reader_for(reading: ReadingSettings) -> Reader:
    """Return a new reader. It notes each file that it reads and each warning that it gives."""
    choices = Choices(
        encoding=reading.encoding,
        bid_map=dict(reading.bid_map),
        columns=reading.columns,
        score_columns=dict(reading.score_columns),
        reviewer_first=reading.reviewer_first,
    )
    return Reader(choices, DIALECTS)


def later_files(settings: CommandSettings) -> LaterFiles:
    """Return the files that the command will read once it has the venue."""
    order = settings.solving.options.get("order")
    return LaterFiles(
        previous=settings.wishes.previous,
        judged=None if settings.assignment == Path() else settings.assignment,
        compared=[run.path for run in settings.comparing.other_runs],
        order=order if isinstance(order, Path) else None,
    )


def understood(inputs: Inputs) -> str:
    """Return a line on what each file was taken to be, then the totals, rules and limits."""
    problem = inputs.problem
    rows = [("in all", totals(problem))]
    if problem.rules:
        rows.append(("rules", _rules_in_brief(problem.rules)))
    if problem.diversity is not None:
        rows.append(
            ("reward", f"{problem.diversity.reward:.4g} for each distinct label on a paper")
        )
    if problem.limits:
        rows.append(("chances", f"at most {problem.limits}"))
    return as_understood(inputs.roster.reader, rows)


def as_understood(reader: Reader, last_rows: Sequence[tuple[str, str]]) -> str:
    """Return a line on what each file was taken to be, and then these labelled lines."""
    rows = []
    for reading in (*reader.readings.values(), *reader.flag_readings):
        place = f"{reading.path}: " if reading.path else ""
        rows.append((reading.role, place + reading.content))
    rows += last_rows
    width = max([LABEL_WIDTH, *(len(label) for label, _ in rows)])
    lines = [printable(f"  {label:<{width}} {text}") for label, text in rows]
    return "\n".join(["Understood:", *lines])


def _rules_in_brief(rules: Rules) -> str:
    """Return a phrase for each kind of rule, however many groups it has."""
    phrases = []
    if attributes := [group for group in rules.groups if group.kind == ATTRIBUTE]:
        phrases.append(listed(attributes, RULES_NAMED))
    institutions = [group for group in rules.groups if group.kind == INSTITUTION]
    if len(institutions) > RULES_NAMED:
        each = counted(len(institutions), "institution")
        phrases.append(f"at most {institutions[0].most} of each of {each}")
    elif institutions:
        phrases.append(listed(institutions))
    if couples := sum(group.kind == KEEP_APART for group in rules.groups):
        phrases.append(f"{counted(couples, 'pair')} of reviewers kept apart")
    if rules.authors is not None:
        phrases.append(NO_RECIPROCAL)
    return "; ".join(phrases)


def totals(problem: Problem) -> str:
    """Return a venue's size in a phrase, and whether pairs that score 0 can be assigned."""
    papers, reviewers = problem.shape
    counts = [
        counted(papers, "paper"),
        counted(reviewers, "reviewer"),
        counted(len(problem.conflicts), "conflict"),
        counted(len(problem.forced), "forced pair"),
    ]
    can = "can" if problem.allow_zero_scores else "cannot"
    return f"{', '.join(counts)}; pairs that score 0 {can} be assigned"


@contextmanager
def explaining_who_takes_part(inputs: Inputs) -> Iterator[None]:
    """Add to a "no solution" what the files may have to do with it.

    That is any papers that only a constraint brought in, and any reviewers who were left out for
    want of a score.
    """
    try:
        yield
    except NoSolutionError as error:
        text = error.notice.text + inputs.roster.caveats.on_shortage()
        error.restate(replace(error.notice, text=text))
        raise
