"""ICML's rules in one command, beside the two stages in which its public scripts meet them.

python benchmarks/icml.py VECTORS [--share 0.1] [--seed 1] [--write OUT_DIR]

The venue is that of `abstracts.py`, and the rules are those of ICML's scripts for 2025 and 2026
together, with regions for countries. The tiers, the reserve, the quotas and the bids are ours: no
venue used them. The time target holds at full size, and the others at a tenth too.
"""

import argparse
import json
import re
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import abstracts
import numpy as np
import rival
from measure import Targets, in_own_process, print_header, print_row, run_command
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from plain_flow import COST_UNITS, add_arcs
from scipy.sparse import coo_array, csr_array

DEMAND = 4
LOAD = 6
FROM_TOP = 2
LEAST_POSITIVE_BIDS = 10
BID_WORDS = {-1: "Very Low", -0.5: "Low", 0.5: "High", 1: "Very High"}

RULES = f"""
    --num_reviewers {DEMAND} --only tier=top,medium --at_least {FROM_TOP} tier=top
    --at_most 3 region=@each --at_most 3 region=@paper --min_positive_bids {LEAST_POSITIVE_BIDS}
"""
PLUS = "FairSequencePlus"
SOLVERS = {PLUS: "", "FairRandomized": "--probability_limits 0.7"}

LEAST_SHARE = 0.99
TENTH_OVER_STAGES = 1.05
TIME_OVER_RIVAL = 5
MOST_GIGABYTES = 3
RUNS = 3  # of the command, of which the quickest counts


@dataclass
class Job:
    """The venue with ICML's kinds of data. An assignment is each paper's reviewers, as a matrix."""

    venue: abstracts.Venue
    tiers: np.ndarray  # per reviewer: top, medium, or reserve, who get no paper
    quotas: np.ndarray
    bids: coo_array  # all of them, before any is set aside

    @cached_property
    def scores(self):
        """The affinity plus the bids that count, for the pairs that can be assigned."""
        bids = self.bids
        positive = np.bincount(bids.col[bids.data > 0], minlength=len(self.tiers))
        counts = (bids.data < 0) | (positive[bids.col] >= LEAST_POSITIVE_BIDS)
        counted = coo_array((bids.data * counts, (bids.row, bids.col)), shape=bids.shape)
        scores = self.venue.scores + counted
        scores = scores - scores.multiply(self.venue.conflicts)
        scores = csr_array(scores.multiply(self.tiers != "reserve"))
        scores.eliminate_zeros()
        return scores

    def paper_scores(self, chosen):
        """Return each paper's total score."""
        return _at(self.scores, chosen).sum(axis=1)

    def breaches(self, chosen):
        """Count the breaches of the rules, with no help from the package."""
        regions = self.venue.regions[chosen]
        loads = np.bincount(chosen.ravel(), minlength=len(self.quotas))
        broken = (
            _at(self.venue.conflicts, chosen),
            np.diff(np.sort(chosen)) == 0,
            loads > self.quotas,
            self.tiers[chosen] == "reserve",
            (self.tiers[chosen] == "top").sum(axis=1) < FROM_TOP,
            ((regions == regions[:, :1]) & (regions >= 0)).all(axis=1),
            self.is_at_home(np.arange(len(chosen))[:, None], chosen).all(axis=1),
        )
        return sum(int(each.sum()) for each in broken)

    def is_at_home(self, papers, reviewers):
        """Say of each pair whether the reviewer is in a region of the paper's authors."""
        regions = self.venue.regions[reviewers]
        return (regions >= 0) & self.venue.paper_regions[papers, regions]


def _at(matrix, chosen):
    papers = np.repeat(np.arange(len(chosen)), chosen.shape[1])
    return matrix[papers, chosen.ravel()].reshape(chosen.shape)


def job_on(venue, seed):
    """Return the venue with simulated tiers, quotas and bids."""
    rng = np.random.default_rng(seed)
    size = len(venue.senior)
    tiers = np.where(venue.senior | (rng.random(size) < 0.3), "top", "medium")
    tiers = np.where(rng.random(size) < 0.04, "reserve", tiers)
    quotas = np.where(rng.random(size) < 0.15, rng.integers(2, LOAD, size), LOAD)
    bids = coo_array(abstracts.with_bids(venue.scores, seed) - venue.scores)
    bids.data = (2 * bids.data).round() / 2
    bids.eliminate_zeros()
    return Job(venue, tiers, quotas, bids)


def best_among(job, is_kept, loads, demand, from_top=0):
    """Return the assignment with the best total among some of the scores, by one min-cost flow."""
    cells = job.scores.tocoo()
    rows, columns = cells.row[is_kept], cells.col[is_kept]
    paper_count, reviewer_count = cells.shape
    papers = np.arange(paper_count)
    top_seats = paper_count + papers
    reviewers = 2 * paper_count + np.arange(reviewer_count)
    sink = 2 * paper_count + reviewer_count

    flow = SimpleMinCostFlow()
    tails = np.where((job.tiers == "top")[columns], top_seats[rows], rows)
    costs = -np.rint(cells.data[is_kept] * COST_UNITS).astype(np.int64)
    pair_arcs = add_arcs(flow, tails, reviewers[columns], capacity=1, costs=costs)
    add_arcs(flow, reviewers, sink, capacity=loads)
    add_arcs(flow, papers, top_seats, capacity=demand)
    flow.set_nodes_supplies(papers, np.full(paper_count, demand - from_top))
    flow.set_nodes_supplies(top_seats, np.full(paper_count, from_top))
    flow.set_node_supply(sink, -demand * paper_count)
    if flow.solve() != flow.OPTIMAL:
        raise ValueError("No assignment exists.")
    is_used = flow.flows(pair_arcs) > 0
    by_paper = np.argsort(rows[is_used], kind="stable")
    return columns[is_used][by_paper].reshape(paper_count, demand)


def without_regions(job):
    """Return the best assignment with the tiers and quotas alone. Its total is the bound."""
    return best_among(job, slice(None), job.quotas, DEMAND, FROM_TOP)


def in_two_stages(job):
    """Return the scripts' assignment: two from the top tier, and then two more.

    A paper whose first two are from one region, or both from its authors' regions, has those
    regions barred in the second stage.
    """
    cells = job.scores.tocoo()
    is_top = job.tiers[cells.col] == "top"
    first = best_among(job, is_top, np.minimum(job.quotas, LOAD - 1), FROM_TOP)

    regions = job.venue.regions
    region = regions[cells.col]
    has_only_home = job.is_at_home(np.arange(len(first))[:, None], first).all(axis=1)
    is_barred = (first[cells.row] == cells.col[:, None]).any(axis=1)
    is_barred |= job.is_at_home(cells.row, cells.col) & has_only_home[cells.row]
    is_barred |= (region >= 0) & (regions[first][cells.row] == region[:, None]).all(axis=1)
    room = job.quotas - np.bincount(first.ravel(), minlength=len(regions))
    return np.hstack([first, best_among(job, ~is_barred, room, DEMAND - FROM_TOP)])


def write_csv(job, folder):
    """Write the venue's files, with the papers' regions, the tiers, the quotas and the bids."""
    venue, bids = job.venue, job.bids
    abstracts.write_csv(venue, folder)
    papers = [
        (abstracts.paper_id(paper), ";".join(abstracts.names_of("region", np.flatnonzero(row))))
        for paper, row in enumerate(venue.paper_regions)
    ]
    abstracts.write_rows(folder / "papers.csv", ["paper", "region"], papers)
    people = zip(
        map(abstracts.reviewer_id, range(len(job.tiers))),
        abstracts.names_of("region", venue.regions),
        job.tiers,
        job.quotas,
        strict=True,
    )
    header = ["reviewer", "region", "tier", "max_papers"]
    abstracts.write_rows(folder / "reviewers.csv", header, people)
    bid_rows = [
        (abstracts.paper_id(paper), abstracts.reviewer_id(reviewer), BID_WORDS[bid])
        for paper, reviewer, bid in zip(bids.row, bids.col, bids.data, strict=True)
    ]
    abstracts.write_rows(folder / "bids.csv", ["paper", "reviewer", "bid"], bid_rows)


class Matched(NamedTuple):
    """What one `match` gave."""

    chosen: np.ndarray
    violations: int
    seconds: float
    gigabytes: float


def command_for(folder, solver):
    """Return the words of the one command, for the files in a folder."""
    words = ["match", "--solver", solver, *SOLVERS[solver].split(), *RULES.split()]
    for name in ("scores", "bids", "papers", "reviewers"):
        words += [f"--{name}", folder / f"{name}.csv"]
    return [*words, "--constraints", folder / "conflicts.csv"]


def match(folder, solver, seed, runs):
    """Run `match` on the files in a folder `runs` times."""
    words = command_for(folder, solver)
    if solver != PLUS:
        words += ["--seed", seed]
    output = folder / solver
    finished = [in_own_process(run_command, [*words, "--output", output]) for _ in range(runs)]
    assignments = json.loads((output / "assignments.json").read_text())
    chosen = [
        [int(entry["user"].removeprefix("~Reviewer")) for entry in entries]
        for _, entries in sorted(assignments.items())
    ]
    counted = re.search(r"^WEF1 +(?:holds|fails: ([\d,]+))", finished[-1].output, re.M)
    return Matched(
        np.array(chosen),
        int((counted[1] or "0").replace(",", "")),
        seconds=min(each.seconds for each in finished),
        gigabytes=finished[-1].gigabytes,
    )


def lowest_tenth(job, chosen):
    """Return the mean score per review of the tenth of papers for which that is lowest."""
    scores = np.sort(job.paper_scores(chosen)) / DEMAND
    return scores[: len(scores) // 10].mean()


def measure(job, folder, seed, *, is_timed):
    """Print a row for the two stages and for each of our solvers, and hold those to the targets."""
    targets = Targets()
    bound = job.paper_scores(without_regions(job)).sum()
    staged = in_two_stages(job)

    def quality(chosen):
        share = job.paper_scores(chosen).sum() / bound
        return f"{share:.2%}", lowest_tenth(job, chosen), job.breaches(chosen)

    titles = ("Of the bound", "Lowest tenth", "Breaches", "Violations", "Seconds", "Rival's", "GB")
    print_header("Method", *titles)
    print_row("Two stages", *quality(staged), "", "", "", "")
    for solver in SOLVERS:
        ours = match(folder, solver, seed, RUNS if is_timed and solver == PLUS else 1)
        of_rival = rival.seconds_on(job.venue)
        print_row(solver, *quality(ours.chosen), *ours[1:3], of_rival, ours.gigabytes)
        targets.at_most(f"{solver}: breaches", job.breaches(ours.chosen), 0)
        targets.at_most(f"{solver}: violations", ours.violations, 0)
        targets.at_most(f"{solver}: peak GB", ours.gigabytes, MOST_GIGABYTES)
        if solver == PLUS:
            share = job.paper_scores(ours.chosen).sum() / bound
            targets.at_least(f"{solver}: share of the bound", share, LEAST_SHARE)
            tenth = lowest_tenth(job, ours.chosen) / lowest_tenth(job, staged)
            targets.at_least(f"{solver}: lowest tenth / the stages'", tenth, TENTH_OVER_STAGES)
        if solver == PLUS and is_timed:
            ratio = ours.seconds / of_rival
            targets.at_most(f"{solver}: time / the rival's", ratio, TIME_OVER_RIVAL)
    targets.finish()


def main():
    """Run the benchmark, or only write its files."""
    parser = argparse.ArgumentParser()
    parser.add_argument("vectors")
    parser.add_argument("--share", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--write", type=Path)
    args = parser.parse_args()
    in_own_process(int)  # while this process is still small
    job = job_on(abstracts.venue(args.vectors, args.share, args.seed), args.seed)
    if args.write:
        write_csv(job, args.write)
        print(*RULES.split())
        return
    with tempfile.TemporaryDirectory() as name:
        write_csv(job, Path(name))
        measure(job, Path(name), args.seed, is_timed=args.share == 1)


if __name__ == "__main__":
    main()
