"""Probability limits: the greatest chance that each pair may have of being assigned."""

from collections.abc import Sequence

import numpy as np

from ..messages.wording import counted
from .arrays import Floats, GivenMatrix, RealArray, blocks
from .float32 import as_meant
from .kinds import BadProblem
from .pairs import Pairs
from .scores import SparseScores
from .validation import as_numbers, bad_input, check_shape, is_sparse, stored_cells

ARGUMENT = "probability_limits"  # what errors call them
NO_LIMIT = 1.0

# Rows of a matrix from which its commonest limit is guessed. More take longer to sort; a wrong
# guess only means that more pairs are stored.
SAMPLED_ROWS = 16


class Limits(SparseScores):
    """Limits of their own for some pairs, and one default, above 0, for all the others.

    They are false if no pair has a limit between 0 and 1, so that nothing calls for a draw. As
    text they read like "0.5 on every pair". A limit that has been through a float32 is taken for
    the simple number that it stands for.
    """

    def __init__(self, stored: Pairs, values: Floats, default: float = NO_LIMIT) -> None:
        meant_default = as_meant(np.array([default]))[0]
        super().__init__(stored, as_meant(values), meant_default)

    @classmethod
    def uniform(cls, limit: float, shape: tuple[int, int]) -> "Limits":
        """Return the same limit for every pair."""
        return cls(Pairs.empty(shape), np.zeros(0), limit)

    @property
    def barred(self) -> Pairs:
        """The pairs with a limit of 0, which are conflicts."""
        return self.stored.only(self.values == 0)

    @property
    def limited(self) -> int:
        """The number of pairs with a limit between 0 and 1."""
        count = len(self._stored_fractions)
        if self.default < NO_LIMIT:
            papers, reviewers = self.shape
            count += papers * reviewers - len(self.values)
        return count

    @property
    def _stored_fractions(self) -> Floats:
        """The stored limits that are between 0 and 1."""
        return self.values[(self.values > 0) & (self.values < NO_LIMIT)]

    def __bool__(self) -> bool:
        return self.limited > 0

    def __str__(self) -> str:
        fractions = self._stored_fractions
        if self.default < NO_LIMIT:
            fractions = np.append(fractions, self.default)
        if not len(fractions):
            return "none"
        lowest, highest = fractions.min(), fractions.max()
        size = f"{lowest:g} to {highest:g}" if highest > lowest else f"{lowest:g}"
        if self.default < NO_LIMIT and not (self.values == NO_LIMIT).any():
            return f"{size} on every pair"
        return f"{size} on {counted(self.limited, 'pair')}"


def as_limits(
    given: float | GivenMatrix | None, papers: Sequence[str], reviewers: Sequence[str]
) -> Limits:
    """Return checked limits from None, one number or a matrix, or raise an `InputError`.

    The pairs that a sparse matrix leaves out have no limit.
    """
    limits = _read_limits(given, (len(papers), len(reviewers)))
    _check_stored_limits(limits, papers, reviewers)
    return limits


def _read_limits(given: GivenMatrix, shape: tuple[int, int]) -> Limits:
    """Return limits from any of their forms. The values of a matrix are not yet checked."""
    if given is None:
        return Limits.uniform(NO_LIMIT, shape)
    if isinstance(given, Limits):
        check_shape(given, ARGUMENT, shape)
        return given
    if is_sparse(given):
        check_shape(given, ARGUMENT, shape)
        stored, values = stored_cells(given, ARGUMENT)
        return Limits(stored, values, NO_LIMIT)
    numbers = as_numbers(given, ARGUMENT)
    if numbers.ndim > 0:
        check_shape(numbers, ARGUMENT, shape)
        return from_matrix(numbers)
    if not 0 < numbers <= NO_LIMIT:
        text = f"{ARGUMENT} is {numbers}; a limit for all pairs must be in (0, 1]."
        raise bad_input(BadProblem.BAD_LIMIT, text, what=ARGUMENT, value=float(numbers))
    return Limits.uniform(float(numbers), shape)


def _check_stored_limits(limits: Limits, papers: Sequence[str], reviewers: Sequence[str]) -> None:
    """Refuse the first stored limit that is not from 0 to 1."""
    is_in_range = (limits.values >= 0) & (limits.values <= NO_LIMIT)
    if is_in_range.all():
        return
    first = int(is_in_range.argmin())
    row, column = limits.stored.pair_at(first)
    paper, reviewer = papers[row], reviewers[column]
    limit = float(limits.values[first])
    text = (
        f"The probability limit of paper {paper} and reviewer {reviewer} is {limit:g}; "
        "it must be from 0 to 1."
    )
    raise bad_input(BadProblem.BAD_LIMIT, text, paper=paper, reviewer=reviewer, value=limit)


def from_matrix(matrix: RealArray) -> Limits:
    """Return a dense matrix's limits, unchecked, storing only those that differ from the usual.

    The matcher spells out a whole matrix even where all pairs have the same limit.
    """
    papers, reviewers = matrix.shape
    usual = _usual_limit(matrix)
    keys = []
    for rows in blocks(papers, reviewers):
        first_key = rows.start * reviewers
        keys.append(np.flatnonzero(matrix[rows] != usual) + first_key)
    stored = Pairs.from_keys(np.concatenate(keys), (papers, reviewers))
    return Limits(stored, matrix[stored.rows, stored.columns], usual)


def _usual_limit(matrix: RealArray) -> float:
    """Return the commonest limit in a sample of the rows, among those that can be a default."""
    step = len(matrix) // SAMPLED_ROWS + 1
    sample = matrix[::step]
    limits, counts = np.unique(sample[(sample > 0) & (sample <= NO_LIMIT)], return_counts=True)
    if not len(limits):
        return NO_LIMIT
    return limits[counts.argmax()]
