"""Parses the command line, runs the command, and turns its errors into exit codes."""

import _thread
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from ..errors import ExplainedError, InputError, NoSolutionError, SolverFailedError, VenueError
from . import exit_codes, terminal
from .parsing.parser import build_parser
from .settings import CommandSettings

EXIT_CODE_OF_ERROR = {
    InputError: exit_codes.BAD_INPUT,
    NoSolutionError: exit_codes.NO_SOLUTION,
    SolverFailedError: exit_codes.SOLVER_FAILED,
    VenueError: exit_codes.VENUE_FAILED,
}

# Seconds until a lost Ctrl-C is sent again. More make it likelier that the callback which lost it
# has returned, and make the program slower to stop.
RESEND_CTRL_C_AFTER = 0.05


def run(words: Sequence[str]) -> int:
    """Run the command that the words ask for, and return its exit code."""
    terminal.escape_unknown_letters()
    try:
        with terminal.showing_messages(), terminal.checking_output(), _resending_lost_ctrl_c():
            return _run_command(build_parser().parse_args(words))
    except ExplainedError as error:
        for error_class, exit_code in EXIT_CODE_OF_ERROR.items():
            if isinstance(error, error_class):
                terminal.print_error(error.notice)
                return exit_code
        raise
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        return exit_codes.BROKEN_PIPE


def _run_command(settings: CommandSettings) -> int:
    """Import a command's module, and call its `run`: `venue pull` is `commands.venue.pull`."""
    module_name = settings.command.replace(" ", ".")
    return import_module(f"{__package__}.commands.{module_name}").run(settings)


@contextmanager
def _resending_lost_ctrl_c() -> Iterator[None]:
    """Send a Ctrl-C again if it lands in a callback, such as the compiler's.

    Python cannot raise an error from there, and would print it and go on.
    """
    usual_hook = sys.unraisablehook

    def resend(unraisable: "sys.UnraisableHookArgs") -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            threading.Timer(RESEND_CTRL_C_AFTER, _thread.interrupt_main).start()
        else:
            usual_hook(unraisable)

    sys.unraisablehook = resend
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
