"""JSON files: those that hold one object, and OpenReview's notes."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from ....errors import InputError, refusal
from ....messages.kinds import BadFile
from . import Row

JsonValue: TypeAlias = Any  # whatever a file holds, before it is checked
JsonObject: TypeAlias = dict[str, JsonValue]

# The fields of a submission that are read. Each is also the header of such a column.
FIELDS_OF_PAPER = ("title", "abstract", "authorids", "authors", "keywords")

_BEFORE_THE_BRACE = b"\0\t\n\r \xef\xbb\xbf\xfe\xff"  # spaces, and the bytes of Unicode's marks
_NOT_SPACE = re.compile(r"\S")


def is_json(path: Path, data: bytes) -> bool:
    """Return whether a file's name, or its start in any Unicode encoding, says that it is JSON."""
    start = data[:64].translate(None, _BEFORE_THE_BRACE)
    endings = [ending.lower() for ending in path.suffixes]
    return start.startswith((b'{"', b"{}")) or ".json" in endings


def parse_json(path: Path, data: bytes) -> JsonObject:
    """Return the object in a file's text. A key that has two different values is refused."""
    with _blaming(path):
        content = json.loads(data.decode(), object_pairs_hook=lambda items: _object(path, items))
    if not isinstance(content, dict):
        raise refusal(BadFile.MALFORMED, f"{path} must hold one JSON object, in braces.", path=path)
    return content


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as error:
        text = f"{path}, line {error.lineno}: this is not JSON ({error.msg})."
        raise refusal(BadFile.MALFORMED, text, path=path) from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        text = f"{path} cannot be read as JSON: {error}"
        raise refusal(BadFile.MALFORMED, text, path=path) from error


def _object(path: Path, items: list[tuple[str, JsonValue]]) -> JsonObject:
    entries: JsonObject = {}
    for key, value in items:
        if key in entries and entries[key] != value:
            text = f"{path}: {key} is listed twice, with different values."
            raise refusal(BadFile.CONTRADICTION, text, path=path)
        entries[key] = value
    return entries


def rows_of_notes(path: Path, data: bytes) -> list[Row]:
    """Return a header and a row for each submission, as openreview-expertise keeps them.

    That is one object by their ids, a list, or one on each line.
    """
    rows = []
    for number, (key, note) in enumerate(_notes_in(path, data), start=1):
        paper = note.get("id", key) if isinstance(note, dict) else None
        fields = fields_of(note)
        if paper is None or not ({"title", "abstract"} & fields.keys()):
            text = (
                f"{path}, entry {number}: expected a submission with an id and a title. Other "
                "JSON is not read; save the papers as CSV, with a row for each."
            )
            raise refusal(BadFile.MALFORMED, text, path=path, place=f"entry {number}")
        rows.append(Row(number, [str(paper), *(fields.get(name, "") for name in FIELDS_OF_PAPER)]))
    return [Row(0, ["paper", *FIELDS_OF_PAPER]), *rows]


def _notes_in(path: Path, data: bytes) -> Iterator[tuple[str | None, JsonValue]]:
    """Yield each note, after the key that it stands under if it has one."""
    decoder = json.JSONDecoder(object_pairs_hook=lambda items: _object(path, items))
    text = data.decode()
    end = 0
    while start := _NOT_SPACE.search(text, end):
        with _blaming(path):
            content, end = decoder.raw_decode(text, start.start())
        if isinstance(content, list):
            yield from ((None, note) for note in content)
        elif isinstance(content, dict) and "id" not in content:
            yield from content.items()
        else:
            yield None, content


def fields_of(note: JsonValue) -> dict[str, str]:
    """Return a note's fields that hold text, with semicolons between the entries of a list."""
    content = note.get("content", note) if isinstance(note, dict) else None
    fields = {}
    for name, field in content.items() if isinstance(content, dict) else ():
        value = field.get("value") if isinstance(field, dict) else field  # as the newer API has it
        entries = value if isinstance(value, list) else [value]
        text = "; ".join(entry for entry in entries if isinstance(entry, str))
        fields[name] = text.encode(errors="ignore").decode()  # JSON can hold half a character
    return fields
