"""The places that results go to. They are tried before a long run, not after it."""

import json

from ..errors import InputError
from ..files.saving.archive import archive_number
from ..files.saving.atomic import prepare_folder
from ..messages.logs import warn
from ..messages.notices import Notice
from .kinds import AboutCommand, CommandRefused
from .settings import ResultSettings


def prepare_output(results: ResultSettings) -> None:
    """Make the folders for a run's files and any report, or raise an `InputError`."""
    if results.no_optimum and results.report is None:
        text = "--no_optimum has no effect without --report."
        warn([Notice(AboutCommand.FLAG_HAS_NO_EFFECT, text, {"flag": "no_optimum"})])
    prepare_folder(results.output)
    prepare_report(results)


def prepare_report(results: ResultSettings) -> None:
    """Make the folder for any report, or raise an `InputError` if it could not be written."""
    report = results.report
    if report is None:
        return
    prepare_folder(report.parent)
    if archive_number(report.name) is not None and report.exists():
        text = f"{report} is kept from an earlier run; choose another name for the report."
        raise InputError(Notice(CommandRefused.REPORT_IS_ARCHIVED, text, {"path": report}))
    if report.is_dir():
        text = f"Cannot write {report}: it is a folder."
        raise InputError(Notice(CommandRefused.REPORT_IS_A_FOLDER, text, {"path": report}))


def print_json(content: object) -> None:
    """Print one JSON object on standard output. NaN and infinity, which JSON lacks, are errors."""
    print(json.dumps(content, indent=2, allow_nan=False))
