"""One paper's words, whether it is a submission or has been published."""

from typing import NamedTuple


class Publication(NamedTuple):
    """A title and an abstract, of which either may be empty."""

    title: str
    abstract: str = ""

    @property
    def is_blank(self) -> bool:
        """Whether it has neither."""
        return not any(part.strip() for part in self)

    @property
    def text(self) -> str:
        """Both as one line of prose."""
        return ". ".join(" ".join(part.split()) for part in self if part.strip())
