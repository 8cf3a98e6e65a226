"""What one file is to be read as, and what a conference system may add to that."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..choices import Choices, ChoicesUsed
from ..formats.cells import Row
from ..spelling import loosely
from .layouts import Layout, Warn


class Dialect(NamedTuple):
    """How one system's files differ, wherever they turn up: in its folder, or after any flag.

    Attributes:
        system: Its name, for messages.
        bids: The score of each of its words for a bid.
        puts_reviewer_first: Whether its rows without a header start with the reviewer.
        adapt: Given a layout, a file and the names in a row that may be its header, returns the
            layout with whatever the system adds, if they show the file to be the system's. Each
            name comes both plain and merely in lower case.
        rows_in: Given a file, its text and a layout, returns its rows under a header if it has
            a form of the system's own; and else nothing.
    """

    system: str
    bids: Mapping[str, float] = {}
    puts_reviewer_first: bool = False
    adapt: Callable[[Layout, Path, Collection[str]], Layout] | None = None
    rows_in: Callable[[Path, bytes, Layout], list[Row]] | None = None


@dataclass(frozen=True, kw_only=True)
class FileRequest:
    """All that the steps of reading need to know about one file, and where they report."""

    path: Path
    layout: Layout
    choices: Choices
    dialects: Sequence[Dialect]
    usage: ChoicesUsed
    warn: Warn
    is_ours: bool = False  # whether we wrote it, so that every row is data

    @cached_property
    def usual_bids(self) -> dict[str, float]:
        """The score of each word that some system has for a bid, and of a blank."""
        scores = {"": 0.0}
        for dialect in self.dialects:
            scores.update({loosely(word): score for word, score in dialect.bids.items()})
        return scores

    @cached_property
    def bid_words(self) -> set[str]:
        """Those words, and the user's."""
        return {*self.usual_bids, *self.choices.bid_scores}

    def layout_under(self, names: Collection[str]) -> Layout:
        """Return the layout as the dialects adapt it to a header with these plain names."""
        layout = self.layout
        for dialect in self.dialects:
            if dialect.adapt is not None:
                layout = dialect.adapt(layout, self.path, names)
        return layout
