"""Turns a kernel, and the functions that it calls, into machine code. Only this touches Numba."""

import gc
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numba
from numba.core import event
from numba.core.cpu import CPUTargetOptions

from ..messages.logs import log
from .cache import KernelCache, cache_folder

PlainFunction = Callable[..., object]  # as it was written, before any compiling
NumbaObject = Any  # Numba has no types for its dispatchers and events

_numba: NumbaObject = numba


def machine_code(
    function: PlainFunction, arguments: tuple[object, ...], kept: KernelCache
) -> Callable[..., object]:
    """Return a kernel whose machine code for such arguments is loaded, or compiled and kept."""
    kept.discard_if_damaged()
    dispatcher = _dispatcher(function, kept)
    was_collecting = gc.isenabled()
    gc.disable()  # the compiler makes millions of objects, and keeps most
    try:
        with event.install_listener("numba:compile", _Announcer()):
            dispatcher.compile(tuple(numba.typeof(argument) for argument in arguments))
    finally:
        if was_collecting:
            gc.enable()
    if dispatcher.stats.cache_misses:
        kept.seal()
    return dispatcher


def _dispatcher(function: PlainFunction, kept: KernelCache) -> NumbaObject:
    """Return Numba's dispatcher for a kernel, with its cache in our folder."""
    usual_folder = _numba.config.CACHE_DIR
    _numba.config.CACHE_DIR = str(kept.folder)
    try:
        decorator = _numba.njit(cache=kept.folder is not None, **_options())
        return decorator(_calling_machine_code(function))
    finally:
        _numba.config.CACHE_DIR = usual_folder


@cache
def _compiled_callee(function: PlainFunction) -> NumbaObject:
    """Return Numba's dispatcher for a function that Python cannot call."""
    options = _options(no_cpython_wrapper=True, forceinline=vars(function)["is_inlined"])
    return _numba.njit(**options)(_calling_machine_code(function))


def _calling_machine_code(function: PlainFunction) -> PlainFunction:
    """Return a copy of the function for which the marked functions mean their compiled forms."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        value = names.get(name)
        plain = getattr(value, "function", value)  # a kernel wraps its function
        if callable(plain) and hasattr(plain, "is_inlined"):
            names[name] = _compiled_callee(plain)
    names["IN_MACHINE_CODE"] = True
    return FunctionType(function.__code__, names)


def _options(**more: bool) -> dict[str, object]:
    """Return Numba's options: no GIL, no reference counting, and those of `more` that it has."""
    undocumented = {"_nrt": False, "no_cfunc_wrapper": True, **more}
    known = {name: on for name, on in undocumented.items() if hasattr(CPUTargetOptions, name)}
    return {"nogil": True, "error_model": "numpy", **known}


class _Announcer(event.Listener):
    """Explains the pause when the compiler starts, which it does not for cached code."""

    def on_start(self, _started: NumbaObject) -> None:
        _explain_the_pause()

    def on_end(self, _ended: NumbaObject) -> None:
        pass


@cache
def _explain_the_pause() -> None:
    """Log, once in a process, why the run has stopped for some seconds."""
    later = "later runs skip this" if cache_folder() else "no folder can hold the cache"
    log.warning("Compiling for this machine, which takes some seconds; %s.", later)
