"""The commands that work with a live OpenReview venue, and how they reach it.

`check`, `match`, `pull`, `push`, `suggest` and `enable` are the commands. `transfer` has the steps
that download a venue and post a result.
"""

from ....errors import refusal
from ....messages.kinds import CommandRefused
from ....messages.logs import warn
from ....messages.notices import General, Notice
from ....settings import LiveSettings
from ....venue.live import Venue
from ....venue.session import Session


def open_venue(live: LiveSettings) -> Venue:
    """Log in, and return the venue of the configuration that the settings name."""
    return Venue(Session(live.baseurl), live.configuration)


def open_whole_venue(live: LiveSettings, *, saves_reviewers: bool) -> Venue:
    """Open the venue, and raise a `VenueError` if any of it is hidden from this account.

    If the command `saves_reviewers` in files, a chair who is also an author is warned of that.
    """
    if live.keep_deployed and live.revise_deployed:
        text = "--keep_deployed cannot be combined with --revise_deployed."
        raise refusal(CommandRefused.FLAGS_CLASH, text)
    venue = open_venue(live)
    venue.check_nothing_is_hidden()
    if venue.own_papers and saves_reviewers:
        text = (
            f"{venue.authorship()}. The files that this saves, and any report, will name its "
            "reviewers. To post without seeing them, use `venue match --post --no_files`."
        )
        warn([Notice(General.WARNING, text, {"papers": list(venue.own_papers)})])
    return venue
