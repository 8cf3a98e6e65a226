"""The warnings of a download."""

from ...messages.logs import warn
from ...messages.notices import Notice


class WarningLog:
    """Shows each warning at once, since a download can be long, and keeps it for later.

    Attributes:
        notices: The warnings so far.
        is_shown: Whether they are logged. A caller that shows them in its own way turns this off.
    """

    def __init__(self, *, is_shown: bool = True) -> None:
        self.is_shown = is_shown
        self.notices: list[Notice] = []

    def add(self, *warnings: Notice) -> None:
        """Log these warnings, and keep them."""
        self.notices.extend(warnings)
        if self.is_shown:
            warn(warnings)
