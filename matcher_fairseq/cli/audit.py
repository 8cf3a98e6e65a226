"""`matcher-fairseq audit`"""

import argparse
from pathlib import Path
from typing import Any

from ..messages.wording import warn
from .flags import add_input_flags
from .inputs import read_inputs
from .reporting import add_report_flags, prepare_report, print_json, write_report, yardsticks_for

INVALID = 5


def add_parser(commands: Any) -> None:
    text = "check any assignment, and report its welfare, envy and loads"
    parser = commands.add_parser("audit", help=text, description=text)
    parser.add_argument(
        "assignment", type=Path, help="an assignments.json, or rows of paper,reviewer"
    )
    parser.add_argument("--paper", metavar="ID", help="explain this paper's reviewers instead")
    add_input_flags(parser)
    add_report_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from ..auditing.audit import Audit
    from ..auditing.summary.text import explanation_as_text
    from ..comparing import Run
    from ..files.assignments import read_assignment

    inputs = read_inputs(args)
    prepare_report(args)
    problem = inputs.problem
    audit = Audit(
        yardsticks_for(problem, args), read_assignment(args.assignment, problem, inputs.roster)
    )
    warn(problem.warnings)
    if args.json:
        print_json(audit.to_dict() if args.paper is None else audit.explain(args.paper))
    else:
        print(audit if args.paper is None else explanation_as_text(audit.explain(args.paper)))
    if args.paper is not None and not audit.valid:
        warn([f"The assignment is not valid. {audit.breaches[0].message}"])
    write_report(
        args, problem, [Run(args.assignment.name, audit)], [*inputs.warnings, *problem.warnings]
    )
    return 0 if audit.valid else INVALID
