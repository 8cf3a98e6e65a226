"""The kinds of table, and the names that their columns go by."""

import re
from collections.abc import Mapping
from typing import NamedTuple

# Without case, spaces or punctuation; the likeliest first.
_PEOPLE = (
    "reviewerid userid profileid email revieweremail useremail emailaddress reviewer user "
    "entitya tail profile member memberid pcmember bidder referee remail reviewername username "
    "name id"
)
_PAPERS = (
    "paperid paper submissionid submission forum forumid noteid pid entityb head "
    "papernumber submissionnumber paperno id"
)
NAMES = {
    "paper": _PAPERS,
    "reviewer": _PEOPLE,
    "author": f"authorid authoremail author {_PEOPLE}",
    "score": "score aggregatescore affinityscore affinity similarity preference bid tpmsscore tpms "
    "relevance weight value label",
    "constraint": "constraint constraints constraintvalue value weight",
    "conflict": "conflict conflicts conflicted isconflict hasconflict coi "
    "conflictofinterest conflicttype",
    "limit": "limit probabilitylimit probability",
    "demand": "demand userdemand count numreviewers reviewers reviews",
    "maximum": "maxpapers maximum max maxload maxreviews load quota quotaforreview capacity limit "
    "count papers",
    "minimum": "minpapers minimum min minload minreviews",
    "group": "group usergroup groupid groupname",
    "institution": "institution affiliation organization organisation domain",
    "action": "action",
}
USUAL_NAMES = frozenset([*" ".join(NAMES.values()).split(), "title", "papertitle"])
ID_COLUMNS = ("paper", "reviewer", "author", "group", "institution", "action")

# Columns whose cells are lists, or of which there are several, as in "Reviewer 1", "Reviewer 2".
# Of the alternatives between bars, the first that a header has is read.
AUTHOR_LISTS = (
    "authoremails allauthoremails authorids authorusernames authoremail author username "
    "| authornames authors coauthors coauthor"
)
_CONFLICTS = "conflicts conflictsofinterest cois conflictswith"
IN_CONFLICT = f"{_CONFLICTS} conflictreviewers conflictedreviewers pcconflicts"
CONFLICTED_PAPERS = f"{_CONFLICTS} conflictpapers conflictedpapers conflictingpapers authored"
_REVIEWER_LISTS = "reviewers reviewer reviewerids revieweremails assignedreviewers emails"
_PAPER_LISTS = "papers paperids submissions"


class Layout(NamedTuple):
    """`columns` are in their order without a header. `extras` are found only by their names."""

    role: str
    columns: tuple[str, ...]
    last_is_optional: bool = False
    extras: tuple[str, ...] = ()
    lists: Mapping[str, str] = {}  # per column, the names under which it holds lists
    names: Mapping[str, str] = {}  # per column, names that go before the usual ones
    chosen: Mapping[str, str] = {}  # per column, the name that the user gave
    words: Mapping[str, float] = {}  # that stand for a score
    weights: Mapping[str, float] = {}  # of the score columns that the user chose

    @property
    def required(self) -> tuple[str, ...]:
        return self.columns[: -1 if self.last_is_optional else None]

    @property
    def is_of_pairs(self) -> bool:
        return "paper" in self.columns and not {"reviewer", "author"}.isdisjoint(self.columns)

    @property
    def is_roster(self) -> bool:
        return self.role in ("papers", "reviewers")

    def names_of(self, column: str) -> list[str]:
        first = [self.chosen.get(column, ""), *(self.weights if column == "score" else ())]
        return " ".join([*first, self.names.get(column, ""), NAMES[column]]).split()


SCORES = Layout("scores", ("paper", "reviewer", "score"), extras=("conflict",))
BIDS = SCORES._replace(role="bids", names={"score": "bid preference pref"})
CONSTRAINTS = Layout(
    "constraints",
    ("paper", "reviewer", "constraint"),
    last_is_optional=True,
    extras=("conflict", "action"),
    lists={
        "reviewer": f"{IN_CONFLICT} {_REVIEWER_LISTS}",
        "paper": f"{CONFLICTED_PAPERS} {_PAPER_LISTS}",
    },
)
LIMITS = Layout("limits", ("paper", "reviewer", "limit"))
DEMANDS = Layout("demands", ("paper", "demand"))
MAXIMUMS = Layout("loads", ("reviewer", "maximum"), extras=("minimum",))
GROUPS = Layout("groups", ("group", "reviewer"), lists={"reviewer": f"members {_REVIEWER_LISTS}"})
INSTITUTIONS = Layout("institutions", ("reviewer", "institution"))
AUTHORS = Layout(
    "authors",
    ("paper", "author"),
    lists={"author": AUTHOR_LISTS, "paper": f"authored {_PAPER_LISTS}"},
)
ASSIGNMENT = Layout(
    "assignment",
    ("paper", "reviewer"),
    extras=("action",),
    lists={"reviewer": _REVIEWER_LISTS, "paper": _PAPER_LISTS},
)
ORDER = Layout("order", ("paper",))
PAPERS = Layout("papers", ("paper",), names={"paper": f"{_PAPERS} # number"})
REVIEWERS = Layout(
    "reviewers",
    ("reviewer",),
    names={"reviewer": "reviewerid reviewer userid user profileid memberid member id # username"},
)


def plain_name(cell: str) -> str:
    return "#" if cell.strip() == "#" else re.sub(r"[\W_]+", "", cell.casefold())


def is_number(cell: str) -> bool:
    return re.fullmatch(r"\s*[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*", cell) is not None
