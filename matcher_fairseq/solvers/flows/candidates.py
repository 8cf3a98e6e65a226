"""Which pairs are worth adding to a flow.

A flow's dual gives each reviewer a *price*, and each paper a *profit*: the score less the price of
the worst reviewer that it holds. Only a pair that scores more than both together can improve it.
Under rules a paper has a profit in each section of the committee, so each is searched by itself.
"""

import math

import numpy as np

from ...kernels.rows import by_reviewer
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs
from ...problem.variants import with_more_conflicts
from .nesting import Nesting
from .pricing import best_at_prices, best_of_each_row

# How many pairs each side names in a round, beyond its own share. With more, there are fewer
# rounds, but each has a larger flow to solve.
NEW_PER_PAPER = 6
NEW_PER_REVIEWER = 2

# A pair is left out if it loses more than this many times what a whole known assignment loses.
# Raising it lets lower scores in, which make the cost unit coarser.
REACH = 100


def promising_pairs(problem: Problem, prices: Floats, profits: Floats, spread: float = 1) -> Pairs:
    """Return each paper's best pairs at these prices, and each reviewer's at these profits.

    Both sides are asked because papers that agree would all name the same few reviewers. `spread`
    is the number of pairs that it takes to make up one review. No forced pair is returned.
    """
    reviewers = problem.shape[1]
    per_paper = NEW_PER_PAPER + math.ceil((spread - 1) * problem.demands.max())
    wanted = best_at_prices(problem, prices, more=per_paper)

    most_held = math.ceil(spread * problem.max_papers.max())
    mean_wanted = math.ceil(len(wanted) / reviewers)
    per_reviewer = min(most_held, mean_wanted) + NEW_PER_REVIEWER
    offering_reviewers, their_papers = best_of_each_row(
        by_reviewer(problem), height=reviewers, prices=profits, count=per_reviewer
    )
    offered = Pairs.of(their_papers, offering_reviewers, problem.shape).without(problem.forced)
    return wanted.union(offered.only(problem.has_room[offered.columns]))


def promising_by_section(
    problem: Problem, nesting: Nesting, prices: Floats, profits: Floats, spread: float = 1
) -> Pairs:
    """Return the `promising_pairs` of every section. `profits` has a row for each."""
    found = Pairs.empty(problem.shape)
    for section, its_profits in enumerate(profits):
        is_inside = nesting.sections == section
        pairs = promising_pairs(problem, np.where(is_inside, prices, np.inf), its_profits, spread)
        found = found.union(pairs.only(is_inside[pairs.columns]))
    return found


def best_untried(problem: Problem, nesting: Nesting, tried: Pairs, prices: Floats) -> Pairs:
    """Return each paper's best few pairs in every section at these prices, without those tried.

    Under low limits, or where a minor group is full, a paper may have tried all its promising ones.
    """
    return best_by_section(with_more_conflicts(problem, tried), nesting, prices, more=NEW_PER_PAPER)


def best_by_section(problem: Problem, nesting: Nesting, prices: Floats, more: int) -> Pairs:
    """Return the `best_at_prices` of every section."""
    found = Pairs.empty(problem.shape)
    for section in range(nesting.section_count):
        prices_inside = np.where(nesting.sections == section, prices, np.inf)
        found = found.union(best_at_prices(problem, prices_inside, more))
    return found


def regret_of(problem: Problem, papers: Ints, scores: Floats) -> float:
    """Return by how much these scores fall short of their papers' highest, in all."""
    return float((problem.scores.highest[papers] - scores).sum())


def within_reach(problem: Problem, pairs: Pairs, regret: float) -> Pairs:
    """Return the pairs without those that score far too low to beat an assignment's `regret`.

    One huge negative score would otherwise make the cost unit too coarse for all the others.
    """
    losses = problem.scores.highest[pairs.rows] - problem.scores.at(pairs.rows, pairs.columns)
    return pairs.only(losses <= REACH * regret)
