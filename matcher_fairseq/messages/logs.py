"""The package's logger, and how warnings reach it."""

import logging
from collections.abc import Iterable

from .front_ends import COMMAND_LINE, FrontEnd
from .notices import Notice, as_notice
from .wording import printable

log = logging.getLogger("matcher_fairseq")


def log_notice(notice: Notice, front_end: FrontEnd, logger: logging.Logger = log) -> None:
    """Log a warning in a front end's words. The record has the notice itself as `notice`."""
    logger.warning("%s", front_end.word(notice), extra={"notice": notice})


def warn(warnings: Iterable[Notice | str]) -> None:
    """Log warnings as the command line shows them. Each record has its notice as `notice`."""
    for warning in warnings:
        notice = as_notice(warning)
        text = printable(COMMAND_LINE.word(notice))
        log.warning("warning: %s", text, extra={"notice": notice})
