"""Compares the values of some settings, on a conference that is read once."""

import math
from argparse import ArgumentTypeError
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from ..comparing import FAILED, Run
from ..conference import Conference
from ..conference.builder import Setup
from ..errors import NoSolutionError, SolverFailedError, refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import log, warn
from ..messages.notices import Notice
from ..messages.wording import counted
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.probability_limits import Limits
from ..problem.rules import Group
from ..report.comparison import NO_SOLUTION
from ..settings import SUBJECTS, Settings
from ..settings.commands import COMMANDS
from ..settings.flags import Flag, ParsedValue, Takes
from ..settings.values import Variation
from ..solvers.kinds import NoSolution
from ..solvers.options import OPTIONS
from ..solvers.revision import adjust
from ..solvers.revision.wishes import Wishes
from ..solvers.run import Run as SolverRun
from ..solvers.table import FAIREST, FOR_LIMITS
from . import read_conference_of, understood
from .comparing import Comparison, compare_runs, saved_assignments
from .judging import ON_COMMAND_LINE
from .record import record_of_audits


class _Choice(NamedTuple):
    """One value of one setting."""

    flag: Flag
    text: str
    value: ParsedValue


def compare_variations(settings: Settings) -> Comparison:
    """Read the conference, and compare the solvers under each combination of `--vary`'s values.

    Raises:
        InputError: If a setting cannot be varied, or a value does not fit the conference.
    """
    combinations = list(product(*_choices_in(settings)))
    conference = read_conference_of(_with_choices(settings, combinations[0]))
    # All are built first, so that a bad value is refused before any solver runs.
    setups = [_setup_with(conference, settings, combinations[0])]
    log.info("%s", understood(setups[0]))
    as_first_understood = list(conference.notices.of_flags)
    setups += [_setup_with(conference, settings, choices) for choices in combinations[1:]]
    conference.notices.of_flags = as_first_understood  # which the report shows too

    runs = []
    for choices, setup in zip(combinations, setups, strict=True):
        varied = {choice.flag.name: choice.text for choice in choices}
        log.info("With %s:", ", ".join(f"{key} {text}" for key, text in varied.items()))
        runs += [run.under(varied) for run in _runs_for(_with_choices(settings, choices), setup)]
    _warn_of_idle_settings(runs)
    made_a_draw = any(setup.problem.limits for setup in setups)
    record = record_of_audits(settings, setups[0], made_a_draw=made_a_draw)
    return Comparison(runs, setups[0], record)


def _choices_in(settings: Settings) -> list[list[_Choice]]:
    """Return the parsed values of each varied setting."""
    flags = {flag.name: flag for flag in COMMANDS["compare"].flags_in_files() if _has_numbers(flag)}
    choices: dict[str, list[_Choice]] = {}
    for variation in settings.comparing.vary:
        key = variation.key
        if key not in flags:
            text = f"--vary takes no {key}; it takes {', '.join(sorted(flags))}."
            raise refusal(BadFile.FLAGS_DO_NOT_FIT, text, flag="vary", key=key)
        if key in choices:
            text = f"--vary names {key} twice; give all its values at once."
            raise refusal(BadFile.FLAGS_DO_NOT_FIT, text, flag="vary", key=key)
        choices[key] = [_parsed(flags[key], text, variation) for text in variation.texts]
        _warn_if_overruled(settings, choices[key])
    return list(choices.values())


def _has_numbers(flag: Flag) -> bool:
    if flag.takes in (Takes.ONE, Takes.SEVERAL):
        with suppress(ArgumentTypeError, ValueError):
            return isinstance(flag.parse("1"), int | float)
    return False


def _parsed(flag: Flag, text: str, variation: Variation) -> _Choice:
    is_a_list = flag.takes is Takes.SEVERAL
    try:
        numbers = tuple(map(flag.parse, text.split(",") if is_a_list else [text]))
        if not all(isinstance(number, int | float) for number in numbers):
            raise ArgumentTypeError(f"{text!r} is not a number")
    except ArgumentTypeError as error:
        message = f"--vary {variation}: {error}."
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, message, flag="vary", key=flag.name) from error
    return _Choice(flag, text, numbers if is_a_list else numbers[0])


def _warn_if_overruled(settings: Settings, choices: Sequence[_Choice]) -> None:
    """Warn if the setting's own flag gives a value that no row has. A settings file just yields."""
    flag = choices[0].flag
    given = settings.by_name().get(flag.field)
    is_usual = given in (None, (), getattr(type(settings.comparing), flag.field, None))
    is_from_file = settings.file is not None and flag.field not in settings.file.beside
    if not (is_usual or is_from_file or given in [choice.value for choice in choices]):
        text = f"--{flag.name} has no effect, as --vary gives it other values."
        warn([Notice(AboutFile.UNUSED_CHOICE, text, {"flag": flag.name})])


def _warn_of_idle_settings(runs: Sequence[Run]) -> None:
    """Warn of each setting whose values all gave the same assignment, whatever the others were."""
    for key in runs[0].varied if runs else ():
        alike_but_for_key = defaultdict(list)
        for run in runs:
            if not run.is_saved:
                others = [text for name, text in run.varied.items() if name != key]
                alike_but_for_key[(run.plain_name, *others)].append(run)
        if alike_but_for_key and all(map(_have_one_result, alike_but_for_key.values())):
            text = (
                f"--vary {key} made no difference to any assignment. If it should have, see "
                "whether a column or another setting overrules it."
            )
            warn([Notice(AboutFile.UNUSED_CHOICE, text, {"flag": "vary", "key": key})])


def _have_one_result(runs: Sequence[Run]) -> bool:
    """Say whether there are several runs, and all have the same assignment."""
    results = [run.audit.pair_set.keys.tobytes() for run in runs if run.audit]
    return len(results) == len(runs) > 1 and len(set(results)) == 1


def _values_for(subject: type, choices: Sequence[_Choice]) -> Mapping[str, ParsedValue]:
    """Return the values of those choices that are fields of one subject of the settings."""
    names = {each.name for each in fields(subject)}
    return {choice.flag.field: choice.value for choice in choices if choice.flag.field in names}


def _with_choices(settings: Settings, choices: Sequence[_Choice]) -> Settings:
    subjects = {
        name: replace(getattr(settings, name), **_values_for(subject, choices))
        for name, subject in SUBJECTS.items()
    }
    options = {each.flag.field: each.value for each in choices if each.flag.field in OPTIONS}
    subjects["solving"] = replace(settings.solving, options={**settings.solving.options, **options})
    return replace(settings, **subjects)


def _setup_with(conference: Conference, settings: Settings, choices: Sequence[_Choice]) -> Setup:
    values = _values_for(type(conference.policy), choices)
    policy = replace(conference.policy, at_most=settings.policy.at_most, **values)
    policy = policy.with_one_rule_on_institutions()  # the stricter one holds, as in `match`
    limits = conference.limits
    for choice in choices:
        if choice.flag.field == "probability_limits":
            limits = Limits.uniform(choice.value, conference.shape)
    return replace(conference, policy=policy, limits=limits).setup


def _runs_for(settings: Settings, setup: Setup) -> list[Run]:
    """Return the rows of one combination. That it has no solution is a row too."""
    solvers = settings.comparing.solvers
    if solvers is None:
        solvers = (FOR_LIMITS if setup.problem.limits else FAIREST,)
    settings = replace(settings, comparing=replace(settings.comparing, solvers=solvers))
    saved = saved_assignments(setup)
    try:
        runs = list(compare_runs(settings, setup, saved).runs)
    except (NoSolutionError, SolverFailedError) as error:
        runs = [Run(name, setback=error.notice) for name in dict.fromkeys(solvers)]
        if saved:
            only_saved = replace(settings, comparing=replace(settings.comparing, solvers=()))
            runs += compare_runs(only_saved, setup, saved).runs
    return [_with_shortage(run, setup.problem) for run in runs]


def _with_shortage(run: Run, problem: Problem) -> Run:
    """Return a run that has no solution with how many reviews are short, and any other as it is."""
    proof = run.setback
    if proof is None or not isinstance(proof.kind, NoSolution):
        return run
    facts: dict[str, object] = {"reason": proof.text.removeprefix(FAILED)}
    short, for_one_paper, is_proved = _reviews_short(problem, proof)
    reviews = math.ceil(short)
    if not reviews:
        return replace(run, setback=Notice(proof.kind, NO_SOLUTION, facts))

    group = _scarce_group(problem, proof)
    if group is None:
        reviewers = max(_people_for(short, problem.max_papers, problem), for_one_paper)
    else:  # each of its reviews opens several seats
        lacking = cast(float, proof.facts.get("short") or proof.facts["shortfall"])
        reviewers = _people_for(lacking, problem.max_papers[group.members], problem)
    text = (
        f"{NO_SOLUTION}: {'' if is_proved else 'up to '}{counted(reviews, 'review')} short, "
        f"about {counted(reviewers, 'more reviewer')}{f' of {group.name}' if group else ''}"
    )
    facts |= {"reviews_short": reviews, "reviewers_short": reviewers}
    return replace(run, setback=Notice(proof.kind, text, facts))


def _scarce_group(problem: Problem, proof: Notice) -> Group | None:
    """Return the required group whose reviews a proof has counted, if it blames just one."""
    if not proof.facts.keys() & {"short", "shortfall"}:
        return None
    blamed = cast(list[object], proof.facts.get("rules", [proof.facts.get("rule")]))
    groups = [group for group in problem.rules.groups if group.least and str(group) in blamed]
    is_of_one = len(groups) == 1 and proof.kind is not NoSolution.RULES_UNMET_TOGETHER
    return groups[0] if is_of_one else None


def _people_for(reviews: float, maximums: Ints, problem: Problem) -> int:
    """Return how many people give these reviews, if each takes the median of these maximums."""
    most_for_anyone = problem.shape[0] * problem.limits.default
    loads = np.minimum(maximums[maximums > 0], most_for_anyone)
    return math.ceil(reviews / (float(np.median(loads)) if loads.any() else 1.0))


class _Shortage(NamedTuple):
    reviews: float  # under limits, on average
    for_one_paper: int  # the most that one lacks
    is_proved: bool


def _reviews_short(problem: Problem, proof: Notice) -> _Shortage:
    """Return the seats that the fullest assignment leaves open; or under limits, the proof's."""
    if proof.kind in (NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS, NoSolution.LIMITS_TOO_LOW_FOR_RULES):
        return _Shortage(cast(float, proof.facts["shortfall"]), 0, is_proved=True)
    try:
        fullest = adjust(problem, Wishes(partial=True), SolverRun(ON_COMMAND_LINE))
    except (NoSolutionError, SolverFailedError):  # open seats are not what is lacking
        return _Shortage(0, 0, is_proved=True)
    missing = problem.demands - fullest.problem.demands
    return _Shortage(int(missing.sum()), int(missing.max()), fullest.is_proved)
