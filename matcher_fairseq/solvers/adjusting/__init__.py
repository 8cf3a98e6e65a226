"""From a problem and a chair's wishes to an ordinary problem, which any solver takes.

a partial assignment     lower demands
even loads               a narrower band of loads
a revision               the earlier pairs that can stay, forced
"""

from ...problem import Problem
from ...problem.eligibility import choosable
from ..options import Options
from .wishes import Adjusted, Wishes


def adjust(problem: Problem, wishes: Wishes, options: Options) -> Adjusted:
    from .by_flows import adjust_by_flows

    earlier = choosable(problem, wishes.previous.pairs if wishes.previous else problem.forced)
    relaxed = adjust_by_flows(problem.without_rules(), wishes, earlier)
    if not problem.rules:
        return relaxed
    from .under_rules import keep_rules

    return keep_rules(problem, wishes, earlier, relaxed, options)
