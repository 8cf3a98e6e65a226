"""run.toml: the settings of a run and its inputs' digests, or settings written by hand."""

import hashlib
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages.version import __version__
from ..messages.wording import listed
from .tables.decoding import decode, read_bytes

FORMAT_VERSION = 1
ABOUT_THE_RUN = ("format_version", "version", "date", "configuration", "inputs")


def digest(path: Path) -> str:
    found = hashlib.sha256()
    with path.open("rb") as file:
        while part := file.read(1 << 22):
            found.update(part)
    return found.hexdigest()


def digests(paths: Iterable[Path]) -> dict[Path, str]:
    """A pipe has none."""
    return {path: digest(path) for path in dict.fromkeys(paths) if path.is_file()}


def relative(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()


def as_toml(settings: Mapping[str, Any], inputs: Mapping[Path, str], folder: Path) -> str:
    """Paths start from the folder that it is saved in."""
    import tomli_w

    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return [*map(plain, value)]
        if isinstance(value, int) and value >= 2**63:  # too large for TOML
            return str(value)
        return relative(value, folder) if isinstance(value, Path) else value

    return tomli_w.dumps(
        {"format_version": FORMAT_VERSION, "version": __version__}
        | {key: plain(value) for key, value in settings.items()}
        | {"inputs": [{"path": plain(path), "sha256": found} for path, found in inputs.items()]}
    )


def read_record(path: Path) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    try:
        record = tomllib.loads(decode(path, read_bytes(path), None).data.decode())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from error
    if record.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {record['format_version']!r}, and this release reads "
            f"{FORMAT_VERSION}; upgrade matcher_fairseq."
        )
    return record


def differences(record: Mapping[str, Any], path: Path) -> list[str]:
    """Between the recorded run and one that starts now."""
    try:
        recorded = {path.parent / each["path"]: each["sha256"] for each in record.get("inputs", [])}
    except (TypeError, KeyError) as error:
        raise InputError(f"{path}: each of the inputs needs a path and a sha256.") from error
    now = digests(recorded)
    changed = [os.path.normpath(file) for file in recorded if now.get(file) != recorded[file]]
    version = record.get("version", __version__)
    return [f"Changed or gone since {path} was written: {listed(changed, 20)}."] * bool(changed) + [
        f"{path} is from version {version}, and this is {__version__}; the result may differ."
    ] * (version != __version__)
