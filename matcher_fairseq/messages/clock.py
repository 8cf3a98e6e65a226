"""A clock for the times that users see. It leaves out compiling, which only a first run does."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class WorkingClock:
    """Counts seconds from an arbitrary start, and stands still for all threads during a pause."""

    def __init__(self) -> None:
        self._set_aside = 0.0
        self._paused_at: float | None = None
        self._lock = threading.Lock()

    def now(self) -> float:
        """Return the time."""
        with self._lock:
            if self._paused_at is not None:
                return self._paused_at
            return time.perf_counter() - self._set_aside

    def since(self, start: float) -> float:
        """Return the seconds since `now` gave this time."""
        return self.now() - start

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while the block runs. Pauses must not overlap."""
        paused_at = self._paused_at = self.now()
        try:
            yield
        finally:
            with self._lock:
                self._set_aside = time.perf_counter() - paused_at
                self._paused_at = None


clock = WorkingClock()
