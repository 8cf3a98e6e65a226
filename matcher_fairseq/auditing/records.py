"""Turns the audit's dataclasses into the plain dictionaries that users get, and that JSON takes."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from ..problem.breaches import Breach

# Text, numbers, booleans and None, in lists and dictionaries: untyped, as parsed JSON is.
PlainDict: TypeAlias = dict[str, Any]

# The metadata of a field that holds a record, whose keys then stand in place of the field's own.
FLATTENED = {"flattened": True}


@dataclass(frozen=True)
class Record:
    """A dataclass that is also released as a dictionary.

    The names and the order of its fields are the keys of that dictionary, so they must stay.
    """

    def to_dict(self) -> PlainDict:
        """Return the fields as a new dictionary of plain values."""
        plain = {}
        for field in fields(self):
            value = getattr(self, field.name)
            if field.metadata == FLATTENED:
                plain.update(value.to_dict())
            else:
                plain[field.name] = _as_plain(value)
        return plain


def _as_plain(value: object) -> object:
    """Return a value as JSON has it: lists for tuples, and dictionaries with text as keys."""
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, Breach):
        return {"kind": value.kind, "message": value.message}
    if isinstance(value, tuple):
        return [_as_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _as_plain(item) for key, item in value.items()}
    return value
