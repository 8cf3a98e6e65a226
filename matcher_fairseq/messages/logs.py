"""The package's logger, and how warnings reach it."""

import logging
from collections.abc import Iterable

from .front_ends import COMMAND_LINE, FrontEnd
from .notices import Notice, as_notice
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
