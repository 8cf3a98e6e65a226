"""The command `warm`, which compiles the kernels ahead of time."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from ...auditing.audit import audit
from ...errors import InputError
from ...kernels.cache import cache_folder
from ...messages.notices import General, Notice
from ...settings import Settings
from ...solvers.table import DEFAULT_SOLVER, OUR_SOLVERS, RulesTaken
from ...solvers.warm import rehearse, warm_up
from . import DONE

LABEL_WIDTH = 28  # characters, enough for any solver's name and "with rules"


def run(settings: Settings) -> int:
    """Compile each of our solvers and the audit, and print how long each took."""
    if cache_folder() is None:
        text = "No folder can hold the machine code; name one in NUMBA_CACHE_DIR."
        raise InputError(Notice(General.BAD_INPUT, text))
    for name in OUR_SOLVERS:
        with _printing_seconds(name):
            warm_up([name], with_rules=False)
    for name, solver in OUR_SOLVERS.items():
        if solver.rules is RulesTaken.ALL:  # rules have machine code of their own
            with _printing_seconds(f"{name} with rules"):
                warm_up([name], with_rules=True)
    with _printing_seconds("The audit"):
        assignment = rehearse(OUR_SOLVERS[DEFAULT_SOLVER])
        audit(assignment.problem, assignment).to_dict()  # which works out every figure
    print(f"The machine code is in {cache_folder()}.")
    return DONE


@contextmanager
def _printing_seconds(label: str) -> Iterator[None]:
    """Print how long the block took, once it is done."""
    started = time.perf_counter()
    yield
    print(f"{label:<{LABEL_WIDTH}}{time.perf_counter() - started:5.1f} s", flush=True)
