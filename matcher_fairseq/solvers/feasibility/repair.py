"""Finishes what picks and transfer paths could not under the rules, with CP-SAT.

A paper is *stuck* if it is short of reviewers or breaks a rule. The repair reassigns the stuck
papers, and then ever more of those around them. Failure proves that there is no solution only if
the stuck papers fail even by themselves, or if the whole problem was reassigned.

CP-SAT cannot take all pairs of a large venue. So each paper gets only its best few reviewers of
every *sort* that it may need, such as those with room. How many of each sort is the *width*.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...errors import NoSolutionError, SolverFailedError
from ...kernels.rows import Rows, by_paper, eligible
from ...messages.notices import Notice
from ...messages.wording import listed, named
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.breaches import find_breaches, rule_breaches
from ...problem.pairs import Pairs
from ...problem.rules import Rules
from ..kinds import GaveUp, NoSolution
from ..run import LimitReachedError, Run
from .exact import ExactModel, groups_at_stake
from .proofs import ids_of, no_solution

# The most pairs to choose from in one model. More take more memory, and longer to give up.
MOST_CHOICES = 400_000
# Widening multiplies the papers by the first, and adds the second. Raising either needs fewer
# models, each of which is slower.
WIDENING_FACTOR = 4
WIDENING_PAPERS = 16
# The measured work of listing a paper's choices. Raising either ends a repair sooner.
WORK_PER_PAPER = 1e-4
WORK_PER_REVIEWER_RANKED = 1e-7


class TooManyChoicesError(Exception):
    """A model would have more than MOST_CHOICES pairs to choose from."""


@dataclass(frozen=True, kw_only=True)
class Subproblem:
    """Some papers to be reassigned.

    Attributes:
        problem: The whole problem.
        papers: Which papers are reassigned.
        choices: The pairs that they may choose from.
        fixed: The pairs that stay, and count toward loads and rules.
        minimums: Per reviewer, the fewest papers.
    """

    problem: Problem
    papers: Flags
    choices: Pairs
    fixed: Pairs
    minimums: Ints

    def model(self, rules: Rules) -> ExactModel:
        """Return a new CP-SAT model of this under the given rules."""
        return ExactModel(
            self.problem,
            rules=rules,
            fixed=self.fixed,
            choices=self.choices,
            papers=self.papers,
            minimums=self.minimums,
        )

    def rules_at_stake(self) -> Rules:
        """Return the problem's rules, without the groups that no choice here could break."""
        rules = self.problem.rules
        pairs = self.fixed.union(self.choices)
        reviewers = np.unique(pairs.columns[self.papers[pairs.rows]])
        groups = [rules.groups[number] for number in groups_at_stake(rules, reviewers)]
        return replace(rules, groups=groups)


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
        run: It gives up at the limit of this.
    """

    def __init__(self, problem: Problem, start: Pairs, run: Run) -> None:
        self._problem = problem
        self._rows = by_paper(problem)
        self._current = start
        self._run = run
        self._stuck_at_first = self._stuck_papers()

    def repaired(self) -> Pairs:
        """Return a valid assignment that changes few of the pairs.

        Raises:
            SolverException: With the proof, if the rules cannot be met.
            SolverFailedError: If the repair reached its limit of work, time or size.
        """
        try:
            with self._run.progress_bar("Repairing with CP-SAT") as bar:
                if self._stuck_at_first.sum() > BATCH_SIZE:
                    self._mend_in_batches(bar.update)
                return self._widen_until_solved(bar.update)
        except LimitReachedError:
            limit = TIME_LIMIT if self._run.counts_seconds else WORK_LIMIT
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
            with suppress(LimitReachedError):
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
        solution = model.find(self._run, effort)
        if solution is None:
            return None
        return model.improve(solution, keep=self._current, run=self._run)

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
            run=self._run,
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
        if alone.model(problem.rules).find(self._run) is None:
            ids = ids_of(problem.papers, papers)
            raise self._proof(alone, named("paper", ids), papers=ids)

    def _proof(self, unsolvable: Subproblem, whom: str, **facts: object) -> NoSolutionError:
        """Return the "no solution" that names a few rules under which the subproblem fails."""
        rules = unsolvable.rules_at_stake()
        names = rules.names()

        def can_be_met(numbers: list[int]) -> bool:
            return unsolvable.model(rules.only(numbers)).find(self._run) is not None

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

    It drops rules in ever smaller chunks, as long as the rest still fail. If the run is
    used up or the chunks become too many, it returns those that are left by then.
    """
    kept = list(range(rule_count))
    chunk_size = rule_count
    with suppress(LimitReachedError):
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


def choices_for(
    problem: Problem, rows: Rows, current: Pairs, *, papers: Flags, width: int, run: Run
) -> Pairs:
    """Return each paper's `current` reviewers and its `width` best of every sort, unless forced.

    Raises:
        TooManyChoicesError: If they are more than a model may have.
        LimitReachedError: At the run's limit.
    """
    sorts = _sorts_of_reviewer(problem, current)
    has_room = current.per_column() < problem.max_papers
    pair_papers = []
    pair_reviewers = []
    count = 0
    for paper in np.flatnonzero(papers).tolist():
        reviewers, scores = eligible(rows, paper)
        ranked = reviewers[np.argsort(-scores, kind="stable")]
        own_sorts = sorts + _sorts_for_paper(problem.rules, paper, has_room)
        best_of_each_sort = [ranked[is_of_sort[ranked]][:width] for is_of_sort in own_sorts]
        offered = np.unique(np.concatenate([current.row(paper), *best_of_each_sort]))
        pair_papers.append(np.full(len(offered), paper))
        pair_reviewers.append(offered)

        count += len(offered)
        if count > MOST_CHOICES:
            raise TooManyChoicesError
        run.spend(WORK_PER_PAPER + WORK_PER_REVIEWER_RANKED * len(reviewers))
        run.check()
    choices = Pairs.of(np.concatenate(pair_papers), np.concatenate(pair_reviewers), problem.shape)
    return choices.without(problem.forced)


def _sorts_of_reviewer(problem: Problem, current: Pairs) -> list[Flags]:
    """Return the sorts of reviewer that a paper may need, each as a flag per reviewer."""
    loads = current.per_column()
    reviews_at_all = problem.max_papers > 0
    has_room = loads < problem.max_papers
    is_below_minimum = loads < problem.min_papers
    sorts = [reviews_at_all, has_room, is_below_minimum]
    for group in problem.rules.required_everywhere:
        is_member = np.isin(np.arange(problem.shape[1]), group.members)
        sorts += [is_member, is_member & has_room]
    return sorts


def _sorts_for_paper(rules: Rules, paper: int, has_room: Flags) -> list[Flags]:
    """Return the further sorts that the paper may need, for the rules on its own labels."""
    sorts = []
    for number in rules.by_labels:
        group = rules.groups[number]
        is_member = np.isin(np.arange(rules.reviewers), group.members_for(paper))
        is_wanted = is_member if group.least else ~is_member
        sorts += [is_wanted, is_wanted & has_room]
    return sorts


def with_neighbours(subproblem: Subproblem, current: Pairs) -> Flags:
    """Return its papers and several times as many: first those that hold whom they most want."""
    papers = subproblem.papers
    times_offered = subproblem.choices.per_column()
    closeness = np.bincount(
        current.rows, weights=times_offered[current.columns], minlength=len(papers)
    )
    nearest_first = np.argsort(-np.where(papers, np.inf, closeness), kind="stable")
    count = WIDENING_FACTOR * int(papers.sum()) + WIDENING_PAPERS
    widened = np.zeros_like(papers)
    widened[nearest_first[:count]] = True
    return widened
