"""How well off each paper is, and whom it envies, while reviewers are moved between papers.

Envy here always means envy by more than one reviewer, which is a violation of WEF1.
"""

import numpy as np

from ...assignment.seats import SeatChange, Seats
from ...problem import Problem
from ...problem.enviers import enviers, means_per_seat
from ...problem.pairs import Pairs


class Standings:
    """A complete assignment in which reviewers are replaced, with each paper's mean kept current.

    Attributes:
        problem: What the assignment solves.
        seats: The assignment. Change it only through `try_moves` and `undo` here.
        means: Each paper's score per seat; infinity for one that has no demand.
        sizes: Each paper's number of seats, but at least 1, so that it can be divided by.
        lowest_at_start: The lowest total that a paper with a demand had before any move.
    """

    def __init__(self, problem: Problem, pairs: Pairs) -> None:
        papers, reviewers = problem.shape
        self.problem = problem
        self.seats = Seats(problem, pairs)
        totals = problem.scores.totals(pairs)
        self.means = means_per_seat(problem, totals)
        self.lowest_at_start = float(totals[problem.demands > 0].min(initial=np.inf))
        self.sizes = np.maximum(problem.demands, 1)

        # Who holds each seat of each paper, so that one paper can judge all others at once. Papers
        # with fewer seats are padded with an index past the last reviewer, who is given score 0.
        self._holders = np.full((int(self.sizes.max()), papers), reviewers)
        seat_numbers = np.arange(len(pairs)) - pairs.starts[pairs.rows]
        self._holders[seat_numbers, pairs.rows] = pairs.columns

    def try_moves(self, moves: list[SeatChange]) -> bool:
        """Make all the moves if they keep the rules, or else none, and say which it was."""
        if not self.seats.try_moves(moves):
            return False
        self._recount(moves)
        return True

    def undo(self, moves: list[SeatChange]) -> None:
        """Take back these moves, which must be the last that were made."""
        self.seats.undo(moves)
        self._recount(moves)

    def envied_by(self, judge: int) -> list[int]:
        """Return the papers that this one envies."""
        problem = self.problem
        scores_with_padding = np.append(problem.scores.row(judge), 0.0)
        values = scores_with_padding[self._holders]
        without_best = values.sum(axis=0) - values.max(axis=0, initial=0)
        per_seat = without_best / self.sizes
        is_envied = per_seat > self.means[judge] + problem.scores.tolerances[judge]
        is_envied &= problem.demands > 0
        is_envied[judge] = False
        return np.flatnonzero(is_envied).tolist()

    def count_violations(self, papers: list[int]) -> int:
        """Return the number of violations in which any of these papers envies or is envied."""
        violations = set()
        for paper in papers:
            for judge in enviers(self.problem, self.means, paper, self.seats.reviewers[paper]):
                violations.add((judge, paper))
            for envied in self.envied_by(paper):
                violations.add((paper, envied))
        return len(violations)

    def _recount(self, moves: list[SeatChange]) -> None:
        """Bring the holders and the means up to date for the papers in these moves."""
        for move in moves:
            reviewers = self.seats.reviewers[move.paper]
            self._holders[: len(reviewers), move.paper] = reviewers
            self.means[move.paper] = self.problem.scores.at(move.paper, reviewers).mean()
