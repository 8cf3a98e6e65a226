"""The summary's lines on what a solver gave up of the optimum, and on diversity."""

from collections.abc import Sequence

from ..assignment import Note
from ..assignment.price import DIVERSITY, Price
from ..messages.notices import Notice
from ..messages.wording import joined
from ..problem import Problem
from .found import Found

EXTRA_CHANGES = "extra changes"  # which a revision makes after the solver


def notes_on_price(problem: Problem, found: Found, wished: Sequence[str]) -> list[Notice]:
    """Return the lines for which there is something to say. `wished` is as for `verified`."""
    notes = []
    if found.price is not None:
        notes.append(_price_note(problem, found, found.price, wished))
    if problem.diversity is not None and len(found.pairs):
        notes.append(_diversity_note(problem, found))
    return notes


def _price_note(problem: Problem, found: Found, price: Price, wished: Sequence[str]) -> Notice:
    total = float(problem.scores.totals(found.pairs).sum())
    lost_afterwards = price.total - total
    if abs(lost_afterwards) > problem.scores.tolerances.sum():
        price = price._replace(parts=price.parts | {EXTRA_CHANGES: lost_afterwards})
    conditions = list(wished)
    if problem.draw and problem.limits:
        conditions.append("this draw")
    among = f" with {joined(conditions)}" if conditions else ""
    facts = {"optimum": price.optimum, "is_exact": price.is_exact, "parts": price.parts}
    return Notice(Note.PRICE, price.in_words(among), facts)


def _diversity_note(problem: Problem, found: Found) -> Notice:
    assert problem.diversity is not None
    reached = problem.diversity.reached_by(found.pairs)
    text = f"{reached:.3f} distinct labels per review"
    facts: dict[str, object] = {"diversity": reached}
    gain = found.diversity
    if gain is None:
        return Notice(Note.DIVERSITY, text, facts)

    facts |= {"without_reward": gain.without_reward, "reward": gain.reward}
    text += f", against {gain.without_reward:.3f} with the best total"
    if found.price is not None:
        text += f"; it cost {found.price.amount(found.price.parts[DIVERSITY])}"
    text += f", at a reward of {gain.reward:.3g}"
    if gain.reward < problem.diversity.reward:
        text += f", lowered from {problem.diversity.reward:.3g} to keep FairSequence's total"
    return Notice(Note.DIVERSITY, text, facts)
