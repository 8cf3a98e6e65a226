"""The command `venue match`, which solves a live venue and may post the result."""

from ....errors import InputError
from ....messages.logs import log
from ....messages.notices import Notice
from ....venue.live import Venue
from ....venue.posting import Poster
from ... import exit_codes
from ...destinations import prepare_output
from ...inputs import reader_for, understood
from ...kinds import CommandRefused, flag_needs_another
from ...output import RunSaver, print_summary
from ...settings import CommandSettings
from ...solving import read_wishes, solve_inputs
from .limits import check_solver_is_named, has_limit_for_all
from .opening import open_whole_venue
from .transfer import downloaded, post


def run(settings: CommandSettings) -> int:
    """Download and solve the venue. Save the run unless `--no_files`, and post it if `--post`."""
    live = settings.live
    _check_flags_agree(settings)
    prepare_output(settings.results)
    venue = open_whole_venue(live, saves_reviewers=not live.no_files)
    if live.post and has_limit_for_all(settings, venue.configuration.settings()):
        check_solver_is_named(settings)
    # Making the poster checks that posting can work, so it comes before the long download.
    poster = _poster_for(venue, settings) if live.post else None

    with downloaded(settings, venue, reader_for(settings.reading), to_post=live.post) as inputs:
        log.info("%s", understood(inputs))
        if live.post and inputs.problem.limits:  # those in a file show only now
            check_solver_is_named(settings)
        wishes = read_wishes(settings, inputs)
        saver = RunSaver(settings, inputs)
        solution = solve_inputs(settings, inputs, wishes)
        if live.no_files:
            print_summary(solution, inputs)
        else:
            saver.save(solution)
        if poster is None:
            print("Nothing was posted. Add --post, or use `venue push` on the saved assignment.")
        else:
            post(poster, inputs, solution)
    return exit_codes.DONE


def _check_flags_agree(settings: CommandSettings) -> None:
    """Raise an `InputError` if a flag about posting lacks `--post`, or contradicts another."""
    live = settings.live
    results = settings.results
    if live.replace and not live.post:
        raise flag_needs_another("replace", needed="post")
    if live.allow_missing_conflicts and not live.post:
        raise flag_needs_another("allow_missing_conflicts", needed="post")
    if live.no_files and not live.post:
        raise flag_needs_another("no_files", needed="post")
    if live.no_files and (results.report or results.format):
        text = "--no_files cannot be combined with --report or --format."
        raise InputError(Notice(CommandRefused.FLAGS_CLASH, text, {"flag": "no_files"}))


def _poster_for(venue: Venue, settings: CommandSettings) -> Poster:
    """Return the poster. With `--no_files`, its backups leave out the chair's own papers."""
    return Poster(
        venue,
        backups=settings.results.output if settings.live.replace else None,
        unseen=venue.own_papers if settings.live.no_files else (),
    )
