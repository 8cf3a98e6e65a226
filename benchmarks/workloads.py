"""Seeded synthetic venues for benchmarks. They are simulated: never report them as real data.

Papers and reviewers are mixtures of topics. Reviewers are spread over the topics differently
from papers, so some topics are short of experts, which is where envy arises.

Tests and published figures rest on these very numbers. Any change to a constant, or to the order
of the random draws, makes other venues.

    python benchmarks/workloads.py cvpr OUT_DIR      # writes scores.csv and conflicts.csv
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np


class VenueSize(NamedTuple):
    """The counts that describe a simulated venue."""

    papers: int
    reviewers: int
    demand: int  # reviewers for each paper
    load: int  # the most papers for a reviewer
    keep: int | None  # the best scores stored for each paper and reviewer; None stores all


SIZES = {
    "workshop": VenueSize(papers=600, reviewers=320, demand=3, load=6, keep=None),
    "cvpr": VenueSize(papers=2623, reviewers=1373, demand=3, load=6, keep=None),
    "cvpr18": VenueSize(papers=5062, reviewers=2840, demand=3, load=6, keep=None),
    "aaai": VenueSize(papers=22495, reviewers=24854, demand=4, load=4, keep=400),
}

TOPICS = 40
TOPIC_EVENNESS = 2.0  # higher gives the topics more equal shares of the papers
BREADTH = 1.6  # higher spreads each paper and reviewer over more topics
LEAST_BREADTH = 1e-3  # for each topic, so that even the rarest can be drawn
LEAST_WEIGHT = 1e-12  # so that no mixture is all zeros
SKILL_SPREAD = 0.35  # the share by which all of a reviewer's scores may be lower
NOISE = 0.25  # the share by which a single score may be lower
TIE_BREAK = 1e-3  # the most that is added to a score, so that no two are equal
CONFLICT_CHANCE = 0.002
BLOCK_PAPERS = 1000  # papers made at a time, so that the largest venue fits in memory
STORED_DECIMALS = 4  # of a sparse score

# For `settings`.
USUAL_KEEP = 100  # where the size gives none
BIDS_PER_REVIEWER = 20
BID_SCORES = [-1, -0.5, 0.5, 1]  # Very Low, Low, High and Very High
BID_CHANCES = [0.1, 0.15, 0.45, 0.3]
PAPERS_PER_FORCED_PAIR = 10


def dense(papers, reviewers, seed=0):
    """Return positive, tie-free scores and boolean conflicts, each papers by reviewers."""
    scores, conflicts = zip(*_blocks(papers, reviewers, seed), strict=True)
    return np.vstack(scores), np.vstack(conflicts)


def sparse(papers, reviewers, keep, seed=0):
    """Return scores and conflicts as SciPy CSR arrays.

    As in OpenReview, only about the best `keep` scores of each paper and reviewer are stored.
    """
    from scipy.sparse import csr_array, vstack  # slow to import, and many users need only `dense`

    scores = []
    conflicts = []
    for block, block_conflicts in _blocks(papers, reviewers, seed):
        # A reviewer's best papers are taken from each block in proportion to its size.
        keep_in_block = max(keep * len(block) // papers, 1)
        paper_cutoffs = np.partition(block, -keep, axis=1)[:, [-keep]]
        reviewer_cutoffs = np.partition(block, -keep_in_block, axis=0)[[-keep_in_block]]
        is_kept = block >= np.minimum(paper_cutoffs, reviewer_cutoffs)
        scores.append(csr_array(np.where(is_kept, block.round(STORED_DECIMALS), 0)))
        conflicts.append(csr_array(block_conflicts))
    return vstack(scores, format="csr"), vstack(conflicts, format="csr")


def _blocks(papers, reviewers, seed):
    """Yield the scores and the conflicts of one block of papers after another."""
    rng = np.random.default_rng(seed)
    share_of_papers = rng.dirichlet(np.full(TOPICS, TOPIC_EVENNESS))
    supply = share_of_papers * rng.lognormal(0, 1, TOPICS)
    topics = _mixtures(rng, papers, share_of_papers)
    expertise = _mixtures(rng, reviewers, supply / supply.sum())
    expertise *= 1 - SKILL_SPREAD * rng.random((reviewers, 1))
    for start in range(0, papers, BLOCK_PAPERS):
        scores = topics[start : start + BLOCK_PAPERS] @ expertise.T
        scores *= 1 - NOISE * rng.random(scores.shape)
        scores += TIE_BREAK * rng.random(scores.shape)
        yield scores, rng.random(scores.shape) < CONFLICT_CHANCE


def _mixtures(rng, count, topic_shares):
    """Return `count` random mixtures of the topics, as rows of length 1."""
    weights = rng.gamma(BREADTH * topic_shares + LEAST_BREADTH, size=(count, TOPICS)) + LEAST_WEIGHT
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)


def settings(size, seed=0):
    """Yield a name and the arguments of `Problem` for each way that organizers set up one venue."""
    papers, reviewers, demand, load, keep = SIZES[size]
    scores, conflicts = sparse(papers, reviewers, keep or USUAL_KEEP, seed)
    rng = np.random.default_rng(seed)
    plain = {"scores": scores, "conflicts": conflicts, "demands": demand, "max_papers": load}
    # OpenReview's default: a pair with no score cannot be assigned.
    no_zero_scores = plain | {"allow_zero_scores": False}

    yield "plain", plain
    yield "no zero scores", no_zero_scores
    yield "bids", no_zero_scores | {"scores": _with_bids(scores, rng)}
    yield "uneven demands", plain | {"demands": rng.integers(1, 2 * demand - 1, papers)}
    yield "minimums", plain | {"min_papers": papers * demand // reviewers}
    yield "forced", plain | {"forced": _forced_pairs(conflicts, rng)}


def _with_bids(scores, rng):
    """Return sparse scores with a random bid added to some of them."""
    from scipy.sparse import coo_array  # see `sparse`

    reviewers = scores.shape[1]
    cells = coo_array(scores)
    has_bid = rng.random(cells.nnz) < BIDS_PER_REVIEWER * reviewers / cells.nnz
    values = rng.choice(BID_SCORES, has_bid.sum(), p=BID_CHANCES)
    bids = coo_array((values, (cells.row[has_bid], cells.col[has_bid])), shape=scores.shape)
    return (scores + bids).tocsr()


def _forced_pairs(conflicts, rng):
    """Return sparse forced pairs: some papers keep a reviewer from an earlier submission."""
    from scipy.sparse import coo_array  # see `sparse`

    papers, reviewers = conflicts.shape
    count = papers // PAPERS_PER_FORCED_PAIR
    rows = rng.permutation(papers)[:count]
    columns = rng.permutation(reviewers)[:count]
    is_allowed = ~conflicts[rows, columns]
    cells = (rows[is_allowed], columns[is_allowed])
    return coo_array((np.ones(is_allowed.sum()), cells), shape=conflicts.shape).tocsr()


def write_csv(scores, conflicts, folder):
    """Write the two headerless files that openreview-matcher's command line reads."""
    folder.mkdir(parents=True, exist_ok=True)
    _write_cells(scores, folder / "scores.csv")
    _write_cells(-conflicts.astype(int), folder / "conflicts.csv")


def _write_cells(matrix, path):
    """Write a row of paper, reviewer and value for each cell that is not 0."""
    from scipy.sparse import coo_array  # see `sparse`

    cells = coo_array(matrix)
    rows = zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True)
    with open(path, "w") as file:
        for paper, reviewer, value in rows:
            file.write(f"paper{paper:05},~Reviewer{reviewer:05},{value}\n")


def main():
    """Write the venue that the command line names, and print the flags that go with it."""
    size = SIZES[sys.argv[1]]
    if size.keep:
        scores, conflicts = sparse(size.papers, size.reviewers, size.keep)
    else:
        scores, conflicts = dense(size.papers, size.reviewers)
    write_csv(scores, conflicts, Path(sys.argv[2]))
    print(f"--num_reviewers {size.demand} --max_papers_default {size.load}")


if __name__ == "__main__":
    main()
