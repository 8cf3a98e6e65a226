"""All that touches Numba. Each use of an internal is guarded, and only saves time."""

# ruff: noqa: SLF001 (Numba has no public way to do these things)
import gc
import pickle
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numba

from ...messages.logs import log
from .cache import cache_folder
from .call_graph import PlainFunction, callees, is_inlined

NumbaObject = Any  # Numba has no types for its dispatchers, caches and events

# Shortcuts that cannot be probed for are taken only with the releases that the tests have run on.
IS_TESTED_RELEASE = tuple(numba.version_info[:2]) <= (0, 68)
_numba: NumbaObject = numba


def compiled_for(function: PlainFunction, arguments: tuple[object, ...]) -> Callable[..., object]:
    """Return a kernel with its machine code for such arguments loaded or compiled."""
    dispatcher = _compiled_kernel(function)
    was_collecting = gc.isenabled()
    gc.disable()  # the compiler makes millions of objects, and keeps most
    try:
        dispatcher.compile(tuple(numba.typeof(argument) for argument in arguments))
    finally:
        if was_collecting:
            gc.enable()
    return dispatcher


@cache
def _compiled_kernel(function: PlainFunction) -> NumbaObject:
    """Return Numba's dispatcher for a kernel, with its cache in our folder."""
    folder = cache_folder()
    usual_folder = getattr(_numba.config, "CACHE_DIR", "")
    _numba.config.CACHE_DIR = str(folder)
    try:
        decorator = _numba.njit(cache=folder is not None, **_shared_options())
        dispatcher = decorator(_calling_machine_code(function))
    finally:
        _numba.config.CACHE_DIR = usual_folder
    if IS_TESTED_RELEASE and folder is not None:
        _load_without_compiler(dispatcher._cache)
    return dispatcher


@cache
def _compiled_step(function: PlainFunction) -> NumbaObject:
    """Return Numba's dispatcher for a step, which Python cannot call."""
    options = _known({"no_cpython_wrapper": True, "forceinline": is_inlined(function)})
    decorator = _numba.njit(**_shared_options(), **options, **_only_linked())
    return decorator(_calling_machine_code(function))


def _calling_machine_code(function: PlainFunction) -> PlainFunction:
    """Return a copy of the function for which the names of steps mean their compiled forms."""
    names = dict(function.__globals__)
    for name, callee in callees(function).items():
        names[name] = _compiled_step(callee)
    names["IN_MACHINE_CODE"] = True
    return FunctionType(function.__code__, names)


@cache
def _shared_options() -> dict[str, object]:
    """Return the options of kernels and steps alike: no GIL, and no reference counting."""
    shortcuts = _known({"_nrt": False, "no_cfunc_wrapper": True})
    return {"nogil": True, "error_model": "numpy", **shortcuts}


def _known(options: dict[str, object]) -> dict[str, object]:
    """Return those of the undocumented options that this release of Numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _load_without_compiler(numba_cache: NumbaObject) -> None:
    """Make a kernel's cache load its machine code at once, and drop it if it is damaged.

    Numba sets up its compiler and runtime before it reads a cache, which takes half a second.
    Kernels that allocate nothing need neither.
    """

    def load(signature: NumbaObject, context: NumbaObject) -> NumbaObject:
        try:
            return numba_cache._load_overload(signature, context)
        except (EOFError, pickle.UnpicklingError):
            numba_cache.flush()
            return None

    numba_cache.load_overload = load


@cache
def _only_linked() -> dict[str, object]:
    """Return the options that emit no machine code for a step: it is only linked into kernels."""
    if not IS_TESTED_RELEASE:
        return {}
    from numba.core.compiler import Compiler

    class StepCompiler(Compiler):
        """Numba's compiler, without the last stage."""

        def __init__(self, *arguments: object) -> None:
            super().__init__(*arguments)
            context = self.state.targetctx.subtarget()
            context.get_executable = lambda *_: object().__sizeof__  # any built-in, as a key
            library = context.codegen().create_library("step")
            library.enable_object_caching()
            library._finalize_final_module = lambda: setattr(library, "_finalized", True)
            self.state.targetctx = context
            self.state.library = library

    return {"pipeline_class": StepCompiler}


def _announce_compilation() -> None:
    """Have Numba tell us when it starts to compile one of ours, rather than load it."""
    try:
        from numba.core import event
    except ImportError:
        return

    class Announcer(event.Listener):
        """Explains the pause when the compiler starts."""

        def on_start(self, started: NumbaObject) -> None:
            if started.data["dispatcher"].py_func.__module__.startswith("matcher_fairseq"):
                _explain_the_pause()

        def on_end(self, ended: NumbaObject) -> None:
            pass

    event.register("numba:compile", Announcer())


@cache
def _explain_the_pause() -> None:
    """Log, once in a process, why the run has stopped for some seconds."""
    later = "later runs skip this" if cache_folder() else "no folder can hold the cache"
    log.warning("Compiling for this machine, which takes some seconds; %s.", later)


_announce_compilation()
