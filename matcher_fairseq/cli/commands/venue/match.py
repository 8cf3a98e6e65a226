"""The command `venue match`, which solves a live venue and may post the result."""

from ....errors import InputError
from ....messages.kinds import CommandRefused
from ....messages.logs import log
from ....messages.notices import Notice
from ....runs import understood
from ....runs.saving import RunSaver, prepare_output
from ....runs.solving import read_wishes, solve_setup
from ....settings import Settings
from ....settings.flags import flag_needs_another
from ....sources import reader_for
from ....sources.given import read_given
from ....sources.systems.spreadsheet import Outcome
from ....venue.discretion import withholding
from ....venue.live import Venue
from ....venue.posting import Poster
from .. import DONE
from ..match import print_summary, save_and_print
from . import open_whole_venue
from .transfer import (
    check_solver_is_named,
    downloaded,
    has_limit_for_all,
    post,
    save_amendments,
    save_removals,
    with_earlier_amendments,
)


def run(settings: Settings) -> int:
    """Download and solve the venue. Save the run unless `--no_files`, and post it if `--post`."""
    live = settings.live
    _check_flags_agree(settings)
    prepare_output(settings.results)
    venue = open_whole_venue(live, saves_reviewers=not live.no_files)
    with withholding(venue.own_papers if live.no_files else {}):
        _match(with_earlier_amendments(settings, settings.results.output), venue)
    return DONE


def _match(settings: Settings, venue: Venue) -> None:
    live = settings.live
    output = settings.results.output
    if live.post and has_limit_for_all(settings, venue.configuration.settings()):
        check_solver_is_named(settings)
    # Making the poster checks that posting can work, so it comes before the long download.
    poster = _poster_for(venue, settings) if live.post else None

    reader = reader_for(settings, with_digests=True)
    given = read_given(settings, reader)
    with downloaded(settings, venue, reader, given, to_post=live.post) as setup:
        log.info("%s", understood(setup))
        if live.post and setup.problem.limits:  # those in a file show only now
            check_solver_is_named(settings)
        wishes = read_wishes(settings, setup)
        saver = RunSaver(settings, setup)
        solution = solve_setup(settings, setup, wishes)
        if live.no_files:
            print_summary(solution, setup, settings, files={})
            save_removals(Outcome(solution.assignment, setup.facts), output)
            save_amendments(setup.facts, output)
        else:
            save_and_print(saver, solution, setup, settings)
        if poster is None:
            print("Nothing was posted. Add --post, or use `venue push` on the saved assignment.")
        else:
            post(poster, setup, solution, output)


def _check_flags_agree(settings: Settings) -> None:
    """Raise an `InputError` if a flag about posting lacks `--post`, or contradicts another."""
    live = settings.live
    results = settings.results
    if live.replace and not live.post:
        raise flag_needs_another("replace", needed="post")
    if live.allow_missing_conflicts and not live.post:
        raise flag_needs_another("allow_missing_conflicts", needed="post")
    if live.no_files and not live.post:
        raise flag_needs_another("no_files", needed="post")
    if live.revise_deployed and settings.wishes.previous:
        text = (
            "--previous cannot be combined with --revise_deployed, which revises what is deployed."
        )
        raise InputError(Notice(CommandRefused.FLAGS_CLASH, text, {"flag": "previous"}))
    if live.no_files and (results.report or results.format):
        text = "--no_files cannot be combined with --report or --format."
        raise InputError(Notice(CommandRefused.FLAGS_CLASH, text, {"flag": "no_files"}))


def _poster_for(venue: Venue, settings: Settings) -> Poster:
    """Return the poster. With `--no_files`, its backups leave out the chair's own papers."""
    return Poster(
        venue,
        backups=settings.results.output if settings.live.replace else None,
        unseen=venue.own_papers if settings.live.no_files else (),
    )
