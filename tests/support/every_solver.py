"""Runs every solver on seeded venues, so that ways of running the kernels can be compared."""

from functools import cache

import workloads
from ruled import ruled_venue
from venues import awkward_venue, contested_venue

from matcher_fairseq import Problem, SolverException, SolverFailedError, audit, solve
from matcher_fairseq.solvers.alternates import alternates
from matcher_fairseq.solvers.table import OUR_SOLVERS

ANNEALERS = ("FairSequencePlus", "FairRandomized")


def outcome(problem, solver):
    """Return a run's result, alternates and audit, or else its error, in JSON's types."""
    try:
        found = solve(problem, solver, seed=0)
    except (SolverException, SolverFailedError) as error:
        return str(error)
    bundles = tuple(tuple(reviewers) for reviewers in found.reviewers)
    return [found.reviewers, found.method, alternates(found, 2), figures_of(problem, bundles)]


@cache
def figures_of(problem, bundles):
    """Return an assignment's audit. Several solvers often find the same one."""
    return audit(problem, bundles, optimum=False).to_dict()


def small_problems():
    """Return problems without rules, by name: dense and sparse, one wide, and some with limits."""
    problems = {}
    for seed in range(40):
        default = [None, 0, 0.5][seed % 3]
        problems[f"awkward {seed}"] = awkward_venue(seed, 12, 9).problem(default=default)
    for seed in range(20):
        problems[f"contested {seed}"] = contested_venue(seed).problem()
    problems["wide"] = Problem(workloads.dense(12, 500)[0], 3, 1)
    for seed in range(8):
        problems[f"limited {seed}"] = contested_venue(seed).problem(probability_limits=0.7)
    return problems


def quick_outcomes():
    """Return, by name, the outcomes that plain Python too can reach in seconds."""
    outcomes = {}
    for name, problem in small_problems().items():
        for solver in OUR_SOLVERS:
            if solver not in ANNEALERS or name in ("contested 0", "contested 1"):
                outcomes[f"{name}, {solver}"] = outcome(problem, solver)
    return outcomes


def long_outcomes():
    """Return, by name, outcomes that need machine code: of annealing, rules and larger venues."""
    problems = small_problems()
    outcomes = {}
    for name in list(problems)[::3]:
        for solver in ANNEALERS:
            outcomes[f"{name}, {solver}"] = outcome(problems[name], solver)
    for seed in range(20):
        ruled = ruled_venue(seed)
        for solver in ("FairSequence", "GRRR", *ANNEALERS):
            outcomes[f"ruled {seed}, {solver}"] = outcome(
                ruled.venue.problem(**ruled.rules), solver
            )
    for setting, arguments in workloads.settings("workshop"):
        problem = Problem(**arguments)
        outcomes[f"workshop, {setting}"] = outcome(problem, "FairSequence")
        if setting == "bids":
            outcomes["workshop, annealed"] = outcome(problem, "FairSequencePlus")
    return outcomes
