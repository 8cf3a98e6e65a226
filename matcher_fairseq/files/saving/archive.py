"""The names under which an earlier run's files are kept, such as `assignments.earlier-1.json`."""

import re
from pathlib import Path

_MARK = re.compile(r"\.earlier-(\d+)(?=\.[^.]+$)")


def archived(path: Path, number: int) -> Path:
    """Return the name under which a file is kept, as part of the run with this number."""
    return path.with_name(f"{path.stem}.earlier-{number}{path.suffix}")


def archive_number(name: str) -> int | None:
    """Return the number of the run that a kept file belongs to, or None for any other file."""
    mark = _MARK.search(name)
    return int(mark[1]) if mark else None


def unarchived(path: Path) -> Path:
    """Return the name that a kept file had before; or any other path as it is."""
    if archive_number(path.name) is None:
        return path
    return path.with_name(_MARK.sub("", path.name))


def of_same_run(path: Path, name: str) -> Path:
    """Return where another of a run's files is, given one of them, which may be a kept one."""
    number = archive_number(path.name)
    beside = path.with_name(name)
    return beside if number is None else archived(beside, number)
