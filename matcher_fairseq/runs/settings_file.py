"""Reads settings from a run.toml, from a file written by hand, or from a function's keywords.

Their keys are the flags' names.
"""

import difflib
import filecmp
import os
from argparse import ArgumentError, ArgumentTypeError
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import count
from numbers import Integral, Real
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, refusal
from ..messages.kinds import AboutRerun, CommandRefused
from ..messages.logs import log, warn
from ..messages.notices import General, Notice
from ..messages.version import __version__
from ..messages.wording import listed
from ..problem.labels import Labelled, is_labelled
from ..settings import Settings, SettingsFile, settings_from
from ..settings.commands import ABOUT_THE_VENUE, COMMANDS, FLAGS, MATCHING_COMMANDS, WISHES
from ..settings.flags import Command, Flag, ParsedValue, Takes
from ..settings.values import exported_folder
from ..sources.tables.formats.decoding import read_bytes, unpacked
from .record import ABOUT_THE_RUN, changed_inputs, parse_record, read_record
from .replaced import GUARDED, replacement_warnings
from .results import ASSIGNMENTS, RECORD, unarchived

# A file's values for these are meant for matching. `audit` must not write over that run's report,
# and to `compare` a time limit means something else.
ONLY_FOR_MATCHING = ("report", "output", "time_limit")

BEARING_ON_JUDGEMENT = {*ABOUT_THE_VENUE, "keep_deployed", "revise_deployed"}
BEARING_ON_RESULT = {*BEARING_ON_JUDGEMENT, *(flag.name for flag in WISHES.flags)}
# The keys for which a caller may give a DataFrame: those that name a file of a table.
TAKING_TABLES = {
    flag.name
    for flag in FLAGS.values()
    if flag.metavar in ("FILE", "LIMIT|FILE", "FILE|DIR")
    and flag.name not in ("settings", "output", "attribute_constraints")
}


def settings_over_file(command: str, given: Mapping[str, ParsedValue], path: Path) -> Settings:
    """Return a command's settings: the values that flags have `given`, and for the rest a file's.

    A warning says if the file's inputs or the release have changed since it was written.

    Raises:
        InputError: If the file cannot be read, or has an unknown key or a bad value.
    """
    content = read_bytes(path)
    record = parse_record(path, unpacked(path, content))
    is_matching = COMMANDS[command] in MATCHING_COMMANDS
    meant = {
        key: each for key, each in record.items() if is_matching or key not in ONLY_FOR_MATCHING
    }
    from_file = values_in(meant, path, COMMANDS[command], overridden=given.keys())
    if "output" in given and "output" in record and "report" in from_file:
        old_output = path.parent / str(record["output"])
        from_file["report"] = _moved_along(from_file["report"], old_output, given["output"])

    if "report" in from_file:  # an earlier run's record names its kept report, which must stay
        from_file["report"] = unarchived(from_file["report"])

    changed = changed_inputs(record, path)
    _warn_of_differences(record, path, changed)
    _report_unused(record, path, command)
    file = SettingsFile(
        path,
        inputs=frozenset(
            (path.parent / each["path"]).resolve() for each in record.get("inputs", [])
        ),
        inherited_previous=_unless_changed(from_file.get("previous"), changed),
        keys=tuple(key for key, value in record.items() if value and key not in ABOUT_THE_RUN),
        beside=frozenset(given),
        has_other_venue=bool(changed) or _changes_venue(record, path, COMMANDS[command], given),
        changed=tuple(changed),
        replaced=_replaced_by_flags(record, path, given),
        content=content,
    )
    settings = settings_from(command, {**from_file, **given}, file)
    if not is_matching and command != "audit":  # which have an assignment to count in
        warn(replacement_warnings(settings))
    return settings


def settings_of_revision(given: Mapping[str, ParsedValue], path: Path | None) -> Settings:
    """Return the settings that revise a folder's assignment: its own, but for any that are given.

    Raises:
        InputError: If the folder has no run of `match`.
    """
    folder = given["run_folder"]
    path = path or folder / RECORD
    # The extra changes of one revision are not meant for the next.
    own = {"previous": folder / ASSIGNMENTS, "output": folder, "extra_changes": None, **given}
    for needed in (path, own["previous"]):
        if not needed.exists():
            text = f"{folder} is not the folder of a run: there is no {needed}."
            raise refusal(General.BAD_INPUT, text, path=needed)
    if "configuration" in read_record(path):
        text = (
            f"{path} is of a run on OpenReview. `venue match --settings {path}` takes the same "
            f"amendments, with --revise_deployed or with --previous {own['previous']}."
        )
        raise refusal(General.BAD_INPUT, text, path=path)
    return settings_over_file("revise", own, path)


def _replaced_by_flags(
    record: Mapping[str, object], path: Path, given: Mapping[str, ParsedValue]
) -> dict[str, ParsedValue]:
    """Return the recorded files and rules that flags take the place of, each field's in a list."""
    replaced = {}
    for field in (each for each in GUARDED if each in given and each in record):
        with suppress(ValueError, ArgumentTypeError, ArgumentError):  # a flag may mend a bad value
            recorded = _parse_setting(FLAGS[field], record[field], path.parent)
            now = _items_of(given[field])
            lost = [
                old for old in _items_of(recorded) if not any(_is_same(old, new) for new in now)
            ]
            if lost:
                replaced[field] = lost
    return replaced


def _is_same(old: object, new: object) -> bool:
    """Say whether two values are equal, or are files with the same content."""
    if isinstance(old, Path) and isinstance(new, Path) and old.is_file() and new.is_file():
        with suppress(OSError):
            return filecmp.cmp(old, new, shallow=False)
    return _resolved(old) == _resolved(new)


def _unless_changed(previous: Path | None, changed: Sequence[str]) -> Path | None:
    """Return the assignment that a record revised, or None if a newer one has taken its place."""
    if previous is None or previous.resolve() in {Path(name).resolve() for name in changed}:
        return None
    return previous


def _warn_of_differences(record: Mapping[str, object], path: Path, changed: Sequence[str]) -> None:
    """Warn if inputs or the release have changed since a run.toml was written."""
    if changed:
        text = f"Changed or gone since {path} was written: {listed(changed, 20)}."
        warn([Notice(AboutRerun.RECORD_DIFFERS, text, {"paths": changed})])
    version = record.get("version", __version__)
    if version != __version__:
        text = (
            f"{path} is from version {version}, and this is {__version__}. A repeat may give other "
            "pairs, and with the same seed may be a second draw; `revise` keeps the pairs."
        )
        warn([Notice(AboutRerun.RECORD_DIFFERS, text, {"version": version})])


def _report_unused(record: Mapping[str, object], path: Path, name: str) -> None:
    """Name the file's settings that a command does not use. If they could matter, warn."""
    command = COMMANDS[name]
    used = {flag.name for flag in command.flags_in_files()}
    if command not in MATCHING_COMMANDS:
        used -= set(ONLY_FOR_MATCHING)
    unused = [key for key, value in record.items() if value and key not in {*used, *ABOUT_THE_RUN}]
    # How an assignment was made does not bear on judging it.
    bearing = (
        BEARING_ON_JUDGEMENT if "assignment" in _positional_names(command) else BEARING_ON_RESULT
    )
    if important := [key for key in unused if key in bearing]:
        text = f"`{name}` does not use these settings of {path}: {', '.join(important)}."
        warn([Notice(AboutRerun.SETTING_NOT_USED, text, {"keys": important})])
    if others := [key for key in unused if key not in bearing]:
        log.info("Settings of %s that are for other commands: %s.", path, ", ".join(others))


def _positional_names(command: Command) -> list[str]:
    return [flag.name for group in command.groups for flag in group.flags if flag.is_positional]


def _changes_venue(
    record: Mapping[str, object], path: Path, command: Command, given: Mapping[str, ParsedValue]
) -> bool:
    """Return whether a flag gives the venue or its rules another value than the file does."""
    for flag in command.flags_in_files():
        if flag.name in ABOUT_THE_VENUE and flag.field in given:
            try:
                recorded = _parse_setting(flag, record[flag.name], path.parent)
            except (KeyError, ValueError, ArgumentTypeError, ArgumentError):
                return True
            if _resolved(recorded) != _resolved(given[flag.field]):
                return True
    return False


def _resolved(value: object) -> object:
    """Return a value in which two ways to write one path are equal."""
    if isinstance(value, list | tuple):
        return [_resolved(each) for each in value]
    return value.resolve() if isinstance(value, Path) else value


def values_in(
    record: Mapping[str, object], path: Path, command: Command, overridden: Collection[str]
) -> dict[str, ParsedValue]:
    """Parse the file's values for a command, by field, but for the fields that are `overridden`.

    The keys that only the matching commands have are passed over, so any command takes a run.toml.
    """
    flags = {flag.name: flag for flag in command.flags_in_files()}
    known_keys = _known_keys(command)
    values = {}
    for key, value in record.items():
        if key not in known_keys:
            raise _unknown_key(key, known_keys, path)
        if key not in flags or flags[key].field in overridden:
            continue
        try:
            values[flags[key].field] = _parse_setting(flags[key], value, path.parent)
        except (ValueError, ArgumentTypeError, ArgumentError) as error:
            text = f"{path}, {key}: {error}."
            facts = {"path": path, "key": key}
            raise InputError(Notice(CommandRefused.BAD_SETTING, text, facts)) from error
    return values


def _known_keys(command: Command) -> set[str]:
    """Return the keys that a command accepts: its own, and all that a run.toml may have."""
    keys = set(ABOUT_THE_RUN)
    for each in (command, *MATCHING_COMMANDS):
        keys.update(flag.name for flag in each.flags_in_files())
    return keys


def _unknown_key(key: str, known_keys: Collection[str], path: Path) -> InputError:
    """Return the error for a key that is not known, which names the one most like it."""
    (nearest,) = difflib.get_close_matches(key, known_keys, n=1, cutoff=0)
    text = f"{path}: there is no setting {key}; the nearest is {nearest}."
    facts = {"path": path, "key": key, "nearest": nearest}
    return InputError(Notice(CommandRefused.UNKNOWN_SETTING, text, facts))


def _parse_setting(flag: Flag, value: object, folder: Path) -> ParsedValue:
    """Return a key's value as its flag would give it. Paths start from the file's `folder`."""
    if flag.is_switch:
        if not isinstance(value, bool):
            raise ValueError(f"{value!r} is neither true nor false")
        return value

    items = [_parse_item(flag, item, folder) for item in _items_of(value)]
    if flag.takes is Takes.SYSTEM_AND_FOLDER:
        _check_length(items, expected=2)
        system, export = items
        return exported_folder(system, folder / export)
    if flag.takes is Takes.ONE:
        _check_length(items, expected=1)
        return items[0]
    return items


def _items_of(value: object) -> list[object]:
    """Return a TOML value as a list. A table stands for a list of KEY=VALUE."""
    if isinstance(value, dict):
        return [f"{key}={meaning}" for key, meaning in value.items()]
    if isinstance(value, list):
        return value
    return [value]


def _parse_item(flag: Flag, item: object, folder: Path) -> ParsedValue:
    """Parse one value as if it had been typed after the flag, from within `folder`."""
    if isinstance(item, bool) or not isinstance(item, str | int | float):
        raise ValueError(f"{item!r:.60} is neither text nor a number")
    parsed = flag.parse(str(item))
    if flag.choices and parsed not in flag.choices:
        raise ValueError(f"{parsed!r} is none of {', '.join(flag.choices)}")
    if isinstance(parsed, Path):
        return Path(os.path.relpath((folder / parsed).resolve()))
    return parsed


def _check_length(items: Collection[object], expected: int) -> None:
    if len(items) != expected:
        raise ValueError(f"expected {expected}, not {len(items)} values")


def _moved_along(report: Path, old_output: Path, new_output: Path) -> Path:
    """Return where a report goes when a flag sends the results to another folder.

    One that was in the old folder follows them, or it would stand beside another run's results.
    """
    report_in_full = report.resolve()
    old_folder = old_output.resolve()
    if report_in_full.is_relative_to(old_folder):
        return new_output / report_in_full.relative_to(old_folder)
    return report


class Keywords(NamedTuple):
    """What a caller of the library has set.

    Attributes:
        settings: The settings, in which a made-up path stands for each DataFrame.
        frames: Those frames, by their paths.
        keys: The keys that were given, or that a file of settings gives.
    """

    settings: Settings
    frames: dict[Path, Labelled]
    keys: list[str]


def settings_in_keywords(
    command: str,
    caller: str,
    keywords: Mapping[str, object],
    amending: Mapping[str, object] | None = None,
) -> Keywords:
    """Return a command's settings from the keywords of the function `caller`, which errors blame.

    Those that only `revise` has come apart, by their fields, as no file has them.

    Raises:
        InputError: If a key is unknown, or a value is bad.
    """
    frames: dict[Path, Labelled] = {}
    record = {}
    for keyword, value in keywords.items():
        if value is not None:
            key = keyword.removesuffix("_")
            record[key] = _as_in_a_file(value, key, frames)
    file = record.pop("settings", None)
    given = values_in(record, Path(caller), COMMANDS[command], overridden=())
    if amending is not None:
        settings = settings_of_revision({**given, **amending}, Path(str(file)) if file else None)
        return Keywords(settings, frames, list(record))
    if file is None:
        return Keywords(settings_from(command, given), frames, list(record))
    settings = settings_over_file(command, given, Path(str(file)))
    assert settings.file is not None
    return Keywords(settings, frames, [*record, *settings.file.keys])


def _as_in_a_file(value: object, key: str, frames: dict[Path, Labelled]) -> object:
    """Return a value in the types that TOML has. Any other is left for the parser to refuse."""
    if is_labelled(value) and key in TAKING_TABLES:
        names = (f"<{key}>" if number == 1 else f"<{key} {number}>" for number in count(1))
        name = next(name for name in names if Path(name) not in frames)
        frames[Path(name)] = value
        return name
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | set | np.ndarray):
        return [_as_in_a_file(item, key, frames) for item in value]
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return value
