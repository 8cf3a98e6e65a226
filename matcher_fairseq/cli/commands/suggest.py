"""The command `suggest`, which names emergency reviewers."""

from ...auditing.suggestions import for_dropout, for_paper, suggestions_as_dict
from ...auditing.summary.text import suggestions_as_text
from ...files.assignments import read_previous
from ...messages.logs import warn
from ...messages.notices import Notice
from ...solvers.table import FOR_LIMITS
from .. import exit_codes
from ..destinations import print_json
from ..inputs import read_inputs
from ..kinds import AboutCommand
from ..settings import CommandSettings

NOT_DRAWN = Notice(
    AboutCommand.SUGGESTIONS_NOT_DRAWN,
    "Suggestions are not random, so probability limits do not hold for them. They do for "
    f"{FOR_LIMITS}'s alternates, and for what it adds with --previous.",
)


def run(settings: CommandSettings) -> int:
    """Print who could review one paper, or each paper of a reviewer who drops out."""
    question = settings.question
    inputs = read_inputs(settings)
    problem = inputs.problem
    roster = inputs.roster
    given = read_previous(settings.assignment, problem, roster)
    if question.paper is not None:
        paper = roster.spelling(question.paper, "paper")
        suggestions = for_paper(problem, given, paper, question.count)
    else:
        assert question.reviewer is not None  # the parser demands one of the two
        reviewer = roster.spelling(question.reviewer, "reviewer")
        suggestions = for_dropout(problem, given, reviewer, question.count)

    if problem.limits:
        warn([NOT_DRAWN])
    if settings.results.json:
        print_json(inputs.captions.added_to(suggestions_as_dict(suggestions)))
    else:
        print(suggestions_as_text(suggestions, inputs.captions))
    return exit_codes.DONE
