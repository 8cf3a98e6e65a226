"""From a problem and a chair's wishes to an ordinary problem, which any solver takes.

    a partial assignment     becomes lower demands
    even loads               become a narrower band of loads
    a revision               forces the earlier pairs that can stay

Where wishes compete, filling seats matters most, then even loads, and then keeping earlier pairs.

    wishes           what can be asked for, and the problem that results
    by_flows         grants the wishes under the nested rules, by the flow in `fullest`
      scarce_groups  chooses which papers go without, where a required group cannot serve all
      load_band      narrows the minimums and maximums around the most even loads
    under_rules      mends that answer where rules cross
      exactly        an integer program, for an answer that is not proved the best
    extra_changes    after the solver has run, trades more earlier pairs for a fairer result
    reports          says in the result what each wish did
"""

from ...problem import Problem
from ..run import Run
from .wishes import NO_WISHES, Adjusted, Wishes


def adjust(problem: Problem, wishes: Wishes, run: Run) -> Adjusted:
    """Return the ordinary problem whose solutions grant the wishes.

    Raises:
        SolverException: If no assignment exists, or with `wishes.partial`, not even a partial one.
        SolverFailedError: If the search under the rules gave up.
    """
    earlier = wishes.earlier_pairs(problem)
    if wishes == NO_WISHES:
        return Adjusted(problem, earlier)

    from .by_flows import adjust_by_flows  # loads OR-Tools, which plain runs may not need
    from .under_rules import keep_rules

    by_flows = adjust_by_flows(problem, wishes, earlier, run)
    return keep_rules(problem, wishes, by_flows, run) if problem.rules else by_flows


def has_duties(problem: Problem) -> bool:
    """Say whether there are minimums or forced pairs. If not, the empty assignment is valid."""
    return bool(problem.min_papers.any() or len(problem.forced))


def check_partial_exists(problem: Problem, run: Run) -> None:
    """Make sure that some assignment is valid if seats may stay open.

    Raises:
        SolverException: If none is, because of the minimums or the forced pairs.
        SolverFailedError: If the search under the rules gave up.
    """
    if has_duties(problem):
        adjust(problem, Wishes(partial=True), run)
