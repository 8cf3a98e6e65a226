"""A solver's answer to an adjusted problem, with any extra changes after it.

FairSequencePlus's own test covers only its result with the fewest changes. Extra changes may then
help FairSequence's result more than they help its own. So both are revised, and compared.
"""

import secrets
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import SolverFailedError
from ..problem import Problem
from ..problem.pairs import Pairs
from ..problem.scores import SparseScores
from ..problem.variants import with_scores
from .feasibility.proofs import check_counts
from .feasibility.rule_proofs import check_each_rule
from .found import EnvySearch, Found, merits_of
from .revision.wishes import Adjusted, Wishes
from .run import Run
from .table import BASELINE, SOLVERS, Solver

# Reviewers with a random score on each paper. This is enough for a well-mixed match; more would
# approach the memory of a papers x reviewers matrix.
SCORES_PER_PAPER = 64

SEED_BITS = 32  # short enough to type again; a draw under probability limits makes a longer one


class Answer(NamedTuple):
    """A solver's unchecked answer to the wishes.

    Attributes:
        found: The assignment as it ended.
        fewest: The pairs that it came from, before any extra change.
    """

    found: Found
    fewest: Pairs


def answer_to(adjusted: Adjusted, solver: Solver, wishes: Wishes, run: Run) -> Answer:
    """Solve the adjusted problem, and remove more earlier pairs if that is allowed and fairer."""
    own = _solve_adjusted(adjusted, solver, run)
    if not (wishes.previous and wishes.extra_changes):
        return Answer(own, own.pairs)
    changes = _ExtraChanges(adjusted, wishes.previous.pairs, wishes.extra_changes, run)
    if not solver.beats_fair_sequence:
        return changes.after(own)
    return changes.no_worse_than(own, rival=_solve_adjusted(adjusted, SOLVERS[BASELINE], run))


def _solve_adjusted(adjusted: Adjusted, solver: Solver, run: Run) -> Found:
    """Return the solver's answer; if it gives up, any assignment that was found while adjusting."""
    try:
        return _find_pairs(adjusted.to_solve, solver, run)
    except SolverFailedError:
        if adjusted.witness is None or not adjusted.problem.rules:
            raise
        return Found(adjusted.witness, f"the search under the rules, as {solver.name} gave up")


def _find_pairs(problem: Problem, solver: Solver, run: Run) -> Found:
    """Return a solver's unchecked answer, unless counting already shows that there is none.

    Where every score is 0 the solver gets random ones, as in the matcher.
    """
    check_counts(problem)
    check_each_rule(problem)
    solve = solver.load()
    if not problem.scores.all_zero:
        return solve(problem, run)

    seed = problem.draw.seed if problem.draw else run.options.seed
    if seed is None:
        seed = fresh_seed()
    seeded = run.with_options(replace(run.options, seed=seed))
    found = solve(with_scores(problem, random_scores(problem.shape, seed)), seeded)
    return found._replace(seed=seed, price=None)  # the price is in the made-up scores


def fresh_seed() -> int:
    """Return a seed from the operating system, for a run that was given none."""
    return secrets.randbits(SEED_BITS)


def random_scores(shape: tuple[int, int], seed: int) -> SparseScores:
    """Return scores in (0, 1] for some random reviewers of each paper, and 0 for the others."""
    papers, reviewers = shape
    rng = np.random.default_rng(seed)
    count = min(reviewers, SCORES_PER_PAPER)
    rows = np.repeat(np.arange(papers), count)
    columns = np.concatenate([rng.choice(reviewers, count, replace=False) for _ in range(papers)])
    stored = Pairs.of(rows, columns, shape)
    return SparseScores(stored, 1 - rng.random(len(stored)))


class _ExtraChanges:
    """Spends a revision's extra changes on the answers that it is given."""

    def __init__(self, adjusted: Adjusted, earlier: Pairs, budget: int, run: Run) -> None:
        self._adjusted = adjusted
        self._earlier = earlier
        self._budget = budget
        self._run = run

    def after(self, fewest: Found) -> Answer:
        """Return an answer with the extra changes. Its price is that with the pairs still kept."""
        from .revision.extra_changes import with_extra_changes  # few runs need its kernels

        problem = self._adjusted.problem
        pairs = with_extra_changes(problem, fewest.pairs, self._earlier, self._budget, self._run)
        if np.array_equal(pairs.columns, fewest.pairs.columns):
            return Answer(fewest, fewest.pairs)
        fairer = fewest._replace(pairs=pairs, method=f"{fewest.method}, then extra changes")
        if fewest.envy_search is EnvySearch.PROVED_HOPELESS:  # that was with other kept pairs
            fairer = fairer._replace(envy_search=None)
        if fewest.price is not None:
            from .plus import price_afresh  # only that solver gives one

            fairer = fairer._replace(price=price_afresh(self._around(pairs), pairs, self._run))
        return Answer(fairer, fewest.pairs)

    def no_worse_than(self, own: Found, *, rival: Found) -> Answer:
        """Return FairSequencePlus's answer with extra changes; at worst, FairSequence's.

        Its violations, its lowest paper and its total are no worse than FairSequence's. Among such
        answers, it takes one that is as fair as its own with no extra changes, if it finds any.
        """
        problem, run = self._adjusted.problem, self._run
        fallback = self.after(rival)
        of_rival = merits_of(problem, fallback.found.pairs, run)
        with_none = merits_of(problem, own.pairs, run)
        for answer in self._candidates(own, fallback):
            merits = merits_of(problem, answer.found.pairs, run)
            if merits.is_no_worse_than(of_rival):
                if merits.is_as_fair_as(with_none):
                    return answer
                fallback = answer
        return fallback

    def _candidates(self, own: Found, rival: Answer) -> Iterator[Answer]:
        """Yield answers within the allowed changes. Each is worked out only when it is needed.

        The last is never worse than the rival, and the others are as fair as with no extra change.
        """
        changed = self.after(own)
        yield changed
        yield self._improved(changed)
        yield Answer(own, own.pairs)
        yield self._improved(rival)

    def _improved(self, answer: Answer) -> Answer:
        """Run FairSequencePlus from this answer, around the earlier pairs that it still has."""
        from .plus import fair_sequence_plus  # slow to import

        found = fair_sequence_plus(self._around(answer.found.pairs), self._run, given=answer.found)
        if found.envy_search is EnvySearch.PROVED_HOPELESS:  # against another baseline
            found = found._replace(envy_search=None)
        return answer._replace(found=found)

    def _around(self, pairs: Pairs) -> Problem:
        """Return the problem in which the earlier pairs among these are forced."""
        return self._adjusted._replace(kept=self._earlier.intersection(pairs)).to_solve
