"""The members of a group, and the other names that they go by."""

import base64
import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from openreview import OpenReviewException
from openreview.tools import get_profiles

from ..messages.wording import named
from .configuration import Configuration
from .session import Session, unless_missing


class Members:
    """By profile id, as edges name them. The matcher rewrites the group for this; we only read."""

    def __init__(self, configuration: Configuration, group: str) -> None:
        self.session, self.group = configuration.session, group
        names = [_plain(name) for name in members_of(self.session, group)]
        if not names:
            raise configuration.error(f"the group {group} has no members")
        profiles = self._profiles(names)
        if lost := [name for name in names if profiles.get(name) is None]:
            raise configuration.error(f"{group} has {named('member', lost)} with no profile")
        self.ids = sorted({profile.id for profile in profiles.values()})
        # `get_profiles` makes one up for an address that has none, with the address as its id.
        self.without_profile = [name for name in self.ids if not name.startswith("~")]
        self.aliases = {
            alias: profile.id
            for name, profile in profiles.items()
            for alias in (name, *names_of(profile))
            if alias != profile.id
        }
        self._known = set(self.ids)

    def _profiles(self, names: list[str]) -> dict[str, Any]:
        return self.session.call(
            f"read the profiles of {self.group}",
            lambda client: get_profiles(client, names, as_dict=True),
        )

    def id_of(self, name: str) -> str:
        return self.aliases.get(_plain(name), name)

    def learn_addresses(self, names: Iterable[str]) -> None:
        """A profile need not show its addresses, but it can be found by them."""
        strangers = {_plain(name) for name in names if "@" in name}
        if strangers := strangers - self._known - self.aliases.keys():
            for address, profile in self._profiles(sorted(strangers)).items():
                if profile is not None and profile.id in self._known:
                    self.aliases[address] = profile.id

    def warnings(self) -> list[str]:
        if not self.without_profile:
            return []
        who = ", ".join(self.without_profile)
        return [
            f"These members of {self.group} have no profile: {who}. OpenReview has computed no "
            "conflicts or scores for them; check them yourself, or remove them from the group."
        ]


def _plain(name: str) -> str:
    return name if "~" in name else name.lower()


def members_of(session: Session, group: str) -> list[str]:
    found = session.call(f"read the group {group}", lambda client: client.get_group(group))
    return found.members or []


def names_of(profile: Any) -> list[str]:
    usernames = [name.get("username") for name in profile.content.get("names", [])]
    shown = [
        address for address in profile.content.get("emailsConfirmed", []) if "*" not in address
    ]
    return [profile.id, *filter(None, usernames), *map(str.lower, shown)]


def own_names(session: Session) -> list[str]:
    """The account's, its id first; none if the server will not say."""
    user = None
    with suppress(ValueError, LookupError, TypeError):  # the client finds it in the token too
        claims = json.loads(base64.urlsafe_b64decode(session.own_token.split(".")[1] + "=="))
        user = claims.get("user", claims)["profile"]["id"]

    def read(client: Any) -> list[str]:
        try:
            return names_of(client.get_profile(user))
        except OpenReviewException:  # none was found, as for a venue's own token
            return []

    names = unless_missing(lambda: session.call("read this account's profile", read))
    return names or ([user] if user else [])
