"""Choosing and running a solver, ours or the matcher's, from flags."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, NoSolutionError
from ..messages.front_ends import COMMAND_LINE
from ..messages.logs import log, warn
from ..solvers.options import OPTIONS, Options
from ..solvers.table import OUR_SOLVERS, SOLVERS, options_without_effect
from .flags import add_partial_flag, count, finite, seconds, whole

if TYPE_CHECKING:
    from ..assignment import Assignment
    from ..files.venue_files import Inputs
    from ..solvers.adjusting.wishes import Wishes

SOLVER_NAMES = tuple(SOLVERS)
MATCHER_SOLVERS = [name for name in SOLVERS if name not in OUR_SOLVERS]


def add_solver_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--solver",
        default="FairSequence",
        choices=SOLVER_NAMES,
        metavar="NAME",
        help=f"{', '.join(OUR_SOLVERS)} (default: FairSequence); where openreview-matcher is "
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


def options_from(args: argparse.Namespace, inputs: "Inputs", solver: str) -> "Options":
    from ..files.orders import read_order

    given = {name: getattr(args, name) for name in OPTIONS if getattr(args, name) is not None}
    if args.order:
        given["order"] = read_order(args.order, inputs.roster)
    # The form has a perturbation whether or not it is wanted.
    form = inputs.venue and inputs.venue.settings
    if form and "perturbation" in SOLVERS[solver].options:
        if form.solver == "PerturbedMaximization" or not SOLVERS[solver].is_ours:
            given.setdefault("perturbation", form.perturbation)
        given.setdefault("bad_match_thresholds", form.bad_match_thresholds)
    return Options(**given, progress=True, front_end=COMMAND_LINE)


@contextmanager
def caveats_on_failure(inputs: "Inputs") -> Iterator[None]:
    try:
        yield
    except NoSolutionError as error:
        text = error.notice.text + inputs.roster.caveat_of_shortage()
        error.restate(replace(error.notice, text=text))
        raise


def solve_inputs(
    inputs: "Inputs", args: argparse.Namespace, wishes: "Wishes"
) -> tuple["Assignment", list[list[int]]]:
    """The assignment and the alternates."""
    with caveats_on_failure(inputs):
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
    from ..solvers.revising import run_with_wishes

    form = inputs.venue and inputs.venue.settings
    usual = form.alternates if form else 3
    num_alternates = usual if args.num_alternates is None else args.num_alternates
    if form and form.solver not in ("", args.solver):
        warn([f"{args.solver} runs, though the form's button is {form.solver}; --solver decides."])
    if (
        form
        and form.limit_fault()
        and not args.probability_limits
        and SOLVERS[args.solver].honours_limits
    ):
        raise InputError(form.limit_fault())
    if len(inputs.problem.forced):
        log.info("Forced pairs: %d.", len(inputs.problem.forced))
    given = [name for name in OPTIONS if getattr(args, name) is not None]
    warn(options_without_effect(given, [SOLVERS[args.solver]], COMMAND_LINE))
    if args.solver in MATCHER_SOLVERS:
        return _solve_in_matcher(inputs, args, num_alternates)
    assignment = run_with_wishes(
        inputs.problem, SOLVERS[args.solver], options_from(args, inputs, args.solver), wishes
    )
    warn(assignment.notices)
    return assignment, alternates(assignment, num_alternates)


def _solve_in_matcher(
    inputs: "Inputs", args: argparse.Namespace, num_alternates: int
) -> tuple["Assignment", list[list[int]]]:
    from ..solvers.alternates import alternates, usable_alternates
    from ..solvers.baselines.matcher_solvers import run_in_matcher
    from ..solvers.dispatch import check_takes_rules
    from ..solvers.verification import verified

    check_takes_rules(inputs.problem, SOLVERS[args.solver])
    log.info("Running the matcher's %s, which shows no progress.", args.solver)
    found, solver = run_in_matcher(
        inputs.problem, SOLVERS[args.solver], options_from(args, inputs, args.solver)
    )
    assignment = verified(inputs.problem, args.solver, found, threads=args.threads)
    warn(assignment.notices)
    if hasattr(solver, "get_alternates"):
        return assignment, usable_alternates(assignment, solver.get_alternates(num_alternates))
    return assignment, alternates(assignment, num_alternates)
