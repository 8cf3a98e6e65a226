"""A reviewer-assignment problem, validated once."""

from __future__ import annotations  # so that `help` shows the types' names, not their expansions

import copy
from collections.abc import Iterable, Mapping, Sequence

from numpy.typing import ArrayLike

from ..messages.front_ends import LIBRARY
from . import validation
from .arrays import Flags, GivenMatrix
from .conflicts import all_conflicts, check_forced_pairs
from .diversity import as_diversity
from .draw import Draw
from .given_rules import as_rules
from .labels import Argument, aligned, as_texts, is_labelled, side_of
from .minimums import attainable_minimums
from .probability_limits import as_limits
from .rules import Rules
from .unused_arguments import unused_arguments


class Problem:
    """The papers and reviewers of a venue: who can review what, how well, and how much.

    A problem is validated once, and is then read-only. Nothing that is passed to it is changed.
    Float64 scores are read in place, so leave them alone while the problem is in use.

    Each matrix is papers x reviewers: a NumPy array, a list of lists, a SciPy sparse matrix or a
    DataFrame. A DataFrame or a Series is aligned by its labels, with `papers` and `reviewers` or
    else with the labels of the scores, and is refused if they do not fit. Labels never become ids.

    Args:
        scores: A matrix of how well each reviewer suits each paper; higher is better. Scores must
            be within ±1e100. There may be up to 1,000,000 papers, and as many reviewers.
        demands: The reviews that a paper needs, up to 1,000: one number for all, or one each.
        max_papers: The most papers that a reviewer takes: one number for all, or one each.
        min_papers: The fewest, in the same form. A minimum above the reviewer's maximum is lowered
            to it. Without `allow_zero_scores`, it is dropped for a reviewer who scores 0 on every
            paper that is neither a conflict nor forced. Both get a warning.
        conflicts: A matrix that is non-zero at the pairs that must not be assigned.
        forced: A matrix that is positive at the pairs that must be assigned. They count toward
            demands, loads and rules.
        allow_zero_scores: Whether a pair that scores exactly 0 can be assigned without being
            forced. If every score is 0 it always can, and the match is random.
        default_score: The score of the pairs that sparse `scores` leave out. With dense scores
            it has no effect, and gets a warning.
        papers: The papers' ids, for messages and results. By default they are the indices.
        reviewers: The reviewers' ids, likewise.
        attribute_constraints: Rules on how many of a group of reviewers each paper has. As in the
            matcher, each is a dict of a `comparator` (">=", "<=" or "=="), a `bound`, the
            `members` as reviewer indices, and perhaps a `name`. Groups may overlap. A lower bound
            gives way to a paper's lower demand. In place of `members`, `labels` gives each
            reviewer a name, a list of names, or None; "<=" then bounds those who have the same
            one. With `paper_labels` too, the bound is on those who share one with the paper.
        institutions: For each reviewer a name, a list of names, or None. Names must match exactly.
        max_per_institution: The most reviewers from one of the `institutions` on any paper. Without
            those it has no effect, and gets a warning.
        authors: A matrix that is non-zero where the reviewer wrote the paper. Nobody then reviews
            their own paper, and no two people review each other's.
        bids: A matrix that is positive where the reviewer bid on the paper. With it, two `authors`
            are kept from reviewing each other's papers only where both bid.
        keep_apart: A reviewers x reviewers matrix that is non-zero where two people must not share
            a paper, such as co-authors. One of a couple's two cells is enough, and the diagonal
            is ignored.
        diversity: For each reviewer a label, such as a region, or None. FairSequencePlus and
            FairRandomized then seek many distinct labels on each paper.
        diversity_reward: The score that each distinct label on a paper is worth to that search.
            The default is 5% of the median paper's best score. It is in no total, and plays no
            part in envy. Without `diversity` it has no effect, and gets a warning.
        probability_limits: The greatest chance that a pair may have of being assigned, which the
            randomized solvers honour: one number above 0 and up to 1, or a matrix. Pairs that a
            sparse one leaves out have no limit. A limit of 0 is a conflict, for every solver.

    Attributes:
        shape: The number of papers, and the number of reviewers.
        papers: The papers' ids, as a tuple of text.
        reviewers: The reviewers' ids, likewise.
        demands: An array of each paper's demand.
        min_papers: An array of each reviewer's minimum, after any lowering.
        max_papers: An array of each reviewer's maximum.

    Its other attributes and its methods serve the package itself, and may change.

    Raises:
        InputError: If an argument is malformed, or a pair is both forced and in conflict. The
            message names the place. Whether any assignment exists is left to `solve`.
    """

    draw: Draw | None = None  # a randomized solver works on a copy that has one

    def __init__(
        self,
        scores: GivenMatrix,
        demands: ArrayLike,
        max_papers: ArrayLike,
        *,
        min_papers: ArrayLike = 0,
        conflicts: GivenMatrix | None = None,
        forced: GivenMatrix | None = None,
        allow_zero_scores: bool = True,
        default_score: float = 0.0,
        papers: Iterable[object] | None = None,
        reviewers: Iterable[object] | None = None,
        attribute_constraints: Iterable[Mapping[str, object]] | None = None,
        institutions: Sequence[object] | None = None,
        max_per_institution: int = 1,
        authors: GivenMatrix | None = None,
        bids: GivenMatrix | None = None,
        keep_apart: GivenMatrix | None = None,
        diversity: Sequence[object] | None = None,
        diversity_reward: float | None = None,
        probability_limits: float | GivenMatrix | None = None,
    ) -> None:
        paper_ids = None if papers is None else as_texts(papers)
        reviewer_ids = None if reviewers is None else as_texts(reviewers)
        given: dict[str, Argument] = {
            "scores": scores,
            "demands": demands,
            "max_papers": max_papers,
            "min_papers": min_papers,
            "conflicts": conflicts,
            "forced": forced,
            "institutions": institutions,
            "authors": authors,
            "bids": bids,
            "keep_apart": keep_apart,
            "diversity": diversity,
            "probability_limits": probability_limits,
        }
        self.sides = {
            "paper": side_of("paper", papers if is_labelled(papers) else paper_ids, given),
            "reviewer": side_of(
                "reviewer", reviewers if is_labelled(reviewers) else reviewer_ids, given
            ),
        }
        given = {what: aligned(argument, what, self.sides) for what, argument in given.items()}

        self.scores = validation.as_scores(given["scores"], default_score)
        self.shape = self.scores.shape
        self.papers = validation.as_ids(paper_ids, self.shape[0], "paper")
        self.reviewers = validation.as_ids(reviewer_ids, self.shape[1], "reviewer")
        validation.check_finite(self.scores, self.papers, self.reviewers)
        # With no scores at all the matcher makes a random match, whatever it was told.
        self.allow_zero_scores = bool(allow_zero_scores) or self.scores.all_zero

        self.demands = validation.as_counts(given["demands"], "demands", "paper", self.papers)
        validation.check_demands(self.demands, self.papers)
        self.max_papers = validation.as_counts(
            given["max_papers"], "max_papers", "reviewer", self.reviewers
        )

        self.rules = as_rules(
            self.shape,
            reviewer_ids=self.reviewers,
            attribute_constraints=attribute_constraints,
            institutions=given["institutions"],
            max_per_institution=max_per_institution,
            keep_apart=given["keep_apart"],
            authors=given["authors"],
            bids=given["bids"],
        )
        self.diversity = as_diversity(given["diversity"], diversity_reward, self.scores)
        self.limits = as_limits(given["probability_limits"], self.papers, self.reviewers)

        declared = validation.as_pairs(
            given["conflicts"], "conflicts", self.shape, allow_negative=True
        )
        self.conflicts = all_conflicts(declared, self.limits, self.rules)
        self.forced = validation.as_pairs(given["forced"], "forced", self.shape)
        check_forced_pairs(self.forced, self.conflicts, self.limits, self.papers, self.reviewers)

        self.min_papers, about_minimums = attainable_minimums(
            validation.as_counts(given["min_papers"], "min_papers", "reviewer", self.reviewers),
            max_papers=self.max_papers,
            reviewers=self.reviewers,
            scores=self.scores,
            conflicts=self.conflicts,
            forced=self.forced,
            allow_zero_scores=self.allow_zero_scores,
        )
        about_arguments = unused_arguments(
            scores=scores,
            default_score=default_score,
            institutions=institutions,
            max_per_institution=max_per_institution,
            diversity=diversity,
            diversity_reward=diversity_reward,
        )
        self.notices = (*about_minimums, *about_arguments)
        self._frozen = True

    def __setattr__(self, name: str, value: object) -> None:
        if hasattr(self, "_frozen"):
            raise AttributeError(f"A Problem is read-only; make a new one to change {name}.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        papers, reviewers = self.shape
        return f"<Problem: {papers} papers, {reviewers} reviewers>"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where the problem is not quite what was asked for, as text."""
        return tuple(LIBRARY.word(notice) for notice in self.notices)

    @property
    def has_room(self) -> Flags:
        """Whether each reviewer can take a paper beyond those that are forced on them."""
        return self.max_papers > self.forced.per_column()

    def without_rules(self) -> Problem:
        """Return the problem with no rules. Authors stay in conflict with their own papers."""
        if not self.rules:
            return self
        plain = copy.copy(self)
        vars(plain)["rules"] = Rules(self.shape[1])  # ordinary assignment is refused
        return plain
