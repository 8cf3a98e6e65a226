"""run.toml: the settings of a run and its inputs' digests, or settings written by hand."""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from ..assignment.secrecy import KEEP_SECRET
from ..messages.version import __version__
from .kinds import BadFile, refusal
from .tables.formats.decoding import decode, read_bytes
from .tables.formats.limits import MIB

FORMAT_VERSION = 1
ABOUT_THE_RUN = ("format_version", "version", "date", "configuration", "inputs")
SECRET_NOTE = "# This file has the seed"
LARGEST_IN_TOML = 2**63 - 1

Record: TypeAlias = dict[str, Any]  # whatever a TOML file holds, before it is checked


def _digest(path: Path) -> str:
    found = hashlib.sha256()
    with path.open("rb") as file:
        while part := file.read(4 * MIB):
            found.update(part)
    return found.hexdigest()


def digests(paths: Iterable[Path]) -> dict[Path, str]:
    """Return the SHA-256 of each file. Pipes and folders are left out."""
    return {path: _digest(path) for path in dict.fromkeys(paths) if path.is_file()}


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
    return parse_record(path, read_bytes(path))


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
        raise refusal(BadFile.OTHER_VERSION, text, path=path)
    return record


def changed_inputs(record: Record, path: Path) -> list[str]:
    """Return the inputs of the run recorded at `path` that have changed or gone since."""
    try:
        recorded = {path.parent / each["path"]: each["sha256"] for each in record.get("inputs", [])}
    except (TypeError, KeyError) as error:
        text = f"{path}: each of the inputs needs a path and a sha256."
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    now = digests(recorded)
    return [os.path.normpath(file) for file in recorded if now.get(file) != recorded[file]]
