"""Reads one reviewer's archive of openreview-expertise: a JSON object on each line."""

import json
from pathlib import Path

from ..kinds import BadFile, refusal
from .entry import Publication


def entries_in(path: Path, text: str) -> list[Publication]:
    """Return the publications in an archive, or refuse its first line that is none."""
    entries = []
    for number, line in enumerate(text.split("\n"), start=1):
        if not line.strip():
            continue
        content = _content_of(line)
        if content is None:
            cause = f"{path}, line {number}: expected one JSON object, with a title in its content."
            raise refusal(BadFile.MALFORMED, cause, path=path, place=f"line {number}")
        entries.append(Publication(_text(content.get("title")), _text(content.get("abstract"))))
    return entries


def _content_of(line: str) -> dict[str, object] | None:
    """Return the object that has a line's title, or None if the line has no object."""
    try:
        note = json.loads(line)
    except (ValueError, RecursionError):
        return None
    content = note.get("content", note) if isinstance(note, dict) else None
    return content if isinstance(content, dict) else None


def _text(field: object) -> str:
    """Return a field's text, which the newer API wraps as {"value": ...}; or "" if it has none."""
    value = field.get("value") if isinstance(field, dict) else field
    if not isinstance(value, str):
        return ""
    return value.encode(errors="ignore").decode()  # JSON can hold half a character
