"""Finds openreview-matcher, which need not be installed."""

from importlib import import_module
from types import ModuleType

from ..errors import InputError
from ..messages.notices import Notice
from .kinds import Refused
from .table import Solver

GET_MATCHER = (
    "Install it from a checkout of https://github.com/openreview/openreview-matcher "
    "with `pip install -e`."
)
COST_PER_SCORE = -100  # in the matcher's encoder


class MatcherMissingError(InputError, ImportError):
    """openreview-matcher cannot be imported."""


def matcher_core(wanted_for: Solver | None = None) -> ModuleType:
    """Import and return `matcher.core`.

    Raises:
        MatcherMissingError: If it cannot be imported. The message names any solver of ours that
            could stand in for the one that it is `wanted_for`.
    """
    try:
        return import_module("matcher.core")
    except ImportError as error:
        text = f"openreview-matcher is not installed here ({error}). {GET_MATCHER}"
        if wanted_for is not None:
            text = with_our_twin(text, wanted_for)
        raise MatcherMissingError(Notice(Refused.MATCHER_MISSING, text)) from error


def with_our_twin(text: str, solver: Solver) -> str:
    """Return the text, and then the name of any solver of ours that does this one's job."""
    if solver.licence_free_twin is None:
        return text
    return (
        f"{text} Our {solver.licence_free_twin} does {solver.name}'s job with neither the matcher "
        "nor a licence."
    )
