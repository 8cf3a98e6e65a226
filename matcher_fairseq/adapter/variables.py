"""Reads the worker's settings from its environment variables."""

import re
from collections.abc import Mapping

from ..errors import InputError
from ..messages.notices import Notice
from ..solvers.kinds import Refused
from ..solvers.options import OPTIONS, Numbers
from ..solvers.table import DEFAULT_SOLVER, button_names

PREFIX = "MATCHER_FAIRSEQ_"
BUTTON = f"{PREFIX}SOLVER"
OPTION_OF_VARIABLE = {
    PREFIX + name.upper(): name for name, option in OPTIONS.items() if option.in_worker
}
DECIMAL = re.compile(r"\d*\.?\d+")


def read_options(environment: Mapping[str, str]) -> dict[str, float]:
    """Return the options that the variables set, by name.

    Raises:
        InputError: If a variable holds a value that its option does not accept.
    """
    values = {}
    for variable, name in OPTION_OF_VARIABLE.items():
        text = environment.get(variable, "").strip()
        numbers = OPTIONS[name].numbers
        if text and numbers:
            values[name] = _as_number(text, numbers, variable)
    return values


def read_button(environment: Mapping[str, str]) -> str:
    """Return the name of the solver that answers to the FairSequence button.

    Raises:
        InputError: If the variable names a solver that the plugin does not register.
    """
    name = environment.get(BUTTON, "").strip() or DEFAULT_SOLVER
    if name not in button_names():
        text = f"{BUTTON} is {name!r}. Choose from {', '.join(button_names())}."
        raise InputError(Notice(Refused.UNKNOWN_SOLVER, text, {"solver": name}))
    return name


def unread_variables(environment: Mapping[str, str]) -> list[str]:
    """Return the variables that look like the worker's settings, and are none."""
    known = {BUTTON, *OPTION_OF_VARIABLE}
    return sorted(name for name in environment if name.startswith(PREFIX) and name not in known)


def _as_number(text: str, numbers: Numbers, variable: str) -> float:
    value: float | None = None
    if text.isdecimal():
        value = int(text)
    elif DECIMAL.fullmatch(text):
        value = float(text)
    if value is None or not numbers.accept(value):
        raise numbers.refusal(text, variable)
    return value
