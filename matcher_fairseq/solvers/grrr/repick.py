"""Makes one pick of a timeline again, as things stood at its time."""

from ...kernels.bundles import holds
from ...kernels.envy import due_to_forced, envies
from ...kernels.jit import inlined, step, wide
from ...kernels.rows import Rows, is_eligible, score_of, unscored_are_eligible
from ...kernels.watchers import WARY, Watch, gather_watchers, most_without_best
from ...problem.arrays import Ints
from .timeline import Schedule, Timeline, wind_to

BLOCKERS = 4  # the objectors remembered per seat; with more, any paper counts as one


@step
def objects_at(
    rows: Rows, schedule: Schedule, line: Timeline, judge: int, seat: int, reviewer: int
) -> bool:
    """Whether the judge objects to this reviewer in this seat."""
    bundles, picker = line.bundles, schedule.seat_papers[seat]
    if judge == picker:
        return False
    total = score_of(rows, judge, reviewer)
    best = max(total, 0.0)
    for before in range(bundles.starts[picker], seat):
        if bundles.reviewers[before] >= 0:
            score = score_of(rows, judge, bundles.reviewers[before])
            total, best = total + score, max(best, score)
    wind_to(line, judge, line.times[seat])
    tolerance = schedule.tolerances[judge]
    return envies(bundles, tolerance, judge, picker, total - best) and not due_to_forced(
        rows, bundles, tolerance, judge, picker, (total, best)
    )


@step
def _objecting_watcher(
    rows: Rows, schedule: Schedule, line: Timeline, watch: Watch, seat: int, reviewer: int
) -> int:
    bundles, picker = line.bundles, schedule.seat_papers[seat]
    count, size = gather_watchers(watch, reviewer, wide(0)), 0
    for before in range(bundles.starts[picker], seat):
        if bundles.reviewers[before] >= 0:
            count, size = gather_watchers(watch, bundles.reviewers[before], count), size + 1
    found = -1
    for index in range(count):
        judge = watch.suspects[index]
        watches_two = watch.excess[judge] > watch.peak[judge]
        bound = most_without_best(watch, judge, size)
        if watches_two and found < 0:
            wind_to(line, judge, line.times[seat])
            possible = envies(bundles, schedule.tolerances[judge] / 2, judge, picker, bound)
            if possible and objects_at(rows, schedule, line, judge, seat, reviewer):
                found = judge
    return found


@step
def _objector(
    rows: Rows, schedule: Schedule, line: Timeline, watch: Watch, seat: int, reviewer: int
) -> int:
    for index in range(watch.tally[WARY]):
        if objects_at(rows, schedule, line, watch.wary[index], seat, reviewer):
            return watch.wary[index]
    if seat == line.bundles.starts[schedule.seat_papers[seat]]:
        return -1
    return _objecting_watcher(rows, schedule, line, watch, seat, reviewer)


@step
def _accepts(
    rows: Rows,
    schedule: Schedule,
    line: Timeline,
    watch: Watch,
    blockers: Ints,
    pick: tuple[int, int, float],
) -> bool:
    """Whether the (seat, reviewer, score) may be picked. Notes who objects in `blockers`."""
    seat, reviewer, score = pick
    paper = schedule.seat_papers[seat]
    if holds(line.bundles, paper, reviewer) or not is_eligible(rows, paper, reviewer, score):
        return False
    known = 0
    while known < BLOCKERS - 1 and blockers[known] >= 0:
        if objects_at(rows, schedule, line, blockers[known], seat, reviewer):
            return False
        known += 1
    judge = _objector(rows, schedule, line, watch, seat, reviewer)
    if judge >= 0:
        blockers[known] = judge if known < BLOCKERS - 1 else anyone(line)
    return judge < 0


@inlined
def anyone(line: Timeline) -> int:
    return len(line.bundles.sizes)


@step
def repick(
    rows: Rows, schedule: Schedule, line: Timeline, watch: Watch, blockers: Ints, seat: int
) -> tuple[int, float]:
    """The reviewer and their score, or -1 and 0."""
    paper, time = schedule.seat_papers[seat], line.times[seat]
    wind_to(line, paper, time)
    for index in range(BLOCKERS):
        blockers[index] = -1
    unscored_to_try, end = unscored_are_eligible(rows), schedule.rank_starts[paper + 1]
    for place in range(schedule.rank_starts[paper], end + 1):
        if unscored_to_try and (place == end or schedule.ranked_scores[place] <= rows.default):
            unscored_to_try = False
            for reviewer in range(rows.width):
                if (
                    line.full_at[reviewer] >= time
                    and score_of(rows, paper, reviewer) == rows.default
                    and _accepts(
                        rows, schedule, line, watch, blockers, (seat, reviewer, rows.default)
                    )
                ):
                    return reviewer, rows.default
        if place < end and line.full_at[schedule.ranked[place]] >= time:
            pick = (seat, wide(schedule.ranked[place]), schedule.ranked_scores[place])
            if _accepts(rows, schedule, line, watch, blockers, pick):
                return pick[1], pick[2]
    return -1, 0.0
