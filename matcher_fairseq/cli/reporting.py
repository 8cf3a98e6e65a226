"""The flags for reports, shared by match, audit and compare."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError

if TYPE_CHECKING:
    from ..auditing.yardsticks import Yardsticks
    from ..comparing import Run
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


def write_report(
    args: argparse.Namespace, problem: "Problem", runs: Sequence["Run"], warnings: Sequence[str]
) -> None:
    if args.report:
        from ..files.atomic import write_files
        from ..report.page import report_page

        write_files({args.report: report_page(problem, runs, warnings)})


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))
