"""The cost of seniority, institution and reciprocity rules on the simulated cvpr venue.

python benchmarks/rules.py
"""

import logging

import numpy as np
import workloads
from measure import Targets, print_header, print_row, timed
from scipy.sparse import coo_array

from matcher_fairseq import Problem, solve
from matcher_fairseq.solvers.warm import warm_up

INSTITUTIONS = 300


def simulated_rules(scores, seed=0):
    """40% seniors; institutions of Zipf sizes; three authors a paper, among its best reviewers."""
    rng, (papers, reviewers) = np.random.default_rng(seed), scores.shape
    sizes = 1 / np.arange(1, INSTITUTIONS + 1)
    seniors = rng.permutation(reviewers)[: int(0.4 * reviewers)]
    experts = np.argsort(-scores, axis=1)[:, :50]
    cells = np.repeat(np.arange(papers), 3), rng.permuted(experts, axis=1)[:, :3].ravel()
    return {
        "attribute_constraints": [
            {"name": "Senior", "comparator": ">=", "bound": 1, "members": seniors}
        ],
        "institutions": rng.choice(INSTITUTIONS, reviewers, p=sizes / sizes.sum()).tolist(),
        "authors": coo_array((np.ones(3 * papers), cells), scores.shape),
    }


def planted_bounds(papers, reviewers, groups, seed=0, spare=0.02):
    """Overlapping groups, one of each a paper, with little more room than a hidden solution uses.

    Returns the rules and that solution, for a demand of 3 and a load of 6.
    """
    rng = np.random.default_rng(seed)
    panels = rng.permutation(reviewers)[: 3 * -(-papers // 6)].reshape(-1, 3)
    others = np.setdiff1d(np.arange(reviewers), panels)
    rules = []
    for number in range(groups):
        members = panels[np.arange(len(panels)), rng.integers(0, 3, len(panels))]
        members = np.append(members, rng.permutation(others)[: int(spare * len(panels))])
        rules.append(
            {"name": f"group {number}", "comparator": ">=", "bound": 1, "members": members}
        )
    solution = np.zeros((papers, reviewers), bool)
    solution[np.arange(papers)[:, None], panels[rng.permutation(papers) // 6]] = True
    return rules, solution


def main():
    logging.disable(logging.WARNING)
    targets = Targets()
    for with_rules in (False, True):
        warm_up(["FairSequencePlus"], with_rules=with_rules)
    scores, conflicts = workloads.dense(*workloads.SIZES["cvpr"][:2])

    def measure(label, solver, rules, runs):
        seconds, result = timed(
            lambda: solve(Problem(scores, 3, 6, conflicts=conflicts, **rules), solver), runs
        )
        print_row(
            label, solver, seconds, f"{result.welfare:.2f}", result.wef1_violations, result.method
        )
        return seconds

    print_header("Rules", "Solver", "Seconds", "Welfare", "Violations", "Found by")
    plain = measure("none", "FairSequence", {}, 7)
    for seed in range(3):
        ruled = measure(f"seed {seed}", "FairSequence", simulated_rules(scores, seed), 7)
        targets.at_most(f"rules of seed {seed} / no rules", ruled / plain, 5)
    measure("seed 0", "FairSequencePlus", simulated_rules(scores), 1)
    for groups in (2, 4):
        bounds, solution = planted_bounds(*scores.shape, groups)
        conflicts = conflicts & ~solution
        for solver in ("FairSequence", "FairSequencePlus"):
            measure(f"{groups} tight bounds", solver, {"attribute_constraints": bounds}, 1)
    targets.finish()


if __name__ == "__main__":
    main()
