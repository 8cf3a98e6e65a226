"""Downloads a live venue's problem, and posts an assignment to it."""

import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ....errors import InputError
from ....files.pulled import people_named, read_snapshot
from ....files.tables.reader import Reader
from ....files.venue_files import Inputs
from ....messages.notices import Notice
from ....problem.kinds import BadProblem
from ....venue.download import Download
from ....venue.journal import discard_journals, resumable
from ....venue.live import Venue
from ....venue.posting import Poster
from ....venue.safety import check_conflicts_were_computed
from ...inputs import given_sources, later_files, rule_files
from ...kinds import CommandRefused
from ...settings import CommandSettings
from ...solving import SolvedVenue

DIGITS_IN_FOLDER_NAME = 8  # of a hash of the configuration's id, which may hold any character

DEPLOY = "Browse and deploy it in OpenReview."
DEPLOY_BESIDE_EARLIER_ROUND = (
    "Do not use the Deploy button, which would remove the deployed assignments. Deploy with "
    "openreview-py's `venue.set_assignments(TITLE, COMMITTEE, overwrite=False)`."
)


@contextmanager
def downloaded(
    settings: CommandSettings, venue: Venue, reader: Reader, *, to_post: bool
) -> Iterator[Inputs]:
    """Download the venue, and give it as inputs, with the user's own constraints and rules added.

    If the server fails or Ctrl-C is pressed within the block, the scores stay in a hidden folder,
    so that the same command can resume. What is `to_post` is always read afresh.

    Raises:
        VenueError: If it is `to_post`, the venue lacks conflicts, and no flag allows that.
    """
    given = given_sources(settings.sources)
    rules = rule_files(settings.rules)
    venue.learn_addresses(people_named(given, rules, reader))

    with _journals(settings.results.output, venue, to_post=to_post) as journals:
        download = Download(venue, journals)
        snapshot = download.snapshot(keep_deployed=settings.live.keep_deployed)
        reader.notices += download.notices  # for the report; they have been shown already
        if to_post and not settings.live.allow_missing_conflicts:
            check_conflicts_were_computed(download.notices)
        roster = snapshot.roster(reader)
        with _explaining_forced_authors(download.own_papers):
            inputs = read_snapshot(snapshot, roster, given, rules, later_files(settings))
        yield inputs


@contextmanager
def _journals(output: Path, venue: Venue, *, to_post: bool) -> Iterator[Path | None]:
    """Give the folder from which a download resumes; for a post, delete it and give None.

    Only reading every score again could make sure that the kept ones are still current.
    """
    digest = hashlib.sha256(venue.configuration.id.encode()).hexdigest()
    unfinished = output / f".unfinished-{digest[:DIGITS_IN_FOLDER_NAME]}"
    if to_post:
        discard_journals(unfinished)
        yield None
    else:
        with resumable(unfinished) as journals:
            yield journals


@contextmanager
def _explaining_forced_authors(own_papers: Collection[tuple[str, str]]) -> Iterator[None]:
    """Say so where a pair that is "both forced and in conflict" is of a paper and its author."""
    try:
        yield
    except InputError as error:
        facts = error.notice.facts
        pair = (facts.get("paper"), facts.get("reviewer"))
        if error.kind is BadProblem.FORCED_CONFLICT and pair in own_papers:
            text = (
                f"{facts['reviewer']} is an author of paper {facts['paper']}, and cannot review "
                "it. Remove that pair from the file of --keep or --constraints."
            )
            error.restate(Notice(CommandRefused.AUTHOR_KEPT_OR_FORCED, text, facts))
        raise


def post(poster: Poster, inputs: Inputs, solution: SolvedVenue) -> None:
    """Propose the solution's pairs, but for any that are deployed, and say how to deploy them."""
    problem = inputs.problem
    deployed = set()
    if inputs.venue is not None:
        deployed = {(paper, reviewer) for paper, reviewer in inputs.venue.deployed}

    new_reviewers = []
    for paper, indices in zip(problem.papers, solution.assignment.reviewers, strict=True):
        new = [index for index in indices if (paper, problem.reviewers[index]) not in deployed]
        new_reviewers.append(new)
    outcome = poster.post(problem, new_reviewers, solution.alternates)
    print(outcome, DEPLOY_BESIDE_EARLIER_ROUND if deployed else DEPLOY)
