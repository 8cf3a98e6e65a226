"""The solver classes that openreview-matcher constructs and calls."""

import logging
from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..assignment import Assignment
from ..errors import ExplainedError
from ..messages.front_ends import WORKER
from ..messages.logs import log
from ..messages.notices import Notice, Remedy
from ..messages.wording import counted
from ..problem.arrays import Floats, Ints
from ..solvers.alternates import alternates
from ..solvers.answers import fresh_seed, random_scores
from ..solvers.kinds import AboutRun
from ..solvers.options import Options
from ..solvers.solve import assign
from ..solvers.table import SOLVERS, Solver, button_names, options_without_effect, our_solver
from .encoder import read_encoder

FIXED_SEED = Notice(
    AboutRun.FIXED_SEED,
    "FairRandomized has a fixed seed, so every run draws the same lots, and whoever knows it can "
    "foresee them.",
    remedy=Remedy.UNSET_THE_SEED,
)


class PluginSolver:
    """One of our solvers behind the matcher's interface. A subclass says which.

    Attributes:
        name: The solver's name.
        problem: What was read from the arguments.
        solved: Whether `solve` has succeeded.
        solution: Its result as a reviewers x papers matrix.
        assignment: Its result as an `Assignment`, or None before then.
    """

    name: ClassVar[str]

    # The matcher fixes the order of the positional arguments.
    def __init__(  # noqa: PLR0917
        self,
        minimums: ArrayLike,
        maximums: ArrayLike,
        demands: ArrayLike,
        encoder: object,
        allow_zero_score_assignments: bool = False,  # noqa: FBT001, FBT002
        solution: Ints | None = None,
        logger: logging.Logger | None = None,
        *,
        seed: int | None = None,
        sample_size: int | None = None,
        threads: int | None = None,
        time_limit: float | None = None,
        fairness_budget: float | None = None,
    ) -> None:
        """Read and check a venue. An option that this solver does not read gets a warning.

        Args:
            minimums: The fewest papers of each reviewer.
            maximums: The most papers of each reviewer.
            demands: The reviews that each paper needs.
            encoder: The matcher's `Encoder`, or any object with a papers x reviewers
                `aggregate_score_matrix` or `cost_matrix`. Where it has a `constraint_matrix`,
                `prob_limit_matrix`, `attribute_constraints`, `papers` or `reviewers`, they count.
            allow_zero_score_assignments: Whether a pair that scores exactly 0 can be assigned.
            solution: Replaced by `solve`, as it is by the built-in solver.
            logger: Where the summary and warnings go. The default is `matcher_fairseq`.
            seed: Repeats a run in which chance plays a part.
            sample_size: For GRRR, how many papers it tries per step; 0 for all.
            threads: The most threads to use. The default is one per core.
            time_limit: The seconds after which FairSequencePlus and FairRandomized return the
                best that they have, and a repair under rules gives up.
            fairness_budget: For those two, the percentage of the total score that they may spend
                on low papers. The default is 0.4 to 0.95, by the venue.

        Raises:
            InputError: If an argument is malformed.
        """
        is_randomized = self.name in SOLVERS and SOLVERS[self.name].works_on_a_draw
        self.logger = logger or log
        self.problem = read_encoder(
            encoder,
            minimums=minimums,
            maximums=maximums,
            demands=demands,
            allow_zero_scores=allow_zero_score_assignments,
            checks_limits=is_randomized,
        )
        if seed is None and self.problem.scores.all_zero and not is_randomized:
            seed = fresh_seed()  # now, so that `affinity_matrix` has the scores before `solve`
        self._options = Options(
            seed=seed,
            sample_size=sample_size,
            threads=threads,
            time_limit=time_limit,
            fairness_budget=fairness_budget,
            log=self.logger,
            front_end=WORKER,
        )
        self.assignment: Assignment | None = None
        self.solution = solution
        self.solved = False

    @property
    def affinity_matrix(self) -> Floats:
        """Reviewers x papers: the scores in use, which are random if all the given ones are 0."""
        scores = self.problem.scores
        seed = self.assignment.seed if self.assignment else self._options.seed
        if scores.all_zero and seed is not None:
            scores = random_scores(scores.shape, seed)
        return scores.block(slice(0, scores.shape[0])).T

    def solve(self) -> Ints:
        """Assign reviewers to papers, and log the summary and any warnings.

        Returns:
            A papers x reviewers matrix that is 1 at the assigned pairs.

        Raises:
            SolverException: If no assignment exists. The message proves it.
            SolverFailedError: If a search under rules gave up, or a draw could not meet them.
        """
        solver = our_solver(self.name)
        about_options = self._about_options(solver)
        for notice in about_options:
            self._options.warn(notice)
        if len(self.problem.forced):
            self.logger.info("Constraint 1 forces %s.", counted(len(self.problem.forced), "pair"))
        try:
            result = assign(self.problem, solver, self._options)
        except ExplainedError as error:
            error.restate(error.notice, WORKER)  # the matcher posts its text to the venue
            raise
        for notice in result.notices:
            self._options.warn(notice)
        self.assignment = replace(result, notices=(*about_options, *result.notices))
        self.logger.info("matcher_fairseq result:\n%s", self.assignment)

        matrix = _as_small_matrix(self.assignment)
        self.solution = matrix.T
        self.solved = True
        return matrix

    def sol_as_mat(self) -> Ints:
        """Return the result as a reviewers x papers matrix.

        Raises:
            SolverException: If `solve` has not succeeded.
        """
        self._result()
        assert self.solution is not None
        return self.solution

    def objective_val(self) -> float:
        """Return the result's total score.

        Raises:
            SolverException: If `solve` has not succeeded.
        """
        return self._result().welfare

    def get_alternates(self, num_alternates: int) -> dict[int, list[int]]:
        """Return the best reviewers that each paper did not get.

        Args:
            num_alternates: The most to name for one paper.

        Returns:
            Reviewer indices by paper index, best first. None is in conflict, has a maximum of 0,
            would break a rule, or was left out of a draw.

        Raises:
            InputError: If `num_alternates` is not a whole number, 0 or more.
            SolverException: If `solve` has not succeeded.
        """
        return dict(enumerate(alternates(self._result(), num_alternates)))

    def _about_options(self, solver: Solver) -> list[Notice]:
        """Return the warnings about options that do nothing here, or do harm."""
        notices = options_without_effect(self._options.given(), [solver], WORKER)
        if solver.works_on_a_draw and self._options.seed is not None:
            notices.append(FIXED_SEED)
        return notices

    def _result(self) -> Assignment:
        if self.assignment is None:
            from ..exception import SolverException  # it imports the matcher, which is slow

            raise SolverException("There is no result yet; call solve() first.")
        return self.assignment


class FairSequence(PluginSolver):
    """Payan and Zick's FairSequence, the quickest, with openreview-matcher's solver interface."""

    name = "FairSequence"


class GRRR(PluginSolver):
    """A round robin in a greedily chosen order, with openreview-matcher's solver interface."""

    name = "GRRR"


class FairSequencePlus(PluginSolver):
    """WEF1 at nearly the best total score, with openreview-matcher's solver interface."""

    name = "FairSequencePlus"


class FairRandomized(PluginSolver):
    """FairSequencePlus within probability limits, with openreview-matcher's solver interface."""

    name = "FairRandomized"

    def get_fraction_of_opt(self) -> float:
        """Return the total score over the best with no limits, which the matcher posts to the form.

        Raises:
            SolverException: If `solve` has not succeeded.
        """
        draw = self._result().draw
        if draw is None or not draw.optimum:
            return 1.0
        loss = draw.optimum - self.objective_val()
        return round(1 - loss / abs(draw.optimum), 4)


def _as_small_matrix(assignment: Assignment) -> Ints:
    """Return a matrix of 0 and 1, as small as it can be while its rows and columns add up."""
    largest_sum = max(assignment.loads.max(), assignment.problem.demands.max())
    kind = np.int8 if largest_sum <= np.iinfo(np.int8).max else np.int32
    matrix: Ints = np.zeros(assignment.problem.shape, kind)
    matrix[assignment.pair_set.rows, assignment.pair_set.columns] = 1
    return matrix


_CLASSES = {each.name: each for each in (FairSequence, GRRR, FairSequencePlus, FairRandomized)}
PLUGIN_SOLVERS: dict[str, type[PluginSolver]] = {name: _CLASSES[name] for name in button_names()}
