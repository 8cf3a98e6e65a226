"""Which papers a repair reassigns, and which reviewers it lets them choose from.

CP-SAT cannot take all pairs of a large venue. So each paper gets only its best few reviewers of
every *sort* that it may need, such as those with room. How many of each sort is the *width*.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...kernels.rows import Rows, eligible
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.pairs import Pairs
from ...problem.rules import Rules
from ..allowance import Allowance
from .exact import ExactModel, groups_at_stake

# The most pairs to choose from in one model. More take more memory, and longer to give up.
MOST_CHOICES = 400_000
# Widening multiplies the papers by the first, and adds the second. Raising either needs fewer
# models, each of which is slower.
WIDENING_FACTOR = 4
WIDENING_PAPERS = 16
# The measured work of listing a paper's choices. Raising either ends a repair sooner.
WORK_PER_PAPER = 1e-4
WORK_PER_REVIEWER_RANKED = 1e-7


class TooManyChoicesError(Exception):
    """A model would have more than MOST_CHOICES pairs to choose from."""


@dataclass(frozen=True, kw_only=True)
class Subproblem:
    """Some papers to be reassigned.

    Attributes:
        problem: The whole problem.
        papers: Which papers are reassigned.
        choices: The pairs that they may choose from.
        fixed: The pairs that stay, and count toward loads and rules.
        minimums: Per reviewer, the fewest papers.
    """

    problem: Problem
    papers: Flags
    choices: Pairs
    fixed: Pairs
    minimums: Ints

    def model(self, rules: Rules) -> ExactModel:
        """Return a new CP-SAT model of this under the given rules."""
        return ExactModel(
            self.problem,
            rules=rules,
            fixed=self.fixed,
            choices=self.choices,
            papers=self.papers,
            minimums=self.minimums,
        )

    def rules_at_stake(self) -> Rules:
        """Return the problem's rules, without the groups that no choice here could break."""
        rules = self.problem.rules
        pairs = self.fixed.union(self.choices)
        reviewers = np.unique(pairs.columns[self.papers[pairs.rows]])
        groups = [rules.groups[number] for number in groups_at_stake(rules, reviewers)]
        return replace(rules, groups=groups)


def choices_for(
    problem: Problem, rows: Rows, current: Pairs, *, papers: Flags, width: int, allowance: Allowance
) -> Pairs:
    """Return each paper's `current` reviewers and its `width` best of every sort, unless forced.

    Raises:
        TooManyChoicesError: If they are more than a model may have.
        AllowanceUsedUpError: If the allowance runs out.
    """
    sorts = _sorts_of_reviewer(problem, current)
    pair_papers = []
    pair_reviewers = []
    count = 0
    for paper in np.flatnonzero(papers).tolist():
        reviewers, scores = eligible(rows, paper)
        ranked = reviewers[np.argsort(-scores, kind="stable")]
        best_of_each_sort = [ranked[is_of_sort[ranked]][:width] for is_of_sort in sorts]
        offered = np.unique(np.concatenate([current.row(paper), *best_of_each_sort]))
        pair_papers.append(np.full(len(offered), paper))
        pair_reviewers.append(offered)

        count += len(offered)
        if count > MOST_CHOICES:
            raise TooManyChoicesError
        allowance.spend(WORK_PER_PAPER + WORK_PER_REVIEWER_RANKED * len(reviewers))
        allowance.check()
    choices = Pairs.of(np.concatenate(pair_papers), np.concatenate(pair_reviewers), problem.shape)
    return choices.without(problem.forced)


def _sorts_of_reviewer(problem: Problem, current: Pairs) -> list[Flags]:
    """Return the sorts of reviewer that a paper may need, each as a flag per reviewer."""
    loads = current.per_column()
    reviews_at_all = problem.max_papers > 0
    has_room = loads < problem.max_papers
    is_below_minimum = loads < problem.min_papers
    sorts = [reviews_at_all, has_room, is_below_minimum]
    for group in problem.rules.groups:
        if group.least:
            is_member = np.isin(np.arange(problem.shape[1]), group.members)
            sorts += [is_member, is_member & has_room]
    return sorts


def with_neighbours(subproblem: Subproblem, current: Pairs) -> Flags:
    """Return its papers and several times as many: first those that hold whom they most want."""
    papers = subproblem.papers
    times_offered = subproblem.choices.per_column()
    closeness = np.bincount(
        current.rows, weights=times_offered[current.columns], minlength=len(papers)
    )
    nearest_first = np.argsort(-np.where(papers, np.inf, closeness), kind="stable")
    count = WIDENING_FACTOR * int(papers.sum()) + WIDENING_PAPERS
    widened = np.zeros_like(papers)
    widened[nearest_first[:count]] = True
    return widened
