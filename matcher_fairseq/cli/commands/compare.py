"""The command `compare`, which puts several solvers and saved assignments side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...assignment.submission import Submission
from ...auditing.audit import Audit, as_served
from ...auditing.summary.text import table_as_text
from ...auditing.yardsticks import Yardsticks
from ...comparing import Run
from ...comparing.job import Job
from ...comparing.runner import run_solvers
from ...comparing.skipping import skipped_runs
from ...errors import InputError
from ...files.assignments import read_assignment
from ...files.pulled.folder import saved_runs
from ...files.venue_files import Inputs
from ...messages.logs import log, warn
from ...messages.notices import Notice
from ...messages.wording import printable
from ...problem import Problem
from ...problem.variants import with_bounds
from ...report.comparison import comparison_as_dict, comparison_table, skipped_notes
from ...solvers.adjusting.wishes import Wishes
from ...solvers.fair_sequence.unchecked import any_assignment
from ...solvers.table import BEST_TOTAL, SOLVERS, Compared
from .. import exit_codes, likely_conflicts
from ..destinations import prepare_report, print_json
from ..inputs import explaining_who_takes_part, read_inputs
from ..judging import accept_short_papers, adjusted_for, advising_partial, yardsticks_for
from ..kinds import CommandRefused
from ..record import record_of_audits
from ..settings import CommandSettings, ComparingSettings
from ..solving import options_for, warn_of_unread_options

# The share of its time after which a solver that can stop by itself does so. More gives it longer
# to improve, and risks its process being stopped before it has answered.
SHARE_OF_TIME_TO_USE = 0.8


def run(settings: CommandSettings) -> int:
    """Run the solvers, audit their results and the saved ones, and print a row for each."""
    results = settings.results
    inputs = read_inputs(settings)
    prepare_report(results)
    warn(inputs.problem.notices)
    given = _saved_assignments(settings, inputs)  # first, so that a bad file shows at once
    names = _solver_names(settings.comparing, inputs.problem)
    to_solve = _problem_to_solve(settings, inputs) if names else inputs.problem

    # Even loads are a wish, and an assignment without them is valid all the same.
    as_judged = with_bounds(inputs.problem, demands=to_solve.demands)
    yardsticks = yardsticks_for(as_judged, inputs, results)
    saved = [_saved_run(name, pairs, settings, inputs, yardsticks) for name, pairs in given]
    fresh = _fresh_runs(names, settings, inputs._replace(problem=to_solve), yardsticks)
    runs = _named_apart([*fresh, *saved])
    if not runs:
        text = "There is nothing to compare; give --solvers or --assignment."
        raise InputError(Notice(CommandRefused.NOTHING_TO_COMPARE, text))

    if results.json:
        print_json(comparison_as_dict(runs))
    else:
        print(table_as_text(comparison_table(runs)._replace(title="")))
        for name, likely in likely_conflicts.by_run(runs, inputs).items():
            if likely.pairs:
                print(printable(f"{name}: {likely_conflicts.in_words(likely)}."))
    if results.report:
        from ..reporting import write_page_of_audits  # loads Matplotlib, which few runs need

        made_a_draw = any(SOLVERS[each.name].works_on_a_draw for each in fresh)
        record = record_of_audits(settings, inputs, made_a_draw=made_a_draw)
        judged = inputs._replace(problem=yardsticks.problem)
        write_page_of_audits(results.report, runs, judged, record)
    return exit_codes.DONE


def _saved_assignments(settings: CommandSettings, inputs: Inputs) -> list[tuple[str, Submission]]:
    """Read the assignments that came with a pulled venue, and those that `--assignment` names."""
    pulled = saved_runs(settings.sources.venue) if settings.sources.venue else []
    assignments = []
    for name, path in [*pulled, *settings.comparing.other_runs]:
        assignments.append((name, read_assignment(path, inputs.problem, inputs.roster)))
    return assignments


def _problem_to_solve(settings: CommandSettings, inputs: Inputs) -> Problem:
    """Return the one problem that every solver gets, with any open seats and even loads in it.

    Raises:
        NoSolutionError: If no assignment exists. It is said once here, and not by every solver.
    """
    wishes = Wishes(partial=settings.wishes.partial, even_loads=settings.wishes.even_loads)
    with explaining_who_takes_part(inputs):
        if not wishes.partial:
            with advising_partial(inputs.problem, within_limits=False):
                any_assignment(inputs.problem, progress=True)
        return inputs.problem if wishes == Wishes() else adjusted_for(inputs.problem, wishes)


def _saved_run(
    name: str, given: Submission, settings: CommandSettings, inputs: Inputs, yardsticks: Yardsticks
) -> Run:
    """Audit a saved assignment. With `--partial`, it may have left other seats open than ours."""
    if settings.wishes.partial:
        served = as_served(inputs.problem, given.pairs)
        if (served.demands != yardsticks.problem.demands).any():
            accept_short_papers(inputs, given.pairs)
            yardsticks = yardsticks_for(served, inputs, settings.results)
    return Run(name, Audit(yardsticks, given))


def _fresh_runs(
    names: Sequence[str], settings: CommandSettings, inputs: Inputs, yardsticks: Yardsticks
) -> list[Run]:
    """Run each solver that is worth starting. Return their rows, and then those of the others."""
    problem = inputs.problem
    job = _job_for(names, settings, inputs)

    seconds = settings.comparing.seconds_per_solver
    were_named = settings.comparing.solvers is not None
    skipped = skipped_runs(problem, names, seconds, by_name=were_named)
    for note in skipped_notes(list(skipped.values())):
        log.info("%s", note)
    to_start = [name for name in names if name not in skipped]
    warn_of_unread_options(settings.solving, [SOLVERS[name] for name in to_start])
    return [*run_solvers(job, to_start, seconds, yardsticks), *skipped.values()]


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


def _job_for(names: Sequence[str], settings: CommandSettings, inputs: Inputs) -> Job:
    """Return the problem with the options of these solvers, and of the one for the optimum."""
    time_limit = SHARE_OF_TIME_TO_USE * settings.comparing.seconds_per_solver
    options = {}
    for name in (*names, BEST_TOTAL):
        as_set = options_for(SOLVERS[name], settings.solving, inputs)
        options[name] = replace(as_set, time_limit=time_limit)
    return Job(inputs.problem, options, has_even_loads=settings.wishes.even_loads)


def _named_apart(runs: Sequence[Run]) -> list[Run]:
    """Number the runs that repeat a name, as a saved run may well be called FairFlow too."""
    times_seen: Counter[str] = Counter()
    renamed = []
    for each in runs:
        times_seen[each.name] += 1
        if times_seen[each.name] == 1:
            renamed.append(each)
        else:
            renamed.append(replace(each, name=f"{each.name} ({times_seen[each.name]})"))
    return renamed
