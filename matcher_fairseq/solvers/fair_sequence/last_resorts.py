"""Finishes an assignment that picks and transfer paths could not finish under the rules.

1. Look for a proof that one rule fails by itself.                 feasibility.rule_proofs
2. With several lower bounds and many open seats, start again
   from a plan that meets those bounds.                            feasibility.seating_plan
3. Reassign the papers that are still stuck with CP-SAT.           feasibility.repair
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...errors import SolverFailedError
from ...problem import Problem
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..allowance import Allowance
from ..feasibility.repair import Repair
from ..feasibility.rule_proofs import check_each_rule
from ..feasibility.seating_plan import planned_start
from ..found import Found
from ..options import Options
from .picks_and_paths import fullest_assignment

# With at most this many open seats, a repair is tried before a plan, as it leaves far less envy.
# Raising it spends more time on repairs that fail.
FEW_SEATS = 50
# The share of the allowance by which that early repair must end. More leaves less for the plan.
SHARE_FOR_EARLY_REPAIR = 2 / 3


@dataclass(frozen=True)
class LastResorts:
    """The steps that follow a dead end under rules, which share one allowance.

    Attributes:
        problem: What is being solved.
        options: The run's options.
        allowance: That of the whole search under rules, of which the paths have used some.
    """

    problem: Problem
    options: Options
    allowance: Allowance

    def finish(self, found: Found) -> Found:
        """Return a valid assignment, given the incomplete one at which the paths stopped.

        Raises:
            SolverException: With the proof, if the rules cannot be met.
            SolverFailedError: If the repair reached its limit of work, time or size.
        """
        check_each_rule(self.problem, fill=self._fill)
        has_several_lower_bounds = np.count_nonzero(self.problem.rules.least) > 1
        if has_several_lower_bounds:
            open_seats = self.problem.demands.sum() - len(found.pairs)
            if open_seats <= FEW_SEATS:
                with suppress(SolverFailedError):
                    return self._repaired(found, self.allowance.up_to(SHARE_FOR_EARLY_REPAIR))
            planned = self._start_again_from_a_plan()
            if planned is not None and len(planned.pairs) > len(found.pairs):
                found = planned
        return self._repaired(found, self.allowance)

    def _start_again_from_a_plan(self) -> Found | None:
        """Return what picks and paths add to a plan for the lower bounds; None without a plan."""
        plan = planned_start(self.problem, self._fill, self.allowance)
        if plan is None:
            return None
        found = self._fullest(self.problem, plan, self.allowance)
        return found._replace(method=f"a plan for the lower bounds, {found.method}")

    def _repaired(self, found: Found, allowance: Allowance) -> Found:
        """Return the assignment as it is if it is valid, and else as CP-SAT repairs it."""
        if not find_breaches(self.problem, found.pairs):
            return found
        repair = Repair(self.problem, found.pairs, allowance, progress=self.options.progress)
        return Found(repair.run(), f"{found.method}, and a CP-SAT repair")

    def _fill(self, part: Problem) -> Pairs:
        """Fill as many seats as possible in a problem that a proof or a plan has set up."""
        # A proof relies on the result for a problem without rules, so that is never cut short.
        allowance = self.allowance if part.rules else Allowance()
        return self._fullest(part, part.forced, allowance).pairs

    def _fullest(self, problem: Problem, start: Pairs, allowance: Allowance) -> Found:
        return fullest_assignment(
            problem,
            start,
            progress=self.options.progress,
            allowance=allowance,
            threads=self.options.threads,
        )
