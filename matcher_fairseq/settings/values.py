"""Parses the values of flags, such as counts, bids and COLUMN=VALUE.

Each parser takes the text of one value, and raises an `ArgumentTypeError` if that will not do.
"""

import math
import re
from argparse import ArgumentError, ArgumentTypeError
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

# A value is in double quotes, or else runs to the next comma.
_VALUE = re.compile(r'\s*(?:"([^"]*)"\s*|([^,]*))(?:,|$)')


class ExportedFolder(NamedTuple):
    """The two values of `--from`."""

    system: str  # such as "hotcrp"
    folder: Path  # of the files that it exported


class NamedFile(NamedTuple):
    """An assignment that was made elsewhere."""

    name: str  # of its row in a comparison
    path: Path  # of its pairs


# The values of a selector that stand for no one value.
EACH = "@each"  # those who have the same value as each other
PAPER = "@paper"  # those who share a value with the paper


@dataclass(frozen=True)
class Selector:
    """The reviewers who have any of some values in one column of their list.

    As text it is what the user typed.

    Attributes:
        column: The column's header.
        typed_values: The values, with commas between them. One that has a comma is in quotes.
    """

    column: str
    typed_values: str

    def __str__(self) -> str:
        return f"{self.column}={self.typed_values}"

    @property
    def values(self) -> list[str]:
        """Each of its values, without quotes."""
        found = [quoted or plain for quoted, plain in _VALUE.findall(self.typed_values)]
        return [value.strip() for value in found if value.strip()]

    @property
    def wildcard(self) -> str | None:
        """`EACH` or `PAPER`, if that is among its values without quotes."""
        unquoted = [plain.strip().lower() for _, plain in _VALUE.findall(self.typed_values)]
        return next((value for value in unquoted if value in (EACH, PAPER)), None)

    @property
    def phrases(self) -> list[str]:
        """Each stretch like `Korea, Republic of`, which may be one value that lacks its quotes."""
        unquoted = re.sub(r'"[^"]*"', "", self.typed_values)
        stretches = [text.strip(", ") for text in re.split(r",(?! )", unquoted)]
        return [text for text in stretches if "," in text]


@dataclass(frozen=True)
class CountedSelector:
    """A number for some reviewers, as in `--at_least 1 level=senior`.

    Attributes:
        count: The number of reviewers on a paper, or of papers for a reviewer.
        selector: Whom it is about.
    """

    count: int
    selector: Selector

    def __str__(self) -> str:
        return f"{self.count} {self.selector}"


@dataclass(frozen=True)
class Variation:
    """The values to try for one setting, as the user typed them. As text it is all of that."""

    key: str
    texts: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join((self.key, *self.texts))


SYSTEMS = ("easychair", "cmt", "hotcrp", "softconf")  # conference systems that have an export
LARGEST_COUNT = 2**31 - 1  # that the solvers' arrays hold
CONFLICT = -math.inf  # the score of a bid that declares one


def whole_number(text: str) -> int:
    """Parse a whole number, 0 or more, of any size."""
    if not text.strip().isdecimal():
        raise ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def count(text: str) -> int:
    """Parse a whole number, 0 or more. A huge one, which can only mean "no limit", is capped."""
    return min(whole_number(text), LARGEST_COUNT)


def demand(text: str) -> int:
    """Parse the number of reviewers that a paper needs."""
    from ..problem.validation import LARGEST_DEMAND  # loads NumPy, which `--help` must not

    number = whole_number(text)
    if number > LARGEST_DEMAND:
        raise ArgumentTypeError(f"{text} is above the limit of {LARGEST_DEMAND:,}")
    return number


def finite_number(text: str) -> float:
    """Parse any number but NaN and infinity."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ArgumentTypeError(f"{text!r} is not a finite number")
    return number


def seconds(text: str) -> float:
    """Parse a time above 0."""
    number = finite_number(text)
    if number <= 0:
        raise ArgumentTypeError(f"{text!r} is not a time above 0")
    return number


def reward(text: str) -> float:
    """Parse a score, 0 or more."""
    number = finite_number(text)
    if number < 0:
        raise ArgumentTypeError(f"{text!r} is not a score, 0 or more")
    return number


def share(text: str) -> float:
    """Parse a number from 0 to 1."""
    number = finite_number(text)
    if not 0 <= number <= 1:
        raise ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
    return number


def limit_or_file(text: str) -> float | Path:
    """Parse one probability limit for all pairs, or else the name of a file of limits."""
    try:
        limit = float(text)
    except ValueError:
        looks_like_a_number = re.fullmatch(r"[\d.,/ %]+", text)  # such as 50%, 0,5 or 1/2
        if looks_like_a_number and not Path(text).exists():
            raise ArgumentTypeError(f"write a limit like 0.5, not {text}") from None
        return Path(text)
    if not 0 < limit <= 1:
        raise ArgumentTypeError(f"a limit for all pairs must be in (0, 1], not {text}")
    return limit


def page_path(text: str) -> Path:
    """Parse the name of an HTML file."""
    if not text.lower().endswith((".html", ".htm")):
        raise ArgumentTypeError(f"{text!r} must end in .html")
    return Path(text)


def encoding(text: str) -> str:
    """Parse the name of a text encoding that Python knows."""
    try:
        b"\0\0\0\0".decode(text)  # four bytes are a whole character even in UTF-32
    except (LookupError, ValueError):
        raise ArgumentTypeError(f"{text!r} is not an encoding; try cp1250") from None
    return text


def bid(text: str) -> tuple[str, float]:
    """Parse WORD=SCORE or WORD=conflict, and return the word and its score."""
    word, equals, score = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not WORD=SCORE")
    word = word.strip()
    if score.strip().lower() == "conflict":
        return word, CONFLICT
    return word, finite_number(score)


def score_column(text: str) -> tuple[str, float]:
    """Parse NAME or NAME=WEIGHT, and return the column's header and its weight."""
    header, equals, weight = text.rpartition("=")
    if not equals:
        return text, 1.0
    return header, finite_number(weight)


def named_file(text: str) -> NamedFile:
    """Parse NAME=FILE."""
    name, equals, path = text.partition("=")
    if not (name and equals and path):
        raise ArgumentTypeError(f"{text!r} is not NAME=FILE")
    return NamedFile(name, Path(path))


def as_typed(name: str, value: object) -> str:
    """Return the NAME=VALUE that a flag would read as this pair."""
    if value == CONFLICT:
        return f"{name}=conflict"
    return f"{name}={value}"


def column_name(text: str) -> str:
    """Parse the header of a column."""
    if not text.strip():
        raise ArgumentTypeError("the name of the column is empty")
    return text.strip()


def selector(text: str, wildcards: tuple[str, ...] = ()) -> Selector:
    """Parse COLUMN=VALUE[,VALUE], or with one of these wildcards as its only value."""
    header, _, typed_values = text.partition("=")
    parsed = Selector(header.strip(), typed_values.strip())
    if not (parsed.column and parsed.values):
        raise ArgumentTypeError(f"{text!r} is not COLUMN=VALUE[,VALUE]")
    # Headers are compared without punctuation, so role!=PC would select the very opposite.
    if parsed.column.endswith(("!", "<", ">", "~", "^")):
        raise ArgumentTypeError(f"{text!r}: only = compares, so list the values that you want")
    if parsed.wildcard and parsed.wildcard not in wildcards:
        flags = "--at_most" if parsed.wildcard == EACH else "--at_least and --at_most"
        raise ArgumentTypeError(f"{text!r}: {parsed.wildcard} is only for {flags}")
    if parsed.wildcard and len(parsed.values) > 1:
        raise ArgumentTypeError(f"{text!r}: {parsed.wildcard} stands alone; repeat the flag")
    return parsed


def counted_selector(text: str, wildcards: tuple[str, ...] = ()) -> CountedSelector:
    """Parse a whole number, a space and COLUMN=VALUE[,VALUE]."""
    number, _, rest = text.strip().partition(" ")
    if not (number.isdecimal() and rest):
        raise ArgumentTypeError(f"{text!r} is not N COLUMN=VALUE, such as '1 level=senior'")
    return CountedSelector(count(number), selector(rest, wildcards))


def upper_bound(text: str) -> CountedSelector:
    """As `counted_selector`, with either wildcard."""
    return counted_selector(text, (EACH, PAPER))


def lower_bound(text: str) -> CountedSelector:
    """As `counted_selector`, for a number that would ask for nothing if it were 0."""
    parsed = counted_selector(text, (PAPER,))
    if parsed.count == 0:
        raise ArgumentTypeError(f"{text!r} asks for nothing; give 1 or more")
    return parsed


def variation(text: str) -> Variation:
    """Parse a setting's name and its values, with spaces between them."""
    words = text.split()
    if len(words) < 2:
        raise ArgumentTypeError(f"{text!r} is not KEY VALUE..., such as 'max_papers_default 5 6'")
    return Variation(words[0].removeprefix("--"), tuple(dict.fromkeys(words[1:])))


def exported_folder(system: str, folder: Path) -> ExportedFolder:
    """Join the two values of `--from`, or raise an `ArgumentError` if the system is unknown."""
    if system.lower() not in SYSTEMS:
        raise ArgumentError(None, f"argument --from: {system!r} is none of {', '.join(SYSTEMS)}")
    return ExportedFolder(system.lower(), folder)
