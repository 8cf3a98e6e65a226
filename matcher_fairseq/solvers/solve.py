"""What every run of one of our solvers does: check, draw, adjust, solve and verify.

No solver knows of wishes or of probability limits. A draw leaves it only some of the pairs. The
wishes become an ordinary problem, in which the earlier pairs that can stay are forced, papers that
cannot be filled ask for fewer reviewers, and the least and the most load are closer together.
"""

from dataclasses import replace

from ..assignment import Assignment
from ..errors import InputError
from ..messages.notices import Notice, Remedy
from ..messages.wording import joined, listed
from ..problem import Problem
from ..problem.variants import with_bounds
from .advice import advising_partial
from .answers import answer_to
from .kinds import Refused
from .options import Options, whole_numbers
from .randomized import drawn_for, without_earlier_pairs
from .revision import adjust, reports
from .revision.wishes import NO_WISHES, Wishes
from .run import Run
from .table import DEFAULT_SOLVER, FOR_LIMITS, FOR_RULES, Solver
from .verification import verified

# With even loads, the share of a time limit that the run itself gets. The rest is for the run
# without them, which tells what they cost.
SHARE_WITH_EVEN_LOADS = 1 / 2


def assign(
    problem: Problem, solver: Solver, options: Options, wishes: Wishes = NO_WISHES
) -> Assignment:
    """Solve a problem and check the answer. It is left to the caller to pass its warnings on.

    Raises:
        InputError: If the solver cannot keep the problem's rules or grant the wishes.
        SolverException: If no assignment exists.
        SolverFailedError: If the solver gave up.
    """
    check_wishes(solver, wishes)
    check_takes_rules(problem, solver)
    whole_run = Run(options.only(solver.options))
    with drawn_for(solver, problem, wishes, whole_run) as drawn:
        run = whole_run.part(SHARE_WITH_EVEN_LOADS) if wishes.even_loads else whole_run
        adjusted = adjust(drawn, wishes, run)
        found, fewest = answer_to(adjusted, solver, wishes, run)
        served = with_bounds(drawn, demands=adjusted.problem.demands)
        wished = reports.in_words(wishes, is_short=len(found.pairs) < int(drawn.demands.sum()))
        result = verified(served if wishes.partial else drawn, solver.name, found, run, wished)

        result = reports.with_reports(result, drawn, wishes, adjusted, fewest=fewest, run=run)
        if wishes.even_loads:
            usual = adjust(drawn, wishes._replace(even_loads=False), whole_run)
            usual_pairs = answer_to(usual, solver, wishes, whole_run).found.pairs
            usual_total = float(problem.scores.totals(usual_pairs).sum())
            result = reports.with_cost_of_even_loads(result, usual_total)
    if result.draw is None or wishes.previous is None:
        return result
    return replace(result, draw=without_earlier_pairs(result.draw, wishes.earlier_pairs(problem)))


def assign_or_advise(
    problem: Problem, solver: Solver, options: Options, wishes: Wishes
) -> Assignment:
    """Do as `assign` does; but a "no solution" advises a partial assignment, if that would help."""
    if wishes.partial or not solver.takes_later_changes:
        return assign(problem, solver, options, wishes)
    exempt = wishes.earlier_pairs(problem)
    with advising_partial(problem, options, within_limits=solver.works_on_a_draw, exempt=exempt):
        return assign(problem, solver, options, wishes)


def check_wishes(solver: Solver, wishes: Wishes) -> None:
    """Raise an `InputError` if the wishes make no sense, or the solver cannot grant them."""
    whole_numbers(0).check(wishes.extra_changes, "The number of extra changes")
    if wishes.extra_changes and wishes.previous is None:
        text = "Extra changes need a previous assignment."
        raise InputError(Notice(Refused.EXTRA_CHANGES_ALONE, text))
    if wishes != NO_WISHES and not solver.takes_later_changes:
        instead = FOR_LIMITS if solver.honours_limits else DEFAULT_SOLVER
        text = f"{solver.name} cannot revise, leave seats open or even loads; {instead} can."
        raise InputError(Notice(Refused.LATER_CHANGES, text, {"solver": solver.name}))


def check_takes_rules(problem: Problem, solver: Solver) -> None:
    """Raise an `InputError` if the problem has rules that the solver cannot keep."""
    if solver.takes_rules_of(problem):
        return
    rules = problem.rules.names()
    instead = FOR_LIMITS if problem.limits else joined(FOR_RULES, "or")
    text = f"{solver.name} cannot honour these rules: {listed(rules, 3)}. Use {instead}."
    facts = {"solver": solver.name, "rules": rules}
    raise InputError(Notice(Refused.RULES, text, facts, Remedy.COMPARE_DESPITE_RULES))
