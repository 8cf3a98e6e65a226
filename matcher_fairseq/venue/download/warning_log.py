"""The warnings of a download."""

from ...messages.logs import warn
from ...messages.notices import Notice


class WarningLog:
    """Shows each warning at once, since a download can be long, and keeps it for later.

    Attributes:
        notices: The warnings so far.
    """

    def __init__(self) -> None:
        self.notices: list[Notice] = []

    def add(self, *warnings: Notice) -> None:
        """Log these warnings, and keep them."""
        self.notices.extend(warnings)
        warn(warnings)
