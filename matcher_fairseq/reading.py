"""Reads a conference from Python, as the command line does."""

from collections.abc import Mapping

from .conference import Conference
from .messages.kinds import AboutRerun
from .messages.logs import warn
from .messages.notices import Notice
from .problem import Problem
from .runs.replaced import replacement_warnings
from .runs.settings_file import settings_in_keywords
from .settings.commands import ABOUT_THE_VENUE
from .sources import read_files, reader_for


def read_conference(**settings: object) -> Conference:
    """Read a conference from its files or DataFrames, with all the checks of the command line.

    Warnings go to the logger `matcher_fairseq`.

    Args:
        **settings: The keys of a settings file, which are the names of the flags of `match`:
            `scores="scores.csv", max_papers_default=6`. A flag that takes several values takes a
            list, and one that takes a table's path takes a DataFrame too. As `from` is Python's
            own word, write `from_=("hotcrp", "export")`. With `settings=PATH`, that file gives
            whatever the other keywords do not.

    Returns:
        The conference. `papers[id]` has a `title` and the ids of its `authors`, `people[id]` has a
        `name` and `institutions`, and `problem()` returns the `Problem`. Settings that are not
        about the conference, such as the solver, are no part of it; a warning names them.

    Raises:
        InputError: If a key is unknown, a value is bad, or a table cannot be read.
    """
    return _read("read_conference", settings)


def read_problem(**settings: object) -> Problem:
    """Read a conference, and return its `Problem`, with its ids and rules.

    Args:
        **settings: As for `read_conference`.

    Raises:
        InputError: If a key is unknown, a value is bad, or a table cannot be read.
    """
    return _read("read_problem", settings).problem()


def _read(caller: str, keywords: Mapping[str, object]) -> Conference:
    settings, frames, keys = settings_in_keywords("match", caller, keywords)
    if others := [key for key in dict.fromkeys(keys) if key not in ABOUT_THE_VENUE]:
        text = (
            f"A problem holds only the venue, and not these settings: {', '.join(others)}. "
            "Give those that choose or steer the solver to `solve`."
        )
        warn([Notice(AboutRerun.SETTING_NOT_USED, text, {"keys": others})])
    warn(replacement_warnings(settings))
    return read_files(settings, reader_for(settings, frames))
