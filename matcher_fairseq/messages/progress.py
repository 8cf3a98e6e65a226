"""Progress, which appears only once work has proved long: a bar on a terminal, lines in a log."""

import shutil
import sys
import threading

from .clock import clock

BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} spent, {remaining} left"
LINE = "{desc}: {percentage:.0f}%, {elapsed} spent, {remaining} left"
WITHOUT_TOTAL = "{desc}: {elapsed} spent"

# Seconds before progress first shows, and between two showings. Longer ones look less alive, and
# leave fewer lines in a log.
FIRST_AFTER = 1
REDRAW_ON_TERMINAL = 0.2
REPEAT_IN_LOG = 10
REPEAT_COUNTDOWN_IN_LOG = 60


class ProgressBar:
    """One task's progress on standard error. tqdm words it; its own bar would count compiling.

    Attributes:
        done: The units of work so far.
    """

    def __init__(self, label: str, total: float | None, *, shown: bool, repeat: float) -> None:
        self.done: float = 0
        self._label = label
        self._total = total
        self._is_shown = shown and sys.stderr is not None
        self._is_on_terminal = self._is_shown and sys.stderr.isatty()
        self._repeat = REDRAW_ON_TERMINAL if self._is_on_terminal else repeat
        self._start = clock.now()
        self._next_after: float = FIRST_AFTER
        self._drawn = 0  # characters on the terminal
        self._lock = threading.Lock()

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def update(self, more: float = 1) -> None:
        """Count more work, and show the progress if that is due. Any thread may call this."""
        with self._lock:
            self.done += more
            if self._is_shown and (seconds := clock.since(self._start)) >= self._next_after:
                self._next_after = seconds + self._repeat
                self._show(seconds)

    def close(self) -> None:
        """Wipe the bar from a terminal."""
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0

    def _show(self, seconds: float) -> None:
        if self._is_on_terminal:
            text = self._in_words(seconds, BAR, width=shutil.get_terminal_size().columns - 1)
            self._drawn = max(self._drawn, len(text))
            print(f"\r{text:<{self._drawn}}", end="", file=sys.stderr, flush=True)
        else:
            print(self._in_words(seconds, LINE, width=None), file=sys.stderr, flush=True)

    def _in_words(self, seconds: float, form: str, width: int | None) -> str:
        from tqdm import tqdm  # slow to import, and most commands never show progress

        done = min(self.done, self._total or self.done)
        return tqdm.format_meter(
            done,
            self._total,
            seconds,
            ncols=width,
            prefix=self._label,
            ascii=True,
            bar_format=form if self._total else WITHOUT_TOTAL,
        )


def progress_bar(
    label: str, total: float | None, *, shown: bool, is_countdown: bool = False
) -> ProgressBar:
    """Return a task's progress, for use in a `with` statement.

    Args:
        label: What is being done.
        total: The units of work, or None if they are not known.
        shown: Whether it may appear at all.
        is_countdown: Whether it only counts down a wait, of which a log needs few lines.
    """
    repeat = REPEAT_COUNTDOWN_IN_LOG if is_countdown else REPEAT_IN_LOG
    return ProgressBar(label, total, shown=shown, repeat=repeat)
