"""The command line: flags and printing, and nothing that a notebook would want.

    program     makes settings of the words, runs the command, and turns errors into exit codes
    commands/   a module for each command, which is imported only when it runs
    terminal    how results and messages are shown

Nothing heavy is imported until a command runs, so that `--help` and a flag's error come at once.
"""

import gc
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

from .commands import INTERRUPTED, OUT_OF_MEMORY

Handler = Callable[[int, FrameType | None], object]

# A large venue makes millions of objects and keeps most, so Python's usual 700 wastes seconds. More
# saves a little more time, and frees cycles later.
OBJECTS_BETWEEN_COLLECTIONS = 100_000

# How a lack of memory reads when it strikes while a library loads or a thread starts.
SIGNS_OF_NO_MEMORY = (
    "allocate memory",
    "failed to map segment",
    "start new thread",
    "launch worker thread",
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code.

    Ctrl-C and a lack of memory end in one sentence and no traceback, even during start-up.

    Args:
        argv: The words after the program's name. The default is those of this process.

    Raises:
        SystemExit: After `--help`, `--version` or an error in the flags, as is argparse's way.
    """
    return _run(sys.argv[1:] if argv is None else argv, afterwards=signal.default_int_handler)


def main_of_process() -> int:
    """As `main`, for a process that then ends. A Ctrl-C while Python shuts down is too late."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    return _run(sys.argv[1:], afterwards=signal.SIG_IGN)


def _run(words: Sequence[str], afterwards: Handler | signal.Handlers) -> int:
    ctrl_c = _CtrlC()
    try:
        with _handling_ctrl_c(ctrl_c.interrupt, afterwards):
            from .program import run  # here, so that a fault while it loads is caught too

            return run(words)
    except (KeyboardInterrupt, Exception) as error:
        if ctrl_c.was_pressed or isinstance(error, KeyboardInterrupt):
            print("Interrupted.", file=sys.stderr)
            return INTERRUPTED
        if not _is_lack_of_memory(error):
            raise
    # By now the error's traceback is gone, and with it the memory that the run held.
    print("error: Out of memory. Use a larger machine, or fewer scores per paper.", file=sys.stderr)
    return OUT_OF_MEMORY


class _CtrlC:
    """Remembers a Ctrl-C, which a library that is loading turns into another error."""

    was_pressed = False

    def interrupt(self, signal_number: int, frame: FrameType | None) -> None:
        """Note the signal, and then do as Python's own handler does."""
        self.was_pressed = True
        raise KeyboardInterrupt


@contextmanager
def _handling_ctrl_c(handler: Handler, afterwards: Handler | signal.Handlers) -> Iterator[None]:
    """Replace Python's own handler for a while, and then by another. A caller's own one stays."""
    is_ours_to_set = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_ours_to_set:
        try:
            signal.signal(signal.SIGINT, handler)
        except ValueError:  # only the main thread may
            is_ours_to_set = False
    try:
        yield
    finally:
        if is_ours_to_set:
            signal.signal(signal.SIGINT, afterwards)


def _is_lack_of_memory(error: BaseException | None) -> bool:
    """Say whether the error, or any that led to it, came from a lack of memory."""
    while error is not None:
        if isinstance(error, MemoryError):
            return True
        if any(sign in str(error) for sign in SIGNS_OF_NO_MEMORY):
            return True
        error = error.__cause__ or error.__context__
    return False
