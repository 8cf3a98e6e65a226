"""What an audit needs to know about the venue itself, worked out once for all its assignments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import cast

from ..assignment import Assignment, Note
from ..assignment.price import BestTotals
from ..conference.facts import Facts
from ..errors import InputError, NoSolutionError, SolverFailedError
from ..kernels.best_reviewers import ceilings
from ..problem import Problem
from ..problem.arrays import Floats
from ..problem.breaches import rule_breaches
from ..problem.pairs import Pairs
from ..problem.variants import with_only_groups
from ..solvers.optimum import is_large, optimum
from ..solvers.optimum.nesting import Nesting, nesting_of
from ..solvers.options import Options
from ..solvers.run import Run
from .topics import Topics, find_topics, name_topics

# A topic with a larger share of the papers is too broad to recruit for, and is split.
LARGEST_TOPIC_SHARE = 0.3


class Yardsticks:
    """What assignments of one problem are measured against. Each is found when first asked for.

    Attributes:
        problem: The venue.
        with_optimum: Whether the largest total score is wanted. It is the costliest yardstick.
        facts: The conference, for the titles and names to show beside ids.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        with_optimum: bool = True,
        progress: bool = False,
        threads: int | None = None,
        facts: Facts | None = None,
    ) -> None:
        """With `progress`, a long search for the optimum shows a bar."""
        self.problem = problem
        self.with_optimum = with_optimum
        self.facts = facts or Facts()
        self._run = Run(Options(progress=progress, threads=threads))
        self._wait_for_best_pairs: Callable[[], Pairs | None] = partial(
            self._find_best_pairs, self._run
        )

    @cached_property
    def nesting(self) -> Nesting:
        """The rules that the best totals count: as many as a flow can hold."""
        return nesting_of(self.problem)

    @contextmanager
    def finding_optimum(self) -> Iterator[None]:
        """Look for `best_pairs` on a second thread while the block works out other figures."""
        with self._run.meanwhile(self._find_best_pairs) as self._wait_for_best_pairs:
            yield

    @cached_property
    def best_pairs(self) -> Pairs | None:
        """An assignment with the largest total under the `nesting`'s rules, if not the others.

        It is None if none is wanted or exists.
        """
        return self._wait_for_best_pairs()

    def _find_best_pairs(self, run: Run) -> Pairs | None:
        if not self.with_optimum:
            return None
        try:
            return optimum(with_only_groups(self.problem, self.nesting.groups), run).pairs
        except (NoSolutionError, SolverFailedError):
            return None

    def adopt_bound_of(self, assignment: Assignment) -> None:
        """In a large venue, take for the optimum any bound that the solver found for all of it.

        The exact optimum would take longer than the solver did. This must come before it is asked
        for.
        """
        notes = {note.kind: note.facts for note in assignment.notes}
        is_narrowed = notes.keys() & {Note.CHANGES, Note.EVEN_LOADS, Note.LIMITS}
        if self.with_optimum and is_large(self.problem) and Note.PRICE in notes and not is_narrowed:
            self.with_optimum = False
            self.optimum = cast(float, notes[Note.PRICE]["optimum"])
            self.optimum_is_bound = not notes[Note.PRICE]["is_exact"]

    def adopt_best_pairs(self, pairs: Pairs | None) -> None:
        """Take `best_pairs` from a search made elsewhere, or None if that failed.

        This must come before the optimum is first asked for.
        """
        self.best_pairs = pairs

    @cached_property
    def optimum(self) -> float | None:
        """The total score of `best_pairs`, or None without them."""
        if self.best_pairs is None:
            return None
        return float(self.problem.scores.totals(self.best_pairs).sum())

    @cached_property
    def optimum_is_bound(self) -> bool:
        """Whether another rule forbids `best_pairs`, so that the true optimum may be lower."""
        if self.best_pairs is None:
            return False
        return bool(rule_breaches(self.problem, self.best_pairs))

    @cached_property
    def price_of_limits(self) -> BestTotals | None:
        """The best totals without the probability limits and within them.

        It is None if no optimum is wanted, or the limits are too low or too fine to work with.
        """
        if not self.with_optimum:
            return None
        from ..solvers.randomized.drawing import best_within_limits  # slow to import

        problem = self.problem
        try:
            basis = best_within_limits(problem, self.nesting, self._run, exactly=True)
        except (InputError, NoSolutionError, SolverFailedError):
            return None
        assert basis.optimum is not None
        pairs = basis.fractional.pairs
        of_shares = problem.scores.at(pairs.rows, pairs.columns) @ basis.fractional.shares
        of_forced = problem.scores.totals(problem.forced).sum()
        return BestTotals(
            without_limits=basis.optimum,
            within_limits=float(of_shares + of_forced),
            omits_rules=basis.omits_rules,
        )

    @cached_property
    def ceilings(self) -> Floats:
        """For each paper, the most that it could score if it had no rival and no rule."""
        return ceilings(self.problem, threads=self._run.threads)

    @cached_property
    def topics(self) -> Topics:
        """The clusters of similar papers, and how many reviewers are qualified for each."""
        return find_topics(self.problem, LARGEST_TOPIC_SHARE)

    @cached_property
    def topic_names(self) -> list[str | None]:
        """What each of those clusters is about, where its papers have topics or titles."""
        return name_topics(self.topics.clusters, self.problem.papers, self.facts)
