"""Rules, limits, revisions, partial results, even loads and extra changes, combined at random.

Every answer, and every refusal, is judged by an integer program. To try more seeds, set
MATCHER_FAIRSEQ_SEEDS to their number.
"""

import os
from collections import Counter
from dataclasses import dataclass, replace

import naive
import numpy as np
import programs
import pytest
from ruled import RuledVenue, labelled_venue, ruled_venue

from matcher_fairseq import Problem, SolverException, SolverFailedError, solve
from matcher_fairseq.messages.notices import Remedy
from matcher_fairseq.solvers.kinds import AboutRun, GaveUp, NoSolution
from matcher_fairseq.solvers.revision import under_rules

SEEDS = int(os.environ.get("MATCHER_FAIRSEQ_SEEDS", 150))
ROUNDING = 1e-9
SOLVERS = ("FairSequence", "FairSequencePlus", "FairRandomized", "FairRandomized", "GRRR", "TPMS")

# Each size at which the method changes.
SIZE_THRESHOLDS = (
    "optimum.LARGE_FROM_SEATS",
    "optimum.flows.MANY_ARCS",
    "exchanges.SPLIT_FROM_SEATS",
    "plus.settling.MOST_PAIRS",
    "revision.under_rules.MOST_PAIRS_SOLVED_EXACTLY",
    "picking.SETTLED_SEATS",
    "run.MANY_SCORES",
    "picking.last_resorts.FEW_SEATS",
    "picking.transfer_paths.MOST_EXACT_PATHS",
)


@dataclass
class Case:
    """One call of `solve`. `limits` is a matrix, or None."""

    seed: int
    ruled: RuledVenue
    solver: str
    limits: np.ndarray | None
    previous: np.ndarray | None
    extra_changes: int
    partial: bool
    even_loads: bool

    def __str__(self):
        return f"seed {self.seed}"

    def solve(self):
        return solve(
            self.ruled.venue.problem(probability_limits=self.limits, **self.ruled.rules),
            self.solver,
            seed=self.seed,
            previous=self.previous,
            extra_changes=self.extra_changes,
            partial=self.partial,
            even_loads=self.even_loads,
        )

    @property
    def earlier(self):
        if self.previous is None:
            return np.zeros(self.ruled.venue.scores.shape, bool)
        return self.previous

    def has_solution(self, *, partial):
        """Say whether an assignment exists, and for a draw, a fractional one within the limits."""
        if not programs.WishProgram(self.ruled, partial=partial).is_feasible():
            return False
        if self.solver != "FairRandomized" or self.limits is None:
            return True
        program = programs.most_seats if partial else programs.best_total
        return program(self.ruled.venue, np.where(self.earlier, 1, self.limits)) is not None


def without_rules(venue):
    rules = {
        "attribute_constraints": [],
        "institutions": [[]] * venue.scores.shape[1],
        "max_per_institution": 1,
        "authors": None,
    }
    return RuledVenue(venue, rules)


def random_previous(rng, venue):
    """Return any pairs at all, or as many for each paper as it demands."""
    lots = rng.random(venue.scores.shape)
    if rng.random() < 0.5:
        return lots < 0.3
    return lots.argsort(axis=1) < venue.demands[:, None]


def random_limits(rng, shape):
    if rng.random() < 0.5:
        return np.full(shape, rng.choice([1 / 3, 0.5, 0.8]))
    return rng.choice([0.25, 0.5, 0.9, 1], shape)


def random_case(seed, venue_of=ruled_venue):
    rng = np.random.default_rng([seed, 3])
    ruled = venue_of(seed)
    venue = ruled.venue
    venue.maximums += rng.integers(0, 2)
    if rng.random() < 0.3:
        venue.maximums[0] = 0  # a dropout
    solver = str(rng.choice(SOLVERS))
    has_rules = solver != "TPMS" and (rng.random() < 0.5 or venue_of is labelled_venue)
    has_limits = rng.random() < (0.9 if solver == "FairRandomized" else 0.1)
    is_revision = rng.random() < 0.7
    return Case(
        seed=seed,
        ruled=ruled if has_rules else without_rules(venue),
        solver=solver,
        limits=random_limits(rng, venue.scores.shape) if has_limits else None,
        previous=random_previous(rng, venue) if is_revision else None,
        extra_changes=int(rng.choice([0, 1, 3])) if is_revision else 0,
        partial=rng.random() < 0.5,
        even_loads=rng.random() < 0.4,
    )


def check_no_solution(case, error):
    if error.kind is NoSolution.LIMITS_TOO_LOW_FOR_RULES and not case.partial:
        assert case.ruled.best_total(np.where(case.earlier, 1, case.limits)) is None, str(case)
        return
    assert not case.has_solution(partial=case.partial), str(case)
    advises_partial = error.notice.remedy is Remedy.ALLOW_PARTIAL
    if under_rules.MOST_PAIRS_SOLVED_EXACTLY or not advises_partial:  # or else it may lack a proof
        assert advises_partial == case.has_solution(partial=True), str(case)


def check_failed_draw(case, error):
    if error.kind is GaveUp.UNDER_RULES:  # which claims nothing
        assert under_rules.MOST_PAIRS_SOLVED_EXACTLY == 0, str(case)
        return
    assert error.kind is GaveUp.DRAW_FAILED, str(case)
    assert case.has_solution(partial=case.partial), str(case)


def usable_pairs(case, result):
    """Return the pairs that the solver could use: with a draw, those drawn and the earlier ones."""
    papers = range(len(case.earlier))
    if result.draw is None:
        return np.ones_like(case.earlier)
    return np.array([result.draw.available.row(paper) for paper in papers]) | case.earlier


def check_is_valid(case, result):
    venue = case.ruled.venue
    matrix = result.to_matrix()
    sizes = matrix.sum(axis=1)
    served = replace(venue, demands=np.minimum(sizes, venue.demands)) if case.partial else venue
    assert served.is_valid(matrix), str(case)
    assert replace(case.ruled, venue=served).keeps_rules(matrix), str(case)
    assert (usable_pairs(case, result) | venue.forced)[matrix].all(), str(case)
    assert result.wef1_violations == len(naive.violations(served, result.reviewers)), str(case)


def check_seats(case, result, program):
    sizes = result.to_matrix().sum(axis=1)
    shortfalls = case.ruled.venue.demands - sizes
    assert sizes.sum() == program.hold_most_seats(), str(case)
    for level in range(shortfalls.max(), 0, -1):
        beyond = np.maximum(shortfalls - level, 0).sum()
        assert beyond == program.hold_least_shortfall_beyond(level), str(case)


def check_loads(case, result, program):
    least, most = programs.own_limits(case.ruled.venue, program.allowed)
    loads = result.loads
    assert loads[loads > least].max(initial=0) == program.hold_highest_load(), str(case)
    assert loads[loads < most].min(initial=program.big) == program.hold_lowest_load(), str(case)


def check_wishes(case, result):
    """Check that seats, then loads, then earlier pairs are the best that the usable pairs allow."""
    allowed = usable_pairs(case, result)
    program = programs.WishProgram(case.ruled, partial=case.partial, allowed=allowed)
    if case.partial:
        check_seats(case, result, program)
    if case.even_loads:
        check_loads(case, result, program)
    if case.previous is not None:
        kept = (result.to_matrix() & case.previous).sum()
        assert kept >= program.hold_most_kept(case.previous) - case.extra_changes, str(case)


def check_blame(case, result):
    for notice in result.notices:
        if notice.kind is AboutRun.PARTIAL:
            assert notice.facts["is_due_to_draw"] == case.has_solution(partial=False), str(case)


def check_is_no_less_fair(case, result, other):
    assert result.wef1_violations <= other.wef1_violations, str(case)
    assert (result.min_score or 0) >= (other.min_score or 0) - ROUNDING, str(case)


def check_guarantees(case, result):
    if case.solver == "FairSequencePlus":
        plain = replace(case, solver="FairSequence").solve()
        check_is_no_less_fair(case, result, plain)
        assert result.welfare >= plain.welfare - ROUNDING, str(case)
    if case.extra_changes:
        check_is_no_less_fair(case, result, replace(case, extra_changes=0).solve())


def checked_outcome(case):
    """Solve the case, check whatever comes of it, and return what sort of outcome that was."""
    try:
        result = case.solve()
    except SolverException as error:
        check_no_solution(case, error)
        return "no solution"
    except SolverFailedError as error:
        check_failed_draw(case, error)
        return "failed draw"
    check_is_valid(case, result)
    if AboutRun.UNPROVED in [notice.kind for notice in result.notices]:
        assert result.problem.rules, str(case)
        assert under_rules.MOST_PAIRS_SOLVED_EXACTLY == 0, str(case)
    else:
        check_wishes(case, result)
        check_blame(case, result)
    check_guarantees(case, result)
    return "short" if result.unfilled else "complete"


@pytest.mark.slow
@pytest.mark.parametrize("is_large", [False, True], ids=["as small", "as large"])
@pytest.mark.parametrize("venue_of", [ruled_venue, labelled_venue])
def test_any_combination_agrees_with_an_integer_program(monkeypatch, venue_of, is_large):
    if is_large:
        for threshold in SIZE_THRESHOLDS:
            monkeypatch.setattr(f"matcher_fairseq.solvers.{threshold}", 0)
    outcomes = Counter(checked_outcome(random_case(seed, venue_of)) for seed in range(SEEDS))
    for outcome in ("complete", "short", "no solution"):
        assert outcomes[outcome] > SEEDS / 10, outcome


@pytest.mark.parametrize("solver", ["FairSequence", "FairSequencePlus", "FairRandomized", "TPMS"])
@pytest.mark.parametrize(
    "wishes", [{}, {"partial": True}, {"previous": [[0]]}, {"even_loads": True}], ids=str
)
def test_a_forced_pair_of_a_reviewer_whose_maximum_is_0_is_no_solution(solver, wishes):
    problem = Problem([[3, 2, 1]], 1, [0, 1, 1], forced=[[1, 0, 0]], probability_limits=0.5)
    with pytest.raises(SolverException) as caught:
        solve(problem, solver, **wishes)
    assert caught.value.kind is NoSolution.TOO_MANY_FORCED
    assert caught.value.notice.facts["reviewers"] == ["0"]
    assert caught.value.notice.remedy is None


@pytest.mark.parametrize(("minimum", "remedy"), [(0, Remedy.ALLOW_PARTIAL), (1, None)])
def test_partial_is_advised_only_if_the_minimums_allow_it(minimum, remedy):
    # Reviews are short in any case, and the first reviewer is in conflict with the only paper.
    problem = Problem([[3, 2, 1]], 3, [1, 1, 0], min_papers=[minimum, 0, 0], conflicts=[[1, 0, 0]])
    with pytest.raises(SolverException) as caught:
        solve(problem)
    assert caught.value.kind is NoSolution.TOO_FEW_REVIEWS
    assert caught.value.notice.remedy is remedy
