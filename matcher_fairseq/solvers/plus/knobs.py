"""The kinds of number that `tuning` uses, and the check that refuses any other value."""

import sys
from dataclasses import dataclass, fields
from typing import Annotated, get_args, get_origin

from ...errors import InputError
from ...messages.notices import Notice
from ..kinds import Refused
from ..options import Numbers, whole_numbers

_FINITE = sys.float_info.max
_MOST_LINKS = 62  # a chain's links are marked by the bits of one signed 64-bit number

Share = Annotated[float, Numbers(description="0 to 1", most=1)]
Amount = Annotated[float, Numbers(description="a finite number, 0 or more", most=_FINITE)]
Positive = Annotated[
    float, Numbers(description="a finite number above 0", most=_FINITE, excludes_least=True)
]
Growth = Annotated[float, Numbers(description="a finite number, 1 or more", least=1, most=_FINITE)]
Count = Annotated[int, whole_numbers(0)]
OneOrMore = Annotated[int, whole_numbers(1)]
TwoOrMore = Annotated[int, whole_numbers(2)]
Links = Annotated[
    int,
    Numbers(
        description=f"a whole number, 1 to {_MOST_LINKS}", least=1, most=_MOST_LINKS, are_whole=True
    ),
]


@dataclass(frozen=True, kw_only=True)
class Knobs:
    """A group of parameters, each of which is checked against its annotation when it is made.

    Raises:
        InputError: If a value is not of its kind. The error names the field and the value.
    """

    def __post_init__(self) -> None:
        for field in fields(self):
            _check(getattr(self, field.name), field.type, self._full_name(field.name))

    def _require_order(self, lower: str, upper: str) -> None:
        """Refuse a value of the field named `lower` that is above that of `upper`."""
        value = getattr(self, lower)
        limit = getattr(self, upper)
        if value > limit:
            raise _refusal(value, self._full_name(lower), f"at most {upper}, which is {limit!r}")

    def _full_name(self, field: str) -> str:
        return f"{type(self).__name__}.{field}"


def _check(value: object, annotation: object, what: str) -> None:
    """Refuse a value that does not fit a kind of number above, a `tuple[kind, ...]` or a class."""
    if get_origin(annotation) is Annotated:
        _, numbers = get_args(annotation)
        numbers.check(value, what)
    elif get_origin(annotation) is tuple:
        if not isinstance(value, tuple):
            raise _refusal(value, what, "a tuple")
        item_annotation, _ = get_args(annotation)
        for index, item in enumerate(value):
            _check(item, item_annotation, f"{what}[{index}]")
    elif isinstance(annotation, type) and not isinstance(value, annotation):
        raise _refusal(value, what, f"of the type {annotation.__name__}")


def _refusal(value: object, what: str, expected: str) -> InputError:
    text = f"{what} must be {expected}, not {value!r}."
    return InputError(Notice(Refused.BAD_OPTION, text, {"what": what, "value": value}))
