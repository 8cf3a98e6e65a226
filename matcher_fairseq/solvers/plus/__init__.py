"""FairSequencePlus: no more violations than FairSequence, at nearly the best total score.

This solver is our own, and is not in Payan and Zick's paper, which describes FairSequence.
It starts from the assignment with the largest total, and exchanges reviewers to make that fair.
These are its stages, in order. Those that exchange reviewers are in `stages/`.

1. run FairSequence; its result is the baseline to beat       baseline.find_baseline
2. find the start: the largest total that keeps the rules     start.find_start
   if tight rules leave that far off, anneal for it           raising_total.raise_total
3. with labels, find one that also rewards diversity          start.add_diversity
4. spend most of the budget on the lowest papers              low_papers.raise_low_papers
5. remove the violations                                      envy_removal.remove_envy
6. if some remain, melt the troubled region and try again     retries.retry_if_stuck
7. if too little budget is left, low papers give some back    winning_back.win_back_total
8. spend the rest on the very lowest, a few at a time         lifts.raise_lowest

Stages 4 to 8 work on one assignment, which the `Workbench` holds. Each only chooses `Aims`, which
say what counts as better; the compiled loops in `exchanges/` then pursue those. Stages offer what
they reach to the `RunState`, which keeps the best, and never one that is worse than the baseline in
its total, its lowest total of a paper, or its number of violations. Every number that steers them
is in `tuning`, and the `ledger` says in the end what the total was given up for.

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
price        What the rest of the venue would lose by giving up a reviewer, in the optimum.
candidate    One of the few reviewers whom a paper tries: its best by score less price.
exchange     One seat gets another reviewer.
chain        Exchanges that are made together, each a link. A paper takes a reviewer from a second
             paper, which takes one from a third, and so on, so that all loads stay valid.
penalty      What the aims subtract from the total for something unwanted, such as a violation.
floor        A total below which no exchange may take a paper. One that is below pays a penalty.
lift         An attempt to raise the lowest few papers, by setting the floors above them.
temperature  The loss that a chain may make, on average, and still be accepted. Annealing lowers it
             from batch to batch, so that the search can first leave a dead end and then settles.
step         The unit of work: one attempt at a random chain. A batch is many, with the same aims.
spread       The standard deviation of the optimum's scores. Temperatures and some penalties are
             given in spreads, so that the scale of the scores changes nothing.
tolerance    A difference in score so small that it is only rounding.
"""

from ...problem import Problem
from ..found import Found
from ..options import Options
from .budget import budget_for
from .ledger import diversity_gain, price_of
from .run_state import RunState
from .stages.envy_removal import remove_envy
from .stages.lifts import raise_lowest
from .stages.low_papers import raise_low_papers
from .stages.raising_total import raise_total
from .stages.retries import retry_if_stuck
from .stages.winning_back import win_back_total
from .start import Start, add_diversity, find_start
from .tuning import DEFAULT_TUNING, Tuning
from .workbench import Workbench


def fair_sequence_plus(
    problem: Problem,
    options: Options,
    tuning: Tuning = DEFAULT_TUNING,
    *,
    start: Found | None = None,
) -> Found:
    """Return the best assignment that the stages find; at worst, FairSequence's.

    Args:
        problem: The venue to assign. Some score must differ from 0, which `dispatch` sees to.
        options: The run's options, among them the fairness budget and the time limit.
        tuning: The numbers that steer the search. They change how good the result is and how long
            it takes. Whatever they are, the result is valid and no worse than FairSequence's.
        start: A valid assignment to take as the baseline, in place of FairSequence's.

    Raises:
        NoSolutionError: If no valid assignment exists.
        SolverFailedError: If no assignment was found under the venue's rules.
    """
    run = RunState(problem, options, tuning, start)
    plain = raise_total(run, find_start(run))
    run.offer(plain.result, wins_ties=True)
    budget = budget_for(run, plain.result)
    diverse = add_diversity(run, plain, budget)
    if diverse is not plain:
        run.offer(diverse.result, wins_ties=True)
    for_low_papers = _make_fair(run, diverse, budget) if _may_improve(run, diverse, budget) else 0.0
    return run.found()._replace(
        price=price_of(run, plain, diverse, for_low_papers),
        diversity=diversity_gain(run, plain, diverse),
    )


def _may_improve(run: RunState, start: Start, budget: float) -> bool:
    """Say whether exchanges have anything to do, and the time to do it."""
    if run.is_cut_short or len(start.result.pairs) == len(run.problem.forced):
        return False
    is_start_fair = run.best is start.result and run.best.violations == 0
    is_fair_optimum = is_start_fair and start.is_optimum_exact
    return budget > 0 or start.reward > 0 or not is_fair_optimum


def _make_fair(run: RunState, start: Start, budget: float) -> float:
    """Run stages 4 to 8, and return the points of total that went to low papers."""
    bench = Workbench(run, start, budget)
    raise_low_papers(bench)
    before_envy = bench.spent
    remove_envy(bench)
    retry_if_stuck(bench)
    for_envy = max(start.result.total - run.best.total - before_envy, 0)
    win_back_total(bench)
    if budget == 0:
        return 0.0
    raise_lowest(bench)
    return start.result.total - run.best.total - for_envy
