"""The welfare of an order with one more paper, for many papers at once and on threads."""

from concurrent.futures import Executor
from threading import Event

import numpy as np

from ...kernels.chunked_lists import with_spare_chunks
from ...kernels.rows import by_paper
from ...kernels.watchers import new_watch
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from .affected_picks import new_agenda, new_blocks, new_touched
from .replay import Base, Trial, index_blocks, index_watchers, try_papers
from .timeline import FORCED, NEVER, copy_timeline, new_schedule, new_timeline

PAPERS_PER_CALL = 64  # a thread looks up this often, to see whether it should stop


class OrderTrials:
    """Welfare is that of RRR or WRP without minimums, and leaves out the forced pairs."""

    def __init__(self, problem: Problem, threads: int) -> None:
        papers = problem.shape[0]
        self._rows, self._schedule = by_paper(problem), new_schedule(problem)
        self._watch = new_watch(*problem.shape)
        self._base = Base(
            new_timeline(problem, self._schedule),
            new_blocks(papers, len(self._schedule.rounds)),
            self._schedule.rank_starts[:-1].copy(),
            np.zeros(papers, np.bool_),
        )
        self._trials = [self._new_trial(problem) for _ in range(threads)]
        self._order, self._length, self._welfare = np.empty(papers, np.int64), 0, 0.0

    @property
    def order(self) -> Ints:
        return self._order[: self._length]

    def _new_trial(self, problem: Problem) -> Trial:
        (papers, reviewers), seats = problem.shape, len(self._schedule.rounds)
        return Trial(
            new_timeline(problem, self._schedule),
            new_watch(papers, reviewers)._replace(
                levels=self._watch.levels, watchers=self._watch.watchers
            ),
            new_agenda(papers, reviewers, seats),
            new_touched(papers),
            new_touched(reviewers),
            new_touched(papers),
            np.empty_like(self._base.blocks.blockers),
        )

    def welfares(self, candidates: Ints, pool: Executor) -> Floats:
        welfares, stop = np.empty(len(candidates)), Event()
        size = min(PAPERS_PER_CALL, -(-len(candidates) // len(self._trials)))
        starts = iter(range(0, len(candidates), size))

        def work(trial: Trial) -> None:
            for start in starts:
                if not stop.is_set():
                    part = slice(start, start + size)
                    self._try(trial, candidates[part], welfares[part], keep=False)

        try:
            others = [pool.submit(work, trial) for trial in self._trials[1:]]
            work(self._trials[0])
            for other in others:
                other.result()
        finally:
            stop.set()
        return welfares

    def _try(self, trial: Trial, papers: Ints, welfares: Floats, keep: bool) -> None:
        task = (papers, welfares, self._length, self._welfare, keep)
        try_papers(self._rows, self._schedule, self._base, trial, task)

    def append(self, paper: int) -> None:
        base, trial = self._base, self._trials[0]
        self._try(
            trial._replace(blockers=base.blocks.blockers),
            np.array([paper], np.int64),
            np.empty(1),
            keep=True,
        )
        copy_timeline(trial.line, base.line)
        self._order[self._length] = paper
        self._length += 1
        index_blocks(base.blocks)
        while not index_watchers(self._rows, self._schedule, base, self._watch, self.order):
            self._watch = self._watch._replace(watchers=with_spare_chunks(self._watch.watchers, 1))
        played = (base.line.times > FORCED) & (base.line.times < NEVER)
        stops_short = (base.line.bundles.reviewers[played] < 0).any()
        self._welfare = np.nan if stops_short else float(base.line.bundles.scores[played].sum())
        self._trials = [self._caught_up(trial) for trial in self._trials]

    def _caught_up(self, trial: Trial) -> Trial:
        copy_timeline(self._base.line, trial.line)
        for touched in (trial.papers, trial.reviewers, trial.wary):
            touched.flags[:], touched.used[0] = False, 0
        trial.watch.wary[:], trial.watch.tally[:] = self._watch.wary, self._watch.tally
        return trial._replace(watch=trial.watch._replace(watchers=self._watch.watchers))
