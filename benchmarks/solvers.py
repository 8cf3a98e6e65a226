"""Every solver on the same venues, FairSequencePlus's time beside FairFlow's, and the audit's.

python benchmarks/solvers.py [DATA_FOLDER]
"""

import logging
from functools import partial

from datasets import REAL_SETS
from instances import real_problem, simulated_problem, solve_in_matcher
from measure import HAS_MATCHER, Targets, folder_argument, print_header, print_row, timed

from matcher_fairseq import audit, solve
from matcher_fairseq.solvers.warm import warm_up

OUR_SOLVERS = ("FairSequencePlus", "FairSequence", "GRRR", "TPMS", "PR4A", "CRR", "OpenFairIR")
MATCHERS_SOLVERS = ("FairFlow", "MinMax")
MOST_SECONDS = {"midl": {"CRR": 1, "OpenFairIR": 2}, "cvpr": {"CRR": 120, "OpenFairIR": 300}}
SPEED_TARGET_FROM = 500  # papers; from this size, Plus's time has a target beside FairFlow's
TITLES = ("Of optimum", "Lowest", "Lowest 10%", "Gini", "Violations", "Seconds", "Beats Plus on")

HIGH_IS_GOOD = (
    "welfare",
    "min_score",
    "lowest_decile_mean",
    "lowest_quartile_mean",
    "nash_welfare",
)
LOW_IS_GOOD = ("gini", "total_envy", "wef1_violations", "seconds")
TIE_TOLERANCE = 1e-9


def measure(problem, solver):
    """Return the audit's figures for a solver's result, with its "seconds" among them."""
    run = solve if solver in OUR_SOLVERS else solve_in_matcher
    seconds, result = timed(partial(run, problem, solver))
    return audit(problem, result).to_dict() | {"seconds": seconds}


def better_figures(figures, rival):
    """Return the names of the figures that beat a rival's. One that is undefined counts as 0."""
    better = []
    for name in (*HIGH_IS_GOOD, *LOW_IS_GOOD):
        excess = (figures[name] or 0) - (rival[name] or 0)
        advantage = excess if name in HIGH_IS_GOOD else -excess
        if advantage > TIE_TOLERANCE:
            better.append(name)
    return better


def print_solver(venue, solver, figures, plus_figures):
    """Print one solver's row."""
    print_row(
        venue,
        solver,
        f"{figures['share_of_optimum']:.2%}" if figures["valid"] else "invalid",
        f"{figures['min_score']:.3f}",
        f"{figures['lowest_decile_mean']:.3f}",
        f"{figures['gini']:.3f}",
        figures["wef1_violations"],
        f"{figures['seconds']:.2g}",
        ", ".join(better_figures(figures, plus_figures)),
    )


def compare_on(targets, venue, problem, *, with_matcher):
    """Print each solver's row for a venue, and note the times that have a target."""
    solvers = OUR_SOLVERS + MATCHERS_SOLVERS if with_matcher else OUR_SOLVERS
    results = {solver: measure(problem, solver) for solver in solvers}
    plus = results["FairSequencePlus"]
    for solver, figures in results.items():
        print_solver(venue, solver, figures, plus)

    for solver, most_seconds in MOST_SECONDS.get(venue, {}).items():
        targets.at_most(f"{venue}: {solver} (s)", results[solver]["seconds"], most_seconds)
    papers, _ = problem.shape
    if with_matcher and papers >= SPEED_TARGET_FROM:
        ratio = results["FairFlow"]["seconds"] / plus["seconds"]
        targets.at_least(f"{venue}: FairFlow's time / FairSequencePlus's", ratio, 50)


def time_the_audit(targets):
    """Note how long an audit takes on the largest dense venue."""
    problem = simulated_problem("cvpr18")
    assignment = solve(problem)
    seconds = timed(partial(audit, problem, assignment), runs=3).seconds
    targets.at_most("cvpr18: the audit's paper-side statistics (s)", seconds, 2)


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    targets = Targets()
    warm_up(OUR_SOLVERS)
    print_header("Venue", "Solver", *TITLES)
    folder = folder_argument()
    if folder:
        for name in REAL_SETS:
            compare_on(targets, name, real_problem(folder, name), with_matcher=HAS_MATCHER)
    compare_on(targets, "workshop", simulated_problem("workshop"), with_matcher=HAS_MATCHER)
    # The matcher's solvers take many minutes at this size.
    compare_on(targets, "cvpr", simulated_problem("cvpr"), with_matcher=False)
    time_the_audit(targets)
    targets.finish()


if __name__ == "__main__":
    main()
