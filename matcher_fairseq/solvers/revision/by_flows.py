"""Demands, loads and kept pairs under the nested rules, at any size.

One flow gives the best answer, unless it leaves a short paper without a group that it requires.
Then some papers are closed to all but that group's members, and the flow is solved again. That is
proved the best if it does as well as the first flow, or as the group's shortage alone allows.
"""

from dataclasses import replace

import numpy as np

from ...errors import ExplainedError, NoSolutionError, SolverFailedError
from ...messages.wording import counted, listed
from ...problem import Problem
from ...problem.arrays import Flags, Ints
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ...problem.rules import Group
from ...problem.variants import with_bounds, with_forced, with_only_groups
from ..feasibility.proofs import check_counts, check_seats, no_solution, reason_of, shortfall_facts
from ..feasibility.rule_proofs import check_each_rule
from ..kinds import NoSolution
from ..optimum.nesting import nest, nested_groups, scarcest_first
from ..picking.picks_and_paths import fullest_assignment
from ..picking.unchecked import any_assignment, valid_assignment
from ..run import Run
from .fullest import fullest_flow, most_within_bounds, open_seats
from .load_band import within_band_of
from .scarce_groups import Achieved, achieved, has_forced_outsider, share_out
from .wishes import Adjusted, Wishes, adjusted_to

# The share of a search's limit for filling the seats without a flow, and for naming the rule that
# is short. More spares more flows, and takes longer where that is hopeless.
SHARE_FOR_FIRST_TRY = 1 / 30

RULES_NAMED = 3  # in the cause of a shortage; the others are counted


def adjust_by_flows(problem: Problem, wishes: Wishes, earlier: Pairs, run: Run) -> Adjusted:
    """Grant the wishes under the nested rules: seats, then loads, then the `earlier` pairs.

    The witness may break rules that cross those, or miss a minimum once papers are closed.

    Raises:
        SolverException: If no assignment exists, or with `wishes.partial`, not even a partial one.
    """
    if wishes.partial:
        # A demand above the number of reviewers only leaves seats open.
        check_seats(with_bounds(problem, demands=np.minimum(problem.demands, problem.shape[1])))
    else:
        check_counts(problem)
        check_each_rule(problem)
    flows = _Flows(problem, wishes, earlier, run)
    adjusted = flows.solved(problem.demands)
    assert adjusted.witness is not None
    is_short = len(adjusted.witness) < problem.demands.sum()
    misses_a_minimum = (adjusted.witness.per_column() < problem.min_papers).any()
    if not is_short and not misses_a_minimum:
        return adjusted

    proof = _why_none_is_complete(problem, flows.groups, len(adjusted.witness), run)
    if not wishes.partial:
        raise proof
    if misses_a_minimum and problem.rules:
        raise not_even_partial()
    if misses_a_minimum:
        any_assignment(adjusted.problem, run)  # for its error, which names the reviewers
    return _with_required_groups(flows, adjusted)._replace(cause=reason_of(proof))


def not_even_partial() -> NoSolutionError:
    """Return the error for a venue with rules in which open seats do not help."""
    text = "Not even a partial one meets min papers, forced pairs and the rules."
    return no_solution(NoSolution.NOT_EVEN_PARTIAL, text)


def _why_none_is_complete(
    problem: Problem, groups: list[Group], filled: int, run: Run
) -> ExplainedError:
    """Return the proof for a problem in which the flow under these groups' bounds fell short."""
    try:
        any_assignment(problem, run)
    except NoSolutionError as error:
        if not problem.rules:
            return error
        rules = listed(problem.rules.names(), RULES_NAMED)
        facts = error.notice.facts
        reason = f"{reason_of(error)} These rules may cost further seats: {rules}."
        error.restate(replace(error.notice, facts={**facts, "reason": reason}))
        return error
    first_try = run.for_search(problem).part(SHARE_FOR_FIRST_TRY)
    try:
        valid_assignment(with_only_groups(problem, groups), first_try)
    except NoSolutionError as error:
        return error
    except SolverFailedError:
        pass  # no few rules or papers were found to blame, so the flow itself is the proof
    names = [str(group) for group in groups]
    need = int(problem.demands.sum())
    quoted = listed((f'"{name}"' for name in names), RULES_NAMED)
    outcome = f"at most {filled:,} of {counted(need, 'review')} can be assigned"
    if filled == need:
        outcome = "min papers cannot be met"
    return no_solution(
        NoSolution.RULES_UNMET_TOGETHER,
        f"Under the rules {quoted}, {outcome}. "
        "Relax a rule, lower user demand or min papers, raise max papers or add reviewers.",
        rules=names,
        **shortfall_facts(need, filled),
    )


class _Flows:
    """The flows for one problem and its wishes, at any lower demands.

    Attributes:
        groups: The nested groups, whose bounds the flows keep.
    """

    def __init__(self, problem: Problem, wishes: Wishes, earlier: Pairs, run: Run) -> None:
        self.problem = problem
        self.wishes = wishes
        self.earlier = earlier
        self.run = run
        self.groups = nested_groups(problem)
        self._start = problem.forced  # the pairs that a flow tries first

    def solved(self, demands: Ints, *, required_first: bool = False) -> Adjusted:
        """Return the best answer within these demands, which may leave required seats open.

        With `required_first`, those that open other seats are filled before any others.
        """
        problem = with_bounds(self.problem, demands=demands)
        filled = self._around_earlier_pairs(problem)
        if self.wishes.even_loads:
            most_even = self._flow(problem, required_first=required_first, even_loads=True)
            band = within_band_of(self.problem, most_even.per_column())
            problem = with_bounds(band, demands=demands)
            filled = self._around_earlier_pairs(problem) if len(self.earlier) else most_even
        if filled is None:
            filled = self._flow(problem, required_first=required_first, even_loads=False)
        return adjusted_to(problem, filled, self.earlier, is_proved=True)

    def _around_earlier_pairs(self, problem: Problem) -> Pairs | None:
        """Return an assignment that fills every seat and has all earlier pairs that loads allow.

        As a rule picks and paths find one, and then no flow could do better. If not, return None.
        """
        if (problem.demands < self.problem.demands).any():
            return None
        allowed = most_within_bounds(problem, self.earlier)
        around = with_forced(problem, problem.forced.union(allowed))
        try:
            check_counts(around)
            check_each_rule(around)
        except NoSolutionError:
            return None
        first_try = self.run.for_search(problem).part(SHARE_FOR_FIRST_TRY)
        self._start = fullest_assignment(around, around.forced, first_try).pairs
        return None if find_breaches(problem, self._start) else self._start

    def _flow(self, problem: Problem, *, required_first: bool, even_loads: bool) -> Pairs:
        """Return the flow's pairs. A paper whose groups do not fit into its seats gets fewer."""
        problem = self._with_fitting_demands(problem)
        nesting = nest(problem, self.groups)
        goes_first = np.zeros_like(nesting.set_aside)
        for section, group in enumerate(nesting.main_groups, start=1):
            goes_first[section] = 2 * has_forced_outsider(problem, group)
            goes_first[section] += required_first & (problem.demands > group.least)
        seats = open_seats(problem, nesting, self.problem.demands, goes_first)
        self._start = fullest_flow(
            problem, seats, self.earlier, self.run, start=self._start, even_loads=even_loads
        )
        return self._start

    def _with_fitting_demands(self, problem: Problem) -> Problem:
        """Lower each demand to the most seats with which the paper could keep the nested rules."""
        problem = with_bounds(problem, demands=np.minimum(problem.demands, problem.shape[1]))
        while not (fits := nest(problem, self.groups).fits(problem)).all():
            demands = problem.demands - ~fits
            if (demands < problem.forced.per_row()).any():
                if not self.wishes.partial:
                    valid_assignment(self.problem, self.run)  # for its error, which names the rules
                raise not_even_partial()
            problem = with_bounds(problem, demands=demands)
        return problem


def _with_required_groups(flows: _Flows, first: Adjusted) -> Adjusted:
    """Return the first flow's answer; or if short papers lack members, one that closes some."""
    problem, earlier = flows.problem, flows.earlier
    required = problem.rules.required_everywhere
    if not any(_lacks(group, first).any() for group in required):
        return first

    unbeaten = [_achieved_by(first, problem)]
    demands = problem.demands
    for group in scarcest_first(problem, required):
        is_first_to_close = demands is problem.demands
        sharing = share_out(with_bounds(problem, demands=demands), group, earlier, flows.run)
        if sharing.is_served.all():
            continue
        if (has_forced_outsider(problem, group) & ~sharing.is_served).any():
            raise not_even_partial()
        demands = np.where(sharing.is_served, demands, _closed(problem, demands, group))
        if is_first_to_close and sharing.at_best is not None:
            unbeaten.append(sharing.at_best)

    adjusted = _without_unmet_groups(flows, demands)
    is_best = _achieved_by(adjusted, problem) in unbeaten
    if flows.wishes.even_loads:  # only the first flow says how even the loads can be
        is_best = _achieved_by(adjusted, problem) == unbeaten[0] and _has_band_of(first, adjusted)
    return adjusted._replace(is_proved=is_best)


def _without_unmet_groups(flows: _Flows, demands: Ints) -> Adjusted:
    """Solve the flow, and close any paper that it leaves without a nested group, until none is."""
    problem = flows.problem
    while True:
        adjusted = flows.solved(demands, required_first=True)
        lowered = demands
        for group in flows.groups:
            if group.least:
                fewer = np.minimum(_closed(problem, demands, group), adjusted.problem.demands)
                fewer = np.maximum(np.minimum(fewer, demands - 1), problem.forced.per_row())
                lowered = np.where(_lacks(group, adjusted), np.minimum(lowered, fewer), lowered)
        if (lowered == demands).all():
            return adjusted
        demands = lowered


def _closed(problem: Problem, demands: Ints, group: Group) -> Ints:
    """Return the demands at which the papers have seats for nobody but the group's members."""
    return np.maximum(np.minimum(demands, group.least), problem.forced.per_row())


def _lacks(group: Group, adjusted: Adjusted) -> Flags:
    """Say for each paper whether the witness gives it too few of the group for its size."""
    assert adjusted.witness is not None
    needed = np.minimum(adjusted.problem.demands, group.least)
    return group.count_in(adjusted.witness) < needed


def _achieved_by(adjusted: Adjusted, asked: Problem) -> Achieved:
    return achieved(asked.demands, adjusted.problem.demands, len(adjusted.kept))


def _has_band_of(one: Adjusted, other: Adjusted) -> bool:
    has_same_least = np.array_equal(one.problem.min_papers, other.problem.min_papers)
    return has_same_least and np.array_equal(one.problem.max_papers, other.problem.max_papers)
