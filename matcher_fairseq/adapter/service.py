"""Sets up a process that runs the matcher as a service."""

import inspect
import re
from collections.abc import Mapping
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from ..errors import InputError
from ..messages.version import __version__
from ..solvers import BUILTIN, matcher_core
from ..solvers.warm import warm_up
from .registry import register
from .solvers import FIXED_SEED, PLUGIN_SOLVERS

PREFIX = "MATCHER_FAIRSEQ_"
LEAST_OF_OPTION = {"seed": 0, "threads": 1, "sample_size": 0, "time_limit": 1}
LOOKUP = "_Matcher__set_solver_class"
ARGUMENTS = ["minimums", "maximums", "demands", "encoder", "allow_zero_score_assignments"]


def set_up_service(environment: Mapping[str, str]) -> str:
    """Register the solvers with the environment's options, and say what was done."""
    core = matcher_core()
    check_interface(core)
    options, button = _read_options(environment), _read_button(environment)
    names = register()
    for name in names:
        solver = PLUGIN_SOLVERS[button if name == "FairSequence" else name]
        core.SOLVER_MAP[name] = partial(solver, **options) if options else solver
    setattr(core.Matcher, LOOKUP, lambda self, name: _solver_named(core.SOLVER_MAP, name))
    warm_up(names)
    warm_up(names, with_rules=True)
    shown = {name: value for name, value in options.items() if name != "seed"}
    settings = "".join(f" {name.replace('_', ' ')}: {value}." for name, value in shown.items())
    return (
        f"matcher_fairseq {__version__} registered {', '.join(names)}, and the matcher's own as "
        f"{BUILTIN}. The FairSequence button runs {button}.{settings}"
    ) + f" {FIXED_SEED}" * ("seed" in options)


def check_interface(core: ModuleType) -> None:
    table, matcher = getattr(core, "SOLVER_MAP", None), getattr(core, "Matcher", None)
    builtin = getattr(import_module("matcher.solvers"), "FairSequence", object)
    expected = {
        "a dict matcher.core.SOLVER_MAP": isinstance(table, dict),
        "a Matcher that looks solvers up by name": hasattr(matcher, LOOKUP),
        "matcher.core.SolverException": hasattr(core, "SolverException"),
        "solvers that take " + ", ".join(ARGUMENTS): _arguments(builtin)[:5] == ARGUMENTS,
        "an Encoder with scores and constraints": _encoder_fits(core),
    }
    if missing := [what for what, found in expected.items() if not found]:
        raise RuntimeError(
            f"This openreview-matcher does not fit matcher_fairseq {__version__}, which was tested "
            f"with 2.0.7 and expects {'; '.join(missing)}."
        )


def _arguments(solver: type) -> list[str]:
    return list(inspect.signature(solver).parameters)


def _encoder_fits(core: ModuleType) -> bool:
    scores = {"affinity": {"edges": [("paper", "b", 0.5)]}}
    try:
        encoder = core.Encoder(["a", "b"], ["paper"], [("paper", "a", -1)], scores, {"affinity": 1})
        matrices = encoder.aggregate_score_matrix.tolist(), encoder.constraint_matrix.tolist()
    except (AttributeError, TypeError):
        return False
    return matrices == ([[0, 0.5]], [[-1, 0]])


def _read_options(environment: Mapping[str, str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for option, least in LEAST_OF_OPTION.items():
        name = PREFIX + option.upper()
        if text := environment.get(name, "").strip():
            if not text.isdecimal() or int(text) < least:
                raise InputError(f"{name} must be a whole number, {least} or more, not {text!r}.")
            options[option] = int(text)
    if text := environment.get(name := PREFIX + "FAIRNESS_BUDGET", "").strip():
        if not re.fullmatch(r"\d*\.?\d+", text) or float(text) > 100:
            raise InputError(f"{name} must be a percentage from 0 to 100, not {text!r}.")
        options["fairness_budget"] = float(text)
    return options


def _read_button(environment: Mapping[str, str]) -> str:
    name = environment.get(PREFIX + "SOLVER", "").strip() or "FairSequence"
    if name not in PLUGIN_SOLVERS:
        raise InputError(f"{PREFIX}SOLVER is {name!r}. Choose from {', '.join(PLUGIN_SOLVERS)}.")
    return name


def _solver_named(table: Mapping[str, Any], name: str) -> Any:
    # The matcher reports an error raised by a solver, but not one raised while looking it up.
    def refuse(*args: Any, **kwargs: Any) -> NoReturn:
        raise InputError(f"There is no solver {name}. Choose from {', '.join(table)}.")

    return table.get(name, refuse)
