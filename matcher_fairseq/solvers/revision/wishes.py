"""What a chair may ask for beyond a complete assignment, and the problem that results."""

from typing import NamedTuple

from ...assignment.submission import Submission
from ...problem import Problem
from ...problem.eligibility import choosable
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_forced


class Wishes(NamedTuple):
    """What a chair asks for beyond a complete assignment. The defaults ask for nothing.

    Attributes:
        previous: An earlier assignment, of which the fewest pairs are to be removed.
        extra_changes: How many more of its pairs may be removed, for a fairer result.
        partial: Whether to fill the most seats where no assignment is complete.
        even_loads: Whether to make the highest load as low, and the lowest as high, as can be.
    """

    previous: Submission | None = None
    extra_changes: int = 0
    partial: bool = False
    even_loads: bool = False

    def earlier_pairs(self, problem: Problem) -> Pairs:
        """Return the pairs of any previous assignment that a solver could choose today."""
        if self.previous is None:
            return Pairs.empty(problem.shape)
        return choosable(problem, self.previous.pairs)


NO_WISHES = Wishes()


class Adjusted(NamedTuple):
    """The bounds and the earlier pairs with which an assignment grants the wishes.

    Attributes:
        problem: The problem, with any lower demands and any narrower band of loads.
        kept: The earlier pairs that stay. They are not yet forced in `problem`.
        cause: Why no assignment is complete, or "" if one is.
        witness: An assignment that has the kept pairs, if one was made. Once `adjust` returns it,
            it is valid under any rules, and serves if the solver gives up.
        is_proved: Whether it is proved that no assignment does better at the wishes.
    """

    problem: Problem
    kept: Pairs
    cause: str = ""
    witness: Pairs | None = None
    is_proved: bool = True

    @property
    def to_solve(self) -> Problem:
        """The problem to give to a solver, in which the kept pairs are forced too."""
        return with_forced(self.problem, self.problem.forced.union(self.kept))


def adjusted_to(problem: Problem, witness: Pairs, earlier: Pairs, *, is_proved: bool) -> Adjusted:
    """Return the adjustment whose solutions fill the witness's seats and keep what it keeps."""
    return Adjusted(
        problem=with_bounds(problem, demands=witness.per_row()),
        kept=earlier.intersection(witness),
        witness=witness,
        is_proved=is_proved,
    )
