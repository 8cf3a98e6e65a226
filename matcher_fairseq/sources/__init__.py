"""From files, an export or a venue on OpenReview to one `Conference`.

    tables/         from a file's bytes to a table of typed columns
    given           reads every table that the settings name, with `lists` and `systems/`
    participants    works out who takes part; `roster/` then looks each table's ids up
    descriptions    parses the lists' cells into papers and people, with `topics` and `tracks`
    conflicts, rules, assignments    make pairs of the other tables
    amendments      reads the later changes, and makes new ones of flags and of `edits`

A venue from OpenReview arrives as facts, from a download or from a `pulled` folder. The user's
tables are added to those just as they would be added to none. `publications` is for scoring.
"""

import shlex
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path

from ..conference import Conference
from ..conference.amendments import amended
from ..conference.bids import bids_among
from ..conference.facts import Facts, GivenAssignments, ScoreSet
from ..conference.reviews import IdPair, KnownReviews, ReviewRole
from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile, CommandRefused
from ..messages.notices import General, Notice
from ..problem.edges import ScoreSource, aggregate
from ..problem.labels import Labelled
from ..problem.probability_limits import Limits
from ..settings import Settings
from ..settings.values import EACH
from ..settings.venue import RELATIONS, Form, Policy
from . import participants
from .amendments import amendments_in, new_amendments
from .assignments import Seating, assignments_in, order_in
from .conflicts import checked_conflicts, constraints_in, everyone_barred, limits_in
from .descriptions import describe
from .given import Given, read_given
from .lists import header_of
from .pulled import load_folder
from .roster import Roster, edges_in
from .roster.orientation import oriented, oriented_reviewers
from .rules import related_reviewers, rules_in, same_institutions_in, warn_of_unknown_institutions
from .systems import DIALECTS
from .tables import Files, Reader
from .tables.choices import unused_choices
from .tables.table import Table
from .unread import unread_conflicts_in, unread_members_in

# The fields of the settings that a pulled venue has its own of, with their flags.
NOT_WITH_A_VENUE = {
    "scores": "scores",
    "weights": "weights",
    "user_group": "user_group",
    "user_group_file": "user_group_file",
    "bids": "bids",
    "papers": "papers",
    "export": "from",
}
SUGGESTED_NAMES = ("scores.csv", "new-scores.csv")  # the first that would replace no file


def reader_for(
    settings: Settings, frames: Mapping[Path, Labelled] | None = None, *, with_digests: bool = False
) -> Reader:
    """Return the reader of one command's files, and of any frames that stand in for them."""
    return Reader(settings.choices, DIALECTS, files=Files(frames, with_digests=with_digests))


def read_files(settings: Settings, reader: Reader) -> Conference:
    """Read the conference in the user's files, in an export or in a pulled folder.

    Raises:
        InputError: If a file cannot be read, could be misread, or contradicts another.
    """
    sources = settings.sources
    if sources.venue is None:
        if not (
            sources.scores or sources.bids or sources.export or sources.papers or sources.reviewers
        ):
            text = (
                "Give the scores with --scores FILE, bids with --bids FILE, a system's export with "
                "--from SYSTEM DIR, or a pulled venue with --venue DIR."
            )
            raise refusal(CommandRefused.NO_VENUE, text)
        return conference_of(read_given(settings, reader), settings, reader)

    values = settings.by_name()
    for field, flag in NOT_WITH_A_VENUE.items():
        if values[field]:
            raise refusal(BadFile.FLAGS_DO_NOT_FIT, f"--{flag} cannot be combined with --venue.")
    venue, runs = load_folder(sources.venue, reader)
    if settings.command == "compare":
        comparing = replace(settings.comparing, other_runs=(*runs, *settings.comparing.other_runs))
        settings = replace(settings, comparing=comparing)
    return conference_of(read_given(settings, reader), settings, reader, venue)


def conference_of(
    given: Given, settings: Settings, reader: Reader, venue: Facts | None = None
) -> Conference:
    """Return the conference that the user's tables make, with a venue from a server or alone.

    Raises:
        InputError: If a table could be misread, or contradicts another.
    """
    roster, given = _who_takes_part(given, settings, reader, venue)
    venue = _without_unasked_institutions(venue or Facts(), given, settings)
    reviews = _known_reviews(given, settings, roster)
    for_scoring = settings.command == "score"
    if venue.form is None and not for_scoring:
        roster = participants.without_hidden(roster, reviews.hidden_papers)
    roster = participants.only_group(roster, settings.sources.user_group, given.user_group_file)

    of_flag = None if given.authors is None else everyone_barred(given.authors, roster)
    authorships = [each for each in given.conflicts if each.names_authors]
    authorships += [] if of_flag is None else [of_flag]
    papers, people = describe(given, roster, venue, authorships, for_scoring=for_scoring)
    facts = replace(
        venue,
        papers={paper: papers.pop(paper) for paper in roster.papers},
        other_papers=papers,
        people=people,
        reviewers=roster.reviewers,
        same_people=roster.same_people,
        lists=[*venue.lists, *map(header_of, given.lists("reviewer"))],
        reviews=reviews,
        caveats=roster.caveats,
    )
    if given.same_institution is not None:
        facts = replace(facts, same_institutions=same_institutions_in(given.same_institution))
        warn_of_unknown_institutions(given.same_institution, facts, reader.notices)
    policy = settings.policy
    if not for_scoring:
        facts = _with_pairs(facts, given, of_flag, settings, roster=roster, reader=reader)
        policy = _with_rule_on_institutions(settings, given, facts)
        _note_caveats(facts, given, settings, roster)
    reader.notices.add(*unused_choices(reader.choices, reader.usage))

    known = {each.name: getattr(facts, each.name) for each in fields(Facts)}
    digests = reader.files.digests().items()
    edited = settings.amending.edited  # which live on as amendments, and are not needed again
    known["digests"] = {path: digest for path, digest in digests if path not in edited}
    return Conference(**known, policy=policy, settings=settings, notices=reader.notices)


def _who_takes_part(
    given: Given, settings: Settings, reader: Reader, venue: Facts | None
) -> tuple[Roster, Given]:
    """Return the roster of all who may take part, and the tables the right way round."""
    roster = participants.listed_roster(given, venue, reader.notices)
    unlisted = participants.unlisted_sides(roster)
    is_export = settings.sources.export is not None
    roster, scores = participants.with_scored(roster, given, reader, is_export=is_export)
    if given.authors is not None:
        given = replace(given, authors=oriented(given.authors, roster, reader))
    if given.institutions is not None:
        institutions = oriented_reviewers(given.institutions, roster, "institution")
        given = replace(given, institutions=institutions)

    conflicts = checked_conflicts(given, roster, reader)
    roster = participants.with_constrained(roster, conflicts, unlisted)
    conflicts += [everyone_barred(each.conflicts, roster) for each in scores if each.conflicts]
    are_positions = bool(scores) and all(table.form.is_numbered for table in scores)
    return (
        participants.in_order(roster, are_positions=are_positions),
        replace(given, scores=scores, conflicts=conflicts),
    )


def _known_reviews(given: Given, settings: Settings, roster: Roster) -> KnownReviews:
    """Return what the export and the user's own assignments show of the system's reviews."""
    reviews = given.reviews
    for path in (settings.sources.keep, settings.wishes.previous, settings.question.assignment):
        if path is not None:
            reviews = reviews.joined(given.assignments[path].reviews)
    reviews = reviews.respelled(
        lambda paper: roster.spelling(paper, "paper"),
        lambda person: roster.spelling(person, "reviewer"),
    )
    if metareviews := reviews.with_role(ReviewRole.META):
        content = f"{len(metareviews):,}; each stays, fills no seat, and bars its holder there"
        roster.notices.mention("metareviews", "", content)
    return reviews


def _with_pairs(
    facts: Facts,
    given: Given,
    authorships: Table | None,
    settings: Settings,
    *,
    roster: Roster,
    reader: Reader,
) -> Facts:
    """Return the facts with the user's scores, conflicts, rules, assignments and amendments."""
    scores = list(facts.scores)
    for number, table in enumerate(given.scores):
        source = ScoreSource(edges_in(table, "score", roster))
        are_bids = number >= len(settings.sources.scores)
        omits_neutral = table.form.omits_neutral
        is_one_column = len(reader.choices.score_columns) <= 1
        has_only_bids = are_bids or (omits_neutral and is_one_column)
        bids = bids_among([source], [source]) if has_only_bids else None
        scores.append(ScoreSet(str(table.path), aggregate([source]), are_bids, omits_neutral, bids))
    if given.institutions is not None:
        roster.indices(given.institutions, "reviewer")  # for its warning of unknown ids
    rules = rules_in(given, authorships, roster, reader, settings)
    if settings.sources.keep_apart == RELATIONS:
        rules = rules._replace(keep_apart=related_reviewers(facts, reader.notices))
    conflicts, forced = constraints_in(given.conflicts, roster)
    seating = _seating(facts, settings, roster, reader)
    facts = replace(
        facts,
        scores=scores,
        conflicts=conflicts.union(facts.conflicts),
        forced=forced.union(facts.forced),
        limits=_limits(given, settings, facts.form, roster, reader),
        rules=rules._replace(groups=[*facts.rules.groups, *rules.groups]),
        assignments=_assignments(facts, given, settings, seating),
    )
    amendments = [] if given.amendments is None else amendments_in(given.amendments, roster)
    amendments += new_amendments(settings, _current(facts), seating)
    return amended(facts, amendments, reader.notices)


def _current(facts: Facts) -> list[IdPair]:
    """Return the assignment that is being revised, with any deployed pairs that are part of it."""
    deployed = facts.pairs_of(facts.assignments.deployed).without(facts.conflicts)
    return list(dict.fromkeys([*facts.assignments.previous, *facts.ids_of(deployed)]))


def _limits(
    given: Given, settings: Settings, form: Form | None, roster: Roster, reader: Reader
) -> Limits | None:
    """Return the user's probability limits, or else the form's. Most solvers use none."""
    for_all = settings.sources.probability_limits
    if given.probability_limits is not None:
        return limits_in(given.probability_limits, roster, reader)
    if isinstance(for_all, float):
        return Limits.uniform(for_all, roster.shape)
    if form is None:
        return None
    if fault := form.limit_fault():
        reader.notices.warn(General.WARNING, fault)
        return None
    return Limits.uniform(float(form.probability_limit), roster.shape)


def _seating(facts: Facts, settings: Settings, roster: Roster, reader: Reader) -> Seating:
    usual = settings.policy.with_defaults(facts.form).num_reviewers or 0
    export = settings.sources.export
    return Seating(
        roster=roster,
        reader=reader,
        reviews=facts.reviews,
        export=None if export is None else export.system,
        largest_demand=max(
            usual if each.demand is None else each.demand for each in facts.papers.values()
        ),
    )


def _assignments(
    facts: Facts, given: Given, settings: Settings, seating: Seating
) -> GivenAssignments:
    reserves = {person.id for person in facts.people.values() if person.is_reserve}
    found = assignments_in(given.assignments, settings, seating, reserves)
    of_venue = facts.assignments
    return found._replace(
        deployed=of_venue.deployed,
        movable=of_venue.movable,
        invited=of_venue.invited,
        previous=found.previous if settings.wishes.previous else of_venue.movable or (),
        order=None if given.order is None else order_in(given.order, seating.roster),
    )


def _gives_institutions(given: Given) -> bool:
    """Say whether the user's own files give any reviewer an institution."""
    lists = [table for table in given.own_lists if "reviewer" in table.ids]
    return given.institutions is not None or any(
        any(each.filled_cells("institution")) for each in lists
    )


def _without_unasked_institutions(venue: Facts, given: Given, settings: Settings) -> Facts:
    """Leave the profiles' institutions out of a rule that only the user's own files imply."""
    policy = settings.policy.with_one_rule_on_institutions()
    are_asked = policy.max_per_institution is not None or "institution" in policy.conflicts_from
    if are_asked or not _gives_institutions(given):
        return venue
    members = {person.id: replace(person, institutions=()) for person in venue.committee}
    return replace(venue, people={**venue.people, **members})


def _with_rule_on_institutions(settings: Settings, given: Given, facts: Facts) -> Policy:
    """Return the policy in which colleagues are kept apart if the user's files give institutions.

    A system exports them even if no rule is wanted.
    """
    policy = settings.policy.with_one_rule_on_institutions()
    are_given = _gives_institutions(given)
    if policy.max_per_institution is None:
        return replace(policy, max_per_institution=1) if are_given else policy
    if not (are_given or any(person.institutions for person in facts.committee)):
        is_by_flag = settings.policy.max_per_institution is not None
        flag = "--max_per_institution" if is_by_flag else f"institution={EACH}"
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, f"{flag} needs --institutions.")
    return policy


def _note_caveats(facts: Facts, given: Given, settings: Settings, roster: Roster) -> None:
    """Note the conflicts in unread columns; and if there is no score, the command to make some."""
    for table in given.own_lists:
        facts.caveats.unread_conflicts.extend(unread_conflicts_in(table, roster))
        if "paper" in table.ids:
            facts.caveats.unread_members.extend(unread_members_in(table, roster))

    if facts.form is not None or not all(each.scores.all_zero for each in facts.scores):
        return
    has_topics = any(paper.topics for paper in facts.papers.values())
    if not has_topics and not any(paper.abstract for paper in facts.papers.values()):
        return
    words = ["matcher-fairseq", "score", *_flags_for_scoring(settings)]
    if not (has_topics and any(person.topics for person in facts.committee)):
        words += ["--publications", "FILE"]
    output = next((name for name in SUGGESTED_NAMES if not Path(name).exists()), "NEW_FILE")
    command = shlex.join([*words, "--output", output])
    seen = "topics" if has_topics else "abstracts"
    text = (
        f"There are no scores or bids, but the papers have {seen}. To make scores, run "
        f"`{command}`, and then add --scores {output}."
    )
    facts.caveats.advice.append(Notice(AboutFile.NO_SCORES, text, {"command": command}))


def _flags_for_scoring(settings: Settings) -> list[str]:
    """Return those of the user's flags that `score` takes too."""
    export = settings.sources.export
    words = [] if export is None else ["--from", *map(str, export)]
    values = settings.by_name()
    for name in ("papers", "reviewers", "authors", "encoding"):
        if values[name] is not None:
            words += [f"--{name}", str(values[name])]
    if columns := settings.choices.columns:
        words += ["--columns", *(f"{kind}={header}" for kind, header in columns)]
    return words
