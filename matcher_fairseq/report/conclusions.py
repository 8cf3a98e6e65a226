"""What a comparison of several runs comes to, in plain sentences for the top of the page.

A run is called fair here if it is valid and WEF1 holds.
"""

from collections.abc import Mapping, Sequence

from ..auditing.audit import Audit
from ..auditing.summary import AGAINST_A_BOUND, number, share_of_optimum
from ..comparing import Run
from ..messages.wording import listed
from ..solvers.table import FOR_LIMITS
from .comparison import MOST_NAMES, OWN_SETTINGS, is_under_limits, started_runs

WEF1_IN_WORDS = "no paper envies another's reviewers by more than one reviewer"


def conclusions(runs: Sequence[Run]) -> list[str]:
    """Return the paragraphs that say which runs did best and which failed, the main one first."""
    started = started_runs(runs)
    if not started:
        return ["No solver was run; the note under the table says why."]
    valid = {run.name: run.audit for run in started if run.audit is not None and run.audit.valid}
    paragraphs = _about_valid_runs(started, valid)
    if started[0].varied:
        paragraphs.append(OWN_SETTINGS)
    failed = [run.name for run in started if run.name not in valid]
    if failed:
        names = listed(failed, MOST_NAMES)
        paragraphs.append(f"No valid assignment from {names}; the table says why.")
    return paragraphs


def _about_valid_runs(runs: Sequence[Run], valid: Mapping[str, Audit]) -> list[str]:
    if not valid:
        return ["No run gave a valid assignment."]
    fair = {name: audit for name, audit in valid.items() if audit.wef1_violations == 0}
    best = _best_fair_run(fair)
    if any(is_under_limits(run) for run in runs):
        honouring = [run.name for run in runs if run.honours_limits and run.name in valid]
        paragraphs = [_who_honours_limits(honouring, fair), f"Limits aside, {_uncapitalized(best)}"]
    else:
        paragraphs = [best]

    unfair = [
        f"{name} ({audit.wef1_violations:,})" for name, audit in valid.items() if name not in fair
    ]
    if unfair:
        counts = listed(unfair, MOST_NAMES)
        paragraphs.append(f"These leave papers with such envy, this many times: {counts}.")

    best_for_lowest = _best_for_lowest_paper(valid)
    if best_for_lowest is not None:
        paragraphs.append(best_for_lowest)
    return paragraphs


def _best_fair_run(fair: Mapping[str, Audit]) -> str:
    """Say which of the fair runs has the highest total score."""
    if not fair:
        return f"There is no run in which {WEF1_IN_WORDS}."
    best = max(fair, key=lambda name: fair[name].welfare)
    figures = fair[best].figures
    if figures.share_of_optimum is None:
        total = number(figures.welfare)
    else:
        total = f"{share_of_optimum(figures)} of the best possible"
    text = f"Of the runs in which {WEF1_IN_WORDS}, {best} has the highest total score: {total}."
    if figures.optimum_is_bound:
        return f"{text} {AGAINST_A_BOUND}"
    return text


def _who_honours_limits(honouring: Sequence[str], fair: Mapping[str, Audit]) -> str:
    """Name the runs that honoured the probability limits, and the fair ones among them."""
    if not honouring:
        return f"No run is known to honour the probability limits; {FOR_LIMITS} does."
    fair_too = [name for name in honouring if name in fair]
    return (
        f"Only {listed(honouring)} honoured the probability limits; of those, with WEF1: "
        f"{listed(fair_too) or 'none'}."
    )


def _best_for_lowest_paper(valid: Mapping[str, Audit]) -> str | None:
    """Say in which runs the lowest paper scores most; None if no paper asks for reviewers."""
    lowest = {name: audit.min_score for name, audit in valid.items() if audit.min_score is not None}
    if not lowest:
        return None
    best_score = max(lowest.values())
    winners = [name for name, score in lowest.items() if score == best_score]
    bound = valid[winners[0]].min_score_bound  # it is the venue's, so the same in every audit
    return (
        f"The worst-served paper does best, scoring {number(best_score)}, with "
        f"{listed(winners, MOST_NAMES)}. No assignment can give more than {number(bound)}."
    )


def _uncapitalized(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
