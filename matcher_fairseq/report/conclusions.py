"""What a comparison of several runs comes to: the one to choose, and the rest in sentences."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..auditing.audit import Audit
from ..auditing.summary import AGAINST_A_BOUND, number, share_of_optimum
from ..comparing import Run
from ..conference.undeclared import LikelyConflicts
from ..messages.wording import joined, listed
from ..solvers.table import FOR_LIMITS
from .comparison import MOST_NAMES, is_under_limits, started_runs

# The share of the highest total that a run may lack, and still be chosen for its low papers.
NEARLY_THE_BEST = 0.01


class Recommendation(NamedTuple):
    """The run to choose, and a sentence that says why."""

    run: Run
    text: str


class _Candidate(NamedTuple):
    run: Run
    audit: Audit


def recommendation(runs: Sequence[Run]) -> Recommendation | None:
    """Choose among the valid runs, or return None if there is none."""
    candidates = [_Candidate(run, run.audit) for run in runs if run.audit and run.audit.valid]
    if not candidates:
        return None
    if len(candidates) == 1:
        run = candidates[0].run
        return Recommendation(run, f"Recommended: {run.name}, the only valid run.")

    merits = []
    if honouring := [each for each in candidates if _honours_limits(each.run)]:
        candidates = honouring
        merits.append("honour the probability limits")
    if any(each.audit.unfilled for each in candidates):
        candidates = _with_least(candidates, [sum(c.audit.unfilled.values()) for c in candidates])
        merits.append("lack the fewest reviews")
    candidates = _with_least(candidates, [each.audit.wef1_violations for each in candidates])
    has_violations = candidates[0].audit.wef1_violations > 0
    merits.append("have the fewest violations of WEF1" if has_violations else "keep WEF1")

    choose = _best_compromise if candidates[0].run.varied else _best_for_low_papers
    run, why = choose(candidates)
    text = f"Recommended: {run.name}. Among the valid runs that {joined(merits)}, {why}."
    return Recommendation(run, text)


def _honours_limits(run: Run) -> bool:
    return bool(run.honours_limits) and is_under_limits(run)


def _with_least(candidates: Sequence[_Candidate], values: Sequence[int]) -> list[_Candidate]:
    return [each for each, value in zip(candidates, values, strict=True) if value == min(values)]


def _best_for_low_papers(candidates: Sequence[_Candidate]) -> tuple[Run, str]:
    highest = max(each.audit.welfare for each in candidates)
    least = highest - NEARLY_THE_BEST * abs(highest)
    best = max(
        (each for each in candidates if each.audit.welfare >= least),
        key=lambda each: (each.audit.lowest_decile_mean or 0, each.audit.welfare),
    )
    near = f"within {NEARLY_THE_BEST:.0%} of their highest total score"
    return best.run, f"none that is {near} serves the lowest tenth of the papers better"


def _best_compromise(candidates: Sequence[_Candidate]) -> tuple[Run, str]:
    """Choose by the figures that no setting changes the meaning of; ties go to the lower loads."""
    figures = [comparable_figures(each.audit) for each in candidates]
    values = np.array([list(own.values()) for own in figures])
    highest = values.max(axis=0)
    shortfalls = (highest - values) / np.where(highest == 0, 1, np.abs(highest))
    worst = shortfalls.max(axis=1, initial=0)
    place = min(
        range(len(candidates)), key=lambda at: (worst[at], candidates[at].audit.loads.max())
    )
    titles = joined(title[0].lower() + title[1:] for title in figures[0])
    why = f"it comes nearest to being the best in all of {titles}"
    return candidates[place].run, f"{why}. What higher loads or fewer reviews cost is left aside"


def comparable_figures(audit: Audit) -> dict[str, float]:
    """Return the main figures that no weight or demand changes, by their titles. More is better."""
    first = audit.figures.sources[0] if audit.figures.sources else None
    source = "the scores" if first is None else first.source
    figures = {
        f"Mean of {source}": (first and first.mean_per_review) or 0.0,
        f"Lowest 10% of {source}": (first and first.lowest_decile_per_review) or 0.0,
    }
    if (bids := audit.figures.bids) is not None:
        figures["Share of positive bids"] = bids.wanted_pairs / max(len(audit.pair_set), 1)
    return figures


def conclusions(runs: Sequence[Run]) -> list[str]:
    """Return the paragraphs that say which runs did best at what, and which failed."""
    started = started_runs(runs)
    if not started:
        return ["No solver was run; the note under the table says why."]
    valid = {run.name: run.audit for run in started if run.audit is not None and run.audit.valid}
    paragraphs = _about_valid_runs(started, valid) if valid else []
    if failed := [run.name for run in started if run.name not in valid]:
        names = listed(failed, MOST_NAMES)
        paragraphs.append(f"No valid assignment from {names}; the table says why.")
    return paragraphs


def _about_valid_runs(runs: Sequence[Run], valid: Mapping[str, Audit]) -> list[str]:
    paragraphs = []
    if any(map(is_under_limits, runs)):
        honouring = [run.name for run in runs if _honours_limits(run) and run.name in valid]
        paragraphs.append(_who_honours_limits(honouring))
    if not runs[0].varied:  # or else their totals are of different things
        paragraphs += [_best_total(valid), *_best_for_lowest_paper(valid)]
    unfair = [
        f"{name} ({audit.wef1_violations:,})"
        for name, audit in valid.items()
        if audit.wef1_violations
    ]
    if unfair:
        paragraphs.append(f"These violate WEF1, this many times: {listed(unfair, MOST_NAMES)}.")
    return paragraphs


def _best_total(valid: Mapping[str, Audit]) -> str:
    best = max(valid, key=lambda name: valid[name].welfare)
    figures = valid[best].figures
    if figures.share_of_optimum is None:
        total = number(figures.welfare)
    else:
        total = f"{share_of_optimum(figures)} of the best possible"
    text = f"Among the valid runs, {best} has the highest total score: {total}."
    return f"{text} {AGAINST_A_BOUND}" if figures.optimum_is_bound else text


def _who_honours_limits(honouring: Sequence[str]) -> str:
    if not honouring:
        return f"No valid run is known to honour the probability limits; {FOR_LIMITS} does."
    return f"Only {listed(honouring, MOST_NAMES)} honoured the probability limits."


def _best_for_lowest_paper(valid: Mapping[str, Audit]) -> list[str]:
    """Say in which runs the lowest paper scores most, unless no paper asks for reviewers."""
    lowest = {name: audit.min_score for name, audit in valid.items() if audit.min_score is not None}
    if not lowest:
        return []
    best_score = max(lowest.values())
    winners = [name for name, score in lowest.items() if score == best_score]
    bound = valid[winners[0]].min_score_bound  # it is the venue's, so the same in every audit
    return [
        f"Among the valid runs, the worst-served paper does best, scoring {number(best_score)}, "
        f"with {listed(winners, MOST_NAMES)}. No assignment can give more than {number(bound)}."
    ]


def on_likely_conflicts(by_run: Mapping[str, LikelyConflicts]) -> list[str]:
    """Return one paragraph on all the runs' likely conflicts, or none if they have none."""
    found = {name: own for name, own in by_run.items() if own.pairs or own.near_misses}
    if not found:
        return []
    name, first = next(iter(found.items()))
    text = f"{name}: {first.in_words()}."
    others = [f"{len(own.pairs):,} with {other}" for other, own in found.items() if other != name]
    if others:
        text += f" The pairs that look like conflicts are {joined(others)}."
    return [text]
