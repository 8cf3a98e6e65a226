"""The solvers, by name. Light to import: a solver's module is loaded when it is used."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from ..problem import Problem
    from .options import Found, Options

SOLVERS = {
    "FairSequence": "fair_sequence.fair_sequence",
    "FairSequencePlus": "plus.fair_sequence_plus",
    "FairRandomized": "randomized.fair_randomized",
    "GRRR": "grrr.grrr",
    "RRR": "grrr.round_robin.in_given_order",
    "WRP": "grrr.round_robin.in_given_order",
    "TPMS": "baselines.tpms.tpms",
    "PR4A": "baselines.pr4a.pr4a",
    "CRR": "baselines.crr.crr",
    "OpenFairIR": "baselines.fair_ir.fair_ir",
    "PLRA": "randomized.plra",
}
BASELINES = ("TPMS", "PR4A", "CRR", "OpenFairIR", "PLRA")
RANDOMIZED = ("FairRandomized", "PLRA")
HONOUR_LIMITS = (*RANDOMIZED, "Randomized", "PerturbedMaximization")
BUILTIN = "FairSequenceBuiltin"
MATCHER_SOLVERS = ("FairFlow", "MinMax", "FairIR", "Randomized", "PerturbedMaximization", BUILTIN)
ON_GUROBI = {"FairIR": "OpenFairIR", "PerturbedMaximization": "PLRA"}  # and ours in its place
GET_MATCHER = (
    "Install it from a checkout of https://github.com/openreview/openreview-matcher "
    "with `pip install -e`."
)
COST_PER_SCORE = -100  # in the matcher's encoder


def load_solver(name: str) -> "Callable[[Problem, Options], Found]":
    if name not in SOLVERS:
        raise InputError(f"There is no solver {name!r}. Choose from {', '.join(SOLVERS)}.")
    module, _, function = SOLVERS[name].rpartition(".")
    return getattr(import_module(f"{__name__}.{module}"), function)


class MatcherMissingError(ImportError, InputError):
    """openreview-matcher cannot be imported."""


def ours_instead(solver: str) -> str:
    if solver not in ON_GUROBI:
        return ""
    return f" Our {ON_GUROBI[solver]} does {solver}'s job with neither the matcher nor a licence."


def matcher_core(for_solver: str = "") -> ModuleType:
    try:
        return import_module("matcher.core")
    except ImportError as error:
        raise MatcherMissingError(
            f"openreview-matcher is not installed here ({error}). {GET_MATCHER}"
            + ours_instead(for_solver)
        ) from error
