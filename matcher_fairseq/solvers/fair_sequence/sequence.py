"""Drives the compiled picking loop."""

import math
from copy import deepcopy

import numpy as np

from ...kernels.bundles import bundles_of, loads_of, pairs_of
from ...kernels.chunked_lists import with_spare_chunks
from ...kernels.rows import by_paper
from ...kernels.rulebook import new_rulebook
from ...kernels.shortlists import new_shortlists
from ...kernels.watchers import EXCUSE_FORCED, new_watch
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.pairs import Pairs
from ..found import Found
from .objections import standards_of
from .picks import BLOCKED, FINISHED, PAUSED, Draft, new_turns, pick

BLOCKED_ANYWAY, BLOCKED_PER_SEAT = 5_000, 0.25


class Sequence:
    """A weighted picking sequence that goes on from the pairs in `start`.

    With an `order`, only those papers pick, and ties in priority follow it. Without one, the
    paper with the best offer goes first.
    """

    def __init__(
        self, problem: Problem, start: Pairs, order: Ints | None = None, minimums: bool = True
    ) -> None:
        papers = problem.shape[0]
        self.problem = problem
        self.rows = by_paper(problem)
        self._standards = standards_of(problem, start)
        self._watch = new_watch(*problem.shape)
        bundles = bundles_of(problem, start, new_rulebook(problem))
        precedence = np.zeros(0 if order is None else papers)
        if order is not None:
            precedence[order] = np.arange(len(order), 0, -1)
            minimums &= not bundles.demands[precedence == 0].any()
            bundles.demands[precedence == 0] = 0
        seats_left = int(np.maximum(bundles.demands - bundles.sizes, 0).sum())
        least = problem.min_papers * minimums
        loads = loads_of(start.per_column(), least, problem.max_papers, seats_left)
        self.draft = Draft(bundles, loads, new_shortlists(papers), new_turns(papers, precedence))

    @property
    def pairs(self) -> Pairs:
        return pairs_of(self.draft.bundles, self.problem.shape)

    @property
    def seats_filled(self) -> int:
        return int(self.draft.bundles.sizes.sum())

    def copy(self) -> "Sequence":
        return deepcopy(
            self, {id(shared): shared for shared in (self.problem, self.rows, self._standards)}
        )

    def pick_fairly(
        self, excuse_forced: bool, progress: bool = False, most_blocked: float = math.inf
    ) -> bool:
        """Make picks that keep WEF1; False if they stop short, or too many are blocked."""
        self._watch.tally[EXCUSE_FORCED] = excuse_forced
        return self._pick(True, progress, most_blocked)

    def let_forced_papers_go_first(self) -> None:
        """A forced reviewer was no choice, so others would wait for that paper's pick anyway."""
        scores, has_forced = self.problem.scores, self.problem.forced.per_row() > 0
        self.draft.turns.head_starts[has_forced] = 2 * (scores.highest.max() - scores.lowest.min())

    def pick_unchecked(self, progress: bool = False) -> bool:
        """Make picks with no regard to envy; False if they stop short."""
        return self._pick(False, progress)

    def _pick(self, checked: bool, progress: bool, most_blocked: float = math.inf) -> bool:
        with progress_bar("Picking", len(self.draft.bundles.reviewers), shown=progress) as bar:
            while True:
                status = pick(self.rows, self._standards, self.draft, self._watch, checked)
                if status != PAUSED or self.draft.turns.tally[BLOCKED] > most_blocked:
                    return status == FINISHED
                self._grow_pools()
                bar.update(self.seats_filled - bar.n)

    def _grow_pools(self) -> None:
        watchers = with_spare_chunks(self._watch.watchers, self.rows.width)
        self._watch = self._watch._replace(watchers=watchers)
        turns = self.draft.turns
        turns = turns._replace(parked=with_spare_chunks(turns.parked, 1))
        self.draft = self.draft._replace(turns=turns)


def pick_fairly(problem: Problem, order: Ints | None, progress: bool) -> tuple[Pairs, bool]:
    """The picks that keep WEF1, and whether they are complete.

    If they stop short and there are forced pairs, they start again, now overlooking the envy that
    those pairs alone cause.
    """
    for excuse_forced in (False, True) if len(problem.forced) else (False,):
        sequence = Sequence(problem, problem.forced, order)
        complete = sequence.pick_fairly(excuse_forced, progress)
        if complete:
            break
    return sequence.pairs, complete


def pick_around_forced(problem: Problem, progress: bool) -> Found | None:
    """FairSequence's picks where there are forced pairs; None if no way of picking is complete."""
    limit = BLOCKED_ANYWAY + BLOCKED_PER_SEAT * problem.demands.sum()
    # Whether papers with forced pairs go first, whether their envy is excused, and the patience.
    ways = (False, False, limit), (True, False, 4 * limit), (True, True, math.inf)
    # Among thousands of pairs that cannot move, as in a revision, some paper is sure to object.
    is_settled = len(problem.forced) >= max(0.9 * problem.demands.sum(), 2000)
    for go_first, excuse, most in ways[2:] if is_settled else ways:
        sequence = Sequence(problem, problem.forced)
        if go_first:
            sequence.let_forced_papers_go_first()
        if sequence.pick_fairly(excuse, progress, most):
            change = ", papers with forced pairs first" * (go_first and not excuse)
            return Found(sequence.pairs, f"FairSequence{change}")
    return None
