"""Which steps a kernel calls."""

from typing import Any


def callees(function: Any) -> dict[str, Any]:
    """The steps and kernels that a function names, as plain functions."""
    named = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    plain = {name: getattr(it, "function", it) for name, it in named.items()}
    return {name: it for name, it in plain.items() if hasattr(it, "inlined")}


def reached_from(function: Any) -> set[Any]:
    return {function}.union(*map(reached_from, callees(function).values()))
