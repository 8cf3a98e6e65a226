"""How results reach standard output, and progress, warnings and errors standard error."""

import io
import json
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TextIO, cast

from ..errors import InputError
from ..messages.front_ends import COMMAND_LINE
from ..messages.logs import log
from ..messages.notices import General, Notice
from ..messages.wording import in_lines, printable


def print_line(label: str, text: str) -> None:
    """Print one line of a summary."""
    print(in_lines({label: text}))


def print_json(content: object) -> None:
    """Print one JSON object on standard output. NaN and infinity, which JSON lacks, are errors."""
    print(json.dumps(content, indent=2, allow_nan=False))


def print_error(notice: Notice, details: Sequence[str] = ()) -> None:
    """Print the error that ends a command, and below it any details, one a line."""
    for line in (f"error: {COMMAND_LINE.word(notice)}", *details):
        print(printable(line), file=sys.stderr)


def escape_unknown_letters() -> None:
    """Make standard output escape what it cannot encode: a terminal may lack an id's letters."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


class _CheckedOutput:
    """Stands for standard output, and turns its faults into errors that name it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        """Write text, or raise an `InputError`."""
        with self._naming_faults():
            return self._stream.write(text)

    def flush(self) -> None:
        """Write whatever is waiting, or raise an `InputError`."""
        with self._naming_faults():
            self._stream.flush()

    @contextmanager
    def _naming_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes once more as it exits, and would complain again.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if isinstance(error, BrokenPipeError):
                raise
            text = f"Cannot write to standard output: {error.strerror}."
            raise InputError(Notice(General.BAD_INPUT, text)) from error


@contextmanager
def checking_output() -> Iterator[None]:
    """Make a full or failing standard output an `InputError`, by the end of the block at latest."""
    if sys.stdout is None:  # it was closed before we started, and `print` then does nothing
        yield
        return
    output = _CheckedOutput(sys.stdout)
    with redirect_stdout(cast(TextIO, output)):
        try:
            yield
        except SystemExit:  # after --help
            output.flush()
            raise
        output.flush()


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
