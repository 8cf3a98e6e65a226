"""A connection to OpenReview that retries what is worth retrying, and says plainly what failed."""

import getpass
import logging
import os
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
from openreview import OpenReviewException
from openreview.api import OpenReviewClient
from requests.adapters import HTTPAdapter

from ..errors import InputError, VenueError
from ..messages.wording import printable

Reply = TypeVar("Reply")

WAITS = (1, 2, 4, 8, 16, 30)  # seconds before each retry
LONGEST_WAIT = 120
TIMEOUTS = (15, 600)  # seconds to connect, and to wait for a reply
V1_HINT = (
    "Venues on API v1 are not supported; the address for API v2 is https://api2.openreview.net."
)
ADVICE = {
    401: "The token has expired or is wrong. Set a fresh OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME "
    "and OPENREVIEW_PASSWORD.",
    403: "This account may not do that; use a program chair's.",
    404: f"Check the id and the server. {V1_HINT}",
}

log = logging.getLogger("matcher_fairseq")


class TransientError(VenueError):
    """The request may succeed later. A write may or may not have happened."""

    def __init__(self, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class _StatusError(Exception):
    def __init__(self, response: requests.Response) -> None:
        self.response = response
        try:
            body = response.json()
            self.text = f"{body['name']}: {body['message']}"
        except (ValueError, KeyError, TypeError):
            self.text = response.reason
        self.status = 401 if self.text.startswith("TokenExpired") else response.status_code


class _Adapter(HTTPAdapter):
    """Replaces the client's own, which waits forever, retries for minutes and prints replies."""

    def send(self, request: Any, *args: Any, **kwargs: Any) -> requests.Response:
        response = super().send(request, *args, **{**kwargs, "timeout": TIMEOUTS})
        if response.status_code >= 400:
            raise _StatusError(response)
        return response


class Session:
    def __init__(self, baseurl: str | None) -> None:
        self.baseurl = _server(baseurl)
        self._token = os.environ.get("OPENREVIEW_TOKEN", "").strip().removeprefix("Bearer ")
        self._username = os.environ.get("OPENREVIEW_USERNAME", "")
        self._password = os.environ.get("OPENREVIEW_PASSWORD", "")
        if not (self._token.isascii() and self._token.isprintable()):
            raise InputError("OPENREVIEW_TOKEN holds characters that no token has.")
        try:
            # With a placeholder token the client makes no request before our adapter is in place.
            self.client = OpenReviewClient(self.baseurl, token="none")
        except OpenReviewException as error:
            raise InputError(f"{self.baseurl} is an API v1 server. {V1_HINT}") from error
        self.client.session.adapters.clear()
        self.client.session.mount(f"{urlsplit(self.baseurl).scheme}://", _Adapter(pool_maxsize=16))
        self.client.token = self._token
        self.client.headers["Authorization"] = f"Bearer {self._token}"
        if not self._token:
            del self.client.headers["Authorization"]
            self._ask_for_credentials()
            self._log_in()

    def _ask_for_credentials(self) -> None:
        if not (self._username and self._password) and not sys.stdin.isatty():
            raise InputError(
                "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD."
            )
        try:
            self._username = self._username or input("OpenReview username: ")
            self._password = self._password or getpass.getpass("Password: ")
        except EOFError:
            raise InputError("No credentials were given.") from None

    def _log_in(self) -> None:
        def log_in() -> None:
            self._send("log in", lambda: self.client.login_user(self._username, self._password))

        retrying(log_in)

    def call(self, what: str, request: Callable[[], Reply]) -> Reply:
        """For a request that is safe to repeat."""
        return retrying(lambda: self.call_once(what, request))

    def invitation(self, name: str) -> Any:
        return self.call(f"read the invitation {name}", lambda: self.client.get_invitation(name))

    def call_once(self, what: str, request: Callable[[], Reply]) -> Reply:
        token = self.client.token
        try:
            return self._send(what, request)
        except _ExpiredError:
            if not (self._username and self._password):
                raise
        if self.client.token == token:  # else another thread has renewed it
            self._log_in()
        return self._send(what, request)

    def _send(self, what: str, request: Callable[[], Reply]) -> Reply:
        # `from None`: a chained exception could show the request's headers.
        try:
            return request()
        except _StatusError as error:
            raise self._refusal(what, error) from None
        except (requests.JSONDecodeError, LookupError, TypeError):
            raise TransientError(f"Could not {what}: the reply was empty or malformed.") from None
        except requests.RequestException as error:
            reason = f"no answer from {self.baseurl} ({type(error).__name__})"
            raise TransientError(f"Could not {what}: {reason}.") from None
        except OpenReviewException as error:
            raise VenueError(f"Could not {what}: {self._scrubbed(str(error))}") from None

    def _refusal(self, what: str, error: _StatusError) -> VenueError:
        message = (
            f"Could not {what}: the server said {error.status} ({self._scrubbed(error.text)})."
        )
        if error.status == 429 or error.status >= 500:
            wait = error.response.headers.get("Retry-After", "")
            return TransientError(message, int(wait) if wait.isdecimal() else 0)
        if what == "log in":
            return VenueError(f"{message} Check the username and password.")
        kind = _ExpiredError if error.status == 401 else VenueError
        return kind(f"{message} {ADVICE.get(error.status, '')}".strip())

    def _scrubbed(self, text: str) -> str:
        for secret in filter(
            None, (self._token, self.client.token, self._password, self._username)
        ):
            text = text.replace(secret, "***")
        return printable(text[:300])


class _ExpiredError(VenueError):
    pass


def retrying(attempt: Callable[[], Reply]) -> Reply:
    for wait in WAITS:
        try:
            return attempt()
        except TransientError as error:
            pause = min(max(wait, error.retry_after), LONGEST_WAIT)
            log.info("%s Trying again in %g s.", error, pause)
            time.sleep(pause)
    return attempt()


def _server(baseurl: str | None) -> str:
    address = (baseurl or os.environ.get("OPENREVIEW_BASEURL", "")).strip().rstrip("/")
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or "@" in address or parts.query:
        raise InputError(
            "Give the server with --baseurl or OPENREVIEW_BASEURL, with no credentials in it: "
            "for example https://api2.openreview.net."
        )
    if parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        log.warning("warning: %s is not encrypted, so others could read your credentials.", address)
    return address
