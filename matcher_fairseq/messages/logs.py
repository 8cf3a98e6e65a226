"""The package's logger, how warnings reach it, and the `Notices` that keep them for a report."""

import logging
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from .front_ends import COMMAND_LINE, FrontEnd
from .notices import Kind, Notice, as_notice
from .wording import printable

log = logging.getLogger("matcher_fairseq")


class LoggedWarning(str):
    """A warning's words, which also carry its notice. To any user's handler it is plain text."""

    notice: Notice


def log_notice(notice: Notice, front_end: FrontEnd, logger: logging.Logger = log) -> None:
    """Log a warning in a front end's words."""
    logger.warning(_carrying(notice, front_end.word(notice)))


def warn(warnings: Iterable[Notice | str]) -> None:
    """Log warnings as the command line shows them."""
    for warning in warnings:
        notice = as_notice(warning)
        log.warning(_carrying(notice, f"warning: {printable(COMMAND_LINE.word(notice))}"))


def notices_in(records: Iterable[logging.LogRecord]) -> list[Notice]:
    """Return the notices of those log records that are our warnings."""
    return [record.msg.notice for record in records if isinstance(record.msg, LoggedWarning)]


def _carrying(notice: Notice, text: str) -> LoggedWarning:
    warning = LoggedWarning(text)
    warning.notice = notice
    return warning


class Understood(NamedTuple):
    """One line under "Understood:"."""

    role: str  # such as "scores"
    place: str  # a file, a flag's value, or ""
    content: str


class Notices:
    """What the user is told about one conference: the warnings, and how its input was understood.

    Iterating gives the warnings so far.

    Attributes:
        of_files: What each file was taken to be, by its path and role.
        of_flags: What each flag was taken to mean.
    """

    def __init__(self, *, are_shown: bool = True) -> None:
        """A caller that shows the warnings in its own way turns `are_shown` off."""
        self._are_shown = are_shown
        self._warnings: list[Notice] = []
        self.of_files: dict[tuple[Path, str], Understood] = {}
        self.of_flags: list[Understood] = []

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._warnings)

    def warn(self, kind: Kind, text: str, **facts: object) -> None:
        """Give a warning."""
        self.add(Notice(kind, text, facts))

    def add(self, *warnings: Notice) -> None:
        """Keep each new warning, and show it at once, as it may explain a later error."""
        for warning in warnings:
            if warning not in self._warnings:
                self._warnings.append(warning)
                if self._are_shown:
                    warn([warning])

    def mention(self, role: str, place: Path | str, content: str) -> None:
        """Say what a file was taken to be, in place of any earlier line on it."""
        self.of_files[Path(place), role] = Understood(role, str(place), content)

    def mention_flag(self, role: str, value: str, content: str) -> None:
        """Say what a flag's value was taken to mean."""
        line = Understood(role, value, content)
        if line not in self.of_flags:
            self.of_flags.append(line)
