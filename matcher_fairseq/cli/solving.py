"""Runs the solver that the settings name on a venue that has been read.

The `match` commands call `read_wishes`, and then `solve_inputs`. `compare` starts its solvers in
its own way, and needs only `options_for` and `warn_of_unread_options`.

The words used here:

    inputs       the `problem` to solve, the `roster` of its ids, and any OpenReview `venue`
    form         the settings that a chair has filled in for such a venue on OpenReview
    wishes       to revise an earlier assignment, to let papers be short of reviewers, or to even
                 out the reviewers' loads
    options      what tunes a solver, such as a seed; each solver reads only some of them
    alternates   spare reviewers for each paper, in case one of its own drops out
    the matcher  openreview-matcher, whose solvers can run in place of ours if it is installed
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable

from ..assignment import Assignment
from ..assignment.submission import Submission
from ..errors import InputError
from ..files.assignments import read_previous
from ..files.orders import read_order
from ..files.venue_files import Inputs
from ..messages.front_ends import COMMAND_LINE
from ..messages.logs import log, warn
from ..messages.notices import Notice
from ..problem.variants import with_bounds
from ..solvers.adjusting.wishes import Wishes
from ..solvers.alternates import alternates, usable_alternates
from ..solvers.baselines import matcher_solvers
from ..solvers.dispatch import check_takes_rules
from ..solvers.kinds import AboutRun
from ..solvers.options import Options
from ..solvers.revising import check_wishes, run_with_wishes
from ..solvers.table import SOLVERS, Solver, options_without_effect
from ..solvers.verification import verified
from .form import check_form, with_form
from .inputs import explaining_who_takes_part
from .kinds import AboutCommand, CommandRefused, flag_needs_another
from .settings import CommandSettings, ParsedValue, SolvingSettings


class SolvedVenue(NamedTuple):
    """What solving a venue gives."""

    assignment: Assignment  # checked to be valid
    alternates: list[list[int]]  # for each paper, the indices of its spare reviewers, best first


@runtime_checkable
class OffersAlternates(Protocol):
    """One of the matcher's solvers that chooses its own alternates."""

    def get_alternates(self, count: int) -> dict[int, list[int]]:
        """Return up to `count` reviewer indices for each paper index."""


def read_wishes(settings: CommandSettings, inputs: Inputs) -> Wishes:
    """Return the wishes in the settings, with any earlier assignment read from its file.

    Raises:
        InputError: If the wishes make no sense, or the chosen solver cannot grant them.
    """
    asked = settings.wishes
    if asked.extra_changes and asked.previous is None:
        raise flag_needs_another("extra_changes", needed="previous")
    previous = None
    if asked.previous is not None:
        previous = _read_earlier_assignment(asked.previous, inputs)
    wishes = Wishes(
        previous=previous,
        extra_changes=asked.extra_changes or 0,
        partial=asked.partial,
        even_loads=asked.even_loads,
    )
    check_wishes(SOLVERS[settings.solving.solver], wishes)
    return wishes


def _read_earlier_assignment(path: Path, inputs: Inputs) -> Submission:
    """Read the assignment to revise, and refuse it if all its pairs are of some other venue."""
    earlier = read_previous(path, inputs.problem, inputs.roster)
    # A stray is a pair whose paper or reviewer this venue does not have.
    if earlier.strays and len(earlier.pairs) == 0:
        text = f"{path} has no pair of this venue; is it the right file?"
        raise InputError(Notice(CommandRefused.PREVIOUS_OF_OTHER_VENUE, text, {"path": path}))
    return earlier


def solve_inputs(settings: CommandSettings, inputs: Inputs, wishes: Wishes) -> SolvedVenue:
    """Run the chosen solver, show its warnings, and return its assignment and alternates.

    Raises:
        InputError: If a setting cannot be used, or the solver cannot keep the venue's rules.
        NoSolutionError: If no assignment exists.
        SolverFailedError: If the solver gave up, or its result is not valid.
    """
    problem = inputs.problem
    solver = SOLVERS[settings.solving.solver]
    if inputs.venue is not None:
        check_form(settings, inputs.venue.settings)
    if len(problem.forced):
        log.info("Forced pairs: %d.", len(problem.forced))
    warn_of_unread_options(settings.solving, [solver])

    options = options_for(solver, settings.solving, inputs)
    num_alternates = _settings_for(solver, settings.solving, inputs).alternates_per_paper
    with explaining_who_takes_part(inputs):
        if solver.is_ours:
            solution = _solve_with_ours(inputs, solver, options, wishes, num_alternates)
        else:
            solution = _solve_in_matcher(inputs, solver, options, num_alternates)
    _warn_of_unscored_ids(solution.assignment, inputs)
    return solution


def warn_of_unread_options(solving: SolvingSettings, solvers: Sequence[Solver]) -> None:
    """Warn of each option that the user gave and that none of these solvers reads."""
    if solvers:
        warn(options_without_effect(solving.options, solvers, COMMAND_LINE))
        return
    for option in solving.options:
        text = f"{COMMAND_LINE.option(option)} has no effect, as no solver runs."
        warn([Notice(AboutRun.OPTION_HAS_NO_EFFECT, text, {"option": option, "solvers": []})])


def options_for(solver: Solver, solving: SolvingSettings, inputs: Inputs) -> Options:
    """Return the options to run a solver with: the user's, else the form's, else the defaults.

    Raises:
        InputError: If an option is out of range, or the file of the picking order is faulty.
    """
    values: dict[str, ParsedValue] = dict(_settings_for(solver, solving, inputs).options)
    if not solver.is_ours:  # what one of the matcher's does not read is not even checked
        values = {name: value for name, value in values.items() if name in solver.options}
    if "order" in values:  # the user names a file, and a solver takes paper indices
        values["order"] = read_order(values["order"], inputs.roster)
    return Options(**values, progress=True, front_end=COMMAND_LINE)


def _settings_for(solver: Solver, solving: SolvingSettings, inputs: Inputs) -> SolvingSettings:
    """Return the user's settings for this solver, with any gaps filled from the venue's form."""
    chosen = replace(solving, solver=solver.name)
    if inputs.venue is None:  # only a venue from OpenReview has a form
        return chosen
    return with_form(chosen, inputs.venue.settings)


def _solve_with_ours(
    inputs: Inputs, solver: Solver, options: Options, wishes: Wishes, num_alternates: int
) -> SolvedVenue:
    """Run one of our solvers, granting the wishes, and choose the alternates."""
    assignment = run_with_wishes(inputs.problem, solver, options, wishes)
    warn(assignment.notices)
    return SolvedVenue(assignment, alternates(_without_leavers(assignment, inputs), num_alternates))


def _solve_in_matcher(
    inputs: Inputs, solver: Solver, options: Options, num_alternates: int
) -> SolvedVenue:
    """Run one of the matcher's solvers, and check its answer as strictly as one of ours.

    If it chooses alternates itself, those are taken, less any who cannot review the paper.
    """
    problem = inputs.problem
    check_takes_rules(problem, solver)
    log.info("Running the matcher's %s, which shows no progress.", solver.name)
    found, finished_solver = matcher_solvers.run_in_matcher(problem, solver, options)
    assignment = verified(problem, solver.name, found, threads=options.threads)
    warn(assignment.notices)
    if isinstance(finished_solver, OffersAlternates):
        offered = finished_solver.get_alternates(num_alternates)
        return SolvedVenue(
            assignment, usable_alternates(_without_leavers(assignment, inputs), offered)
        )
    return SolvedVenue(assignment, alternates(_without_leavers(assignment, inputs), num_alternates))


def _without_leavers(assignment: Assignment, inputs: Inputs) -> Assignment:
    """Return the assignment to choose alternates for: whoever has left has a maximum of 0 again."""
    maximums = assignment.problem.max_papers.copy()
    maximums[list(inputs.leavers)] = 0
    return replace(assignment, problem=with_bounds(assignment.problem, max_papers=maximums))


def _warn_of_unscored_ids(assignment: Assignment, inputs: Inputs) -> None:
    """Warn if the result has a paper or reviewer that has no score, only a constraint.

    Such an id is often left over, as when a withdrawn paper is still in the file of conflicts.
    """
    problem = inputs.problem
    paper_indices, reviewer_indices = assignment.pairs.T.tolist()  # its two columns
    explanation = inputs.roster.caveats.on_unscored(
        papers=[problem.papers[index] for index in sorted(set(paper_indices))],
        reviewers=[problem.reviewers[index] for index in sorted(set(reviewer_indices))],
    )
    if explanation:  # it is empty if all of them have scores
        text = f"The result assigns ids without a score.{explanation}"
        # The reader of the input files keeps its warnings, so the report shows this one too.
        inputs.roster.reader.warn(Notice(AboutCommand.UNSCORED_IDS_ASSIGNED, text))
