"""The command `revise`. It is a `match` whose settings start from a run's folder."""

from .match import run

__all__ = ["run"]
