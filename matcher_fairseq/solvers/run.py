"""One run of a solver: its options, and the clock, work, threads and progress that they set.

By default a search is limited by *work*, so that no result depends on how fast or how busy the
machine is. Each search counts what it did, such as the scores that it read, at rates that make a
unit about a second on an idle core. A time limit replaces that: all searches then share its
seconds.
"""
# ruff: noqa: SLF001 (a run sets the limits of its own parts)

import copy
import math
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib import import_module

from ..kernels.jit import usage
from ..kernels.rows import by_paper, by_reviewer
from ..kernels.threads import Part, Result, cores, on_threads
from ..messages.clock import clock
from ..messages.progress import ProgressBar, progress_bar
from ..problem import Problem
from .options import Options

# The work that a search under rules may do on any venue. More solves harder venues, and makes the
# user wait longer to hear that it gave up.
USUAL_WORK = 60

# What is added for each seat, as a larger venue needs more paths. More has the same effect there.
WORK_PER_SEAT = 0.0005

# With more stored scores than this, a second thread transposes them. Lowering it starts a thread
# for venues that are done in less time than that takes.
MANY_SCORES = 1 << 20


class LimitReachedError(Exception):
    """The work or the time allowed ran out before there was an answer."""


class Run:
    """A run, or a part of one that has a closer limit. Making one starts the clock.

    Attributes:
        options: What the user set.
        threads: The most threads that may work at once.
    """

    def __init__(self, options: Options | None = None) -> None:
        self.options = options or Options()
        self.threads = self.options.threads or cores()
        limit = self.options.time_limit
        self._deadline = _now() + (min(limit, sys.float_info.max) if limit else math.inf)
        self._work_left = math.inf
        self._whole: Run | None = None
        self._is_abandoned = threading.Event()

    @property
    def counts_seconds(self) -> bool:
        """Whether its limit is one of time, rather than of work."""
        return self._deadline < math.inf

    @property
    def left(self) -> float:
        """The seconds or the work that remain, which are never below 0."""
        if self._is_abandoned.is_set():
            return 0
        return max(self._deadline - _now() if self.counts_seconds else self._work_left, 0)

    @property
    def is_used_up(self) -> bool:
        """Whether nothing is left."""
        return self.left == 0

    def check(self) -> None:
        """Raise a `LimitReachedError` if nothing is left."""
        if self.is_used_up:
            raise LimitReachedError

    def spend(self, work: float) -> None:
        """Count work that has been done, here and in whatever this is a part of."""
        self._work_left -= work
        if self._whole is not None:
            self._whole.spend(work)

    def part(self, share: float) -> "Run":
        """Return a part that may use this share of what is left."""
        if not self.counts_seconds:
            return self.with_work(share * self.left)
        part = copy.copy(self)
        part._deadline = _now() + share * self.left
        return part

    def with_work(self, work: float) -> "Run":
        """Return a part that ends after this much work, unless a time limit takes its place."""
        part = copy.copy(self)
        part._work_left = min(work, self._work_left)
        part._whole = self
        return part

    def for_search(self, problem: Problem) -> "Run":
        """Return the part that one search under this problem's rules may use."""
        return self.with_work(USUAL_WORK + WORK_PER_SEAT * int(problem.demands.sum()))

    def without_limit(self) -> "Run":
        """Return the run for something that must be finished, such as a proof."""
        unlimited = Run(self.options)
        unlimited._deadline = math.inf
        return unlimited

    def with_options(self, options: Options) -> "Run":
        """Return a part with other options, and the same limit and threads."""
        part = self.with_work(math.inf)
        part.options = options
        return part

    def progress_bar(self, label: str, total: float | None = None) -> ProgressBar:
        """Return a task's progress, for a `with` statement. It shows only if the user wants it."""
        return progress_bar(label, total, shown=self.options.progress)

    def on_threads(self, work: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
        """Return the result of `work` for each part, in order."""
        return on_threads(work, parts, self.threads)

    @contextmanager
    def meanwhile(self, task: Callable[["Run"], Result]) -> Iterator[Callable[[], Result]]:
        """Start a task on one of the threads, and give the function that waits for its result.

        With a single thread, that function does the task. If the block fails, the task's run is
        used up at once, so that an error or Ctrl-C need not wait for it.
        """
        beside = copy.copy(self)
        beside._whole = None  # or each one's limit would depend on how far the other has got
        beside._is_abandoned = threading.Event()
        if self.threads == 1:
            yield lambda: task(beside)
            return
        threads = self.threads
        self.threads, beside.threads = threads - 1, 1
        with ThreadPoolExecutor(1) as pool:
            try:
                future = pool.submit(task, beside)
                yield future.result
                beside.threads = threads
                wait([future])
            except BaseException:
                beside._is_abandoned.set()
                raise
            finally:
                self.threads = threads

    def transposing_meanwhile(self, problem: Problem) -> AbstractContextManager[object]:
        """Prepare a large venue's scores by reviewer on a spare thread, during a `with` block."""
        if len(by_paper(problem).values) <= MANY_SCORES:
            return nullcontext()
        return self.meanwhile(lambda _: by_reviewer(problem))


def _now() -> float:
    """Return the time, less what a first run loses to compiling and to uncompiled kernels."""
    return clock.now() - usage.seconds_uncompiled


def __getattr__(name: str) -> object:
    """Give `solve`, which was released in this module."""
    if name != "solve":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__package__}.library").solve
