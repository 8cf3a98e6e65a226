"""The command `audit`, which checks and measures any assignment."""

from ...assignment.submission import from_ids
from ...auditing.audit import Audit
from ...auditing.explain import PaperExplanation, ReviewerExplanation
from ...auditing.figures import with_titles_and_names
from ...auditing.summary.text import audit_as_text, explanation_as_text
from ...comparing import Run
from ...conference.builder import Setup
from ...conference.undeclared import LABEL
from ...messages.front_ends import COMMAND_LINE
from ...messages.logs import warn
from ...messages.notices import General, Notice
from ...runs import read_setup
from ...runs.judging import accept_short_papers, yardsticks_for
from ...runs.record import record_of_audits
from ...runs.replaced import replacement_warnings
from ...runs.saving import prepare_report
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
    audit = Audit(yardsticks_for(judged.problem, setup, results), given)
    warn(judged.problem.notices)
    setup.notices.add(*replacement_warnings(settings, setup.facts.assignments.judged))

    if question.paper is None and question.reviewer is None:
        _print_figures(audit, setup, as_json=results.json)
    else:
        by_true_demands = audit
        if settings.wishes.partial:  # an explanation says what a short paper still needs
            by_true_demands = Audit(yardsticks_for(setup.problem, setup, results), given)
        _print_explanation(by_true_demands, settings)
        _warn_if_invalid(audit)

    if results.report:
        from ...runs.reporting import write_page_of_audits  # loads Matplotlib, which few runs need

        record = record_of_audits(settings, judged, made_a_draw=False)
        write_page_of_audits(results.report, [Run(question.assignment.name, audit)], judged, record)
    return DONE if audit.valid else INVALID_ASSIGNMENT


def _print_figures(audit: Audit, setup: Setup, *, as_json: bool) -> None:
    likely = setup.undeclared.likely_among(audit.pair_set)
    if as_json:
        figures = audit.to_dict()
        if likely is not None:
            figures["likely_conflicts"] = likely.to_dict()
        print_json(with_titles_and_names(figures, audit.facts))
    else:
        remarks = [] if likely is None else [f"{LABEL}: {likely.in_words()}."]
        print(audit_as_text(audit, COMMAND_LINE, remarks))


def _print_explanation(audit: Audit, settings: Settings) -> None:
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
        print(explanation_as_text(explanation, audit.facts))


def _warn_if_invalid(audit: Audit) -> None:
    """Name the first breach, if there is one, as an explanation does not show them."""
    if not audit.valid:
        first = audit.breaches[0]
        text = f"The assignment is not valid. {first.message}"
        warn([Notice(General.WARNING, text, {"breach": first.kind})])
