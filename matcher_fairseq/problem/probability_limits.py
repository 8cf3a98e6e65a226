"""Probability limits, which only the matcher's randomized solvers can honour in full."""

from ..messages.wording import counted


def partial_limits_warning(pairs: int) -> list[str]:
    if not pairs:
        return []
    return [
        f"Probability limits between 0 and 1, on {counted(pairs, 'pair')}, are not honoured: "
        "this solver is deterministic. A limit of 0 is honoured, as a conflict."
    ]
