"""Runs the solver that the settings name on a conference that has been read.

The `match` commands call `read_wishes`, and then `solve_setup`. A comparison starts its solvers in
its own way, and needs only `options_for` and `warn_of_unread_options`.

The words used here:

    form         the settings that a chair has filled in on OpenReview; its button names a solver
    wishes       to revise an earlier assignment, to let papers be short of reviewers, or to even
                 out the reviewers' loads
    options      what tunes a solver, such as a seed; each solver reads only some of them
    alternates   spare reviewers for each paper, in case one of its own drops out
    the matcher  openreview-matcher, whose solvers can run in place of ours if it is installed
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple, Protocol, runtime_checkable

from ..assignment import Assignment
from ..assignment.changes import ADD, Change
from ..assignment.submission import Submission, from_ids
from ..conference.amendments import with_reasons
from ..conference.builder import Setup
from ..errors import InputError
from ..messages.front_ends import COMMAND_LINE
from ..messages.kinds import AboutCommand, AboutRerun, CommandRefused
from ..messages.logs import log, warn
from ..messages.notices import General, Notice
from ..messages.wording import counted, joined, listed
from ..problem.variants import with_bounds
from ..settings import OptionValue, Settings, SolvingSettings
from ..settings.flags import ParsedValue, flag_needs_another
from ..settings.venue import Form
from ..solvers.alternates import alternates, usable_alternates
from ..solvers.baselines import matcher_solvers
from ..solvers.kinds import AboutRun
from ..solvers.options import Options
from ..solvers.revision.wishes import Wishes
from ..solvers.run import Run
from ..solvers.solve import assign_or_advise, check_takes_rules, check_wishes
from ..solvers.table import SOLVERS, Solver, options_without_effect, solvers_that_read
from ..solvers.verification import verified
from ..sources.systems.spreadsheet import Outcome
from . import explaining_who_takes_part
from .replaced import replacement_warnings


class SolvedVenue(NamedTuple):
    """What solving a venue gives."""

    assignment: Assignment  # checked to be valid
    alternates: list[list[int]]  # for each paper, the indices of its spare reviewers, best first


@runtime_checkable
class OffersAlternates(Protocol):
    """One of the matcher's solvers that chooses its own alternates."""

    def get_alternates(self, count: int) -> dict[int, list[int]]:
        """Return up to `count` reviewer indices for each paper index."""


def read_wishes(settings: Settings, setup: Setup) -> Wishes:
    """Return the wishes in the settings, with any earlier assignment.

    Raises:
        InputError: If the wishes make no sense, or the chosen solver cannot grant them.
    """
    asked = settings.wishes
    previous = None
    if asked.previous is not None:
        previous = _earlier_assignment(asked.previous, setup)
    elif setup.facts.assignments.movable is not None:
        previous = deployed_assignment(setup)
    if asked.extra_changes and previous is None:
        raise flag_needs_another("extra_changes", needed="previous")
    wishes = Wishes(
        previous=previous,
        extra_changes=asked.extra_changes or 0,
        partial=asked.partial,
        even_loads=asked.even_loads,
    )
    check_wishes(SOLVERS[settings.solving.solver], wishes)
    return wishes


def deployed_assignment(setup: Setup) -> Submission:
    """Return what a venue has deployed, without the pairs that are only counted."""
    problem = setup.problem
    assignments = setup.facts.assignments
    standing = from_ids(problem, assignments.deployed).pairs.intersection(problem.forced)
    ids = [(problem.papers[row], problem.reviewers[column]) for row, column in standing.as_tuples()]
    return from_ids(problem, [*ids, *(assignments.movable or ())])


def _earlier_assignment(path: Path, setup: Setup) -> Submission:
    """Return the assignment to revise, and refuse it if all its pairs are of some other venue."""
    earlier = from_ids(setup.problem, setup.facts.assignments.previous)
    # A stray is a pair whose paper or reviewer this venue does not have.
    is_of_withdrawn = all(paper in setup.facts.other_papers for paper, _ in earlier.strays)
    if earlier.strays and len(earlier.pairs) == 0 and not is_of_withdrawn:
        text = f"{path} has no pair of this venue; is it the right file?"
        raise InputError(Notice(CommandRefused.PREVIOUS_OF_OTHER_VENUE, text, {"path": path}))
    return earlier


def solve_setup(settings: Settings, setup: Setup, wishes: Wishes) -> SolvedVenue:
    """Run the chosen solver, show its warnings, and return its assignment and alternates.

    Raises:
        InputError: If a setting cannot be used, or the solver cannot keep the venue's rules.
        NoSolutionError: If no assignment exists.
        SolverFailedError: If the solver gave up, or its result is not valid.
    """
    problem = setup.problem
    solver = SOLVERS[settings.solving.solver]
    if setup.facts.form is not None:
        check_form(settings, setup.facts.form)
    if len(problem.forced):
        log.info("Forced pairs: %d.", len(problem.forced))
    warn_of_unread_options(settings.solving, [solver])

    options = options_for(solver, settings.solving, setup)
    num_alternates = _settings_for(solver, settings.solving, setup).alternates_per_paper
    with explaining_who_takes_part(setup):
        if solver.is_ours:
            solution = _solve_with_ours(setup, solver, options, wishes, num_alternates)
        else:
            solution = _solve_in_matcher(setup, solver, options, num_alternates)
    _warn_of_unscored_ids(solution.assignment, setup)
    if settings.file is not None and settings.file.replaced:
        assigned = Outcome(solution.assignment, setup.facts).pairs()
        setup.notices.add(*replacement_warnings(settings, assigned))
    return _with_causes_of_changes(solution, settings, setup)


def _with_causes_of_changes(solution: SolvedVenue, settings: Settings, setup: Setup) -> SolvedVenue:
    """Give the amendments as the reasons for a revision's changes, and say what else it changed."""
    changes = solution.assignment.changes
    if changes is None:
        return solution
    explained = with_reasons(changes, setup.facts.amendments)
    changed_files = settings.file.changed if settings.file else ()
    inputs = [name for name in changed_files if Path(name) != settings.sources.amendments]
    if inputs and settings.command == "revise":
        others = [new for old, new in zip(changes, explained, strict=True) if old == new]
        text = f"With {listed(inputs)} changed, {_in_brief(others)}."
        setup.notices.warn(AboutRerun.RECORD_DIFFERS, text, paths=inputs)
    return solution._replace(assignment=replace(solution.assignment, changes=explained))


def _in_brief(changes: Sequence[Change]) -> str:
    counts = Counter((change.action, change.reason) for change in changes)
    parts = [
        f"{'adds' if action == ADD else 'removes'} {counted(count, 'pair')} ({reason})"
        for (action, reason), count in counts.items()
    ]
    if not parts:
        return "no pair has to change but for the amendments"
    return f"and beside what amendments ask for, this revision {joined(parts)}"


def warn_of_unread_options(solving: SolvingSettings, solvers: Sequence[Solver]) -> None:
    """Warn of each option that the user gave and that none of these solvers reads."""
    if solvers:
        warn(options_without_effect(solving.options, solvers, COMMAND_LINE))
        return
    for option in solving.options:
        text = f"{COMMAND_LINE.option(option)} has no effect, as no solver runs."
        warn([Notice(AboutRun.OPTION_HAS_NO_EFFECT, text, {"option": option, "solvers": []})])


def options_for(solver: Solver, solving: SolvingSettings, setup: Setup) -> Options:
    """Return the options to run a solver with: the user's, else the form's, else the defaults.

    Raises:
        InputError: If an option is out of range.
    """
    values: dict[str, ParsedValue] = dict(_settings_for(solver, solving, setup).options)
    if not solver.is_ours:  # what one of the matcher's does not read is not even checked
        values = {name: value for name, value in values.items() if name in solver.options}
    if "order" in values:  # the user names a file, and a solver takes paper indices
        values["order"] = setup.facts.assignments.order
    return Options(**values, progress=True, front_end=COMMAND_LINE)


def _settings_for(solver: Solver, solving: SolvingSettings, setup: Setup) -> SolvingSettings:
    """Return the user's settings for this solver, with any gaps filled from the venue's form."""
    chosen = replace(solving, solver=solver.name)
    if setup.facts.form is None:  # only a venue from OpenReview has a form
        return chosen
    return with_form(chosen, setup.facts.form)


def _solve_with_ours(
    setup: Setup, solver: Solver, options: Options, wishes: Wishes, num_alternates: int
) -> SolvedVenue:
    """Run one of our solvers, granting the wishes, and choose the alternates."""
    assignment = assign_or_advise(setup.problem, solver, options, wishes)
    warn(assignment.notices)
    return SolvedVenue(assignment, alternates_for(assignment, setup, num_alternates))


def _solve_in_matcher(
    setup: Setup, solver: Solver, options: Options, num_alternates: int
) -> SolvedVenue:
    """Run one of the matcher's solvers, and check its answer as strictly as one of ours.

    If it chooses alternates itself, those are taken, less any who cannot review the paper.
    """
    problem = setup.problem
    check_takes_rules(problem, solver)
    log.info("Running the matcher's %s, which shows no progress.", solver.name)
    found, finished_solver = matcher_solvers.run_in_matcher(problem, solver, options)
    assignment = verified(problem, solver.name, found, Run(options))
    warn(assignment.notices)
    if isinstance(finished_solver, OffersAlternates):
        offered = finished_solver.get_alternates(num_alternates)
        return SolvedVenue(
            assignment, usable_alternates(_without_leavers(assignment, setup), offered)
        )
    return SolvedVenue(assignment, alternates_for(assignment, setup, num_alternates))


def alternates_for(assignment: Assignment, setup: Setup, count: int) -> list[list[int]]:
    """Return each paper's best spare reviewers, of those who have not left."""
    return alternates(_without_leavers(assignment, setup), count)


def _without_leavers(assignment: Assignment, setup: Setup) -> Assignment:
    """Return the assignment to choose alternates for: whoever has left has a maximum of 0 again."""
    maximums = assignment.problem.max_papers.copy()
    maximums[list(setup.leavers)] = 0
    return replace(assignment, problem=with_bounds(assignment.problem, max_papers=maximums))


def _warn_of_unscored_ids(assignment: Assignment, setup: Setup) -> None:
    """Warn if the result has a paper or reviewer that has no score, only a constraint.

    Such an id is often left over, as when a withdrawn paper is still in the file of conflicts.
    """
    problem = setup.problem
    paper_indices, reviewer_indices = assignment.pairs.T.tolist()  # its two columns
    explanation = setup.facts.caveats.on_unscored(
        papers=[problem.papers[index] for index in sorted(set(paper_indices))],
        reviewers=[problem.reviewers[index] for index in sorted(set(reviewer_indices))],
    )
    if explanation:  # it is empty if all of them have scores
        text = f"The result assigns ids without a score.{explanation}"
        setup.notices.warn(AboutCommand.UNSCORED_IDS_ASSIGNED, text)


def with_form(solving: SolvingSettings, form: Form) -> SolvingSettings:
    """Return the settings in which the form fills what no flag or settings file has given."""
    options = {**_options_in_form(form, SOLVERS[solving.solver]), **solving.options}
    num_alternates = form.alternates if solving.num_alternates is None else solving.num_alternates
    return replace(solving, options=MappingProxyType(options), num_alternates=num_alternates)


def _options_in_form(form: Form, solver: Solver) -> dict[str, OptionValue]:
    """Return those of the form's values that are meant for this solver, by the option's name."""
    options: dict[str, OptionValue] = {"bad_match_thresholds": tuple(form.bad_match_thresholds)}
    # Every form has a perturbation, wanted or not. The matcher's solvers take it as they would on
    # OpenReview; ours only if the chair's choice of button shows that it is wanted.
    is_wanted = form.solver in solvers_that_read("perturbation")
    if is_wanted or not solver.is_ours:
        options["perturbation"] = form.perturbation
    return {name: value for name, value in options.items() if name in solver.options}


def check_form(settings: Settings, form: Form) -> None:
    """Warn if the form's button is not the solver that runs, and refuse a limit that is unusable.

    Raises:
        InputError: If the solver honours probability limits, the form's is out of range, and no
            flag gives another.
    """
    solver = SOLVERS[settings.solving.solver]
    if form.solver and form.solver != solver.name:
        text = f"{solver.name} runs, though the form's button is {form.solver}; --solver decides."
        facts = {"solver": solver.name, "button": form.solver}
        warn([Notice(General.WARNING, text, facts)])

    needs_forms_limit = solver.honours_limits and settings.sources.probability_limits is None
    fault = form.limit_fault()
    if needs_forms_limit and fault:
        limit = {"limit": form.probability_limit}
        raise InputError(Notice(CommandRefused.UNUSABLE_LIMIT_IN_FORM, fault, limit))
