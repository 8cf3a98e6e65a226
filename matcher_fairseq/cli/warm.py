"""`matcher-fairseq warm`"""

import argparse
import time
from typing import Any

from ..errors import InputError
from ..solvers.table import DEFAULT_SOLVER, OUR_SOLVERS, RulesTaken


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
        for solver in (
            each for each in OUR_SOLVERS.values() if not with_rules or each.rules is RulesTaken.ALL
        ):
            start = time.perf_counter()
            warm_up([solver.name], with_rules=with_rules)
            _print_seconds(solver.name + " with rules" * with_rules, start)
    start, assignment = time.perf_counter(), rehearse(OUR_SOLVERS[DEFAULT_SOLVER])
    audit(assignment.problem, assignment).to_dict()
    _print_seconds("The audit", start)
    print(f"The machine code is in {cache_folder()}.")


def _print_seconds(what: str, start: float) -> None:
    print(f"{what:<28}{time.perf_counter() - start:5.1f} s", flush=True)
