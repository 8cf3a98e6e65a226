"""Kernels run as plain Python until compiling them pays, and as machine code from then on.

Kernels never allocate: callers pass every array, bundled in named tuples. That lets Numba's
reference counting be switched off, which would otherwise dominate the small functions.
"""

import atexit
import math
import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from .cache import record_seconds, recorded_seconds
from .call_graph import reached_from

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a function again for each integer type and each constant that it is passed.
wide = cast(Callable[[Any], int], np.int64)
IN_MACHINE_CODE = False  # true there; a loop written to be vectorized is slow in Python

LARGEST_UNCOMPILED = 400_000  # cells of one array; beyond it one call may outlast the compiler
SECONDS_TO_START, SECONDS_PER_FUNCTION = 1.0, 0.08  # of the compiler, roughly
MOST_UNCOMPILED_RUNS = 10


@dataclass
class Usage:
    """This process's."""

    always_compile: bool = False
    seconds_compiling: float = 0.0  # or loading from the cache
    seconds_uncompiled: float = 0.0


usage = Usage()
_lock = threading.Lock()


def step(function: Function) -> Function:
    """Mark a function that only kernels call."""
    vars(function)["inlined"] = False
    return function


def inlined(function: Function) -> Function:
    """As `step`, for a function so small that passing its arguments would cost more than it."""
    vars(function)["inlined"] = True
    return function


def kernel(function: Function) -> Function:
    """A function that Python calls."""
    return cast(Function, Kernel(function))


def long_kernel(function: Function) -> Function:
    """A kernel that has more work than the compiler even on the smallest venue."""
    return cast(Function, Kernel(function, is_long=True))


def _leaves(values: tuple[Any, ...]) -> Iterator[Any]:
    for value in values:
        yield from _leaves(value) if isinstance(value, tuple) else (value,)


def _as_python(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result


class Kernel:
    """Compiled once it has run uncompiled, in all runs together, as long as compiling takes."""

    def __init__(self, function: Any, is_long: bool = False) -> None:
        self.function, self._is_long = step(function), is_long
        self._compiled: dict[str, Any] = {}
        self._earlier: dict[str, float] = {}
        self._spent: dict[str, float] = defaultdict(float)

    def __call__(self, *arguments: Any) -> Any:
        variant = _variant(arguments)
        if variant not in self._compiled:
            with _lock:
                if variant not in self._compiled and self._pays_to_compile(variant, arguments):
                    self._compile(variant, arguments)
        if variant in self._compiled:
            return self._compiled[variant](*arguments)
        return self._run_uncompiled(variant, arguments)

    @cached_property
    def _seconds_to_compile(self) -> float:
        return SECONDS_TO_START + SECONDS_PER_FUNCTION * len(reached_from(self.function))

    def _name(self, variant: str) -> str:
        return f"{self.function.__module__}.{self.function.__name__}-{variant}"

    def _pays_to_compile(self, variant: str, arguments: tuple[Any, ...]) -> bool:
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return False
        if variant not in self._earlier:
            self._earlier[variant] = recorded_seconds(self._name(variant))
            atexit.register(self._record_run, variant)
        if any(getattr(leaf, "size", 0) > LARGEST_UNCOMPILED for leaf in _leaves(arguments)):
            usage.always_compile = True
        spent = self._earlier[variant] + self._spent[variant]
        return usage.always_compile or self._is_long or spent >= self._seconds_to_compile

    def _record_run(self, variant: str) -> None:
        if variant not in self._compiled:
            least = self._seconds_to_compile / (MOST_UNCOMPILED_RUNS - 0.5)
            record_seconds(self._name(variant), max(self._spent[variant], least))

    def _compile(self, variant: str, arguments: tuple[Any, ...]) -> None:
        start = time.perf_counter()
        from .compiler import compiled_for

        self._compiled[variant] = compiled_for(self.function, arguments)
        usage.seconds_compiling += time.perf_counter() - start
        if self._earlier[variant] < math.inf:
            record_seconds(self._name(variant), math.inf)

    def _run_uncompiled(self, variant: str, arguments: tuple[Any, ...]) -> Any:
        start, before = time.perf_counter(), usage.seconds_compiling
        with np.errstate(all="ignore"):  # machine code does not warn either
            result = self.function(*arguments)
        seconds = time.perf_counter() - start - (usage.seconds_compiling - before)
        self._spent[variant] += seconds
        usage.seconds_uncompiled += seconds
        return _as_python(result)


def _variant(arguments: tuple[Any, ...]) -> str:
    """A problem with rules needs machine code of its own."""
    for argument in arguments:
        if getattr(getattr(argument, "bundles", argument), "rules", None) is not None:
            return "rules"
    return "plain"
