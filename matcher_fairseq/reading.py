"""Reads a venue's files from Python, as the command line does."""

import os
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from .cli.inputs import read_quietly
from .cli.kinds import AboutRerun
from .cli.parsing.settings_file import ABOUT_THE_VENUE, settings_over_file, values_in
from .cli.parsing.table import COMMANDS
from .cli.settings import settings_from
from .files.run_record import ABOUT_THE_RUN, read_record
from .messages.logs import warn
from .messages.notices import Notice
from .problem import Problem

COMMAND = "match"  # whose keys a settings file has
AS_A_FILE = Path("read_problem")  # what errors blame. Its folder is the current one.


def read_problem(**settings: object) -> Problem:
    """Read a venue from its files, with all the checks of the command line.

    Warnings go to the logger `matcher_fairseq`.

    Args:
        **settings: The keys of a settings file, which are the names of the flags of `match`:
            `scores="scores.csv", max_papers_default=6`. A flag that takes several values takes a
            list. As `from` is Python's own word, write `from_=("hotcrp", "export")`. With
            `settings=PATH`, that file gives whatever the other keywords do not.

    Returns:
        The `Problem`, with its ids and rules. Settings that are not about the venue, such as the
        solver, are no part of it; a warning names them.

    Raises:
        InputError: If a key is unknown, a value is bad, or a file cannot be read.
    """
    record = {
        key.removesuffix("_"): _as_in_a_file(value)
        for key, value in settings.items()
        if value is not None
    }
    file = record.pop("settings", None)
    given = values_in(record, AS_A_FILE, COMMANDS[COMMAND], overridden=())
    keys = list(record)
    if file is None:
        parsed = settings_from(COMMAND, given, file=None)
    else:
        path = Path(str(file))
        parsed = settings_over_file(COMMAND, given, path)
        keys += [
            key for key, value in read_record(path).items() if value and key not in ABOUT_THE_RUN
        ]
    _warn_of_others(keys)
    return read_quietly(parsed).problem


def _as_in_a_file(value: object) -> object:
    """Return a value in the types that TOML has. Any other is left for the parser to refuse."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | set | np.ndarray):
        return [_as_in_a_file(item) for item in value]
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return value


def _warn_of_others(keys: list[str]) -> None:
    if others := [key for key in dict.fromkeys(keys) if key not in ABOUT_THE_VENUE]:
        text = (
            f"A problem holds only the venue, and not these settings: {', '.join(others)}. "
            "Give those that choose or steer the solver to `solve`."
        )
        warn([Notice(AboutRerun.SETTING_NOT_USED, text, {"keys": others})])
