"""Demands, loads and kept pairs that also keep the rules, which no flow knows.

Mostly the flows' answer can be completed, and is then the best. If not, a small venue is solved
exactly, and a large one is mended greedily, without a proof.
"""

from contextlib import suppress

from ...errors import NoSolutionError, SolverFailedError
from ...messages.wording import listed
from ...problem import Problem
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_rules
from ..allowance import AllowanceUsedUpError, allowance_for
from ..fair_sequence.unchecked import valid_assignment
from ..feasibility.proofs import reason_of
from ..options import Options
from .exactly import best_assignment
from .greedily import good_assignment
from .load_band import within_band_of
from .wishes import Adjusted, Wishes

# Papers x reviewers of the largest venue that is solved exactly. More proves more answers the
# best, and more often spends the program's time for nothing.
MOST_PAIRS_SOLVED_EXACTLY = 25_000

# The shares of a whole allowance that each quick search gets, and the integer program. With more,
# that step succeeds on harder venues, and takes longer where it is hopeless.
SHARE_FOR_QUICK_SEARCH = 1 / 6
SHARE_FOR_PROGRAM = 1 / 2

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
        options: The run's options, which set the allowance of each search.

    Raises:
        SolverException: If no assignment exists, or with `wishes.partial`, not even a partial one.
        SolverFailedError: If the search gave up.
    """
    quick = options.for_a_shorter_search(SHARE_FOR_QUICK_SEARCH)
    relaxed = relaxed._replace(problem=with_rules(relaxed.problem, problem.rules))
    with suppress(NoSolutionError, SolverFailedError):
        return relaxed._replace(witness=valid_assignment(relaxed.to_solve, quick))

    cause = _cause_of_shortage(problem, wishes, relaxed, options)
    wishes = wishes._replace(partial=bool(cause))  # where all seats can be filled, they must be
    papers, reviewers = problem.shape
    if papers * reviewers <= MOST_PAIRS_SOLVED_EXACTLY:
        allowance = allowance_for(problem, options).part(SHARE_FOR_PROGRAM)
        with suppress(AllowanceUsedUpError):
            best = best_assignment(problem, wishes, earlier, allowance)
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
