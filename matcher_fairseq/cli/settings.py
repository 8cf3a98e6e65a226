"""Between flags and the keys of a settings file, which have the same names."""

import argparse
import difflib
import math
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages.logs import warn

# A file never posts, replaces or names a server.
NEVER = ("help", "settings", "baseurl", "post", "replace", "no_files")
Flags = dict[str, argparse.Action]


def flags_of(parser: argparse.ArgumentParser) -> Flags:
    flags = (action for action in parser._actions if action.option_strings)
    return {action.option_strings[0][2:]: action for action in flags if action.dest not in NEVER}


def settings_of(args: argparse.Namespace) -> dict[str, Any]:
    """Those that have a value, in the form that `apply_settings` reads."""
    values = {name: getattr(args, action.dest) for name, action in flags_of(args.parser).items()}
    return {name: _plain(name, value) for name, value in values.items() if value not in (None, [])}


def _plain(name: str, value: Any) -> Any:
    if name == "from":
        return list(value)
    if isinstance(value, tuple):
        return f"{value[0]}={'conflict' if value[1] == -math.inf else value[1]}"
    return [_plain(name, each) for each in value] if isinstance(value, list) else value


def apply_settings(args: argparse.Namespace, words: Sequence[str], of_match: Flags) -> None:
    """Flags among the `words` override the file. Other commands pass over `match`'s own keys."""
    from ..files.run_record import ABOUT_THE_RUN, differences, read_record

    path, flags = args.settings, flags_of(args.parser)
    record, given = read_record(path), _given(args.parser, words)
    known = [*flags, *of_match, "keep_deployed", *ABOUT_THE_RUN]
    for key, value in record.items():
        if key not in known:
            (nearest,) = difflib.get_close_matches(key, known, 1, 0)
            raise InputError(f"{path}: there is no setting {key}; the nearest is {nearest}.")
        is_for_others = key in ("report", "output", "time_limit") and "solver" not in flags
        if key in flags and flags[key].dest not in given and not is_for_others:
            try:
                _apply(args, flags[key], value, path.parent)
            except (ValueError, argparse.ArgumentTypeError, argparse.ArgumentError) as error:
                raise InputError(f"{path}, {key}: {error}.") from error
    if "output" in given and "report" not in given and args.report and "output" in record:
        _move_report(args, path.parent / str(record["output"]))
    warn(differences(record, path))
    args.recorded = {(path.parent / each["path"]).resolve() for each in record.get("inputs", [])}


def _move_report(args: argparse.Namespace, earlier: Path) -> None:
    """It follows the results, or it would stand beside another run's."""
    with suppress(ValueError):
        args.report = args.output / args.report.resolve().relative_to(earlier.resolve())


def _given(parser: argparse.ArgumentParser, words: Sequence[str]) -> set[str]:
    actions = parser._option_string_actions
    names = (word.partition("=")[0] for word in words if word.startswith("--") and word != "--")
    full = (n if n in actions else next((f for f in actions if f.startswith(n)), "") for n in names)
    return {actions[flag].dest for flag in full if flag}


def _apply(args: argparse.Namespace, action: argparse.Action, value: Any, folder: Path) -> None:
    if action.nargs == 0:
        if not isinstance(value, bool):
            raise ValueError(f"{value!r} is neither true nor false")
        setattr(args, action.dest, value)
        return
    if isinstance(value, dict):
        value = [f"{word}={meaning}" for word, meaning in value.items()]
    values = [
        _read(action, each, folder) for each in (value if isinstance(value, list) else [value])
    ]
    wanted = 1 if action.nargs is None else action.nargs
    if isinstance(wanted, int) and len(values) != wanted:
        raise ValueError(f"expected {wanted}, not {len(values)} values")
    if action.dest == "export":
        values[1] = folder / values[1]
    action(args.parser, args, values[0] if action.nargs is None else values)


def _read(action: argparse.Action, value: Any, folder: Path) -> Any:
    if not isinstance(value, str | int | float) or isinstance(value, bool):
        raise ValueError(f"{value!r} is neither text nor a number")
    read = action.type(str(value)) if callable(action.type) else str(value)
    if action.choices and read not in action.choices:
        raise ValueError(f"{read!r} is none of {', '.join(action.choices)}")
    return Path(os.path.relpath((folder / read).resolve())) if isinstance(read, Path) else read
