"""The command `venue push`, which posts a saved assignment to a live venue."""

from collections.abc import Sequence

from ....assignment import Assignment
from ....files.assignments import read_assignment
from ....files.saving.atomic import prepare_folder
from ....files.tables.headers.layouts import ASSIGNMENT
from ....messages.logs import warn
from ....messages.notices import Notice
from ....problem.breaches import Breach, find_breaches
from ....solvers.alternates import alternates
from ....solvers.found import Found
from ....solvers.verification import verified
from ....venue.live import Venue
from ....venue.posting import Poster
from ... import exit_codes, terminal
from ...inputs import reader_for
from ...judging import accept_short_papers
from ...kinds import AboutCommand, CommandRefused
from ...settings import CommandSettings
from ...solving import SolvedVenue
from .limits import check_how_it_was_solved, has_limit_for_all
from .opening import open_whole_venue
from .transfer import downloaded, post

BREACHES_SHOWN = 20  # the rest are only counted

NO_ALTERNATES = Notice(
    AboutCommand.NO_ALTERNATES_POSTED,
    "No alternates are posted: under probability limits they must come from the run's own draw. "
    "`venue match --settings run.toml --post` repeats the run, and posts them too.",
)


def run(settings: CommandSettings) -> int:
    """Download the venue afresh, and post the assignment only if it is valid for it now."""
    live = settings.live
    output = settings.results.output
    reader = reader_for(settings.reading)
    reader.json_or_table(settings.assignment, ASSIGNMENT)  # so that a fault in it shows at once
    prepare_folder(output)
    venue = open_whole_venue(live, saves_reviewers=live.replace)
    is_all_limited = has_limit_for_all(settings, venue.configuration.settings())
    if is_all_limited:
        check_how_it_was_solved(settings.assignment)
    poster = Poster(venue, backups=output if live.replace else None)

    with downloaded(settings, venue, reader, to_post=True) as inputs:
        if inputs.problem.limits and not is_all_limited:  # those in a file show only now
            check_how_it_was_solved(settings.assignment)
        given = read_assignment(settings.assignment, inputs.problem, inputs.roster)
        pairs = given.pairs
        if live.keep_deployed:  # the file may hold only the new pairs
            pairs = pairs.union(inputs.problem.forced)
        judged = accept_short_papers(inputs, pairs) if settings.wishes.partial else inputs
        breaches = [*given.faults, *find_breaches(judged.problem, pairs)]
        if breaches:
            _print_refusal(breaches)
            return exit_codes.INVALID_ASSIGNMENT
        assignment = verified(judged.problem, "none", Found(pairs, str(settings.assignment)))
        warn(assignment.notices)
        post(poster, inputs, SolvedVenue(assignment, _alternates_to_post(assignment, venue)))
    return exit_codes.DONE


def _alternates_to_post(assignment: Assignment, venue: Venue) -> list[list[int]]:
    """Return as many alternates as the form asks for; under probability limits, none."""
    count = venue.configuration.settings().alternates
    if count and assignment.problem.limits:
        warn([NO_ALTERNATES])
        count = 0
    return alternates(assignment, count)


def _print_refusal(breaches: Sequence[Breach]) -> None:
    """Say that nothing was posted, and list the first of the reasons."""
    details = [breach.message for breach in breaches[:BREACHES_SHOWN]]
    if len(breaches) > BREACHES_SHOWN:
        details.append(f"And {len(breaches) - BREACHES_SHOWN:,} more.")
    text = "Nothing was posted, as the assignment is not valid for the venue as it is now."
    notice = Notice(CommandRefused.INVALID_FOR_VENUE, text, {"breaches": len(breaches)})
    terminal.print_error(notice, details)
