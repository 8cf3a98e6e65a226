"""The kinds of file, each with all the columns that are read from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from ....messages.logs import Notices
from ..table import Table
from . import columns
from .columns import Column, Holds


class ListForm(NamedTuple):
    """Another form of a file of pairs: a row for each id of one side, with lists of the other.

    Attributes:
        kind: The side that is listed.
        sources: The columns that may hold such lists. All that are there are read.
    """

    kind: str
    sources: tuple[Column, ...]


class Likelihood(Enum):
    """How sure it is, from a file's name and header, that its bids are on a certain scale."""

    POSSIBLE = auto()
    LIKELY = auto()
    CERTAIN = auto()


class BidScale(NamedTuple):
    """A system's numbers for bids, of which one means a conflict."""

    system: str
    scores: Mapping[str, float]  # by the number, as text
    words: Mapping[str, str]  # likewise; by these, too, `--bid_map` can name the bids
    likelihood: Likelihood


@dataclass(frozen=True)
class Layout:
    """One kind of file.

    Attributes:
        role: What such a file is called in messages.
        by_position: Its columns in their order without a header.
        last_is_optional: Whether it may lack the last of those.
        by_header: More columns, all optional, that only a header can show.
        list_forms: The forms that it may have instead, the likeliest first.
        keeps_blanks: Whether a row may lack an id, and whether what is struck out is blank.
        bid_scale: A scale that its bids may be on.
        finish: A last step that a system's file needs, once it is a table.
    """

    role: str
    by_position: tuple[Column, ...]
    last_is_optional: bool = False
    by_header: tuple[Column, ...] = ()
    list_forms: tuple[ListForm, ...] = ()
    keeps_blanks: bool = False
    bid_scale: BidScale | None = None
    finish: Callable[[Table, Notices], Table] | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        """All its columns. Of two that share a header, the earlier one gets it."""
        return (*self.by_position, *self.by_header)

    @property
    def required(self) -> tuple[Column, ...]:
        """The columns that every such file has."""
        return self.by_position[:-1] if self.last_is_optional else self.by_position

    @property
    def id_kinds(self) -> list[str]:
        """The kinds of its columns of ids."""
        return [column.kind for column in self.by_position if column.holds is Holds.ID]

    @property
    def is_of_pairs(self) -> bool:
        """Whether each row has a paper and a person."""
        return "paper" in self.id_kinds and len(self.id_kinds) == 2

    @property
    def person(self) -> str:
        """The kind of its column of people."""
        return "author" if "author" in self.id_kinds else "reviewer"

    @property
    def is_roster(self) -> bool:
        """Whether it lists who takes part."""
        return self.role in (PAPERS.role, REVIEWERS.role)

    def has(self, kind: str) -> bool:
        """Return whether it has a column of this kind."""
        return any(column.kind == kind for column in self.columns)

    def column(self, kind: str) -> Column:
        """Return its column of this kind."""
        return next(column for column in self.columns if column.kind == kind)

    def with_id_under(self, header: str) -> "Layout":
        """Return a roster's layout in which this header is the likeliest for the id."""
        return self.with_columns(self.by_position[0].preferring(header))

    def with_columns(self, *changed: Column) -> "Layout":
        """Return the layout with these columns, each in place of any of the same kind."""
        by_kind = {column.kind: column for column in changed}
        added = [column for column in changed if not self.has(column.kind)]
        return replace(
            self,
            by_position=tuple(by_kind.get(each.kind, each) for each in self.by_position),
            by_header=(*(by_kind.get(each.kind, each) for each in self.by_header), *added),
        )


SCORES = Layout(
    "scores", (columns.PAPER, columns.REVIEWER, columns.SCORE), by_header=(columns.CONFLICT_MARK,)
)
BIDS = replace(SCORES, role="bids").with_columns(columns.SCORE.preferring("bid preference pref"))
CONSTRAINTS = Layout(
    "constraints",
    (columns.PAPER, columns.REVIEWER, columns.CONSTRAINT),
    last_is_optional=True,
    by_header=(columns.CONFLICT_MARK,),
    list_forms=(
        ListForm("reviewer", (columns.PEOPLE_IN_CONFLICT, columns.REVIEWER_LISTS)),
        ListForm(
            "paper", (columns.PAPERS_IN_CONFLICT, columns.PAPERS_AUTHORED, columns.PAPER_LISTS)
        ),
    ),
)
LIMITS = Layout("limits", (columns.PAPER, columns.REVIEWER, columns.LIMIT))
DEMANDS = Layout("demands", (columns.PAPER, columns.DEMAND))
MAXIMUMS = Layout("loads", (columns.REVIEWER, columns.MAXIMUM), by_header=(columns.MINIMUM,))
GROUPS = Layout(
    "groups",
    (columns.GROUP, columns.REVIEWER),
    list_forms=(ListForm("reviewer", (columns.REVIEWER_LISTS.preferring("members"),)),),
)
INSTITUTIONS = Layout("institutions", (columns.REVIEWER, columns.INSTITUTION))
SAME_INSTITUTION = Layout("same institution", (columns.INSTITUTION.preferring("name names"),))
AUTHORS = Layout(
    "authors",
    (columns.PAPER, columns.AUTHOR),
    by_header=(columns.FIRST_NAME, columns.LAST_NAME, columns.INSTITUTIONS_OF_AUTHORS),
    list_forms=(
        ListForm("author", (columns.AUTHOR_IDS, columns.CO_AUTHORS)),
        ListForm("author", (columns.AUTHOR_NAMES.preferring(columns.SPEAKERS),)),
        ListForm("paper", (columns.PAPERS_AUTHORED, columns.PAPER_LISTS)),
    ),
)
ASSIGNMENT = Layout(
    "assignment",
    (columns.PAPER, columns.REVIEWER),
    list_forms=(
        ListForm("reviewer", (columns.REVIEWER_LISTS,)),
        ListForm("paper", (columns.PAPER_LISTS,)),
    ),
)
EDITED = replace(ASSIGNMENT, keeps_blanks=True)
AMENDMENTS = Layout(
    "amendments",
    (columns.PAPER, columns.REVIEWER),
    by_header=(columns.ACTION, columns.DATE, columns.NOTE, columns.FORMAT_VERSION),
    keeps_blanks=True,
)
ORDER = Layout("order", (columns.PAPER,))

# In a roster, a heading that elsewhere stands over marks can only stand over lists.
_OVER_MARKS = " ".join(columns.CONFLICT_MARK.headers)

PAPERS = Layout(
    "papers",
    (replace(columns.PAPER, headers=(*columns.PAPER.headers, "#", "number")),),
    by_header=(
        columns.DEMAND,
        columns.TRACKS,
        columns.AUTHOR_IDS,
        columns.AUTHOR_NAMES,
        columns.AUTHORS_FIRST_NAMES,
        columns.AUTHORS_LAST_NAMES,
        columns.CO_AUTHORS.preferring(columns.SPEAKERS),
        columns.PEOPLE_IN_CONFLICT.preferring(_OVER_MARKS),
        columns.STATUS,
        columns.WITHDRAWN,
        columns.TITLE,
        columns.ABSTRACT,
        columns.PRIMARY_TOPIC,
        columns.TOPICS,
        columns.INSTITUTIONS_OF_AUTHORS,
        columns.DOMAINS,
    ),
)
REVIEWERS = Layout(
    "reviewers",
    (
        columns.REVIEWER.preferring(
            "reviewerid reviewer userid user profileid memberid member id # username"
        ),
    ),
    by_header=(
        columns.MINIMUM,
        columns.MAXIMUM,
        columns.TRACKS,
        columns.INSTITUTIONS_OF_PERSON,
        columns.PAPERS_IN_CONFLICT.preferring(_OVER_MARKS),
        columns.PAPERS_AUTHORED,
        columns.EMAILS,
        columns.NAMES,
        columns.ALIASES,
        columns.FIRST_NAME,
        columns.LAST_NAME,
        columns.DISABLED,
        columns.PRIMARY_TOPIC,
        columns.TOPICS,
        columns.DOMAINS,
    ),
)
PAPER_TOPICS = Layout("topics", (PAPERS.column("paper"), columns.ONE_TOPIC))
PUBLICATIONS = Layout(
    "publications",
    (
        columns.REVIEWER,
        replace(columns.TITLE, repeats=False, is_aside=False),
        replace(columns.ABSTRACT, repeats=False, is_aside=False),
    ),
    last_is_optional=True,
)
# Its first column is found as a roster's is, since it may be that very file.
KEEP_APART = Layout("keep apart", (REVIEWERS.column("reviewer"), columns.PEOPLE_KEPT_APART))
