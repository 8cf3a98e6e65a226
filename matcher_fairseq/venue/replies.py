"""Turns the server's error replies into exceptions, tries again, and waits where it is seen."""

import math
import re
from collections.abc import Callable
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from time import sleep
from typing import TypeVar
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter

from ..errors import VenueError
from ..messages.logs import log
from ..messages.notices import Notice
from ..messages.progress import progress_bar
from ..messages.wording import MINUTE, counted

Reply = TypeVar("Reply")

# Seconds before each retry. More of them ride out a longer outage, and report a lasting one later.
RETRY_WAITS = (1, 2, 4, 8, 16, 30)


class TransientError(VenueError):
    """A failure after which the request may succeed. A write may have happened, or may yet."""


# Seconds to connect, and to wait for a reply. Longer ones suit a slow server, and notice a dead
# one later.
CONNECT_TIMEOUT = 15
REPLY_TIMEOUT = 600

# Seconds added to a rate limit's stated end, so that the next request does not come just before.
RESET_MARGIN = 2
RETRY_AFTER_MARGIN = 1

WAIT_IN_WORDS = re.compile(
    r"again in (?:(?P<minutes>\d+) minutes?)?(?: and )?(?:(?P<seconds>\d+) seconds?)?"
)


class RefusedError(VenueError):
    """The server understood the request, and said no.

    Attributes:
        status: The reply's HTTP status.
    """

    def __init__(self, notice: Notice, status: int) -> None:
        super().__init__(notice)
        self.status = status


def unless_missing(read: Callable[[], Reply]) -> Reply | None:
    """Return what `read` returns, or None if the server says that there is no such thing."""
    try:
        return read()
    except RefusedError as refusal:
        if refusal.status != HTTPStatus.NOT_FOUND:
            raise
    return None


class StatusError(Exception):
    """An error reply as it came. The session turns it into an error that is fit to be shown.

    Attributes:
        text: The server's own explanation. It may hold a secret.
        status: The HTTP status. An expired token always counts as 401, whatever was sent.
        is_about_second_factor: Whether it answers a login's second step, after the password.
    """

    def __init__(self, response: requests.Response) -> None:
        self._headers = response.headers
        self.is_about_second_factor = "/mfa/" in urlsplit(response.url).path
        try:
            self._body = response.json()
            self.text = f"{self._body['name']}: {self._body['message']}"
        except (ValueError, KeyError, TypeError):
            self._body = {}
            self.text = response.reason
        self.status = response.status_code
        if self.text.startswith("TokenExpired"):
            self.status = HTTPStatus.UNAUTHORIZED.value

    @property
    def stated_wait(self) -> float | None:
        """The seconds until a rate limit ends; None if this is no rate limit, or does not say."""
        if self.status != HTTPStatus.TOO_MANY_REQUESTS:
            return None
        for read_wait in (self._wait_in_details, self._wait_in_header, self._wait_in_words):
            seconds = read_wait()
            if seconds is not None:
                return seconds
        return None

    def _wait_in_details(self) -> float | None:
        try:
            stated = self._body["details"]["resetTime"]
            reset = datetime.fromisoformat(stated.replace("Z", "+00:00"))
            seconds = (reset - self._server_time()).total_seconds()
        except (KeyError, TypeError, ValueError, AttributeError):
            return None
        return max(seconds, 0) + RESET_MARGIN

    def _wait_in_header(self) -> float | None:
        seconds = self._headers.get("Retry-After", "")
        if not seconds.isdecimal():
            return None
        return int(seconds) + RETRY_AFTER_MARGIN

    def _wait_in_words(self) -> float | None:
        words = WAIT_IN_WORDS.search(self.text)
        if words is None:
            return None
        return MINUTE * int(words["minutes"] or 0) + int(words["seconds"] or 0) + RESET_MARGIN

    def _server_time(self) -> datetime:
        """Return the time by the server's clock, if it says: this machine's may be wrong."""
        try:
            return parsedate_to_datetime(self._headers["Date"])
        except (KeyError, ValueError):
            return datetime.now(timezone.utc)


class SingleTryAdapter(HTTPAdapter):
    """Sends each request once, with a time limit.

    It replaces the client's own adapter, which waits forever, retries for minutes and prints
    replies.
    """

    def send(  # type: ignore[override]
        self, request: requests.PreparedRequest, **options: object
    ) -> requests.Response:
        """Return the reply, or raise a `StatusError` if it reports an error."""
        options["timeout"] = (CONNECT_TIMEOUT, REPLY_TIMEOUT)
        response = super().send(request, **options)  # type: ignore[arg-type]
        if response.status_code >= HTTPStatus.BAD_REQUEST:
            raise StatusError(response)
        return response


def retrying(attempt: Callable[[], Reply]) -> Reply:
    """Return what `attempt` returns, trying again after each `TransientError` while waits last."""
    for seconds in RETRY_WAITS:
        try:
            return attempt()
        except TransientError as error:
            wait(seconds, reason=str(error))
    return attempt()


def wait(seconds: float, reason: str) -> None:
    """Log why and for how long the command waits, and then count the seconds down."""
    whole_seconds = math.ceil(seconds)
    log.info("%s Waiting %s.", reason, _time_in_words(whole_seconds))
    with progress_bar("Waiting", whole_seconds, shown=True, is_countdown=True) as bar:
        for _ in range(whole_seconds):
            sleep(1)
            bar.update()


def _time_in_words(seconds: int) -> str:
    if seconds < 2 * MINUTE:
        return f"{seconds} s"
    return counted(round(seconds / MINUTE), "minute")
