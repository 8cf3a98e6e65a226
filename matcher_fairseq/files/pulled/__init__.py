"""A venue from a server, pulled or live, as changed by the flags that are given with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ...auditing.captions import Captions
from ...problem.arrays import Ints
from ..column_rules import NOT_SET, maximums_of_selected, mention_own_maximums
from ..constraints import Constraints, constraints_in, forced_ids, read_limits, settled_conflicts
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..roster import Roster
from ..roster.cell_lists import parts_of
from ..roster.descriptions import names_in
from ..roster.members import Members
from ..roster.unread_columns import refuse_unread_conflicts
from ..roster.values_by_id import counts_with
from ..rule_files import RuleFiles, read_rules
from ..snapshot import Snapshot
from ..sources import LaterFiles, check_choices, read_constraints, read_counts, read_reviewers
from ..standing_reviews import Bounds, around_standing_reviews, read_earlier_pairs, without_inactive
from ..tables.headers import layouts
from ..tables.headers.layouts import Layout
from ..tables.reader import Reader
from ..tables.spelling import is_person
from ..tables.table import Table
from ..undeclared import find_undeclared
from ..unselected import forced_on_selected, not_selected, without_unselected
from ..venue_files import Inputs, check_someone_is_left
from .folder import load_folder
from .listed_reviewers import with_list

# The fields of `VenueFiles` that the user gave, by name. Each has that field's type.
GivenFlags: TypeAlias = Mapping[str, Any]

SETTING_OF_FLAG = {
    "num_reviewers": "user_demand",
    "min_papers_default": "min_papers",
    "max_papers_default": "max_papers",
    "allow_zero_score_assignments": "allow_zero_score_assignments",
}
FILE_FLAGS = ("constraints", "keep", "demands", "max_papers", "probability_limits", "reviewers")
NO_LIST = Members(ids=(), tables=())


def read_pulled(
    folder: Path, flags: GivenFlags, rules: RuleFiles, reader: Reader, later: LaterFiles
) -> Inputs:
    """Read a folder that `venue pull` wrote, with the user's own files and settings."""
    for flag in flags:
        if flag not in (*FILE_FLAGS, *SETTING_OF_FLAG):
            name = "from" if flag == "export" else flag
            raise refusal(BadFile.FLAGS_DO_NOT_FIT, f"--{name} cannot be combined with --venue.")
    snapshot, roster = load_folder(folder, reader)
    return read_snapshot(snapshot, roster, flags, rules, later)


def read_snapshot(
    snapshot: Snapshot, roster: Roster, flags: GivenFlags, rules: RuleFiles, later: LaterFiles
) -> Inputs:
    """Make a venue's problem, with the user's own files and settings."""
    reader = roster.reader
    changes = {setting: flags[flag] for flag, setting in SETTING_OF_FLAG.items() if flag in flags}
    snapshot = replace(snapshot, settings=replace(snapshot.settings, **changes))
    listed = read_reviewers(flags.get("reviewers"), rules, reader) or NO_LIST
    if listed.tables:
        roster = with_list(roster, listed)
    tables = [*listed.conflicts, *read_constraints(flags.get("constraints", []), rules, reader)]
    tables = settled_conflicts(tables, roster, rules.authors)
    counts = [*listed.tables, *read_counts(flags.get("demands"), flags.get("max_papers"), reader)]

    unselected = not_selected(rules.only, roster)
    demands = counts_with(counts, "demand", snapshot.demands(), roster)
    earlier = read_earlier_pairs(flags.get("keep"), later.under_way, roster, demands)
    if unselected:
        forced_pairs = [*snapshot.forced_ids(), *forced_ids(tables, roster)]
        roster = without_unselected(roster, unselected, earlier, forced_pairs)
    disabled = {roster.spelling(name, "reviewer") for name in listed.disabled}
    roster = without_inactive(roster, earlier, disabled=disabled, reserves=())
    check_someone_is_left(roster)
    snapshot = snapshot.without(roster.reviewers_left_out)

    conflicts, forced = constraints_in(tables, roster)
    limits = read_limits(flags.get("probability_limits") or _forms_limit(snapshot, reader), roster)
    maximums = _maximums(snapshot, counts, rules, roster)
    maximums[[name in disabled or name in unselected for name in roster.reviewers]] = 0
    bounds = Bounds(
        demands=demands,
        minimums=counts_with(counts, "minimum", snapshot.settings.min_papers, roster),
        maximums=maximums,
        constraints=Constraints(
            conflicts=snapshot.conflicts.union(conflicts).union(limits.barred),
            forced=forced_on_selected(snapshot.forced.union(forced), unselected, roster),
        ),
    )
    bounds = around_standing_reviews(bounds, earlier, roster)
    rule_arguments = read_rules(rules, roster, in_roster=roster.institutions)
    check_choices(later, reader)

    conflicts, forced = bounds.constraints
    fixed = forced.union(roster.pairs_of_ids([(paper, who) for paper, who in snapshot.deployed]))
    undeclared = find_undeclared(tables, rules, roster, barred=conflicts, fixed=fixed)
    snapshot = replace(snapshot, conflicts=conflicts.union(undeclared.inferred), forced=forced)
    problem = snapshot.problem(
        demands=bounds.demands,
        max_papers=bounds.maximums,
        min_papers=bounds.minimums,
        limits=limits,
        rules=rule_arguments,
    )
    for table in listed.tables:
        refuse_unread_conflicts(table, roster, problem.conflicts)
    names = {**snapshot.names, **names_in(roster)}
    captions = Captions(titles=snapshot.titles, names=names)
    return Inputs(problem, roster, captions, undeclared, snapshot, bounds.leavers)


def _maximums(
    snapshot: Snapshot, counts: Sequence[Table], rules: RuleFiles, roster: Roster
) -> Ints:
    """Return each reviewer's maximum: that in the user's files, or else the venue's.

    `--max_papers_for` takes the place of the form's number, so a custom load only lowers it.
    """
    caps = maximums_of_selected(rules.max_papers_for, roster)
    is_selected = caps != NOT_SET
    custom = snapshot.custom_max_papers
    loads = [custom.get(name, cap) for name, cap in zip(roster.reviewers, caps, strict=True)]
    usual = np.where(is_selected, np.minimum(loads, caps), snapshot.max_papers())
    maximums = counts_with(counts, "maximum", usual, roster)
    mention_own_maximums(is_selected & (maximums != caps), roster)
    return maximums


def _forms_limit(snapshot: Snapshot, reader: Reader) -> float:
    """Return the form's limit. A bad one is only warned of, as most solvers never use it."""
    if fault := snapshot.settings.limit_fault():
        reader.warn(doubt(AboutFile.UNUSABLE_LIMIT, fault))
        return 1.0
    return float(snapshot.settings.probability_limit)


def people_named(flags: GivenFlags, rules: RuleFiles, reader: Reader) -> Iterator[str]:
    """Yield everyone in the user's own files, so that a live venue can be asked who they are."""
    constraints = flags.get("constraints", [])
    limits = flags.get("probability_limits")
    files: list[tuple[Path | None, Layout]] = [(path, layouts.CONSTRAINTS) for path in constraints]
    files += [
        (limits if isinstance(limits, Path) else None, layouts.LIMITS),
        (rules.authors, layouts.AUTHORS),
        (rules.institutions, layouts.INSTITUTIONS),
        (rules.reciprocal_bids, layouts.BIDS),
        (rules.keep_apart, layouts.KEEP_APART),
        (flags.get("reviewers"), layouts.REVIEWERS),
    ]
    for path, layout in files:
        if path is not None:
            yield from _people_in(reader.table(path, layout))
    if rules.attribute_constraints is not None:
        for rule in reader.json(rules.attribute_constraints).values():
            if isinstance(rule, dict) and isinstance(rule.get("members"), list):
                yield from map(str, rule["members"])


def _people_in(table: Table) -> Iterator[str]:
    """Yield the people in any column that may have some, whichever way round and in lists too."""
    of_lists = [column.cells for column in table.all_columns]
    for cells in (*table.ids.values(), *table.texts_under("coauthor"), *of_lists):
        for cell in cells.names:
            yield from filter(is_person, {cell, *parts_of(cell), *cell.split()})
    if table.conflicts is not None:
        yield from _people_in(table.conflicts)
