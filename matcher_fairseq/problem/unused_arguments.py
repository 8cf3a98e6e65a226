"""Warns of the arguments of `Problem` that were set, and that the others leave without effect."""

from numbers import Real

from ..messages.notices import Notice
from .kinds import AboutProblem
from .validation import is_sparse


def unused_arguments(
    *,
    scores: object,
    default_score: float,
    institutions: object,
    max_per_institution: int,
    diversity: object,
    diversity_reward: float | None,
) -> list[Notice]:
    """Return a warning for each of these arguments that is not at its default, to no purpose."""
    notices = []
    if not is_sparse(scores) and not _is_number(default_score, 0):
        notices.append(_has_no_effect("default_score", "as the scores are not a sparse matrix"))
    if institutions is None and not _is_number(max_per_institution, 1):
        notices.append(_has_no_effect("max_per_institution", "as there are no institutions"))
    if diversity is None and diversity_reward is not None:
        notices.append(_has_no_effect("diversity_reward", "as there are no labels for diversity"))
    return notices


def _is_number(given: object, number: float) -> bool:
    """Say whether an argument, which nothing has checked, is this number."""
    return isinstance(given, Real) and given == number


def _has_no_effect(argument: str, why: str) -> Notice:
    text = f"{argument} has no effect, {why}."
    return Notice(AboutProblem.ARGUMENT_HAS_NO_EFFECT, text, {"what": argument})
