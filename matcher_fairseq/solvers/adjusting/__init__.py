"""From a problem and a chair's wishes to an ordinary problem, which any solver takes.

    a partial assignment     becomes lower demands
    even loads               become a narrower band of loads
    a revision               forces the earlier pairs that can stay

Where wishes compete, filling seats matters most, then even loads, and then keeping earlier pairs.

    wishes           what can be asked for, and the problem that results
    by_flows         grants the wishes as if there were no rules, provably the best way
    load_band        narrows the minimums and maximums around the most even loads
    under_rules      checks that answer against the rules, and if it fails, turns to:
      exactly        an integer program, for a small venue
      greedily       a search without a proof, for a large one
    extra_changes    after the solver has run, trades more earlier pairs for a fairer result
      standings      keeps count of each paper's mean score and envy meanwhile
"""

from ...problem import Problem
from ...problem.eligibility import choosable
from ...problem.pairs import Pairs
from ..options import Options
from .wishes import Adjusted, Wishes


def adjust(problem: Problem, wishes: Wishes, options: Options) -> Adjusted:
    """Return the ordinary problem whose solutions grant the wishes.

    Raises:
        SolverException: If no assignment exists, or with `wishes.partial`, not even a partial one.
        SolverFailedError: If the search under the rules gave up.
    """
    from .by_flows import adjust_by_flows  # loads OR-Tools' flows, which plain runs may not need

    if wishes.previous is None:
        earlier = Pairs.empty(problem.shape)
    else:
        earlier = choosable(problem, wishes.previous.pairs)
    relaxed = adjust_by_flows(problem.without_rules(), wishes, earlier)
    if not problem.rules:
        return relaxed

    from .under_rules import keep_rules  # loads CP-SAT, which is slow to import

    return keep_rules(problem, wishes, earlier, relaxed, options)


def check_partial_exists(problem: Problem, options: Options) -> None:
    """Make sure that some assignment is valid if seats may stay open.

    Raises:
        SolverException: If none is, because of the minimums or the forced pairs.
        SolverFailedError: If the search under the rules gave up.
    """
    from ..fair_sequence.unchecked import any_assignment  # slow to import

    if not problem.min_papers.any() and not len(problem.forced):
        return  # the empty assignment is valid
    partial = Wishes(partial=True)
    rules_aside = adjust(problem.without_rules(), partial, options)
    any_assignment(rules_aside.problem, progress=False)
    if problem.rules:
        adjust(problem, partial, options)
