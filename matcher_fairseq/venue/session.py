"""A connection to OpenReview that retries what is worth retrying, and says plainly what failed.

A request passes through up to three layers, each of which mends one sort of failure:

    call         tries again after a fault that may pass, so it is only for what is safe to repeat
    call_once    renews an expired token
    _send        waits for a rate limit to end
"""

import getpass
import os
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from urllib.parse import urlsplit

import ijson
import requests
from openreview import OpenReviewException
from openreview.api import OpenReviewClient

from ..errors import InputError, VenueError
from ..messages.kinds import BadSetup, RequestFailed
from ..messages.logs import warn
from ..messages.notices import General, Notice
from ..messages.wording import HOUR, printable
from . import ApiClient, ApiInvitation
from .replies import (
    RefusedError,
    Reply,
    SingleTryAdapter,
    StatusError,
    TransientError,
    retrying,
    wait,
)

LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "::1")


@dataclass(repr=False)  # so that no log or traceback shows them
class Credentials:
    """What proves who the user is. Each is "" while it is not known.

    Attributes:
        token: The account's own token: the one that was given, or that of the latest login.
        username: The name to log in with.
        password: Its password.
    """

    token: str
    username: str
    password: str

    @classmethod
    def from_environment(cls) -> "Credentials":
        """Return the credentials that the OPENREVIEW_ variables hold."""
        token = os.environ.get("OPENREVIEW_TOKEN", "").strip().removeprefix("Bearer ")
        if not (token.isascii() and token.isprintable()):
            text = "OPENREVIEW_TOKEN holds characters that no token has."
            raise InputError(Notice(General.BAD_INPUT, text))
        return cls(
            token=token,
            username=os.environ.get("OPENREVIEW_USERNAME", ""),
            password=os.environ.get("OPENREVIEW_PASSWORD", ""),
        )

    @property
    def can_log_in(self) -> bool:
        """Whether a new token can be had without asking the user."""
        return bool(self.username and self.password)

    def ask_for_login(self) -> None:
        """Ask on the terminal for whichever of the username and the password is missing."""
        if not self.can_log_in and not sys.stdin.isatty():
            text = "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD."
            raise InputError(Notice(BadSetup.NO_CREDENTIALS, text))
        try:
            if not self.username:
                self.username = input("OpenReview username: ")
            if not self.password:
                self.password = getpass.getpass("Password: ")
        except EOFError:
            text = "No credentials were given."
            raise InputError(Notice(BadSetup.NO_CREDENTIALS, text)) from None


# Seconds that a login's token lasts. The default, an hour, is less than one rate limit may take.
TOKEN_LIFETIME = 24 * HOUR
# Tokens renewed for one request. A second can expire too, while a rate limit is waited out.
MOST_RENEWALS = 2
# The seconds of one rate limit, and the number of them, that one request waits out. With more, a
# run needs less attention, and may take longer to give up.
LONGEST_RATE_LIMIT = 3 * HOUR
MOST_RATE_LIMITS = 8
# Characters of the server's own words that a message quotes.
LONGEST_QUOTE = 300

V1_HINT = (
    "Venues on API v1 are not supported; the address for API v2 is https://api2.openreview.net."
)
USE_A_TOKEN = "set OPENREVIEW_TOKEN to a token from a login made elsewhere"
NO_SECOND_FACTOR = Notice(
    RequestFailed.SECOND_FACTOR_NEEDED,
    "Could not log in: this account needs a second factor, and none was given. Run this in a "
    f"terminal and give it there, or {USE_A_TOKEN}.",
)
ADVICE_BY_STATUS: dict[int, str] = {
    HTTPStatus.UNAUTHORIZED: (
        "The token has expired or is wrong. Set a fresh OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME "
        "and OPENREVIEW_PASSWORD."
    ),
    HTTPStatus.FORBIDDEN: "This account may not do that; use a program chair's.",
    HTTPStatus.NOT_FOUND: "Check the id and the server.",
}

# What parsing raises, here or in the client, for a reply that is not the JSON that it should be.
SIGNS_OF_MALFORMED_REPLY = (
    requests.JSONDecodeError,
    ijson.JSONError,
    LookupError,
    TypeError,
    AttributeError,
)


class Session:
    """A logged-in connection to one server.

    Each request comes with its `action`: the words that follow "Could not" if it fails.

    Attributes:
        baseurl: The server's address.
        acting_as: The venue whose rights the requests have, or "" if they have the account's own.
    """

    def __init__(self, baseurl: str | None) -> None:
        self.baseurl = server_address(baseurl)
        self.acting_as = ""
        self._renewal_lock = threading.Lock()
        self._credentials = Credentials.from_environment()
        # Made before any prompt, as this refuses a server of API v1.
        self._client = self._client_with(self.own_token)
        if not self.own_token:
            self._credentials.ask_for_login()
            self._client = self._client_with(self._log_in())

    @property
    def own_token(self) -> str:
        """The account's own token, even while the requests use the venue's."""
        return self._credentials.token

    def act_as(self, venue: str) -> None:
        """Take on the venue's rights, as the matcher does: nothing is hidden from the venue.

        If the account may not, it keeps its own rights, and `acting_as` stays empty.
        """
        try:
            token = self._token_for(venue)
        except RefusedError as refusal:
            if refusal.status == HTTPStatus.UNAUTHORIZED:
                raise
            return
        self._client = self._client_with(token)
        self.acting_as = venue

    def invitation(self, name: str) -> ApiInvitation:
        """Return an invitation; raise a `RefusedError` if there is none of that name."""
        return self.call(f"read the invitation {name}", lambda client: client.get_invitation(name))

    def call(self, action: str, request: Callable[[ApiClient], Reply]) -> Reply:
        """Return the reply to a request that is safe to repeat, trying again after a fault."""
        return retrying(partial(self.call_once, action, request))

    def call_once(self, action: str, request: Callable[[ApiClient], Reply]) -> Reply:
        """Return the reply to a request, which is repeated only if the server says it did nothing.

        Raises:
            TransientError: If there was no clear answer, or a fault that may pass.
            RefusedError: If the server said no.
            VenueError: If a rate limit lasts too long, or the client itself failed.
        """
        for _ in range(MOST_RENEWALS):
            client = self._client
            try:
                return self._send(action, partial(request, client))
            except RefusedError as refusal:
                can_renew = self.acting_as or self._credentials.can_log_in
                if refusal.status != HTTPStatus.UNAUTHORIZED or not can_renew:
                    raise
            self._renew(expired=client)
        return self._send(action, lambda: request(self._client))

    def _client_with(self, token: str) -> ApiClient:
        """Return a new client that sends this token, or none at all if it is empty."""
        try:
            # With a placeholder token the client makes no request before our adapter is in place.
            client = OpenReviewClient(self.baseurl, token="none")
        except OpenReviewException as error:
            text = f"{self.baseurl} is an API v1 server. {V1_HINT}"
            raise InputError(Notice(BadSetup.API_V1, text, {"address": self.baseurl})) from error
        client.session.adapters.clear()
        client.session.mount(f"{urlsplit(self.baseurl).scheme}://", SingleTryAdapter())
        client.token = token
        if token:
            client.headers["Authorization"] = f"Bearer {token}"
        else:
            client.headers.pop("Authorization", None)
        return client

    def _log_in(self) -> str:
        """Log in with the username and password, and keep and return the new token."""
        credentials = self._credentials
        client = self._client_with("")  # the server would refuse a dead token, even here

        def log_in() -> None:
            try:
                client.login_user(credentials.username, credentials.password, TOKEN_LIFETIME)
            except EOFError:  # at the client's own prompt for a code
                raise VenueError(NO_SECOND_FACTOR) from None

        retrying(partial(self._send, "log in", log_in, is_login=True))
        credentials.token = client.token
        return credentials.token

    def _token_for(self, venue: str) -> str:
        """Return a token with the venue's rights, logging in again if our own has expired."""

        def impersonate() -> str:
            reply = self._client_with(self.own_token).impersonate(venue)
            return str(reply["token"])

        attempt = partial(self._send, f"act as {venue}", impersonate)
        try:
            return retrying(attempt)
        except RefusedError as refusal:
            if refusal.status != HTTPStatus.UNAUTHORIZED or not self._credentials.can_log_in:
                raise
        self._log_in()
        return retrying(attempt)

    def _renew(self, expired: ApiClient) -> None:
        """Replace a client whose token has expired, unless another thread already has."""
        with self._renewal_lock:  # a login may ask for a second factor, and logins are limited
            if self._client is expired:
                token = self._token_for(self.acting_as) if self.acting_as else self._log_in()
                self._client = self._client_with(token)

    def _send(self, action: str, request: Callable[[], Reply], *, is_login: bool = False) -> Reply:
        """Return the reply to a request, waiting out each rate limit that states its end."""
        limits_waited_out = 0
        while True:
            try:
                return self._send_once(action, request)
            except StatusError as error:
                seconds = error.stated_wait
                is_patient = limits_waited_out < MOST_RATE_LIMITS
                if seconds is None or seconds > LONGEST_RATE_LIMIT or not is_patient:
                    # `from None`, here and below: the cause could show the request's headers.
                    raise self._explained(action, error, is_login=is_login) from None
            reason = "OpenReview's rate limit is reached; Ctrl-C is safe."
            wait(seconds, reason)
            limits_waited_out += 1

    def _send_once(self, action: str, request: Callable[[], Reply]) -> Reply:
        """Return the reply to a request, and explain any failure other than an error reply."""
        facts = {"action": action}
        try:
            return request()
        except SIGNS_OF_MALFORMED_REPLY:
            text = f"Could not {action}: the reply was empty or malformed."
            raise TransientError(Notice(RequestFailed.MALFORMED_REPLY, text, facts)) from None
        except requests.RequestException as error:
            text = f"Could not {action}: no answer from {self.baseurl} ({type(error).__name__})."
            raise TransientError(Notice(RequestFailed.NO_ANSWER, text, facts)) from None
        except OpenReviewException as error:
            name, message = _name_and_message(error)
            if name.startswith("Mfa"):  # multi-factor authentication
                raise VenueError(NO_SECOND_FACTOR) from None
            text = f"Could not {action}: {self._without_secrets(message)}"
            raise VenueError(Notice(General.VENUE_FAILED, text, facts)) from None

    def _explained(self, action: str, error: StatusError, *, is_login: bool) -> VenueError:
        """Return the error to raise for an error reply. Its class says whether to try again."""
        status = error.status
        text = (
            f"Could not {action}: the server said {status} ({self._without_secrets(error.text)})."
        )
        facts = {"action": action, "status": status}
        if error.stated_wait is not None:
            text += " Run the same command later."
            return VenueError(Notice(RequestFailed.RATE_LIMITED, text, facts))
        if _may_pass(status):
            return TransientError(Notice(RequestFailed.SERVER_FAULT, text, facts))
        if error.is_about_second_factor:
            text += (
                " The password was accepted, but the second factor was not. Try again with a new "
                f"code, or {USE_A_TOKEN}."
            )
            return VenueError(Notice(RequestFailed.SECOND_FACTOR_REFUSED, text, facts))
        if is_login:
            text += " Check the username and password."
            return VenueError(Notice(RequestFailed.LOGIN_REFUSED, text, facts))
        if status in ADVICE_BY_STATUS:
            text += f" {ADVICE_BY_STATUS[status]}"
        return RefusedError(Notice(RequestFailed.REFUSED, text, facts), status)

    def _without_secrets(self, text: str) -> str:
        """Return the start of the server's words, with each credential in them masked."""
        credentials = self._credentials
        secrets = (
            credentials.token,
            self._client.token,
            credentials.password,
            credentials.username,
        )
        # The longest first, since one may contain another.
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            text = text.replace(secret, "***")
        return printable(text[:LONGEST_QUOTE])


def _name_and_message(error: OpenReviewException) -> tuple[str, str]:
    """Return the two parts of one of the client's own errors. Plain text has no name."""
    details = error.args[0] if error.args else None
    if not isinstance(details, dict):
        return "", str(error)
    return str(details.get("name", "")), str(details.get("message", error))


def _may_pass(status: int) -> bool:
    """Say whether an HTTP status reports a fault that may be gone at the next try."""
    if status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS):
        return True
    return status >= HTTPStatus.INTERNAL_SERVER_ERROR


def server_address(given: str | None) -> str:
    """Return the address that was given, or else OPENREVIEW_BASEURL; warn if it is unencrypted."""
    address = given or os.environ.get("OPENREVIEW_BASEURL", "")
    address = address.strip().rstrip("/")
    if not _is_plain_web_address(address):
        text = (
            "Give the server with --baseurl or OPENREVIEW_BASEURL, with no credentials in it: "
            "for example https://api2.openreview.net."
        )
        raise InputError(Notice(BadSetup.BAD_ADDRESS, text))

    parts = urlsplit(address)
    if parts.scheme == "http" and parts.hostname not in LOOPBACK_HOSTS:
        text = f"{address} is not encrypted, so others could read your credentials."
        warn([Notice(General.WARNING, text, {"address": address})])
    return address


def _is_plain_web_address(address: str) -> bool:
    """Say whether this is an http or https address with no part that could hold a secret."""
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    if "@" in address or parts.query:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname)
