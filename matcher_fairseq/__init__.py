"""Fair reviewer assignment by picking sequences, as a plugin for openreview-matcher.

Describe a venue as a `Problem`, or let `read_conference` make one from files. Then `solve` it, and
`audit` the `Assignment`. `make_scores`, `compare`, `likely_conflicts`, `write_report`,
`write_results` and `revise` do the rest of what the command line does.

`FairSequence`, `FairSequencePlus`, `FairRandomized` and `GRRR` have the
matcher's own interface, and `adapter.register()` puts them in its table. `rrr`, `wrp`, `grrr` and
`picking_sequence` are the algorithms of Payan and Zick as printed.
"""

# ruff: noqa: F401
from importlib import import_module
from typing import TYPE_CHECKING

from .messages.version import __version__

if TYPE_CHECKING:
    from .adapter.solvers import GRRR, FairRandomized, FairSequence, FairSequencePlus
    from .assignment import Assignment
    from .auditing.audit import Audit, audit
    from .errors import InputError, SolverFailedError
    from .exception import SolverException
    from .library import compare, likely_conflicts, make_scores, revise, write_report, write_results
    from .problem import Problem
    from .reading import read_conference, read_problem
    from .solvers.as_printed import Picks, grrr, rrr, wrp
    from .solvers.general import PickingState, picking_sequence
    from .solvers.guarantee import estimate_guarantee
    from .solvers.library import solve

# Imported on first use, so that `--help` does not wait for NumPy, Numba or the matcher.
_NAMES_IN = {
    "adapter.solvers": ("GRRR", "FairRandomized", "FairSequence", "FairSequencePlus"),
    "assignment": ("Assignment",),
    "auditing.audit": ("Audit", "audit"),
    "errors": ("InputError", "SolverFailedError"),
    "exception": ("SolverException",),
    "library": (
        "compare",
        "likely_conflicts",
        "make_scores",
        "revise",
        "write_report",
        "write_results",
    ),
    "problem": ("Problem",),
    "reading": ("read_conference", "read_problem"),
    "solvers.general": ("PickingState", "picking_sequence"),
    "solvers.guarantee": ("estimate_guarantee",),
    "solvers.as_printed": ("Picks", "grrr", "rrr", "wrp"),
    "solvers.library": ("solve",),
}
_HOMES = {name: module for module, names in _NAMES_IN.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    """Import a public name at its first use."""
    if name == "adapter":
        return import_module(f"{__name__}.adapter")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
