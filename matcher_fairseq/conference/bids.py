"""Which bids count. Whoever wants only a few papers may be after a friend's."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import refusal
from ..messages.kinds import BadFile
from ..messages.logs import Notices
from ..messages.wording import counted
from ..problem.arrays import Flags
from ..problem.edges import Edges, ScoreSource, aggregate, with_other_scores
from ..problem.pairs import Pairs
from ..problem.scores import Scores
from .facts import Bids, Facts, ScoreSet


def bids_among(bids: Sequence[ScoreSource], sources: Sequence[ScoreSource]) -> Bids:
    """Return the bids in the aggregate of some sources, given those of them that are bids."""
    pairs = Pairs.empty(bids[0].edges.pairs.shape)
    for each in bids:
        pairs = pairs.union(each.edges.pairs.only(each.edges.values != each.default))
    cells = pairs.rows, pairs.columns
    above_none = [Edges(each.edges.pairs, each.edges.values - each.default) for each in bids]
    values = aggregate(list(map(ScoreSource, above_none))).at(*cells)

    but_for_bids = []
    for source in sources:
        own_pairs, own_values = source.edges
        is_bids = any(source is each for each in bids)
        places = own_pairs.find(*cells)
        is_scored = (places >= 0) & (not is_bids)
        edges = Edges(pairs.only(is_scored), own_values[places[is_scored]])
        but_for_bids.append(source._replace(edges=edges))
    return Bids(pairs, values, aggregate(but_for_bids).at(*cells))


def without_few_positive_bids(facts: Facts, least: int, notices: Notices) -> Facts:
    """Return the facts without the positive bids of anyone who made fewer than `least`.

    Raises:
        InputError: If no scores are known to be bids.
    """
    if not facts.bids:
        remedy = "Give their file to --bids."
        if facts.form is not None:
            remedy = "The form names none, or an older release pulled the venue; pull it again."
        text = f"--min_positive_bids needs bids. {remedy}"
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, text, flag="min_positive_bids")

    wanted = Pairs.empty(facts.shape)
    for bids in facts.bids:
        wanted = wanted.union(bids.pairs.only(bids.values > 0))
    counts = wanted.per_column()
    has_few = (counts > 0) & (counts < least)
    people = counted(int(has_few.sum()), "reviewer")
    content = f"{counted(int(counts[has_few].sum()), 'positive bid')} of {people}, set aside"
    notices.mention_flag("few bids", f"fewer than {least}", content)
    return replace(facts, scores=[_set_aside(each, has_few) for each in facts.scores])


def without_bids(given: ScoreSet) -> Scores:
    """Return the scores as they would be if nobody had bid."""
    if given.bids is None:
        return given.scores
    return with_other_scores(given.scores, Edges(given.bids.pairs, given.bids.without))


def _set_aside(given: ScoreSet, reviewers: Flags) -> ScoreSet:
    """Return the scores as they would be without these reviewers' positive bids."""
    if given.bids is None:
        return given
    is_gone = (given.bids.values > 0) & reviewers[given.bids.pairs.columns]
    gone = given.bids.only(is_gone)
    scores = with_other_scores(given.scores, Edges(gone.pairs, gone.without))
    return given._replace(scores=scores, bids=given.bids.only(~is_gone))
