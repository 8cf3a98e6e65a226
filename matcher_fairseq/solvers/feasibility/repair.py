"""Finishes what picks and transfer paths could not under the rules, with CP-SAT.

A paper is *stuck* if it is short of reviewers or breaks a rule. The repair reassigns the stuck
papers, and then ever more of those around them. Failure proves that there is no solution only if
the stuck papers fail even by themselves, or if the whole problem was reassigned.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...errors import NoSolutionError, SolverFailedError
from ...kernels.rows import by_paper
from ...messages.notices import Notice
from ...messages.progress import progress_bar
from ...messages.wording import listed, named
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.breaches import find_breaches, rule_breaches
from ...problem.pairs import Pairs
from ..allowance import Allowance, AllowanceUsedUpError
from ..kinds import GaveUp, NoSolution
from .proofs import ids_of, no_solution
from .subproblems import MOST_CHOICES, Subproblem, TooManyChoicesError, choices_for, with_neighbours

# Reviewers of each sort that a paper may choose from at first. More make that model likelier to
# have a solution, and slower.
FIRST_WIDTH = 8
# Stuck papers that are mended together. More need fewer models, each of which is slower.
BATCH_SIZE = 6
# Models that are tried for one batch, each with more papers around it. More mend harder batches,
# and take longer to fail.
BATCH_ATTEMPTS = 4
# The effort for each of those models, in CP-SAT's own units. More has the same effect.
BATCH_EFFORT = 2.0
# The most pairs in the model of the stuck papers by themselves. More find a proof for more
# venues, and delay the repair of all others.
MOST_CHOICES_ALONE = MOST_CHOICES // 8
# The most chunks into which the rules are split, to find those to blame. More clear a few more
# where dozens are to blame, and delay an error that is already certain.
MOST_CHUNKS = 32

# Called after each step, to move the progress bar.
Tick = Callable[[], object]


class _Limit(NamedTuple):
    """What can make a repair give up.

    Attributes:
        name: It, as the error's facts give it.
        in_words: It, as the error's text does.
        advice: What the user can do.
    """

    name: str
    in_words: str
    advice: str


WORK_LIMIT = _Limit(
    name="work",
    in_words="its default limit of work",
    advice="Set a time limit of several minutes in its place, raise max papers, or relax a rule.",
)
TIME_LIMIT = _Limit(
    name="time",
    in_words="its time limit",
    advice="Raise the time limit or max papers, or relax a rule.",
)
SIZE_LIMIT = _Limit(
    name="size",
    in_words=f"its size limit of {MOST_CHOICES:,} pairs",
    advice="Raise max papers or relax a rule.",
)


class Repair:
    """The repair of one assignment.

    Args:
        problem: What is being solved.
        start: The assignment to repair, which may be incomplete.
        allowance: How much it may do before it gives up.
        progress: Whether a long repair shows a bar.
    """

    def __init__(
        self, problem: Problem, start: Pairs, allowance: Allowance, *, progress: bool
    ) -> None:
        self._problem = problem
        self._rows = by_paper(problem)
        self._current = start
        self._allowance = allowance
        self._progress = progress
        self._stuck_at_first = self._stuck_papers()

    def run(self) -> Pairs:
        """Return a valid assignment that changes few of the pairs.

        Raises:
            SolverException: With the proof, if the rules cannot be met.
            SolverFailedError: If the repair reached its limit of work, time or size.
        """
        try:
            with progress_bar("Repairing with CP-SAT", None, shown=self._progress) as bar:
                if self._stuck_at_first.sum() > BATCH_SIZE:
                    self._mend_in_batches(bar.update)
                return self._widen_until_solved(bar.update)
        except AllowanceUsedUpError:
            limit = TIME_LIMIT if self._allowance.counts_seconds else WORK_LIMIT
            raise self._gave_up(limit) from None
        except TooManyChoicesError:
            raise self._gave_up(SIZE_LIMIT) from None

    def _stuck_papers(self) -> Flags:
        is_stuck = self._current.per_row() < self._problem.demands
        for breach in rule_breaches(self._problem, self._current):
            is_stuck[list(breach.papers)] = True
        return is_stuck

    def _mend_in_batches(self, tick: Tick) -> None:
        """Mend a few stuck papers at a time, until none are left or a batch fails.

        Many small models are far quicker than a large one.
        """
        stuck = self._stuck_papers()
        while stuck.any():
            if not self._mend_batch(_first_few(stuck, BATCH_SIZE), stuck):
                return
            tick()
            stuck = self._stuck_papers()

    def _mend_batch(self, batch: Flags, stuck: Flags) -> bool:
        """Reassign a batch and papers around it that are not stuck, and say whether that worked."""
        # One batch cannot be asked to meet all the minimums; it must only lose no ground on them.
        minimums = np.minimum(self._problem.min_papers, self._current.per_column())
        papers = batch
        for _ in range(BATCH_ATTEMPTS):
            subproblem = self._among_the_others(papers, FIRST_WIDTH, minimums)
            with suppress(AllowanceUsedUpError):
                mended = self._reassigned(subproblem, effort=BATCH_EFFORT)
                if mended is not None:
                    self._current = mended
                    return True
            papers = batch | (with_neighbours(subproblem, self._current) & ~stuck)
        return False

    def _widen_until_solved(self, tick: Tick) -> Pairs:
        """Reassign ever more papers with ever more choices, until a solution or a proof."""
        problem = self._problem
        if not find_breaches(problem, self._current):
            return self._current
        papers = self._stuck_papers()
        if not papers.any():  # the batches mended them all, but a minimum is still missed
            papers = self._stuck_at_first
        width = FIRST_WIDTH
        while True:
            subproblem = self._among_the_others(papers, width, problem.min_papers)
            solution = self._reassigned(subproblem)
            if solution is not None:
                return solution
            if width == FIRST_WIDTH:
                self._check_stuck_papers_alone()
            is_whole_problem = papers[problem.demands > 0].all() and width >= problem.shape[1]
            if is_whole_problem:
                raise self._proof(subproblem, "all papers at once")
            papers = with_neighbours(subproblem, self._current)
            width *= 2
            tick()

    def _reassigned(self, subproblem: Subproblem, effort: float = np.inf) -> Pairs | None:
        """Return the assignment with the subproblem solved by few changes; None if it cannot be."""
        model = subproblem.model(self._problem.rules)
        solution = model.find(self._allowance, effort)
        if solution is None:
            return None
        return model.improve(solution, keep=self._current, allowance=self._allowance)

    def _among_the_others(self, papers: Flags, width: int, minimums: Ints) -> Subproblem:
        """Return the subproblem of these papers while all others keep their reviewers."""
        of_others = self._current.only(~papers[self._current.rows])
        return Subproblem(
            problem=self._problem,
            papers=papers,
            choices=self._choices(papers, width),
            fixed=of_others.union(self._problem.forced),
            minimums=minimums,
        )

    def _choices(self, papers: Flags, width: int) -> Pairs:
        return choices_for(
            self._problem,
            self._rows,
            self._current,
            papers=papers,
            width=width,
            allowance=self._allowance,
        )

    def _check_stuck_papers_alone(self) -> None:
        """Raise "no solution" if the first stuck papers fail even with all reviewers to themselves.

        Leaving out the other papers and the minimums only makes it easier, so failure is a proof.
        A few papers are enough for one, and many would make the model too large.
        """
        problem = self._problem
        reviewers = problem.shape[1]
        papers = _first_few(self._stuck_papers(), MOST_CHOICES_ALONE // reviewers)
        if not papers.any():
            return
        alone = Subproblem(
            problem=problem,
            papers=papers,
            choices=self._choices(papers, width=reviewers),
            fixed=problem.forced,
            minimums=np.zeros_like(problem.min_papers),
        )
        if alone.model(problem.rules).find(self._allowance) is None:
            ids = ids_of(problem.papers, papers)
            raise self._proof(alone, named("paper", ids), papers=ids)

    def _proof(self, unsolvable: Subproblem, whom: str, **facts: object) -> NoSolutionError:
        """Return the "no solution" that names a few rules under which the subproblem fails."""
        rules = unsolvable.rules_at_stake()
        names = rules.names()

        def can_be_met(numbers: list[int]) -> bool:
            return unsolvable.model(rules.only(numbers)).find(self._allowance) is not None

        culprits = [names[number] for number in _few_that_fail(len(names), can_be_met)]
        noun = "rules" if len(culprits) > 1 else "rule"
        quoted = listed(f'"{name}"' for name in culprits)
        return no_solution(
            NoSolution.RULES_UNMET_TOGETHER,
            f"The {noun} {quoted} cannot be met for {whom}. "
            "Relax a rule, lower user demand or min papers, raise max papers or add reviewers.",
            rules=culprits,
            **facts,
        )

    def _gave_up(self, limit: _Limit) -> SolverFailedError:
        """Return the error for a repair that reached a limit."""
        papers = ids_of(self._problem.papers, self._stuck_at_first)
        text = (
            f"The search gave up at {limit.in_words}, so a solution may still exist. Under the "
            f"rules it could not finish {named('paper', papers)}. {limit.advice}"
        )
        facts = {"limit": limit.name, "papers": papers}
        return SolverFailedError(Notice(GaveUp.UNDER_RULES, text, facts))


def _first_few(flags: Flags, count: int) -> Flags:
    """Return the flags with only the first `count` of them still set."""
    return flags & (np.cumsum(flags) <= count)


def _few_that_fail(rule_count: int, can_be_met: Callable[[list[int]], bool]) -> list[int]:
    """Return the numbers of a few rules that cannot be met together, given that all cannot.

    It drops rules in ever smaller chunks, as long as the rest still fail. If the allowance runs
    out or the chunks become too many, it returns those that are left by then.
    """
    kept = list(range(rule_count))
    chunk_size = rule_count
    with suppress(AllowanceUsedUpError):
        while chunk_size > 1 and len(kept) > 1:
            chunk_size = (chunk_size + 1) // 2
            chunks = [kept[start : start + chunk_size] for start in range(0, len(kept), chunk_size)]
            if len(chunks) > MOST_CHUNKS:
                break
            for chunk in chunks:
                rest = sorted(set(kept) - set(chunk))
                if rest and not can_be_met(rest):
                    kept = rest
    return kept
