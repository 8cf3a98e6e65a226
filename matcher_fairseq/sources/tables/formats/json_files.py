"""JSON files, each of which holds one object."""

import json
from pathlib import Path
from typing import Any, TypeAlias

from ....errors import InputError, refusal
from ....messages.kinds import BadFile

JsonValue: TypeAlias = Any  # whatever a file holds, before it is checked
JsonObject: TypeAlias = dict[str, JsonValue]

_BEFORE_THE_BRACE = b"\0\t\n\r \xef\xbb\xbf\xfe\xff"  # spaces, and the bytes of Unicode's marks


def is_json(path: Path, data: bytes) -> bool:
    """Return whether a file's name, or its start in any Unicode encoding, says that it is JSON."""
    start = data[:64].translate(None, _BEFORE_THE_BRACE)
    endings = [ending.lower() for ending in path.suffixes]
    return start.startswith((b'{"', b"{}")) or ".json" in endings


def parse_json(path: Path, data: bytes) -> JsonObject:
    """Return the object in a file's text. A key that has two different values is refused."""
    try:
        content = json.loads(data.decode(), object_pairs_hook=lambda items: _object(path, items))
    except json.JSONDecodeError as error:
        text = f"{path}, line {error.lineno}: this is not JSON ({error.msg})."
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        text = f"{path} cannot be read as JSON: {error}"
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    if not isinstance(content, dict):
        raise refusal(BadFile.MALFORMED, f"{path} must hold one JSON object, in braces.", path=path)
    return content


def _object(path: Path, items: list[tuple[str, JsonValue]]) -> JsonObject:
    entries: JsonObject = {}
    for key, value in items:
        if key in entries and entries[key] != value:
            text = f"{path}: {key} is listed twice, with different values."
            raise refusal(BadFile.CONTRADICTION, text, path=path)
        entries[key] = value
    return entries
