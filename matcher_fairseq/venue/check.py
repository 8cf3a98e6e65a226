"""Looks a configuration over, changing nothing, so that trouble shows before the deadline."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..conference.builder import capped_load
from ..errors import InputError, VenueError
from ..messages.kinds import AboutVenue, Trouble, Unsafe
from ..messages.logs import Notices
from ..messages.notices import Kind
from ..messages.wording import counted
from ..problem.pairs import Pairs
from .configuration import ALWAYS_USED, ASSIGNMENT_FIELD, OTHER_USES, SCORE_FIELD
from .download import DEMANDS_FIELD, LOADS_FIELD, read_custom_demands, read_custom_loads, read_rules
from .download.conflicts import conflict_query, read_authors, read_conflicts, read_other_conflicts
from .download.deployed import deployed_invitation, deployed_pairs, warn_of_deployed_authors
from .download.grid import PairGrid
from .download.scores import read_scores, warn_of_latecomers
from .edges import EdgeQuery
from .live import Venue
from .safety import check_changeable, check_visible
from .templates import PERMISSIONS, EdgeTemplate

# The warnings of a run that are trouble here, while there is time to mend them.
CONFLICT_TROUBLES = (
    AboutVenue.NO_CONFLICTS,
    AboutVenue.AUTHORS_WITHOUT_CONFLICT,
    AboutVenue.AUTHOR_FORCED,
    AboutVenue.AUTHOR_DEPLOYED,
    AboutVenue.SENIOR_IN_CONFLICT,
)


@dataclass(frozen=True)
class Finding:
    """One line of the check's report. `str(finding)` is the line, with trouble marked as such.

    Attributes:
        text: What was found.
        trouble: The kind of what must be mended, or None if the line only informs.
    """

    text: str
    trouble: Kind | None = None

    @property
    def is_trouble(self) -> bool:
        """Whether this must be mended before a match can be made and posted."""
        return self.trouble is not None

    def __str__(self) -> str:
        return f"TROUBLE: {self.text}" if self.is_trouble else self.text


@dataclass(frozen=True)
class CheckSection:
    """The findings on one subject.

    Attributes:
        title: The subject.
        findings: Its lines, in order.
    """

    title: str
    findings: list[Finding]


def check(venue: Venue) -> Iterator[CheckSection]:
    """Yield the sections of the report, each as soon as it is known."""
    yield _section("Account", _rights(venue))
    yield _section("Sizes", _sizes(venue))
    yield _section("Members", _members(venue))
    yield _section("Invitations read", _conflicts(venue), _other_inputs(venue))
    yield _section(
        "Invitations posted to", _output(venue, ASSIGNMENT_FIELD), _output(venue, SCORE_FIELD)
    )
    yield _section("The form", _fields(venue), _status(venue))


def _section(title: str, *parts: Iterator[Finding]) -> CheckSection:
    """Run the parts. An error ends only its own, so that one trouble does not hide the next."""
    findings = []
    for part in parts:
        try:
            for finding in part:  # one by one, to keep those that come before an error
                findings.append(finding)
        except (InputError, VenueError) as error:
            findings.append(Finding(str(error), trouble=error.kind))
    return CheckSection(title, findings)


def _rights(venue: Venue) -> Iterator[Finding]:
    """Report whether this account may act as the venue, and whether it is an author."""
    account = venue.own_names[0] if venue.own_names else "This account"
    may = "may" if venue.session.acting_as else "may not"
    yield Finding(f"{account} {may} act as the venue.")
    if venue.own_papers:
        advice = "`venue match --post --no_files` does not show its reviewers."
        yield Finding(f"{venue.authorship()}; {advice}")
    venue.check_nothing_is_hidden()


def _sizes(venue: Venue) -> Iterator[Finding]:
    """Report the numbers of papers, reviewers and reviews, and of each rule's members."""
    papers = counted(len(venue.papers), "paper")
    reviewers = counted(len(venue.reviewers.ids), "reviewer")
    yield Finding(f"{papers} and {reviewers}.")
    notices = Notices()
    yield _need_and_supply(venue, notices)
    for name, rule in read_rules(venue, notices).items():
        members = counted(len(rule["members"]), "member")
        yield Finding(f"The rule {name} {rule['comparator']} {rule['bound']:g} has {members}.")


def _need_and_supply(venue: Venue, notices: Notices) -> Finding:
    """Compare the reviews that the papers need with those that the reviewers can give."""
    settings = venue.configuration.settings()
    demands = read_custom_demands(venue, notices)
    need = sum(demands.get(paper, settings.user_demand) for paper in venue.papers)
    loads = read_custom_loads(venue, notices)
    cap = settings.max_papers
    supply = sum(capped_load(cap, loads.get(member)) or 0 for member in venue.reviewers.ids)
    totals = f"The papers need {counted(need, 'review')}, and the reviewers can give {supply:,}"
    if need > supply:
        return Finding(f"{totals}: short by {need - supply:,}.", trouble=Trouble.TOO_FEW_REVIEWS)
    return Finding(f"{totals}.")


def _members(venue: Venue) -> Iterator[Finding]:
    """Report the members who have no profile, or are not listed by its id."""
    warnings = venue.profile_warnings()
    if not warnings:
        yield Finding("All have profiles.")
    for warning in warnings:
        yield Finding(warning.text)


def _conflicts(venue: Venue) -> Iterator[Finding]:
    """Report the number of conflict edges, and what the papers' authors show about them."""
    configuration = venue.configuration
    query = conflict_query(configuration)
    if query is not None:
        yield Finding(f"{query.invitation}: {counted(query.count(), 'edge')}.")

    notices = Notices(are_shown=False)
    grid = PairGrid(papers=list(venue.papers), reviewers=venue.reviewers.ids)
    authors = read_authors(venue, notices)
    conflicts, _ = read_conflicts(venue, grid, authors, notices)
    read_other_conflicts(venue, grid, authors, conflicts, notices)
    if authors.on_committee(grid):
        warn_of_deployed_authors(venue, sorted(deployed_pairs(venue)), authors, notices)
    for line in notices.of_flags:
        yield Finding(f"{line.content}.")
    for warning in notices:
        # OpenReview computes no conflicts between two groups.
        is_trouble = warning.kind in CONFLICT_TROUBLES and not venue.group_as_papers
        yield Finding(warning.text, trouble=warning.kind if is_trouble else None)
    yield from _missing_scores(venue, grid, conflicts)


def _missing_scores(venue: Venue, grid: PairGrid, conflicts: Pairs) -> Iterator[Finding]:
    """Report affinities that were never computed, for all or for some members."""
    configuration = venue.configuration
    if not all(map(configuration.find_invitation, configuration.score_specification())):
        return  # which is trouble of its own
    notices = Notices(are_shown=False)
    _, has_affinity = read_scores(venue, grid, None, notices)
    warn_of_latecomers(grid, has_affinity, conflicts, read_custom_loads(venue, notices), notices)
    for warning in notices:
        if warning.kind is AboutVenue.SCORES_MISSING:
            yield Finding(warning.text, trouble=warning.kind)


def _other_inputs(venue: Venue) -> Iterator[Finding]:
    """Report the number of edges in each other invitation that a match reads."""
    configuration = venue.configuration
    needed = [*configuration.score_specification(), *configuration.rule_specification()]
    optional = [
        configuration.values.get(DEMANDS_FIELD),
        configuration.values.get(LOADS_FIELD),
        deployed_invitation(configuration),
    ]
    for invitation in [*needed, *optional]:
        if not invitation:
            continue
        if configuration.find_invitation(invitation):
            count = EdgeQuery(configuration, invitation).count()
            yield Finding(f"{invitation}: {counted(count, 'edge')}.")
        else:
            trouble = Trouble.MISSING_INVITATION if invitation in needed else None
            yield Finding(f"{invitation} does not exist.", trouble=trouble)


def _output(venue: Venue, field: str) -> Iterator[Finding]:
    """Report what an invitation that we post to has under the title, and who would see an edge."""
    template = EdgeTemplate(venue.configuration, field)
    edge = template.sample_edge(venue.papers, reviewer="REVIEWER")
    count = EdgeQuery(venue.configuration, template.invitation, label=template.label).count()
    yield Finding(
        f"{template.invitation}: {counted(count, 'edge')} under this title. For the first paper:"
    )
    for permission in PERMISSIONS:
        ids = ", ".join(edge.permissions.get(permission, []))
        yield Finding(f"  {permission}: {ids or 'none'}")
    check_visible(venue, edge)


def _fields(venue: Venue) -> Iterator[Finding]:
    """Report what becomes of each field of the form."""
    fields = venue.configuration.values
    used = [field for field in fields if field in ALWAYS_USED]
    yield Finding(f"Used: {', '.join(used)}.")
    for field in fields:
        if field not in ALWAYS_USED:
            yield Finding(f"{field} is {OTHER_USES.get(field, 'not used')}.")


def _status(venue: Venue) -> Iterator[Finding]:
    """Report whether the title, the status and the deployed assignments allow posting."""
    if not venue.configuration.title.strip():
        text = "The title is empty, so nothing can be posted under it."
        yield Finding(text, trouble=Unsafe.EMPTY_TITLE)
    current = check_changeable(venue)
    yield Finding(f"Its status is {current.values.get('status')}.")
