"""Puts our solvers in the matcher's table."""

from importlib import import_module

from ..solvers import BUILTIN, matcher_core

PLUGIN_NAMES = ("FairSequence", "GRRR", "FairSequencePlus", "FairRandomized")


def register() -> list[str]:
    """Make the matcher run our solvers by name, and return the names. Safe to call again.

    `FairSequence` then means ours; the matcher's own stays as `FairSequenceBuiltin`.
    """
    table = matcher_core().SOLVER_MAP

    from .solvers import PLUGIN_SOLVERS

    table[BUILTIN] = import_module("matcher.solvers").FairSequence
    table.update(PLUGIN_SOLVERS)
    return list(PLUGIN_SOLVERS)
