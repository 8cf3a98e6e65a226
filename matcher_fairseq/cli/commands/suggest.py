"""The command `suggest`, which names emergency reviewers."""

from ...assignment.submission import Submission, from_ids
from ...auditing.figures import with_titles_and_names
from ...auditing.suggestions import for_dropout, for_papers, suggestions_as_dict
from ...auditing.summary.text import suggestions_as_text
from ...conference.builder import Setup
from ...messages.kinds import AboutCommand
from ...messages.logs import warn
from ...messages.notices import Notice
from ...runs import read_setup
from ...settings import Settings
from ...solvers.table import FOR_LIMITS
from ..terminal import print_json
from . import DONE

NOT_DRAWN = Notice(
    AboutCommand.SUGGESTIONS_NOT_DRAWN,
    "Suggestions are not random, so probability limits do not hold for them. They do for "
    f"{FOR_LIMITS}'s alternates, and for what it adds with --previous.",
)


def run(settings: Settings) -> int:
    """Print who could review some papers, or each paper of a reviewer who drops out."""
    setup = read_setup(settings)
    print_suggestions(settings, setup, from_ids(setup.problem, setup.facts.assignments.judged))
    return DONE


def print_suggestions(settings: Settings, setup: Setup, given: Submission) -> None:
    """Answer the question in the settings, for one assignment."""
    question = settings.question
    problem = setup.problem
    facts = setup.facts
    if question.papers_in_need:
        papers = [facts.paper_id(name) for name in question.papers_in_need]
        suggestions = for_papers(problem, given, papers, question.count)
    else:
        assert question.reviewer is not None  # the parser demands one of the two
        reviewer = facts.reviewer_id(question.reviewer)
        suggestions = for_dropout(problem, given, reviewer, question.count)

    if problem.limits:
        warn([NOT_DRAWN])
    if settings.results.json:
        print_json(with_titles_and_names(suggestions_as_dict(suggestions), facts))
    else:
        print(suggestions_as_text(suggestions, facts))
