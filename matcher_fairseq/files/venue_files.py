"""Builds a problem from the files and settings that the matcher's command line takes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..messages.progress import progress_bar
from ..messages.wording import counted, named
from ..problem import Problem
from ..problem.arrays import Ints
from ..problem.edges import Edges, ScoreSource, aggregate, split_constraints
from ..problem.pairs import Pairs
from .assignments import read_kept
from .roster import Roster
from .roster.pair_checks import check_conflicts
from .roster.participants import gather_roster, only_group
from .rule_files import RuleFiles, read_rules
from .snapshot import Snapshot
from .tables.layouts import CONSTRAINTS, DEMANDS, LIMITS, MAXIMUMS, SCORES
from .tables.reader import Reader
from .tables.table import Table


@dataclass
class VenueFiles:
    """The fields are named after the flags."""

    scores: list[Path]
    weights: list[float] | None = None
    constraints: list[Path] = field(default_factory=list)
    keep: Path | None = None
    max_papers: Path | None = None
    demands: Path | None = None
    min_papers_default: int = 0
    max_papers_default: int | None = None
    num_reviewers: int = 3
    allow_zero_score_assignments: bool = False
    user_group: str | None = None
    user_group_file: Path | None = None
    probability_limits: float | Path = 1.0


class Inputs(NamedTuple):
    problem: Problem
    roster: Roster
    probability_limits: float | Edges = 1.0
    venue: Snapshot | None = None  # if it came from OpenReview

    @property
    def warnings(self) -> list[str]:
        return self.roster.reader.warnings


def read_venue(files: VenueFiles, rules: RuleFiles, reader: Reader) -> Inputs:
    weights, scores = _weights(files), []
    with progress_bar("Reading", len(files.scores) + 2, True) as bar:
        for path in files.scores:
            scores.append(reader.table(path, SCORES))
            bar.update()
        constraints = read_constraints(files.constraints, reader)
        constraints += [table.attached for table in scores if table.attached is not None]
        bar.update()
        roster = only_group(
            gather_roster(scores, constraints, reader), files.user_group, files.user_group_file
        )
        sources = [ScoreSource(roster.edges(scores.pop(0), "score"), weight) for weight in weights]
    limits = _probability_limits(files, roster)
    conflicts, forced = merge_constraints(constraints, roster)
    if isinstance(limits, Edges):
        conflicts = conflicts.union(limits.pairs.only(limits.values == 0))
    problem = Problem(
        aggregate(sources),
        counts_with(files.demands, roster, "paper", files.num_reviewers),
        _max_papers(files, roster),
        min_papers=files.min_papers_default,
        conflicts=conflicts,
        forced=forced.union(read_kept(files.keep, roster)),
        allow_zero_scores=files.allow_zero_score_assignments,
        papers=roster.papers,
        reviewers=roster.reviewers,
        **read_rules(rules, roster),
    )
    return Inputs(problem, roster, limits)


def _weights(files: VenueFiles) -> list[float]:
    weights = files.weights or [1.0] * len(files.scores)
    if len(weights) != len(files.scores):
        raise InputError(
            f"--weights has {counted(len(weights), 'number')}, but --scores names "
            f"{counted(len(files.scores), 'file')}."
        )
    return weights


def read_constraints(paths: list[Path], reader: Reader) -> list[Table]:
    """A table with no `constraint` column lists conflicts."""
    tables = []
    for table in (reader.table(path, CONSTRAINTS) for path in paths):
        if not len(table):
            reader.warn(f"{table.path} has no rows, so it adds no conflict.")
        if table.attached is not None:
            tables.append(table.attached)
        if table.attached is None or "constraint" in table.columns:
            tables.append(table)
    return tables


def merge_constraints(tables: list[Table], roster: Roster) -> tuple[Pairs, Pairs]:
    conflicts = forced = Pairs.of([], [], roster.shape)
    for table in tables:
        if "constraint" not in table.columns:
            conflicts = conflicts.union(roster.pairs(table))
            continue
        more_conflicts, more_forced = split_constraints(roster.edges(table, "constraint"))
        conflicts, forced = conflicts.union(more_conflicts), forced.union(more_forced)
    return roster.with_twins(conflicts), forced


def _probability_limits(files: VenueFiles, roster: Roster) -> float | Edges:
    if not isinstance(files.probability_limits, Path):
        return files.probability_limits
    table = roster.reader.table(files.probability_limits, LIMITS)
    limits = table.numbers("limit")
    table.refuse(
        (limits < 0) | (limits > 1), lambda row: f"the limit {limits[row]:g} is not between 0 and 1"
    )
    check_conflicts(roster, table)
    return roster.edges(table, "limit")


def counts_with(path: Path | None, roster: Roster, noun: str, usual: int | Ints) -> Ints:
    """Demands or maximums: the usual ones, except where the file gives another."""
    if path is None:
        return np.full(roster.shape[noun != "paper"], usual)
    return roster.counts(roster.reader.table(path, DEMANDS if noun == "paper" else MAXIMUMS), usual)


def _max_papers(files: VenueFiles, roster: Roster) -> Ints:
    usual = -1 if files.max_papers_default is None else files.max_papers_default
    maximums = counts_with(files.max_papers, roster, "reviewer", usual)
    if lacking := [roster.reviewers[index] for index in np.flatnonzero(maximums < 0).tolist()]:
        raise InputError(
            f"No max papers is set for {named('reviewer', lacking)}. "
            "Give --max_papers_default, or list everyone in --max_papers."
        )
    return maximums
