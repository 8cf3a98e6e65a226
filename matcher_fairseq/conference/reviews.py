"""What files show of the reviews that a conference system already holds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

IdPair = tuple[str, str]  # a paper's id and a person's


class ReviewRole(Enum):
    """Whether a review is one of those that a paper's demand counts."""

    ORDINARY = auto()
    META = auto()  # it fills no seat, and its holder gets no other review of that paper
    EXTERNAL = auto()  # it fills a seat only if its holder is one of the venue's reviewers


class HeldReview(NamedTuple):
    """One review in the system.

    Attributes:
        role: Whether it fills a seat.
        action: The system's word for its type, which assigns it again as it is.
        round: The system's name for its round, or "" if the file does not say.
        is_downloaded: Whether the system says so itself, and not only a file meant for import.
    """

    role: ReviewRole
    action: str
    round: str
    is_downloaded: bool


class Tally(NamedTuple):
    """How many of a paper's reviews are written."""

    written: int
    assigned: int


@dataclass(frozen=True, kw_only=True)
class KnownReviews:
    """All that is known of the system's reviews.

    Attributes:
        held: The reviews that are assigned.
        named_as_written: The reviews that some file lists as written.
        tallies: By paper, how many are written.
        hidden_papers: The papers that whoever made the export may not see or assign.
        live_papers: The papers that it shows as submitted, if it lists the papers.
    """

    held: Mapping[IdPair, HeldReview] = field(default_factory=dict)
    named_as_written: frozenset[IdPair] = frozenset()
    tallies: Mapping[str, Tally] = field(default_factory=dict)
    hidden_papers: frozenset[str] = frozenset()
    live_papers: frozenset[str] = frozenset()

    def joined(self, later: "KnownReviews") -> "KnownReviews":
        """Return what both show. On one review the later wins, unless only the earlier is sure."""
        held = dict(self.held)
        for pair, review in later.held.items():
            if review.is_downloaded or pair not in held or not held[pair].is_downloaded:
                held[pair] = review
        return KnownReviews(
            held=held,
            named_as_written=self.named_as_written | later.named_as_written,
            tallies={**self.tallies, **later.tallies},
            hidden_papers=self.hidden_papers | later.hidden_papers,
            live_papers=self.live_papers | later.live_papers,
        )

    def respelled(
        self, paper_id: Callable[[str], str], person_id: Callable[[str], str]
    ) -> "KnownReviews":
        """Return the same under other spellings of the ids."""

        def respell(pair: IdPair) -> IdPair:
            return paper_id(pair[0]), person_id(pair[1])

        return KnownReviews(
            held={respell(pair): review for pair, review in self.held.items()},
            named_as_written=frozenset(map(respell, self.named_as_written)),
            tallies={paper_id(paper): tally for paper, tally in self.tallies.items()},
            hidden_papers=frozenset(map(paper_id, self.hidden_papers)),
            live_papers=frozenset(map(paper_id, self.live_papers)),
        )

    def with_role(self, role: ReviewRole) -> list[IdPair]:
        """Return the pairs of the reviews that have this role."""
        return [pair for pair, review in self.held.items() if review.role is role]

    def is_written(self, pair: IdPair) -> bool:
        """Return whether a review is known to be written: by name, or as all of its paper's are."""
        if pair in self.named_as_written:
            return True
        tally = self.tallies.get(pair[0])
        are_all_written = tally is not None and 0 < tally.written == tally.assigned
        return are_all_written and pair in self.held and self.held[pair].is_downloaded

    def may_be_written(self, pair: IdPair) -> bool:
        """Return whether a review's paper has written reviews that no file names."""
        tally = self.tallies.get(pair[0])
        named = sum(paper == pair[0] for paper, _ in self.named_as_written)
        return tally is not None and tally.written > named
