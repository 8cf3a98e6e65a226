"""What the user can say about how to read files that do not explain themselves."""

from argparse import ArgumentTypeError
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..spelling import as_mark, as_number, plain_name, trimmed
from . import values
from .flags import Takes, setting, switch


class ColumnKind(NamedTuple):
    """What the user says of a header by naming its kind.

    Attributes:
        stands_for: The usual headers that it is then read as.
        binds: Whether it can carry a conflict, a load or a rule. If no file has the column that
            the user named, the command is then refused, and otherwise only warned.
        other_names: What else the user may call the kind.
    """

    stands_for: tuple[str, ...]
    binds: bool
    other_names: tuple[str, ...] = ()


KINDS = {
    "paper": ColumnKind(("paper",), binds=False),
    "reviewer": ColumnKind(("reviewer",), binds=False),
    "score": ColumnKind(("score",), binds=False),
    "bid": ColumnKind(("bid",), binds=True),
    "preference": ColumnKind(("preference",), binds=True),
    "constraint": ColumnKind(("constraint",), binds=True),
    "conflict": ColumnKind(("conflict", "conflicts"), binds=True, other_names=("conflicts",)),
    "author": ColumnKind(("author",), binds=True, other_names=("authors",)),
    "author_name": ColumnKind(("authornames",), binds=True, other_names=("author_names",)),
    "coauthor": ColumnKind(("coauthors",), binds=True, other_names=("coauthors",)),
    "authored": ColumnKind(("authored",), binds=True),
    "demand": ColumnKind(("demand",), binds=True),
    "minimum": ColumnKind(("minimum",), binds=True, other_names=("min",)),
    "maximum": ColumnKind(("maximum",), binds=True, other_names=("max", "load", "quota")),
    "limit": ColumnKind(("limit",), binds=True),
    "track": ColumnKind(("track",), binds=True, other_names=("tracks",)),
    "institution": ColumnKind(("institution",), binds=True, other_names=("affiliation",)),
    "group": ColumnKind(("group",), binds=True),
    "status": ColumnKind(("status",), binds=True),
    "withdrawn": ColumnKind(("withdrawn",), binds=True, other_names=("deleted",)),
    "disabled": ColumnKind(("disabled",), binds=True),
    "email": ColumnKind(("email",), binds=True),
    "name": ColumnKind(("name",), binds=True),
    "first_name": ColumnKind(("firstname",), binds=True, other_names=("first",)),
    "last_name": ColumnKind(("lastname",), binds=True, other_names=("last",)),
    "username": ColumnKind(("username",), binds=True),
    "alias": ColumnKind(("alias",), binds=True, other_names=("aliases",)),
    "role": ColumnKind(("roles",), binds=True, other_names=("roles",)),
    "person": ColumnKind(("person",), binds=True),
    "action": ColumnKind(("action",), binds=True),
    "round": ColumnKind(("round",), binds=False),
    "reviews_done": ColumnKind(("reviewsdone",), binds=True),
    "title": ColumnKind(("title",), binds=False),
    "abstract": ColumnKind(("abstract",), binds=False),
    "topic": ColumnKind(("topic",), binds=False, other_names=("topics", "keywords")),
    "primary_topic": ColumnKind(("primarytopic",), binds=False),
    "domain": ColumnKind(("domains",), binds=True, other_names=("domains",)),
    "own_review": ColumnKind((), binds=True),
}


def kind_named(name: str) -> str | None:
    """Return the kind that goes by this name, or None if there is none."""
    for kind, about in KINDS.items():
        if name == kind or name in about.other_names:
            return kind
    return None


def kind_of_column(header: str) -> str | None:
    """Return the kind that a selector's column means, in the singular or the plural."""
    return kind_named(plain_name(header).removesuffix("s"))


def _column(text: str) -> tuple[str, str]:
    """Parse KIND=NAME, and return the kind of column and its header."""
    name, _, header = text.partition("=")
    kind = kind_named(name.strip().lower())
    if kind is None or not header.strip():
        raise ArgumentTypeError(f"{text!r} is not KIND=NAME; kinds: {', '.join(KINDS)}")
    return kind, header


class ColumnChoice(NamedTuple):
    """One entry of `--columns` or of `--score_columns`."""

    kind: str
    header: str  # as the user typed it
    weight: float | None = None  # only for `--score_columns`


@dataclass(frozen=True, kw_only=True)
class Choices:
    """How to read files."""

    encoding: str | None = setting(
        None,
        "the encoding of files that are not Unicode (default: cp1252)",
        metavar="NAME",
        parse=values.encoding,
    )
    bid_map: tuple[tuple[str, float], ...] = setting(
        (),
        "scores for bid words; or WORD=conflict",
        metavar="WORD=SCORE",
        parse=values.bid,
        takes=Takes.SEVERAL_EACH_TIME,
    )
    columns: tuple[tuple[str, str], ...] = setting(
        (),
        "which column is the paper, reviewer, author, conflict, demand, maximum, track, ...",
        metavar="KIND=NAME",
        parse=_column,
        takes=Takes.SEVERAL_EACH_TIME,
    )
    score_columns: tuple[tuple[str, float], ...] = setting(
        (),
        "the columns of scores to add up",
        metavar="NAME[=WEIGHT]",
        parse=values.score_column,
        takes=Takes.SEVERAL_EACH_TIME,
    )
    reviewer_first: bool = switch(
        "read the reviewer first where neither a header nor the ids show the order"
    )

    @cached_property
    def chosen_columns(self) -> list[ColumnChoice]:
        """Every header that the user named. Of two for the same column, the earlier one wins."""
        weighted = [ColumnChoice("score", *entry) for entry in dict(self.score_columns).items()]
        named = [ColumnChoice(kind, header) for kind, header in reversed(self.columns)]
        return list(dict.fromkeys([*weighted, *named]))

    @cached_property
    def bid_scores(self) -> dict[str, float]:
        """The scores of `--bid_map`, by `bid_key`."""
        return {bid_key(word): score for word, score in self.bid_map}

    def choices_for(self, name: str) -> list[ColumnChoice]:
        """Return the choices that name a header with this plain name."""
        return [each for each in self.chosen_columns if plain_name(each.header) == name]


def bid_key(bid: str) -> str:
    """Return a bid in the form in which bids are compared, so that ".50" and "0,5" are one."""
    text = trimmed(bid).replace("\N{MINUS SIGN}", "-")
    number = as_number(text)
    if number is None:
        return as_mark(text)
    return str(int(number)) if number.is_integer() else repr(number)
