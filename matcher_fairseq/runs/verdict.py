"""The verdict on a result, with all that the conference's files show, and what to type next."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from ..assignment import Assignment, Note
from ..auditing.audit import Audit
from ..auditing.verdict import Concern, Reason, Verdict, reasons_in, what_was_checked
from ..comparing import Run
from ..conference.amendments import allowed_pairs
from ..conference.builder import Setup
from ..conference.undeclared import LikelyConflicts
from ..messages.front_ends import COMMAND_LINE
from ..messages.kinds import AboutCommand, AboutFile, AboutRerun, AboutVenue
from ..messages.notices import Notice
from ..messages.wording import in_natural_order, listed
from ..settings import Settings
from ..settings.commands import FLAGS
from ..settings.flags import Takes
from ..solvers.kinds import AboutRun
from ..solvers.table import FAIREST, SOLVERS
from ..solvers.verification import RANDOM_MATCH, limits_ignored
from ..sources.pulled import LASTING_WARNINGS
from ..venue.discretion import is_withheld
from .next_commands import Flags, NextCommands, flag_words
from .record import as_listed

# The warnings after which a conflict or a review may be lost, or the result is not what was meant.
# Any other only says how the input was read.
NEED_ACTION = {
    AboutCommand.UNSCORED_IDS_ASSIGNED,
    AboutFile.AUTHORS_NOT_MATCHED,
    AboutFile.DOUBTFUL_CONFLICT,
    AboutFile.IMPORT_MAY_FAIL,
    AboutFile.REVIEWS_NOT_KEPT,
    AboutRerun.REVISES_OLDER_ASSIGNMENT,
    AboutRun.LIMITS_IGNORED,
    AboutRun.RANDOM_MATCH,
    AboutVenue.TO_UNDO,
    *LASTING_WARNINGS,
}

# The extra changes that are suggested against envy: so many a violation, up to a limit. More end
# more envy, and move more papers that people may have begun to read.
CHANGES_PER_VIOLATION = 3
MOST_EXTRA_CHANGES = 100
LONGER_SEARCH = 600  # seconds, at the least

# The share of its ceiling that the lowest paper must lack before another solver is suggested.
WELL_BELOW = 0.1

Result = Assignment | Audit


def verdict_on(result: Result, setup: Setup, commands: NextCommands) -> Verdict:
    """Say whether a result can be sent out. Each reason comes with its command, if it has one."""
    breaches = result.breaches if isinstance(result, Audit) else ()
    if breaches and "solver" in commands.made_with:  # `match` would refuse that one, or its result
        commands = replace(commands, made_with={**commands.made_with, "solver": FAIREST})
    warnings = [
        each
        for each in warnings_on(result, setup, commands)
        if _matters(each, commands.settings) and not is_withheld(each, setup.facts.own_papers)
    ]
    undeclared = setup.undeclared
    dismissed = undeclared.facts.pairs_of(list(allowed_pairs(undeclared.facts)))
    likely = undeclared.likely_among(result.pair_set.without(dismissed))
    needed = {**_restored(warnings, commands.settings), **_barring_likely_conflicts(likely)}
    commands = replace(commands, needed=needed)

    own = reasons_in(result.problem, breaches, result.unfilled, result.wef1_violations)
    reasons = [_with_command(reason, result, commands) for reason in own]
    reasons += [_of_warning(each, commands) for each in warnings]
    if likely is not None:
        reasons += _of_likely_conflicts(likely, commands)
    looked_for = likely.what_was_checked() if likely else ""
    checked = what_was_checked(result.problem, looked_for_undeclared=looked_for)
    return Verdict(reasons, " ".join([checked, *_on_what_is_left_out(setup)]))


def _on_what_is_left_out(setup: Setup) -> Iterator[str]:
    """Yield a sentence on any rows that were ignored, and one on any warnings that are withheld."""
    sources = [each.facts["ignored_in"] for each in setup.notices if "ignored_in" in each.facts]
    if files := dict.fromkeys(Path(str(each)).name for each in sources):
        yield f"Rows with unknown ids were ignored in {listed(files)}."
    if setup.facts.own_papers:
        yield "Any warning about your own paper is withheld, so let another chair look too."


def warnings_on(result: Result | None, setup: Setup, commands: NextCommands) -> list[Notice]:
    """Return the warnings about the conference, and about how the result was made."""
    if isinstance(result, Assignment):
        return [*setup.notices, *result.notices]
    warnings = [*setup.notices, *setup.problem.notices]
    if setup.problem.scores.all_zero:
        warnings.append(RANDOM_MATCH)
    solver = SOLVERS.get(commands.solver or "")
    if result is not None and result.problem.limits and solver and not solver.honours_limits:
        warnings.append(limits_ignored(result.problem, solver))
    return warnings


def commands_for(run: Run, settings: Settings | None) -> NextCommands:
    """Return what words the commands about a row of a comparison, or about an audited file."""
    if settings is None:
        return NextCommands()
    varied = {key: text.split(",") if "," in text else text for key, text in run.varied.items()}
    if run.is_saved:
        files = {each.name: each.path for each in settings.comparing.other_runs}
        path = files.get(run.plain_name, settings.question.assignment)
        return NextCommands(settings, path, varied) if path else NextCommands()
    return NextCommands(settings, made_with={"solver": run.plain_name, **varied})


def advice_on_lowest_paper(assignment: Assignment) -> str:
    """Return the solver that would probably raise a lowest paper far below its ceiling, or ""."""
    solver = SOLVERS.get(assignment.solver)
    if solver is None or solver.fairer_solver is None or assignment.changes is not None:
        return ""
    lowest, ceiling = assignment.min_score, assignment.min_score_bound
    if lowest is None or ceiling is None or ceiling - lowest <= WELL_BELOW * abs(ceiling):
        return ""
    better = solver.fairer_solver
    return f"{better} would probably raise the lowest paper: --solver {better}"


def _matters(warning: Notice, settings: Settings | None) -> bool:
    if warning.kind is AboutRerun.SETTING_REPLACED:
        is_harmless = warning.facts["faults"] == {}
        return warning.facts["flag"] == "constraints" or not is_harmless
    if warning.kind is AboutFile.UNKNOWN_IDS:
        return bool(warning.facts.get("alike"))
    if warning.kind is AboutVenue.NO_CONFLICTS and settings and settings.sources.constraints:
        return False  # the chair has done as it advises
    return warning.kind in NEED_ACTION


def _again(reason: Reason, advice: str, flags: Flags, commands: NextCommands) -> Reason:
    """Return the reason with the command that adds some flags; or without one, with the flags."""
    if command := commands.again(flags):
        return reason._replace(advice=f"{advice} {commands.what_to_add()}".strip(), command=command)
    typed = shlex.join(map(str, flag_words(flags)))
    return reason._replace(advice=f"{advice} Run again with {typed}." if typed else advice)


def _with_command(reason: Reason, result: Result, commands: NextCommands) -> Reason:
    if reason.concern is Concern.BREACHES:
        if "solver" in commands.made_with:
            return _again(reason, f"{FAIREST} keeps every requirement.", {}, commands)
        advice = "If these are its settings, mend it with the fewest changes."
        return _again(reason, advice, {}, commands)
    if reason.concern is Concern.ENVY:
        return _against_envy(reason, result, commands)

    problem = result.problem
    neediest = min(
        result.unfilled, key=lambda at: (problem.demands[at], in_natural_order(problem.papers[at]))
    )
    command = commands.explained(problem.papers[neediest])
    if not command:
        return reason
    advice = f"{reason.advice} This shows what keeps each reviewer off such a paper."
    return reason._replace(advice=advice, command=command)


def _against_envy(reason: Reason, result: Result, commands: NextCommands) -> Reason:
    """Return the reason with the likeliest cure, given how the result was made."""
    is_made_afresh = isinstance(result, Assignment) and result.changes is None
    if not (is_made_afresh or "solver" in commands.made_with):
        return _with_extra_changes(reason, result, commands)

    name = result.solver if isinstance(result, Assignment) else str(commands.made_with["solver"])
    if (
        name in SOLVERS
        and not SOLVERS[name].beats_fair_sequence
        and not SOLVERS[name].honours_limits
    ):
        return _again(reason, f"{FAIREST} usually ends that.", {"solver": FAIREST}, commands)

    notices = result.notices if isinstance(result, Assignment) else ()
    if any(each.facts.get("time_may_help") for each in notices):
        given = commands.settings.solving.options.get("time_limit") if commands.settings else None
        seconds = max(LONGER_SEARCH, 2 * int(given) if isinstance(given, int | float) else 0)
        return _again(reason, "A longer search may end that.", {"time_limit": seconds}, commands)
    return _without_cure(reason, commands)


def _with_extra_changes(reason: Reason, result: Result, commands: NextCommands) -> Reason:
    """Advise more extra changes, unless the revision has left as many unused."""
    more = min(CHANGES_PER_VIOLATION * result.wef1_violations, MOST_EXTRA_CHANGES)
    allowed = 0
    if isinstance(result, Assignment) and commands.settings is not None:
        allowed = commands.settings.wishes.extra_changes or 0
        if allowed - _extra_changes_in(result) >= more:
            return _without_cure(reason, commands)
    advice = "Let a few more reviews move, which may end that."
    return _again(reason, advice, {"extra_changes": allowed + more}, commands)


def _extra_changes_in(revision: Assignment) -> int:
    for note in revision.notes:
        if note.kind is Note.CHANGES:
            return cast(int, note.facts["removed"]) - cast(int, note.facts["fewest"])
    return 0  # the counts are withheld from a chair who is an author


def _without_cure(reason: Reason, commands: NextCommands) -> Reason:
    advice = "Look at the envious papers, and recruit for them or accept it."
    return reason._replace(advice=advice, command=commands.explained())


def _restored(warnings: Sequence[Notice], settings: Settings | None) -> Flags:
    """Return each replaced setting that takes several values, with the old ones and the new."""
    restored = {}
    for warning in warnings:
        if warning.kind is AboutRerun.SETTING_REPLACED and settings is not None:
            flag = FLAGS[str(warning.facts["flag"])]
            if flag.takes is not Takes.ONE:
                lost = cast(list[object], warning.facts["replaced"])
                now = cast(tuple[object, ...], settings.by_name()[flag.field])
                restored[flag.name] = as_listed((*lost, *now))
    return restored


def _of_warning(warning: Notice, commands: NextCommands) -> Reason:
    """Return a warning as a reason. Its own words say what to do."""
    reason = Reason(Concern.WARNING, COMMAND_LINE.word(warning))
    if "better_solver" in warning.facts:
        return reason._replace(command=commands.anew({"solver": warning.facts["better_solver"]}))
    if warning.facts.get("flag") in commands.needed:
        return reason._replace(command=commands.again({}))
    if warning.kind is AboutRun.RANDOM_MATCH:
        reason = reason._replace(advice="Give scores or bids; the command `score` makes some.")
    if command := commands.repeated():
        advice = f"{reason.advice} When you have seen to that, run this again."
        return reason._replace(advice=advice.lstrip(), command=command)
    return reason


def _barring_likely_conflicts(likely: LikelyConflicts | None) -> Flags:
    if likely is None or not likely.kinds_to_bar:
        return {}
    return {"conflicts_from": [*likely.barred_kinds, *likely.kinds_to_bar]}


def _of_likely_conflicts(likely: LikelyConflicts, commands: NextCommands) -> Iterator[Reason]:
    one_by_one = "Bar each pair that is a conflict, and dismiss any other with --allow."
    if likely.pairs:
        reason = Reason(Concern.LIKELY_CONFLICTS, f"{likely.pairs_in_words()}.")
        if barring := _barring_likely_conflicts(likely):
            yield _again(reason, "Bar such pairs.", barring, commands)
        else:  # they are forced or kept, or the assignment is not valid
            command = commands.barring(*likely.pairs[0][:2])
            yield reason._replace(advice=one_by_one, command=command)
    if likely.near_misses:
        command = commands.barring(*likely.near_misses[0][:2])
        yield Reason(Concern.NEAR_MISSES, f"{likely.near_misses_in_words()}.", one_by_one, command)
