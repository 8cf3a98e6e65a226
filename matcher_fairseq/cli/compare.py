"""`matcher-fairseq compare`"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..messages.logs import log, warn
from ..solvers.table import SOLVERS, Compared
from .flags import add_input_flags, seconds
from .inputs import read_inputs
from .reporting import add_report_flags, prepare_report, print_json, write_report, yardsticks_for
from .solving import SOLVER_NAMES, add_solver_options, caveats_on_failure, options_from

if TYPE_CHECKING:
    from ..auditing.yardsticks import Yardsticks
    from ..comparing import Run
    from ..files.venue_files import Inputs

USUAL = [name for name, solver in SOLVERS.items() if solver.compared is Compared.ALWAYS]
UNDER_LIMITS = [solver for solver in SOLVERS.values() if solver.compared is Compared.UNDER_LIMITS]


def _named_file(text: str) -> tuple[str, Path]:
    name, equals, path = text.partition("=")
    if not (name and equals and path):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=FILE")
    return name, Path(path)


def add_parser(commands: Any) -> None:
    text = "run several solvers on one venue, and print their figures side by side"
    parser = commands.add_parser("compare", help=text, description=text)
    add_input_flags(parser)
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--solvers",
        nargs="*",
        choices=SOLVER_NAMES,
        metavar="NAME",
        help=f"(default: those of {' '.join(USUAL)} that suit the venue's size; with probability "
        "limits, the randomized ones too)",
    )
    group.add_argument(
        "--assignment",
        action="append",
        default=[],
        type=_named_file,
        metavar="NAME=FILE",
        help="add a run that was made elsewhere; may be repeated",
    )
    group.add_argument(
        "--time_limit",
        type=seconds,
        default=300,
        metavar="SECONDS",
        help="per solver (default: 300)",
    )
    add_solver_options(group)
    add_report_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..auditing.audit import Audit
    from ..comparing import Run
    from ..files.assignments import read_assignment
    from ..files.pulled.folder import saved_runs

    inputs = read_inputs(args)
    prepare_report(args)
    problem, yardsticks = inputs.problem, yardsticks_for(inputs.problem, args)
    warn(problem.notices)
    saved = [
        Run(name, Audit(yardsticks, read_assignment(path, problem, inputs.roster)))
        for name, path in [*(saved_runs(args.venue) if args.venue else []), *args.assignment]
    ]
    runs = _named_apart([*_fresh_runs(args, inputs, yardsticks), *saved])
    _print(runs, args.json)
    write_report(args, inputs, runs)


def _fresh_runs(
    args: argparse.Namespace, inputs: "Inputs", yardsticks: "Yardsticks"
) -> list["Run"]:
    from ..comparing.child import Job
    from ..comparing.runner import run_solvers
    from ..comparing.skipping import skipped_runs
    from ..report.comparison import skipped_notes
    from ..solvers.fair_sequence.unchecked import any_assignment
    from ..solvers.shortage import suggesting_partial

    problem, limit, by_name = inputs.problem, args.time_limit, args.solvers is not None
    usual = (
        [
            *(s.name for s in UNDER_LIMITS if s.is_ours),
            *USUAL,
            *(s.name for s in UNDER_LIMITS if not s.is_ours),
        ]
        if problem.limits
        else USUAL
    )
    solvers = list(dict.fromkeys(args.solvers if by_name else usual))
    if solvers:
        with caveats_on_failure(inputs), suggesting_partial():
            any_assignment(problem, progress=True)  # if there is none, say why once
    # A solver that can stop by itself does so a little before it would be stopped.
    options = {
        name: replace(options_from(args, inputs, name), time_limit=0.8 * limit) for name in SOLVERS
    }
    job = Job(problem, options)
    skipped = skipped_runs(problem, solvers, limit, by_name)
    for note in skipped_notes(list(skipped.values())):
        log.info("%s", note)
    started = [solver for solver in solvers if solver not in skipped]
    return [*run_solvers(job, started, limit, yardsticks), *skipped.values()]


def _named_apart(runs: list["Run"]) -> list["Run"]:
    """A saved run may well be called FairFlow too."""
    if not runs:
        raise InputError("There is nothing to compare; give --solvers or --assignment.")
    seen: Counter[str] = Counter()
    renamed = []
    for one in runs:
        seen[one.name] += 1
        suffix = f" ({seen[one.name]})" * (seen[one.name] > 1)
        renamed.append(one._replace(name=one.name + suffix))
    return renamed


def _print(runs: list["Run"], as_json: bool) -> None:
    from ..auditing.summary.text import table_as_text
    from ..report.comparison import comparison_table, limits_status, run_status

    if not as_json:
        print(table_as_text(comparison_table(runs)._replace(title="")))
        return
    print_json(
        {
            one.name: {
                "result": run_status(one),
                "seconds": one.seconds,
                **({"remedy": one.remedy} if one.remedy else {}),
                **({"uncompiled": True} if one.uncompiled else {}),
                **({"honours_limits": one.honours_limits} if limits_status(one) else {}),
                **(one.audit.to_dict() if one.audit else {}),
            }
            for one in runs
        }
    )
