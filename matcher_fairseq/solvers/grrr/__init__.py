"""GRRR (Algorithm 5 of the paper): a round robin, in an order that is built greedily.

until every paper is in the order:                                greedy_order
    append the p for which RRR(order + p) has the most welfare    order_trials.OrderTrials
run RRR, or WRP if demands differ, in that order                  round_robin.finish_in_order

Welfare is the total score. A trial of one paper does not run RRR again, but changes a record of
the round robin so far, and then undoes that:

    timeline        that record: every pick, with its time, and who objected during it
    trial           the timeline of the order so far, and a thread's copy, which is put back
    replay          appends a paper, and makes again, in time order, the picks that this may change
    affected_picks  which picks those are
    repick          makes one of them
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...messages.notices import Notice
from ...problem import Problem
from ...problem.arrays import Ints
from ..found import Found
from ..kinds import AboutRun
from ..picking import fair_sequence
from ..run import Run
from .order_trials import OrderTrials
from .round_robin import finish_in_order, sequence_name

# Papers up to which the search is exact unless a sample size is given. Its time grows about with
# the cube of their number.
EXACT_UP_TO = 1000

# Papers tried per step in a larger venue. More tend to find more welfare, and take longer.
USUAL_SAMPLE = 100

# Papers from which all cores are used unless told otherwise. Below, a step is too short to share.
THREADS_PAY_FROM = 300

# One trial's time per seat of the venue, roughly, on the simulated venues of the benchmarks.
SECONDS_PER_TRIAL_AND_SEAT = 1e-8

# Seconds of searching before its pace is trusted. More make a warning surer, and later.
SECONDS_TO_JUDGE_PACE = 10

# Seconds: a search that is expected to take longer is announced.
HOUR = 3600

TAKES_HOURS = Notice(
    AboutRun.TAKES_LONG,
    "GRRR may take hours on this venue. FairSequence gives the same guarantee in seconds.",
)


def grrr(problem: Problem, run: Run) -> Found:
    """Search for a good order, and return the complete assignment that picking in it gives."""
    fair_sequence(problem, run)  # if there is no solution, say so before the long search
    order = greedy_order(problem, run)
    method = f"GRRR over {sequence_name(problem)}, {describe_search(problem, run)}"
    found = finish_in_order(problem, order, run, method=method)
    if is_exact(problem, run):
        return found
    return found._replace(seed=seed_of(run))


def greedy_order(problem: Problem, run: Run) -> Ints:
    """Return all the papers in the greedy order. Warn, once, if the search may take hours."""
    papers = problem.shape[0]
    threads = _thread_count(problem, run)
    trials_per_step = np.minimum(np.arange(papers, 0, -1), sample_size(problem, run))
    run.options.log.info(f"GRRR searches for an order: {describe_search(problem, run)}.")
    has_warned = _expected_seconds(problem, trials_per_step, threads) > HOUR
    if has_warned:
        run.options.warn(TAKES_HOURS)

    steps = _greedy_steps(problem, run, threads)
    order = next(steps)
    start = time.monotonic()  # only now, as the first step may have had to compile
    # A trial costs more as the order grows, and the time left should know it.
    work_after_step = np.cumsum(trials_per_step * np.arange(papers))
    all_work = work_after_step[-1]
    with run.progress_bar("GRRR", all_work) as bar:
        for order in steps:
            work_done = work_after_step[len(order) - 1]
            bar.update(work_done - bar.done)
            if not has_warned and _pace_means_hours(start, work_done, all_work):
                run.options.warn(TAKES_HOURS)
                has_warned = True
    return order


def sample_size(problem: Problem, run: Run) -> int:
    """Return the most papers that a step tries: all of them if the search is exact."""
    papers = problem.shape[0]
    if run.options.sample_size is None:
        return papers if papers <= EXACT_UP_TO else USUAL_SAMPLE
    if run.options.sample_size == 0:
        return papers
    return min(run.options.sample_size, papers)


def is_exact(problem: Problem, run: Run) -> bool:
    """Say whether each step tries every remaining paper, so that chance plays no part."""
    return sample_size(problem, run) == problem.shape[0]


def seed_of(run: Run) -> int:
    """Return the seed of the samples, which is 0 unless one is given."""
    return run.options.seed or 0


def describe_search(problem: Problem, run: Run) -> str:
    """Return the kind of search in a few words, for the log and the result's method."""
    if is_exact(problem, run):
        return "exact"
    return f"a sample of {sample_size(problem, run):,} papers per step"


def _greedy_steps(problem: Problem, run: Run, threads: int) -> Iterator[Ints]:
    """Yield the order so far as each paper is appended. Ties go to the lower paper index."""
    trials = OrderTrials(problem, threads)
    size = sample_size(problem, run)
    rng = np.random.default_rng(seed_of(run))
    remaining: Ints = np.arange(problem.shape[0], dtype=np.int64)
    # Welfares that differ only by rounding are tied.
    tolerance = np.median(problem.scores.tolerances) * problem.demands.sum()
    with ThreadPoolExecutor(threads) as pool:
        while len(remaining):
            candidates = remaining
            if size < len(remaining):
                candidates = np.sort(rng.choice(remaining, size, replace=False))
            welfares = trials.welfares(candidates, pool)
            ties_for_best = welfares >= welfares.max() - tolerance
            best = candidates[np.argmax(ties_for_best)]
            trials.append(best)
            remaining = remaining[remaining != best]
            yield trials.order


def _thread_count(problem: Problem, run: Run) -> int:
    papers = problem.shape[0]
    if run.options.threads is not None:
        return min(run.options.threads, papers)
    if papers < THREADS_PAY_FROM:
        return 1
    return run.threads


def _expected_seconds(problem: Problem, trials_per_step: Ints, threads: int) -> float:
    """Return a rough guess, from the venue's size alone, of how long the search will take."""
    seats = problem.demands.sum()
    return float(trials_per_step.sum() * SECONDS_PER_TRIAL_AND_SEAT * seats / threads)


def _pace_means_hours(start: float, work_done: int, all_work: int) -> bool:
    """Say whether a search that began at `start` will, at its pace so far, take over an hour."""
    seconds = time.monotonic() - start
    return seconds > SECONDS_TO_JUDGE_PACE and seconds * all_work / work_done > HOUR
