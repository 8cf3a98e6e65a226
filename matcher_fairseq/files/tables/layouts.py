"""The kinds of table, and how to find their columns under a header or without one."""

import re
from collections.abc import Sequence
from typing import NamedTuple

# Without case, spaces or punctuation; the likeliest first.
_PEOPLE = (
    "reviewerid userid profileid email revieweremail useremail emailaddress reviewer user "
    "entityb tail profile member pcmember reviewername username name id"
)
NAMES = {
    "paper": "paperid paper submissionid submission forum forumid noteid pid entitya head "
    "papernumber submissionnumber paperno id",
    "reviewer": _PEOPLE,
    "author": f"authorid authoremail author {_PEOPLE}",
    "score": "score aggregatescore affinityscore affinity similarity preference bid tpmsscore tpms "
    "relevance weight value label",
    "constraint": "constraint constraints constraintvalue value weight",
    "conflict": "conflict conflicts conflicted isconflict hasconflict coi "
    "conflictofinterest conflicttype",
    "limit": "limit probabilitylimit probability",
    "demand": "demand userdemand count numreviewers reviewers reviews",
    "maximum": "maxpapers maximum max maxload load quota capacity limit count papers",
    "group": "group usergroup groupid groupname",
    "institution": "institution affiliation organization organisation domain",
    "action": "action",
}
ID_COLUMNS = ("paper", "reviewer", "author", "group", "institution", "action")
HEADER_WITHIN = 20  # rows


class Layout(NamedTuple):
    """`columns` are in their order without a header. `extras` are found only by their names."""

    columns: tuple[str, ...]
    last_is_optional: bool = False
    extras: tuple[str, ...] = ()

    @property
    def required(self) -> tuple[str, ...]:
        return self.columns[: -1 if self.last_is_optional else None]


SCORES = Layout(("paper", "reviewer", "score"), extras=("conflict",))
CONSTRAINTS = Layout(
    ("paper", "reviewer", "constraint"), last_is_optional=True, extras=("conflict",)
)
LIMITS = Layout(("paper", "reviewer", "limit"))
DEMANDS = Layout(("paper", "demand"))
MAXIMUMS = Layout(("reviewer", "maximum"))
GROUPS = Layout(("group", "reviewer"))
INSTITUTIONS = Layout(("reviewer", "institution"))
AUTHORS = Layout(("paper", "author"))
ASSIGNMENT = Layout(("paper", "reviewer"), extras=("action",))
ORDER = Layout(("paper",))


class Plan(NamedTuple):
    """Where each column is, after how many rows of title and header."""

    places: dict[str, int]
    skipped: int = 0
    header: Sequence[str] = ()


def plain_name(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold())


def is_number(cell: str) -> bool:
    return re.fullmatch(r"\s*[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*", cell) is not None


def places_by_name(cells: Sequence[str], layout: Layout) -> dict[str, int] | None:
    """None unless the row is a header for this layout."""
    names, places = [plain_name(cell) for cell in cells], {}  # type: ignore[var-annotated]
    for column in (*layout.columns, *layout.extras):
        matches = [names.index(name) for name in NAMES[column].split() if name in names]
        if free := [place for place in matches if place not in places.values()]:
            places[column] = free[0]
    missing = [column for column in layout.required if column not in places]
    unused = [place for place, name in enumerate(names) if name and place not in places.values()]
    # One unusual name is no obstacle where the others leave no doubt.
    if len(missing) == len(unused) == 1 and len(places) >= 2 and not is_number(cells[unused[0]]):
        return places | {missing[0]: unused[0]}
    return None if missing or any(is_number(cells[place]) for place in unused) else places


def contradicts_positions(cells: Sequence[str], layout: Layout) -> bool:
    """Whether one of these names belongs to another column than the one at its position."""
    for cell, column in zip(cells, layout.columns, strict=False):
        meanings = [
            c for c in (*layout.columns, *layout.extras) if plain_name(cell) in NAMES[c].split()
        ]
        if meanings and column not in meanings:
            return True
    return False


def plan_columns(rows: Sequence[Sequence[str]], layout: Layout) -> Plan:
    """From the first rows that are not blank."""
    for number, cells in enumerate(rows[:HEADER_WITHIN]):
        if (places := places_by_name(cells, layout)) is not None:
            return Plan(places, number + 1, cells)
        if len(layout.columns) > 2 and len(cells) > 2 and is_number(cells[2]):
            break  # data, so a header further down is no header
    titles = 0
    while titles + 1 < len(rows) and len(layout.columns) > 1 and _is_title(rows[titles]):
        titles += 1
    width = max((_filled_width(cells) for cells in rows[titles:]), default=0)
    columns = layout.columns if width >= len(layout.columns) else layout.required
    return Plan({column: place for place, column in enumerate(columns)}, titles)


def _filled_width(cells: Sequence[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell.strip()), default=0)


def _is_title(cells: Sequence[str]) -> bool:
    return _filled_width(cells) == 1 and (" " in cells[0].strip() or cells[0].startswith("#"))


def lacking_columns(cells: Sequence[str], layout: Layout) -> list[str]:
    """What a row of nothing but column names lacks to be this layout's header."""
    names = {plain_name(cell) for cell in cells} - {""}
    if len(names) < 2 or not names <= set(" ".join(NAMES.values()).split()):
        return []
    return [column for column in layout.required if names.isdisjoint(NAMES[column].split())]
