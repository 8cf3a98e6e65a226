"""The commands' other work, for a notebook: scores, comparisons, reports, files and revisions."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from .assignment import Assignment
from .assignment.submission import as_submission
from .atomic import prepare_folder, write_files
from .auditing.audit import Audit, as_served
from .comparing import Run
from .conference import Conference
from .conference.builder import Setup
from .conference.facts import Facts
from .conference.undeclared import TiedPair, UndeclaredConflicts
from .errors import refusal
from .messages.kinds import AboutFile, BadFile, CommandRefused
from .messages.logs import Notices, warn
from .messages.notices import General, Notice
from .problem import Problem
from .problem.breaches import find_breaches
from .problem.labels import is_labelled
from .runs.comparing import Comparison, compare_runs
from .runs.folder import RunFolder, locked
from .runs.judging import yardsticks_for
from .runs.record import RunRecord, listed_settings
from .runs.results import result_files
from .runs.saving import RunSaver, prepare_output, prepare_report
from .runs.settings_file import Keywords, settings_in_keywords
from .runs.solving import SolvedVenue, alternates_for, read_wishes, solve_setup
from .settings.commands import ABOUT_THE_VENUE, COMMANDS
from .solvers.options import OPTIONS
from .sources import read_files, reader_for
from .sources.systems import check_ids

if TYPE_CHECKING:
    from pandas import DataFrame

# The flags of `compare` that say how to compare. The rest name files, or say what to print.
OF_COMPARING = {"solvers", "partial", "even_loads", "no_optimum", *OPTIONS} - {"order"}


def make_scores(**settings: object) -> "DataFrame | Path":
    """Make scores from topics and text, as the command `score` does.

    Args:
        **settings: The flags of `score` without their dashes, such as `papers`, `reviewers` and
            `publications`. A table may be a DataFrame.

    Returns:
        What `read_conference` takes as `scores`: a DataFrame of `paper`, `reviewer` and `score`;
        or with `output=PATH`, that path, to which they have been written.

    Raises:
        InputError: If a setting is bad, a table cannot be read, or there is nothing to score by.
    """
    from .runs.scoring import score_files  # loads SciPy

    flags = [flag.name for flag in COMMANDS["score"].flags_in_files()]
    parsed, frames, _ = _parsed("score", "make_scores", settings, allowed=flags)
    scored = score_files(parsed, reader_for(parsed, frames))
    return parsed.scoring.scores_file or scored.to_frame()


def compare(
    conference: Conference | Problem,
    solvers: Sequence[str] | None = None,
    *,
    assignments: Mapping[str, object] | None = None,
    **settings: object,
) -> Comparison:
    """Run several solvers, each in a process with a time limit, and audit their results.

    Args:
        conference: What `read_conference` returned, or a `Problem`.
        solvers: Their names, which may be the matcher's where that is installed. The default is
            those that suit the conference's size.
        assignments: More runs by their names, each in any form that `audit` takes.
        **settings: The flags of the command `compare` that steer it, without their dashes:
            `time_limit` for each solver, `partial`, `even_loads`, `no_optimum`, and the solvers'
            options such as `seed`.

    Returns:
        The comparison. Print it for its table. `audits` has each `Audit` by its run's name, and
        `to_dict()` every figure, with the reason why any solver gave no assignment.

    Raises:
        InputError: If a setting is bad, or there is nothing to compare.
        SolverException: If no assignment exists.
    """
    keywords = {"solvers": solvers, **settings}
    parsed = _parsed("compare", "compare", keywords, allowed=OF_COMPARING).settings
    setup = _setup_of(conference)
    given = [
        (name, as_submission(setup.problem, each)) for name, each in (assignments or {}).items()
    ]
    comparison = compare_runs(parsed, setup, given)
    shown = {**comparison.record.settings, **_settings_of(conference)}
    return replace(comparison, record=comparison.record._replace(settings=shown))


def likely_conflicts(conference: Conference, assignment: object = None) -> list[TiedPair]:
    """List the pairs in which the reviewer has something in common with an author.

    That is an institution, an e-mail domain or another submission. A warning says what could not
    be checked.

    Args:
        conference: What `read_conference` returned.
        assignment: One in any form that `audit` takes, to list only its pairs. Without it, the list
            has every such pair that is not barred.

    Returns:
        Named tuples of `paper`, `reviewer` and `reason`.

    Raises:
        InputError: If the conference has no authors or institutions to go by.
    """
    problem, _, _, undeclared, _ = _setup_of(conference)
    if assignment is None:
        pairs = undeclared.tied_pairs().without(problem.conflicts)
    else:
        given = as_submission(problem, assignment)
        warn(fault.message for fault in given.faults)
        pairs = given.pairs
    likely = undeclared.likely_among(pairs)
    if likely is None:
        text = "No conflict can be looked for, as the papers' authors are not known."
        raise refusal(BadFile.NOTHING_TO_INFER_FROM, text)
    if gaps := undeclared.gaps_in_words():
        warn([Notice(AboutFile.CONFLICTS_NOT_INFERRED, gaps)])
    return likely.pairs


def write_report(
    conference: Conference | Problem,
    result: object,
    path: str | os.PathLike[str],
    *,
    optimum: bool = True,
) -> None:
    """Write the report, which is one HTML page.

    Args:
        conference: What `read_conference` returned, or a `Problem`.
        result: An assignment in any form that `audit` takes, or what `compare` returned.
        path: The file to write, whose name ends in .html.
        optimum: Whether to find the largest total score. A comparison has decided that already.

    Raises:
        InputError: If the result is not of this conference, or the file cannot be written.
    """
    from .runs.reporting import page_of_run, write_page_of_audits  # loads Matplotlib

    keywords = {"report": path, "no_optimum": not optimum}
    results = settings_in_keywords("match", "write_report", keywords).settings.results
    assert results.report is not None
    prepare_report(results)
    setup = _setup_of(conference)
    record = RunRecord(_settings_of(conference), digests={}, has_secret_seed=False)
    if isinstance(result, Comparison):
        write_page_of_audits(results.report, result.runs, result.setup, result.record)
    elif isinstance(result, Assignment):
        _check_is_of(setup, result)
        write_files({results.report: page_of_run(result, None, setup, record, results)})
    else:
        audit = Audit(yardsticks_for(setup.problem, setup, results), result)
        write_page_of_audits(
            results.report, [Run("assignment", audit, is_saved=True)], setup, record
        )


def write_results(
    conference: Conference | Problem,
    assignment: Assignment,
    folder: str | os.PathLike[str],
    *,
    format: str | Sequence[str] | None = None,
    num_alternates: int | None = None,
) -> list[Path]:
    """Write the files that `match` does, but for run.toml, and keep an earlier run's beside them.

    Args:
        conference: What `read_conference` returned, or a `Problem`.
        assignment: What `solve` returned for it.
        folder: The folder to write in.
        format: "csv", "xlsx", the name of a conference system, or a list of those. The default is
            the system whose export was read, if any.
        num_alternates: The spare reviewers to list for each paper. The default is a pulled venue's
            own number, or else 3.

    Returns:
        The paths of the files.

    Raises:
        InputError: If the assignment is not valid for this conference, or cannot be written.
    """
    setup = _setup_of(conference)
    _check_is_of(setup, assignment)
    if format is None and isinstance(conference, Conference):
        format = conference.settings.results.format
    if num_alternates is None and setup.facts.form is not None:
        num_alternates = setup.facts.form.alternates
    keywords = {"output": folder, "format": format, "num_alternates": num_alternates}
    parsed = settings_in_keywords("match", "write_results", keywords).settings
    output = parsed.results.output
    check_ids(setup.problem, parsed.results.format)
    prepare_folder(output)

    alternates = alternates_for(assignment, setup, parsed.solving.alternates_per_paper)
    files = result_files(SolvedVenue(assignment, alternates), setup, parsed.results)
    with locked(output):
        RunFolder(output, files, inputs={}, has_record=False).save(record=None)
    return list(files)


def revise(
    folder: str | os.PathLike[str],
    *,
    drop: object = (),
    withdraw: object = (),
    conflict: Sequence[Sequence[object]] = (),
    assign: Sequence[Sequence[object]] = (),
    allow: Sequence[Sequence[object]] = (),
    edited: object = None,
    **settings: object,
) -> Assignment:
    """Change a run's assignment as little as possible and save it, as the command `revise` does.

    Args:
        folder: The folder of a run, with its run.toml.
        drop: A reviewer who gets no paper, or a list of them.
        withdraw: A paper that needs no review, or a list of them.
        conflict: Pairs of a paper and a reviewer to bar.
        assign: Pairs to force.
        allow: Pairs whose inferred conflict or earlier amendment is dismissed.
        edited: The assignment as people edited it: a file, a DataFrame, or a list of those.
        **settings: The flags of `match` without their dashes, such as `output`. Tables must be
            files, as the run's record names them.

    Returns:
        The new assignment. Its `changes` have the amendments as their reasons.

    Raises:
        InputError: If the folder has no run, or an amendment cannot be made. Nothing is saved.
        SolverException: If no assignment exists.
    """
    tables = dict(enumerate(_as_list(edited), start=1))
    frames = {Path(f"<edited {at}>"): each for at, each in tables.items() if is_labelled(each)}
    amending = {
        "run_folder": Path(folder),
        "drop": [str(name) for name in _as_list(drop)],
        "withdraw": [str(name) for name in _as_list(withdraw)],
        "conflict": _as_id_pairs(conflict, "conflict"),
        "assign": _as_id_pairs(assign, "assign"),
        "allow": _as_id_pairs(allow, "allow"),
        "edited": [
            Path(f"<edited {at}>" if is_labelled(each) else str(each))
            for at, each in tables.items()
        ],
    }
    parsed, other_frames, _ = settings_in_keywords("revise", "revise", settings, amending)
    if other_frames:
        text = f"revise needs a file for {next(iter(other_frames))}, as run.toml must name it."
        raise refusal(CommandRefused.BAD_SETTING, text)

    setup = read_files(parsed, reader_for(parsed, frames, with_digests=True)).setup
    prepare_output(parsed.results)
    wishes = read_wishes(parsed, setup)
    saver = RunSaver(parsed, setup)
    solution = solve_setup(parsed, setup, wishes)
    with saver.saved(solution):
        return solution.assignment


def _as_list(given: object) -> list[object]:
    if given is None:
        return []
    is_one = isinstance(given, str) or getattr(given, "ndim", 1) != 1
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def _as_id_pairs(pairs: object, keyword: str) -> list[list[str]]:
    listed = [_as_list(pair) for pair in _as_list(pairs)]
    if any(len(pair) != 2 for pair in listed):
        text = f"{keyword} takes a list of pairs, such as [(paper, reviewer)]."
        raise refusal(CommandRefused.BAD_SETTING, text, key=keyword)
    return [[str(name) for name in pair] for pair in listed]


def _parsed(
    command: str, caller: str, keywords: Mapping[str, object], *, allowed: Collection[str]
) -> Keywords:
    """Return a command's settings from a function's keywords, and refuse any of no use."""
    for keyword in keywords:
        if keyword.removesuffix("_") not in allowed:
            text = f"{caller} has no setting {keyword}; it takes {', '.join(sorted(allowed))}."
            raise refusal(CommandRefused.UNKNOWN_SETTING, text, key=keyword)
    return settings_in_keywords(command, caller, keywords)


def _setup_of(conference: Conference | Problem) -> Setup:
    if isinstance(conference, Conference):
        return conference.setup
    if not isinstance(conference, Problem):
        text = f"Expected a conference or a Problem first, not {type(conference).__name__}."
        raise refusal(General.BAD_INPUT, text)
    return Setup(conference, Facts(), Notices(), UndeclaredConflicts())


def _settings_of(conference: Conference | Problem) -> dict[str, object]:
    """Return the settings with which a conference was read, for a report."""
    if isinstance(conference, Problem):
        return {}
    listed = listed_settings(conference.settings)
    return {name: value for name, value in listed.items() if name in ABOUT_THE_VENUE}


def _check_is_of(setup: Setup, assignment: Assignment) -> None:
    """Refuse an assignment that was made for another problem, and is not valid for this one."""
    if not isinstance(assignment, Assignment):
        text = f"Expected what `solve` returned, not {type(assignment).__name__}."
        raise refusal(General.BAD_INPUT, text)
    problem = setup.problem
    solved = assignment.problem
    if (solved.papers, solved.reviewers) != (problem.papers, problem.reviewers):
        text = "The assignment is of other papers or reviewers than this conference has."
        raise refusal(CommandRefused.INVALID_FOR_VENUE, text)
    if assignment.unfilled:
        problem = as_served(problem, assignment.pair_set)
    if breaches := find_breaches(problem, assignment.pair_set):
        text = f"The assignment is not valid for this conference. {breaches[0].message}"
        raise refusal(CommandRefused.INVALID_FOR_VENUE, text)
