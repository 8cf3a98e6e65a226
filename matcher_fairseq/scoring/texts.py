"""Scores a pair by how like the paper the reviewer's few closest publications are."""

from collections.abc import Callable, Sequence

import numpy as np

from ..kernels.threads import on_threads
from ..messages.progress import progress_bar
from ..problem.arrays import Ints, ShortFloats, Steps
from ..problem.pairs import Pairs
from .basis import Basis, Profiles

# Given some texts by their numbers, returns those x all papers: cosines, as float32.
Similarities = Callable[[Ints], ShortFloats]
# Makes that, given all the distinct texts and the number of each paper's among them.
Method = Callable[[Sequence[str], Ints], Similarities]

# The publications whose similarities are averaged. More favour long careers in one subject, and
# fewer a single lucky match.
CLOSEST = 3

# The reviewers who are compared at once. More save calls, and take more memory.
REVIEWERS_AT_ONCE = 16

# Every pair's similarity is held in two bytes, in this many steps from 0 to 1.
SIMILARITY_STEPS = 2**16 - 1


def by_texts(profiles: Profiles, method: Method) -> Basis:
    """Return the scores by texts. Both sides must have some."""
    numbers: dict[str, int] = {}
    papers = np.array([numbers.setdefault(text, len(numbers)) for text in profiles.paper_texts])
    lists = [
        [numbers.setdefault(text, len(numbers)) for text in own] for own in profiles.publications
    ]
    publications = Pairs.from_lists(lists, (len(lists), len(numbers)))

    steps = _all_similarities(method(list(numbers), papers), publications, len(papers))
    own = profiles.own_papers
    steps[own.columns, own.rows] = 0  # a paper's likeness to itself would distort the scale
    score_at = _scale_for(steps.max(axis=0))
    return Basis(
        scores_of=lambda reviewers: score_at[steps[reviewers]],
        knows_paper=np.array([bool(text) for text in profiles.paper_texts]),
        knows_reviewer=publications.per_row() > 0,
    )


def _all_similarities(similarities: Similarities, publications: Pairs, papers: int) -> Steps:
    """Return reviewers x papers: the mean over each reviewer's closest publications, in steps."""
    steps = np.zeros((publications.shape[0], papers), np.uint16)
    known = np.flatnonzero(publications.per_row())
    groups = np.split(known, range(REVIEWERS_AT_ONCE, len(known), REVIEWERS_AT_ONCE))

    def compare(reviewers: Ints) -> None:
        owners, texts = publications.expand(reviewers)
        rows = np.split(similarities(texts), np.flatnonzero(np.diff(owners)) + 1)
        for reviewer, own in zip(reviewers, rows, strict=True):
            steps[reviewer] = np.rint(mean_of_closest(own).clip(0, 1) * SIMILARITY_STEPS)
        bar.update()

    with progress_bar("Comparing texts", len(groups), shown=True) as bar:
        on_threads(compare, groups, threads=None)
    return steps


def mean_of_closest(similarities: ShortFloats) -> ShortFloats:
    """Return the mean of each column's highest few values; of all, if it has no more."""
    closest = similarities[:CLOSEST].copy()
    for row in similarities[CLOSEST:]:
        # Each kept value takes the higher of the two and passes the other on, so the lowest goes.
        for kept in closest:
            lower = np.minimum(kept, row)
            np.maximum(kept, row, out=kept)
            row = lower
    return closest.mean(axis=0)


def _scale_for(best_of_papers: Steps) -> ShortFloats:
    """Return the score at each step, so that the median paper's best reviewer has about 0.76.

    Cosines of words are far lower than those of embeddings. On this scale, which keeps their order,
    either can be weighed against topics and bids.
    """
    positive = best_of_papers[best_of_papers > 0]
    usual_best = np.median(positive) if len(positive) else SIMILARITY_STEPS
    return np.tanh(np.arange(SIMILARITY_STEPS + 1) / usual_best).astype(np.float32)
