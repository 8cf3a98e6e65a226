"""How a command and its flags are described. The parser, run.toml and the report all follow it."""

from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple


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
    TWO_EACH_TIME = auto()  # parsed together, as one text with a space between; repeats add up


class Flag(NamedTuple):
    """One flag, or one argument that is known by its position.

    Attributes:
        name: The flag without its dashes, which is also its key in a settings file.
        help: What `--help` says about it.
        metavar: What stands for its value there.
        parse: Turns the text of one value into what the settings hold.
        takes: How many values follow it.
        choices: The only values that it accepts, if they are few.
        other_field: The field of the settings that it fills, if that has another name.
        is_positional: Whether its value comes without the flag.
        is_required: Whether the command needs it.
        is_in_files: Whether a settings file may set it, and so whether run.toml records it.
    """

    name: str
    help: str | None = None
    metavar: str | tuple[str, str] | None = None
    parse: Callable[[str], object] = str
    takes: Takes = Takes.ONE
    choices: tuple[str, ...] | None = None
    other_field: str | None = None
    is_positional: bool = False
    is_required: bool = False
    is_in_files: bool = True

    @property
    def field(self) -> str:
        """The name of the field of the settings that it fills."""
        return self.other_field or self.name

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


def group(*flags: Flag, title: str | None = None) -> FlagGroup:
    """Return a group of flags that may be combined freely."""
    return FlagGroup(flags, title)


def file_flag(name: str, help: str, takes: Takes = Takes.ONE) -> Flag:
    """Return a flag that names a file, or several."""
    return Flag(name, help, metavar="FILE", parse=Path, takes=takes)


def switch(name: str, help: str, *, is_in_files: bool = True) -> Flag:
    """Return a flag that takes no value."""
    return Flag(name, help, takes=Takes.NOTHING, is_in_files=is_in_files)
