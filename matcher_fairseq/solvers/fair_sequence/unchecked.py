"""FairSequenceUnchecked (Algorithm 7): picks without the envy check; paths at dead ends."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ...errors import SolverFailedError
from ...kernels.shortlists import forget_pages
from ...kernels.threads import on_threads
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..feasibility.proofs import check_counts, explain_shortfall
from ..feasibility.rule_proofs import check_each_rule
from ..found import Found
from ..options import Options
from .picks import restart_round
from .sequence import Sequence
from .transfer_paths import DeadEnd
from .transfer_paths.graph import ANY_SWAP

# A swap must leave a paper at least this share of the score that it gives up.
BETAS = (1.0, 0.75, 0.5, 0.25, ANY_SWAP)
SECONDS_UNDER_RULES = 60
FEW_SEATS = 50


def any_assignment(problem: Problem, progress: bool) -> Pairs:
    """An assignment that is valid apart from any rules, or the proof that there is none."""
    return valid_assignment(problem.without_rules(), Options(progress=progress))


def valid_assignment(problem: Problem, options: Options, start: Pairs | None = None) -> Pairs:
    """Any one, from the pairs of `start` if they can stay; or the proof that there is none."""
    check_counts(problem)
    check_each_rule(problem)
    pairs = finish_unchecked(problem, problem.forced if start is None else start, options).pairs
    for breach in find_breaches(problem, pairs)[:1]:
        raise SolverFailedError(f"The search ended on an invalid assignment. {breach.message}")
    return pairs


def finish_unchecked(problem: Problem, start: Pairs, options: Options) -> Found:
    """Complete `start`, or prove that no assignment exists. Only rules can make it give up."""
    if problem.rules:
        return _finish_under_rules(problem, start, options)
    found = fullest_assignment(problem, start, options.progress, threads=options.threads)
    if len(found.pairs) < problem.demands.sum():
        raise explain_shortfall(problem, found.pairs)
    return found


def _finish_under_rules(problem: Problem, start: Pairs, options: Options) -> Found:
    """Here a path is not sure to exist, so paths get part of the time and CP-SAT the rest."""
    seconds, now = options.time_limit or SECONDS_UNDER_RULES, time.monotonic()
    paths = partial(fullest_assignment, progress=options.progress, threads=options.threads)
    found = paths(problem, start, deadline=now + seconds / 3)
    if len(found.pairs) == problem.demands.sum():
        return found

    from ..feasibility.repair import Repair
    from ..feasibility.seating_plan import planned_start

    def fill(part: Problem) -> Pairs:
        return paths(part, part.forced, deadline=now + seconds if part.rules else math.inf).pairs

    def repaired(found: Found, share: float) -> Found:
        if not find_breaches(problem, found.pairs):
            return found
        pairs = Repair(problem, found.pairs, now + share * seconds, options.progress).run()
        return Found(pairs, f"{found.method}, and a CP-SAT repair")

    any_assignment(problem, options.progress)
    check_each_rule(problem, fill)
    if np.count_nonzero(problem.rules.least) < 2:
        return repaired(found, 1)
    if problem.demands.sum() - len(found.pairs) <= FEW_SEATS:  # a repair leaves far less envy
        with suppress(SolverFailedError):
            return repaired(found, 2 / 3)
    if (plan := planned_start(problem, fill, seconds / 8)) is not None:
        planned = paths(problem, plan, deadline=now + seconds)
        planned = planned._replace(method=f"a plan for the lower bounds, {planned.method}")
        found = max(found, planned, key=lambda each: len(each.pairs))
    return repaired(found, 1)


def fullest_assignment(
    problem: Problem,
    start: Pairs,
    progress: bool,
    deadline: float = math.inf,
    threads: int | None = None,
) -> Found:
    """Without rules, no assignment fills more seats."""
    shared = Sequence(problem, start)
    # Paths read the scores by reviewer, which takes as long to prepare as these picks do.
    tasks: list[Callable[[], object]] = [
        lambda: shared.pick_unchecked(progress),
        lambda: problem.scores.transposed,
    ]
    if on_threads(lambda task: task(), tasks[: 1 + (len(shared.rows.values) > 1 << 20)], threads)[
        0
    ]:
        return Found(shared.pairs, "picks without the envy check")
    sequence, was_rough = shared, False
    for beta in BETAS:
        # The paper starts again for each beta. With thousands of paths it is far quicker to go on.
        sequence = sequence if was_rough else shared.copy()
        is_done, is_rough = _pick_and_transfer(sequence, beta, progress, deadline)
        was_rough |= is_rough
        if is_done:
            break
    swaps = "any swap" if beta == ANY_SWAP else f"beta {beta:g}"
    paths = "roughly shortest " * was_rough + "transfer paths"
    return Found(sequence.pairs, f"picks without the envy check and {paths}, {swaps}")


def _pick_and_transfer(
    sequence: Sequence, beta: float, progress: bool, deadline: float
) -> tuple[bool, bool]:
    """Whether all papers were served, and whether any path was only roughly the shortest."""
    is_rough = False
    while True:
        dead_end = DeadEnd(sequence, beta)
        is_rough |= dead_end.is_rough
        if not _serve_round(dead_end, progress, deadline):
            if beta != ANY_SWAP:
                return False, is_rough
            _give_up_on_waiting_papers(sequence)
        if sequence.problem.rules:
            forget_pages(sequence.draft.lists)  # a swap may have lifted a refusal
        if sequence.pick_unchecked():
            return sequence.seats_filled == sequence.problem.demands.sum(), is_rough


def _serve_round(dead_end: DeadEnd, progress: bool, deadline: float) -> bool:
    with progress_bar("Finding transfer paths", dead_end.waiting, shown=progress) as bar:
        while dead_end.waiting and time.monotonic() < deadline and dead_end.serve_some():
            bar.update(bar.total - dead_end.waiting - bar.n)
    return not dead_end.waiting


def _give_up_on_waiting_papers(sequence: Sequence) -> None:
    """No path reaches them now or later. Serving the others shows the whole shortfall."""
    bundles, turns = sequence.draft.bundles, sequence.draft.turns
    bundles.demands[turns.waiting] = 0
    restart_round(turns)
