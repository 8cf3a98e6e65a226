"""The command `check`, which tries a venue's files and writes nothing."""

from ...messages.front_ends import COMMAND_LINE
from ...messages.logs import warn
from ...problem import Problem
from ...solvers.fair_sequence.unchecked import valid_assignment
from ...solvers.options import Options
from ...solvers.shortage import suggesting_partial
from .. import exit_codes
from ..inputs import explaining_who_takes_part, read_quietly, understood
from ..settings import CommandSettings


def run(settings: CommandSettings) -> int:
    """Print how the files are understood, and that an assignment exists; or raise the proof."""
    inputs = read_quietly(settings)
    print(understood(inputs), flush=True)
    problem = inputs.problem
    warn(problem.notices)
    with explaining_who_takes_part(inputs), suggesting_partial():
        valid_assignment(problem, Options(progress=True, front_end=COMMAND_LINE))
        if problem.limits:
            _check_probability_limits(problem)

    print("A valid assignment exists.")
    if problem.limits and problem.rules:
        print(
            "The probability limits can be met, rules aside. "
            "A draw may still fail to meet the rules."
        )
    elif problem.limits:
        print("The probability limits can be met.")
    return exit_codes.DONE


def _check_probability_limits(problem: Problem) -> None:
    """Raise a `NoSolutionError` if the limits are too low, and warn of rules that exceed them."""
    # These load OR-Tools, which only a venue with limits needs.
    from ...solvers.randomized.fractional import Shares
    from ...solvers.randomized.too_low import enough_pairs, rules_beyond_limits

    enough_pairs(Shares(problem))
    warn(rules_beyond_limits(problem))
