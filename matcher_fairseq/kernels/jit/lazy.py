"""Puts off compiling a kernel until that pays, judging by how long it has run without."""

import atexit
import math
import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...messages.clock import clock
from .cache import record_seconds, recorded_seconds
from .call_graph import PlainFunction, mark_as_step, reached_from

Arguments = tuple[object, ...]

# The cells of one array, beyond which a single uncompiled call may outlast the compiler. Raising
# it spares mid-sized venues the first wait, and risks long runs of plain Python.
LARGEST_UNCOMPILED = 400_000

# The processes in which a kernel runs uncompiled, however briefly, before it is compiled.
# Raising it spares occasional users the wait, and keeps frequent ones slow for longer.
MOST_UNCOMPILED_RUNS = 10

# What compiling takes, roughly, as measured on the benchmarks' machine.
SECONDS_TO_START = 1.0
SECONDS_PER_FUNCTION = 0.08


@dataclass
class Usage:
    """How this process has run its kernels.

    Attributes:
        always_compile: Whether every kernel is compiled at its first call.
        seconds_uncompiled: The time that kernels ran as plain Python.
    """

    always_compile: bool = False
    seconds_uncompiled: float = 0.0


usage = Usage()
_compiler_lock = threading.Lock()


class Kernel:
    """A loop that is compiled once it has run, in all runs together, as long as compiling takes.

    It has two variants, for problems with rules and without, each with machine code of its own.
    """

    def __init__(self, function: PlainFunction, *, is_long: bool) -> None:
        mark_as_step(function, is_inlined=False)  # other kernels may call it too
        self.function = function
        self._is_long = is_long
        self._machine_code: dict[str, Callable[..., object]] = {}
        self._seconds_in_earlier_runs: dict[str, float] = {}
        self._seconds_in_this_run: dict[str, float] = defaultdict(float)

    def __call__(self, *arguments: object) -> object:
        """Run the kernel, after compiling it if that pays by now."""
        variant = _variant(arguments)
        if variant not in self._machine_code:
            with _compiler_lock:
                # Another thread may have compiled it while this one waited.
                if variant not in self._machine_code and self._pays_to_compile(variant, arguments):
                    self._compile(variant, arguments)
        if variant in self._machine_code:
            return self._machine_code[variant](*arguments)
        return self._run_uncompiled(variant, arguments)

    @cached_property
    def _seconds_to_compile(self) -> float:
        return SECONDS_TO_START + SECONDS_PER_FUNCTION * len(reached_from(self.function))

    def _record_name(self, variant: str) -> str:
        return f"{self.function.__module__}.{self.function.__name__}-{variant}"

    def _pays_to_compile(self, variant: str, arguments: Arguments) -> bool:
        """Say whether to compile now. A large array makes that so for every kernel from here on."""
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return False
        if variant not in self._seconds_in_earlier_runs:
            self._seconds_in_earlier_runs[variant] = recorded_seconds(self._record_name(variant))
            atexit.register(self._record_this_run, variant)
        if _has_large_array(arguments):
            usage.always_compile = True
        spent = self._seconds_in_earlier_runs[variant] + self._seconds_in_this_run[variant]
        return usage.always_compile or self._is_long or spent >= self._seconds_to_compile

    def _record_this_run(self, variant: str) -> None:
        """Add this process's uncompiled time to the record. A brief run counts as a longer one."""
        if variant in self._machine_code:
            return
        # The half keeps rounding from deciding which run is the last uncompiled one.
        least = self._seconds_to_compile / (MOST_UNCOMPILED_RUNS - 0.5)
        record_seconds(self._record_name(variant), max(self._seconds_in_this_run[variant], least))

    def _compile(self, variant: str, arguments: Arguments) -> None:
        """Compile or load the machine code, and tell later runs to load it at once."""
        start = time.perf_counter()
        from .compiler import compiled_for  # it imports Numba, which small venues never need

        self._machine_code[variant] = compiled_for(self.function, arguments)
        clock.set_aside(time.perf_counter() - start)
        if self._seconds_in_earlier_runs[variant] < math.inf:
            record_seconds(self._record_name(variant), math.inf)

    def _run_uncompiled(self, variant: str, arguments: Arguments) -> object:
        """Run the kernel as plain Python, and count the time that it takes."""
        start = clock.now()
        with np.errstate(all="ignore"):  # machine code does not warn either
            result = self.function(*arguments)
        seconds = clock.since(start)
        self._seconds_in_this_run[variant] += seconds
        usage.seconds_uncompiled += seconds
        return _as_python(result)


def _variant(arguments: Arguments) -> str:
    """Return "rules" if an argument, or its `bundles`, carries rules; otherwise "plain"."""
    for argument in arguments:
        bundles = getattr(argument, "bundles", argument)
        if getattr(bundles, "rules", None) is not None:
            return "rules"
    return "plain"


def _has_large_array(arguments: Arguments) -> bool:
    return any(getattr(value, "size", 0) > LARGEST_UNCOMPILED for value in _flattened(arguments))


def _flattened(values: Arguments) -> Iterator[object]:
    """Yield the values, with the contents of nested tuples in their place."""
    for value in values:
        if isinstance(value, tuple):
            yield from _flattened(value)
        else:
            yield value


def _as_python(result: object) -> object:
    """Return a result with Python's numbers in place of NumPy's, as machine code returns it."""
    if isinstance(result, tuple):
        return tuple(_as_python(part) for part in result)
    if isinstance(result, np.generic):
        return result.item()
    return result
