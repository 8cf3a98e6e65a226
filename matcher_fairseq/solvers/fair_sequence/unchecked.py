"""FairSequenceUnchecked (Algorithm 7): picks without the envy check; paths at dead ends."""

import math
import time

from ...kernels.shortlists import forget_pages
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.pairs import Pairs
from ..feasibility.proofs import check_counts, explain_shortfall, no_solution
from ..feasibility.rule_proofs import check_each_rule
from ..options import Found, Options
from .picks import restart_round
from .sequence import Sequence
from .transfer_paths import DeadEnd
from .transfer_paths.graph import ANY_SWAP

# A swap must leave a paper at least this share of the score that it gives up.
BETAS = (1.0, 0.75, 0.5, 0.25, ANY_SWAP)
SECONDS_UNDER_RULES = 60


def any_assignment(problem: Problem, progress: bool) -> Pairs:
    """An assignment that is valid apart from any rules, or the proof that there is none."""
    problem = problem.without_rules()
    check_counts(problem)
    return finish_unchecked(problem, problem.forced, Options(progress=progress)).pairs


def finish_unchecked(problem: Problem, start: Pairs, options: Options) -> Found:
    """Complete `start`, or prove that no assignment exists. Only rules can make it give up."""
    if problem.rules:
        return _finish_under_rules(problem, start, options)
    found = fullest_assignment(problem, start, options.progress)
    if len(found.pairs) < problem.demands.sum():
        raise no_solution(explain_shortfall(problem, found.pairs))
    return found


def _finish_under_rules(problem: Problem, start: Pairs, options: Options) -> Found:
    """Here a path is not sure to exist, so paths get half of the time and CP-SAT the rest."""
    seconds, now = options.time_limit or SECONDS_UNDER_RULES, time.monotonic()
    found = fullest_assignment(problem, start, options.progress, now + seconds / 2)
    if len(found.pairs) == problem.demands.sum():
        return found

    from ..feasibility.repair import Repair

    any_assignment(problem, options.progress)
    check_each_rule(problem, lambda part: fullest_assignment(part, part.forced, False).pairs)
    repair = Repair(problem, found.pairs, now + seconds, options.progress)
    return Found(repair.run(), f"{found.method}, and a CP-SAT repair")


def fullest_assignment(
    problem: Problem, start: Pairs, progress: bool, deadline: float = math.inf
) -> Found:
    """Without rules, no assignment fills more seats."""
    shared = Sequence(problem, start)
    if shared.pick_unchecked(progress):
        return Found(shared.pairs, "picks without the envy check")
    for beta in BETAS:
        sequence = shared.copy()
        if _pick_and_transfer(sequence, beta, progress, deadline):
            break
    swaps = "any swap" if beta == ANY_SWAP else f"beta {beta:g}"
    return Found(sequence.pairs, f"picks without the envy check and transfer paths, {swaps}")


def _pick_and_transfer(sequence: Sequence, beta: float, progress: bool, deadline: float) -> bool:
    while True:
        if not _serve_round(DeadEnd(sequence, beta), progress, deadline):
            if beta != ANY_SWAP:
                return False
            _give_up_on_waiting_papers(sequence)
        if sequence.problem.rules:
            forget_pages(sequence.draft.lists)  # a swap may have lifted a refusal
        if sequence.pick_unchecked():
            return sequence.seats_filled == sequence.problem.demands.sum()


def _serve_round(dead_end: DeadEnd, progress: bool, deadline: float) -> bool:
    with progress_bar("Finding transfer paths", dead_end.waiting, progress) as bar:
        while dead_end.waiting and time.monotonic() < deadline and dead_end.serve_one():
            bar.update()
    return not dead_end.waiting


def _give_up_on_waiting_papers(sequence: Sequence) -> None:
    """No path reaches them now or later. Serving the others shows the whole shortfall."""
    bundles, turns = sequence.draft.bundles, sequence.draft.turns
    bundles.demands[turns.waiting] = 0
    restart_round(turns)
