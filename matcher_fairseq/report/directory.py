"""What the page shows when a paper or a reviewer is opened, as flat lists for its script."""

import numpy as np

from ..auditing.audit import Audit
from ..auditing.explain import ranking_for
from ..auditing.figures import PlainDict
from ..auditing.obstacles import PLAIN_OBSTACLES, Obstacle, Panel, plain_obstacles
from ..auditing.sources import bids_on
from ..auditing.summary.tables import Marks
from ..auditing.summary.text import MOST_MISSED_ROWS, MOST_PAPERS_IN_REASON
from ..problem.arrays import Flags, Floats, Ints, owners_of, starts_of

# The better reviewers that the page holds: so many in all, but a few for each paper in any case.
# More explain a large venue's papers further, and make the page larger.
MOST_BETTER = 200_000
FEWEST_BETTER = 5

# Why one with room is not on a paper takes a look at every other paper. So many get that look, and
# fewer where they come to more papers in all. More leave fewer to the audit, and take longer.
MOST_WITH_ROOM = 3000
MOST_PAPERS_LOOKED_AT = 5_000_000
LEFT_TO_THE_AUDIT = "has room; the audit of this paper says what stands in the way"

DIGITS = 5  # significant ones, of a score


def directory(audit: Audit, marks: Marks) -> PlainDict:
    """Return the papers, the reviewers, each paper's seats, and why it has no better reviewers.

    A paper's entries in `seats` and `better` lie from its place in their `starts` to the next.
    """
    problem, facts = audit.as_asked, audit.facts
    rankings = [ranking_for(audit.seats, paper) for paper in range(problem.shape[0])]
    own, ranks, better = zip(*rankings, strict=True)
    return {
        "papers": problem.papers,
        "titles": [facts.title_of(paper) for paper in problem.papers],
        "demands": problem.demands.tolist(),
        "reviewers": problem.reviewers,
        "names": [facts.name_of(reviewer) for reviewer in problem.reviewers],
        "maximums": problem.max_papers.tolist(),
        "seats": _seats(audit, np.concatenate(own), np.concatenate(ranks)),
        "better": _better(audit, better),
        "marks": [[*pair, *mark] for pair, mark in marks.items()],
    }


def rounded(values: Floats) -> list[float | None]:
    """Return values with as many digits as the page shows, and None for NaN."""
    distinct, places = np.unique(values, return_inverse=True)
    short = [None if np.isnan(value) else float(f"{value:.{DIGITS}g}") for value in distinct]
    return [short[place] for place in places.tolist()]


def _seats(audit: Audit, reviewers: Ints, ranks: Ints) -> PlainDict:
    """Return the assigned pairs, given each paper's reviewers in turn, and their ranks."""
    problem, pairs = audit.problem, audit.pair_set
    papers = pairs.rows
    bids = bids_on(problem, pairs, audit.facts)
    return {
        "starts": pairs.starts.tolist(),
        "reviewers": reviewers.tolist(),
        "scores": rounded(problem.scores.at(papers, reviewers)),
        "ranks": ranks.tolist(),
        "bids": None if bids is None else rounded(bids[pairs.find(papers, reviewers)]),
        "forced": np.flatnonzero(problem.forced.contains(papers, reviewers)).tolist(),
    }


def _better(audit: Audit, by_paper: tuple[Ints, ...]) -> PlainDict:
    """Return the best of each paper's better reviewers, and why it does not have each."""
    problem = audit.as_asked
    most = int(np.clip(MOST_BETTER // len(by_paper), FEWEST_BETTER, MOST_MISSED_ROWS))
    counts = np.array([len(each) for each in by_paper])
    starts = starts_of(np.minimum(counts, most))
    papers = owners_of(starts)
    reviewers = np.concatenate([each[:most] for each in by_paper])
    scores = problem.scores.at(papers, reviewers)

    is_conflict = problem.conflicts.contains(papers, reviewers)
    reasons = plain_obstacles(audit.seats, reviewers, scores, is_conflict)
    texts = [*(obstacle.value for obstacle in PLAIN_OBSTACLES), LEFT_TO_THE_AUDIT]
    numbers = {text: number for number, text in enumerate(texts)}
    in_the_way = {}
    for place in _to_look_into(audit, papers, reasons == numbers[LEFT_TO_THE_AUDIT]):
        panel = Panel(audit.seats, audit.paper_scores, int(papers[place]))
        why_not = panel.why_not(int(reviewers[place]))
        reasons[place] = numbers.setdefault(why_not.reason, len(numbers))
        if why_not.papers:
            in_the_way[place] = [len(why_not.papers), why_not.papers[:MOST_PAPERS_IN_REASON]]
    return {
        "starts": starts.tolist(),
        "counts": counts.tolist(),
        "reviewers": reviewers.tolist(),
        "scores": rounded(scores),
        "reasons": reasons.tolist(),
        "texts": list(numbers),
        "full": numbers[Obstacle.FULL.value],
        "papers": in_the_way,
    }


def _to_look_into(audit: Audit, papers: Ints, has_room: Flags) -> list[int]:
    """Return the places of as many of those with room as there is time for; low papers' first."""
    places = np.flatnonzero(has_room)
    means = audit.paper_scores / np.maximum(audit.as_asked.demands, 1)
    most = min(MOST_WITH_ROOM, MOST_PAPERS_LOOKED_AT // len(means))
    return places[np.argsort(means[papers[places]], kind="stable")][:most].tolist()
