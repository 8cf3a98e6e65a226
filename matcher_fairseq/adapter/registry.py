"""Puts our solvers in the matcher's table."""

from importlib import import_module

from ..solvers.host import matcher_core
from ..solvers.table import BUILTIN


def register() -> list[str]:
    """Make the matcher run our solvers by name. It is safe to call this again.

    `FairSequence` then means ours; the matcher's own stays as `FairSequenceBuiltin`.

    Returns:
        The names of the solvers that were registered.

    Raises:
        ImportError: If openreview-matcher is not installed. It is an `InputError` too.
    """
    table = matcher_core().SOLVER_MAP

    from .solvers import PLUGIN_SOLVERS  # it loads NumPy, which importing `adapter` should not

    table[BUILTIN] = import_module("matcher.solvers").FairSequence
    table.update(PLUGIN_SOLVERS)
    return list(PLUGIN_SOLVERS)
