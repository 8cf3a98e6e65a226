"""Checks that the installed matcher has the interface that the plugin relies on."""

import inspect
from importlib import import_module
from types import ModuleType

from ..messages.version import __version__

TESTED_RELEASE = "2.0.7"
LOOKUP = "_Matcher__set_solver_class"  # the matcher's method that finds a solver by name
ARGUMENTS = ["minimums", "maximums", "demands", "encoder", "allow_zero_score_assignments"]


def check_interface(core: ModuleType) -> None:
    """Raise a `RuntimeError` that lists whatever `matcher.core` lacks of that interface."""
    table = getattr(core, "SOLVER_MAP", None)
    matcher = getattr(core, "Matcher", None)
    expected = {
        "a dict matcher.core.SOLVER_MAP": isinstance(table, dict),
        "a Matcher that looks solvers up by name": hasattr(matcher, LOOKUP),
        "matcher.core.SolverException": hasattr(core, "SolverException"),
        f"solvers that take {', '.join(ARGUMENTS)}": _solvers_fit(),
        "an Encoder with scores and constraints": _encoder_fits(core),
    }
    missing = [what for what, is_found in expected.items() if not is_found]
    if missing:
        raise RuntimeError(
            f"This openreview-matcher does not fit matcher_fairseq {__version__}, which was tested "
            f"with {TESTED_RELEASE} and expects {'; '.join(missing)}."
        )


def _solvers_fit() -> bool:
    """Say whether the matcher's own FairSequence begins with the arguments that ours takes."""
    builtin = getattr(import_module("matcher.solvers"), "FairSequence", object)
    parameters = list(inspect.signature(builtin).parameters)
    return parameters[: len(ARGUMENTS)] == ARGUMENTS


def _encoder_fits(core: ModuleType) -> bool:
    """Say whether the matcher encodes a venue of one paper into the matrices that we read."""
    conflicts = [("paper", "a", -1)]
    scores = {"affinity": {"edges": [("paper", "b", 0.5)]}}
    try:
        encoder = core.Encoder(["a", "b"], ["paper"], conflicts, scores, {"affinity": 1})
        score_rows = encoder.aggregate_score_matrix.tolist()
        constraint_rows = encoder.constraint_matrix.tolist()
    except (AttributeError, TypeError):
        return False
    return bool(score_rows == [[0, 0.5]] and constraint_rows == [[-1, 0]])
