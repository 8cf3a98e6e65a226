"""The command `check`, which tries a venue's files and writes nothing."""

from collections.abc import Mapping, Sequence

from ...errors import NoSolutionError
from ...messages.logs import warn
from ...messages.notices import Remedy
from ...messages.wording import counted, printable
from ...problem import Problem
from ...runs import explaining_who_takes_part, read_quietly, understood
from ...runs.judging import ON_COMMAND_LINE, adjusted_for
from ...settings import Settings
from ...solvers.advice import advising_partial
from ...solvers.optimum.nesting import holds_all_rules, nesting_of
from ...solvers.picking.unchecked import valid_assignment
from ...solvers.revision import has_duties
from ...solvers.revision.wishes import Wishes
from ...solvers.run import Run
from . import DONE

NO_RESULT = "gives no assignment, and must not be redrawn"


def run(settings: Settings) -> int:
    """Print how the files are understood, and that an assignment exists; or raise the proof."""
    setup = read_quietly(settings)
    print(understood(setup), flush=True)
    _print_spellings(setup.undeclared.facts.institutions.spellings())
    problem = setup.problem
    warn(problem.notices)
    is_partial = settings.wishes.partial
    with explaining_who_takes_part(setup):
        _check_seats(problem, is_partial=is_partial)
        if is_partial and problem.limits and has_duties(problem):
            print(_about_draws(problem, "to give even a partial assignment", may_be_short=True))
    return DONE


def _check_seats(problem: Problem, *, is_partial: bool) -> None:
    """Print whether all the seats can be filled, within any limits too; or raise the proof."""
    served = adjusted_for(problem, Wishes(partial=True)) if is_partial else problem
    if (served.demands < problem.demands).any():
        _print_partial(problem, served)
        return
    with advising_partial(problem, ON_COMMAND_LINE, within_limits=True):
        valid_assignment(problem, Run(ON_COMMAND_LINE))
    if problem.limits and not _limits_can_be_met(problem, is_partial=is_partial):
        print("A valid assignment exists, but within the probability limits only a partial one.")
        return

    print("A valid assignment exists.")
    if problem.limits and not holds_all_rules(nesting_of(problem), problem):
        print("The probability limits can be met, with each rule by itself.", flush=True)
        aim = "to meet all the rules together"
        print(_about_draws(problem, aim, outcome="leaves seats open" if is_partial else NO_RESULT))
    elif problem.limits:
        print("The probability limits can be met.")


def _print_spellings(spellings: Mapping[str, Sequence[str]]) -> None:
    """List all that are taken for one institution, so that the chair can correct any."""
    if spellings:
        print("Taken for one institution (--same_institution joins others, or parts these):")
    for name, texts in spellings.items():
        print(printable(f"  {name}: {'; '.join(map(repr, texts))}"))


def _print_partial(problem: Problem, served: Problem) -> None:
    filled = int(served.demands.sum())
    seats = counted(int(problem.demands.sum()), "seat")
    print(f"A valid partial assignment exists. It fills {filled:,} of {seats}.")
    if problem.limits:
        print("Within the probability limits it may fill fewer.")


def _about_draws(
    problem: Problem, aim: str, *, outcome: str = NO_RESULT, may_be_short: bool = False
) -> str:
    """Try throw-away draws, and return how many failed at an aim, and at what limit none did."""
    from ...solvers.randomized.trials import try_draws  # it loads OR-Tools

    draws, failed, safer_limit = try_draws(problem, Run(ON_COMMAND_LINE), may_be_short=may_be_short)
    if not failed:
        return f"A draw may still fail {aim}; none of {draws} throw-away draws did."
    advice = "Some failed at every limit up to 0.99, so relax a rule or add reviewers."
    if safer_limit is not None:
        advice = f"At a limit of {safer_limit:g} for all pairs, none of {draws} failed."
    return (
        f"A draw may still fail {aim}, and {failed} of {draws} throw-away draws did. A real one "
        f"that fails {outcome}. {advice}"
    )


def _limits_can_be_met(problem: Problem, *, is_partial: bool) -> bool:
    """Return whether the limits allow every seat to be filled, and each rule to be kept.

    Raises:
        NoSolutionError: If they do not, and a partial assignment is not wanted or would not help.
    """
    # These load OR-Tools, which only a venue with limits needs.
    from ...solvers.randomized.fractional import Shares
    from ...solvers.randomized.too_low import check_each_rule_within_limits, enough_pairs

    nesting = nesting_of(problem)
    try:
        with advising_partial(problem, ON_COMMAND_LINE, within_limits=True):
            enough_pairs(Shares(problem, Run(ON_COMMAND_LINE), nesting=nesting))
            check_each_rule_within_limits(problem, nesting, Run(ON_COMMAND_LINE))
    except NoSolutionError as error:
        if is_partial and error.notice.remedy is Remedy.ALLOW_PARTIAL:
            return False
        raise
    return True
