"""Makes one pick of a timeline again, as things stood at its time."""

from typing import NamedTuple

from ...kernels.bundles import holds
from ...kernels.envy import due_to_forced, envies
from ...kernels.jit import compiled, wide
from ...kernels.rows import is_eligible, score_of, unscored_are_eligible
from ...kernels.watchers import WARY, Watch, gather_watchers, most_without_best
from ...problem.arrays import Ints
from .timeline import CELLS_PER_SEAT, MOST_BLOCKERS, Schedule, Timeline, anyone, wind_to


class SeatCandidate(NamedTuple):
    """A reviewer whom a seat might pick."""

    seat: int  # the seat that picks
    reviewer: int  # who has room at that seat's time
    score: float  # that the seat's paper gives them


@compiled
def repick(
    schedule: Schedule, line: Timeline, watch: Watch, blockers: Ints, seat: int
) -> tuple[int, float]:
    """Return the seat's best reviewer to whom nobody objects, and their score; or -1 and 0.

    The reviewer is not seated. `blockers` is this seat's row, and is filled afresh.
    """
    paper = schedule.seat_papers[seat]
    time = line.times[seat]
    default = schedule.rows.default
    wind_to(line, paper, time)
    for cell in range(CELLS_PER_SEAT):
        blockers[cell] = -1

    # The ranking lacks the unscored reviewers. Their turn comes where it falls to the default, or
    # else one place past its end.
    unscored_to_try = unscored_are_eligible(schedule.rows)
    end = schedule.rank_starts[paper + 1]
    for place in range(schedule.rank_starts[paper], end + 1):
        if unscored_to_try and (place == end or schedule.ranked_scores[place] <= default):
            unscored_to_try = False
            reviewer = _first_at_default(schedule, line, watch, blockers, seat)
            if reviewer >= 0:
                return reviewer, default
        if place < end and line.full_at[schedule.ranked[place]] >= time:
            reviewer = wide(schedule.ranked[place])
            score = schedule.ranked_scores[place]
            if _accepts(schedule, line, watch, blockers, SeatCandidate(seat, reviewer, score)):
                return reviewer, score
    return -1, 0.0


@compiled
def _first_at_default(
    schedule: Schedule, line: Timeline, watch: Watch, blockers: Ints, seat: int
) -> int:
    """Return the first reviewer with the default score, stored or not, whom the seat may pick.

    Return -1 if there is none.
    """
    rows = schedule.rows
    paper = schedule.seat_papers[seat]
    time = line.times[seat]
    for reviewer in range(rows.width):
        has_room = line.full_at[reviewer] >= time
        if has_room and score_of(rows, paper, reviewer) == rows.default:
            candidate = SeatCandidate(seat, reviewer, rows.default)
            if _accepts(schedule, line, watch, blockers, candidate):
                return reviewer
    return -1


@compiled
def _accepts(
    schedule: Schedule, line: Timeline, watch: Watch, blockers: Ints, candidate: SeatCandidate
) -> bool:
    """Say whether the candidate may be picked. A new objector is added to `blockers`."""
    seat, reviewer, score = candidate
    paper = schedule.seat_papers[seat]
    if holds(line.bundles, paper, reviewer):
        return False
    if not is_eligible(schedule.rows, paper, reviewer, score):
        return False

    # Who blocked a better candidate is likely to block this one too.
    known = 0
    while known < MOST_BLOCKERS and blockers[known] >= 0:
        if objects_at(schedule, line, blockers[known], seat, reviewer):
            return False
        known += 1

    objector = _find_objector(schedule, line, watch, seat, reviewer)
    if objector < 0:
        return True
    blockers[known] = objector if known < MOST_BLOCKERS else anyone(line)
    return False


@compiled
def _find_objector(
    schedule: Schedule, line: Timeline, watch: Watch, seat: int, reviewer: int
) -> int:
    """Return a paper that objects to this reviewer in this seat, or -1."""
    for index in range(watch.tally[WARY]):
        judge = watch.wary[index]
        if objects_at(schedule, line, judge, seat, reviewer):
            return judge
    is_first_seat = seat == line.bundles.starts[schedule.seat_papers[seat]]
    if is_first_seat:
        return -1  # only a wary paper can object to a bundle of one
    return _objecting_watcher(schedule, line, watch, seat, reviewer)


@compiled
def _objecting_watcher(
    schedule: Schedule, line: Timeline, watch: Watch, seat: int, reviewer: int
) -> int:
    """Return a paper that watches two reviewers of the new bundle and objects to it, or -1."""
    bundles = line.bundles
    picker = schedule.seat_papers[seat]
    suspects = gather_watchers(watch, reviewer, wide(0))
    held = 0
    for earlier_seat in range(bundles.starts[picker], seat):
        if bundles.reviewers[earlier_seat] >= 0:
            suspects = gather_watchers(watch, bundles.reviewers[earlier_seat], suspects)
            held += 1

    objector = -1
    for index in range(suspects):  # to the end, as every suspect's sums must be cleared
        judge = watch.suspects[index]
        watches_two = watch.excess[judge] > watch.peak[judge]
        bound = most_without_best(watch, judge, held)
        if watches_two and objector < 0:
            wind_to(line, judge, line.times[seat])
            # Half the tolerance, so that rounding in the bound hides no objection.
            may_object = envies(bundles, schedule.tolerances[judge] / 2, judge, picker, bound)
            if may_object and objects_at(schedule, line, judge, seat, reviewer):
                objector = judge
    return objector


@compiled
def objects_at(schedule: Schedule, line: Timeline, judge: int, seat: int, reviewer: int) -> bool:
    """Say whether this reviewer in this seat would, at the seat's time, break WEF1 for the judge.

    Envy that is due to forced pairs is excused. The judge is left wound to that time.
    """
    rows = schedule.rows
    bundles = line.bundles
    picker = schedule.seat_papers[seat]
    if judge == picker:
        return False

    total = score_of(rows, judge, reviewer)
    best = max(total, 0.0)
    for earlier_seat in range(bundles.starts[picker], seat):
        if bundles.reviewers[earlier_seat] >= 0:
            score = score_of(rows, judge, bundles.reviewers[earlier_seat])
            total += score
            best = max(best, score)

    wind_to(line, judge, line.times[seat])
    tolerance = schedule.tolerances[judge]
    if not envies(bundles, tolerance, judge, picker, total - best):
        return False
    return not due_to_forced(rows, bundles, tolerance, judge, picker, worth=(total, best))
