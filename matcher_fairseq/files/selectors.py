"""COLUMN=VALUE[,VALUE], by which a flag selects reviewers. It loads no heavy library."""

import re
from dataclasses import dataclass

# A value is in double quotes, or else runs to the next comma.
_VALUE = re.compile(r'\s*(?:"([^"]*)"\s*|([^,]*))(?:,|$)')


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
