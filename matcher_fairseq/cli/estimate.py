"""`matcher-fairseq estimate`"""

import argparse
from typing import Any

from .flags import add_input_flags, count, whole
from .inputs import read_inputs


def add_parser(commands: Any) -> None:
    text = "estimate alpha and gamma of GRRR's welfare guarantee by sampling; these are not bounds"
    parser = commands.add_parser("estimate", help=text, description=text)
    add_input_flags(parser)
    parser.add_argument("--samples", type=count, default=200, metavar="N", help="(default: 200)")
    parser.add_argument("--seed", type=whole, default=0, metavar="N", help="(default: 0)")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..solvers.guarantee import estimate_guarantee

    print(
        estimate_guarantee(read_inputs(args).problem, args.samples, seed=args.seed, progress=True)
    )
