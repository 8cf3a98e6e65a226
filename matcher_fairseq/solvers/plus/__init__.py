"""FairSequencePlus: FairSequence's guarantee, at nearly the best total score. Not the paper's.

Run FairSequence, as the result to beat, and find the welfare optimum. From there, exchange
reviewers: raise the low papers within a budget, remove the envy that is left, and raise the very
lowest. A result is kept only if it is no worse than FairSequence's on any count.
"""

from ...problem import Problem
from ...problem.breaches import rule_breaches
from ..found import Found
from ..options import Options
from .annealing import Annealing
from .envy_removal import anneal_with_envy, remove_envy, win_back_total
from .low_papers import raise_low_papers, raise_lowest
from .search import Result, Search

WARM, HOT = 3, 30  # for a start far from the optimum, and for violations that will not go


def fair_sequence_plus(problem: Problem, options: Options) -> Found:
    search = Search(problem, options)
    if len(search.baseline.pairs) > len(problem.forced):
        _improve(search)
    return search.found()


def _improve(search: Search) -> None:
    stage, name = search.optimum()
    optimum = search.result(stage.pairs, name)
    # The flow knows no rules. If it breaks one, it still shows what reviewers are worth.
    is_usable = stage.pairs is not search.baseline.pairs and not rule_breaches(
        search.problem, stage.pairs
    )
    if is_usable:
        search.offer(optimum)
    is_fair = search.best is optimum and not optimum.violations
    if search.cut_short or (is_fair and search.options.fairness_budget == 0):
        return
    state, start = (
        Annealing(search, optimum, stage.prices),
        optimum if is_usable else search.baseline,
    )
    state.start_from(start)
    if not is_usable:
        _raise_total(state)
    raise_low_papers(state)
    remove_envy(state)
    _try_harder(state, start)
    state.return_to_best()
    win_back_total(state)
    if state.budget:
        state.return_to_best()
        raise_lowest(state)


def _raise_total(state: Annealing) -> None:
    """Under rules, what this reaches stands for the optimum."""
    for _, temperature in state.cooling("Raising the total", WARM):
        state.exchanges.run(
            state.plain._replace(temperature=temperature), state.steps, state.papers
        )
    state.most -= state.spent


def _try_harder(state: Annealing, start: Result) -> None:
    search = state.search
    # The floor can wall off the way to a fairer assignment, so the last try goes without it.
    tries = (search.baseline, 1, True), (start, HOT, True), (start, HOT, False)
    for again, heat, has_floor in tries:
        is_stuck = search.best is search.baseline and (heat == 1 or not search.is_large)
        if search.has_time() and (is_stuck or (search.best.violations and not search.is_large)):
            state.start_from(again)
            anneal_with_envy(state, heat, is_strict=heat == 1, has_floor=has_floor)
