"""How a setting and a command are described. The parser, run.toml and the report follow it."""

from collections.abc import Callable
from dataclasses import field, fields
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..errors import InputError
from ..messages.front_ends import COMMAND_LINE
from ..messages.kinds import CommandRefused
from ..messages.notices import Notice

# What a flag's parser made of a user's text. The field that takes it says which type that is.
ParsedValue: TypeAlias = Any


class Takes(Enum):
    """What follows a flag on the command line."""

    NOTHING = auto()  # a switch
    NOTHING_OR_NO = auto()  # a switch that --no-NAME turns off, to override a settings file
    ONE = auto()
    ONE_EACH_TIME = auto()  # the flag may be repeated, and its values add up
    SEVERAL = auto()  # one or more
    SEVERAL_EACH_TIME = auto()  # one or more, and repeats add up
    ANY_NUMBER = auto()  # even none
    SYSTEM_AND_FOLDER = auto()
    PAIR_EACH_TIME = auto()  # two ids; repeats add up
    TWO_EACH_TIME = auto()  # parsed together, as one text with a space between; repeats add up
    PHRASE_EACH_TIME = auto()  # likewise, but any number of words


class Flag(NamedTuple):
    """One flag, or one argument that is known by its position.

    Attributes:
        help: What `--help` says about it.
        metavar: What stands for its value there.
        parse: Turns the text of one value into what the settings hold.
        takes: How many values follow it.
        choices: The only values that it accepts, if they are few.
        name: The flag without its dashes, which is also its key in a settings file. It is the
            name of its field, unless another is given.
        field: The field of the settings that it fills.
        is_positional: Whether its value comes without the flag.
        is_required: Whether the command needs it.
        is_in_files: Whether a settings file may set it, and so whether run.toml records it.
    """

    help: str
    metavar: str | tuple[str, str] | None = None
    parse: Callable[[str], object] = str
    takes: Takes = Takes.ONE
    choices: tuple[str, ...] | None = None
    name: str = ""
    field: str = ""
    is_positional: bool = False
    is_required: bool = False
    is_in_files: bool = True

    @property
    def is_switch(self) -> bool:
        """Whether it is on or off, and takes no value."""
        return self.takes in (Takes.NOTHING, Takes.NOTHING_OR_NO)


class FlagGroup(NamedTuple):
    """Flags that `--help` shows together.

    Attributes:
        flags: Its flags, in order.
        title: Its heading. Without one, they come under argparse's general heading.
        is_exclusive: Whether at most one of them may be given.
        is_required: With `is_exclusive`, whether one must be.
    """

    flags: tuple[Flag, ...]
    title: str | None = None
    is_exclusive: bool = False
    is_required: bool = False


class Command(NamedTuple):
    """One entry of the table of commands.

    Attributes:
        summary: What it does, for `--help`.
        groups: Its flags. Their order is also that of the keys in run.toml.
        epilog: What its `--help` ends with.
        has_subcommands: Whether it is only the first word of other commands.
    """

    summary: str
    groups: tuple[FlagGroup, ...] = ()
    epilog: str | None = None
    has_subcommands: bool = False

    def flags_in_files(self) -> list[Flag]:
        """Return those of its flags that a settings file may set, in order."""
        flags = [flag for group in self.groups for flag in group.flags]
        return [flag for flag in flags if flag.is_in_files and not flag.is_positional]


def setting(default: object, help: str, **about: ParsedValue) -> ParsedValue:
    """Declare a field of the settings, with its flag. The keywords are those of `Flag`."""
    return field(default=default, metadata={"flag": Flag(help, **about)})


def one_file(help: str) -> ParsedValue:
    """Declare a setting that names a file."""
    return setting(None, help, metavar="FILE", parse=Path)


def several_files(help: str) -> ParsedValue:
    """Declare a setting that names files, and may be repeated."""
    return setting((), help, metavar="FILE", parse=Path, takes=Takes.SEVERAL_EACH_TIME)


def switch(help: str, *, is_in_files: bool = True) -> ParsedValue:
    """Declare a setting that is off unless its flag is given."""
    return setting(default=False, help=help, takes=Takes.NOTHING, is_in_files=is_in_files)


def flags_of(subject: type) -> dict[str, Flag]:
    """Return the flags that a class of settings declares, by their fields."""
    flags = {}
    for each in fields(subject):
        if flag := each.metadata.get("flag"):
            flags[each.name] = flag._replace(name=flag.name or each.name, field=each.name)
    return flags


def flag_needs_another(flag: str, needed: str) -> InputError:
    """Return the error for a flag that means nothing without another. Both come without dashes."""
    text = f"{COMMAND_LINE.option(flag)} needs {COMMAND_LINE.option(needed)}."
    facts = {"flag": flag, "needed": needed}
    return InputError(Notice(CommandRefused.FLAG_NEEDS_ANOTHER, text, facts))
