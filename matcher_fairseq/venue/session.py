"""A connection to OpenReview that retries what is worth retrying, and says plainly what failed."""

import getpass
import os
import sys
import threading
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

import ijson
import requests
from openreview import OpenReviewException
from openreview.api import OpenReviewClient

from ..errors import InputError, VenueError
from ..messages.logs import log
from ..messages.wording import printable
from .replies import Adapter, RefusedError, StatusError
from .waiting import Reply, TransientError, retrying, wait

TOKEN_SECONDS = 24 * 3600  # the server's default of an hour is less than one rate limit may take
LONGEST_RESET, MOST_RESETS = 3 * 3600, 8  # for one request
V1_HINT = (
    "Venues on API v1 are not supported; the address for API v2 is https://api2.openreview.net."
)
ADVICE = {
    401: "The token has expired or is wrong. Set a fresh OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME "
    "and OPENREVIEW_PASSWORD.",
    403: "This account may not do that; use a program chair's.",
    404: "Check the id and the server.",
}


class Session:
    """`acting_as` is the venue whose rights the requests have, if not the account's own."""

    def __init__(self, baseurl: str | None) -> None:
        self.baseurl, self.acting_as, self._renewal = _server(baseurl), "", threading.Lock()
        self.own_token = os.environ.get("OPENREVIEW_TOKEN", "").strip().removeprefix("Bearer ")
        self._username = os.environ.get("OPENREVIEW_USERNAME", "")
        self._password = os.environ.get("OPENREVIEW_PASSWORD", "")
        if not (self.own_token.isascii() and self.own_token.isprintable()):
            raise InputError("OPENREVIEW_TOKEN holds characters that no token has.")
        self.client = self._client_with(self.own_token)
        if not self.own_token:
            self._ask_for_credentials()
            self.client = self._client_with(self._log_in())

    @property
    def _can_log_in(self) -> bool:
        return bool(self._username and self._password)

    def _client_with(self, token: str) -> Any:
        try:
            # With a placeholder token the client makes no request before our adapter is in place.
            client = OpenReviewClient(self.baseurl, token="none")
        except OpenReviewException as error:
            raise InputError(f"{self.baseurl} is an API v1 server. {V1_HINT}") from error
        client.session.adapters.clear()
        client.session.mount(f"{urlsplit(self.baseurl).scheme}://", Adapter())
        client.token, client.headers["Authorization"] = token, f"Bearer {token}"
        if not token:
            del client.headers["Authorization"]
        return client

    def _ask_for_credentials(self) -> None:
        if not self._can_log_in and not sys.stdin.isatty():
            raise InputError(
                "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD."
            )
        try:
            self._username = self._username or input("OpenReview username: ")
            self._password = self._password or getpass.getpass("Password: ")
        except EOFError:
            raise InputError("No credentials were given.") from None

    def _log_in(self) -> str:
        client = self._client_with("")  # the server would refuse a dead token, even here
        details = self._username, self._password, TOKEN_SECONDS
        retrying(lambda: self._send("log in", lambda: client.login_user(*details)))
        self.own_token = client.token
        return self.own_token

    def act_as(self, venue: str) -> None:
        """As the matcher does, where the account may: nothing is hidden from the venue."""
        try:
            self.client, self.acting_as = self._client_with(self._token_for(venue)), venue
        except RefusedError as refusal:
            if refusal.status == 401:
                raise

    def _token_for(self, venue: str) -> str:
        def impersonate() -> str:
            return str(self._client_with(self.own_token).impersonate(venue)["token"])

        try:
            return retrying(lambda: self._send(f"act as {venue}", impersonate))
        except RefusedError as refusal:
            if refusal.status != 401 or not self._can_log_in:
                raise
        self._log_in()
        return retrying(lambda: self._send(f"act as {venue}", impersonate))

    def call(self, what: str, request: Callable[[Any], Reply]) -> Reply:
        """For a request that is safe to repeat. It is given the client."""
        return retrying(lambda: self.call_once(what, request))

    def invitation(self, name: str) -> Any:
        return self.call(f"read the invitation {name}", lambda client: client.get_invitation(name))

    def call_once(self, what: str, request: Callable[[Any], Reply]) -> Reply:
        """Repeats the request only where the server said that it did nothing."""
        for _ in range(2):  # a second token can expire too, while a rate limit is waited out
            client = self.client
            try:
                return self._send(what, lambda: request(client))  # noqa: B023
            except RefusedError as refusal:
                if refusal.status != 401 or not (self.acting_as or self._can_log_in):
                    raise
            self._renew(client)
        return self._send(what, lambda: request(self.client))

    def _renew(self, expired: Any) -> None:
        with self._renewal:  # a login may ask for a second factor, and logins are limited
            if self.client is expired:
                token = self._token_for(self.acting_as) if self.acting_as else self._log_in()
                self.client = self._client_with(token)

    def _send(self, what: str, request: Callable[[], Reply], resets: int = 0) -> Reply:
        # `from None`: a chained exception could show the request's headers.
        try:
            return request()
        except StatusError as error:
            seconds = error.stated_wait
            if seconds is None or seconds > LONGEST_RESET or resets == MOST_RESETS:
                raise self._refusal(what, error) from None
        except (requests.JSONDecodeError, ijson.JSONError, LookupError, TypeError):
            raise TransientError(f"Could not {what}: the reply was empty or malformed.") from None
        except requests.RequestException as error:
            reason = f"no answer from {self.baseurl} ({type(error).__name__})"
            raise TransientError(f"Could not {what}: {reason}.") from None
        except OpenReviewException as error:
            raise VenueError(f"Could not {what}: {self._scrubbed(str(error))}") from None
        wait(seconds, "OpenReview's rate limit is reached; after Ctrl-C the same command resumes.")
        return self._send(what, request, resets + 1)

    def _refusal(self, what: str, error: StatusError) -> VenueError:
        text = f"Could not {what}: the server said {error.status} ({self._scrubbed(error.text)})."
        if error.stated_wait is not None:
            return VenueError(f"{text} Run the same command later; it resumes.")
        if error.status in (408, 429) or error.status >= 500:
            return TransientError(text)
        if what == "log in":
            return VenueError(f"{text} Check the username and password.")
        return RefusedError(f"{text} {ADVICE.get(error.status, '')}".strip(), error.status)

    def _scrubbed(self, text: str) -> str:
        secrets = self.own_token, self.client.token, self._password, self._username
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            text = text.replace(secret, "***")
        return printable(text[:300])


def unless_missing(read: Callable[[], Reply]) -> Reply | None:
    try:
        return read()
    except RefusedError as refusal:
        if refusal.status != 404:
            raise
    return None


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
