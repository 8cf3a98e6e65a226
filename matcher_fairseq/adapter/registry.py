"""Puts our solvers in the matcher's table."""

from importlib import import_module
from types import ModuleType

from matcher_fairseq.errors import InputError

BUILTIN = "FairSequenceBuiltin"
PLUGIN_NAMES = ("FairSequence", "GRRR", "FairSequencePlus")
MATCHER_SOLVERS = ("FairFlow", "MinMax", "FairIR", "Randomized", "PerturbedMaximization", BUILTIN)


class MatcherMissingError(ImportError, InputError):
    """openreview-matcher cannot be imported."""


def matcher_core() -> ModuleType:
    try:
        return import_module("matcher.core")
    except ImportError as error:
        raise MatcherMissingError(
            f"openreview-matcher is not installed here ({error}). Install it from a checkout of "
            "https://github.com/openreview/openreview-matcher with `pip install -e`."
        ) from error


def register() -> list[str]:
    """Make the matcher run our solvers by name, and return the names. Safe to call again.

    `FairSequence` then means ours; the matcher's own stays as `FairSequenceBuiltin`.
    """
    table = matcher_core().SOLVER_MAP

    from .solvers import PLUGIN_SOLVERS

    table[BUILTIN] = import_module("matcher.solvers").FairSequence
    table.update(PLUGIN_SOLVERS)
    return list(PLUGIN_SOLVERS)
