"""Fills as many seats as it can: by picks without the envy check, and at dead ends by paths.

At a *dead end*, no paper whose turn it is has an eligible reviewer with room. A *transfer path* is
a chain of swaps that frees one. A swap must leave its paper at least *beta* times the score that
it gives up, and beta is lowered until all papers are served.
"""

from typing import NamedTuple

from ...kernels.shortlists import forget_pages
from ...problem import Problem
from ...problem.pairs import Pairs
from ..found import Found
from ..run import Run
from .sequence import PickingSequence
from .transfer_paths import DeadEnd
from .transfer_paths.graph import ANY_SWAP
from .turns import abandon_round

# The values of beta, in the order in which they are tried. More of them spare the swapped papers
# some score, and take longer where only a low one succeeds.
BETAS = (1.0, 0.75, 0.5, 0.25, ANY_SWAP)


class _TrialOfBeta(NamedTuple):
    """How the picks and paths with one beta ended.

    Attributes:
        is_complete: Whether all papers were served.
        was_rough: Whether any path was only roughly the shortest.
        last_dead_end: Where it stood last.
    """

    is_complete: bool
    was_rough: bool
    last_dead_end: DeadEnd


def fullest_assignment(problem: Problem, start: Pairs, run: Run) -> Found:
    """Return an assignment that goes on from `start` and fills as many seats as it can.

    Without rules, no assignment fills more, and the run's limit does not apply. With them, no path
    is looked for once it is reached. The picks always run to their end.
    """
    run = run.for_search(problem) if problem.rules else run.without_limit()
    first_picks = PickingSequence(problem, start, run)
    if _make_first_picks(first_picks, run):
        return Found(first_picks.pairs, "picks without the envy check")

    was_rough = False
    stuck = None
    for beta in BETAS:
        if stuck is None or not (stuck.is_rough and stuck.try_again_with(beta)):
            # The published algorithm starts again for each beta. With the thousands of paths that
            # make them rough, it is far quicker to go on.
            if not was_rough:
                sequence = first_picks.copy()
            stuck = DeadEnd(sequence, beta, run)
        trial = _pick_and_transfer(sequence, stuck, beta, run)
        was_rough = was_rough or trial.was_rough
        stuck = trial.last_dead_end
        if trial.is_complete:
            break
    return Found(sequence.pairs, _method_with_paths(beta, was_rough=was_rough))


def _make_first_picks(sequence: PickingSequence, run: Run) -> bool:
    """Pick up to the first dead end, which is the same for every beta. Say if there was none."""
    # Paths read the scores by reviewer, which takes as long to prepare as these picks do.
    with run.transposing_meanwhile(sequence.problem):
        return sequence.pick_unchecked()


def _pick_and_transfer(
    sequence: PickingSequence, dead_end: DeadEnd, beta: float, run: Run
) -> _TrialOfBeta:
    """From a dead end, alternate paths and picks until all are served or beta allows no path.

    With any swap allowed, it goes on to the end without the papers that no path reaches.
    """
    was_rough = False
    while True:
        was_rough = was_rough or dead_end.is_rough
        if not _serve_round(dead_end, run):
            if beta != ANY_SWAP:
                return _TrialOfBeta(is_complete=False, was_rough=was_rough, last_dead_end=dead_end)
            _give_up_on_waiting_papers(sequence)
        if sequence.problem.rules:
            forget_pages(sequence.draft.lists)  # a swap may have made a refused reviewer fit
        if sequence.pick_unchecked():
            is_complete = sequence.seats_filled == sequence.problem.demands.sum()
            return _TrialOfBeta(
                is_complete=is_complete, was_rough=was_rough, last_dead_end=dead_end
            )
        dead_end = DeadEnd(sequence, beta, run)


def _serve_round(dead_end: DeadEnd, run: Run) -> bool:
    """Give each waiting paper a reviewer by a transfer path, and say whether all got one."""
    stuck = dead_end.waiting
    with run.progress_bar("Finding transfer paths", stuck) as bar:
        while dead_end.waiting and not run.is_used_up:
            if not dead_end.serve_some():
                break
            served = stuck - dead_end.waiting
            bar.update(served - bar.done)
    return dead_end.waiting == 0


def _give_up_on_waiting_papers(sequence: PickingSequence) -> None:
    """Let the waiting papers take no further part, as no path reaches them now or later.

    Serving the others then shows the whole shortfall.
    """
    draft = sequence.draft
    draft.bundles.demands[draft.turns.waiting] = 0
    abandon_round(draft.turns)


def _method_with_paths(beta: float, *, was_rough: bool) -> str:
    """Return the description of a result that needed transfer paths."""
    paths = "roughly shortest transfer paths" if was_rough else "transfer paths"
    swaps = "any swaps" if beta == ANY_SWAP else f"swaps that keep {beta:.0%} of a score or more"
    return f"picks without the envy check, and {paths} of {swaps}"
