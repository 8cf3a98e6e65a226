"""The command `audit`, which checks and measures any assignment."""

from ...assignment.submission import from_ids
from ...auditing.audit import Audit
from ...auditing.explain import PaperExplanation, ReviewerExplanation
from ...auditing.figures import with_titles_and_names
from ...auditing.summary.tables import marks_on
from ...auditing.summary.text import audit_as_text, explanation_as_text
from ...comparing import Run
from ...conference.builder import Setup
from ...messages.front_ends import COMMAND_LINE
from ...messages.logs import warn
from ...messages.notices import General, Notice
from ...runs import read_setup
from ...runs.judging import accept_short_papers, yardsticks_for
from ...runs.next_commands import NextCommands
from ...runs.record import record_of_audits
from ...runs.replaced import replacement_warnings
from ...runs.saving import prepare_report
from ...runs.verdict import verdict_on
from ...settings import Settings
from ..terminal import print_json
from . import DONE, INVALID_ASSIGNMENT


def run(settings: Settings) -> int:
    """Print an assignment's figures, or explain one paper or reviewer; and write any report.

    The exit code says whether the assignment is valid.
    """
    results = settings.results
    question = settings.question
    assert question.assignment is not None
    setup = read_setup(settings)
    prepare_report(results)
    given = from_ids(setup.problem, setup.facts.assignments.judged)
    judged = accept_short_papers(setup, given.pairs) if settings.wishes.partial else setup
    audit = Audit(yardsticks_for(judged.problem, setup, results), given, setup.problem.demands)
    warn(judged.problem.notices)
    setup.notices.add(*replacement_warnings(settings, setup.facts.assignments.judged))

    if question.paper is None and question.reviewer is None:
        _print_figures(audit, setup, settings)
    else:
        _print_explanation(audit, setup, settings)
        _warn_if_invalid(audit)

    if results.report:
        from ...runs.reporting import write_page_of_audits  # loads Matplotlib, which few runs need

        record = record_of_audits(settings, judged, made_a_draw=False)
        runs = [Run(question.assignment.name, audit, is_saved=True)]
        write_page_of_audits(results.report, runs, judged, record, settings)
    return DONE if audit.valid else INVALID_ASSIGNMENT


def _print_figures(audit: Audit, setup: Setup, settings: Settings) -> None:
    likely = setup.undeclared.likely_among(audit.pair_set)
    verdict = verdict_on(audit, setup, NextCommands(settings, settings.question.assignment))
    if settings.results.json:
        figures = audit.to_dict() | verdict.to_dict()
        if likely is not None:
            figures["likely_conflicts"] = likely.to_dict()
        print_json(with_titles_and_names(figures, audit.facts))
    else:
        print(audit_as_text(audit, verdict, COMMAND_LINE, likely))


def _print_explanation(audit: Audit, setup: Setup, settings: Settings) -> None:
    """Print why the paper in question has its reviewers, or the reviewer their papers."""
    question = settings.question
    explanation: PaperExplanation | ReviewerExplanation
    if question.paper is not None:
        explanation = audit.paper_explanation(audit.facts.paper_id(question.paper))
    else:
        assert question.reviewer is not None
        explanation = audit.reviewer_explanation(audit.facts.reviewer_id(question.reviewer))
    if settings.results.json:
        print_json(with_titles_and_names(explanation.to_dict(), audit.facts))
    else:
        likely = setup.undeclared.likely_among(audit.pair_set)
        marks = marks_on(audit.problem, audit.pair_set, likely.id_pairs() if likely else {})
        print(explanation_as_text(explanation, audit.facts, marks))


def _warn_if_invalid(audit: Audit) -> None:
    """Name the first breach, if there is one, as an explanation does not show them."""
    if not audit.valid:
        first = audit.breaches[0]
        text = f"The assignment is not valid. {first.message}"
        warn([Notice(General.WARNING, text, {"breach": first.kind})])
