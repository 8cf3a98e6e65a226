"""Makes settings of the words with argparse, runs the command, and gives its exit code."""

import _thread
import argparse
import re
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from ..errors import ExplainedError, InputError, NoSolutionError, SolverFailedError, VenueError
from ..messages.kinds import AboutCommand, CommandRefused
from ..messages.logs import warn
from ..messages.notices import Notice
from ..messages.version import __version__
from ..settings import Settings, settings_from
from ..settings.commands import COMMANDS, FLAGS
from ..settings.flags import Flag, FlagGroup, ParsedValue, Takes
from ..settings.values import exported_folder
from . import terminal
from .commands import BAD_INPUT, BROKEN_PIPE, NO_SOLUTION, SOLVER_FAILED, VENUE_FAILED

EPILOG = (
    "The word 'match' may be left out, so a command for `python -m matcher` works as it is; "
    "`matcher-fairseq match --help` lists the flags. Exit codes: 2 bad input, 3 no solution "
    "exists, 4 the solver failed or memory ran out, 5 the assignment is invalid, 6 OpenReview "
    "failed or refused."
)
FLAGS_OF_THE_PROGRAM = ("-h", "--help", "--version")
WITH_CONFLICTS = ("authors", "keep_apart")
REPLACED_FILES = "replaced_files"  # where the namespace notes them
NAMING_AN_INPUT = ("FILE", "COLUMN", "ID")  # the placeholders of the flags for which it does

ArgparseKeywords = dict[str, Any]  # of `add_argument`, whose types depend on its action


class SettingsParser:
    """Wraps argparse's parser, so that settings come out of it, and never a namespace."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self._parser = parser

    def parse_args(self, words: Sequence[str]) -> Settings:
        """Return the settings that the words give, over those of any `--settings` file.

        Raises:
            SystemExit: After printing the help, the version or an error in the flags.
            InputError: If the settings file is faulty.
        """
        given = vars(self._parser.parse_args(_as_values(_with_command_word(words))))
        command = given.pop("command")
        _report_replaced_files(given.pop(REPLACED_FILES, []))
        path = given.pop("settings", None)
        if path is None and command != "revise":
            return settings_from(command, given, file=None)

        from ..runs.settings_file import settings_of_revision, settings_over_file

        if command == "revise":
            return settings_of_revision(given, path)
        return settings_over_file(command, given, path)


EXIT_CODE_OF_ERROR = {
    InputError: BAD_INPUT,
    NoSolutionError: NO_SOLUTION,
    SolverFailedError: SOLVER_FAILED,
    VenueError: VENUE_FAILED,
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
        return BROKEN_PIPE


def _run_command(settings: Settings) -> int:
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


def _report_replaced_files(replaced: Sequence[tuple[str, Path | str]]) -> None:
    """Warn of each file or column that a repeated flag replaced. One of conflicts is refused."""
    for flag, path in replaced:
        what = "file" if isinstance(path, Path) else str(FLAGS[flag].metavar).lower()
        text = f"--{flag} takes one {what} and is given again, so {path} is not read."
        facts = {"flag": flag, "path": path}
        if flag in WITH_CONFLICTS:
            raise InputError(Notice(CommandRefused.FLAGS_CLASH, f"{text} Join the two.", facts))
        warn([Notice(AboutCommand.FLAG_HAS_NO_EFFECT, text, facts)])


def _with_command_word(words: Sequence[str]) -> list[str]:
    """Put "match" before words that start with a flag, as those for `python -m matcher` do."""
    if words and words[0].startswith("-") and words[0] not in FLAGS_OF_THE_PROGRAM:
        return ["match", *words]
    return list(words)


def _as_values(words: Sequence[str]) -> list[str]:
    """Put a space before each word like `-1=conflict`, which argparse would take for a flag."""
    return [f" {word}" if re.match(r"-[\d.,]*=", word) else word for word in words]


def build_parser() -> SettingsParser:
    """Return the parser of all the commands."""
    program = argparse.ArgumentParser(
        prog="matcher-fairseq",
        description="Fair reviewer assignment by picking sequences.",
        epilog=EPILOG,
    )
    program.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    _add_commands(program, prefix="")
    return SettingsParser(program)


def _add_commands(parent: argparse.ArgumentParser, prefix: str) -> None:
    """Add the commands that are one word longer than `prefix`, which is "" or "venue"."""
    subparsers = parent.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        earlier_words, _, word = name.rpartition(" ")
        if earlier_words != prefix:
            continue
        parser = subparsers.add_parser(
            word,
            help=command.summary,
            description=command.summary,
            epilog=command.epilog,
            argument_default=argparse.SUPPRESS,  # so that only the given flags come back
        )
        if command.has_subcommands:
            _add_commands(parser, prefix=name)
        else:
            parser.set_defaults(command=name)
        for group in command.groups:
            _add_group(parser, group)


def _add_group(parser: argparse.ArgumentParser, group: FlagGroup) -> None:
    """Add a group's flags to a command, under the group's heading if it has one."""
    add_argument = parser.add_argument
    if group.is_exclusive:
        add_argument = parser.add_mutually_exclusive_group(required=group.is_required).add_argument
    elif group.title:
        add_argument = parser.add_argument_group(group.title).add_argument
    for flag in group.flags:
        if flag.is_positional:
            add_argument(flag.field, **_keywords_for(flag))
        else:
            add_argument(
                f"--{flag.name}", dest=flag.field, required=flag.is_required, **_keywords_for(flag)
            )


def _keywords_for(flag: Flag) -> ArgparseKeywords:
    """Return a flag's description as the keywords of argparse's `add_argument`."""
    keywords = {"help": flag.help, **_ARGPARSE_KEYWORDS[flag.takes]}
    if flag.takes in (Takes.TWO_EACH_TIME, Takes.PHRASE_EACH_TIME):
        keywords.update(metavar=flag.metavar, parse=flag.parse)
    elif not flag.is_switch:
        keywords.update(metavar=flag.metavar, type=flag.parse, choices=flag.choices)
    return keywords


class _StoreOne(argparse.Action):
    """Stores a flag's one value, and notes any input file or column that it replaces."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: ParsedValue,
        option_string: str | None = None,
    ) -> None:
        earlier = getattr(namespace, self.dest, None)
        if earlier not in (None, values) and self.metavar in NAMING_AN_INPUT:
            vars(namespace).setdefault(REPLACED_FILES, []).append((self.dest, earlier))
        setattr(namespace, self.dest, values)


class _StoreExportedFolder(argparse.Action):
    """Stores the two values of `--from` as one."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: ParsedValue,
        option_string: str | None = None,
    ) -> None:
        system, folder = values
        setattr(namespace, self.dest, exported_folder(system, Path(folder)))


class _AppendAsOne(argparse.Action):
    """Parses a flag's values together, and adds the result to any earlier ones."""

    def __init__(self, parse: Callable[[str], object], **keywords: ParsedValue) -> None:
        super().__init__(**keywords)
        self._parse = parse

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: ParsedValue,
        option_string: str | None = None,
    ) -> None:
        try:
            parsed = self._parse(" ".join(values))
        except argparse.ArgumentTypeError as error:
            raise argparse.ArgumentError(self, str(error)) from error
        vars(namespace).setdefault(self.dest, []).append(parsed)


_ARGPARSE_KEYWORDS: dict[Takes, ArgparseKeywords] = {
    Takes.NOTHING: {"action": "store_true"},
    Takes.NOTHING_OR_NO: {"action": argparse.BooleanOptionalAction},
    Takes.ONE: {"action": _StoreOne},
    Takes.ONE_EACH_TIME: {"action": "append"},
    Takes.SEVERAL: {"nargs": "+"},
    Takes.SEVERAL_EACH_TIME: {"nargs": "+", "action": "extend"},
    Takes.ANY_NUMBER: {"nargs": "*"},
    Takes.SYSTEM_AND_FOLDER: {"nargs": 2, "action": _StoreExportedFolder},
    Takes.PAIR_EACH_TIME: {"nargs": 2, "action": "append"},
    Takes.TWO_EACH_TIME: {"nargs": 2, "action": _AppendAsOne},
    Takes.PHRASE_EACH_TIME: {"nargs": "+", "action": _AppendAsOne},
}
