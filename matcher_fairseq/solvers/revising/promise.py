"""Keeps FairSequencePlus no worse than FairSequence when both make extra changes.

The solver's own test covers only the result with the fewest changes. Extra changes may then help
FairSequence's result more than they help FairSequencePlus's. So both are revised, and compared.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...kernels.violations import measure_envy
from ...problem.pairs import Pairs
from ..adjusting.wishes import Adjusted, Wishes
from ..options import Options
from ..table import BASELINE, SOLVERS, Solver
from .answers import Answer, answer_of

NO_TIME = 1e-9  # as a time limit, which must be above 0


class _Merits(NamedTuple):
    """The figures that the promise is about. `lowest` is the lowest total of a paper."""

    violations: int
    lowest: float
    total: float


def answer_no_worse_than_baseline(
    solver: Solver, adjusted: Adjusted, options: Options, wishes: Wishes
) -> Answer:
    """Return FairSequencePlus's answer with extra changes; at worst, FairSequence's.

    Its violations, its lowest paper and its total are no worse than FairSequence's. Among such
    answers, it takes one that is as fair as its own with no extra changes, if it finds any.
    """
    contest = _Contest(adjusted, options, wishes)
    own = answer_of(solver, adjusted, options, wishes)
    rival = answer_of(SOLVERS[BASELINE], adjusted, options, wishes)
    of_rival = contest.merits(rival.found.pairs)
    with_none = contest.merits(own.with_fewest_changes.pairs)

    fallback = rival
    for answer in contest.candidates(own, rival):
        merits = contest.merits(answer.found.pairs)
        if contest.is_no_worse(merits, of_rival):
            if contest.is_as_fair(merits, with_none):
                return answer
            fallback = answer
    return fallback


class _Contest:
    """Makes answers to one revision and compares them. Making one starts the clock."""

    def __init__(self, adjusted: Adjusted, options: Options, wishes: Wishes) -> None:
        assert wishes.previous
        self._adjusted = adjusted
        self._options = options
        self._earlier = wishes.previous.pairs
        self._deadline = time.monotonic() + (options.time_limit or math.inf)
        self._tolerance = float(adjusted.problem.scores.tolerances.max())

    def candidates(self, own: Answer, rival: Answer) -> Iterator[Answer]:
        """Yield answers within the allowed changes. Each is worked out only when it is needed.

        The last is never worse than the rival, and the others are as fair as with no extra change.
        """
        yield own
        yield self._improved(own)
        yield own._replace(found=own.with_fewest_changes)
        yield self._improved(rival)

    def merits(self, pairs: Pairs) -> _Merits:
        """Return the figures of an assignment."""
        problem = self._adjusted.problem
        totals = problem.scores.totals(pairs)[problem.demands > 0]
        return _Merits(
            violations=measure_envy(problem, pairs, self._options.threads).violations,
            lowest=float(totals.min(initial=math.inf)),
            total=float(totals.sum()),
        )

    def is_as_fair(self, merits: _Merits, other: _Merits) -> bool:
        """Say whether the violations are no more, and the lowest paper is no lower."""
        if merits.violations > other.violations:
            return False
        return merits.lowest >= other.lowest - self._tolerance

    def is_no_worse(self, merits: _Merits, other: _Merits) -> bool:
        """Say whether it is as fair, and the total is no lower either."""
        return self.is_as_fair(merits, other) and merits.total >= other.total - self._tolerance

    def _improved(self, answer: Answer) -> Answer:
        """Run FairSequencePlus from this answer, around the earlier pairs that it still has."""
        from ..plus import fair_sequence_plus  # slow to import

        options = self._options
        if options.time_limit:
            options = replace(options, time_limit=max(self._deadline - time.monotonic(), NO_TIME))
        still_kept = self._earlier.intersection(answer.found.pairs)
        problem = self._adjusted._replace(kept=still_kept).to_solve
        found = fair_sequence_plus(problem, options, start=answer.found)
        return answer._replace(found=found)
