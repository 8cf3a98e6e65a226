"""`matcher-fairseq check`"""

import argparse
from typing import Any

from ..messages.wording import warn
from .flags import add_input_flags
from .inputs import read_quietly, understood
from .solving import caveats_on_failure


def add_parser(commands: Any) -> None:
    text = "say how the files are understood, and whether an assignment exists; write nothing"
    parser = commands.add_parser("check", help=text, description=text)
    add_input_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..solvers.fair_sequence.unchecked import valid_assignment
    from ..solvers.options import Options

    inputs = read_quietly(args)
    print(understood(inputs), flush=True)
    warn(inputs.problem.warnings)
    with caveats_on_failure(inputs):
        valid_assignment(inputs.problem, Options(progress=True))
    print("A valid assignment exists.")
