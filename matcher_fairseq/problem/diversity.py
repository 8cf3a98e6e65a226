"""The wish for reviewers with different labels on each paper, such as different regions."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from .arrays import Ints, read_only
from .kinds import BadProblem
from .pairs import Pairs
from .scores import Scores
from .validation import LARGEST_SCORE, bad_input, check_one_entry_each, is_blank

NO_LABEL = -1

# The default reward, as a share of the median paper's best score. Raising it gives up more score
# for another label.
DEFAULT_REWARD_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Diversity:
    """Each reviewer's label, and what a paper gains from each distinct one.

    The reward only steers a search. It is in no total, and plays no part in envy.

    Attributes:
        labels: Per reviewer, the number of their label, or `NO_LABEL`.
        reward: The points of score that one more distinct label on a paper is worth.
    """

    labels: Ints
    reward: float

    def labels_per_paper(self, pairs: Pairs) -> Ints:
        """Return how many distinct labels each paper's reviewers have."""
        labels = self.labels[pairs.columns]
        is_known = labels != NO_LABEL
        shape = (pairs.shape[0], len(self.labels))
        return Pairs.of(pairs.rows[is_known], labels[is_known], shape).per_row()

    def reached_by(self, pairs: Pairs) -> float | None:
        """Return the distinct labels per review, averaged over the papers that have a reviewer.

        It is None if no paper has one.
        """
        reviews = pairs.per_row()
        is_served = reviews > 0
        if not is_served.any():
            return None
        return float(np.mean(self.labels_per_paper(pairs)[is_served] / reviews[is_served]))


def as_diversity(
    labels: Sequence[object] | None, reward: float | None, scores: Scores
) -> Diversity | None:
    """Return the wish that these arguments of `Problem` describe, or raise an `InputError`."""
    if labels is None:
        return None
    check_one_entry_each(labels, "diversity", scores.shape[1], BadProblem.BAD_LABELS)
    if reward is None:
        reward = DEFAULT_REWARD_SHARE * _usual_best_score(scores)
    if not isinstance(reward, Real) or not 0 <= reward <= LARGEST_SCORE:  # type: ignore[operator]
        text = f"diversity_reward must be a finite number, 0 or more, not {reward!r}."
        raise bad_input(BadProblem.BAD_REWARD, text, what="diversity_reward", value=reward)
    return Diversity(labels=read_only(_numbered(labels)), reward=float(reward))


def _numbered(labels: Sequence[object]) -> Ints:
    """Return a number for each label: the same for the same text, and `NO_LABEL` for a blank."""
    numbers: dict[str, int] = {}
    numbered = np.full(len(labels), NO_LABEL, np.int64)
    for reviewer, label in enumerate(labels):
        if isinstance(label, list | tuple | set | np.ndarray):
            text = f"diversity takes one label or None each, but entry {reviewer} is {label!r:.60}."
            raise bad_input(BadProblem.BAD_LABELS, text, what="diversity", column=reviewer)
        if not is_blank(label):
            numbered[reviewer] = numbers.setdefault(str(label), len(numbers))
    return numbered


def _usual_best_score(scores: Scores) -> float:
    """Return the size of the median paper's best score.

    If that is 0, as where most papers have no bid, only the other papers count. With no score at
    all it is 1, the best of the scores that a random match makes up.
    """
    median = abs(float(np.median(scores.highest)))
    if median > 0:
        return median
    sizes = np.maximum(np.abs(scores.highest), np.abs(scores.lowest))
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
