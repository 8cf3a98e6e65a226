"""Spends a few more removals of earlier pairs on envy, and then on the lowest papers."""

from collections.abc import Iterator

import numpy as np

from ...assignment.seats import Move, Seats
from ...kernels.violations import measure_envy
from ...problem import Problem
from ...problem.enviers import enviers, means_per_seat
from ...problem.pairs import Pairs

WANTED, TRIED, ROUNDS, LOW_SHARE = 40, 8, 4, 0.1


def with_extra_changes(problem: Problem, pairs: Pairs, earlier: Pairs, budget: int) -> Pairs:
    spender = _Spender(problem, pairs, earlier, budget)
    for _ in range(ROUNDS):
        envious = np.flatnonzero(measure_envy(problem, spender.seats.pairs).bars > -np.inf)
        if not spender.serve(envious.tolist(), for_envy=True):
            break
    papers = np.flatnonzero(problem.demands)
    ranks = np.argsort(spender.means[papers], kind="stable")
    spender.serve(papers[ranks[: int(LOW_SHARE * len(papers)) + 1]].tolist(), for_envy=False)
    return spender.seats.pairs


class _Spender:
    def __init__(self, problem: Problem, pairs: Pairs, earlier: Pairs, budget: int) -> None:
        self.problem, self.earlier, self.left = problem, earlier, budget
        self.seats, self.sizes = Seats(problem, pairs), np.maximum(problem.demands, 1)
        self.means = means_per_seat(problem, problem.scores.totals(pairs))
        # A row per seat, padded with a reviewer who scores 0.
        self.table = np.full((int(self.sizes.max()), problem.shape[0]), problem.shape[1])
        self.table[np.arange(len(pairs)) - pairs.starts[pairs.rows], pairs.rows] = pairs.columns

    def serve(self, papers: list[int], for_envy: bool) -> bool:
        """One exchange at a time, for whoever is worst off. Returns whether any was made."""
        needs, has_served = {paper: self._need(paper, for_envy) for paper in papers}, False
        while needs and self.left > 0:
            paper = max(needs, key=needs.__getitem__)
            if self._improve(paper, for_envy):
                needs[paper], has_served = self._need(paper, for_envy), True
            else:
                del needs[paper]
        return has_served

    def _need(self, paper: int, for_envy: bool) -> tuple[int, float]:
        return len(self._envied_by(paper)) * for_envy, -float(self.means[paper])

    def _envied_by(self, judge: int) -> list[int]:
        values = np.append(self.problem.scores.row(judge), 0.0)[self.table]
        rest = (values.sum(axis=0) - values.max(axis=0, initial=0)) / self.sizes
        is_envied = rest > self.means[judge] + self.problem.scores.tolerances[judge]
        return [
            p for p in np.flatnonzero(is_envied & (self.problem.demands > 0)).tolist() if p != judge
        ]

    def _violations(self, papers: list[int]) -> int:
        found = set()
        for paper in papers:
            judges = enviers(self.problem, self.means, paper, self.seats.reviewers[paper])
            found |= {(judge, paper) for judge in judges}
            found |= {(paper, other) for other in self._envied_by(paper)}
        return len(found)

    def _improve(self, paper: int, for_envy: bool) -> bool:
        best: tuple[tuple[float, float], list[Move]] | None = None
        ranked = sorted(self._exchanges(paper), key=lambda each: -each[0])
        for lift, moves in ranked[:TRIED]:
            papers = [move[0] for move in moves]
            before = self._violations(papers)
            if self.seats.try_moves(moves):
                self._refresh(papers)
                worth = (
                    (before - self._violations(papers)) / (max(self._cost(moves), 0) + 0.5),
                    lift,
                )
                self.seats.undo(moves)
                self._refresh(papers)
                if (worth[0] > 0 or (worth[0] == 0 and not for_envy)) and (
                    not best or worth > best[0]
                ):
                    best = worth, moves
        if best:
            self.left -= self._cost(best[1])
            self.seats.try_moves(best[1])
            self._refresh([move[0] for move in best[1]])
        return best is not None

    def _exchanges(self, paper: int) -> Iterator[tuple[float, list[Move]]]:
        """For its worst reviewer, a better one: with room, or from a paper that stays above it."""
        seats, problem, scores = self.seats, self.problem, self.problem.scores.row(paper)
        movable = [r for r in seats.reviewers[paper] if seats.is_movable(paper, r)]
        old = min(movable, key=lambda r: scores[r], default=None)
        for new in seats.candidates(paper)[:WANTED].tolist() if old is not None else ():
            assert old is not None
            gain = (scores[new] - scores[old]) / self.sizes[paper]
            if gain <= problem.scores.tolerances[paper]:
                return
            options = [(gain, [(paper, old, new)])] * self._can_trade(old, new)
            for other in seats.papers[new]:
                if seats.is_movable(other, new) and (refill := self._refill(other, new, old)):
                    lift = min(gain, self.means[other] + refill[0] - self.means[paper])
                    options.append((lift, [(other, new, refill[1]), (paper, old, new)]))
            for lift, moves in options:
                if lift > problem.scores.tolerances[paper] and self._cost(moves) <= self.left:
                    yield lift / (max(self._cost(moves), 0) + 1), moves

    def _can_trade(self, old: int, new: int) -> bool:
        return bool(
            self.seats.has_room(new) and self.seats.loads[old] > self.problem.min_papers[old]
        )

    def _refill(self, paper: int, lost: int, freed: int) -> tuple[float, int] | None:
        """The change in the paper's mean, and who comes."""
        seats, problem, scores = self.seats, self.problem, self.problem.scores.row(paper)
        is_free = (seats.loads < problem.max_papers) & (
            seats.loads[freed] > problem.min_papers[freed]
        )
        is_free[freed] = True
        is_free &= seats.is_open_to(paper)
        best = int(np.where(is_free, scores, -np.inf).argmax())
        return ((scores[best] - scores[lost]) / self.sizes[paper], best) if is_free[best] else None

    def _cost(self, moves: list[Move]) -> int:
        return sum(
            (old in self.earlier.row(p)) - (new in self.earlier.row(p)) for p, old, new in moves
        )

    def _refresh(self, papers: list[int]) -> None:
        for paper in papers:
            own = self.seats.reviewers[paper]
            self.table[: len(own), paper] = own
            self.means[paper] = self.problem.scores.at(paper, own).mean()
