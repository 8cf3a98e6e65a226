"""The flags for reports, shared by match, audit and compare."""

import argparse
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..messages.front_ends import COMMAND_LINE
from .inputs import totals
from .settings import settings_of

if TYPE_CHECKING:
    from ..auditing.summary.tables import Table
    from ..auditing.yardsticks import Yardsticks
    from ..comparing import Run
    from ..files.venue_files import Inputs
    from ..problem import Problem


def _page_path(text: str) -> Path:
    if not text.lower().endswith((".html", ".htm")):
        raise argparse.ArgumentTypeError(f"{text!r} must end in .html")
    return Path(text)


def add_report_flags(parser: argparse.ArgumentParser, with_json: bool = True) -> None:
    add = parser.add_argument_group("report").add_argument
    add("--report", type=_page_path, metavar="FILE.html", help="write a page with charts")
    add("--no_optimum", action="store_true", help="skip the welfare optimum, to save time")
    if with_json:
        add("--json", action="store_true", help="print one JSON object instead of tables")


def prepare_report(args: argparse.Namespace) -> None:
    from ..files.atomic import prepare_folder

    if args.report:
        prepare_folder(args.report.parent)
        if args.report.is_dir():
            raise InputError(f"Cannot write {args.report}: it is a folder.")


def yardsticks_for(problem: "Problem", args: argparse.Namespace) -> "Yardsticks":
    from ..auditing.yardsticks import Yardsticks

    return Yardsticks(problem, not args.no_optimum, progress=True)


def about_the_run(
    settings: Mapping[str, Any], inputs: "Inputs", digests: Mapping[Path, str]
) -> list["Table"]:
    """By their names only: a page is forwarded, and folders say who and where one is."""
    from ..assignment.secrecy import is_secret
    from ..auditing.summary.tables import Table

    def text(value: Any) -> str:
        if isinstance(value, list):
            return " ".join(map(text, value))
        return value.name or "." if isinstance(value, Path) else str(value)

    files = [
        [role, path.name, reading.content, digests.get(path, "")[:16]]
        for (path, role), reading in inputs.roster.reader.readings.items()
    ]
    if is_secret(settings.get("seed"), inputs.problem):
        settings = {**settings, "seed": "secret"}
    shown = [[key, text(value)] for key, value in settings.items() if value is not False]
    tables = [
        Table("Inputs", ["Role", "File", "Read as", "SHA-256 begins"], files, "llll"),
        Table("Settings", ["Setting", "Value"], shown, "ll", f"In all: {totals(inputs.problem)}."),
    ]
    return [table for table in tables if table.rows]


def write_report(args: argparse.Namespace, inputs: "Inputs", runs: Sequence["Run"]) -> None:
    if args.report:
        from ..files.atomic import write_files
        from ..files.run_record import digests
        from ..report.page import report_page

        read = digests(path for path, _ in inputs.roster.reader.readings)
        about, problem = about_the_run(settings_of(args), inputs, read), inputs.problem
        warnings = [COMMAND_LINE.word(each) for each in (*inputs.notices, *problem.notices)]
        write_files({args.report: report_page(problem, runs, warnings, about)})


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))
