"""GRRR (Algorithm 5 of the paper): a round robin, in an order that is built greedily.

until every paper is in the order:                                greedy_search.greedy_order
    append the p for which RRR(order + p) has the most welfare    order_trials.OrderTrials
run RRR, or WRP if demands differ, in that order                  round_robin.finish_in_order

Welfare is the total score. A trial of one paper does not run RRR again, but changes a record of
the round robin so far, and then undoes that:

    timeline        that record: every pick, with its time
    kept_order      the timeline of the order so far, and its indexes, which all threads read
    trial           one thread's copy of it, and how that is put back
    replay          appends a paper, and makes again, in time order, the picks that this may change
    affected_picks  which picks those are
    repick          makes one of them
    blockers        which papers objected during which pick
"""

from ...problem import Problem
from ..fair_sequence import fair_sequence
from ..found import Found
from ..options import Options
from .greedy_search import describe_search, greedy_order, is_exact, seed_of
from .round_robin import finish_in_order, sequence_name


def grrr(problem: Problem, options: Options) -> Found:
    """Search for a good order, and return the complete assignment that picking in it gives."""
    fair_sequence(problem, options)  # if there is no solution, say so before the long search
    order = greedy_order(problem, options)
    method = f"GRRR over {sequence_name(problem)}, {describe_search(problem, options)}"
    found = finish_in_order(problem, order, options, method=method)
    if is_exact(problem, options):
        return found
    return found._replace(seed=seed_of(options))
