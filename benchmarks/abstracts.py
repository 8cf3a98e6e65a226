"""A venue of AAAI 2026's size, from real abstracts, authors and affiliations.

python benchmarks/abstracts.py VECTORS OUT_DIR [SHARE]    # writes it as CSV files

VECTORS is the file that `abstracts_source.py` makes. The text and the people are real. The scores,
the committee and the bids are ours: no venue used them.
"""

import csv
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

DEMAND = 4
LOAD = 5
KEPT = 400  # about so many scores of each paper and of each reviewer, as OpenReview stores them
PAPERS_PER_BLOCK = 1000
VECTOR_LENGTH = 127  # as the vectors are stored in 8 bits

BIDS_PER_REVIEWER = 20
CHANCE_OF_BID = {-1: 0.1, -0.5: 0.15, 0.5: 0.45, 1: 0.3}  # Very Low to Very High

paper_id = "paper{:05}".format
reviewer_id = "~Reviewer{:05}".format


@dataclass
class Venue:
    """The venue as arrays. Each matrix is papers x reviewers, unless it says otherwise."""

    scores: csr_array
    conflicts: csr_array  # authors, their recent co-authors, and their institutions
    authors: csr_array
    coauthors: csr_array  # reviewers x reviewers, symmetric
    institutions: np.ndarray  # per reviewer; -1 is unknown
    regions: np.ndarray  # likewise
    senior: np.ndarray
    paper_regions: np.ndarray  # papers x regions: those of its authors' institutions, if known


def venue(vectors, share=1.0, seed=0):
    """Return a random share of the papers and of the reviewers. A ninth is about CVPR's size."""
    stored = np.load(vectors)
    papers = stored["paper_vectors"].astype(np.float32)
    reviewers = stored["reviewer_vectors"].astype(np.float32)
    rng = np.random.default_rng(seed)
    rows = _random_share(rng, len(papers), share)
    columns = _random_share(rng, len(reviewers), share)

    authors = _matrix(stored["authors"], (len(papers), len(reviewers)))
    coauthors = _matrix(stored["coauthors"], (len(reviewers), len(reviewers)))
    coauthors = coauthors + coauthors.T
    homes, regions = stored["institutions"], stored["regions"]
    places = max(homes.max(), stored["paper_institutions"][:, 1].max()) + 1
    employed = np.flatnonzero(homes >= 0)
    staff = _matrix(np.column_stack([homes[employed], employed]), (places, len(reviewers)))
    paper_homes = _matrix(stored["paper_institutions"], (len(papers), places))
    conflicts = authors + authors @ coauthors + paper_homes @ staff
    return Venue(
        scores=_best_scores(papers[rows], reviewers[columns]),
        conflicts=conflicts[rows][:, columns] > 0,
        authors=authors[rows][:, columns] > 0,
        coauthors=coauthors[columns][:, columns] > 0,
        institutions=homes[columns],
        regions=regions[columns],
        senior=stored["senior"][columns],
        paper_regions=(paper_homes @ _regions_of_institutions(staff, regions))[rows] > 0,
    )


def _random_share(rng, count, share):
    return np.sort(rng.permutation(count)[: round(share * count)])


def _matrix(cells, shape):
    return csr_array((np.ones(len(cells), np.int32), tuple(cells.T)), shape=shape)


def _regions_of_institutions(staff, regions):
    """Return institutions x regions, with a 1 where most of an institution's staff are."""
    is_in_region = regions[:, None] == np.arange(regions.max() + 1)
    counts = staff @ is_in_region.astype(np.int32)
    return (counts > counts.sum(axis=1, keepdims=True) / 2).astype(np.int32)


def _best_scores(papers, reviewers):
    """Return the cosines that are among the best of their paper or of their reviewer."""
    kept = min(KEPT, len(reviewers) // 4)
    blocks = []
    for start in range(0, len(papers), PAPERS_PER_BLOCK):
        block = papers[start : start + PAPERS_PER_BLOCK] @ reviewers.T
        block = block.astype(np.float64) / VECTOR_LENGTH**2
        kept_here = max(kept * len(block) // len(papers), 1)
        cut = np.minimum(
            np.partition(block, -kept, axis=1)[:, [-kept]],
            np.partition(block, -kept_here, axis=0)[[-kept_here]],
        )
        blocks.append(csr_array(np.where((block >= cut) & (block > 0), block.round(4), 0)))
    return vstack(blocks, format="csr")


def with_bids(scores, seed=0):
    """Return the scores with simulated bids added."""
    cells = coo_array(scores)
    rng = np.random.default_rng(seed)
    has_bid = rng.random(cells.nnz) < BIDS_PER_REVIEWER * scores.shape[1] / cells.nnz
    values = rng.choice(list(CHANCE_OF_BID), has_bid.sum(), p=list(CHANCE_OF_BID.values()))
    bids = coo_array((values, (cells.row[has_bid], cells.col[has_bid])), shape=scores.shape)
    return (scores + bids).tocsr()


def settings(made, seed=0):
    """Return the arguments of `Problem` for each way to set the venue up, by its name."""
    default = {
        "scores": made.scores,
        "conflicts": made.conflicts,
        "demands": DEMAND,
        "max_papers": LOAD,
        "allow_zero_scores": False,
    }
    seniors = np.flatnonzero(made.senior).tolist()
    rules = default | {
        "scores": with_bids(made.scores, seed),
        "attribute_constraints": [
            {"name": "Senior", "comparator": ">=", "bound": 1, "members": seniors}
        ],
        "institutions": [str(home) if home >= 0 else None for home in made.institutions],
        "authors": made.authors,
    }
    return {
        "default": default,
        "rules": rules,
        "limit 0.9": rules | {"probability_limits": 0.9},
        "limit 0.5": rules | {"probability_limits": 0.5},
    }


def write_csv(made, folder):
    """Write the scores, conflicts, authors, co-authors and reviewers to a folder."""
    folder.mkdir(parents=True, exist_ok=True)
    scores = coo_array(made.scores).data.tolist()
    scored = ((*pair, score) for pair, score in zip(_ids(made.scores), scores, strict=True))
    write_rows(folder / "scores.csv", ["paper", "reviewer", "score"], scored)
    write_rows(folder / "conflicts.csv", ["paper", "reviewer"], _ids(made.conflicts))
    write_rows(folder / "authors.csv", ["paper", "author"], _ids(made.authors))
    write_rows(
        folder / "coauthors.csv", ["reviewer", "coauthor"], _ids(made.coauthors, reviewer_id)
    )
    people = zip(
        map(reviewer_id, range(len(made.senior))),
        names_of("institution", made.institutions),
        names_of("region", made.regions),
        np.where(made.senior, "senior", "junior"),
        strict=True,
    )
    write_rows(folder / "reviewers.csv", ["reviewer", "institution", "region", "level"], people)


def names_of(noun, numbers):
    """Return a name for each number, and none for -1."""
    return [f"{noun}{number}" if number >= 0 else "" for number in numbers.tolist()]


def write_rows(path, header, rows):
    """Write a CSV file."""
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def _ids(matrix, row_id=paper_id):
    cells = coo_array(matrix)
    return zip(map(row_id, cells.row.tolist()), map(reviewer_id, cells.col.tolist()), strict=True)


if __name__ == "__main__":
    wanted_share = float(sys.argv[3]) if len(sys.argv) > 3 else 1.0
    write_csv(venue(sys.argv[1], wanted_share), Path(sys.argv[2]))
    print(f"--num_reviewers {DEMAND} --max_papers_default {LOAD}")
