"""Timing and reporting that the benchmarks share."""

import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np

HAS_MATCHER = find_spec("matcher") is not None
COMMAND = [sys.executable, "-m", "matcher_fairseq"]


def folder_argument():
    """Return the folder that the script was given as its argument, or None."""
    if len(sys.argv) < 2:
        return None
    return Path(sys.argv[1])


class Timed(NamedTuple):
    """What `timed` returns."""

    seconds: float  # of the fastest run, by the clock
    result: object  # of the last run


def timed(work, runs=1):
    """Call `work` one or more times, and return its best time and its last result."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return Timed(min(times), result)


def command_seconds(words, *, runs=1, env=None):
    """Return the best time of our command line with these arguments, in a process of its own."""
    return min(run_command(words, env).seconds for _ in range(runs))


class CommandCost(NamedTuple):
    """What one whole command took."""

    seconds: float
    gigabytes: float  # at its peak
    output: str  # standard output and error together


def run_command(words, env=None):
    """Run our command line in a process of its own, and return its cost."""
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen([*COMMAND, *map(str, words)], env=env, stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)  # unlike `wait`, this gives its peak memory
        log.seek(0)
        output = log.read()
    assert status == 0, output
    return CommandCost(time.perf_counter() - start, peak_gigabytes(usage), output)


def in_own_process(function, *arguments, **keywords):
    """Call a function in a fresh process, so that the peak memory is its own.

    The first call starts the process that makes the others, so make it while this one is small.
    """
    with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
        return pool.submit(function, *arguments, **keywords).result()


def peak_bytes(work):
    """Return the most memory that `work` holds at once.

    Kernels allocate nothing themselves, so Python's tracer sees all of it.
    """
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def peak_gigabytes(usage):
    """Return a process's peak memory from its resource usage, which Linux gives in kibibytes."""
    return usage.ru_maxrss * 1024 / 1e9


def lowest_of_each(runs):
    """Return a named tuple like those in `runs`, with each field's lowest value as a float."""
    return type(runs[0])(*np.min(runs, axis=0).tolist())


def highest_of_each(runs):
    """Return a named tuple like those in `runs`, with each field's highest value as a float."""
    return type(runs[0])(*np.max(runs, axis=0).tolist())


def print_row(*cells):
    """Print a row of a Markdown table, with floats to four significant digits."""
    texts = [f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print(f"| {' | '.join(texts)} |", flush=True)


def print_header(*titles):
    """Start a Markdown table."""
    print()
    print_row(*titles)
    print_row(*["---" for _ in titles])


class TargetRow(NamedTuple):
    """A measured figure beside its target."""

    what: str  # the figure's name
    figure: float
    target: str  # in words
    is_met: bool


class Targets:
    """Collects figures, prints them as a table, and fails the script if one misses its target.

    Making one prints the platform, as the first line of a benchmark's output.
    """

    def __init__(self):
        self._rows = []
        print(f"Python {platform.python_version()} on {platform.machine()}", flush=True)

    def at_most(self, what, figure, target):
        """Note a figure that must not be above its target."""
        self._rows.append(TargetRow(what, figure, f"at most {target:g}", is_met=figure <= target))

    def at_least(self, what, figure, target):
        """Note a figure that must not be below its target."""
        self._rows.append(TargetRow(what, figure, f"at least {target:g}", is_met=figure >= target))

    def finish(self):
        """Print the table and exit, with the code 1 if any target was missed."""
        print_header("Figure", "Measured", "Target", "Met")
        for row in self._rows:
            print_row(row.what, row.figure, row.target, "yes" if row.is_met else "NO")
        sys.exit(0 if all(row.is_met for row in self._rows) else 1)
