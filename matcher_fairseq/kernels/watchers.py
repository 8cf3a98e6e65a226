"""An index of the papers that could object to a pick, so that not all need be asked.

The picker has the lowest share of its demand, so an objector must score two reviewers of the new
bundle above its own mean. Each paper therefore watches the reviewers above that level, and only
the watchers of the bundle's reviewers are asked.
"""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .chunked_lists import ChunkedLists, append, chunk_span, new_chunked_lists
from .envy import may_envy_anyone
from .jit import inlined, step
from .rows import BLOCK, Rows, may_hold, stored_score, stored_span

WARY, EXCUSE_FORCED = range(2)
SEEN = 1e-300  # an excess that only marks a suspect


class Watch(NamedTuple):
    watchers: ChunkedLists  # per reviewer
    levels: Floats  # per paper; no reviewer that it does not watch scores more
    worst: Floats  # per paper, its worst pick so far
    wary: Ints  # the papers that must be asked about every pick
    last_objector: Ints  # per picker; likely to object to its next candidate too
    suspects: Ints
    excess: Floats  # per suspect, how far the bundle's reviewers exceed its level, in sum
    peak: Floats  # and at most
    tally: Ints


def new_watch(papers: int, reviewers: int) -> Watch:
    return Watch(
        new_chunked_lists(reviewers, 4 * reviewers + 2 * papers),
        np.full(papers, np.inf),
        np.full(papers, np.inf),
        np.empty(papers, np.int64),
        np.full(papers, -1, np.int64),
        np.empty(papers + 1, np.int64),
        np.zeros(papers),
        np.zeros(papers),
        np.zeros(2, np.int64),
    )


@step
def lower_level(rows: Rows, watch: Watch, paper: int, level: float) -> None:
    """Needs one spare chunk per reviewer."""
    before = watch.levels[paper]
    if level >= before or may_envy_anyone(rows, before):
        return
    watch.levels[paper] = level
    if may_envy_anyone(rows, level):
        watch.wary[watch.tally[WARY]] = paper
        watch.tally[WARY] += 1
        return
    start, first, size = stored_span(rows, paper)
    for block in range(0, size, BLOCK):
        end = min(block + BLOCK, size)
        for index in range(
            block, end if may_hold(rows, start, block, end, level, before) else block
        ):
            score = stored_score(rows, start, index)
            if (level < score) & (score <= before):
                append(watch.watchers, rows.columns[first + index], paper, score)


@step
def gather_watchers(watch: Watch, reviewer: int, count: int) -> int:
    """Add a reviewer's watchers to the first `count` suspects, and return the new count."""
    watchers = watch.watchers
    chunk = watchers.newest[reviewer]
    while chunk >= 0:
        first, end = chunk_span(watchers, chunk)
        for place in range(first, end):
            judge = np.uint64(watchers.papers[np.uint64(place)])
            excess = max(watchers.scores[np.uint64(place)] - watch.levels[judge], SEEN)
            watch.suspects[np.uint64(count)] = judge
            count += watch.peak[judge] == 0
            watch.excess[judge] += excess
            watch.peak[judge] = max(watch.peak[judge], excess)
        chunk = watchers.older[chunk]
    return count


@inlined
def most_without_best(watch: Watch, judge: int, size: int) -> float:
    """A bound on the suspect's value for the gathered `size` + 1 reviewers, less the best."""
    bound = size * watch.levels[judge] + watch.excess[judge] - watch.peak[judge]
    watch.excess[judge] = watch.peak[judge] = 0.0
    return bound
