"""Builds a problem from files: those of the matcher's command line, rosters, bids and exports."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..auditing.captions import Captions
from ..messages.front_ends import COMMAND_LINE
from ..messages.notices import Notice
from ..messages.wording import counted, listed, named
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.edges import Edges, ScoreSource, aggregate
from ..problem.pairs import Pairs
from ..problem.scores import Scores
from .column_rules import NOT_SET, maximums_of_selected, mention_own_maximums
from .constraints import Constraints, constraints_in, forced_ids, read_limits, settled_conflicts
from .kinds import BadFile, refusal
from .roster import Roster, participants
from .roster.barring import everyone_barred
from .roster.descriptions import captions_in
from .roster.tracks import with_tracks
from .roster.unread_columns import refuse_unread_conflicts
from .roster.values_by_id import counts_with, edges_in
from .rule_files import Institutions, RuleFiles, read_rules, with_one_seat_a_person
from .score_advice import advise_scoring
from .snapshot import Snapshot
from .sources import LaterFiles, Sources, VenueFiles, check_choices, read_sources
from .standing_reviews import (
    Bounds,
    around_standing_reviews,
    read_earlier_pairs,
    with_known_reviews,
    without_inactive,
)
from .tables.reader import Reader
from .tables.table import Table
from .undeclared import UndeclaredConflicts, find_undeclared
from .unselected import forced_on_selected, not_selected, without_unselected


class Inputs(NamedTuple):
    """A venue that has been read."""

    problem: Problem
    roster: Roster
    captions: Captions
    undeclared: UndeclaredConflicts
    venue: Snapshot | None = None  # if it came from a server
    leavers: Sequence[int] = ()  # reviewers who keep some reviews, but can be no alternates

    @property
    def notices(self) -> list[Notice]:
        """The warnings that reading the venue gave."""
        return self.roster.reader.notices

    @property
    def warnings(self) -> list[str]:
        """Those warnings as the command line words them."""
        return [COMMAND_LINE.word(notice) for notice in self.notices]


def read_venue(
    files: VenueFiles, rules: RuleFiles, reader: Reader, later: LaterFiles | None = None
) -> Inputs:
    """Read a venue's files, and make its problem.

    Raises:
        InputError: If a file cannot be read, could be misread, or contradicts another.
    """
    later = later or LaterFiles()
    roster, sources = who_is_named(read_sources(files, rules, later, reader), files, rules, reader)
    roster = with_known_reviews(roster, sources.reviews, [files.keep, later.previous, later.judged])
    roster = participants.only_group(roster, files.user_group, files.user_group_file)
    unselected = not_selected(rules.only, roster)

    demands = counts_with(sources.counts, "demand", files.num_reviewers, roster)
    earlier = read_earlier_pairs(files.keep, later.under_way, roster, demands, sources.reserves)
    if unselected:
        forced_pairs = forced_ids(sources.conflicts, roster)
        roster = without_unselected(roster, unselected, earlier, forced_pairs)
    roster = without_inactive(roster, earlier, disabled=sources.disabled, reserves=sources.reserves)
    check_someone_is_left(roster)

    scores = _total_scores(sources.scores, files, roster)
    limits = read_limits(files.probability_limits, roster)
    rule_arguments = read_rules(rules, roster, _listed_institutions(sources, files, rules))
    if demands.max() > 1:
        rule_arguments = with_one_seat_a_person(rule_arguments, roster)
    check_choices(later, reader)

    conflicts, forced = constraints_in(sources.conflicts, roster)
    forced = forced_on_selected(forced, unselected, roster)
    bounds = Bounds(
        demands=demands,
        minimums=counts_with(sources.counts, "minimum", files.min_papers_default, roster),
        maximums=_maximums(sources, files, rules, roster, unselected),
        constraints=Constraints(conflicts.union(limits.barred), forced),
    )
    bounds = around_standing_reviews(bounds, earlier, roster)
    conflicts, forced = bounds.constraints
    conflicts = with_tracks(conflicts, forced, roster, (sources.papers, sources.reviewers))
    undeclared = find_undeclared(sources.conflicts, rules, roster, barred=conflicts, fixed=forced)
    problem = Problem(
        scores,
        bounds.demands,
        bounds.maximums,
        min_papers=bounds.minimums,
        conflicts=conflicts.union(undeclared.inferred),
        forced=forced,
        allow_zero_scores=files.allow_zero_score_assignments or sources.omits_neutral_pairs,
        papers=roster.papers,
        reviewers=roster.reviewers,
        probability_limits=limits,
        **rule_arguments,
    )
    for table in sources.own_lists:
        refuse_unread_conflicts(table, roster, problem.conflicts)
    captions = captions_in(roster, [*sources.scores, *sources.conflicts])
    advise_scoring(sources.scores, files, rules.authors, roster, has_topics=bool(captions.topics))
    return Inputs(problem, roster, captions, undeclared, leavers=bounds.leavers)


def who_is_named(
    sources: Sources, files: VenueFiles, rules: RuleFiles, reader: Reader
) -> tuple[Roster, Sources]:
    """Return the roster of all who may take part, and the sources with their tables settled.

    A list of the papers or reviewers decides. Without it, whoever has a score takes part; and as in
    the matcher, whoever is in a constraints file of three columns.
    """
    roster = participants.roster_of_members(sources.papers, sources.reviewers, reader)
    export = files.export[0] if files.export else None
    roster = replace(roster, export=export, topic_lists=sources.topics)
    unlisted = [noun for noun in participants.NOUNS if not roster.ids(noun)]
    of_pairs = (*sources.scores, *sources.conflicts)
    witnesses = [*filter(participants.is_beyond_doubt, of_pairs), *sources.counts]
    roster, scores = participants.with_scored(roster, sources.scores, witnesses)
    if "paper" in unlisted:
        for table in sources.mentions:
            roster = participants.with_newcomers(roster, table, ["paper"], remark=None)
    if not roster.papers or not roster.reviewers:
        text = "Without scores or bids, give both --papers and --reviewers."
        if scores:
            text = f"There are no scores in {listed(table.path for table in scores)}."
        raise refusal(BadFile.NOBODY_TAKES_PART, text)

    participants.warn_of_twins(roster)
    lists_of_papers = sources.papers.tables if sources.papers else ()
    conflicts = settled_conflicts(sources.conflicts, roster, rules.authors, lists_of_papers)
    roster = participants.with_constrained(roster, conflicts, unlisted)
    conflicts += [everyone_barred(each.conflicts, roster) for each in scores if each.conflicts]
    are_positions = bool(scores) and all(table.form.is_numbered for table in scores)
    return (
        participants.in_order(roster, are_positions=are_positions),
        replace(sources, scores=scores, conflicts=conflicts),
    )


def check_someone_is_left(roster: Roster) -> None:
    """Refuse a venue all of whose papers or reviewers are left out."""
    for noun in participants.NOUNS:
        if not roster.ids(noun):
            raise refusal(BadFile.NOBODY_TAKES_PART, f"Every {noun} is left out.")


def _total_scores(tables: Sequence[Table], files: VenueFiles, roster: Roster) -> Scores:
    """Return the weighted sum of the scores and bids."""
    weights = _weights(files, bid_files=len(tables) - len(files.scores))
    if files.weights:  # which weight went to which file is easy to mistake
        uses = [
            f"{weight:g} for {table.path}" for table, weight in zip(tables, weights, strict=True)
        ]
        roster.reader.mention_flag("weights", "", ", ".join(uses))
    parts = []
    for table, weight in zip(tables, weights, strict=True):
        parts.append(ScoreSource(edges_in(table, "score", roster), weight))
    return aggregate(parts or [ScoreSource(Edges(Pairs.empty(roster.shape), np.zeros(0)))])


def _weights(files: VenueFiles, bid_files: int) -> list[float]:
    """Return a weight for each file of scores and then of bids. The bids' may be left out."""
    score_files = len(files.scores)
    weights = files.weights or [1.0] * score_files
    if len(weights) not in (score_files, score_files + bid_files):
        text = (
            f"--weights has {counted(len(weights), 'number')}, but --scores names "
            f"{counted(score_files, 'file')}"
        )
        if bid_files:
            text += f", and there are {bid_files} of bids"
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, f"{text}.")
    return weights + [1.0] * (score_files + bid_files - len(weights))


def _listed_institutions(sources: Sources, files: VenueFiles, rules: RuleFiles) -> Institutions:
    """Return the roster's institutions. A system exports them even if no rule is wanted."""
    is_wanted = files.reviewers is not None or rules.max_per_institution is not None
    return sources.reviewers.institutions if sources.reviewers and is_wanted else {}


def _maximums(
    sources: Sources,
    files: VenueFiles,
    rules: RuleFiles,
    roster: Roster,
    unselected: frozenset[str],
) -> Ints:
    """Return each reviewer's own maximum, or else that of `--max_papers_for`, or else the default.

    The disabled, the reserves and those whom `--only` does not select take no paper.
    """
    usual = maximums_of_selected(rules.max_papers_for, roster)
    is_selected = usual != NOT_SET
    if files.max_papers_default is not None:
        usual[~is_selected] = files.max_papers_default
    maximums = counts_with(sources.counts, "maximum", usual, roster)
    mention_own_maximums(is_selected & (maximums != usual), roster)
    inactive = sources.disabled | sources.reserves | unselected
    maximums[[name in inactive for name in roster.reviewers]] = 0
    unset = np.flatnonzero(maximums == NOT_SET).tolist()
    if lacking := [roster.reviewers[index] for index in unset]:
        text = (
            f"No max papers is set for {named('reviewer', lacking)}. Give --max_papers_default, or "
            f"list everyone in --max_papers.{roster.caveats.on_unscored(reviewers=lacking)}"
        )
        raise refusal(BadFile.NO_MAXIMUM, text, ids=lacking)
    return maximums
