"""Builds a problem from files: those of the matcher's command line, rosters, bids and exports."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..messages.front_ends import COMMAND_LINE
from ..messages.notices import Notice
from ..messages.progress import progress_bar
from ..messages.wording import counted, named
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.edges import Edges, ScoreSource, aggregate, split_constraints
from ..problem.pairs import Pairs
from ..problem.probability_limits import Limits
from .assignments import read_kept
from .roster import Roster
from .roster.orientation import settle
from .roster.pair_checks import check_conflicts
from .roster.participants import gather_roster, only_group
from .roster.tracks import with_tracks
from .rule_files import RuleFiles, read_rules
from .snapshot import Snapshot
from .sources import VenueFiles, read_sources
from .systems.export import Export
from .tables.layouts import LIMITS, SCORES
from .tables.reader import Reader
from .tables.table import Table


class Inputs(NamedTuple):
    problem: Problem
    roster: Roster
    venue: Snapshot | None = None  # if it came from OpenReview

    @property
    def notices(self) -> list[Notice]:
        """The warnings that reading the venue gave."""
        return self.roster.reader.notices

    @property
    def warnings(self) -> list[str]:
        """Those warnings as the command line words them."""
        return [COMMAND_LINE.word(notice) for notice in self.notices]


def read_venue(files: VenueFiles, rules: RuleFiles, reader: Reader) -> Inputs:
    export, scores = read_sources(files, rules, reader), []
    weights = _weights(files, len(export.bids))
    with progress_bar("Reading", len(files.scores) + 1, shown=True) as bar:
        for path in files.scores:
            scores.append(reader.table(path, SCORES))
            bar.update()
        scores += export.bids
        reader.check_chosen_columns()
        allow_zero = files.allow_zero_score_assignments or any(t.omits_neutral for t in scores)
        roster = _gather(scores, export, reader)
        roster = only_group(roster, files.user_group, files.user_group_file)
        sources = [ScoreSource(roster.edges(scores.pop(0), "score"), weight) for weight in weights]
    limits = read_limits(files.probability_limits, roster)
    conflicts, forced = merge_constraints(export.conflicts, roster)
    conflicts = conflicts.union(limits.barred)
    forced = forced.union(read_kept(files.keep, roster, conflicts))
    nothing = ScoreSource(Edges(Pairs.of([], [], roster.shape), np.zeros(0)))
    problem = Problem(
        aggregate(sources or [nothing]),
        counts_with(export.quotas, roster, "demand", files.num_reviewers),
        _max_papers(files, export, roster),
        min_papers=counts_with(export.quotas, roster, "minimum", files.min_papers_default),
        conflicts=_across_tracks(conflicts, forced, export, roster),
        forced=forced,
        allow_zero_scores=allow_zero,
        papers=roster.papers,
        reviewers=roster.reviewers,
        probability_limits=limits,
        **_rules(rules, files, export, roster),
    )
    return Inputs(problem, roster)


def _gather(scores: list[Table], export: Export, reader: Reader) -> Roster:
    """The conflicts that came with the scores join the export's."""
    sides = export.papers, export.reviewers
    roster = gather_roster(scores, export.conflicts, sides, export.mentions, export.quotas, reader)
    export.conflicts += [table.attached for table in scores if table.attached is not None]
    return roster


def _weights(files: VenueFiles, bids: int) -> list[float]:
    weights, count = files.weights or [1.0] * len(files.scores), len(files.scores)
    if len(weights) not in (count, count + bids):
        raise InputError(
            f"--weights has {counted(len(weights), 'number')}, but --scores names "
            f"{counted(count, 'file')}" + f", and there are {bids} of bids" * bool(bids) + "."
        )
    return weights + [1.0] * (count + bids - len(weights))


def merge_constraints(tables: list[Table], roster: Roster) -> tuple[Pairs, Pairs]:
    conflicts = forced = Pairs.of([], [], roster.shape)
    for table in tables:
        if "constraint" not in table.columns:
            conflicts = conflicts.union(roster.pairs(table, table.person))
            continue
        more_conflicts, more_forced = split_constraints(roster.edges(table, "constraint"))
        conflicts, forced = conflicts.union(more_conflicts), forced.union(more_forced)
    return roster.with_twins(conflicts), forced


def _across_tracks(conflicts: Pairs, forced: Pairs, export: Export, roster: Roster) -> Pairs:
    papers, reviewers = export.papers, export.reviewers
    if papers and reviewers and papers.tracks and reviewers.tracks:
        barred = with_tracks(conflicts, forced, roster, papers, reviewers)
        roster.reader.mention(
            "tracks", "", f"{counted(len(barred) - len(conflicts), 'pair')} barred like conflicts"
        )
        return barred
    for members, lacking in ((papers, "reviewers"), (reviewers, "papers")):
        if members and len({frozenset(own) for own in members.tracks.values()}) > 1:
            roster.reader.warn(f"Tracks are not kept apart, as --{lacking} gives none for those.")
    return conflicts


def _rules(rules: RuleFiles, files: VenueFiles, export: Export, roster: Roster) -> dict[str, Any]:
    """A system exports affiliations whether or not the chair wants a rule about them."""
    is_wanted = files.reviewers or rules.max_per_institution is not None
    listed = export.reviewers.institutions if export.reviewers and is_wanted else {}
    return read_rules(rules, roster, listed)


def read_limits(given: float | Path, roster: Roster) -> Limits:
    if not isinstance(given, Path):
        return Limits.uniform(given, roster.shape)
    table = roster.reader.table(given, LIMITS)
    settle(table, roster)
    limits = table.numbers("limit")
    table.refuse(
        (limits < 0) | (limits > 1), lambda row: f"the limit {limits[row]:g} is not between 0 and 1"
    )
    check_conflicts(roster, table)
    return Limits(*roster.edges(table, "limit"), 1.0)


def counts_with(tables: list[Table], roster: Roster, column: str, usual: int | Ints) -> Ints:
    """Demands, minimums or maximums: the usual ones, except where a table gives another."""
    counts: Ints = np.full(roster.shape[column != "demand"], usual)
    for table in (table for table in tables if column in table.columns):
        counts = roster.counts(table, counts, column=column)
    return counts


def _max_papers(files: VenueFiles, export: Export, roster: Roster) -> Ints:
    usual = -1 if files.max_papers_default is None else files.max_papers_default
    maximums = counts_with(export.quotas, roster, "maximum", usual)
    if lacking := [roster.reviewers[index] for index in np.flatnonzero(maximums < 0).tolist()]:
        raise InputError(
            f"No max papers is set for {named('reviewer', lacking)}. "
            "Give --max_papers_default, or list everyone in --max_papers."
            + roster.caveat(reviewers=lacking)
        )
    return maximums
