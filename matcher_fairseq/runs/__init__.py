"""What is done with a conference once it is read. The commands and the library both call this.

    settings_file   reads settings from a run.toml, from a file written by hand, or from keywords
    replaced        warns where a flag replaces one of those that bars or forces something
    solving         runs one solver; `comparing` runs several, and `judging` prepares an audit
    varying         compares the values of some settings
    scoring         makes scores from topics and text
    saving          writes a run's `results`, its `record` and any report in a `folder`
    reporting       makes that report
    verdict         says whether a result can be sent out, with the `next_commands` to paste
    table_forms     writes a comparison's table for another program

This module reads a command's conference, and says how it was understood.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ..conference import Conference
from ..conference.builder import Setup
from ..errors import NoSolutionError
from ..messages.logs import Notices, log
from ..messages.wording import counted, listed, printable
from ..problem import Problem
from ..problem.rules import ATTRIBUTE, INSTITUTION, KEEP_APART, NO_RECIPROCAL, Rules
from ..settings import Settings
from ..settings.values import EACH
from ..sources import read_files, reader_for

LABEL_WIDTH = 12  # characters, at least, of the first column under "Understood:"
RULES_NAMED = 3  # there, of the attribute rules or institutions; the rest are only counted


def read_conference_of(settings: Settings) -> Conference:
    """Read the conference in a command's files, showing only warnings."""
    is_recorded = settings.command in ("match", "revise") or settings.results.report is not None
    return read_files(settings, reader_for(settings, with_digests=is_recorded))


def read_quietly(settings: Settings) -> Setup:
    """As `read_conference_of`, and build its problem."""
    return read_conference_of(settings).setup


def read_setup(settings: Settings) -> Setup:
    """As `read_quietly`, and log how the files were understood."""
    setup = read_quietly(settings)
    log.info("%s", understood(setup))
    return setup


def understood(setup: Setup) -> str:
    """Return a line on what each file was taken to be, then the totals, rules and limits."""
    problem = setup.problem
    rows = [("in all", totals(problem))]
    if problem.rules:
        rows.append(("rules", "; ".join(rules_in_words(problem.rules, RULES_NAMED))))
    if problem.diversity is not None:
        rows.append(
            ("reward", f"{problem.diversity.reward:.4g} for each distinct label on a paper")
        )
    if problem.limits:
        rows.append(("chances", f"at most {problem.limits}"))
    return as_understood(setup.notices, rows)


def as_understood(notices: Notices, last_rows: Sequence[tuple[str, str]]) -> str:
    """Return a line on what each file was taken to be, and then these labelled lines."""
    rows = []
    for line in (*notices.of_files.values(), *notices.of_flags):
        place = f"{line.place}: " if line.place else ""
        rows.append((line.role, place + line.content))
    rows += last_rows
    width = max([LABEL_WIDTH, *(len(label) for label, _ in rows)])
    lines = [printable(f"  {label:<{width}} {text}") for label, text in rows]
    return "\n".join(["Understood:", *lines])


def rules_in_words(rules: Rules, most_named: int | None = None) -> list[str]:
    """Return a phrase for each rule, however many groups it has; or one for the `most_named`."""
    attributes = [
        f"at most {group.most} of {group.family}={EACH}" if group.family else str(group)
        for group in rules.groups
        if group.kind == ATTRIBUTE
    ]
    phrases = list(dict.fromkeys(attributes))
    if phrases and most_named:
        phrases = [listed(phrases, most_named)]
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
    return phrases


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
def explaining_who_takes_part(setup: Setup) -> Iterator[None]:
    """Add to a "no solution" what the files may have to do with it.

    That is any papers that only a constraint brought in, and any reviewers who were left out for
    want of a score.
    """
    try:
        yield
    except NoSolutionError as error:
        text = error.notice.text + setup.facts.caveats.on_shortage()
        error.restate(replace(error.notice, text=text))
        raise
