"""The "no solution" that the matcher catches. Not in `errors`: the matcher is slow to import."""

from .errors import NoSolutionError

try:
    from matcher.solvers import SolverException as MatcherException
except ImportError:

    class MatcherException(Exception):  # type: ignore[no-redef]
        """Stands in where openreview-matcher is not installed."""


class SolverException(NoSolutionError, MatcherException):
    """No valid assignment exists. openreview-matcher catches this as its own."""
