"""One configuration of a live venue: its papers, its committee, and this account's place in it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ..errors import VenueError
from ..messages.logs import warn
from ..messages.wording import named
from .configuration import Configuration, values_of
from .people import Members, own_names
from .session import Session

ASK_FOR_RIGHTS = (
    "Let a chair who is no author run this, or ask OpenReview to let you impersonate the venue."
)


class Venue:
    def __init__(self, session: Session, note_id: str) -> None:
        self.session, self.configuration = session, Configuration(session, note_id)
        self.own_names = own_names(session)
        session.act_as(self.configuration.signature)
        self._source, *self._filters = self.configuration.text("paper_invitation").split(
            "&content."
        )

    @cached_property
    def members(self) -> Members:
        return Members(self.configuration, self.configuration.committee)

    @cached_property
    def group_as_papers(self) -> Members | None:
        return None if "/-/" in self._source else Members(self.configuration, self._source)

    @property
    def groups(self) -> list[Members]:
        return [self.members, *filter(None, [self.group_as_papers])]

    def learn_addresses(self, names: Iterable[str]) -> None:
        addresses = {name for name in names if "@" in name}
        for group in self.groups:
            group.learn_addresses(addresses)

    def id_of(self, name: str) -> str:
        """The profile id of a member of either group; any other id stays as it is."""
        for group in self.groups:
            name = group.id_of(name)
        return name

    def profile_warnings(self) -> list[str]:
        return [warning for group in self.groups for warning in group.warnings()]

    @cached_property
    def papers(self) -> dict[str, int | None]:
        """Each id and number, sorted. The members of a group have no number."""
        if self.group_as_papers:
            return dict.fromkeys(self.group_as_papers.ids)
        warn(
            f"The filter content.{f} has no value, and is ignored."
            for f in self._filters
            if "=" not in f
        )
        wanted = dict(each.split("=", 1) for each in self._filters if "=" in each)
        papers = {n.id: n.number for n in self._submissions if _passes(values_of(n), wanted)}
        if not papers:
            source = self.configuration.text("paper_invitation")
            raise self.configuration.error(f"no paper matches {source}")
        return dict(sorted(papers.items()))

    @cached_property
    def _submissions(self) -> list[Any]:
        return [] if self.group_as_papers else self.configuration.notes_of(self._source)

    def active_papers(self) -> set[str]:
        """These, and those of other tracks; not the withdrawn, which have another `venueid`."""
        states = {note.id: values_of(note).get("venueid") for note in self._submissions}
        active = {states.get(paper) for paper in self.papers}
        return {*self.papers, *(paper for paper, state in states.items() if state in active)}

    @cached_property
    def own_papers(self) -> dict[str, int]:
        names = {name.lower() for name in self.own_names}
        active = self.active_papers()  # in any track, since those count toward loads
        notes = (note for note in self._submissions if note.id in active)
        return {note.id: note.number for note in notes if names & _authors(values_of(note))}

    def authorship(self) -> str:
        return f"This account is an author of {named('paper', sorted(self.own_papers.values()))}"

    def check_nothing_is_hidden(self) -> None:
        """An edge can name a paper's authors as nonreaders, and then seems not to be there."""
        if self.session.acting_as or self.configuration.signature in self.own_names:
            return
        if self.own_names and not self.own_papers:
            return
        cause = self.authorship() if self.own_papers else "This account has no profile to check"
        raise VenueError(
            f"{cause}, and may not act as the venue, so conflicts, scores and assignments could "
            f"be hidden from it. {ASK_FOR_RIGHTS}"
        )


def _authors(values: dict[str, Any]) -> set[str]:
    """Newer notes list authors as objects."""
    entries = [a for key in ("authorids", "authors") for a in values.get(key) or ()]
    return {str(a.get("username") if isinstance(a, dict) else a).lower() for a in entries}


def _passes(values: dict[str, Any], wanted: dict[str, str]) -> bool:
    def text(value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    return all(text(values.get(key)) == value for key, value in wanted.items())
