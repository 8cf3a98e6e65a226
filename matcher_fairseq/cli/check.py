"""`matcher-fairseq check`"""

import argparse
from typing import Any

from ..messages.logs import warn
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
    from ..solvers.shortage import suggesting_partial

    inputs = read_quietly(args)
    print(understood(inputs), flush=True)
    problem = inputs.problem
    warn(problem.notices)
    with caveats_on_failure(inputs), suggesting_partial():
        valid_assignment(problem, Options(progress=True))
        if problem.limits:
            from ..solvers.randomized.drawing import enough_pairs, rules_beyond_limits
            from ..solvers.randomized.fractional import Shares

            enough_pairs(Shares(problem))
            warn(rules_beyond_limits(problem))
    print("A valid assignment exists.")
    if problem.limits:
        caveat = ", rules aside. A draw may still fail to meet the rules" * bool(problem.rules)
        print(f"The probability limits can be met{caveat}.")
