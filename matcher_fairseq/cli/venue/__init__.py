"""`matcher-fairseq venue check|match|pull|push|enable`"""

from pathlib import Path
from typing import Any

from ..flags import (
    add_limits_flag,
    add_partial_flag,
    add_reading_flags,
    add_rule_flags,
    add_settings_flag,
)
from ..match import add_output_flags
from ..solving import add_solver_flags
from .commands import check, match, pull, push
from .enable import enable

EPILOG = "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD; else it asks."


def add_parser(commands: Any) -> None:
    text = "work with a live OpenReview venue"
    actions = commands.add_parser("venue", help=text, description=text).add_subparsers(
        title="commands", metavar="COMMAND", required=True
    )
    _add_action(actions, check, "report rights, invitations, members and sizes; it only reads")
    _add_match(_add_action(actions, match, "solve a configuration; post it with --post"))
    _add_pull(_add_action(actions, pull, "save a configuration's problem as files, for --venue"))
    _add_push(_add_action(actions, push, "check a saved assignment against the venue, and post it"))
    parser = _add_action(actions, enable, "add our solvers to a committee's buttons", "committee")
    _switch(parser, "--worker_has_plugin", "confirm without a prompt")


def _add_action(actions: Any, run: Any, text: str, subject: str = "configuration") -> Any:
    parser = actions.add_parser(run.__name__, help=text, description=text, epilog=EPILOG)
    metavar = {"configuration": "CONFIG_NOTE_ID", "committee": "COMMITTEE_GROUP_ID"}[subject]
    parser.add_argument(subject, metavar=metavar)
    parser.add_argument(
        "--baseurl", metavar="URL", help="the API v2 server (default: OPENREVIEW_BASEURL)"
    )
    parser.set_defaults(run=run)
    return parser


def _switch(parser: Any, flag: str, text: str) -> None:
    parser.add_argument(flag, action="store_true", help=text)


def _add_match(parser: Any) -> None:
    _switch(parser, "--post", "post the result as proposed assignments")
    _switch(parser, "--no_files", "with --post, save nothing that names your own paper's reviewers")
    text = "an assignment, such as the reviews already written, all of whose pairs are forced"
    parser.add_argument("--keep", type=Path, metavar="FILE", help=text)
    add_settings_flag(parser)
    add_solver_flags(parser)
    add_output_flags(parser)
    _add_posting_flags(parser)


def _add_pull(parser: Any) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    text = "also save this run; may be repeated"
    parser.add_argument(
        "--run", action="append", default=[], dest="runs", metavar="TITLE", help=text
    )
    _switch(parser, "--keep_deployed", "also save the deployed assignments, to be kept")


def _add_push(parser: Any) -> None:
    text = "an assignments.json, or rows of paper,reviewer"
    parser.add_argument("assignment", type=Path, help=text)
    text = "for --replace to save in, and to resume from"
    parser.add_argument("--output", type=Path, default=Path(), metavar="DIR", help=text)
    add_partial_flag(parser)
    _add_posting_flags(parser)


def _add_posting_flags(parser: Any) -> None:
    _switch(parser, "--replace", "save other edges under the title locally, and replace them")
    _switch(parser, "--keep_deployed", "count the deployed assignments, and propose only new pairs")
    text = "your own conflicts and forced pairs, beside the venue's"
    parser.add_argument(
        "--constraints",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help=text,
    )
    add_limits_flag(parser.add_argument)
    add_rule_flags(parser)
    add_reading_flags(parser)
