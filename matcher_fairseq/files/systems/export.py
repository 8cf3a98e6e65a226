"""What a system's folder gives, and how its files are found."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError
from ...messages.wording import listed
from ..roster.members import Members
from ..tables.layouts import Layout, plain_name
from ..tables.reader import Reader
from ..tables.table import Table


@dataclass
class Export:
    """Without a list of the papers, `mentions` tell of more papers than have bids."""

    papers: Members | None = None
    reviewers: Members | None = None
    bids: list[Table] = field(default_factory=list)
    conflicts: list[Table] = field(default_factory=list)
    quotas: list[Table] = field(default_factory=list)
    mentions: list[Table] = field(default_factory=list)


class Folder:
    def __init__(self, path: Path, reader: Reader) -> None:
        self.path, self.reader = path, reader
        try:
            files = sorted(file for file in path.iterdir() if file.is_file())
        except OSError as error:
            raise InputError(f"The folder {path} cannot be read: {error.strerror}.") from error
        self._unread = [file for file in files if not file.name.startswith((".", "~$"))]

    def files(self, pattern: str) -> list[Path]:
        """By their names without case, punctuation, ending, or the number of a copy or a track."""
        found = [file for file in self._unread if re.fullmatch(rf"({pattern})\d*", _stem(file))]
        self._unread = [file for file in self._unread if file not in found]
        return found

    def tables(self, pattern: str, layout: Layout) -> list[Table]:
        return [self.table(file, layout) for file in self.files(pattern)]

    def table(self, file: Path, layout: Layout) -> Table:
        """The system says which column is which."""
        table = self.reader.table(file, layout)
        for part in (table, table.attached):
            if part is not None and (part.order_from == "header" or layout.columns[0] != "paper"):
                part.order_from = "certain"
        return table

    def members(self, noun: str, tables: list[Table]) -> Members | None:
        return Members(noun, tables, self.reader) if tables else None

    def lacks(self, what: str) -> InputError:
        return InputError(f"{self.path} has no {what}, so it is no export of {self.reader.system}.")

    def warn_if_none(self, tables: list[Table], what: str) -> None:
        if not tables:
            self.reader.warn(f"{self.path} has no {what}.")

    def check_the_rest(self, given: set[Path]) -> None:
        """`given` are the files that flags name."""
        rest = [file.name for file in self._unread if file.resolve() not in given]
        if lost := [name for name in rest if re.search(r"conflict|\bcoi", name, re.IGNORECASE)]:
            raise InputError(
                f"{self.path} has {listed(lost)}, which {self.reader.system} does not export under "
                "that name. Give it with --constraints."
            )
        if rest := [name for name in rest if not re.match(r"assignments|alternates", name)]:
            self.reader.mention("not read", self.path, listed(rest, 10))


def _stem(file: Path) -> str:
    return plain_name(re.sub(r"(\.\w{1,7})?(\.gz)?$", "", file.name, count=1))
