"""Work on several cores. Threads, because Celery's children may not start processes."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_threads(
    work: Callable[[Part], Result], parts: Sequence[Part], threads: int | None
) -> list[Result]:
    """The results in order. Parts should be short: Ctrl-C waits for those that have begun."""
    threads = min(threads or cores(), len(parts))
    if threads <= 1:
        return [work(part) for part in parts]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(work, parts))
    finally:
        pool.shutdown(cancel_futures=True)
