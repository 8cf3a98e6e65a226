"""run.toml: the settings of a run and its inputs' digests, or settings written by hand."""

import hashlib
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from ..messages.version import __version__
from ..messages.wording import listed
from .kinds import BadFile, refusal
from .tables.formats.decoding import decode, read_bytes
from .tables.formats.limits import MIB

FORMAT_VERSION = 1
ABOUT_THE_RUN = ("format_version", "version", "date", "configuration", "inputs")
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


def as_toml(settings: Mapping[str, object], inputs: Mapping[Path, str], folder: Path) -> str:
    """Return the text of a run.toml that is to be saved in this folder, where its paths start."""
    import tomli_w  # only a finished match needs it

    record: Record = {"format_version": FORMAT_VERSION, "version": __version__}
    for key, value in settings.items():
        record[key] = _for_toml(value, folder)
    record["inputs"] = [
        {"path": _for_toml(path, folder), "sha256": digest} for path, digest in inputs.items()
    ]
    return tomli_w.dumps(record)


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
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    try:
        record = tomllib.loads(decode(path, read_bytes(path), None).data.decode())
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


def differences(record: Record, path: Path) -> list[str]:
    """Return a sentence for each way in which a run now differs from the one recorded at `path`."""
    try:
        recorded = {path.parent / each["path"]: each["sha256"] for each in record.get("inputs", [])}
    except (TypeError, KeyError) as error:
        text = f"{path}: each of the inputs needs a path and a sha256."
        raise refusal(BadFile.MALFORMED, text, path=path) from error

    sentences = []
    now = digests(recorded)
    changed = [os.path.normpath(file) for file in recorded if now.get(file) != recorded[file]]
    if changed:
        sentences.append(f"Changed or gone since {path} was written: {listed(changed, 20)}.")
    version = record.get("version", __version__)
    if version != __version__:
        sentences.append(
            f"{path} is from version {version}, and this is {__version__}; the result may differ."
        )
    return sentences
