"""Kernels run as plain Python until compiling them pays, and as machine code from then on.

    @kernel, @long_kernel     a loop that Python calls                  lazy.Kernel
    @step, @inlined           a function that only such loops call      call_graph
                              turning both into machine code            compiler
                              keeping that code for later runs          cache

Kernels never allocate: callers pass every array, bundled in named tuples. That lets Numba's
reference counting be switched off, which would otherwise dominate the small functions.
"""

from collections.abc import Callable
from typing import SupportsInt, TypeVar, cast

import numpy as np

from .call_graph import mark_as_step
from .lazy import Kernel, usage

__all__ = ["IN_MACHINE_CODE", "inlined", "kernel", "long_kernel", "step", "usage", "wide"]

Function = TypeVar("Function", bound=Callable[..., object])

# Makes any integer a 64-bit one. Numba compiles a function again for each integer type, and each
# constant, that it is passed.
wide = cast(Callable[[SupportsInt], int], np.int64)

# True inside machine code. A loop that is written to be vectorized is slow in plain Python.
IN_MACHINE_CODE = False


def kernel(function: Function) -> Function:
    """Mark a loop that Python calls, with positional arguments."""
    return cast(Function, Kernel(function, is_long=False))


def long_kernel(function: Function) -> Function:
    """Mark a kernel that has more work than the compiler even on the smallest venue."""
    return cast(Function, Kernel(function, is_long=True))


def step(function: Function) -> Function:
    """Mark a function that only kernels and other steps call."""
    mark_as_step(function, is_inlined=False)
    return function


def inlined(function: Function) -> Function:
    """Mark a step so small that passing its arguments would cost more than running it."""
    mark_as_step(function, is_inlined=True)
    return function
