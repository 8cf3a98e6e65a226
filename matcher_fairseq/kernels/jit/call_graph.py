"""Which functions are steps, and which steps a kernel calls."""

from collections.abc import Callable

PlainFunction = Callable[..., object]  # as it was written, before any compiling

_MARK = "inlined"  # the attribute that a step has, true or false


def mark_as_step(function: PlainFunction, *, is_inlined: bool) -> None:
    """Note on a function that it is compiled into the kernels that call it."""
    vars(function)[_MARK] = is_inlined


def is_inlined(step: PlainFunction) -> bool:
    """Say whether a step's code is copied into each of its callers."""
    return bool(vars(step)[_MARK])


def callees(function: PlainFunction) -> dict[str, PlainFunction]:
    """Return the steps and kernels that a function names, as plain functions, by those names."""
    found = {}
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        plain = getattr(value, "function", value)  # a kernel wraps its function
        if callable(plain) and hasattr(plain, _MARK):
            found[name] = plain
    return found


def reached_from(function: PlainFunction) -> set[PlainFunction]:
    """Return a function and all the steps that it calls, directly or through others."""
    reached = {function}
    for callee in callees(function).values():
        reached |= reached_from(callee)
    return reached
