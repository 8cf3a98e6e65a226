"""Looks a configuration over, changing nothing, so that trouble shows before the deadline."""

from collections.abc import Callable, Iterator
from functools import partial

from ..errors import InputError, VenueError
from ..files.snapshot import capped_loads
from ..messages.wording import counted
from .download import Download, conflict_edges, deployed_edges, no_conflicts
from .edges import EdgeQuery
from .form import FIELDS as FORM_FIELDS
from .form import USED
from .live import Venue
from .posting import FIELDS, check_idle, check_visible
from .templates import PERMISSIONS, EdgeTemplate

Lines = Iterator[str]
TROUBLE = "TROUBLE: "


def check(venue: Venue) -> Iterator[tuple[str, list[str]]]:
    """Titled sections. One trouble does not hide the next."""
    sections: dict[str, list[Callable[[], Lines]]] = {
        "Account": [partial(_rights, venue)],
        "Sizes": [partial(_sizes, venue)],
        "Members": [lambda: iter(venue.profile_warnings() or ["All have profiles."])],
        "Invitations read": [partial(_conflicts, venue), partial(_other_inputs, venue)],
        "Invitations posted to": [partial(_output, venue, field) for field in FIELDS],
        "The form": [partial(_fields, venue), partial(_status, venue)],
    }
    for title, parts in sections.items():
        yield title, [line for part in parts for line in _with_trouble(part)]


def _with_trouble(part: Callable[[], Lines]) -> Lines:
    try:
        yield from part()
    except (InputError, VenueError) as error:
        yield f"{TROUBLE}{error}"


def _rights(venue: Venue) -> Lines:
    who = venue.own_names[0] if venue.own_names else "This account"
    yield f"{who} {'may' if venue.session.acting_as else 'may not'} act as the venue."
    if venue.own_papers:
        yield f"{venue.authorship()}; `venue match --post --no_files` does not show its reviewers."
    venue.check_nothing_is_hidden()


def _sizes(venue: Venue) -> Lines:
    papers, reviewers = len(venue.papers), venue.members.ids
    yield f"{counted(papers, 'paper')} and {counted(len(reviewers), 'reviewer')}."
    settings, download = venue.configuration.settings(), Download(venue, None)
    demands = download.custom_demands()
    need = sum(demands.values()) + settings.user_demand * (papers - len(demands))
    supply = int(capped_loads(settings, download.custom_loads(), reviewers).sum())
    totals = f"The papers need {counted(need, 'review')}, and the reviewers can give {supply:,}"
    yield f"{totals}." if need <= supply else f"{TROUBLE}{totals}: short by {need - supply:,}."
    for name, rule in download.rules().items():
        members = counted(len(rule["members"]), "member")
        yield f"The rule {name} {rule['comparator']} {rule['bound']:g} has {members}."


def _conflicts(venue: Venue) -> Lines:
    edges = conflict_edges(venue.configuration)
    if edges is None:
        yield no_conflicts(venue.configuration)
    else:  # read, not only counted, so that a hidden one shows
        yield f"{edges.invitation}: {counted(len(edges.listed('tail')), 'edge')}."


def _other_inputs(venue: Venue) -> Lines:
    configuration = venue.configuration
    needed = [
        *configuration.specification("scores_specification", dict),
        *configuration.specification("constraints_specification", list),
    ]
    custom = ("custom_user_demand_invitation", "custom_max_papers_invitation")
    optional = [*map(configuration.values.get, custom), deployed_edges(configuration).invitation]
    for name in filter(None, [*needed, *optional]):
        if configuration.find_invitation(name):
            yield f"{name}: {counted(EdgeQuery(configuration, name).count(), 'edge')}."
        else:
            yield f"{TROUBLE * (name in needed)}{name} does not exist."


def _output(venue: Venue, field: str) -> Lines:
    template = EdgeTemplate(venue.configuration, field)
    edge = template.edge(*next(iter(venue.papers.items())), "REVIEWER", 0)
    count = EdgeQuery(venue.configuration, template.invitation, label=template.label).count()
    yield f"{template.invitation}: {counted(count, 'edge')} under this title. For the first paper:"
    yield from (f"  {name}: {', '.join(edge.get(name, ())) or 'none'}" for name in PERMISSIONS)
    check_visible(venue, edge)


def _fields(venue: Venue) -> Lines:
    uses = {name: FORM_FIELDS.get(name, "not used") for name in venue.configuration.values}
    yield f"Used: {', '.join(name for name, use in uses.items() if use == USED)}."
    yield from (f"{name} is {use}." for name, use in uses.items() if use != USED)


def _status(venue: Venue) -> Lines:
    if not venue.configuration.title.strip():
        yield f"{TROUBLE}The title is empty, so nothing can be posted under it."
    yield f"Its status is {check_idle(venue.configuration).values.get('status')}."
