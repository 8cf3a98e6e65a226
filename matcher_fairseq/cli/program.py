"""Parses the command line, runs the command, and turns its errors into exit codes."""

import _thread
import argparse
import logging
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, NoSolutionError, SolverFailedError, VenueError
from ..messages.front_ends import COMMAND_LINE
from ..messages.version import __version__
from ..messages.wording import printable
from . import audit, check, compare, estimate, match, suggest, venue, warm
from .settings import apply_settings, flags_of

COMMANDS = (match, check, audit, suggest, compare, venue, estimate, warm)
EXIT_CODES = {InputError: 2, NoSolutionError: 3, SolverFailedError: 4, VenueError: 6}
BROKEN_PIPE = 141


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="matcher-fairseq",
        description="Fair reviewer assignment by picking sequences.",
        epilog="The word 'match' may be left out, so a command for `python -m matcher` works as "
        "it is; `matcher-fairseq match --help` lists the flags. Exit codes: 2 bad input, "
        "3 no solution exists, 4 the solver failed or memory ran out, 5 the assignment is invalid, "
        "6 OpenReview failed or refused.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_parser(commands)
    return parser


def run(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0].startswith("-") and words[0] not in ("-h", "--help", "--version"):
        words.insert(0, "match")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack an id's letters
    args = build_parser().parse_args(words)
    try:
        with _messages_on_stderr(), _interrupts_that_stick():
            if getattr(args, "settings", None):
                apply_settings(args, words, flags_of(build_parser().parse_args(["match"]).parser))
            code = args.run(args) or 0
            sys.stdout.flush()
            return code
    except tuple(EXIT_CODES) as error:
        print(f"error: {printable(COMMAND_LINE.word(error.notice))}", file=sys.stderr)
        return next(code for kind, code in EXIT_CODES.items() if isinstance(error, kind))
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE


@contextmanager
def _interrupts_that_stick() -> Iterator[None]:
    """A Ctrl-C that lands in one of the compiler's callbacks would be printed and forgotten."""
    usual = sys.unraisablehook

    def hook(unraisable: Any) -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            threading.Timer(0.05, _thread.interrupt_main).start()
        else:
            usual(unraisable)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual


@contextmanager
def _messages_on_stderr() -> Iterator[None]:
    log, handler = logging.getLogger("matcher_fairseq"), logging.StreamHandler()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    logging.getLogger("matcher_fairseq.matcher").setLevel(logging.WARNING)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
