"""What a failed request means."""

import re
from contextlib import suppress
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime
from typing import Any

import requests
from requests.adapters import HTTPAdapter

from ..errors import VenueError

TIMEOUTS = (15, 600)  # seconds to connect, and to wait for a reply


class RefusedError(VenueError):
    """The server understood, and said no."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class StatusError(Exception):
    """`text` may hold a secret."""

    def __init__(self, response: requests.Response) -> None:
        self._headers = response.headers
        try:
            self._body = response.json()
            self.text = f"{self._body['name']}: {self._body['message']}"
        except (ValueError, KeyError, TypeError):
            self._body, self.text = {}, response.reason
        self.status = 401 if self.text.startswith("TokenExpired") else response.status_code

    @property
    def stated_wait(self) -> float | None:
        """Seconds until a rate limit ends, if the reply says."""
        if self.status != 429:
            return None
        with suppress(KeyError, TypeError, ValueError, AttributeError):
            reset = datetime.fromisoformat(
                self._body["details"]["resetTime"].replace("Z", "+00:00")
            )
            return max((reset - self._server_time()).total_seconds(), 0) + 2
        if self._headers.get("Retry-After", "").isdecimal():
            return int(self._headers["Retry-After"]) + 1
        words = re.search(r"again in (?:(\d+) minutes?)?(?: and )?(?:(\d+) seconds?)?", self.text)
        return 60 * int(words[1] or 0) + int(words[2] or 0) + 2 if words else None

    def _server_time(self) -> datetime:
        """This machine's clock may be wrong."""
        try:
            return parsedate_to_datetime(self._headers["Date"])
        except (KeyError, ValueError):
            return datetime.now(timezone.utc)


class Adapter(HTTPAdapter):
    """Replaces the client's own, which waits forever, retries for minutes and prints replies."""

    def send(self, request: Any, *args: Any, **kwargs: Any) -> requests.Response:
        response = super().send(request, *args, **{**kwargs, "timeout": TIMEOUTS})
        if response.status_code >= 400:
            raise StatusError(response)
        return response
