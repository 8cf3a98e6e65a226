"""`matcher-fairseq venue match|pull|push|enable`"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..adapter.registry import PLUGIN_NAMES
from ..errors import InputError
from .flags import add_reading_flags, add_rule_flags, given_for, reader_for, warn
from .match import add_output_flags, prepare_output, write_output
from .solving import add_solver_flags, solve_inputs

if TYPE_CHECKING:
    from ..files.venue_files import Inputs
    from ..venue.configuration import Configuration

ONLY_WITH_PLUGIN = """\
This adds solver buttons to the configuration form of {committee} on {server}.
It is only for an instance whose matcher worker has this plugin loaded. A worker without it, such
as that of openreview.net, would silently run MinMax under the new names. There, use
`matcher-fairseq venue match` instead."""


def add_parser(commands: Any) -> None:
    text = "work with a live OpenReview venue"
    actions = commands.add_parser("venue", help=text, description=text).add_subparsers(
        title="commands", metavar="COMMAND", required=True
    )
    match = _add_action(actions, _match, "solve an assignment configuration; post it with --post")
    match.add_argument(
        "--post", action="store_true", help="post the result as proposed assignments"
    )
    add_solver_flags(match)
    add_output_flags(match)
    pull = _add_action(actions, _pull, "save a configuration's problem as files, for --venue")
    pull.add_argument("folder", type=Path, metavar="DIR")
    pull.add_argument(
        "--run",
        action="append",
        default=[],
        dest="runs",
        metavar="TITLE",
        help="also save this run; may be repeated",
    )
    push = _add_action(actions, _push, "check a saved assignment against the venue, and post it")
    push.add_argument(
        "assignment", type=Path, help="an assignments.json, or rows of paper,reviewer"
    )
    push.add_argument(
        "--output", type=Path, default=Path(), metavar="DIR", help="for --replace to save in"
    )
    for parser in (match, push):
        add_rule_flags(parser)
        add_reading_flags(parser)
        parser.add_argument(
            "--replace",
            action="store_true",
            help="save other edges under the title locally, and replace them",
        )
    enable = _add_action(actions, _enable, "add our solvers to a committee's buttons", "committee")
    enable.add_argument("--worker_has_plugin", action="store_true", help="confirm without a prompt")


def _add_action(actions: Any, run: Any, text: str, subject: str = "configuration") -> Any:
    epilog = "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD; else it asks."
    parser = actions.add_parser(run.__name__.strip("_"), help=text, description=text, epilog=epilog)
    metavar = {"configuration": "CONFIG_NOTE_ID", "committee": "COMMITTEE_GROUP_ID"}[subject]
    parser.add_argument(subject, metavar=metavar)
    parser.add_argument(
        "--baseurl", metavar="URL", help="the API v2 server (default: OPENREVIEW_BASEURL)"
    )
    parser.set_defaults(run=run)
    return parser


def _open(args: argparse.Namespace) -> tuple["Configuration", dict[str, int | None]]:
    from ..venue.configuration import Configuration
    from ..venue.people import read_papers
    from ..venue.session import Session

    configuration = Configuration(Session(args.baseurl), args.configuration)
    return configuration, read_papers(configuration)


def _download(
    args: argparse.Namespace, configuration: "Configuration", papers: list[str]
) -> "Inputs":
    from ..files.roster import Roster
    from ..files.rule_files import RuleFiles, read_rules
    from ..files.venue_files import Inputs
    from ..venue.download import Download

    download = Download(configuration, papers, None)
    roster = Roster(papers, download.members.ids, reader_for(args))
    rules = read_rules(RuleFiles(**given_for(RuleFiles, args)), roster)
    snapshot = download.snapshot()
    return Inputs(snapshot.problem(**rules), roster, alternates=snapshot.settings.alternates)


def _match(args: argparse.Namespace) -> None:
    from ..venue.posting import Poster

    if args.replace and not args.post:
        raise InputError("--replace needs --post.")
    prepare_output(args)
    configuration, papers = _open(args)
    poster = Poster(configuration, papers) if args.post else None
    inputs = _download(args, configuration, list(papers))
    assignment, alternates = solve_inputs(inputs, args)
    write_output(args, assignment, alternates, inputs.warnings)
    if poster:
        print(poster.post(assignment, alternates, args.output if args.replace else None))
    else:
        print("Nothing was posted. Add --post, or use `venue push` on the saved assignment.")


def _pull(args: argparse.Namespace) -> None:
    import shutil

    from ..files.pulled.folder import claim_folder, save_folder
    from ..messages.wording import counted
    from ..venue.download import Download

    configuration, papers = _open(args)
    runs = {title: _existing_run(configuration, title) for title in args.runs}
    journals = claim_folder(args.folder, configuration.id)
    try:
        snapshot = Download(configuration, list(papers), journals).snapshot()
    except InputError:
        shutil.rmtree(journals)  # once the venue is mended, these edges would be out of date
        raise
    save_folder(args.folder, snapshot, runs)
    shutil.rmtree(journals)
    print(
        f"Saved {counted(len(papers), 'paper')}, {counted(len(snapshot.reviewers), 'reviewer')} "
        f"and {counted(len(runs), 'run')}. Give `--venue {args.folder}` to match, audit or compare."
    )


def _existing_run(configuration: "Configuration", title: str) -> str:
    from ..venue.proposals import Proposals, as_assignments_json

    invitation = configuration.text("assignment_invitation")
    edges = Proposals(configuration, invitation, title).read()
    if not edges:
        raise InputError(f"{invitation} has no proposed assignments under the title {title}.")
    return as_assignments_json(edges)


def _push(args: argparse.Namespace) -> int:
    from ..files.assignments import read_assignment
    from ..files.tables.layouts import ASSIGNMENT
    from ..problem.breaches import find_breaches
    from ..solvers.alternates import alternates
    from ..solvers.options import Found
    from ..solvers.run import checked
    from ..venue.posting import Poster
    from .audit import INVALID

    reader_for(args).json_or_table(args.assignment, ASSIGNMENT)  # a fault in it shows at once
    configuration, papers = _open(args)
    poster = Poster(configuration, papers)
    problem, roster, _, num_alternates = _download(args, configuration, list(papers))
    pairs, faults = read_assignment(args.assignment, problem, roster)
    if breaches := [*faults, *find_breaches(problem, pairs)]:
        _print_breaches([breach.message for breach in breaches])
        return INVALID
    assignment = checked(problem, "none", Found(pairs, str(args.assignment)))
    warn(assignment.warnings)
    spares = alternates(assignment, num_alternates)
    print(poster.post(assignment, spares, args.output if args.replace else None))
    return 0


def _print_breaches(messages: list[str]) -> None:
    rest = [f"And {len(messages) - 20:,} more."] * (len(messages) > 20)
    title = "error: Nothing was posted, as the assignment is not valid for the venue as it is now."
    print(title, *messages[:20], *rest, sep="\n", file=sys.stderr)


def _enable(args: argparse.Namespace) -> None:
    from ..venue.buttons import add_buttons
    from ..venue.session import Session

    session = Session(args.baseurl)
    print(ONLY_WITH_PLUGIN.format(committee=args.committee, server=session.baseurl))
    if not (args.worker_has_plugin or _confirmed()):
        raise InputError("Nothing was changed. Answer yes, or give --worker_has_plugin.")
    added = add_buttons(session, args.committee, PLUGIN_NAMES)
    print(f"Added {', '.join(added)}." if added else "The buttons are there already.")
    print("Running the matching set-up again resets them.")


def _confirmed() -> bool:
    try:
        return (
            input("Does this instance's worker have the plugin? Type yes: ").strip().lower()
            == "yes"
        )
    except (EOFError, OSError):
        return False
