"""What the duals say: which pairs are worth adding to a flow, and how good the best can be.

A flow's dual gives each reviewer a *fee*, and each paper a *profit*: the score less the fee of
the worst reviewer that it holds. Only a pair that scores more than both together can improve it.
Under rules a paper has a profit in each section of the committee, so each is searched by itself.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.best_reviewers import best_at_fees, best_of_each_row, listed_cells
from ...kernels.rows import by_reviewer
from ...problem import Problem
from ...problem.arrays import Floats, Ints, starts_of
from ...problem.pairs import Pairs
from ...problem.variants import with_more_conflicts
from ..run import Run
from .nesting import Nesting
from .network import network_after

# How many pairs each side names in a round, beyond its own share. With more, there are fewer
# rounds, but each has a larger flow to solve.
NEW_PER_PAPER = 6
NEW_PER_REVIEWER = 2

# A pair is left out if it loses more than this many times what a whole known assignment loses.
# Raising it lets lower scores in, which make the cost unit coarser.
REACH = 100


class Duals(NamedTuple):
    """What reviews are worth in a flow, or a guess at that.

    Attributes:
        fees: Per reviewer, the lowest fee, from 0 up, at which no change to the flow would pay.
        profits: Per section and paper, the score less the fee of the worst pair that the paper
            could give up for a reviewer of that section.
    """

    fees: Floats
    profits: Floats


def no_duals(nesting: Nesting) -> Duals:
    """Return the guess at which the most promising pairs are simply those that score best."""
    return Duals(np.zeros(len(nesting.sections)), np.zeros(nesting.set_aside.shape))


def likely_duals(problem: Problem, nesting: Nesting, assigned: Pairs, fees: Floats) -> Duals:
    """Return about the duals of an assignment that is nearly the best at these fees."""
    pairs = assigned.without(problem.forced)
    gains = problem.scores.at(pairs.rows, pairs.columns) - fees[pairs.columns]
    profits = np.full(nesting.set_aside.shape, np.inf)
    np.minimum.at(profits, (nesting.sections[pairs.columns], pairs.rows), gains)
    return Duals(fees, np.where(profits < np.inf, profits, profits.min(axis=0)))


def promising_pairs(
    problem: Problem, nesting: Nesting, duals: Duals, run: Run, spread: float = 1
) -> Pairs:
    """Return each paper's best pairs in every section at the fees, and each reviewer's likewise.

    Both sides are asked because papers that agree would all name the same few reviewers. `spread`
    is the number of pairs that it takes to make up one review. No forced pair is returned.
    """
    per_paper = NEW_PER_PAPER + math.ceil((spread - 1) * problem.demands.max())
    most_held = math.ceil(spread * problem.max_papers.max())
    found = Pairs.empty(problem.shape)
    for section, profits in enumerate(duals.profits):
        is_inside = nesting.sections == section
        fees = np.where(is_inside, duals.fees, np.inf)
        wanted = best_at_fees(problem, fees, per_paper, run.threads)
        mean_wanted = math.ceil(len(wanted) / problem.shape[1])
        reviewers = np.flatnonzero(is_inside & problem.has_room)
        count = min(most_held, mean_wanted) + NEW_PER_REVIEWER
        lists = best_of_each_row(
            by_reviewer(problem), reviewers, fees=profits, count=count, threads=run.threads
        )
        numbers, papers = listed_cells(lists)
        found = found.union(wanted).union(Pairs.of(papers, reviewers[numbers], problem.shape))
    return found.without(problem.forced)


def best_by_section(problem: Problem, nesting: Nesting, fees: Floats, more: int, run: Run) -> Pairs:
    """Return the `best_at_fees` of every section."""
    found = Pairs.empty(problem.shape)
    for section in range(nesting.section_count):
        fees_inside = np.where(nesting.sections == section, fees, np.inf)
        found = found.union(best_at_fees(problem, fees_inside, more, run.threads))
    return found


def improving_untried(
    problem: Problem, nesting: Nesting, tried: Pairs, duals: Duals, run: Run
) -> Pairs:
    """Return each paper's best few untried pairs, as far as they may improve the flow.

    Under low limits, or where a minor group is full, a paper may have tried all its promising ones.
    """
    others = with_more_conflicts(problem, tried)
    untried = best_by_section(others, nesting, duals.fees, NEW_PER_PAPER, run)
    return untried.only(excess_of(problem, nesting, untried, duals) > 0)


def excess_of(problem: Problem, nesting: Nesting, pairs: Pairs, duals: Duals) -> Floats:
    """Return what each pair scores beyond its reviewer's fee and its paper's profit."""
    scores = problem.scores.at(pairs.rows, pairs.columns)
    return scores - duals.fees[pairs.columns] - duals.profits.ravel()[nesting.places_of(pairs)]


def regret_of(problem: Problem, papers: Ints, scores: Floats) -> float:
    """Return by how much these scores fall short of their papers' highest, in all."""
    return float((problem.scores.highest[papers] - scores).sum())


def within_reach(problem: Problem, pairs: Pairs, regret: float) -> Pairs:
    """Return the pairs without those that score far too low to beat an assignment's `regret`.

    One huge negative score would otherwise make the cost unit too coarse for all the others.
    """
    losses = problem.scores.highest[pairs.rows] - problem.scores.at(pairs.rows, pairs.columns)
    return pairs.only(losses <= REACH * regret)


def upper_bound(problem: Problem, nesting: Nesting, fees: Floats, run: Run) -> float:
    """Return a total that no assignment exceeds, from any fees. An assignment must exist.

    If each paper could have whom it likes at those fees, and each reviewer were paid for as many
    reviews as suits them, nobody would be worse off than in a real assignment. This is Lagrange's
    bound. It counts the bounds on the nesting's main groups, and no other rule.
    """
    network = network_after(problem, problem.forced)
    favourites = best_by_section(problem, nesting, fees, 0, run)
    gains = problem.scores.at(favourites.rows, favourites.columns) - fees[favourites.columns]
    of_papers = _best_gain(nesting, favourites, gains, network.needs)

    room = np.minimum(network.room, problem.shape[0])
    of_reviewers = fees @ np.where(fees > 0, room, network.owed)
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
