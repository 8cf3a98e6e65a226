"""Sets up a process that runs the matcher as a service."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NoReturn

from ..errors import InputError
from ..messages.front_ends import WORKER
from ..messages.notices import Notice
from ..messages.version import __version__
from ..messages.wording import joined
from ..solvers.host import matcher_core
from ..solvers.kinds import Refused
from ..solvers.table import BUILTIN, DEFAULT_SOLVER, SOLVERS
from ..solvers.warm import warm_up
from .interface import LOOKUP, check_interface
from .registry import register
from .solvers import FIXED_SEED, PLUGIN_SOLVERS
from .variables import read_button, read_options, unread_variables

SolverClass = Callable[..., object]


def set_up_service(environment: Mapping[str, str]) -> str:
    """Register and compile the solvers with the environment's options, and say what was done.

    Raises:
        InputError: If a variable has a wrong value.
        RuntimeError: If the installed matcher has another interface.
    """
    core = matcher_core()
    check_interface(core)
    options = read_options(environment)
    button = read_button(environment)

    names = register()
    for name in names:
        answering = button if name == DEFAULT_SOLVER else name
        core.SOLVER_MAP[name] = _with_options(answering, options)
    setattr(core.Matcher, LOOKUP, lambda _matcher, name: _solver_named(core.SOLVER_MAP, name))

    warm_up(names)
    warm_up(names, with_rules=True)

    sentences = [_summary(names, button, options)]
    for variable in unread_variables(environment):
        sentences.append(f"{variable} has no effect on the worker.")
    return " ".join(sentences)


def _with_options(name: str, options: Mapping[str, float]) -> SolverClass:
    """Return a solver's class, with those of the worker's options that it reads filled in."""
    read = {option: value for option, value in options.items() if option in SOLVERS[name].options}
    if not read:
        return PLUGIN_SOLVERS[name]
    return partial(PLUGIN_SOLVERS[name], **read)  # type: ignore[arg-type]


def _solver_named(table: Mapping[str, SolverClass], name: str) -> SolverClass:
    """Return the solver of that name, or a stand-in that raises once it is called.

    The matcher reports an error raised by a solver, but not one raised while looking it up.
    """

    def refuse(*_arguments: object, **_keywords: object) -> NoReturn:
        text = f"There is no solver {name}. Choose from {', '.join(table)}."
        raise InputError(Notice(Refused.UNKNOWN_SOLVER, text, {"solver": name}))

    return table.get(name, refuse)


def _summary(names: list[str], button: str, options: Mapping[str, float]) -> str:
    """Return the log's line on what was registered, and which solvers each setting reaches."""
    sentences = [
        f"matcher_fairseq {__version__} registered {', '.join(names)}, and the matcher's own as "
        f"{BUILTIN}.",
        f"The {DEFAULT_SOLVER} button runs {button}.",
    ]
    for option, value in options.items():
        if option == "seed":
            continue  # it may be secret
        setting = f"{option.replace('_', ' ')}: {value}"
        readers = [name for name in names if option in SOLVERS[name].options]
        if readers != names:
            setting += f", only for {joined(readers)}"
        sentences.append(f"{setting}.")
    if "seed" in options:
        sentences.append(WORKER.word(FIXED_SEED))
    return " ".join(sentences)
