"""The members of a group, and the other names that they go by.

A person's *profile* has one id, such as "~Ada_Lovelace1". It may have more usernames of that form,
and e-mail addresses. A group or an edge can name the person by any of these.
"""

import base64
import json
from collections.abc import Iterable
from functools import partial

from openreview import OpenReviewException
from openreview.tools import get_profiles

from ..messages.kinds import AboutVenue
from ..messages.notices import General, Notice
from ..messages.wording import named
from . import ApiClient, ApiProfile
from .configuration import Configuration
from .replies import unless_missing
from .session import Session


class GroupMembers:
    """A group's members by profile id, as edges name them.

    The matcher rewrites the group to hold profile ids; we only read it.

    Attributes:
        group: The group's id.
        ids: The members' profile ids, sorted. A member with no profile is there by address.
        id_set: The same, as a set.
        aliases: The profile id for each other name of a member that we have learnt so far.
    """

    def __init__(self, configuration: Configuration, group: str) -> None:
        self._session = configuration.session
        self.group = group
        profiles = self._read_members(configuration)
        self._profiles = list(profiles.values())
        self._literal = set(profiles)
        self.id_set = {profile.id for profile in profiles.values()}
        self.ids: list[str] = sorted(self.id_set)
        self.aliases: dict[str, str] = {}
        for name, profile in profiles.items():
            for alias in (name, *names_of(profile)):
                if alias != profile.id:
                    self.aliases[alias] = profile.id

    def id_of(self, name: str) -> str:
        """Return the profile id of the member who has this name; any other name stays as it is."""
        return self.aliases.get(_normalized(name), name)

    def learn_addresses(self, names: Iterable[str]) -> None:
        """Ask whose the unknown addresses among these names are, and add members' to `aliases`.

        A profile need not show its addresses, but it can be found by them.
        """
        addresses = {_normalized(name) for name in names if "@" in name}
        unknown = addresses - self.id_set - self.aliases.keys()
        if not unknown:
            return
        for address, profile in self._read_profiles(sorted(unknown)).items():
            if profile is not None and profile.id in self.id_set:
                self.aliases[address] = profile.id

    def members_by_any_name(self) -> dict[str, set[str]]:
        """Return the members who may go by each name that we know of, in lower case.

        Unlike `aliases`, this has unconfirmed addresses too, which several people may list.
        """
        members: dict[str, set[str]] = {}
        for name, member in self.aliases.items():
            members.setdefault(name.lower(), set()).add(member)
        for profile in self._profiles:
            for name in (profile.id, *profile.content.get("emails", [])):
                members.setdefault(name.lower(), set()).add(profile.id)
        return members

    def other_names(self) -> dict[str, tuple[str, ...]]:
        """Return the `aliases` of each member who has any, by their id."""
        names: dict[str, tuple[str, ...]] = {}
        for alias, member in self.aliases.items():
            names[member] = (*names.get(member, ()), alias)
        return names

    def full_names(self) -> dict[str, str]:
        """Return the preferred name of each member whose profile shows one, by their id."""
        names = {profile.id: _full_name(profile) for profile in self._profiles}
        return {member: name for member, name in sorted(names.items()) if name}

    def profiles(self) -> dict[str, ApiProfile]:
        """Return each member's profile, by their id."""
        return {profile.id: profile for profile in self._profiles}

    def spelling_warning(self) -> Notice | None:
        """Return a warning of those whom the group lists only under another name, if any."""
        members = [name for name in self.ids if name not in self._literal]
        if not members:
            return None
        text = (
            f"{self.group} lists {named('member', members)} by an address or an old name, so "
            "OpenReview's statistics and edge browser will not show their assignments. Add them "
            "by profile id, or call openreview-py's `tools.replace_members_with_ids` on the group."
        )
        return Notice(General.WARNING, text, {"group": self.group, "members": members})

    def profile_warning(self) -> Notice | None:
        """Return a warning that names the members without a profile, if there are any."""
        # `get_profiles` makes one up for an address that has none, with the address as its id.
        members = [name for name in self.ids if not name.startswith("~")]
        if not members:
            return None
        text = (
            f"These members of {self.group} have no profile: {', '.join(members)}. OpenReview has "
            "computed no conflicts or scores for them; check them yourself, or remove them from "
            "the group."
        )
        facts = {"group": self.group, "members": members}
        return Notice(AboutVenue.MEMBERS_WITHOUT_PROFILE, text, facts)

    def _read_members(self, configuration: Configuration) -> dict[str, ApiProfile]:
        """Return each member's profile, by the name under which the group lists them."""
        group = self.group
        names = [_normalized(name) for name in members_of(self._session, group)]
        if not names:
            cause = f"the group {group} has no members"
            raise configuration.error(General.BAD_INPUT, cause, group=group)
        profiles = self._read_profiles(names)
        unknown = [name for name in names if profiles.get(name) is None]
        if unknown:
            cause = f"{group} has {named('member', unknown)} with no profile"
            kind = General.BAD_INPUT
            raise configuration.error(kind, cause, group=group, members=unknown)
        return profiles

    def _read_profiles(self, names: list[str]) -> dict[str, ApiProfile]:
        return read_profiles(self._session, names, self.group)


def read_profiles(session: Session, names: list[str], whose: str) -> dict[str, ApiProfile]:
    """Return the profile of each name, or None for it. A request brings a thousand."""
    return session.call(
        f"read the profiles of {whose}", lambda client: get_profiles(client, names, as_dict=True)
    )


def members_of(session: Session, group: str) -> list[str]:
    """Return a group's members, by the names under which it lists them."""
    found = session.call(f"read the group {group}", lambda client: client.get_group(group))
    return found.members or []


def profiles_listing(session: Session, addresses: list[str]) -> dict[str, list[ApiProfile]]:
    """Return the profiles that list each address, whether or not they have confirmed it."""
    if not addresses:
        return {}
    return session.call(
        "search profiles by address", lambda client: client.search_profiles(emails=addresses)
    )


def names_of(profile: ApiProfile) -> list[str]:
    """Return a profile's id, its usernames, and the confirmed addresses that it shows."""
    names = [profile.id]
    for name in profile.content.get("names", []):
        if name.get("username"):
            names.append(name["username"])
    for address in profile.content.get("emailsConfirmed", []):
        if "*" not in address:  # the server masks those that this account may not see
            names.append(address.lower())
    return names


def _full_name(profile: ApiProfile) -> str:
    """Return a profile's preferred name, or else its first one; or "" if it has none."""
    names = profile.content.get("names") or [{}]
    name = next((each for each in names if each.get("preferred")), names[0])
    parts = [name.get(part) for part in ("first", "middle", "last")]  # as older profiles have it
    return name.get("fullname") or " ".join(filter(None, parts))


def own_names(session: Session) -> list[str]:
    """Return this account's names, with its id first; or none, if the server will not say."""
    own_id = _profile_id_in(session.own_token)

    def read_names(client: ApiClient) -> list[str]:
        try:
            return names_of(client.get_profile(own_id))
        except OpenReviewException:  # none was found, as for a venue's own token
            return []

    names = unless_missing(partial(session.call, "read this account's profile", read_names))
    if names:
        return names
    return [own_id] if own_id else []


def _profile_id_in(token: str) -> str | None:
    """Return the profile id that a JSON web token holds, if any. The client finds it there too."""
    try:
        payload = token.split(".")[1] + "=="  # a token leaves out base64's padding
        claims = json.loads(base64.urlsafe_b64decode(payload))
        profile_id = claims.get("user", claims)["profile"]["id"]
    except (ValueError, LookupError, TypeError, AttributeError):
        return None
    return profile_id if isinstance(profile_id, str) else None


def _normalized(name: str) -> str:
    """Return an address in lower case, and a username as it is."""
    return name if "~" in name else name.lower()
