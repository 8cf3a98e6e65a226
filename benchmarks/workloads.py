"""Seeded synthetic venues for benchmarks. They are simulated: never report them as real data.

Papers and reviewers are mixtures of topics. Reviewers are spread over the topics differently
from papers, so some topics are short of experts, which is where envy arises.

    python benchmarks/workloads.py cvpr OUT_DIR      # writes scores.csv and conflicts.csv
"""

import sys
from pathlib import Path

import numpy as np

TOPICS = 40

# name: papers, reviewers, reviewers per paper, most papers per reviewer, scores kept
SIZES = {
    "workshop": (600, 320, 3, 6, None),
    "cvpr": (2623, 1373, 3, 6, None),
    "cvpr18": (5062, 2840, 3, 6, None),
    "aaai": (22495, 24854, 4, 4, 400),
}


def _profiles(rng, count, topic_shares):
    weights = rng.gamma(1.6 * topic_shares + 1e-3, size=(count, TOPICS)) + 1e-12
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)


def _blocks(papers, reviewers, seed):
    """Yield (scores, conflicts) for 1,000 papers at a time."""
    rng = np.random.default_rng(seed)
    demand = rng.dirichlet(np.full(TOPICS, 2.0))
    supply = demand * rng.lognormal(0, 1, TOPICS)
    topics = _profiles(rng, papers, demand)
    expertise = _profiles(rng, reviewers, supply / supply.sum())
    expertise *= 1 - 0.35 * rng.random((reviewers, 1))
    for start in range(0, papers, 1000):
        scores = topics[start : start + 1000] @ expertise.T
        scores *= 1 - 0.25 * rng.random(scores.shape)
        scores += 1e-3 * rng.random(scores.shape)
        yield scores, rng.random(scores.shape) < 0.002


def dense(papers, reviewers, seed=0):
    """Positive, tie-free scores and boolean conflicts, both papers x reviewers."""
    scores, conflicts = zip(*_blocks(papers, reviewers, seed), strict=True)
    return np.vstack(scores), np.vstack(conflicts)


def sparse(papers, reviewers, keep, seed=0):
    """As OpenReview stores scores: about the best `keep` per paper and per reviewer (SciPy CSR)."""
    from scipy.sparse import csr_array, vstack

    scores, conflicts = [], []
    for block, banned in _blocks(papers, reviewers, seed):
        share = max(keep * len(block) // papers, 1)
        cut = np.minimum(
            np.partition(block, -keep, axis=1)[:, [-keep]],
            np.partition(block, -share, axis=0)[[-share]],
        )
        scores.append(csr_array(np.where(block >= cut, block.round(4), 0)))
        conflicts.append(csr_array(banned))
    return vstack(scores, format="csr"), vstack(conflicts, format="csr")


def settings(size, seed=0):
    """Yield (name, arguments of `Problem`): one venue as organizers really configure it."""
    from scipy.sparse import coo_array

    n, m, demand, load, keep = SIZES[size]
    scores, conflicts = sparse(n, m, keep or 100, seed)
    rng = np.random.default_rng(seed)
    plain = {"scores": scores, "conflicts": conflicts, "demands": demand, "max_papers": load}
    yield "plain", plain

    # OpenReview's default: a pair with no score cannot be assigned.
    yield "no zero scores", plain | {"allow_zero_scores": False}

    # About 20 bids a reviewer, Very Low to Very High, added to the affinity.
    cells = coo_array(scores)
    bid = rng.random(cells.nnz) < 20 * m / cells.nnz
    values = rng.choice([-1, -0.5, 0.5, 1], bid.sum(), p=[0.1, 0.15, 0.45, 0.3])
    bids = coo_array((values, (cells.row[bid], cells.col[bid])), shape=(n, m))
    yield "bids", plain | {"scores": (scores + bids).tocsr(), "allow_zero_scores": False}

    yield "uneven demands", plain | {"demands": rng.integers(1, 2 * demand - 1, n)}
    yield "minimums", plain | {"min_papers": n * demand // m}

    # One paper in ten keeps a reviewer from an earlier submission.
    count = n // 10
    papers, reviewers = rng.permutation(n)[:count], rng.permutation(m)[:count]
    free = ~conflicts[papers, reviewers]
    forced = coo_array((np.ones(free.sum()), (papers[free], reviewers[free])), shape=(n, m))
    yield "forced", plain | {"forced": forced.tocsr()}


def write_csv(scores, conflicts, folder):
    """Write the two headerless files that openreview-matcher's command line reads."""
    from scipy.sparse import coo_array

    folder.mkdir(parents=True, exist_ok=True)
    for name, matrix in (("scores.csv", scores), ("conflicts.csv", -conflicts.astype(int))):
        cells = coo_array(matrix)
        rows = zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True)
        with open(folder / name, "w") as out:
            out.writelines(f"paper{p:05},~Reviewer{r:05},{value}\n" for p, r, value in rows)


if __name__ == "__main__":
    n, m, demand, load, keep = SIZES[sys.argv[1]]
    write_csv(*(sparse(n, m, keep) if keep else dense(n, m)), Path(sys.argv[2]))
    print(f"--num_reviewers {demand} --max_papers_default {load}")
