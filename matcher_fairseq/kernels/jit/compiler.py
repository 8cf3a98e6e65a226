"""All that touches Numba. Each use of an internal is guarded, and only saves time."""

import gc
import logging
import pickle
from functools import cache
from types import FunctionType
from typing import Any

import numba

from .cache import cache_folder
from .call_graph import callees

# Shortcuts that cannot be probed for are taken only with the releases that the tests have run on.
IS_TESTED_RELEASE = tuple(numba.version_info[:2]) <= (0, 68)
_numba: Any = numba


def compiled_for(function: Any, arguments: tuple[Any, ...]) -> Any:
    """The kernel, with its machine code for such arguments loaded or compiled."""
    dispatcher, collecting = _entry(function), gc.isenabled()
    gc.disable()  # the compiler makes millions of objects, and keeps most
    try:
        dispatcher.compile(tuple(map(numba.typeof, arguments)))
    finally:
        if collecting:
            gc.enable()
    return dispatcher


@cache
def _options() -> dict[str, Any]:
    shortcuts = {"_nrt": False, "no_cfunc_wrapper": True}
    return {"nogil": True, "error_model": "numpy", **_known(shortcuts)}


def _known(options: dict[str, Any]) -> dict[str, Any]:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _calling_machine_code(function: Any) -> Any:
    """A copy of the function for which the names of steps mean their compiled forms."""
    names = function.__globals__ | {name: _step(it) for name, it in callees(function).items()}
    return FunctionType(function.__code__, names | {"IN_MACHINE_CODE": True})


@cache
def _step(function: Any) -> Any:
    options = _known({"no_cpython_wrapper": True, "forceinline": function.inlined})
    return _numba.njit(**_options(), **options, **_only_linked())(_calling_machine_code(function))


@cache
def _entry(function: Any) -> Any:
    folder, usual = cache_folder(), getattr(_numba.config, "CACHE_DIR", "")
    _numba.config.CACHE_DIR = str(folder)
    try:
        entry = _numba.njit(cache=folder is not None, **_options())(_calling_machine_code(function))
    finally:
        _numba.config.CACHE_DIR = usual
    if IS_TESTED_RELEASE and folder is not None:
        _load_without_compiler(entry._cache)
    return entry


def _load_without_compiler(cache: Any) -> None:
    """Numba sets up its compiler and runtime before it reads a cache, which takes half a second.

    Kernels that allocate nothing need neither.
    """

    def load(signature: Any, context: Any) -> Any:
        try:
            return cache._load_overload(signature, context)
        except (EOFError, pickle.UnpicklingError):
            cache.flush()  # damaged, so compile afresh
            return None

    cache.load_overload = load


@cache
def _only_linked() -> dict[str, Any]:
    """A step is only ever linked into kernels, so it needs no machine code of its own."""
    if not IS_TESTED_RELEASE:
        return {}
    from numba.core.compiler import Compiler

    class StepCompiler(Compiler):
        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments)
            context = self.state.targetctx = self.state.targetctx.subtarget()
            context.get_executable = lambda *_: object().__sizeof__  # any built-in, as a key
            library = self.state.library = context.codegen().create_library("step")
            library.enable_object_caching()
            library._finalize_final_module = lambda: setattr(library, "_finalized", True)

    return {"pipeline_class": StepCompiler}


def _announce_compilation() -> None:
    try:
        from numba.core import event
    except ImportError:
        return

    class Announcer(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"].py_func.__module__.startswith("matcher_fairseq"):
                _explain_the_pause()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


@cache
def _explain_the_pause() -> None:
    later = "later runs skip this" if cache_folder() else "no folder can hold the cache"
    logging.getLogger("matcher_fairseq").warning(
        "Compiling the solver for this machine, which takes some seconds; %s.", later
    )


_announce_compilation()
