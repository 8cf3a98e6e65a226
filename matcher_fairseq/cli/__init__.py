"""The command line. Its modules import heavy libraries only once a command runs."""

import signal
import sys
from collections.abc import Sequence

OUT_OF_MEMORY, INTERRUPTED = 4, 130
# How a lack of memory reads when it strikes while a library loads or a thread starts.
NO_MEMORY = ("allocate memory", "failed to map segment", "start new thread", "launch worker thread")


def main(argv: Sequence[str] | None = None) -> int:
    interrupts: list[object] = []

    def interrupt(*details: object) -> None:
        interrupts.append(details)  # a library that is loading turns it into another error
        raise KeyboardInterrupt

    usual = signal.getsignal(signal.SIGINT)
    try:
        if usual is signal.default_int_handler:
            _on_ctrl_c(interrupt)
        from .program import run

        return run(argv)
    except (KeyboardInterrupt, Exception) as error:
        if interrupts or isinstance(error, KeyboardInterrupt):
            print("Interrupted.", file=sys.stderr)
            return INTERRUPTED
        if not _is_lack_of_memory(error):
            raise
    finally:
        _on_ctrl_c(usual)
    print("error: Out of memory. Use a larger machine, or fewer scores per paper.", file=sys.stderr)
    return OUT_OF_MEMORY


def _on_ctrl_c(handler: object) -> None:
    from contextlib import suppress

    with suppress(ValueError, TypeError):  # only the main thread may
        signal.signal(signal.SIGINT, handler)  # type: ignore[arg-type]


def _is_lack_of_memory(error: BaseException | None) -> bool:
    while error is not None:
        if isinstance(error, MemoryError) or any(text in str(error) for text in NO_MEMORY):
            return True
        error = error.__cause__ or error.__context__
    return False
