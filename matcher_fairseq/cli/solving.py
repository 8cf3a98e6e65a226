"""Choosing and running a solver, ours or the matcher's, from flags."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, NoSolutionError
from ..messages.wording import log, warn
from ..solvers import BASELINES, HONOUR_LIMITS, MATCHER_SOLVERS, SOLVERS
from .flags import add_partial_flag, count, finite, seconds, whole

if TYPE_CHECKING:
    from ..assignment import Assignment
    from ..files.venue_files import Inputs
    from ..solvers.adjusting.wishes import Wishes
    from ..solvers.baselines.matcher_solvers import Randomization
    from ..solvers.options import Options

SOLVER_NAMES = (*SOLVERS, *MATCHER_SOLVERS)
SOLVERS_OF_FLAG = {
    "seed": tuple(SOLVERS),
    "sample_size": ("GRRR",),
    "fairness_budget": ("FairSequencePlus", "FairRandomized"),
    "perturbation": ("PLRA", "PerturbedMaximization"),
    "order": ("RRR", "WRP"),
    "iterations": ("PR4A",),
    "welfare_share": ("CRR",),
    "time_limit": tuple(name for name in SOLVERS if name not in BASELINES),
}


def add_solver_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--solver",
        default="FairSequence",
        choices=SOLVER_NAMES,
        metavar="NAME",
        help=f"{', '.join(SOLVERS)} (default: FairSequence); where openreview-matcher is "
        f"installed, also {', '.join(MATCHER_SOLVERS)}",
    )
    group.add_argument(
        "--time_limit",
        type=seconds,
        metavar="SECONDS",
        help="for FairSequencePlus and FairRandomized, and for the repair under rules",
    )
    add_solver_options(group)
    later = parser.add_argument_group("after the first match")
    text = "an earlier assignment, of which the fewest pairs are changed"
    later.add_argument("--previous", type=Path, metavar="FILE", help=text)
    text = "with --previous, up to this many more removals, against envy and for low papers"
    later.add_argument("--extra_changes", type=count, metavar="N", help=text)
    add_partial_flag(later, "where no assignment is complete, fill the most seats")
    text = "make the highest load as low, and the lowest as high, as they can be"
    later.add_argument(
        "--even_loads", action=argparse.BooleanOptionalAction, default=False, help=text
    )


def wishes_from(args: argparse.Namespace, inputs: "Inputs") -> "Wishes":
    from ..files.assignments import read_previous
    from ..solvers.adjusting.wishes import Wishes

    if args.extra_changes and not args.previous:
        raise InputError("--extra_changes needs --previous.")
    previous = args.previous and read_previous(args.previous, inputs.problem, inputs.roster)
    if previous and previous.strays and not len(previous.pairs):
        raise InputError(f"{args.previous} has no pair of this venue; is it the right file?")
    wishes = Wishes(previous, args.extra_changes or 0, args.partial, args.even_loads)
    if wishes != Wishes() and args.solver in MATCHER_SOLVERS:
        raise InputError(f"{args.solver} cannot do --previous, --partial or --even_loads.")
    return wishes


def add_solver_options(group: Any) -> None:
    add = group.add_argument
    add("--seed", type=whole, metavar="N", help="repeat a run in which chance plays a part")
    add(
        "--sample_size",
        type=count,
        metavar="N",
        help="papers that GRRR tries per step; 0 for all (default: 100 above 1,000 papers)",
    )
    add("--threads", type=count, metavar="N", help="(default: one per core)")
    add(
        "--fairness_budget",
        type=finite,
        metavar="PERCENT",
        help="of the total, that FairSequencePlus and FairRandomized may spend on low papers "
        "(default: under 1)",
    )
    add(
        "--order",
        type=Path,
        metavar="FILE",
        help="for RRR and WRP, one paper a row (default: by id)",
    )
    add("--iterations", type=count, metavar="N", help="of PR4A; 0 for all (default: 1)")
    text = "of the largest total score, that CRR must reach (default: 0.99)"
    add("--welfare_share", type=finite, metavar="SHARE", help=text)
    add("--perturbation", type=finite, metavar="X", help="for PLRA and PerturbedMaximization")
    add(
        "--bad_match_thresholds",
        nargs="+",
        type=finite,
        metavar="X",
        help="for PerturbedMaximization",
    )


def options_from(args: argparse.Namespace, inputs: "Inputs") -> "Options":
    from ..files.orders import read_order
    from ..solvers.options import Options

    order = read_order(args.order, inputs.roster) if args.order else None
    iterations = 1 if args.iterations is None else args.iterations
    # The form has a perturbation whether or not it is wanted.
    form = inputs.venue and inputs.venue.settings
    usual = form.perturbation if form and form.solver == "PerturbedMaximization" else 0.0
    return Options(
        args.seed,
        True,
        order,
        args.sample_size,
        args.threads,
        iterations,
        args.time_limit,
        args.fairness_budget,
        usual if args.perturbation is None else args.perturbation,
        Options.welfare_share if args.welfare_share is None else args.welfare_share,
    )


def randomization_from(args: argparse.Namespace, inputs: "Inputs") -> "Randomization":
    from ..solvers.baselines.matcher_solvers import Randomization

    form = inputs.venue and inputs.venue.settings
    usual = (form.perturbation, form.bad_match_thresholds) if form else (0.0, [])
    perturbation = usual[0] if args.perturbation is None else args.perturbation
    thresholds = tuple(args.bad_match_thresholds or usual[1])
    return Randomization(perturbation, thresholds)


@contextmanager
def caveats_on_failure(inputs: "Inputs", is_partial: bool = False) -> Iterator[None]:
    try:
        yield
    except NoSolutionError as error:
        advice = " Where reviews are short, `match --partial` fills the most seats." * (
            not is_partial and "Forced pairs exceed" not in str(error)
        )
        raise NoSolutionError(f"{error}{inputs.roster.caveat_of_shortage()}{advice}") from error


def solve_inputs(
    inputs: "Inputs", args: argparse.Namespace, wishes: "Wishes"
) -> tuple["Assignment", list[list[int]]]:
    """The assignment and the alternates."""
    with caveats_on_failure(inputs, wishes.partial or args.solver == "PLRA"):
        assignment, alternates = _solve(inputs, args, wishes)
    problem, pairs = inputs.problem, assignment.pairs
    if caveat := inputs.roster.caveat(
        (problem.papers[paper] for paper in sorted(set(pairs[:, 0].tolist()))),
        (problem.reviewers[reviewer] for reviewer in sorted(set(pairs[:, 1].tolist()))),
    ):
        inputs.roster.reader.warn(f"The result assigns ids without a score.{caveat}")
    return assignment, alternates


def _solve(
    inputs: "Inputs", args: argparse.Namespace, wishes: "Wishes"
) -> tuple["Assignment", list[list[int]]]:
    from ..solvers.alternates import alternates
    from ..solvers.revising import run_with

    form = inputs.venue and inputs.venue.settings
    usual = form.alternates if form else 3
    num_alternates = usual if args.num_alternates is None else args.num_alternates
    if form and form.solver not in ("", args.solver):
        warn([f"{args.solver} runs, though the form's button is {form.solver}; --solver decides."])
    if form and form.limit_fault() and not args.probability_limits and args.solver in HONOUR_LIMITS:
        raise InputError(form.limit_fault())
    if len(inputs.problem.forced):
        log.info("Forced pairs: %d.", len(inputs.problem.forced))
    for flag, solvers in SOLVERS_OF_FLAG.items():
        if getattr(args, flag) is not None and args.solver not in solvers:
            warn([f"--{flag} has no effect on {args.solver}."])
    if args.solver in MATCHER_SOLVERS:
        return _solve_in_matcher(inputs, args, num_alternates)
    assignment = run_with(inputs.problem, args.solver, options_from(args, inputs), wishes)
    warn(assignment.warnings)
    return assignment, alternates(assignment, num_alternates)


def _solve_in_matcher(
    inputs: "Inputs", args: argparse.Namespace, num_alternates: int
) -> tuple["Assignment", list[list[int]]]:
    from ..solvers.alternates import alternates, usable_alternates
    from ..solvers.baselines.matcher_solvers import run_in_matcher
    from ..solvers.checked_run import checked, refuse_rules

    if args.solver != "FairIR" or inputs.problem.rules.authors is not None:
        refuse_rules(inputs.problem, args.solver)
    log.info("Running the matcher's %s, which shows no progress.", args.solver)
    found, solver = run_in_matcher(inputs.problem, args.solver, randomization_from(args, inputs))
    assignment = checked(inputs.problem, args.solver, found)
    warn(assignment.warnings)
    if hasattr(solver, "get_alternates"):
        return assignment, usable_alternates(assignment, solver.get_alternates(num_alternates))
    return assignment, alternates(assignment, num_alternates)
