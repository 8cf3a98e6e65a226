"""`matcher-fairseq match`"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..messages.wording import warn
from .flags import SYSTEMS, add_input_flags, count
from .inputs import read_inputs
from .reporting import add_report_flags, prepare_report, write_report, yardsticks_for
from .solving import add_solver_flags, solve_inputs

if TYPE_CHECKING:
    from ..assignment import Assignment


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
    from ..files.systems.formats import check_ids

    inputs = read_inputs(args)
    args.format = args.format or ([args.export[0]] if args.export else [])
    check_ids(inputs.problem, args.format)
    prepare_output(args)
    write_output(args, *solve_inputs(inputs, args), inputs.warnings)


def prepare_output(args: argparse.Namespace) -> None:
    from ..files.atomic import prepare_folder

    prepare_folder(args.output)
    prepare_report(args)


def write_output(
    args: argparse.Namespace,
    assignment: "Assignment",
    alternates: list[list[int]],
    warnings: list[str],
) -> None:
    from ..files.atomic import write_files
    from ..files.orders import order_as_csv
    from ..files.systems.formats import FORMATS
    from ..files.systems.matcher import as_matcher_json

    problem = assignment.problem
    files = {
        args.output / "assignments.json": as_matcher_json(problem, assignment.reviewers, False),
        args.output / "alternates.json": as_matcher_json(problem, alternates, True),
    }
    files |= {args.output / FORMATS[f].file: FORMATS[f].as_text(assignment) for f in args.format}
    if assignment.solver == "GRRR" and assignment.order is not None:
        files[args.output / "order.csv"] = order_as_csv(assignment.order, problem)
    for path in (args.output / name for name in (*(f.file for f in FORMATS.values()), "order.csv")):
        if path.exists() and path not in files and not (args.order and path.samefile(args.order)):
            warn([f"{path} is not from this run."])
    write_files(files)
    print(assignment)
    print(f"{'Wrote':<13}{', '.join(map(str, files))}")
    if args.report:
        _report(args, assignment, warnings)
        print(f"{'Report':<13}{args.report}")


def _report(args: argparse.Namespace, assignment: "Assignment", warnings: list[str]) -> None:
    from ..auditing.audit import Audit
    from ..comparing import Run

    audit = Audit(yardsticks_for(assignment.problem, args), assignment)
    one = Run(assignment.solver, audit, note=assignment.method)
    write_report(args, assignment.problem, [one], [*warnings, *assignment.warnings])
