"""`matcher-fairseq match`"""

import argparse
from pathlib import Path
from typing import Any

from .flags import SYSTEMS, add_input_flags, count
from .inputs import read_inputs
from .output import Output, prepare_output
from .reporting import add_report_flags
from .solving import add_solver_flags, solve_inputs, wishes_from


def add_parser(commands: Any) -> None:
    text = "assign reviewers, and write assignments.json and alternates.json"
    parser = commands.add_parser("match", help=text, description=text)
    add_input_flags(parser)
    add_solver_flags(parser)
    add_output_flags(parser)
    parser.set_defaults(run=run)


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--num_alternates", type=count, metavar="N", help="per paper (default: the venue's, or 3)")
    add("--output", type=Path, default=Path(), metavar="DIR", help="(default: the current folder)")
    add(
        "--format",
        nargs="+",
        default=[],
        choices=("csv", *SYSTEMS),
        help="also write assignments.csv, or a system's import file (default: that of --from)",
    )
    add_report_flags(parser, with_json=False)


def run(args: argparse.Namespace) -> None:
    inputs = read_inputs(args)
    prepare_output(args)
    wishes = wishes_from(args, inputs)
    output = Output(args, inputs)
    output.write(*solve_inputs(inputs, args, wishes))
