"""Puts several solvers and saved assignments side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from textwrap import fill

from ..assignment.submission import Submission, from_ids
from ..auditing.audit import Audit, as_served
from ..auditing.figures import PlainDict
from ..auditing.summary.text import table_as_text
from ..auditing.verdict import LINE_WIDTH
from ..auditing.yardsticks import Yardsticks
from ..comparing import Job, Run
from ..comparing.runner import run_solvers
from ..comparing.skipping import skipped_runs
from ..conference.builder import Setup
from ..errors import InputError
from ..messages.logs import log, warn
from ..messages.notices import General, Notice
from ..messages.wording import named_apart, printable
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.variants import with_bounds
from ..report.comparison import (
    comparison_as_dict,
    comparison_in_parts,
    details_in_parts,
    skipped_notes,
)
from ..report.conclusions import on_likely_conflicts, recommendation
from ..settings import ComparingSettings, Settings
from ..solvers.advice import advising_partial
from ..solvers.picking.unchecked import any_assignment
from ..solvers.revision.wishes import Wishes
from ..solvers.run import Run as SolverRun
from ..solvers.table import BEST_TOTAL, SOLVERS, Compared
from . import explaining_who_takes_part
from .judging import (
    ON_COMMAND_LINE,
    accept_short_papers,
    adjusted_for,
    likely_conflicts_by_run,
    yardsticks_for,
)
from .record import RunRecord, record_of_audits
from .solving import options_for, warn_of_unread_options
from .verdict import commands_for, verdict_on

# The share of its time after which a solver that can stop by itself does so. More gives it longer
# to improve, and risks its process being stopped before it has answered.
SHARE_OF_TIME_TO_USE = 0.8


@dataclass(frozen=True, repr=False)
class Comparison:
    """Several runs on one conference. `print` shows their table, and `to_dict` gives each figure.

    Attributes:
        runs: The solvers' rows, and then those of the saved assignments.
        setup: The conference, with the problem that they are judged by.
        record: How it came about.
        settings: The command's, from which the commands in its verdicts follow.

    Only `audits`, `to_dict` and printing are public. The rest serves the package, and may change.
    """

    runs: Sequence[Run]
    setup: Setup
    record: RunRecord
    settings: Settings | None = None

    @property
    def audits(self) -> dict[str, Audit]:
        """The audit of each run that gave an assignment, by its name."""
        return {run.name: run.audit for run in self.runs if run.audit is not None}

    def to_dict(self) -> PlainDict:
        """Return what the command prints as JSON."""
        rows = comparison_as_dict(self.runs)
        chosen = recommendation(self.runs)
        for run in self.runs:
            if run.audit is not None:
                commands = commands_for(run, self.settings)
                rows[run.name] |= verdict_on(run.audit, self.setup, commands).to_dict()
                rows[run.name]["recommended"] = chosen is not None and chosen.run is run
        return rows

    def __repr__(self) -> str:
        tables = comparison_in_parts(self.runs)
        if not self.runs[0].varied:  # choosing settings takes other figures, and enough of them
            tables += details_in_parts(self.runs)
        paragraphs = [fill(printable(each), LINE_WIDTH) for each in self.remarks()]
        return "\n\n".join([*map(table_as_text, tables), *paragraphs])

    def remarks(self) -> list[str]:
        """Return the paragraphs on the run to choose, and on pairs that look like conflicts."""
        chosen = recommendation(self.runs) if len(self.runs) > 1 else None
        likely = on_likely_conflicts(likely_conflicts_by_run(self.runs, self.setup))
        return [chosen.text, *likely] if chosen else likely


def saved_assignments(setup: Setup) -> list[tuple[str, Submission]]:
    """Return the assignments that came with a conference to be compared, each after its name."""
    saved = setup.facts.assignments.compared
    return [(name, from_ids(setup.problem, pairs)) for name, pairs in saved]


def compare_runs(
    settings: Settings, setup: Setup, given: Sequence[tuple[str, Submission]]
) -> Comparison:
    """Run the solvers, and audit their results and the `given` assignments.

    Raises:
        InputError: If there is nothing to compare.
        NoSolutionError: If no assignment exists.
    """
    warn(setup.problem.notices)
    names = _solver_names(settings.comparing, setup.problem)
    to_solve = _problem_to_solve(settings, setup) if names else setup.problem

    # Even loads are a wish, and an assignment without them is valid all the same.
    as_judged = with_bounds(setup.problem, demands=to_solve.demands)
    yardsticks = yardsticks_for(as_judged, setup, settings.results)
    saved = [_saved_run(name, pairs, settings, setup, yardsticks) for name, pairs in given]
    fresh = _fresh_runs(
        names, settings, setup._replace(problem=to_solve), yardsticks, setup.problem.demands
    )
    runs = _with_distinct_names([*fresh, *saved])
    if not runs:
        text = "There is nothing to compare; give --solvers or --assignment."
        raise InputError(Notice(General.BAD_INPUT, text))

    made_a_draw = any(SOLVERS[each.name].works_on_a_draw for each in fresh)
    record = record_of_audits(settings, setup, made_a_draw=made_a_draw)
    return Comparison(runs, setup._replace(problem=as_judged), record)


def _problem_to_solve(settings: Settings, setup: Setup) -> Problem:
    """Return the one problem that every solver gets, with any open seats and even loads in it.

    Raises:
        NoSolutionError: If no assignment exists. It is said once here, and not by every solver.
    """
    wishes = Wishes(partial=settings.wishes.partial, even_loads=settings.wishes.even_loads)
    with explaining_who_takes_part(setup):
        if not wishes.partial:
            with advising_partial(setup.problem, ON_COMMAND_LINE, within_limits=False):
                any_assignment(setup.problem, SolverRun(ON_COMMAND_LINE))
        return setup.problem if wishes == Wishes() else adjusted_for(setup.problem, wishes)


def _saved_run(
    name: str, given: Submission, settings: Settings, setup: Setup, yardsticks: Yardsticks
) -> Run:
    """Audit a saved assignment. With `--partial`, it may have left other seats open than ours."""
    if settings.wishes.partial:
        served = as_served(setup.problem, given.pairs)
        if (served.demands != yardsticks.problem.demands).any():
            accept_short_papers(setup, given.pairs)
            yardsticks = yardsticks_for(served, setup, settings.results)
    return Run(name, Audit(yardsticks, given, setup.problem.demands), is_saved=True)


def _fresh_runs(
    names: Sequence[str], settings: Settings, setup: Setup, yardsticks: Yardsticks, demands: Ints
) -> list[Run]:
    """Run each solver that is worth starting. Return their rows, and then those of the others."""
    problem = setup.problem
    job = _job_for(names, settings, setup)

    seconds = settings.comparing.seconds_per_solver
    were_named = settings.comparing.solvers is not None
    skipped = skipped_runs(problem, names, seconds, by_name=were_named)
    for note in skipped_notes(list(skipped.values())):
        log.info("%s", note)
    to_start = [name for name in names if name not in skipped]
    warn_of_unread_options(settings.solving, [SOLVERS[name] for name in to_start])
    return [*run_solvers(job, to_start, seconds, yardsticks, demands), *skipped.values()]


def _solver_names(comparing: ComparingSettings, problem: Problem) -> list[str]:
    """Return the solvers that the user named, each once; or else the usual ones for the problem."""
    if comparing.solvers is not None:
        return list(dict.fromkeys(comparing.solvers))
    always = [solver.name for solver in SOLVERS.values() if solver.compared is Compared.ALWAYS]
    if not problem.limits:
        return always
    randomized = [solver for solver in SOLVERS.values() if solver.compared is Compared.UNDER_LIMITS]
    ours = [solver.name for solver in randomized if solver.is_ours]
    the_matchers = [solver.name for solver in randomized if not solver.is_ours]
    return [*ours, *always, *the_matchers]


def _job_for(names: Sequence[str], settings: Settings, setup: Setup) -> Job:
    """Return the problem with the options of these solvers, and of the one for the optimum."""
    time_limit = SHARE_OF_TIME_TO_USE * settings.comparing.seconds_per_solver
    options = {}
    for name in (*names, BEST_TOTAL):
        as_set = options_for(SOLVERS[name], settings.solving, setup)
        options[name] = replace(as_set, time_limit=time_limit)
    return Job(setup.problem, options, has_even_loads=settings.wishes.even_loads)


def _with_distinct_names(runs: Sequence[Run]) -> list[Run]:
    """Number the runs that repeat a name, as a saved run may well be called FairFlow too."""
    names = named_apart(run.name for run in runs)
    return [replace(run, name=name) for run, name in zip(runs, names, strict=True)]
