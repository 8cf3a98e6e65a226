"""Downloads a live venue's problem, and posts an assignment to it.

A result that ignores the probability limits must not be posted by oversight, as the default solver
is deterministic. A chair who names a solver has made a choice, and is only warned.
"""

import csv
import hashlib
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ....atomic import write_files
from ....auditing.audit import Audit
from ....auditing.yardsticks import Yardsticks
from ....conference.builder import Setup
from ....conference.facts import Facts
from ....errors import InputError, VenueError
from ....messages.kinds import AboutCommand, CommandRefused, Unsafe
from ....messages.logs import warn
from ....messages.notices import Notice
from ....messages.wording import counted, printable
from ....problem.kinds import BadProblem
from ....problem.probability_limits import NO_LIMIT
from ....runs.record import Record, read_record
from ....runs.results import AMENDMENTS, RECORD, REMOVALS, of_same_run
from ....runs.solving import SolvedVenue
from ....settings import Settings
from ....settings.venue import Form
from ....solvers.table import DEFAULT_SOLVER, FOR_LIMITS, SOLVERS
from ....sources import amendments, conference_of
from ....sources.given import Given
from ....sources.systems.spreadsheet import Outcome, removals_as_csv
from ....sources.tables import Reader
from ....venue.download import download
from ....venue.download.deployed import deployed_invitation, deployed_pairs
from ....venue.journal import discard_journals, resumable
from ....venue.live import Venue
from ....venue.posting import Poster
from ....venue.safety import check_changeable, check_conflicts_were_computed

DIGITS_IN_FOLDER_NAME = 8  # of a hash of the configuration's id, which may hold any character

DEPLOY = "Browse and deploy it in OpenReview."

NO_KNOWN_DRAW = Notice(
    AboutCommand.PUSHED_WITHOUT_KNOWN_DRAW,
    "There are probability limits, but no run.toml beside this assignment shows a solver that "
    f"honours them, as {FOR_LIMITS} does. The pairs alone cannot show it.",
)


@contextmanager
def downloaded(
    settings: Settings, venue: Venue, reader: Reader, given: Given, *, to_post: bool
) -> Iterator[Setup]:
    """Download the venue, and give its setup, with the user's own tables added.

    If the server fails or Ctrl-C is pressed within the block, the scores stay in a hidden folder,
    so that the same command can resume. What is `to_post` is always read afresh.

    Raises:
        VenueError: If it is `to_post`, the venue lacks conflicts, and no flag allows that.
    """
    live = settings.live
    settings = with_papers_ids(settings, venue)
    asked = settings.amending
    in_pairs = [reviewer for _, reviewer in (*asked.conflict, *asked.assign, *asked.allow)]
    venue.learn_addresses([*given.people_named(), *asked.drop, *in_pairs])
    looks_for_ties = settings.command == "venue match" or bool(settings.policy.conflicts_from)
    with _journals(settings.results.output, venue, to_post=to_post) as journals:
        facts = download(
            venue,
            reader.notices,
            journals=journals,
            keep_deployed=live.keep_deployed,
            revise_deployed=live.revise_deployed,
            needs_authors_profiles=looks_for_ties or bool(settings.policy.paper_columns),
        )
        if to_post and not live.allow_missing_conflicts:
            check_conflicts_were_computed(reader.notices)
        if live.no_files:
            facts = replace(facts, own_papers=venue.own_papers)
        with _explaining_forced_authors(facts):
            setup = conference_of(given, settings, reader, facts).setup
        yield setup


def with_papers_ids(settings: Settings, venue: Venue) -> Settings:
    """Return the settings in which each paper that a flag gives by its number has its id."""
    by_number = {str(number): paper for paper, number in venue.papers.items()}

    def ids(papers: Sequence[str]) -> tuple[str, ...]:
        return tuple(by_number.get(paper, paper) for paper in papers)

    def pairs(given: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
        return [(by_number.get(paper, paper), reviewer) for paper, reviewer in given]

    asked = settings.amending
    amending = replace(
        asked,
        withdraw=ids(asked.withdraw),
        conflict=pairs(asked.conflict),
        assign=pairs(asked.assign),
        allow=pairs(asked.allow),
    )
    question = replace(settings.question, papers_in_need=ids(settings.question.papers_in_need))
    return replace(settings, amending=amending, question=question)


def with_earlier_amendments(settings: Settings, folder: Path) -> Settings:
    """Return a revision's settings with the amendments in a folder, unless they name others."""
    table = folder / AMENDMENTS
    if not settings.live.revise_deployed or settings.sources.amendments or not table.is_file():
        return settings
    return replace(settings, sources=replace(settings.sources, amendments=table))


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
def _explaining_forced_authors(venue: Facts) -> Iterator[None]:
    """Say so where a pair that is "both forced and in conflict" is of a paper and its author."""
    try:
        yield
    except InputError as error:
        facts = error.notice.facts
        is_clash = error.kind is BadProblem.FORCED_CONFLICT
        if is_clash and facts["reviewer"] in venue.papers[str(facts["paper"])].authors:
            text = (
                f"{facts['reviewer']} is an author of paper {facts['paper']}, and cannot review "
                "it. Remove that pair from the file of --keep or --constraints."
            )
            error.restate(Notice(CommandRefused.AUTHOR_KEPT_OR_FORCED, text, facts))
        raise


def post(poster: Poster, setup: Setup, solution: SolvedVenue, folder: Path) -> None:
    """Propose the solution's pairs, but for any that are deployed, and say how to deploy them.

    Raises:
        VenueError: If some are deployed, and the solution took no account of that.
    """
    assignment = solution.assignment
    problem = assignment.problem
    venue = poster.venue
    outcome = Outcome(assignment, setup.facts)
    deployed = deployed_pairs(venue)
    known = {*setup.facts.assignments.deployed, *(setup.facts.assignments.movable or ())}
    if repeated := deployed.intersection(outcome.pairs()) - known:
        check_changeable(venue)  # a deployed title is the likelier cause
        text = (
            f"Nothing was posted: it would propose {counted(len(repeated), 'pair')} already "
            "deployed. Give --keep_deployed for a second round or --revise_deployed for changes; "
            "or to start afresh, undeploy the earlier run."
        )
        raise VenueError(Notice(Unsafe.PAIRS_DEPLOYED, text, {"pairs": len(repeated)}))

    new_reviewers = []
    for paper, indices in zip(problem.papers, assignment.reviewers, strict=True):
        new = [index for index in indices if (paper, problem.reviewers[index]) not in deployed]
        new_reviewers.append(new)
    share = Audit(
        Yardsticks(problem, with_optimum=True, progress=True), assignment
    ).share_of_optimum
    summary = poster.post(problem, new_reviewers, solution.alternates, share)
    if deployed:
        print(
            summary,
            *_steps_to_deploy(outcome, venue, folder, adds_any=any(new_reviewers)),
            sep="\n",
        )
    else:
        print(summary, DEPLOY)


def save_removals(outcome: Outcome, folder: Path) -> None:
    """Write the deployed pairs to remove, but for those of the chair's own papers.

    A run's own file of the same pairs stays, as it has the reasons.
    """
    facts = outcome.facts
    if facts.assignments.movable is not None:
        seen = [each for each in outcome.removals() if each.paper not in facts.own_papers]
        path = folder / REMOVALS
        text = removals_as_csv(seen, facts)
        old = path.read_text("utf-8", errors="replace") if path.is_file() else ""
        if outcome.assignment.changes is not None or _pairs_in(old) != _pairs_in(text):
            write_files({path: text})


def _pairs_in(table: str) -> list[list[str]]:
    return [row[:2] for row in csv.reader(io.StringIO(table))]


def save_amendments(facts: Facts, folder: Path) -> None:
    """Write the amendments if any is new, for a command that saves no run."""
    if any(each.is_new for each in facts.amendments):
        write_files({folder / AMENDMENTS: amendments.as_csv(facts.amendments)})


def _steps_to_deploy(outcome: Outcome, venue: Venue, folder: Path, *, adds_any: bool) -> list[str]:
    """Return how to deploy beside deployed pairs. The removals come first, as they make room."""
    configuration = venue.configuration
    steps = []
    may_hide_some = outcome.facts.own_papers and outcome.facts.assignments.movable is not None
    if outcome.removals() or may_hide_some:
        steps.append(
            f"Remove the pairs in {folder / REMOVALS} from {deployed_invitation(configuration)}: "
            "in the edge browser, or by posting each edge again with a `ddate`."
        )
    if may_hide_some:
        steps.append("That file leaves out your own papers; let another chair run this for those.")
    if adds_any:
        steps.append(
            "Add the proposed pairs with openreview-py's "
            f"`venue.set_assignments({configuration.title!r}, {configuration.committee!r}, "
            "overwrite=False)`. Any other way removes the deployed ones."
        )
    return [printable(f"{number}. {step}") for number, step in enumerate(steps, start=1)]


def has_limit_for_all(settings: Settings, form: Form) -> bool:
    """Say whether the flag, or else the form, limits every pair. That needs no download.

    A form's limit that is out of range counts, as the chair has tried to set one.
    """
    given = settings.sources.probability_limits
    if isinstance(given, Path):
        return False
    limit = form.probability_limit if given is None else given
    return limit != NO_LIMIT


def check_solver_is_named(settings: Settings) -> None:
    """Raise an `InputError` if the default solver would run. It is for a post under limits."""
    if not settings.solving.is_solver_named:
        raise _refusal(
            f"the default solver, {DEFAULT_SOLVER}, would ignore it. Give --solver {FOR_LIMITS} "
            f"to honour it, or --solver {DEFAULT_SOLVER} to post without it."
        )


def check_how_it_was_solved(assignment: Path) -> None:
    """Look a saved assignment up in its run's record. It is for a push under limits.

    Raises:
        InputError: If it came from the default solver, which nobody named.
    """
    record = _record_beside(assignment)
    if record is not None and "solver" not in record:
        raise _refusal(
            f"{assignment} is from the default solver, which ignored it. Match again with "
            f"--solver {FOR_LIMITS} to honour it, or add --probability_limits 1 to post without it."
        )
    solver = None if record is None else SOLVERS.get(str(record["solver"]))
    if solver is None or not solver.honours_limits:
        warn([NO_KNOWN_DRAW])


def _record_beside(assignment: Path) -> Record | None:
    """Return the record of the run that saved an assignment, or None if there is none to read."""
    if not assignment.name.startswith("assignments"):
        return None
    try:
        record = read_record(of_same_run(assignment, RECORD))
    except InputError:
        return None
    is_written_by_hand = "version" not in record
    return None if is_written_by_hand else record


def _refusal(cause_and_remedy: str) -> InputError:
    text = f"Nothing was posted: there is a probability limit, and {cause_and_remedy}"
    facts = {"better_solver": FOR_LIMITS}
    return InputError(Notice(CommandRefused.LIMIT_NEEDS_SOLVER, text, facts))
