"""Kernels run as plain Python until compiling them pays, and as machine code from then on.

    @kernel, @long_kernel     a loop that Python calls
    @compiled, @inlined       a function that only such loops call

Kernels never allocate: callers pass every array, bundled in named tuples. That lets Numba's
reference counting be switched off, which would otherwise dominate the small functions.
"""

import os
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import SupportsInt, TypeVar, cast

import numpy as np

from ..messages.clock import clock
from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])
Arguments = tuple[object, ...]

# The cells of one array, beyond which a single uncompiled call may outlast the compiler. Raising
# it spares mid-sized venues the first wait, and risks long runs of plain Python.
LARGEST_UNCOMPILED = 400_000

# The seconds for which a kernel runs uncompiled in one process. Raising it has the same effects.
LONGEST_UNCOMPILED = 3.0

# Makes any integer a 64-bit one. Numba compiles a function again for each integer type, and each
# constant, that it is passed.
wide = cast(Callable[[SupportsInt], int], np.int64)

# True inside machine code. A loop that is written to be vectorized is slow in plain Python.
IN_MACHINE_CODE = False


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


def kernel(function: Function) -> Function:
    """Mark a loop that Python calls, with positional arguments."""
    return cast(Function, Kernel(compiled(function), is_long=False))


def long_kernel(function: Function) -> Function:
    """Mark a kernel that has more work than the compiler even on the smallest venue."""
    return cast(Function, Kernel(compiled(function), is_long=True))


def compiled(function: Function) -> Function:
    """Mark a function that is compiled into the kernels that call it."""
    vars(function)["is_inlined"] = False
    return function


def inlined(function: Function) -> Function:
    """Mark such a function, if passing its arguments would cost more than running it."""
    vars(function)["is_inlined"] = True
    return function


class Kernel:
    """A loop that uses its machine code if there is any, and is compiled once it has much work.

    It has two variants, for problems with rules and without, each with machine code of its own.
    """

    def __init__(self, function: Callable[..., object], *, is_long: bool) -> None:
        self.function = function
        self._is_long = is_long
        self._machine_code: dict[str, Callable[..., object]] = {}
        self._seconds_uncompiled: dict[str, float] = defaultdict(float)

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

    def _cache(self, variant: str) -> KernelCache:
        return KernelCache(f"{self.function.__module__}.{self.function.__name__}-{variant}")

    def _pays_to_compile(self, variant: str, arguments: Arguments) -> bool:
        """Say whether to compile now. A large array makes that so for every kernel from here on."""
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return False
        if any(getattr(value, "size", 0) > LARGEST_UNCOMPILED for value in _flattened(arguments)):
            usage.always_compile = True
        if usage.always_compile or self._is_long:
            return True
        if variant not in self._seconds_uncompiled:
            return self._cache(variant).is_filled
        return self._seconds_uncompiled[variant] >= LONGEST_UNCOMPILED

    def _compile(self, variant: str, arguments: Arguments) -> None:
        with clock.paused():
            from .compiler import machine_code  # it imports Numba, which small venues never need

            code = machine_code(self.function, arguments, self._cache(variant))
        self._machine_code[variant] = code

    def _run_uncompiled(self, variant: str, arguments: Arguments) -> object:
        """Run the kernel as plain Python, and count the time that it takes."""
        start = clock.now()
        with np.errstate(all="ignore"):  # machine code does not warn either
            result = self.function(*arguments)
        seconds = clock.since(start)
        self._seconds_uncompiled[variant] += seconds
        usage.seconds_uncompiled += seconds
        return _as_python(result)


def _variant(arguments: Arguments) -> str:
    """Return "rules" if an argument, or its `bundles`, carries rules; otherwise "plain"."""
    for argument in arguments:
        bundles = getattr(argument, "bundles", argument)
        if getattr(bundles, "rules", None) is not None:
            return "rules"
    return "plain"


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
