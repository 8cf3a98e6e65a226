"""Saves a run: its results, its record and its report, all or none."""

import argparse
import datetime
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..messages.front_ends import COMMAND_LINE
from ..messages.wording import counted, listed
from ..solvers.table import SOLVERS
from .reporting import about_the_run, prepare_report, yardsticks_for
from .settings import settings_of

if TYPE_CHECKING:
    from ..assignment import Assignment
    from ..files.venue_files import Inputs


def prepare_output(args: argparse.Namespace) -> None:
    from ..files.atomic import prepare_folder

    prepare_folder(args.output)
    prepare_report(args)


class Output:
    """Made between reading and solving: it times the solver, and digests the inputs meanwhile."""

    def __init__(self, args: argparse.Namespace, inputs: "Inputs") -> None:
        from ..files.run_record import digests
        from ..files.systems.formats import check_ids

        self.args, self.inputs = args, inputs
        args.format = args.format or ([args.export[0]] if getattr(args, "export", None) else [])
        check_ids(inputs.problem, args.format)
        files, recorded = self._input_files(), getattr(args, "recorded", None)
        if new := {
            path: 0
            for path in files
            if recorded and path.is_file() and path.resolve() not in recorded
        }:
            inputs.roster.reader.warn(f"Not among the inputs of {args.settings}: {listed(new)}.")
        self.digests = ThreadPoolExecutor(1).submit(digests, files)
        self.started = time.perf_counter()

    def _input_files(self) -> list[Path]:
        given = {k: v for k, v in settings_of(self.args).items() if k not in ("output", "report")}
        values = (each for v in given.values() for each in (v if isinstance(v, list) else [v]))
        pulled = [given["venue"] / "venue.json"] if "venue" in given else []
        read = (path for path, _ in self.inputs.roster.reader.readings)
        return [*(value for value in values if isinstance(value, Path)), *pulled, *read]

    def write(self, assignment: "Assignment", alternates: list[list[int]]) -> None:
        from ..assignment.secrecy import KEEP_SECRET, is_secret
        from ..files.results import RECORD, UsedFolder, result_files
        from ..files.run_record import as_toml

        args, seconds = self.args, time.perf_counter() - self.started
        texts = result_files(assignment, alternates, args.format)
        files = {args.output / name: text for name, text in texts.items()}
        folder = UsedFolder(args.output, files, self.digests.result())
        inputs = {folder.lasting_place(p, files): d for p, d in self.digests.result().items()}
        settings = {
            key: folder.lasting_place(value, files) if isinstance(value, Path) else value
            for key, value in self._settings(assignment).items()
        }
        files[args.output / RECORD] = as_toml(settings, inputs, args.output)
        if is_secret(
            self._settings(assignment).get("seed"),
            assignment.problem,
            made_a_draw=bool(assignment.draw),
        ):
            files[args.output / RECORD] = (
                f"# This file has the seed; {KEEP_SECRET}.\n" + files[args.output / RECORD]
            )
        report = {args.report: self._report(assignment, seconds)} if args.report else {}
        folder.write(files | report)
        print(assignment)
        _print_full_alternates(assignment, alternates)
        print(f"{'Wrote':<13}{', '.join(map(str, files))}")
        if args.report:
            print(f"{'Report':<13}{args.report}")

    def _settings(self, assignment: "Assignment") -> dict[str, Any]:
        now = datetime.datetime.now().astimezone().replace(microsecond=0)
        settings = {"date": now, **settings_of(self.args)}
        if assignment.seed is not None:
            settings["seed"] = assignment.seed
        if hasattr(self.args, "configuration"):
            settings["configuration"] = self.args.configuration
        elif self.inputs.venue is None:  # so that a later default cannot change the run
            settings = {"num_reviewers": 3, "min_papers_default": 0, "num_alternates": 3} | settings
        return settings

    def _report(self, assignment: "Assignment", seconds: float) -> str:
        from ..auditing.audit import Audit
        from ..comparing import Run
        from ..report.page import report_page

        problem, warnings = (
            assignment.problem,
            [COMMAND_LINE.word(each) for each in (*self.inputs.notices, *assignment.notices)],
        )
        audit = Audit(yardsticks_for(problem, self.args), assignment)
        about = about_the_run(self._settings(assignment), self.inputs, self.digests.result())
        honours = SOLVERS[assignment.solver].honours_limits
        one = Run(assignment.solver, audit, seconds, assignment.method, honours_limits=honours)
        one = one._replace(is_revision=assignment.changes is not None)
        return report_page(problem, [one], warnings, about, assignment)


def _print_full_alternates(assignment: "Assignment", alternates: list[list[int]]) -> None:
    is_full = (assignment.loads >= assignment.problem.max_papers).tolist()
    if full := sum(is_full[reviewer] for own in alternates for reviewer in own):
        total = counted(sum(map(len, alternates)), "alternate")
        print(f"{'Alternates':<13}{full:,} of {total} are full; `suggest` names people with room")
