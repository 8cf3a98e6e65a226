"""A total that no assignment exceeds, from any prices of the reviewers.

If each paper could have whom it likes at those prices, and each reviewer were paid for as many
reviews as suits them, nobody would be worse off than in a real assignment.
This is Lagrange's bound.
"""

import numpy as np

from ...problem import Problem
from ...problem.arrays import Floats, Ints, starts_of
from ...problem.pairs import Pairs
from .candidates import best_by_section
from .nesting import Nesting
from .network import network_after


def upper_bound(problem: Problem, nesting: Nesting, prices: Floats) -> float:
    """Return the bound, which is the closer the better the prices are. An assignment must exist.

    It counts the bounds on the nesting's main groups, and no other rule.
    """
    network = network_after(problem, problem.forced)
    favourites = best_by_section(problem, nesting, prices, more=0)
    gains = problem.scores.at(favourites.rows, favourites.columns) - prices[favourites.columns]
    of_papers = _best_gain(nesting, favourites, gains, network.needs)

    room = np.minimum(network.room, problem.shape[0])
    of_reviewers = prices @ np.where(prices > 0, room, network.owed)
    return float(of_papers + of_reviewers + problem.scores.totals(problem.forced).sum())


def _best_gain(nesting: Nesting, pairs: Pairs, gains: Floats, needs: Ints) -> float:
    """Return the most that the papers can gain from these pairs, within the main groups' bounds.

    From the inner groups outwards, a paper takes the best pairs for what is set aside, and passes
    the next best on to the group around, as far as its leeway goes.
    """
    papers = pairs.rows
    best_first = np.lexsort((-gains, papers))
    gains = gains[best_first]
    sections = nesting.sections[pairs.columns[best_first]]
    supplies = nesting.supplies(needs)

    gain = 0.0
    for section in reversed(range(nesting.section_count)):
        is_offered = sections == section
        offered_before = starts_of(is_offered.astype(np.int64))
        ranks = offered_before[:-1] - offered_before[pairs.starts[papers]]
        beyond = ranks - supplies[section, papers]
        gain += float(gains[is_offered & (beyond < 0)].sum())
        is_passed_on = is_offered & (beyond >= 0) & (beyond < nesting.leeway[section, papers])
        sections[is_passed_on] = nesting.outer_sections[section]
    return gain
