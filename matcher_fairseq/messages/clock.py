"""A clock for the times that users see. It leaves out compiling, which only a first run does."""

import time


class WorkingClock:
    """Counts seconds from an arbitrary start, less those that have been set aside."""

    def __init__(self) -> None:
        self._set_aside = 0.0

    def now(self) -> float:
        """Return the time. It steps back when a pause is set aside."""
        return time.perf_counter() - self._set_aside

    def since(self, start: float) -> float:
        """Return the seconds since `now` gave this time."""
        return max(self.now() - start, 0.0)

    def set_aside(self, seconds: float) -> None:
        """Leave out a pause that has just ended."""
        self._set_aside += seconds


clock = WorkingClock()
