"""`matcher-fairseq warm`"""

import argparse
import time
from typing import Any

from ..errors import InputError
from ..solvers import BASELINES, SOLVERS


def add_parser(commands: Any) -> None:
    text = "compile every solver now, so that no later run waits for the compiler"
    commands.add_parser("warm", help=text, description=text).set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..auditing.audit import audit
    from ..kernels.jit.cache import cache_folder
    from ..solvers.warm import rehearse, warm_up

    if cache_folder() is None:
        raise InputError("No folder can hold the machine code; name one in NUMBA_CACHE_DIR.")
    for with_rules in (False, True):
        for solver in (name for name in SOLVERS if not (with_rules and name in BASELINES)):
            start = time.perf_counter()
            warm_up([solver], with_rules)
            _print_seconds(solver + " with rules" * with_rules, start)
    start, assignment = time.perf_counter(), rehearse("FairSequence")
    audit(assignment.problem, assignment).to_dict()
    _print_seconds("The audit", start)
    print(f"The machine code is in {cache_folder()}.")


def _print_seconds(what: str, start: float) -> None:
    print(f"{what:<28}{time.perf_counter() - start:5.1f} s", flush=True)
