"""The welfare of an order with one more paper, for many papers at once and on threads."""

import math
from concurrent.futures import Executor
from threading import Event

import numpy as np

from ...kernels.chunked_lists import with_spare_chunks
from ...kernels.watchers import new_watch
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from .replay import TrialBatch, try_papers
from .timeline import copy_timeline, index_blocks, new_schedule
from .trial import Trial, caught_up, index_watchers, new_kept_order, new_trial, welfare_if_complete

# Papers that a thread tries before it looks whether it should stop. More mean fewer calls of the
# kernel, but a longer wait for Ctrl-C and a less even split among threads.
PAPERS_PER_CALL = 64


class OrderTrials:
    """An order that starts empty and grows, and says what each paper would make of it.

    Welfare here is the total score of the picks of RRR or WRP without minimums, up to the first
    seat that finds nobody. It leaves out the forced pairs.
    """

    def __init__(self, problem: Problem, threads: int) -> None:
        self._schedule = new_schedule(problem)
        self._kept = new_kept_order(problem, self._schedule)
        self._watch = new_watch(*problem.shape)
        self._trials = [new_trial(problem, self._schedule, self._watch) for _ in range(threads)]
        self._order = np.empty(problem.shape[0], np.int64)
        self._length = 0
        self._welfare = 0.0  # NaN while the order stops short

    @property
    def order(self) -> Ints:
        """The papers that were appended so far."""
        return self._order[: self._length]

    def welfares(self, candidates: Ints, pool: Executor) -> Floats:
        """Return the welfare that the order would have with each of the candidates appended.

        This thread takes part in the work, and the other threads come from `pool`.
        """
        welfares = np.empty(len(candidates))
        batch_size = min(PAPERS_PER_CALL, math.ceil(len(candidates) / len(self._trials)))
        # All threads draw from this one iterator, so each batch is tried once.
        batch_starts = iter(range(0, len(candidates), batch_size))
        stop = Event()

        def try_batches(trial: Trial) -> None:
            for start in batch_starts:
                if stop.is_set():
                    return
                batch = slice(start, start + batch_size)
                self._try(trial, candidates[batch], welfares[batch], keep=False)

        try:
            other_threads = [pool.submit(try_batches, trial) for trial in self._trials[1:]]
            try_batches(self._trials[0])
            for other in other_threads:
                other.result()
        finally:
            stop.set()  # after Ctrl-C or an error, the others begin no further batch
        return welfares

    def append(self, paper: int) -> None:
        """Add a paper to the end of the order for good."""
        kept = self._kept
        # These picks stay, so they note their blockers in the kept order's own record.
        trial = self._trials[0]._replace(blockers=kept.blocks.blockers)
        self._try(trial, np.array([paper], np.int64), welfares=np.empty(1), keep=True)
        copy_timeline(source=trial.line, target=kept.line)
        self._order[self._length] = paper
        self._length += 1

        self._update_indexes()
        self._welfare = welfare_if_complete(kept)
        self._trials = [caught_up(each, kept.line, self._watch) for each in self._trials]

    def _try(self, trial: Trial, papers: Ints, welfares: Floats, *, keep: bool) -> None:
        """Run one `TrialBatch` at the end of the order."""
        batch = TrialBatch(
            papers=papers,
            welfares=welfares,
            place=self._length,
            kept_welfare=self._welfare,
            keep=keep,
        )
        try_papers(self._schedule, self._kept, trial, batch)

    def _update_indexes(self) -> None:
        """Index the kept order's blockers and watchers, enlarging the watchers' pool as needed."""
        index_blocks(self._kept.blocks)
        while not index_watchers(self._schedule, self._kept, self._watch, self.order):
            watchers = with_spare_chunks(self._watch.watchers, spare=1)
            self._watch = self._watch._replace(watchers=watchers)
