"""The titles and names that are shown beside ids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

# Characters of a title that stands among others in one cell. More tell similar papers apart, and
# make wider tables.
SHORT_TITLE = 48


@dataclass(frozen=True, kw_only=True)
class Captions:
    """What the input says about papers and reviewers, by their ids. All of it is users' text.

    Attributes:
        titles: The papers' titles.
        names: The reviewers' names.
        topics: The papers' topics.
    """

    titles: Mapping[str, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)
    topics: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def title(self, paper: str) -> str:
        """Return a paper's title on one line, or "" if it has none."""
        return _on_one_line(self.titles.get(paper, ""))

    def name(self, reviewer: str) -> str:
        """Return a reviewer's name on one line, or "" if they have none."""
        return _on_one_line(self.names.get(reviewer, ""))

    def paper(self, paper: str) -> str:
        """Return a paper's id with its title: `412 "On Envy"`."""
        title = self.title(paper)
        return f'{paper} "{title}"' if title else paper

    def paper_in_short(self, paper: str) -> str:
        """As `paper`, with a long title cut short."""
        title = self.title(paper)
        if len(title) > SHORT_TITLE:
            return f'{paper} "{title[:SHORT_TITLE].rstrip()}..."'
        return self.paper(paper)

    def reviewer(self, reviewer: str) -> str:
        """Return a reviewer's id with their name: `37 "Ann Ash"`."""
        name = self.name(reviewer)
        return f'{reviewer} "{name}"' if name else reviewer

    def last_headers(self, *, with_name: bool = True) -> list[str]:
        """Return the headers that end a file of papers or pairs: those that there is text for."""
        headers = ["title"] if self.titles else []
        if self.names and with_name:
            headers.append("name")
        return headers

    def last_cells(self, paper: str, reviewer: str | None = None) -> list[str]:
        """Return one row's cells under `last_headers`."""
        cells = [self.title(paper)] if self.titles else []
        if self.names and reviewer is not None:
            cells.append(self.name(reviewer))
        return cells

    def added_to(self, content: object) -> object:
        """Return plain data with a `title` beside each `paper`, and a `name` by each `reviewer`."""
        if isinstance(content, list):
            return [self.added_to(item) for item in content]
        if not isinstance(content, dict):
            return content
        captioned = {}
        for key, value in content.items():
            captioned[key] = self.added_to(value)
            if key == "paper" and isinstance(value, str) and value in self.titles:
                captioned["title"] = self.title(value)
            if key == "reviewer" and isinstance(value, str) and value in self.names:
                captioned["name"] = self.name(value)
        return captioned


NO_CAPTIONS = Captions()


def _on_one_line(text: str) -> str:
    """Return text on one line, without what a server's JSON can hold and a file cannot."""
    writable = text.encode(errors="replace").decode().replace("\0", " ")
    return " ".join(writable.split())
