"""run.toml: a run's settings, its seed and its inputs' digests; and where a rerun differs."""

import datetime
import hashlib
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..assignment import Assignment
from ..assignment.secrecy import KEEP_SECRET, is_secret
from ..conference.builder import Setup
from ..errors import refusal
from ..messages.kinds import AboutRerun, BadFile
from ..messages.logs import Notices, warn
from ..messages.notices import General, Notice
from ..messages.version import __version__
from ..messages.wording import listed
from ..settings import Settings
from ..settings.commands import COMMANDS
from ..settings.values import CountedSelector, ExportedFolder, Selector, Variation, as_typed
from ..sources.tables.formats.decoding import MIB, decode, read_bytes, unpacked
from .results import ASSIGNMENTS, of_same_run

FORMAT_VERSION = 1
ABOUT_THE_RUN = ("format_version", "version", "date", "configuration", "inputs")
SECRET_NOTE = "# This file has the seed"
LARGEST_IN_TOML = 2**63 - 1

Record: TypeAlias = dict[str, Any]  # whatever a TOML file holds, before it is checked


class RunRecord(NamedTuple):
    """How a result came about."""

    settings: Mapping[str, object]  # by their flags' names
    digests: Mapping[Path, str]  # the SHA-256 of each input file
    has_secret_seed: bool  # whether the settings have a seed that reviewers must not learn


def _digest(path: Path) -> str:
    found = hashlib.sha256()
    with path.open("rb") as file:
        while part := file.read(4 * MIB):
            found.update(part)
    return found.hexdigest()


def as_toml(
    settings: Mapping[str, object],
    inputs: Mapping[Path, str],
    folder: Path,
    *,
    is_seed_secret: bool,
) -> str:
    """Return the text of a run.toml that is to be saved in this folder, where its paths start."""
    import tomli_w  # only a finished match needs it

    record: Record = {"format_version": FORMAT_VERSION, "version": __version__}
    for key, value in settings.items():
        record[key] = _for_toml(value, folder)
    record["inputs"] = [
        {"path": _for_toml(path, folder), "sha256": digest} for path, digest in inputs.items()
    ]
    text = tomli_w.dumps(record)
    return f"{SECRET_NOTE}; {KEEP_SECRET}.\n{text}" if is_seed_secret else text


def has_secret_seed(record: bytes) -> bool:
    """Return whether the text of a run.toml says that its seed is secret."""
    return record.startswith(SECRET_NOTE.encode())


def is_written_by_hand(record: bytes) -> bool:
    """Return whether the text of a run.toml is a user's own settings, or has their comments."""
    comments = re.findall(rb"(?m)(?:^|\s)(#[^\"\n]*)$", record)
    has_comments = any(not has_secret_seed(comment) for comment in comments)
    return has_comments or b"format_version" not in record


def with_files_renamed(record: bytes, new_names: Mapping[str, str]) -> bytes:
    """Return the text of a run.toml in which some files of its own folder have other names."""
    for old, new in new_names.items():
        record = record.replace(f'"{old}"'.encode(), f'"{new}"'.encode())
    return record


def _for_toml(value: object, folder: Path) -> object:
    if isinstance(value, list):
        return [_for_toml(each, folder) for each in value]
    if isinstance(value, int) and value > LARGEST_IN_TOML:
        return str(value)
    if isinstance(value, Path):
        return Path(os.path.relpath(value.resolve(), folder.resolve())).as_posix()
    return value


def read_record(path: Path) -> Record:
    """Return the keys and values of a run.toml or of a file of settings."""
    return parse_record(path, unpacked(path, read_bytes(path)))


def parse_record(path: Path, data: bytes) -> Record:
    """As `read_record`, for a file that has been read."""
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    try:
        record = tomllib.loads(decode(path, data, None).data.decode())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        text = f"{path} is not valid TOML: {error}."
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    if record.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        text = (
            f"{path} has format version {record['format_version']!r}, and this release reads "
            f"{FORMAT_VERSION}; upgrade matcher_fairseq."
        )
        raise refusal(General.BAD_INPUT, text, path=path)
    return record


def changed_inputs(record: Record, path: Path) -> list[str]:
    """Return the inputs of the run recorded at `path` that have changed or gone since."""
    try:
        recorded = {path.parent / each["path"]: each["sha256"] for each in record.get("inputs", [])}
    except (TypeError, KeyError) as error:
        text = f"{path}: each of the inputs needs a path and a sha256."
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    return [
        os.path.normpath(file)
        for file, digest in recorded.items()
        if not file.is_file() or _digest(file) != digest
    ]


def record_of_run(settings: Settings, setup: Setup, assignment: Assignment) -> RunRecord:
    """Return all that repeating a match takes, with any seed that the solver made up."""
    values: dict[str, object] = {}
    if setup.facts.form is None:
        # With no form to give these, they are written out: a later default must not change the run.
        usual = settings.policy.with_defaults(None)
        values["num_reviewers"] = usual.num_reviewers
        values["min_papers_default"] = usual.min_papers_default
        values["num_alternates"] = settings.solving.alternates_per_paper
    values["date"] = datetime.datetime.now().astimezone().replace(microsecond=0)
    values.update(listed_settings(settings))

    seed = settings.solving.seed if assignment.seed is None else assignment.seed
    if seed is not None:
        values["seed"] = seed
    if settings.live.configuration:
        values["configuration"] = settings.live.configuration
    has_secret_seed = is_secret(seed, assignment.problem, made_a_draw=bool(assignment.draw))
    return RunRecord(values, setup.facts.digests, has_secret_seed)


def record_of_audits(settings: Settings, setup: Setup, *, made_a_draw: bool) -> RunRecord:
    """Return the record of an audit or a comparison, given whether any solver in it drew pairs."""
    return RunRecord(
        settings=listed_settings(settings),
        digests=setup.facts.digests,
        has_secret_seed=is_secret(settings.solving.seed, setup.problem, made_a_draw=made_a_draw),
    )


def listed_settings(settings: Settings) -> dict[str, object]:
    """Return the settings that have a value, by their flags' names and in their flags' order.

    The values are in the form that `--settings` reads. What a venue's form gives is not among them.
    """
    values = settings.by_name()
    listed = {}
    for flag in COMMANDS[settings.command].flags_in_files():
        value = values.get(flag.field)
        if value is not None and value != ():
            listed[flag.name] = as_listed(value)
    return listed


def as_listed(value: object) -> object:
    """Return several values as a list, and a single one as it is."""
    if isinstance(value, ExportedFolder):
        return [value.system, value.folder]
    if isinstance(value, tuple):
        return [_as_item(each) for each in value]
    return value


def _as_item(value: object) -> object:
    """Return one of a flag's values, with any that has several parts as it was typed."""
    if isinstance(value, Selector | CountedSelector | Variation):
        return str(value)
    return as_typed(*value) if isinstance(value, tuple) else value


def compare_with_record(settings: Settings, paths: Sequence[Path], notices: Notices) -> Path | None:
    """Warn of inputs that the recorded run did not have, and of what a second revision needs.

    Args:
        settings: This run's settings.
        paths: The files that this run reads.
        notices: What keeps the warnings for the report.

    Returns:
        The assignment that the user probably means to revise, if this run revises an older one.
    """
    file = settings.file
    if file is None or not file.inputs:  # settings written by hand list none
        return None
    new_files = [path for path in paths if path.resolve() not in file.inputs]
    if unnamed := [path for path in new_files if path not in settings.paths()]:  # in a folder
        text = f"These inputs are new since {file.path} was written: {listed(unnamed)}."
        notices.add(Notice(AboutRerun.INPUT_NOT_IN_RECORD, text, {"paths": unnamed}))
    if file.inherited_previous is None or not (new_files or file.has_other_venue):
        return None

    result = of_same_run(file.path, ASSIGNMENTS)
    text = (
        f"The venue has changed since {file.path} was written, but this run still revises "
        f"{file.inherited_previous}, as that one did, and so may undo its changes. If its result "
        f"was sent out, use `revise`, or give --previous {result}."
    )
    notices.add(Notice(AboutRerun.REVISES_OLDER_ASSIGNMENT, text, {"previous": result}))
    return result


def warn_of_moved_revision(named: Path, now: Path) -> None:
    """Correct the advice on `--previous`, if saving this run has moved the file that it named."""
    if now != named:
        text = f"What was {named} has moved. To revise it, give --previous {now}."
        warn([Notice(AboutRerun.REVISION_MOVED, text, {"previous": now})])
