"""Warns where a match that starts from a run.toml is not the run that it records."""

from collections.abc import Sequence
from pathlib import Path

from ..files.saving.archive import of_same_run
from ..files.saving.results import ASSIGNMENTS
from ..files.tables.reader import Reader
from ..messages.logs import warn
from ..messages.notices import Notice
from ..messages.wording import listed
from .kinds import AboutRerun
from .settings import SettingsFile


def compare_with_record(
    file: SettingsFile | None, paths: Sequence[Path], reader: Reader
) -> Path | None:
    """Warn of inputs that the recorded run did not have, and of what a second revision needs.

    Args:
        file: The file of `--settings`, if there is one.
        paths: The files that this run reads.
        reader: What keeps the warnings for the report.

    Returns:
        The assignment that the user probably means to revise, if this run revises an older one.
    """
    if file is None or not file.inputs:  # settings written by hand list none
        return None
    files = [path for path in dict.fromkeys(paths) if path.is_file()]
    new_files = [path for path in files if path.resolve() not in file.inputs]
    if new_files:
        text = f"These inputs are new since {file.path} was written: {listed(new_files)}."
        reader.warn(Notice(AboutRerun.INPUT_NOT_IN_RECORD, text, {"paths": new_files}))
    if file.inherited_previous is None or not (new_files or file.has_other_venue):
        return None

    result = of_same_run(file.path, ASSIGNMENTS)
    text = (
        f"The venue has changed since {file.path} was written, but this run still revises "
        f"{file.inherited_previous}, as that one did, and so may undo its changes. If its result "
        f"was sent out, give --previous {result}."
    )
    reader.warn(Notice(AboutRerun.REVISES_OLDER_ASSIGNMENT, text, {"previous": result}))
    return result


def warn_of_moved_revision(named: Path, now: Path) -> None:
    """Correct the advice on `--previous`, if saving this run has moved the file that it named."""
    if now != named:
        text = f"What was {named} has moved. To revise it, give --previous {now}."
        warn([Notice(AboutRerun.REVISION_MOVED, text, {"previous": now})])
