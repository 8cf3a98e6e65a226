"""The kinds of column that `--columns KIND=NAME` takes."""

from typing import NamedTuple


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
