"""Who takes part: the papers and the committee."""

from typing import Any, NamedTuple

from openreview.tools import get_profiles

from ..messages.wording import named
from .configuration import Configuration, values_of
from .session import log


class Members(NamedTuple):
    ids: list[str]
    aliases: dict[str, str]  # other names and addresses of the same people


def read_members(configuration: Configuration, group: str) -> Members:
    """By profile id, as edges name them. The matcher rewrites the group for this; we only read."""
    session = configuration.session
    listed = session.call(
        f"read the group {group}", lambda: session.client.get_group(group)
    ).members
    names = [name if "~" in name else name.lower() for name in listed or []]
    profiles = session.call(
        f"read the profiles of {group}", lambda: get_profiles(session.client, names, as_dict=True)
    )
    if lost := [name for name in names if profiles.get(name) is None]:
        raise configuration.error(f"{group} has {named('member', lost)} with no profile")
    if not names:
        raise configuration.error(f"the group {group} has no members")
    aliases = {
        alias: profile.id
        for name, profile in profiles.items()
        for alias in (name, *_other_names(profile))
    }
    ids = sorted({profile.id for profile in profiles.values()})
    return Members(ids, aliases)


def _other_names(profile: Any) -> list[str]:
    usernames = [name.get("username") for name in profile.content.get("names", [])]
    return [*filter(None, usernames), *profile.content.get("emailsConfirmed", [])]


def read_papers(configuration: Configuration) -> dict[str, int | None]:
    """Each paper's id and number, sorted. The members of a group can be papers, with no number."""
    invitation, *conditions = configuration.text("paper_invitation").split("&content.")
    if "/-/" not in invitation:
        return dict.fromkeys(read_members(configuration, invitation).ids)
    for condition in conditions:
        if "=" not in condition:
            log.warning("warning: The filter content.%s has no value, and is ignored.", condition)
    wanted = dict(condition.split("=", 1) for condition in conditions if "=" in condition)
    session = configuration.session
    notes = session.call(
        f"read the papers of {invitation}",
        lambda: session.client.get_all_notes(invitation=invitation, domain=configuration.domain),
    )
    papers = {note.id: note.number for note in notes if _passes(values_of(note), wanted)}
    if not papers:
        raise configuration.error(f"no paper matches {configuration.text('paper_invitation')}")
    return dict(sorted(papers.items()))


def _passes(values: dict[str, Any], wanted: dict[str, str]) -> bool:
    def text(value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    return all(text(values.get(key)) == value for key, value in wanted.items())
