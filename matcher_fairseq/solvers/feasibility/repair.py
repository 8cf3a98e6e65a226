"""Finishes what picks and transfer paths could not under the rules, with CP-SAT.

It frees the stuck papers, then ever more of those around them. Failure proves that there is no
solution only if the stuck papers fail even by themselves, or if the whole problem was freed.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import SolverFailedError
from ...kernels.rows import by_paper, eligible
from ...messages.progress import progress_bar
from ...messages.wording import listed
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.breaches import find_breaches, rule_breaches
from ...problem.pairs import Pairs
from ...problem.rules import Rules
from ..kinds import NoSolution
from .exact import ExactModel, OutOfTimeError
from .proofs import no_solution, who

MOST_CHOICES = 400_000
FIRST_WIDTH = 8
BATCH, BATCH_WIDENINGS, BATCH_WORK = 6, 4, 2.0


class Repair:
    def __init__(self, problem: Problem, partial: Pairs, deadline: float, progress: bool) -> None:
        self.problem, self.partial, self.rows = problem, partial, by_paper(problem)
        self.deadline, self.progress = deadline, progress
        self.troubled = self._stuck()

    def _stuck(self) -> Flags:
        stuck = self.partial.per_row() < self.problem.demands
        for breach in rule_breaches(self.problem, self.partial):
            stuck[list(breach.papers)] = True
        return stuck

    def run(self) -> Pairs:
        try:
            with progress_bar("Repairing with CP-SAT", None, shown=self.progress) as bar:
                if self.troubled.sum() > BATCH:
                    self._mend_in_batches(bar)
                return self._widen_until_solved(bar)
        except OutOfTimeError:
            raise self._gave_up("its time limit") from None

    def _mend_in_batches(self, bar: Any) -> None:
        """Many small models are far quicker than a large one. The first failure ends this."""
        while (stuck := self._stuck()).any():
            if not self._mend(stuck & (np.cumsum(stuck) <= BATCH), stuck):
                return
            bar.update()

    def _mend(self, batch: Flags, stuck: Flags) -> bool:
        papers, minimums = batch, np.minimum(self.problem.min_papers, self.partial.per_column())
        for _ in range(BATCH_WIDENINGS):
            choices = self._choices(papers, FIRST_WIDTH)
            model = ExactModel(
                self.problem, self.problem.rules, self._fixed(papers), choices, papers, minimums
            )
            with suppress(OutOfTimeError):
                if (found := model.find(self.deadline, BATCH_WORK)) is not None:
                    self.partial = model.improve(found, self.partial, self.deadline)
                    return True
            papers = batch | (self._with_neighbours(papers, choices) & ~stuck)
        return False

    def _fixed(self, papers: Flags) -> Pairs:
        return self.partial.only(~papers[self.partial.rows]).union(self.problem.forced)

    def _widen_until_solved(self, bar: Any) -> Pairs:
        if not find_breaches(self.problem, self.partial):
            return self.partial
        stuck = self._stuck()
        papers, width = stuck if stuck.any() else self.troubled, FIRST_WIDTH
        while True:
            choices = self._choices(papers, width)
            model = self._model(self.problem.rules, papers, choices, alone=False)
            if (found := model.find(self.deadline)) is not None:
                return model.improve(found, self.partial, self.deadline)
            if width == FIRST_WIDTH:
                self._try_stuck_papers_alone()
            if papers[self.problem.demands > 0].all() and width >= self.problem.shape[1]:
                raise self._proof(papers, choices, alone=False)
            papers, width = self._with_neighbours(papers, choices), width * 2
            bar.update()

    def _model(self, rules: Rules, papers: Flags, choices: Pairs, alone: bool) -> ExactModel:
        """`alone` leaves out the other papers and the minimums, which only makes it easier."""
        problem, fixed = self.problem, self.problem.forced if alone else self._fixed(papers)
        return ExactModel(problem, rules, fixed, choices, papers, problem.min_papers * (not alone))

    def _choices(self, papers: Flags, width: int) -> Pairs:
        """Each paper's own reviewers, and its `width` best of every sort that it may need."""
        problem, rows, columns, count = self.problem, [], [], 0
        loads = self.partial.per_column()
        sorts = [
            problem.max_papers > 0,
            loads < problem.max_papers,
            loads < problem.min_papers,
        ]
        for group in (group for group in problem.rules.groups if group.least):
            members = np.isin(np.arange(problem.shape[1]), group.members)
            sorts += [members, members & sorts[1]]
        for paper in np.flatnonzero(papers).tolist():
            reviewers, scores = eligible(self.rows, paper)
            ranked = reviewers[np.argsort(-scores, kind="stable")]
            best = [ranked[sort[ranked]][:width] for sort in sorts]
            columns.append(np.unique(np.concatenate([self.partial.row(paper), *best])))
            rows.append(np.full(len(columns[-1]), paper))
            if (count := count + len(columns[-1])) > MOST_CHOICES:
                raise self._gave_up(f"its size limit of {MOST_CHOICES:,} pairs")
            if time.monotonic() > self.deadline:
                raise OutOfTimeError
        return Pairs.of(np.concatenate(rows), np.concatenate(columns), problem.shape).without(
            problem.forced
        )

    def _with_neighbours(self, papers: Flags, choices: Pairs) -> Flags:
        """About four times as many papers: first those that hold the most wanted reviewers."""
        partial = self.partial
        wanted = np.bincount(partial.rows, choices.per_column()[partial.columns], len(papers))
        nearest: Ints = np.argsort(-np.where(papers, np.inf, wanted), kind="stable")
        more = np.zeros_like(papers)
        more[nearest[: 4 * int(papers.sum()) + 16]] = True
        return more

    def _try_stuck_papers_alone(self) -> None:
        """A few are enough for a proof, and many would make the model too large."""
        stuck = self._stuck()
        papers = stuck & (np.cumsum(stuck) * self.problem.shape[1] <= MOST_CHOICES / 8)
        choices = self._choices(papers, self.problem.shape[1]) if papers.any() else None
        if choices is not None and not self._is_solvable(self.problem.rules, papers, choices, True):
            raise self._proof(papers, choices, alone=True)

    def _is_solvable(self, rules: Rules, papers: Flags, choices: Pairs, alone: bool) -> bool:
        return self._model(rules, papers, choices, alone).find(self.deadline) is not None

    def _proof(self, papers: Flags, choices: Pairs, alone: bool) -> Exception:
        rules, names = self.problem.rules, self.problem.rules.names()
        culprits = _fewest(
            len(names), lambda some: self._is_solvable(rules.only(some), papers, choices, alone)
        )
        subject = (
            f"for {who('paper', self.problem.papers, papers)}"
            if alone
            else "for all papers at once"
        )
        quoted = listed(f'"{names[number]}"' for number in culprits)
        return no_solution(
            NoSolution.RULES_UNMET_TOGETHER,
            f"The {'rules' if len(culprits) > 1 else 'rule'} {quoted} cannot be met {subject}. "
            "Relax a rule, lower user demand or min papers, raise max papers or add reviewers.",
        )

    def _gave_up(self, limit: str) -> SolverFailedError:
        return SolverFailedError(
            f"The search gave up at {limit}, so a solution may still exist. Under the rules it "
            f"could not finish {who('paper', self.problem.papers, self.troubled)}. Raise the time "
            "limit or max papers, or relax a rule."
        )


def _fewest(count: int, is_solvable: Callable[[list[int]], bool]) -> list[int]:
    """Drop rules, many at a time, while the rest still cannot be met."""
    kept, size = list(range(count)), count
    while (size := (size + 1) // 2 if size > 1 else 0) and len(kept) > 1:
        for chunk in [kept[start : start + size] for start in range(0, len(kept), size)]:
            rest = sorted({*kept} - {*chunk})
            try:
                kept = kept if not rest or is_solvable(rest) else rest
            except OutOfTimeError:
                return kept
    return kept
