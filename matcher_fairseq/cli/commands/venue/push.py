"""The command `venue push`, which posts a saved assignment to a live venue."""

from collections.abc import Sequence

from ....assignment import Assignment
from ....assignment.submission import from_ids
from ....atomic import prepare_folder
from ....conference.builder import Setup
from ....messages.kinds import AboutCommand, CommandRefused
from ....messages.logs import warn
from ....messages.notices import Notice
from ....problem.breaches import Breach, find_breaches
from ....runs.judging import accept_short_papers
from ....runs.solving import SolvedVenue, alternates_for
from ....settings import Settings
from ....solvers.found import Found
from ....solvers.run import Run
from ....solvers.verification import verified
from ....sources import reader_for
from ....sources.given import read_given
from ....sources.systems.spreadsheet import Outcome
from ....venue.posting import Poster
from ... import terminal
from .. import DONE, INVALID_ASSIGNMENT
from . import open_whole_venue
from .transfer import (
    check_how_it_was_solved,
    downloaded,
    has_limit_for_all,
    post,
    save_amendments,
    save_removals,
    with_earlier_amendments,
)

BREACHES_SHOWN = 20  # the rest are only counted

NO_ALTERNATES = Notice(
    AboutCommand.NO_ALTERNATES_POSTED,
    "No alternates are posted: under probability limits they must come from the run's own draw. "
    "`venue match --settings run.toml --post` repeats the run, and posts them too.",
)


def run(settings: Settings) -> int:
    """Download the venue afresh, and post the assignment only if it is valid for it now."""
    live = settings.live
    output = settings.results.output
    path = settings.question.assignment
    assert path is not None
    settings = with_earlier_amendments(settings, path.parent)
    reader = reader_for(settings)
    tables = read_given(settings, reader)  # first, so that a fault in one shows at once
    prepare_folder(output)
    venue = open_whole_venue(live, saves_reviewers=live.replace or live.revise_deployed)
    is_all_limited = has_limit_for_all(settings, venue.configuration.settings())
    if is_all_limited:
        check_how_it_was_solved(path)
    poster = Poster(venue, backups=output if live.replace else None)

    with downloaded(settings, venue, reader, tables, to_post=True) as setup:
        if setup.problem.limits and not is_all_limited:  # those in a file show only now
            check_how_it_was_solved(path)
        given = from_ids(setup.problem, setup.facts.assignments.judged)
        pairs = given.pairs
        if live.keep_deployed:  # the file may hold only the new pairs
            pairs = pairs.union(setup.problem.forced)
        judged = accept_short_papers(setup, pairs) if settings.wishes.partial else setup
        breaches = [*given.faults, *find_breaches(judged.problem, pairs)]
        if breaches:
            _print_refusal(breaches)
            return INVALID_ASSIGNMENT
        assignment = verified(judged.problem, "none", Found(pairs, str(path)), Run())
        warn(assignment.notices)
        save_removals(Outcome(assignment, setup.facts), output)
        save_amendments(setup.facts, path.parent)
        post(poster, setup, SolvedVenue(assignment, _alternates_to_post(assignment, setup)), output)
    return DONE


def _alternates_to_post(assignment: Assignment, setup: Setup) -> list[list[int]]:
    """Return as many alternates as the form asks for; under probability limits, none."""
    assert setup.facts.form is not None
    count = setup.facts.form.alternates
    if count and assignment.problem.limits:
        warn([NO_ALTERNATES])
        count = 0
    return alternates_for(assignment, setup, count)


def _print_refusal(breaches: Sequence[Breach]) -> None:
    """Say that nothing was posted, and list the first of the reasons."""
    details = [breach.message for breach in breaches[:BREACHES_SHOWN]]
    if len(breaches) > BREACHES_SHOWN:
        details.append(f"And {len(breaches) - BREACHES_SHOWN:,} more.")
    text = "Nothing was posted, as the assignment is not valid for the venue as it is now."
    notice = Notice(CommandRefused.INVALID_FOR_VENUE, text, {"breaches": len(breaches)})
    terminal.print_error(notice, details)
