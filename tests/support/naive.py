"""Slow, literal twins of the paper's pseudocode. They share no code with the package."""

import heapq
import itertools
from fractions import Fraction

import numpy as np

BETAS = (1, 0.75, 0.5, 0.25, None)


def envies(scores, demands, bundles, judge, paper):
    """Say whether the judge envies the paper by more than one reviewer, by the definition."""
    if judge == paper or not demands[judge] or not demands[paper]:
        return False
    own = sum(scores[judge, r] for r in bundles[judge]) / demands[judge]
    total = sum(scores[judge, r] for r in bundles[paper])
    options = [total] + [total - scores[judge, r] for r in bundles[paper]]
    return all(other / demands[paper] > own + 1e-11 * abs(scores[judge]).max() for other in options)


def violations(venue, bundles):
    papers = range(len(bundles))
    return [
        (q, p) for q in papers for p in papers if envies(venue.scores, venue.demands, bundles, q, p)
    ]


def loads(venue, bundles):
    return [sum(r in bundle for bundle in bundles) for r in range(venue.scores.shape[1])]


def open_reviewers(venue, bundles, minimums=None):
    """Return who has room, once the last seats are kept for minimums (the paper's h)."""
    taken = loads(venue, bundles)
    minimums = venue.effective_minimums if minimums is None else minimums
    owed = [max(least - load, 0) for least, load in zip(minimums, taken, strict=True)]
    if sum(owed) and sum(owed) == sum(venue.demands) - sum(taken):
        return [r for r, debt in enumerate(owed) if debt]
    return [r for r, load in enumerate(taken) if load < venue.maximums[r]]


def neediest(venue, bundles, papers):
    shares = {
        p: Fraction(len(bundles[p]), int(venue.demands[p]))
        for p in papers
        if len(bundles[p]) < venue.demands[p]
    }
    return [p for p, share in shares.items() if share == min(shares.values())]


def may_take(venue, bundles, paper, reviewer):
    return venue.eligible[paper, reviewer] and reviewer not in bundles[paper]


def keeps_wef1(venue, bundles, paper, reviewer, judges):
    after = [[*bundle, reviewer] if p == paper else bundle for p, bundle in enumerate(bundles)]
    return not any(envies(venue.scores, venue.demands, after, q, paper) for q in judges)


def forced_bundles(venue):
    return [np.flatnonzero(row).tolist() for row in venue.forced]


def _best_pick(venue, bundles, waiting, checked):
    offers = [
        (-venue.scores[p, r], p, r)
        for r in open_reviewers(venue, bundles)
        for p in waiting
        if may_take(venue, bundles, p, r)
    ]
    everyone = range(len(bundles))
    for _, p, r in sorted(offers):
        if not checked or keeps_wef1(venue, bundles, p, r, everyone):
            return p, r
    return None


def fair_sequence(venue):
    """Return FairSequence's bundles, or None if the sequence stalls."""
    bundles = forced_bundles(venue)
    while waiting := neediest(venue, bundles, range(len(bundles))):
        pick = _best_pick(venue, bundles, waiting, checked=True)
        if pick is None:
            return None
        bundles[pick[0]].append(pick[1])
    return [sorted(bundle) for bundle in bundles]


def _shortest_path(venue, bundles, waiting, beta):
    scores = venue.scores
    seats = [(r, p) for p, bundle in enumerate(bundles) for r in bundle if not venue.forced[p, r]]
    heap = [(0.0, [(r, -1)]) for r in open_reviewers(venue, bundles)]
    done = set()
    while heap:
        distance, path = heapq.heappop(heap)
        free = path[-1][0]
        if path[-1] in done:
            continue
        done.add(path[-1])
        if any(may_take(venue, bundles, p, free) for p in waiting):
            return path
        for r, p in seats:
            if may_take(venue, bundles, p, free) and (
                beta is None or scores[p, free] >= beta * scores[p, r]
            ):
                weight = scores.max() + scores[p, r] - scores[p, free]
                heapq.heappush(heap, (distance + weight, [*path, (r, p)]))
    return None


def _unchecked_with(venue, beta):
    bundles = forced_bundles(venue)
    while waiting := neediest(venue, bundles, range(len(bundles))):
        pick = _best_pick(venue, bundles, waiting, checked=False)
        if pick is None:
            path = _shortest_path(venue, bundles, waiting, beta)
            if path is None:
                return None
            for (new, _), (old, paper) in itertools.pairwise(path):
                bundles[paper][bundles[paper].index(old)] = new
            free = path[-1][0]
            takers = [p for p in waiting if may_take(venue, bundles, p, free)]
            pick = max(takers, key=lambda p: venue.scores[p, free]), free
        bundles[pick[0]].append(pick[1])
    return [sorted(bundle) for bundle in bundles]


def fair_sequence_unchecked(venue):
    """Return the bundles of Algorithm 7 as printed, which may be None under feasible minimums."""
    return next(filter(None, (_unchecked_with(venue, beta) for beta in BETAS)), None)


def _pick_in_order(venue, bundles, attempted, paper, judges_of, minimums):
    has_room = open_reviewers(venue, bundles, minimums)
    for r in np.argsort(-venue.scores[paper], kind="stable").tolist():
        attempted[paper].add(r)
        allowed = r in has_room and may_take(venue, bundles, paper, r)
        if allowed and keeps_wef1(venue, bundles, paper, r, judges_of(paper, r)):
            bundles[paper].append(r)
            return True
    return False


def _minimums_for(venue, order, minimums):
    return venue.effective_minimums * (minimums and len(order) == len(venue.demands))


def rrr(venue, order, minimums=True):
    bundles, attempted = forced_bundles(venue), {p: set() for p in order}
    least = _minimums_for(venue, order, minimums)

    def judges_of(paper, reviewer):
        return [q for q in order if reviewer in attempted[q]]

    for paper in list(order) * venue.demands[0]:
        if not _pick_in_order(venue, bundles, attempted, paper, judges_of, least):
            break
    return [sorted(bundle) for bundle in bundles]


def wrp(venue, order, minimums=True):
    bundles, attempted = forced_bundles(venue), {p: set() for p in order}
    least = _minimums_for(venue, order, minimums)

    def judges_of(paper, reviewer):
        return [q for q in order if attempted[q] & attempted[paper]]

    while waiting := neediest(venue, bundles, order):
        if not _pick_in_order(venue, bundles, attempted, waiting[0], judges_of, least):
            break
    return [sorted(bundle) for bundle in bundles]


def greedy_order(venue, sequence):
    def welfare(order):
        bundles = sequence(venue, order, minimums=False)
        return sum(venue.scores[p, bundle].sum() for p, bundle in enumerate(bundles))

    order, papers = [], range(len(venue.demands))
    for _ in papers:
        welfares = {p: welfare([*order, p]) for p in papers if p not in order}
        order.append(next(p for p in welfares if welfares[p] > max(welfares.values()) - 1e-10))
    return order
