"""What a system's folder gives, and how its files are found."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...conference.reviews import KnownReviews
from ...errors import InputError, refusal
from ...messages.kinds import AboutFile, BadFile
from ...messages.notices import General
from ...messages.wording import listed
from ...spelling import plain_name
from ..lists import Members, members_in
from ..tables import Reader
from ..tables.formats.decoding import unreadable_folder
from ..tables.headers.layouts import Layout
from ..tables.table import OrderFrom, Table

# A file that is left unread is refused if its name fits one of these. Each has the flag for it.
BINDING_NAMES = {
    r"conflict|\bcois?\b|constraint": "--constraints",
    r"^(\w+ )?authors?$": "--authors",
    r"quota|\b(work)?loads?\b|\bmax ?(papers|loads?|reviews)|capacit": "--max_papers",
    r"\bdemands?\b": "--demands",
}
NO_TABLES = (".pdf", ".md", ".html", ".png", ".py", ".sh", ".toml", ".log")
OUR_OWN = re.compile("assignments|alternates")
OUR_CONFLICTS = re.compile(r"inferred_conflicts\.")  # a run that is saved here has them
HEADER_WITHIN = 2000  # bytes


@dataclass(frozen=True, kw_only=True)
class Export:
    """The tables of a system's folder.

    Attributes:
        papers: The papers, if it lists them.
        reviewers: The reviewers, if it lists them.
        bids: The bids.
        conflicts: The conflicts and the authors.
        quotas: The reviewers' loads.
        topics: Rows of a paper or a reviewer, and one of their topics.
        mentions: Tables that tell of more papers than have bids, for where none are listed.
        reviews: What it shows of the reviews that the system holds.
    """

    papers: Members | None = None
    reviewers: Members | None = None
    bids: Sequence[Table] = ()
    conflicts: Sequence[Table] = ()
    quotas: Sequence[Table] = ()
    topics: Sequence[Table] = ()
    mentions: Sequence[Table] = ()
    reviews: KnownReviews = field(default_factory=KnownReviews)


class Folder:
    """A folder of one system's exports. It keeps account of the files that have not been read."""

    def __init__(self, path: Path, system: str, reader: Reader) -> None:
        self.path = path
        self.reader = reader
        self._system = system
        try:
            files = sorted(file for file in path.iterdir() if file.is_file())
        except OSError as error:
            raise unreadable_folder(path, error) from error
        self._unread = [file for file in files if not file.name.startswith((".", "~$"))]
        reader.files.keep(files)  # a flag may name one too, and some are compared

    def tables(
        self, pattern: str, layout: Layout, *, with_header: str = "", may_be_empty: bool = False
    ) -> list[Table]:
        """Read the files whose names fit a pattern.

        Args:
            pattern: For a name without case, punctuation, ending or the number of a copy.
            layout: What such a file holds.
            with_header: A pattern that its header must have, where the name is a common one.
            may_be_empty: Whether one without rows is no cause for a warning.
        """
        found = []
        for file in self._unread:
            fits = re.fullmatch(rf"({pattern})\d*", plain_name(_stem(file))) is not None
            if fits and (not with_header or self._starts_with(file, with_header)):
                found.append(file)
        self._unread = [file for file in self._unread if file not in found]
        tables = [self.reader.table(file, layout, may_be_empty=may_be_empty) for file in found]
        return [_as_exported(table, layout) for table in tables]

    def _starts_with(self, file: Path, pattern: str) -> bool:
        """Return whether a pattern is near a text's start, in whatever Unicode encoding."""
        start = self.reader.files.content(file)[:HEADER_WITHIN].replace(b"\0", b"")
        return re.search(pattern.encode(), start, re.IGNORECASE) is not None

    def topics(self, pattern: str, layout: Layout) -> list[Table]:
        """Read files of topics. A match does not need them, so a fault only gets a warning."""
        try:
            return self.tables(pattern, layout, may_be_empty=True)
        except InputError as error:
            text = f"{error.notice.text} Its topics are left out."
            self.reader.notices.warn(AboutFile.UNUSED_FILE, text, path=self.path)
            return []

    def only_conflicts_of(self, bids: Sequence[Table], instead: str) -> list[Table]:
        """Return the conflicts among bids that are not used, as another file has the same."""
        for table in bids:
            content = f"read only for its conflicts, as {instead} has the bids"
            self.reader.notices.mention(table.role, table.path, content)
        return [table.conflicts for table in bids if table.conflicts is not None]

    def members(self, noun: str, tables: Sequence[Table]) -> Members | None:
        """Return the papers or the reviewers in these lists, or None if there are no lists."""
        return members_in(tables, noun, self.reader.notices) if tables else None

    def lacks(self, what: str) -> InputError:
        """Return the error for a folder without a file that every such export has."""
        text = f"{self.path} has no {what}, so it is no export of {self._system}."
        return refusal(BadFile.NOT_AN_EXPORT, text, path=self.path)

    def warn_if_none(self, tables: Sequence[Table], what: str) -> None:
        """Warn that the folder has no such file, given its name and what follows from that."""
        if not tables:
            text = f"{self.path} has no {what}."
            self.reader.notices.warn(General.WARNING, text, path=self.path)

    def check_the_rest(self, given: Collection[Path]) -> None:
        """Mention the files that neither the system nor a flag has read, or refuse them."""
        rest = [file for file in self._unread if file.resolve() not in given]
        rest = [file for file in rest if not OUR_CONFLICTS.match(file.name)]
        for pattern, flag in BINDING_NAMES.items():
            names = [file.name for file in rest if _is_table_named(file, pattern)]
            if names:
                text = (
                    f"{self.path} has {listed(names)}, which {self._system} does not export under "
                    f"that name. Give it with {flag}, or move it out of the folder."
                )
                raise refusal(BadFile.UNUSED_FILE, text, path=self.path, names=names)
        if names := [file.name for file in rest if not OUR_OWN.match(file.name)]:
            self.reader.notices.mention("not read", self.path, listed(names, 10))


def without_tallies(roster: Layout) -> Layout:
    """Return a roster's layout for an export, whose "Reviewers" and "Papers" are only tallies."""
    if roster.has("demand"):
        return roster.with_columns(roster.column("demand").only_under("demand"))
    return roster.with_columns(roster.column("maximum").only_under("quota quotaforreview maximum"))


def _as_exported(table: Table, layout: Layout) -> Table:
    """Return a system's table. Its order is certain if a header or the layout gives it."""
    table = replace(table, form=replace(table.form, is_exported=True))
    if table.order_from is OrderFrom.HEADER or layout.by_position[0].kind != "paper":
        return table.ordered_by(OrderFrom.CERTAIN)
    return table


def _stem(file: Path) -> str:
    return re.sub(r"(\.\w{1,7})?(\.gz)?$", "", file.name, count=1)


def _is_table_named(file: Path, pattern: str) -> bool:
    words = " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*", _stem(file))).lower()
    return file.suffix.lower() not in NO_TABLES and re.search(pattern, words) is not None
