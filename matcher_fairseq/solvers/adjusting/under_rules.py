"""Demands, loads and kept pairs that also keep the rules, which no flow knows.

Mostly the flows' answer can be completed, and is then the best. If not, a small venue is solved
exactly, and a large one is mended greedily, without a proof.
"""

from contextlib import suppress
from dataclasses import replace

from ...errors import NoSolutionError, SolverFailedError
from ...messages.wording import listed
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_rules
from ..fair_sequence.unchecked import SECONDS_UNDER_RULES, valid_assignment
from ..feasibility.exact import OutOfTimeError
from ..feasibility.proofs import reason_of
from ..options import Options
from .exactly import best_assignment
from .greedily import good_assignment
from .load_band import within_band_of
from .wishes import Adjusted, Wishes

# Papers x reviewers of the largest venue that is solved exactly. More proves more answers the
# best, and more often spends the program's time for nothing.
MOST_PAIRS_SOLVED_EXACTLY = 25_000

# The time limit is divided by these for each quick search, and for the integer program. More
# leaves that step less time, so that a hopeless one ends sooner and a hard one may be lost.
QUICK_SEARCHES_PER_TIME_LIMIT = 6
PROGRAMS_PER_TIME_LIMIT = 2

RULES_NAMED = 3  # in the cause of a shortage; the others are counted


def keep_rules(
    problem: Problem, wishes: Wishes, earlier: Pairs, relaxed: Adjusted, options: Options
) -> Adjusted:
    """Grant the wishes within the problem's rules. The result always has a witness.

    Args:
        problem: The problem as it was given.
        wishes: What the chair asks for.
        earlier: The pairs of the previous assignment that a solver could choose today.
        relaxed: How the wishes would be granted if there were no rules.
        options: The run's options, for its time limit.

    Raises:
        SolverException: If no assignment exists, or with `wishes.partial`, not even a partial one.
        SolverFailedError: If the search gave up.
    """
    seconds = options.time_limit or SECONDS_UNDER_RULES
    quick = replace(options, time_limit=seconds / QUICK_SEARCHES_PER_TIME_LIMIT)
    relaxed = relaxed._replace(problem=with_rules(relaxed.problem, problem.rules))
    with suppress(NoSolutionError, SolverFailedError):
        return relaxed._replace(witness=valid_assignment(relaxed.to_solve, quick))

    cause = _cause_of_shortage(problem, wishes, relaxed, options)
    wishes = wishes._replace(partial=bool(cause))  # where all seats can be filled, they must be
    papers, reviewers = problem.shape
    if papers * reviewers <= MOST_PAIRS_SOLVED_EXACTLY:
        with suppress(OutOfTimeError):
            best = best_assignment(problem, wishes, earlier, seconds / PROGRAMS_PER_TIME_LIMIT)
            adjusted = _adjusted_around(best.pairs, problem, wishes, earlier)
            return adjusted._replace(cause=cause, is_proved=best.is_proved)

    witness = good_assignment(problem, wishes, earlier, relaxed.problem, quick)
    adjusted = _adjusted_around(witness, problem, wishes, earlier)
    return adjusted._replace(cause=cause, is_proved=False)


def _cause_of_shortage(
    problem: Problem, wishes: Wishes, relaxed: Adjusted, options: Options
) -> str:
    """Return why seats must stay open, or "" if an assignment within the rules is complete.

    Unless a partial assignment is wished for, a failure to find a complete one is raised.
    """
    if relaxed.cause:
        rules = listed(problem.rules.names(), RULES_NAMED)
        return f"{relaxed.cause} These rules may cost further seats: {rules}."
    try:
        valid_assignment(problem, options)
    except (NoSolutionError, SolverFailedError) as error:
        if not wishes.partial:
            raise
        return reason_of(error)
    return ""


def _adjusted_around(witness: Pairs, problem: Problem, wishes: Wishes, earlier: Pairs) -> Adjusted:
    """Return the adjustment whose solutions grant the wishes as well as the witness does."""
    if wishes.even_loads:
        problem = within_band_of(problem, witness.per_column())
    return Adjusted(
        problem=with_bounds(problem, demands=witness.per_row()),
        kept=earlier.intersection(witness),
        witness=witness,
    )
