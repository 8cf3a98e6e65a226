"""The library's `solve`."""

from collections.abc import Sequence
from dataclasses import replace

from ..assignment import Assignment
from ..assignment.submission import as_submission
from ..problem import Problem
from .options import Options
from .revision.wishes import Wishes
from .solve import assign_or_advise
from .table import DEFAULT_SOLVER, options_without_effect, our_solver


def solve(
    problem: Problem,
    solver: str = DEFAULT_SOLVER,
    *,
    seed: int | None = None,
    progress: bool = False,
    order: Sequence[int] | None = None,
    sample_size: int | None = None,
    threads: int | None = None,
    iterations: int = Options.iterations,
    time_limit: float | None = None,
    fairness_budget: float | None = None,
    previous: object = None,
    extra_changes: int = 0,
    partial: bool = False,
    even_loads: bool = False,
    perturbation: float = Options.perturbation,
    welfare_share: float = Options.welfare_share,
) -> Assignment:
    """Assign reviewers to papers, and check the result.

    An option that the solver does not read gets a warning. Warnings are in the result's
    `warnings`, and also go to the logger `matcher_fairseq`.

    Args:
        problem: The scores, conflicts, demands, loads, and any rules and probability limits.
        solver: "FairSequence" is the quickest. "FairSequencePlus" aims at WEF1 with nearly the
            best total score, and "FairRandomized" does so within probability limits. "GRRR",
            "RRR" and "WRP" are the paper's other sequences. "TPMS", "PR4A", "CRR", "OpenFairIR"
            and "PLRA" are baselines, which take no rules.
        seed: Repeats a run in which chance plays a part. Give none for a real venue with
            probability limits: a long, secret one is then made up, and is in the result.
        progress: Whether long steps show a bar on standard error.
        order: For RRR and WRP, the paper indices in picking order. By default they go by id.
        sample_size: For GRRR, how many papers it tries per step; 0 for all. The default is all
            up to 1,000 papers, and 100 above.
        threads: The most threads to use. The default is one per core.
        iterations: For PR4A, how many iterations to run; 0 for all.
        time_limit: The seconds after which FairSequencePlus and FairRandomized return the best
            that they have, and a repair under rules gives up. Without it, limits count work, and no
            result depends on the clock.
        fairness_budget: For FairSequencePlus and FairRandomized, the percentage of the total
            score that they may spend on low papers. The default is 0.4 to 0.95, by the venue.
        previous: An earlier assignment, of which the fewest pairs are changed. It is an
            `Assignment`, a papers x reviewers array, a list of each paper's reviewer indices,
            a mapping from paper id to reviewer ids, or a DataFrame of pairs.
        extra_changes: With `previous`, how many more pairs may be removed, against envy and for
            low papers.
        partial: Whether to fill the most seats where no assignment is complete.
        even_loads: Whether to make the highest load as low, and the lowest as high, as can be.
        perturbation: For PLRA, how strongly to spread the chances over more pairs, 0 to 1,000.
        welfare_share: For CRR, the part of the largest total score that it must reach, 0 to 1.

    Returns:
        A valid assignment. Its `wef1` says whether WEF1 holds, and its `method` how it was found.

    Raises:
        InputError: If an argument is malformed, or the solver cannot keep the problem's rules,
            or PLRA is given `previous`, `partial` or `even_loads`.
        SolverException: If no assignment exists. The message proves it, and says what to change.
        SolverFailedError: If a search under rules gave up, or a draw could not meet them. An
            assignment may exist.
    """
    options = Options(
        seed=seed,
        progress=progress,
        order=order,
        sample_size=sample_size,
        threads=threads,
        iterations=iterations,
        time_limit=time_limit,
        fairness_budget=fairness_budget,
        perturbation=perturbation,
        welfare_share=welfare_share,
    )
    wishes = Wishes(
        previous=None if previous is None else as_submission(problem, previous),
        extra_changes=extra_changes,
        partial=bool(partial),
        even_loads=bool(even_loads),
    )
    entry = our_solver(solver)
    unread = options_without_effect(options.given(), [entry], options.front_end)
    for notice in unread:
        options.warn(notice)
    assignment = assign_or_advise(problem, entry, options, wishes)
    for notice in assignment.notices:
        options.warn(notice)
    return replace(assignment, notices=(*unread, *assignment.notices))
