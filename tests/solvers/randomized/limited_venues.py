"""Seeded venues with probability limits, and other helpers that this folder's tests share."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import programs
from scipy.sparse import coo_array
from venues import Venue, awkward_venue

from matcher_fairseq.messages.logs import notices_in

LEVELS = (0.25, 1 / 3, 0.37, 0.5, 0.8, 1)

# Dense scores, and sparse ones with each of two defaults.
DEFAULT_SCORES = (None, 0, 0.5)


@dataclass
class LimitedVenue:
    """A venue, and its probability limits.

    Attributes:
        venue: It has a conflict wherever a limit is 0.
        given: The limits as a user gives them: a number, a matrix or a sparse matrix.
        limits: The same, as a matrix.
    """

    venue: Venue
    given: object
    limits: np.ndarray

    def problem(self, default=None):
        return self.venue.problem(default, probability_limits=self.given)

    @property
    def highest_chances(self):
        """Each pair's limit; but 1 if it is forced, and 0 if it is not eligible."""
        return self.venue.forced + self.venue.eligible * self.limits

    @cached_property
    def best_total(self):
        """A linear program's best total within the limits, or None if they are too low."""
        return programs.best_total(self.venue, self.limits)


@cache  # several tests need each venue's linear program; none of them changes a venue
def limited_venue(seed):
    """Return an awkward venue that has one limit for all pairs, or one for each."""
    venue = awkward_venue(seed, papers=12, reviewers=30)
    shape = venue.scores.shape
    if seed % 3 == 0:
        limit = LEVELS[seed // 3 % len(LEVELS)]
        return LimitedVenue(venue, given=limit, limits=np.full(shape, limit))

    limits = np.random.default_rng([seed, 2]).choice((0, *LEVELS, 1, 1, 0.123456789), shape)
    limits[venue.forced & (limits == 0)] = 0.1
    venue.conflicts = venue.conflicts | (limits == 0)
    if seed % 3 == 1:
        return LimitedVenue(venue, given=limits, limits=limits)
    cells = np.nonzero(limits < 1)
    return LimitedVenue(venue, given=coo_array((limits[cells], cells), shape), limits=limits)


def default_score_for(seed):
    """Return a layout of the scores, in another rhythm than the forms of the limits."""
    return DEFAULT_SCORES[seed // 2 % 3]


def as_matrix(available, papers):
    """Return the available pairs of a draw as a papers x reviewers array of flags."""
    return np.array([available.row(paper) for paper in range(papers)])


def available_in(result):
    """Return the pairs that were available in a result's draw, as an array of flags."""
    return as_matrix(result.draw.available, papers=result.problem.shape[0])


def logged_notices(caplog, kind):
    """Return the notices of one kind that were logged."""
    notices = notices_in(caplog.records)
    return [notice for notice in notices if notice.kind is kind]
