"""`matcher-fairseq suggest`"""

import argparse
from pathlib import Path
from typing import Any

from ..messages.logs import warn
from .flags import add_input_flags, count
from .inputs import read_inputs
from .reporting import print_json

NOT_DRAWN = (
    "Suggestions are not random, so probability limits do not hold for them. They do for "
    "FairRandomized's alternates, and for what it adds with --previous."
)


def add_parser(commands: Any) -> None:
    text = "name emergency reviewers for a paper, or for each paper of someone who drops out"
    parser = commands.add_parser("suggest", help=text, description=text)
    parser.add_argument("assignment", type=Path, help="in any form that audit takes")
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument("--paper", metavar="ID", help="that needs one more reviewer")
    subject.add_argument("--reviewer", metavar="ID", help="who drops out")
    parser.add_argument("--count", type=count, default=5, metavar="N", help="(default: 5)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_input_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..auditing.suggestions import for_dropout, for_paper
    from ..auditing.summary.text import suggestions_as_text
    from ..files.assignments import read_previous

    inputs = read_inputs(args)
    given = read_previous(args.assignment, inputs.problem, inputs.roster)
    noun, suggest = ("reviewer", for_dropout) if args.paper is None else ("paper", for_paper)
    name = inputs.roster.spelling(getattr(args, noun), noun)
    found = suggest(inputs.problem, given, name, args.count)
    warn([NOT_DRAWN] * bool(inputs.problem.limits))
    if args.json:
        print_json({"suggestions": found})
    else:
        print(suggestions_as_text(found))
