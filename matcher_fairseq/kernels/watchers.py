"""An index of the papers that could object to a pick, so that not all need be asked.

The picker has the lowest share of its demand, so an objector must score two reviewers of the new
bundle above its own mean. Each paper therefore watches the reviewers whom it scores above some
level, and only the watchers of the bundle's reviewers, the suspects, are asked. A paper for which
that argument fails (see `may_envy_anyone`) is called wary, and is always asked.

To find who may envy a bundle, call `gather_watchers` for each of its reviewers. Then call
`most_without_best` for every suspect, even after one has objected, as it also clears the sums.
"""

from typing import NamedTuple

import numpy as np

from ..problem.arrays import Floats, Ints
from .chunked_lists import ChunkedLists, append, chunk_span, new_chunked_lists
from .envy import may_envy_anyone
from .jit import compiled, inlined
from .rows import BLOCK, Rows, may_hold, stored_score, stored_span

# The places in `Watch.tally`.
WARY = 0  # how many papers are wary
EXCUSE_FORCED = 1  # 1 if envy that is due to forced pairs is no ground to object, else 0

# The least excess that is recorded: too small to change a bound, but it marks a suspect.
SEEN = 1e-300

# The first pool's chunks, per reviewer and per paper. More take memory, and save enlarging it.
CHUNKS_PER_REVIEWER = 4
CHUNKS_PER_PAPER = 2


class Watch(NamedTuple):
    """Who watches whom, and room in which to gather the suspects for one bundle.

    Attributes:
        watchers: Per reviewer, the papers that watch them, each with its score for them.
        levels: Per paper, a score that no reviewer exceeds whom it does not watch. It is infinity
            at first, and bounds nothing once the paper is wary.
        worst: Per paper, the score of its worst pick so far. Only FairSequence's picks keep it.
        wary: The wary papers, in the first `tally[WARY]` places.
        last_objector: Per picker, the last paper that objected to it, or -1. That paper is likely
            to object to its next candidate too. Only FairSequence's picks keep it.
        suspects: The papers that were gathered, each once. It has one place to spare.
        excess: Per paper, how far it scores the gathered reviewers above its level, in sum.
        peak: Per paper, the largest term of that sum. Both are above 0 only for a suspect.
        tally: The numbers at WARY and EXCUSE_FORCED.
    """

    watchers: ChunkedLists
    levels: Floats
    worst: Floats
    wary: Ints
    last_objector: Ints
    suspects: Ints
    excess: Floats
    peak: Floats
    tally: Ints


def new_watch(papers: int, reviewers: int) -> Watch:
    """Return an index in which no paper watches anyone yet."""
    chunks = CHUNKS_PER_REVIEWER * reviewers + CHUNKS_PER_PAPER * papers
    return Watch(
        watchers=new_chunked_lists(reviewers, chunks),
        levels=np.full(papers, np.inf),
        worst=np.full(papers, np.inf),
        wary=np.empty(papers, np.int64),
        last_objector=np.full(papers, -1, np.int64),
        suspects=np.empty(papers + 1, np.int64),
        excess=np.zeros(papers),
        peak=np.zeros(papers),
        tally=np.zeros(2, np.int64),
    )


@inlined
def add_wary(watch: Watch, paper: int) -> None:
    """Add a paper to the wary ones. It must not be among them yet."""
    watch.wary[watch.tally[WARY]] = paper
    watch.tally[WARY] += 1


@compiled
def lower_level(rows: Rows, watch: Watch, paper: int, level: float) -> None:
    """Make a paper watch everyone whom it scores above `level`; or wary, if that would not do.

    Nothing happens if its level is that low already. The pool needs a spare chunk per reviewer.
    """
    old_level = watch.levels[paper]
    if level >= old_level or may_envy_anyone(rows, old_level):
        return
    watch.levels[paper] = level
    if may_envy_anyone(rows, level):
        add_wary(watch, paper)
        return

    start, first, size = stored_span(rows, paper)
    for block in range(0, size, BLOCK):
        end = min(block + BLOCK, size)
        if not may_hold(rows, start, first=block, end=end, low=level, high=old_level):
            continue
        for index in range(block, end):
            score = stored_score(rows, start, index)
            if (level < score) & (score <= old_level):
                append(watch.watchers, rows.columns[first + index], paper, score)


@compiled
def gather_watchers(watch: Watch, reviewer: int, count: int) -> int:
    """Add a reviewer's watchers to the first `count` suspects, and return the new count."""
    watchers = watch.watchers
    chunk = watchers.newest[reviewer]
    while chunk >= 0:
        first, end = chunk_span(watchers, chunk)
        for place in range(first, end):
            judge = np.uint64(watchers.papers[np.uint64(place)])
            excess = max(watchers.scores[np.uint64(place)] - watch.levels[judge], SEEN)
            # Always written, and kept only if new: that compiles without a branch.
            watch.suspects[np.uint64(count)] = judge
            if watch.peak[judge] == 0:
                count += 1
            watch.excess[judge] += excess
            watch.peak[judge] = max(watch.peak[judge], excess)
        chunk = watchers.older[chunk]
    return count


@inlined
def most_without_best(watch: Watch, judge: int, size: int) -> float:
    """Return the most that the gathered reviewers, less the best, can be worth to a suspect.

    `size` is their number without the best. The suspect's sums are cleared for the next bundle.
    """
    bound = size * watch.levels[judge] + watch.excess[judge] - watch.peak[judge]
    watch.excess[judge] = 0.0
    watch.peak[judge] = 0.0
    return bound
