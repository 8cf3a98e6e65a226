"""Drives the compiled picking loop from Python."""

import math
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from ...kernels.bundles import bundles_of, loads_of, pairs_of
from ...kernels.chunked_lists import with_spare_chunks
from ...kernels.rows import by_paper
from ...kernels.rulebook import new_rulebook
from ...kernels.shortlists import new_shortlists
from ...kernels.watchers import EXCUSE_FORCED, new_watch
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs
from ..run import Run
from .objections import standards_of
from .picks import FINISHED, PAUSED, Draft, pick
from .turns import BLOCKED, new_turns


class PickingSequence:
    """A weighted picking sequence: the paper with the lowest share of its demand picks next.

    Args:
        problem: What is to be solved.
        start: The pairs to go on from, which include the forced ones.
        run: Where a long sequence shows its progress.
        order: If given, only these papers pick, and ties in their shares follow this order.
            Without it, ties go to the paper whose candidate scores highest.
        minimums: Whether the last seats are kept for the reviewers' minimums. They never are if
            the order leaves out a paper that needs reviews.

    Attributes:
        problem: What is being solved.
        rows: Its scores and conflicts by paper, as the kernels read them.
        draft: The assignment so far.
    """

    def __init__(
        self,
        problem: Problem,
        start: Pairs,
        run: Run,
        order: Ints | None = None,
        *,
        minimums: bool = True,
    ) -> None:
        self.problem = problem
        self._run = run
        self.rows = by_paper(problem)
        self.draft = _first_draft(problem, start, order, keeps_minimums=minimums)
        self._standards = standards_of(problem, start)
        self._watch = new_watch(*problem.shape)

    @property
    def pairs(self) -> Pairs:
        """The pairs so far, those of the start included."""
        return pairs_of(self.draft.bundles, self.problem.shape)

    @property
    def seats_filled(self) -> int:
        """The number of pairs so far."""
        return int(self.draft.bundles.sizes.sum())

    def copy(self) -> "PickingSequence":
        """Return a sequence in the same state, whose further picks leave this one as it is."""
        never_changed = (self.problem, self.rows, self._standards, self._run)
        return deepcopy(self, memo={id(shared): shared for shared in never_changed})

    def let_forced_papers_go_first(self) -> None:
        """Make the papers that have forced pairs pick before the others in each round.

        A forced reviewer was no choice, so others would have to wait for that paper's pick anyway.
        """
        scores = self.problem.scores
        more_than_any_gap = 2 * (scores.highest.max() - scores.lowest.min())
        has_forced = self.problem.forced.per_row() > 0
        self.draft.turns.head_starts[has_forced] = more_than_any_gap

    def pick_fairly(self, *, excuse_forced: bool, most_blocked: float = math.inf) -> bool:
        """Make picks that keep WEF1, and say whether they served all papers.

        Args:
            excuse_forced: Whether to overlook the envy that forced pairs account for.
            most_blocked: Give up at the first pause after more picks than this were objected to.
        """
        self._watch.tally[EXCUSE_FORCED] = excuse_forced
        return self._pick(keeps_wef1=True, most_blocked=most_blocked)

    def pick_unchecked(self) -> bool:
        """Make picks with no regard to envy, and say whether they served all papers."""
        return self._pick(keeps_wef1=False)

    def _pick(self, *, keeps_wef1: bool, most_blocked: float = math.inf) -> bool:
        """Call the kernel until it stops for more than a pause, and say whether it finished."""
        seats = len(self.draft.bundles.reviewers)
        with self._run.progress_bar("Picking", seats) as bar:
            while True:
                status = pick(self.rows, self._standards, self.draft, self._watch, keeps_wef1)
                if status != PAUSED:
                    return status == FINISHED
                if self.draft.turns.tally[BLOCKED] > most_blocked:
                    return False
                self._grow_pools()
                bar.update(self.seats_filled - bar.done)

    def _grow_pools(self) -> None:
        """Make room for the kernel's next step, as a kernel cannot allocate."""
        watchers = with_spare_chunks(self._watch.watchers, self.rows.width)
        self._watch = self._watch._replace(watchers=watchers)
        turns = self.draft.turns
        parked = with_spare_chunks(turns.parked, 1)
        self.draft = self.draft._replace(turns=turns._replace(parked=parked))


def _first_draft(
    problem: Problem, start: Pairs, order: Ints | None, *, keeps_minimums: bool
) -> Draft:
    """Return the state before the first pick, with the pairs of `start` seated."""
    papers = problem.shape[0]
    bundles = bundles_of(problem, start, new_rulebook(problem))
    precedence = _precedence_of(order, papers)
    if order is not None:
        is_left_out = precedence == 0
        if bundles.demands[is_left_out].any():
            keeps_minimums = False  # the papers that are left out could still meet them
        bundles.demands[is_left_out] = 0

    min_papers = problem.min_papers if keeps_minimums else np.zeros_like(problem.min_papers)
    seats_left = int(np.maximum(bundles.demands - bundles.sizes, 0).sum())
    return Draft(
        bundles=bundles,
        loads=loads_of(start.per_column(), min_papers, problem.max_papers, seats_left),
        lists=new_shortlists(papers),
        turns=new_turns(papers, precedence),
    )


def _precedence_of(order: Ints | None, papers: int) -> Floats:
    """Return a number per paper that falls along the order and is 0 outside it; or no numbers."""
    if order is None:
        return np.zeros(0)
    precedence = np.zeros(papers)
    precedence[order] = np.arange(len(order), 0, -1)
    return precedence


class FairPicks(NamedTuple):
    """The picks that keep WEF1.

    Attributes:
        pairs: They and the forced pairs.
        is_complete: Whether all the papers that took part were served.
    """

    pairs: Pairs
    is_complete: bool


def pick_fairly(problem: Problem, order: Ints | None, run: Run) -> FairPicks:
    """Return the picks that keep WEF1, made in the given order, as far as they get.

    If they stop short and there are forced pairs, they start again, now overlooking the envy that
    those pairs alone cause.
    """
    sequence = PickingSequence(problem, problem.forced, run, order)
    is_complete = sequence.pick_fairly(excuse_forced=False)
    if not is_complete and len(problem.forced):
        sequence = PickingSequence(problem, problem.forced, run, order)
        is_complete = sequence.pick_fairly(excuse_forced=True)
    return FairPicks(sequence.pairs, is_complete)
