"""How progress, warnings and errors reach standard error."""

import io
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..messages.front_ends import COMMAND_LINE
from ..messages.logs import log
from ..messages.notices import Notice
from ..messages.wording import printable


def print_error(notice: Notice, details: Sequence[str] = ()) -> None:
    """Print the error that ends a command, and below it any details, one a line."""
    for line in (f"error: {COMMAND_LINE.word(notice)}", *details):
        print(printable(line), file=sys.stderr)


def escape_unknown_letters() -> None:
    """Make standard output escape what it cannot encode: a terminal may lack an id's letters."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


@contextmanager
def showing_messages() -> Iterator[None]:
    """Show the package's log on standard error; of the matcher's solvers, only the warnings."""
    handler = logging.StreamHandler()
    usual_level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    log.getChild("matcher").setLevel(logging.WARNING)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(usual_level)
