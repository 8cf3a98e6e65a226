"""A conference's papers and people. All their text is the users' own."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field

from ..spelling import is_person
from .domains import domain_in

Columns = Mapping[str, tuple[str, ...]]  # the entries in each filled cell, by its header


@dataclass(frozen=True, slots=True)
class Paper:
    """One submission. What no source says is empty, or None.

    Attributes:
        id: What the problem and the results call it.
        title: Its title.
        abstract: Its abstract.
        authors: The ids of its authors, each of whom is among the conference's `people`.
        other_names: Where a group's members take the papers' place, their other names.
        institutions: Those that it gives for its authors.
        domains: Likewise the e-mail domains.
        tracks: Its tracks, in the form in which they are compared.
        topics: The weight of each of its topics, up to 1.
        columns: Whatever else its list says.
        demand: The reviews that it needs, if it has a number of its own.
    """

    id: str
    _: KW_ONLY
    title: str = ""
    abstract: str = ""
    authors: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()
    institutions: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    tracks: tuple[str, ...] = ()
    topics: Mapping[str, float] = field(default_factory=dict)
    columns: Columns = field(default_factory=dict)
    demand: int | None = None


@dataclass(frozen=True, slots=True)
class Person:
    """A member of the committee, or an author. What no source says is empty, or None.

    Attributes:
        id: What the problem and the results call them. An author who is no member goes by
            whatever a paper gives: an address, a profile id or a name.
        name: Their full name.
        other_names: Their addresses, usernames and other spellings.
        institutions: Their institutions, without placeholders such as N/A.
        domains: The e-mail domains that are listed for them, beside those of their addresses.
        tracks: Their tracks, in the form in which they are compared.
        topics: Their interest in each topic, from -1 to 1.
        columns: All that the lists of reviewers say, to select by.
        min_papers: The fewest papers that they take, if a file gives them a number of their own.
        max_papers: Likewise the most. It holds in place of any other.
        custom_load: Their load on OpenReview. It only lowers the committee's maximum.
        is_member: Whether they are on the committee, and not only an author.
        is_disabled: Whether their account is disabled, so that they get no paper.
        is_reserve: Whether they keep the reviews that they have, and get no others.
    """

    id: str
    _: KW_ONLY
    name: str = ""
    other_names: tuple[str, ...] = ()
    institutions: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    tracks: tuple[str, ...] = ()
    topics: Mapping[str, float] = field(default_factory=dict)
    columns: Columns = field(default_factory=dict)
    min_papers: int | None = None
    max_papers: int | None = None
    custom_load: int | None = None
    is_member: bool = True
    is_disabled: bool = False
    is_reserve: bool = False

    @property
    def is_idle(self) -> bool:
        """Whether they get no new paper, whatever the policy."""
        return self.is_disabled or self.is_reserve

    @property
    def address(self) -> str:
        """Their first e-mail address, or "" if they have none."""
        names = (self.id, *self.other_names)
        return next((name for name in names if "@" in name and is_person(name)), "")

    @property
    def all_domains(self) -> list[str]:
        """The domains of their addresses, and those that are listed for them."""
        # A username such as ann.ash would pass for a domain.
        addresses = filter(is_person, (self.id, *self.other_names))
        return [*filter(None, map(domain_in, addresses)), *self.domains]


def owners_of_other_names(members: Iterable[Paper | Person]) -> dict[str, frozenset[str]]:
    """Return the ids of those who go by each other name."""
    owners: dict[str, frozenset[str]] = {}
    for member in members:
        for name in member.other_names:
            owners[name] = owners.get(name, frozenset()) | {member.id}
    return owners
