"""GRRR (Algorithm 5 of the paper): a round robin, in an order that is built greedily.

until every paper is in the order:
    append the p for which RRR(order + p) has the most welfare    order_trials.OrderTrials
run RRR, or WRP if demands differ, in that order                  round_robin.finish_in_order
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...kernels.threads import cores
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.arrays import Ints
from ..fair_sequence import fair_sequence
from ..found import Found
from ..options import Options
from .order_trials import OrderTrials
from .round_robin import finish_in_order, sequence_name

EXACT_UP_TO = 1000
USUAL_SAMPLE = 100
THREADS_PAY_FROM = 300
# One trial's time per seat of the venue, roughly, on the simulated venues of the benchmarks.
SECONDS_PER_TRIAL_AND_SEAT = 1e-8
HOUR = 3600
TAKES_HOURS = "GRRR may take hours on this venue. FairSequence gives the same guarantee in seconds."


def grrr(problem: Problem, options: Options) -> Found:
    fair_sequence(problem, options)  # if there is no solution, say so before the long search
    found = finish_in_order(problem, greedy_order(problem, options), options)
    search = f"GRRR over {sequence_name(problem)}, {describe_search(problem, options)}"
    sampled = sample_size(problem, options) < problem.shape[0]
    return found._replace(
        method=found.method.replace(sequence_name(problem), search, 1),
        seed=(options.seed or 0) if sampled else None,
    )


def greedy_order(problem: Problem, options: Options) -> Ints:
    papers, threads = problem.shape[0], _thread_count(problem, options)
    trials = np.minimum(np.arange(papers, 0, -1), sample_size(problem, options))
    options.log.info(f"GRRR searches for an order: {describe_search(problem, options)}.")
    if warned := trials.sum() * SECONDS_PER_TRIAL_AND_SEAT * problem.demands.sum() / threads > HOUR:
        options.log.warning(TAKES_HOURS)
    steps = _greedy_steps(problem, options, threads)
    order, start = next(steps), time.monotonic()  # the first step may have had to compile
    # A trial costs more as the order grows, and the time left should know it.
    work = np.cumsum(trials * np.arange(papers))
    with progress_bar("GRRR", work[-1], shown=options.progress) as bar:
        for order in steps:
            done, spent = work[len(order) - 1], time.monotonic() - start
            bar.update(done - bar.n)
            if not warned and (warned := spent > 10 and spent * work[-1] / done > HOUR):
                options.log.warning(TAKES_HOURS)
    return order


def _greedy_steps(problem: Problem, options: Options, threads: int) -> Iterator[Ints]:
    """The order, as each paper is appended. Ties go to the lower paper index."""
    trials, size = OrderTrials(problem, threads), sample_size(problem, options)
    rng = np.random.default_rng(options.seed or 0)
    remaining: Ints = np.arange(problem.shape[0], dtype=np.int64)
    tolerance = np.median(problem.scores.tolerances) * problem.demands.sum()
    with ThreadPoolExecutor(threads) as pool:
        while len(remaining):
            candidates = remaining
            if size < len(remaining):
                candidates = np.sort(rng.choice(remaining, size, replace=False))
            welfares = trials.welfares(candidates, pool)
            best = candidates[np.argmax(welfares >= welfares.max() - tolerance)]
            trials.append(best)
            remaining = remaining[remaining != best]
            yield trials.order


def sample_size(problem: Problem, options: Options) -> int:
    """Candidates per step; the number of papers if the search is exact."""
    papers = problem.shape[0]
    if options.sample_size is None:
        return papers if papers <= EXACT_UP_TO else USUAL_SAMPLE
    return min(options.sample_size or papers, papers)


def describe_search(problem: Problem, options: Options) -> str:
    size = sample_size(problem, options)
    return "exact" if size == problem.shape[0] else f"a sample of {size:,} papers per step"


def _thread_count(problem: Problem, options: Options) -> int:
    if options.threads is not None:
        return min(options.threads, problem.shape[0])
    if problem.shape[0] < THREADS_PAY_FROM:
        return 1
    return cores()
