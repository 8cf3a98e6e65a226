"""The command `venue suggest`, which names emergency reviewers for what a venue has deployed."""

from dataclasses import replace

from ....messages.logs import log
from ....runs import understood
from ....runs.solving import deployed_assignment
from ....settings import Settings
from ....sources import reader_for
from ....sources.given import read_given
from .. import DONE
from ..suggest import print_suggestions
from . import open_whole_venue
from .transfer import downloaded, with_earlier_amendments, with_papers_ids


def run(settings: Settings) -> int:
    """Download the venue as for a revision, and print who could take the papers in question."""
    settings = replace(settings, live=replace(settings.live, revise_deployed=True))
    settings = with_earlier_amendments(settings, settings.results.output)
    reader = reader_for(settings)
    given = read_given(settings, reader)
    venue = open_whole_venue(settings.live, saves_reviewers=False)
    venue.learn_addresses(filter(None, [settings.question.reviewer]))
    with downloaded(settings, venue, reader, given, to_post=False) as setup:
        log.info("%s", understood(setup))
        print_suggestions(with_papers_ids(settings, venue), setup, deployed_assignment(setup))
    return DONE
