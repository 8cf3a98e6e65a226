"""The path under which the paper's algorithms were released. They live in `as_printed`."""

from .as_printed import Picks, grrr, rrr, wrp

__all__ = ["Picks", "grrr", "rrr", "wrp"]
