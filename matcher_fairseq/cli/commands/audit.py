"""The command `audit`, which checks and measures any assignment."""

from ...auditing.audit import Audit
from ...auditing.explain import PaperExplanation, ReviewerExplanation
from ...auditing.summary.text import audit_as_text, explanation_as_text
from ...comparing import Run
from ...files.assignments import read_assignment
from ...files.roster import Roster
from ...files.venue_files import Inputs
from ...messages.front_ends import COMMAND_LINE
from ...messages.logs import warn
from ...messages.notices import Notice
from .. import exit_codes, likely_conflicts
from ..destinations import prepare_report, print_json
from ..inputs import read_inputs
from ..judging import accept_short_papers, yardsticks_for
from ..kinds import AboutCommand
from ..record import record_of_audits
from ..settings import CommandSettings


def run(settings: CommandSettings) -> int:
    """Print an assignment's figures, or explain one paper or reviewer; and write any report.

    The exit code says whether the assignment is valid.
    """
    results = settings.results
    question = settings.question
    inputs = read_inputs(settings)
    prepare_report(results)
    given = read_assignment(settings.assignment, inputs.problem, inputs.roster)
    judged = accept_short_papers(inputs, given.pairs) if settings.wishes.partial else inputs
    audit = Audit(yardsticks_for(judged.problem, inputs, results), given)
    warn(judged.problem.notices)

    if question.paper is None and question.reviewer is None:
        _print_figures(audit, inputs, as_json=results.json)
    else:
        by_true_demands = audit
        if settings.wishes.partial:  # an explanation says what a short paper still needs
            by_true_demands = Audit(yardsticks_for(inputs.problem, inputs, results), given)
        _print_explanation(by_true_demands, settings, inputs.roster)
        _warn_if_invalid(audit)

    if results.report:
        from ..reporting import write_page_of_audits  # loads Matplotlib, which few runs need

        record = record_of_audits(settings, judged, made_a_draw=False)
        write_page_of_audits(results.report, [Run(settings.assignment.name, audit)], judged, record)
    return exit_codes.DONE if audit.valid else exit_codes.INVALID_ASSIGNMENT


def _print_figures(audit: Audit, inputs: Inputs, *, as_json: bool) -> None:
    likely = inputs.undeclared.likely_among(audit.pair_set)
    if as_json:
        figures = audit.to_dict()
        if likely is not None:
            figures["likely_conflicts"] = likely_conflicts.as_dict(likely)
        print_json(audit.captions.added_to(figures))
    else:
        remarks = [] if likely is None else [likely_conflicts.as_sentence(likely)]
        print(audit_as_text(audit, COMMAND_LINE, remarks))


def _print_explanation(audit: Audit, settings: CommandSettings, roster: Roster) -> None:
    """Print why the paper in question has its reviewers, or the reviewer their papers."""
    question = settings.question
    explanation: PaperExplanation | ReviewerExplanation
    if question.paper is not None:
        explanation = audit.paper_explanation(roster.spelling(question.paper, "paper"))
    else:
        assert question.reviewer is not None
        explanation = audit.reviewer_explanation(roster.spelling(question.reviewer, "reviewer"))
    if settings.results.json:
        print_json(audit.captions.added_to(explanation.to_dict()))
    else:
        print(explanation_as_text(explanation, audit.captions))


def _warn_if_invalid(audit: Audit) -> None:
    """Name the first breach, if there is one, as an explanation does not show them."""
    if not audit.valid:
        first = audit.breaches[0]
        text = f"The assignment is not valid. {first.message}"
        warn([Notice(AboutCommand.INVALID_ASSIGNMENT, text, {"breach": first.kind})])
