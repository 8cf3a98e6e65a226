"""FairSequencePlus: no more violations than FairSequence, at nearly the best total score.

This solver is our own, and is not in Payan and Zick's paper, which describes FairSequence.
It starts from the assignment with the largest total, and exchanges reviewers to make that fair.

1. run FairSequence; its result is the baseline to beat       start.find_baseline
2. find the start: the largest total that keeps the rules     optimum.optimum
   if tight rules leave that far off, anneal for it           _with_higher_total
3. with labels, find one that also rewards diversity          start.add_diversity
4. spend most of the budget on the lowest papers              low_papers.raise_low_papers
5. remove the violations                                      envy.remove_envy
6. if some remain, melt the troubled region and try again     envy.retry_if_stuck
7. if some still do in a small venue, settle it exactly       settling.settle_wef1
8. if too little budget is left, low papers give some back    envy.win_back_total
9. spend the rest on the very lowest, a few at a time         low_papers.raise_lowest

Stages 4 to 9 work on one assignment, which the `Workbench` holds. Each only chooses `Aims`, which
say what counts as better; the compiled loops in `exchanges/` then pursue those. Stages offer what
they reach to `Best`, which keeps none that is worse than the baseline in its total, its lowest
total of a paper, or its number of violations. In a large venue stages 2 and 4 do not wait for the
baseline, and stage 4 is done again if it has spent more than that allows.

The terms of this folder:

seat         The place of one reviewer on a paper. A paper has as many as its demand.
forced       A pair that the organizer has fixed. Its seat never changes.
load         The number of a reviewer's seats. One whose load is below their maximum has room.
rule         A further condition on a paper's reviewers, such as that one is senior.
total        The sum of a paper's scores for its reviewers. "The total" is that of all papers.
point        The unit of the scores, as they were given.
mean         A paper's total per seat. Papers are low or high by their means.
ceiling      The total that a paper would have with its best eligible reviewers.
envy         A paper, the judge, envies another if it scores that one's reviewers above its own,
             per seat.
violation    Envy that remains when the other paper's best reviewer counts as 0. A paper is
             called envious only if it is the judge in a violation.
WEF1         Weighted envy-freeness up to one reviewer: an assignment has no violation.
budget       How much of the optimum's total may be given up to help the low papers.
label        What diversity counts, such as a reviewer's region. Each distinct one earns a reward.
draw         Under probability limits, the random choice of pairs that the solver may use.
fee          What the rest of the venue would lose by giving up a reviewer, in the optimum.
candidate    One of the few reviewers whom a paper tries: its best by score less fee.
exchange     One seat gets another reviewer.
chain        Exchanges that are made together, each a link. A paper takes a reviewer from a second
             paper, which takes one from a third, and so on, so that all loads stay valid.
penalty      What the aims subtract from the total for something unwanted, such as a violation.
floor        A total below which no exchange may take a paper. One that is below pays a penalty.
lift         An attempt to raise the lowest few papers, by setting the floors above them.
temperature  The loss that a chain may make, on average, and still be accepted. Annealing lowers it
             from batch to batch, so that the search can first leave a dead end and then settles.
step         One attempt at a random chain. A batch is many, with the same aims.
spread       The standard deviation of the optimum's scores. Temperatures and some penalties are
             given in spreads, so that the scale of the scores changes nothing.
tolerance    A difference in score so small that it is only rounding.
"""

from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

from ...assignment.price import FAIRNESS, DiversityGain, Price
from ...errors import SolverFailedError
from ...problem import Problem
from ...problem.pairs import Pairs
from ..found import EnvySearch, Found
from ..optimum import Optimum, by_auction, is_large, optimum, total_of
from ..optimum.auction import Auctioned
from ..run import Run
from .best import Best, parts_given_up, price_of, rated
from .envy import remove_envy, retry_if_stuck, win_back_total
from .low_papers import raise_low_papers, raise_lowest
from .settling import settle_wef1
from .start import Start, add_diversity, best_from, budget_for, find_baseline, reward_of
from .tuning import DEFAULT_TUNING, Tuning
from .workbench import Workbench

# A start that lacks more than this share of the optimum is first annealed for the total. Raising it
# saves that time more often.
ANNEALED_FROM_GAP = 0.015

# The factor on the first temperature there. Raising it strays further from the start.
HEAT_FOR_TOTAL = 3.0


class _HeadStart(NamedTuple):
    """What is found without the baseline.

    Attributes:
        optimum: The assignment with the largest total.
        start: That as a start, if it is valid.
        bench: In a large venue, what stage 4 has made of it.
    """

    optimum: Optimum
    start: Start | None = None
    bench: Workbench | None = None


def fair_sequence_plus(
    problem: Problem, run: Run, tuning: Tuning = DEFAULT_TUNING, *, given: Found | None = None
) -> Found:
    """Return the best assignment that the stages find; at worst, FairSequence's.

    Args:
        problem: The venue to assign. Some score must differ from 0, which `solve` sees to.
        run: Its options have the fairness budget.
        tuning: The numbers that steer the search.
        given: A valid assignment to take as the baseline, in place of FairSequence's.

    Raises:
        NoSolutionError: If no valid assignment exists.
        SolverFailedError: If no assignment was found under the venue's rules.
    """
    baseline, auctioned, head = _first_results(problem, run, tuning, given)
    best = best_from(problem, baseline, head.optimum, run)
    plain = _plain_start(problem, head, best, run, tuning)
    best.offer(plain.result, wins_ties=True)
    budget = head.bench.budget if head.bench else budget_for(problem, plain.result, run, tuning)
    diverse = plain
    if reward_of(problem):
        # The total must leave the budget's room above the baseline's, or half of what there is.
        room = max(plain.result.total - best.least.total, 0)
        diverse = add_diversity(problem, plain, auctioned, max(room - budget, room / 2), run)
        best.offer(diverse.result, wins_ties=True)

    for_low_papers = 0.0
    envy_search = EnvySearch.STOPPED if _has_choices(problem) else EnvySearch.PROVED_HOPELESS
    if _may_improve(problem, diverse, budget, best, head.optimum):
        bench = head.bench
        if bench is not None and bench.start is diverse and bench.totals.sum() >= best.least.total:
            bench.hold_to(best)
            for_low_papers, envy_search = _make_fair(bench)
        elif not run.is_used_up:
            bench = Workbench(problem, diverse, budget, run, tuning, best)
            raise_low_papers(bench)
            for_low_papers, envy_search = _make_fair(bench)

    parts = parts_given_up(
        problem,
        best.result,
        plain=plain.result,
        diverse=diverse.result,
        for_low_papers=for_low_papers,
    )
    return Found(
        best.result.pairs,
        best.method + ("; stopped at the time limit" if run.is_used_up else ""),
        price=price_of(problem, head.optimum, best.result.total, parts),
        diversity=_diversity_gain(problem, plain, diverse),
        envy_search=envy_search,
    )


def price_afresh(problem: Problem, pairs: Pairs, run: Run) -> Price:
    """Return the price of a valid assignment, where it is not known which stage cost what."""
    found = optimum(problem, run, gap=DEFAULT_TUNING.accepted_gap)
    total = total_of(problem, pairs)
    within_reach = total if found.pairs is None else max(total_of(problem, found.pairs), total)
    return price_of(problem, found, total, {FAIRNESS: within_reach - total})


def _first_results(
    problem: Problem, run: Run, tuning: Tuning, given: Found | None
) -> tuple[Found | SolverFailedError | None, Auctioned | None, _HeadStart]:
    """Return the baseline, any auction for diversity, and the head start. None needs another."""
    head_start = partial(_head_start, problem, tuning)
    # In a small venue, a second thread would save next to nothing.
    beside = (
        run.meanwhile(head_start) if is_large(problem) else nullcontext(partial(head_start, run))
    )
    with beside as head:
        baseline = given or find_baseline(problem, run)
        auctioned = by_auction(problem, run, reward_of(problem)) if reward_of(problem) else None
    return baseline, auctioned, head()


def _head_start(problem: Problem, tuning: Tuning, run: Run) -> _HeadStart:
    """Find the optimum; and in a large venue that needs no other start, raise its low papers."""
    found = optimum(problem, run, gap=tuning.accepted_gap, even_loads=True)
    if found.pairs is None:
        return _HeadStart(found)
    start = Start(rated(problem, found.pairs, found.method, run), found.fees)
    is_the_start = not reward_of(problem) and not _is_far_off(start, found)
    if not (is_large(problem) and is_the_start and _has_choices(problem)) or run.is_used_up:
        return _HeadStart(found, start)
    bench = Workbench(problem, start, budget_for(problem, start.result, run, tuning), run, tuning)
    raise_low_papers(bench)
    return _HeadStart(found, start, bench)


def _plain_start(problem: Problem, head: _HeadStart, best: Best, run: Run, tuning: Tuning) -> Start:
    """Return the start for the total alone. One that is far below the optimum is annealed first."""
    start = head.start
    baseline = best.baseline
    if start is None or start.result.total < baseline.total - baseline.merits.tolerance:
        start = Start(baseline, head.optimum.fees)
    if not _is_far_off(start, head.optimum) or run.is_used_up:
        return start

    # Nothing is spent here. The budget only sets the steps of a batch.
    bench = Workbench(problem, start, head.optimum.bound - start.result.total, run, tuning, best)
    for _, temperature in bench.cooling("Raising the total", heat=HEAT_FOR_TOTAL):
        bench.anneal_all_papers(bench.plain_aims._replace(temperature=temperature))
    raised = rated(problem, bench.exchanges.pairs, start.result.origin, run)
    if raised.total <= start.result.total + bench.tolerance:
        return start
    return start._replace(result=raised._replace(is_exchanged=True))


def _is_far_off(start: Start, found: Optimum) -> bool:
    gap = found.bound - start.result.total
    return gap > ANNEALED_FROM_GAP * abs(found.bound) + start.result.merits.tolerance


def _has_choices(problem: Problem) -> bool:
    return int(problem.demands.sum()) > len(problem.forced)


def _may_improve(problem: Problem, start: Start, budget: float, best: Best, found: Optimum) -> bool:
    """Say whether exchanges have anything to do."""
    is_fair_optimum = best.result is start.result and best.violations == 0 and found.is_exact
    return _has_choices(problem) and (budget > 0 or start.reward > 0 or not is_fair_optimum)


def _make_fair(bench: Workbench) -> tuple[float, EnvySearch]:
    """Run stages 5 to 9. Return the points that went to low papers, and how envy's search ended."""
    best = bench.best
    before_envy = bench.spent
    remove_envy(bench)
    retry_if_stuck(bench)
    envy_search = settle_wef1(bench)
    for_envy = max(bench.start.result.total - best.result.total - before_envy, 0)
    win_back_total(bench)
    if bench.budget == 0:
        return 0.0, envy_search
    raise_lowest(bench)
    return bench.start.result.total - best.result.total - for_envy, envy_search


def _diversity_gain(problem: Problem, plain: Start, diverse: Start) -> DiversityGain | None:
    """Return what the reward changed, or None if the problem has no labels."""
    if problem.diversity is None:
        return None
    without_reward = problem.diversity.reached_by(plain.result.pairs) or 0.0
    return DiversityGain(without_reward=without_reward, reward=diverse.reward)
