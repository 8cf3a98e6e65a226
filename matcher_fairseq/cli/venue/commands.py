"""The commands that work on one configuration."""

import argparse
import hashlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import InputError
from ...messages.logs import log, warn
from ...messages.wording import counted, printable
from ..audit import INVALID, accept_short_papers
from ..inputs import given_for, reader_for, understood
from ..output import Output, prepare_output
from ..solving import solve_inputs, wishes_from

if TYPE_CHECKING:
    from ...assignment import Assignment
    from ...files.tables.reader import Reader
    from ...files.venue_files import Inputs
    from ...venue.live import Venue
    from ...venue.posting import Poster

REFUSED = 6
DEPLOY = "Browse and deploy it in OpenReview."
NO_ALTERNATES = (
    "No alternates are posted: under probability limits they must come from the run's own draw. "
    "`venue match --settings run.toml --post` repeats the run, and posts them too."
)
DEPLOY_BESIDE = (
    "Do not use the Deploy button, which would remove the deployed assignments. Deploy with "
    "openreview-py's `venue.set_assignments(TITLE, COMMITTEE, overwrite=False)`."
)


def check(args: argparse.Namespace) -> int:
    from ...venue.check import TROUBLE, check

    troubles = 0
    for title, lines in check(_open(args)):
        print(title, *(f"  {printable(line)}" for line in lines), sep="\n", flush=True)
        troubles += sum(line.startswith(TROUBLE) for line in lines)
    print(f"\n{counted(troubles, 'trouble')} to mend." if troubles else "\nNo trouble was found.")
    return REFUSED if troubles else 0


def match(args: argparse.Namespace) -> None:
    from ...venue.posting import Poster

    for flag in ("replace", "no_files"):
        if getattr(args, flag) and not args.post:
            raise InputError(f"--{flag} needs --post.")
    if args.no_files and (args.report or args.format):
        raise InputError("--no_files cannot be combined with --report or --format.")
    prepare_output(args)
    venue = _open_whole(args, saves_files=not args.no_files)
    backups, unseen = (
        args.output if args.replace else None,
        venue.own_papers if args.no_files else (),
    )
    poster = Poster(venue, backups, unseen) if args.post else None
    with _downloaded(args, venue, reader_for(args)) as inputs:
        log.info("%s", understood(inputs))
        wishes = wishes_from(args, inputs)
        output = Output(args, inputs)
        assignment, alternates = solve_inputs(inputs, args, wishes)
        if args.no_files:
            print(assignment)
        else:
            output.write(assignment, alternates)
        if poster:
            _post(poster, inputs, assignment, alternates)
        else:
            print("Nothing was posted. Add --post, or use `venue push` on the saved assignment.")


def pull(args: argparse.Namespace) -> None:
    from ...files.pulled.folder import claim_folder, save_folder
    from ...venue.download import Download
    from ...venue.journal import resumable

    venue = _open_whole(args, saves_files=bool(args.runs or args.keep_deployed))
    runs = {title: _existing_run(venue, title) for title in args.runs}
    with resumable(claim_folder(args.folder, venue.configuration.id)) as journals:
        snapshot = Download(venue, journals).snapshot(args.keep_deployed)
        save_folder(args.folder, snapshot, runs)
    print(
        f"Saved {counted(len(snapshot.papers), 'paper')}, "
        f"{counted(len(snapshot.reviewers), 'reviewer')} and {counted(len(runs), 'run')}. "
        f"Give `--venue {args.folder}` to match, audit or compare."
    )


def push(args: argparse.Namespace) -> int:
    from ...files.assignments import read_assignment
    from ...files.atomic import prepare_folder
    from ...files.tables.layouts import ASSIGNMENT
    from ...problem.breaches import find_breaches
    from ...solvers.alternates import alternates
    from ...solvers.found import Found
    from ...solvers.verification import verified
    from ...venue.posting import Poster

    reader = reader_for(args)
    reader.json_or_table(args.assignment, ASSIGNMENT)  # a fault in it shows at once
    prepare_folder(args.output)
    venue = _open_whole(args, saves_files=args.replace)
    poster = Poster(venue, args.output if args.replace else None)
    with _downloaded(args, venue, reader) as inputs:
        pairs, faults, _ = read_assignment(args.assignment, inputs.problem, inputs.roster)
        if args.keep_deployed:  # the file may hold only the new pairs
            pairs = pairs.union(inputs.problem.forced)
        problem = (accept_short_papers(inputs, pairs) if args.partial else inputs).problem
        if breaches := [*faults, *find_breaches(problem, pairs)]:
            _print_breaches([printable(breach.message) for breach in breaches])
            return INVALID
        assignment = verified(problem, "none", Found(pairs, str(args.assignment)))
        warn(assignment.notices)
        count = venue.configuration.settings().alternates
        warn([NO_ALTERNATES] * bool(count and problem.limits))
        _post(poster, inputs, assignment, alternates(assignment, 0 if problem.limits else count))
    return 0


def _open(args: argparse.Namespace) -> "Venue":
    from ...venue.live import Venue
    from ...venue.session import Session

    return Venue(Session(args.baseurl), args.configuration)


def _open_whole(args: argparse.Namespace, saves_files: bool) -> "Venue":
    venue = _open(args)
    venue.check_nothing_is_hidden()
    if venue.own_papers and saves_files:
        warn(
            [
                f"{venue.authorship()}. The files that this saves, and any report, will name its "
                "reviewers. To post without seeing them, use `venue match --post --no_files`."
            ]
        )
    return venue


@contextmanager
def _downloaded(args: argparse.Namespace, venue: "Venue", reader: "Reader") -> Iterator["Inputs"]:
    """The scores stay in the output folder for as long as the command may have to be resumed."""
    from ...files.pulled import people_named, read_snapshot
    from ...files.rule_files import RuleFiles
    from ...venue.download import Download
    from ...venue.journal import resumable

    rules = RuleFiles(**given_for(RuleFiles, args))
    venue.learn_addresses(people_named(args.constraints, args.probability_limits, rules, reader))
    name = hashlib.sha256(venue.configuration.id.encode()).hexdigest()[:8]
    with resumable(Path(args.output, f".unfinished-{name}")) as journals:
        download = Download(venue, journals)
        snapshot = download.snapshot(args.keep_deployed)
        reader.notices += download.notices
        flags = {
            key: getattr(args, key, None) for key in ("constraints", "keep", "probability_limits")
        }
        yield read_snapshot(snapshot, snapshot.roster(reader), flags, rules)


def _post(
    poster: "Poster", inputs: "Inputs", assignment: "Assignment", alternates: list[list[int]]
) -> None:
    problem, deployed = (
        inputs.problem,
        set(map(tuple, inputs.venue.deployed if inputs.venue else ())),
    )
    new = [
        [reviewer for reviewer in reviewers if (paper, problem.reviewers[reviewer]) not in deployed]
        for paper, reviewers in zip(problem.papers, assignment.reviewers, strict=True)
    ]
    print(poster.post(problem, new, alternates), DEPLOY_BESIDE if deployed else DEPLOY)


def _existing_run(venue: "Venue", title: str) -> str:
    from ...venue.proposals import Proposals, as_assignments_json

    invitation = venue.configuration.text("assignment_invitation")
    edges = Proposals(venue, invitation, title).read()
    if not edges:
        raise InputError(f"{invitation} has no proposed assignments under the title {title}.")
    return as_assignments_json(edges)


def _print_breaches(messages: list[str]) -> None:
    rest = [f"And {len(messages) - 20:,} more."] * (len(messages) > 20)
    title = "error: Nothing was posted, as the assignment is not valid for the venue as it is now."
    print(title, *messages[:20], *rest, sep="\n", file=sys.stderr)
