"""The cost of seniority, institution and reciprocity rules on the simulated cvpr venue.

python benchmarks/rules.py
"""

import logging
import math

import numpy as np
from instances import simulated_matrices
from measure import Targets, print_header, print_row, timed
from scipy.sparse import coo_array

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.warm import warm_up

DEMAND = 3
LOAD = 6
RUNS = 7  # of anything quick, of which the best counts

SENIOR_SHARE = 0.4
INSTITUTIONS = 300
AUTHORS_PER_PAPER = 3
AUTHORS_AMONG_BEST = 50  # a paper's authors are among this many of its best reviewers


def at_least_one(name, members):
    """Return the rule that each paper gets one of these reviewers, or more."""
    return {"name": name, "comparator": ">=", "bound": 1, "members": members}


def simulated_rules(scores, seed=0):
    """Return the arguments of `Problem` for a senior on each paper, institutions and authors."""
    rng = np.random.default_rng(seed)
    papers, reviewers = scores.shape
    seniors = rng.permutation(reviewers)[: int(SENIOR_SHARE * reviewers)]

    experts = np.argsort(-scores, axis=1)[:, :AUTHORS_AMONG_BEST]
    authors = rng.permuted(experts, axis=1)[:, :AUTHORS_PER_PAPER].ravel()
    their_papers = np.repeat(np.arange(papers), AUTHORS_PER_PAPER)

    sizes = 1 / np.arange(1, INSTITUTIONS + 1)  # Zipf's law
    institutions = rng.choice(INSTITUTIONS, reviewers, p=sizes / sizes.sum())
    return {
        "attribute_constraints": [at_least_one("Senior", seniors)],
        "institutions": institutions.tolist(),
        "authors": coo_array((np.ones(len(authors)), (their_papers, authors)), scores.shape),
    }


def planted_bounds(papers, reviewers, groups, seed=0, spare=0.02):
    """Return tight rules on overlapping groups, and the matrix of a hidden solution to them.

    In that solution, panels of DEMAND reviewers take LOAD papers each. Every paper needs a member
    of each group. A group has one member of each panel, and only a share `spare` more.
    """
    rng = np.random.default_rng(seed)
    panel_count = math.ceil(papers / LOAD)
    panels = rng.permutation(reviewers)[: DEMAND * panel_count].reshape(-1, DEMAND)
    on_no_panel = np.setdiff1d(np.arange(reviewers), panels)

    rules = []
    for number in range(groups):
        one_of_each_panel = panels[np.arange(len(panels)), rng.integers(0, DEMAND, len(panels))]
        spare_members = rng.permutation(on_no_panel)[: int(spare * len(panels))]
        rules.append(at_least_one(f"group {number}", np.append(one_of_each_panel, spare_members)))

    panel_of_paper = rng.permutation(papers) // LOAD
    solution = np.zeros((papers, reviewers), bool)
    solution[np.arange(papers)[:, None], panels[panel_of_paper]] = True
    return rules, solution


def measure(label, solver, scores, *, runs=1, **more):
    """Print a row and return its time, which includes making the `Problem` from `more`."""
    seconds, result = timed(lambda: solve(Problem(scores, DEMAND, LOAD, **more), solver), runs)
    welfare = f"{result.welfare:.2f}"
    print_row(label, solver, seconds, welfare, result.wef1_violations, result.method)
    return seconds


def measure_usual_rules(targets, scores, conflicts):
    """Time FairSequence without rules and with those of several seeds, and then Plus once."""
    plain = measure("none", "FairSequence", scores, runs=RUNS, conflicts=conflicts)
    for seed in range(3):
        rules = simulated_rules(scores, seed)
        label = f"seed {seed}"
        ruled = measure(label, "FairSequence", scores, runs=RUNS, conflicts=conflicts, **rules)
        targets.at_most(f"rules of seed {seed} / no rules", ruled / plain, 5)
    measure("seed 0", "FairSequencePlus", scores, conflicts=conflicts, **simulated_rules(scores))


def measure_tight_bounds(scores, conflicts):
    """Time both solvers under planted bounds. These have no target."""
    papers, reviewers = scores.shape
    for groups in (2, 4):
        bounds, solution = planted_bounds(papers, reviewers, groups)
        conflicts = conflicts & ~solution  # so that it stays a solution
        for solver in ("FairSequence", "FairSequencePlus"):
            label = f"{groups} tight bounds"
            measure(label, solver, scores, conflicts=conflicts, attribute_constraints=bounds)


def main():
    """Run the benchmark."""
    logging.disable(logging.WARNING)
    targets = Targets()
    warm_up(["FairSequencePlus"], with_rules=False)
    warm_up(["FairSequencePlus"], with_rules=True)
    scores, conflicts = simulated_matrices("cvpr")
    print_header("Rules", "Solver", "Seconds", "Welfare", "Violations", "Found by")
    measure_usual_rules(targets, scores, conflicts)
    measure_tight_bounds(scores, conflicts)
    targets.finish()


if __name__ == "__main__":
    main()
