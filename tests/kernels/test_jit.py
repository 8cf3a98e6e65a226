"""When kernels are compiled, where the code is kept, and that compiling changes no result."""

import json
import os
import shutil
import subprocess
import sys

import every_solver
import pytest
from venues import DEMO, ROOT

pytestmark = pytest.mark.slow

ONE_KERNEL = """
import sys
import numpy as np
from matcher_fairseq import Problem
from matcher_fairseq.kernels.rows import by_paper, eligible
rows = by_paper(Problem(np.ones((PAPERS, 2)), 1, 1, conflicts=np.tile([1, 0], (PAPERS, 1))))
for _ in range(CALLS):
    found = eligible(rows, 0)[0]
    if "numba" in sys.modules:
        break
print(found, "numba" in sys.modules)
"""
EVERY_SOLVER = """
import json, sys
sys.path += ["tests/support", "benchmarks"]
import every_solver
from matcher_fairseq.kernels.jit import usage
usage.always_compile = True
outcomes = {name: getattr(every_solver, name)() for name in WANTED}
print(json.dumps({**outcomes, "used_numba": "numba" in sys.modules}))
"""


def python(program, folder=ROOT, **settings):
    """Run a program as users do, with no index checks, and with these variables set."""
    env = {**os.environ, "NUMBA_DISABLE_JIT": "0"}
    env.pop("NUMBA_BOUNDSCHECK", None)
    env.update({name: str(value) for name, value in settings.items()})
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def one_kernel(papers=1, calls=1, **settings):
    """Run one kernel in a new process. Say whether it ran as machine code, and was compiled."""
    done = python(f"PAPERS, CALLS = {papers}, {calls}{ONE_KERNEL}", **settings)
    assert done.stdout.startswith("[1] ")
    return "True" in done.stdout, "Compiling" in done.stderr


def test_compilation_is_announced_once_and_cached_outside_an_unwritable_install(tmp_path):
    package = tmp_path / "matcher_fairseq"
    shutil.copytree(ROOT / package.name, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "kernels/__pycache__").touch()  # blocks the folder even for root
    settings = {"folder": tmp_path, "XDG_CACHE_HOME": tmp_path / "cache", "NUMBA_CACHE_DIR": ""}

    def compiles():
        return one_kernel(papers=300_000, **settings)[1]

    assert compiles()
    assert not compiles()
    with open(package / "solvers/grrr/timeline.py", "a") as file:
        file.write("# a change in any kernel file outdates the cache\n")
    assert compiles()


def test_a_small_venue_never_compiles_but_loads_what_a_large_one_left(tmp_path):
    runs = {one_kernel(NUMBA_CACHE_DIR=tmp_path) for _ in range(12)}
    assert runs == {(False, False)}
    one_kernel(papers=300_000, NUMBA_CACHE_DIR=tmp_path)
    assert one_kernel(NUMBA_CACHE_DIR=tmp_path) == (True, False)


@pytest.mark.parametrize("pattern", ["*.nbc", "*.nbi", "sha256"])
def test_a_damaged_file_in_the_cache_is_compiled_again(tmp_path, pattern):
    one_kernel(papers=300_000, NUMBA_CACHE_DIR=tmp_path)
    path = next(tmp_path.rglob(pattern))
    damaged = bytearray(path.read_bytes())
    middle = slice(len(damaged) // 10, len(damaged) // 5)
    damaged[middle] = b"\xff" * len(damaged[middle])
    path.write_bytes(damaged)
    runs = [one_kernel(papers=300_000, NUMBA_CACHE_DIR=tmp_path) for _ in range(2)]
    assert runs == [(True, True), (True, False)]


def test_compiling_does_not_use_up_a_time_limit(tmp_path):
    program = (
        "import numpy as np, matcher_fairseq as m\n"
        "problem = m.Problem(np.random.default_rng(0).random((40, 30)), 3, 5)\n"
        "print(m.solve(problem, 'FairSequencePlus', time_limit=3).method)"
    )
    done = python(program, NUMBA_CACHE_DIR=tmp_path)
    assert "Compiling" in done.stderr
    assert done.stdout.endswith("improved by exchanges\n")


def test_much_work_in_one_process_ends_up_compiled(tmp_path):
    assert one_kernel(calls=10**7, NUMBA_CACHE_DIR=tmp_path) == (True, True)


def test_the_first_match_of_the_demo_needs_no_compiler(tmp_path):
    words = [*map(str, DEMO), "--output", str(tmp_path)]
    program = (
        f"import sys, matcher_fairseq.cli as c; c.main({words}); print('numba' in sys.modules)"
    )
    assert python(program, NUMBA_CACHE_DIR=tmp_path).stdout.endswith("False\n")


def test_after_warm_nothing_compiles_and_every_way_of_running_gives_the_same_results():
    assert "GRRR" in python("import matcher_fairseq.cli as c; c.main(['warm'])").stdout
    done = python(f"WANTED = ['quick_outcomes', 'long_outcomes']{EVERY_SOLVER}")
    as_released = json.loads(done.stdout)
    assert "Compiling" not in done.stderr
    assert as_released["used_numba"]

    done = python(f"WANTED = ['quick_outcomes']{EVERY_SOLVER}", NUMBA_DISABLE_JIT=1)
    in_plain_python = json.loads(done.stdout)
    assert not in_plain_python["used_numba"]
    assert in_plain_python["quick_outcomes"] == as_released["quick_outcomes"]

    # Under `make test`, this process has the code that checks every index and meets the twins.
    in_this_process = json.loads(json.dumps(every_solver.long_outcomes()))
    assert in_this_process == as_released["long_outcomes"]
