"""The solver classes that openreview-matcher constructs and calls."""

import logging
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..assignment import Assignment
from ..messages.wording import counted
from ..problem.arrays import Floats, Ints
from ..solvers import RANDOMIZED
from ..solvers.alternates import alternates
from ..solvers.chance import fresh_seed, random_scores
from ..solvers.checked_run import run
from ..solvers.options import Options
from .encoder import read_encoder

FIXED_SEED = (
    "FairRandomized has a fixed seed, so every run draws the same lots, and whoever knows it can "
    "foresee them. Unless you are repeating a run, unset MATCHER_FAIRSEQ_SEED (seed=)."
)


class _Plugin:
    """Takes the matcher's arguments. `solution` is accepted and, as by the built-in, replaced."""

    name: ClassVar[str]

    def __init__(
        self,
        minimums: ArrayLike,
        maximums: ArrayLike,
        demands: ArrayLike,
        encoder: Any,
        allow_zero_score_assignments: bool = False,
        solution: Any = None,
        logger: logging.Logger | None = None,
        *,
        seed: int | None = None,
        sample_size: int | None = None,
        threads: int | None = None,
        time_limit: float | None = None,
        fairness_budget: float | None = None,
    ) -> None:
        self.logger = logger or logging.getLogger("matcher_fairseq")
        is_randomized = self.name in RANDOMIZED
        self.problem = read_encoder(
            encoder, (minimums, maximums), demands, allow_zero_score_assignments, is_randomized
        )
        self._warnings = (FIXED_SEED,) * (is_randomized and seed is not None)
        if seed is None and self.problem.scores.all_zero and not is_randomized:
            seed = fresh_seed()
        self._options = Options(
            seed,
            sample_size=sample_size,
            threads=threads,
            time_limit=time_limit,
            fairness_budget=fairness_budget,
            log=self.logger,
        )
        self.assignment: Assignment | None = None
        self.solution = solution
        self.solved = False

    @property
    def affinity_matrix(self) -> Floats:
        """Reviewers x papers: the scores in use, which are random if all the given ones are 0."""
        scores, seed = self.problem.scores, (self.assignment or self._options).seed
        if scores.all_zero and seed is not None:
            scores = random_scores(scores.shape, seed)
        return scores.block(slice(0, scores.shape[0])).T

    def solve(self) -> Ints:
        """Papers x reviewers, 1 where assigned. Raises `SolverException` if none exists."""
        if len(self.problem.forced):
            self.logger.info("Constraint 1 forces %s.", counted(len(self.problem.forced), "pair"))
        self.assignment = run(self.problem, self.name, self._options)
        for warning in (*self._warnings, *self.assignment.warnings):
            self.logger.warning(warning)
        self.logger.info("matcher_fairseq result:\n%s", self.assignment)
        # As small as it can be while a row or a column still adds up without overflow.
        longest = max(self.assignment.loads.max(), self.problem.demands.max())
        matrix = np.zeros(self.problem.shape, np.int8 if longest < 128 else np.int32)
        matrix[tuple(self.assignment.pairs.T)] = 1
        self.solution, self.solved = matrix.T, True
        return matrix

    def _result(self) -> Assignment:
        if self.assignment is None:
            from ..exception import SolverException

            raise SolverException("There is no result yet; call solve() first.")
        return self.assignment

    def sol_as_mat(self) -> Ints:
        """Reviewers x papers."""
        self._result()
        return self.solution

    def objective_val(self) -> float:
        return self._result().welfare

    def get_alternates(self, num_alternates: int) -> dict[int, list[int]]:
        """Each paper's best unassigned reviewers, with no conflict and a maximum above 0."""
        return dict(enumerate(alternates(self._result(), num_alternates)))


class FairSequence(_Plugin):
    """FairSequence, with openreview-matcher's solver interface."""

    name = "FairSequence"


class GRRR(_Plugin):
    """GRRR, with openreview-matcher's solver interface."""

    name = "GRRR"


class FairSequencePlus(_Plugin):
    """FairSequencePlus, with openreview-matcher's solver interface."""

    name = "FairSequencePlus"


class FairRandomized(_Plugin):
    """FairRandomized, with openreview-matcher's solver interface."""

    name = "FairRandomized"

    def get_fraction_of_opt(self) -> float:
        """The total over the best with no limits, which the matcher posts to the form."""
        draw = self._result()._draw
        if not (draw and draw.optimum):
            return 1.0
        return round(1 - (draw.optimum - self.objective_val()) / abs(draw.optimum), 4)


PLUGIN_SOLVERS: dict[str, type[_Plugin]] = {
    solver.name: solver for solver in (FairSequence, GRRR, FairSequencePlus, FairRandomized)
}
