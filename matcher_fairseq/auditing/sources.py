"""An assignment by each source of scores alone. No weight or demand changes these figures."""

from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from ..conference.facts import Facts
from ..messages.wording import named_apart
from ..problem import Problem
from ..problem.arrays import Floats, Ints
from ..problem.pairs import Pairs
from .figures import BidFigures, SourceFigures, describe


def source_figures(problem: Problem, pairs: Pairs, facts: Facts) -> tuple[SourceFigures, ...]:
    """Return the papers' scores per review in each source. A bare `Problem` has no sources."""
    if not facts.scores:
        return ()
    sizes = pairs.per_row()
    is_served = (sizes > 0) & (problem.demands > 0)
    names, by_source = zip(*_scores_by_source(_in_facts(problem, pairs, facts), facts), strict=True)
    figures = []
    for name, scores in zip(named_apart(names), by_source, strict=True):
        totals = np.bincount(pairs.rows, weights=scores, minlength=len(sizes))
        statistics = describe(totals[is_served] / sizes[is_served])
        figures.append(
            SourceFigures(
                source=name,
                mean_per_review=statistics.mean_score,
                lowest_decile_per_review=statistics.lowest_decile_mean,
            )
        )
    return tuple(figures)


def bid_figures(problem: Problem, pairs: Pairs, facts: Facts) -> BidFigures | None:
    """Return how the bids were met, even any that were set aside; or None without bids."""
    assigned = bids_on(problem, pairs, facts)
    if assigned is None:
        return None
    is_bidder = np.zeros(facts.shape[1], np.bool_)
    for bids in facts.bids:
        is_bidder[bids.pairs.columns[bids.values > 0]] = True

    is_in_match = is_bidder[facts.columns_of(problem.reviewers)] & (problem.max_papers > 0)
    has_a_wish = pairs.only(assigned > 0).per_column() > 0
    highest_first = sorted(assigned.tolist(), reverse=True)
    return BidFigures(
        pairs_by_bid=Counter(f"{bid + 0.0:g}" for bid in highest_first),
        wanted_pairs=int((assigned > 0).sum()),
        bidders=int(is_in_match.sum()),
        bidders_without_a_wish=int((is_in_match & ~has_a_wish).sum()),
    )


def bids_on(problem: Problem, pairs: Pairs, facts: Facts) -> Floats | None:
    """Return each pair's bid before any weight, which is 0 if it has none; or None without bids."""
    if not facts.bids:
        return None
    cells = _in_facts(problem, pairs, facts)
    values = [_values_at(bids.pairs, bids.values, cells, elsewhere=0.0) for bids in facts.bids]
    return np.sum(values, axis=0)


def _in_facts(problem: Problem, pairs: Pairs, facts: Facts) -> tuple[Ints, Ints]:
    """Return the pairs' rows and columns in the facts, which have those left out as well."""
    rows = np.array([facts.row_of[paper] for paper in problem.papers])
    columns = np.array(facts.columns_of(problem.reviewers))
    return rows[pairs.rows], columns[pairs.columns]


def _scores_by_source(cells: tuple[Ints, Ints], facts: Facts) -> Iterator[tuple[str, Floats]]:
    """Yield each source's name, without its folder, and its scores for some pairs."""
    for each in facts.scores:
        scores = each.scores.at(*cells)
        if facts.form is None:
            yield PurePath(each.source).name, scores
        elif each.bids is None:
            yield "scores", scores
        else:  # OpenReview's come added up
            bids = each.bids
            yield "other scores", _values_at(bids.pairs, bids.without, cells, elsewhere=scores)
            yield "bids", _values_at(bids.pairs, bids.values, cells, elsewhere=0.0)


def _values_at(
    pairs: Pairs, values: Floats, cells: tuple[Ints, Ints], *, elsewhere: Floats | float
) -> Floats:
    places = pairs.find(*cells)
    found = np.full(len(places), elsewhere, np.float64)
    found[places >= 0] = values[places[places >= 0]]
    return found
