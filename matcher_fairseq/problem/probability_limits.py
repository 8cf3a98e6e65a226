"""Probability limits: the greatest chance that each pair may have of being assigned."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..messages.wording import counted
from .arrays import Floats, blocks
from .pairs import Pairs
from .scores import SparseScores
from .validation import as_numbers, check_shape, compressed, is_sparse

WHAT = "probability_limits"


class Limits(SparseScores):
    """Limits of their own for some pairs, and one default for all the others."""

    @classmethod
    def uniform(cls, limit: float, shape: tuple[int, int]) -> "Limits":
        return cls(Pairs.of([], [], shape), np.zeros(0), limit)

    @property
    def barred(self) -> Pairs:
        return self.stored.only(self.values == 0)

    @property
    def limited(self) -> int:
        """The number of pairs with a limit between 0 and 1."""
        usual = (self.shape[0] * self.shape[1] - len(self.values)) * (self.default < 1)
        return usual + len(self._own)

    @property
    def _own(self) -> Floats:
        return self.values[(self.values > 0) & (self.values < 1)]

    def __bool__(self) -> bool:
        return self.limited > 0

    def __str__(self) -> str:
        levels = np.append(self._own, [self.default] * (self.default < 1))
        if not len(levels):
            return "none"
        low, high = levels.min(), levels.max()
        size = f"{low:g}" + f" to {high:g}" * bool(high > low)
        is_everywhere = self.default < 1 and not (self.values == 1).any()
        return f"{size} on {'every pair' if is_everywhere else counted(self.limited, 'pair')}"


def as_limits(given: Any, papers: Sequence[str], reviewers: Sequence[str]) -> Limits:
    """From one number, a matrix, or a sparse matrix whose other pairs have no limit."""
    shape = len(papers), len(reviewers)
    if not isinstance(given, Limits) and not is_sparse(given):
        given = as_numbers(1.0 if given is None else given, WHAT)
        if not given.ndim:
            if not 0 < given <= 1:
                raise InputError(f"{WHAT} is {given}; a limit for all pairs must be in (0, 1].")
            return Limits.uniform(float(given), shape)
    check_shape(given, WHAT, shape)
    if not isinstance(given, Limits):
        given = Limits(*compressed(given, WHAT), 1.0) if is_sparse(given) else from_matrix(given)
    for bad in np.flatnonzero(~((given.values >= 0) & (given.values <= 1)))[:1]:
        paper, reviewer = papers[given.stored.rows[bad]], reviewers[given.stored.columns[bad]]
        raise InputError(
            f"The probability limit of paper {paper} and reviewer {reviewer} is "
            f"{given.values[bad]:g}; it must be from 0 to 1."
        )
    return given


def from_matrix(matrix: Any) -> Limits:
    """The matcher spells out even one limit for all. Only those that differ are kept."""
    sample = matrix[:: len(matrix) // 16 + 1]
    levels, counts = np.unique(sample[(sample > 0) & (sample <= 1)], return_counts=True)
    usual = levels[counts.argmax()] if len(levels) else 1.0
    differing = (
        np.flatnonzero(matrix[rows] != usual) + rows.start * matrix.shape[1]
        for rows in blocks(*matrix.shape)
    )
    stored = Pairs.from_keys(np.concatenate(list(differing)), matrix.shape)
    return Limits(stored, matrix[stored.rows, stored.columns], usual)
