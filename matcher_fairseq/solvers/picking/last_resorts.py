"""Finishes an assignment that picks and transfer paths could not finish under the rules.

1. Look for a proof that one rule fails by itself.                 feasibility.rule_proofs
2. With several lower bounds and many open seats, start again
   from a plan that meets those bounds.                            feasibility.seating_plan
3. Reassign the papers that are still stuck with CP-SAT.           feasibility.repair
"""

from contextlib import suppress

from ...errors import SolverFailedError
from ...problem import Problem
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..feasibility.repair import Repair
from ..feasibility.rule_proofs import check_each_rule
from ..feasibility.seating_plan import planned_start
from ..found import Found
from ..run import Run
from .picks_and_paths import fullest_assignment

# With at most this many open seats, a repair is tried before a plan, as it leaves far less envy.
# Raising it spends more time on repairs that fail.
FEW_SEATS = 50

# The share of what is left that this early repair may use. More leaves less for the plan.
SHARE_FOR_EARLY_REPAIR = 2 / 3


def finish_under_rules(problem: Problem, found: Found, run: Run) -> Found:
    """Return a valid assignment, given the incomplete one at which the paths stopped.

    Raises:
        SolverException: With the proof, if the rules cannot be met.
        SolverFailedError: If the repair reached its limit of work, time or size.
    """

    def fill(part: Problem) -> Pairs:
        return fullest_assignment(part, part.forced, run).pairs

    check_each_rule(problem, fill)
    has_several_lower_bounds = len(problem.rules.required_everywhere) > 1
    if not has_several_lower_bounds:
        return _repaired(problem, found, run)

    if problem.demands.sum() - len(found.pairs) <= FEW_SEATS:
        with suppress(SolverFailedError):
            return _repaired(problem, found, run.part(SHARE_FOR_EARLY_REPAIR))
    plan = planned_start(problem, fill, run)
    if plan is not None:
        planned = fullest_assignment(problem, plan, run)
        if len(planned.pairs) > len(found.pairs):
            found = planned._replace(method=f"a plan for the lower bounds, {planned.method}")
    return _repaired(problem, found, run)


def _repaired(problem: Problem, found: Found, run: Run) -> Found:
    """Return the assignment as it is if it is valid, and else as CP-SAT repairs it."""
    if not find_breaches(problem, found.pairs):
        return found
    pairs = Repair(problem, found.pairs, run).repaired()
    return Found(pairs, f"{found.method}, and a CP-SAT repair")
