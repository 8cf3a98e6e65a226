"""The solvers, by name. Light to import: a solver's module is loaded when it is used."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from matcher_fairseq.errors import InputError

if TYPE_CHECKING:
    from matcher_fairseq.problem import Problem

    from .options import Found, Options

    Solver = Callable[[Problem, Options], Found]

SOLVERS = {
    "FairSequence": "fair_sequence.fair_sequence",
    "FairSequencePlus": "plus.fair_sequence_plus",
    "GRRR": "grrr.grrr",
    "RRR": "round_robin.in_given_order",
    "WRP": "round_robin.in_given_order",
    "TPMS": "tpms.tpms",
    "PR4A": "pr4a.pr4a",
}
BASELINES = ("TPMS", "PR4A")


def load_solver(name: str) -> "Solver":
    if name not in SOLVERS:
        raise InputError(f"There is no solver {name!r}. Choose from {', '.join(SOLVERS)}.")
    module, function = SOLVERS[name].split(".")
    return getattr(import_module(f"{__name__}.{module}"), function)
