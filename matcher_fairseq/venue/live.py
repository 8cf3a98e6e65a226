"""One configuration of a live venue: its papers, its committee, and this account's place in it."""

from collections.abc import Iterable
from functools import cached_property, partial

from ..errors import VenueError
from ..messages.kinds import BadConfiguration, Unsafe
from ..messages.logs import warn
from ..messages.notices import General, Notice
from ..messages.wording import named
from . import ApiNote, Json, JsonObject, StoredEdge
from .configuration import Configuration, values_of
from .edges import EdgeQuery
from .people import GroupMembers, own_names
from .replies import unless_missing
from .session import Session

ASK_FOR_RIGHTS = (
    "Let a chair who is no author run this, or ask OpenReview to let you impersonate the venue."
)


class Venue:
    """A venue, as one configuration sees it. The papers and people are read when first needed.

    Making one switches the session to the venue's rights, if the account may have them.

    Attributes:
        session: The connection to the server.
        configuration: The organizer's form.
        own_names: This account's names, with its id first; empty if the server will not say.
    """

    def __init__(self, session: Session, note_id: str) -> None:
        self.session = session
        self.configuration = Configuration(session, note_id)
        self.own_names = own_names(session)
        session.act_as(self.configuration.signature)
        # An invitation or a group, and then any number of "&content.FIELD=VALUE".
        paper_query = self.configuration.text("paper_invitation")
        self._paper_source, *self._paper_filters = paper_query.split("&content.")

    @cached_property
    def reviewers(self) -> GroupMembers:
        """The members of the committee."""
        return GroupMembers(self.configuration, self.configuration.committee)

    @cached_property
    def group_as_papers(self) -> GroupMembers | None:
        """The people who take the papers' place, as area chairs do for senior chairs; or None."""
        is_invitation = "/-/" in self._paper_source
        if is_invitation:
            return None
        return GroupMembers(self.configuration, self._paper_source)

    @property
    def groups(self) -> list[GroupMembers]:
        """The committee, and any group whose members are the papers."""
        groups = [self.reviewers]
        if self.group_as_papers:
            groups.append(self.group_as_papers)
        return groups

    def learn_addresses(self, names: Iterable[str]) -> None:
        """Find out which of the addresses among these names belong to members of the groups."""
        addresses = {name for name in names if "@" in name}
        for group in self.groups:
            group.learn_addresses(addresses)

    def id_of(self, name: str) -> str:
        """Return the profile id of a member of either group; any other name stays as it is."""
        for group in self.groups:
            name = group.id_of(name)
        return name

    def with_profile_ids(self, edges: list[StoredEdge]) -> list[StoredEdge]:
        """Return copies of edges that name members by profile id, whichever name they had."""
        self.learn_addresses(edge[end] for edge in edges for end in ("head", "tail"))
        return [
            {**edge, "head": self.id_of(edge["head"]), "tail": self.id_of(edge["tail"])}
            for edge in edges
        ]

    def profile_warnings(self) -> list[Notice]:
        """Return a warning for each group that has members without a profile, or not by its id."""
        warnings = [group.profile_warning() for group in self.groups]
        warnings += [group.spelling_warning() for group in self.groups]
        return [warning for warning in warnings if warning is not None]

    @cached_property
    def papers(self) -> dict[str, int | None]:
        """Each paper's number, by its id and sorted by it. A group's members have no number."""
        if self.group_as_papers:
            return dict.fromkeys(self.group_as_papers.ids)
        wanted = _wanted_values(self._paper_filters)
        numbers = {note.id: note.number for note in self._submissions if _has_values(note, wanted)}
        if not numbers:
            query = self.configuration.text("paper_invitation")
            cause = f"no paper matches {query}"
            raise self.configuration.error(BadConfiguration.NO_PAPERS, cause, query=query)
        return dict(sorted(numbers.items()))

    def setting(self, name: str, usual: str) -> str:
        """Return one of the settings in the venue's own group, such as `area_chairs_id`."""
        value = self._settings.get(name)
        return value if isinstance(value, str) and value else usual

    @cached_property
    def _settings(self) -> JsonObject:
        domain = self.configuration.domain
        read = partial(
            self.session.call, f"read the group {domain}", lambda client: client.get_group(domain)
        )
        group = unless_missing(read)
        return {} if group is None else values_of(group)

    def edges_of(self, invitation: str, select: str = "tail", **filters: str) -> list[StoredEdge]:
        """Return an invitation's edges by profile id; none if it does not exist."""
        query = EdgeQuery(self.configuration, invitation, **filters)
        if not unless_missing(query.count):
            return []
        return self.with_profile_ids(query.read(select=select, papers=sorted(self.active_papers())))

    def pairs_in(self, invitation: str) -> set[tuple[str, str]]:
        """Return the head and the tail of each of those edges."""
        return {(edge["head"], edge["tail"]) for edge in self.edges_of(invitation)}

    def fields_of_papers(self) -> dict[str, JsonObject]:
        """Return each submission's fields, by its id."""
        return {note.id: values_of(note) for note in self._submissions}

    def titles(self) -> dict[str, str]:
        """Return the title of each submission that shows one, by id. A group's have their names."""
        if self.group_as_papers:
            return self.group_as_papers.full_names()
        titles = {paper: fields.get("title") for paper, fields in self.fields_of_papers().items()}
        return {paper: title for paper, title in titles.items() if isinstance(title, str)}

    @cached_property
    def _submissions(self) -> list[ApiNote]:
        """All notes of the papers' invitation, whether or not they pass the filters."""
        if self.group_as_papers:
            return []
        return self.configuration.notes_of(self._paper_source)

    def active_papers(self) -> set[str]:
        """Return the ids of these papers, and of those in other tracks that are not withdrawn."""
        # A paper's `venueid` tells its state, so a withdrawn one has another than ours have.
        states = {note.id: values_of(note).get("venueid") for note in self._submissions}
        active_states = {states.get(paper) for paper in self.papers}
        in_active_state = {paper for paper, state in states.items() if state in active_states}
        return in_active_state.union(self.papers)

    @cached_property
    def own_papers(self) -> dict[str, int]:
        """The number of each active paper of which this account is an author, by its id."""
        names = {name.lower() for name in self.own_names}
        active = self.active_papers()  # in any track, since those count toward loads
        numbers = {}
        for note in self._submissions:
            if note.id in active and names.intersection(map(str.lower, authors_of(note))):
                numbers[note.id] = note.number
        return numbers

    @cached_property
    def authors(self) -> dict[str, dict[str, str]]:
        """The authors of each submission, even one outside this match. A group has no authors.

        Each is a profile id or an address, with the full name that the note gives, or "".
        """
        notes = sorted(self._submissions, key=lambda note: note.id)
        return {note.id: authors_of(note) for note in notes}

    def authorship(self) -> str:
        """Return a sentence, without its full stop, that names this account's own papers."""
        return f"This account is an author of {named('paper', sorted(self.own_papers.values()))}"

    def check_nothing_is_hidden(self) -> None:
        """Raise a `VenueError` if edges could be hidden from this account.

        An edge can name a paper's authors as nonreaders, and then seems to them not to be there.
        """
        has_venues_rights = self.session.acting_as or self.configuration.signature in self.own_names
        if has_venues_rights:
            return
        if self.own_names and not self.own_papers:
            return
        cause = self.authorship() if self.own_papers else "This account has no profile to check"
        text = (
            f"{cause}, and may not act as the venue, so conflicts, scores and assignments could "
            f"be hidden from it. {ASK_FOR_RIGHTS}"
        )
        facts = {"own_papers": sorted(self.own_papers.values())}
        raise VenueError(Notice(Unsafe.INPUT_MAY_BE_HIDDEN, text, facts))


def _wanted_values(filters: list[str]) -> dict[str, str]:
    """Return the value that each "FIELD=VALUE" asks for, by field; warn of any that has none."""
    wanted = {}
    for condition in filters:
        field, equals_sign, value = condition.partition("=")
        if equals_sign:
            wanted[field] = value
        else:
            text = f"The filter content.{field} has no value, and is ignored."
            warn([Notice(General.WARNING, text, {"field": field})])
    return wanted


def _has_values(note: ApiNote, wanted: dict[str, str]) -> bool:
    """Say whether a note has each wanted value. "true" and "false" also match booleans."""
    values = values_of(note)
    for field, wanted_value in wanted.items():
        value = values.get(field)
        if isinstance(value, bool):
            value = str(value).lower()
        if value != wanted_value:
            return False
    return True


def authors_of(note: ApiNote) -> dict[str, str]:
    """Return the profile ids and addresses by which a paper lists its authors, with their names."""
    values = values_of(note)
    ids, names = (_as_list(values.get(field)) for field in ("authorids", "authors"))
    full_names = names if len(names) == len(ids) else [""] * len(ids)
    listed: list[tuple[Json, Json]] = list(zip(ids, full_names, strict=True))
    listed += [(name, "") for name in names]

    authors: dict[str, str] = {}
    for entry, name in listed:
        author = entry
        if isinstance(entry, dict):  # as newer notes list them
            author, name = entry.get("username"), entry.get("fullname")
        if isinstance(author, str) and ("~" in author or "@" in author):  # else a full name
            authors.setdefault(author.strip(), name if isinstance(name, str) else "")
    return authors


def _as_list(value: Json) -> list[Json]:
    return value if isinstance(value, list) else [value]
