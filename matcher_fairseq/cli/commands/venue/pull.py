"""The command `venue pull`, which saves a live venue's problem as files."""

from ....errors import InputError
from ....messages.logs import Notices
from ....messages.notices import General, Notice
from ....messages.wording import counted
from ....settings import Settings
from ....sources.pulled import claim_folder, save_folder
from ....venue.download import download
from ....venue.journal import resumable
from ....venue.live import Venue
from ....venue.proposals import Proposals, as_assignments_json
from .. import DONE
from . import open_whole_venue


def run(settings: Settings) -> int:
    """Download the venue, and any runs that were asked for, into a folder for `--venue`."""
    live = settings.live
    saves_reviewers = bool(live.runs) or live.keep_deployed or live.revise_deployed
    venue = open_whole_venue(live, saves_reviewers=saves_reviewers)
    runs = {title: _download_run(venue, title) for title in live.runs}
    notices = Notices()
    with resumable(claim_folder(live.folder, venue.configuration.id)) as journals:
        facts = download(
            venue,
            notices,
            journals=journals,
            keep_deployed=live.keep_deployed,
            revise_deployed=live.revise_deployed,
        )
        save_folder(live.folder, facts, runs, notices)
    print(
        f"Saved {counted(len(facts.papers), 'paper')}, "
        f"{counted(len(facts.reviewers), 'reviewer')} and {counted(len(runs), 'run')}. "
        f"Give `--venue {live.folder}` to match, audit or compare."
    )
    return DONE


def _download_run(venue: Venue, title: str) -> str:
    """Return the assignments that were proposed under a title, as an assignments.json has them."""
    invitation = venue.configuration.text("assignment_invitation")
    edges = Proposals(venue, invitation, title).read()
    if not edges:
        text = f"{invitation} has no proposed assignments under the title {title}."
        facts = {"invitation": invitation, "title": title}
        raise InputError(Notice(General.BAD_INPUT, text, facts))
    return as_assignments_json(edges)
