"""Which server to talk to, and as whom."""

import getpass
import os
import sys
from dataclasses import dataclass
from urllib.parse import urlsplit

from ..errors import InputError
from ..messages.logs import warn
from ..messages.notices import Notice
from .kinds import AboutVenue, BadSetup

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
            raise InputError(Notice(BadSetup.BAD_TOKEN, text))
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
        warn([Notice(AboutVenue.NOT_ENCRYPTED, text, {"address": address})])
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
