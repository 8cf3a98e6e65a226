"""A venue from a server, pulled or live, as changed by the flags that are given with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from ..constraints import Constraints, constraints_in, read_limits, settled_conflicts
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..roster import Roster
from ..roster.cell_lists import parts_of
from ..roster.values_by_id import counts_with
from ..rule_files import RuleFiles, read_rules
from ..snapshot import Snapshot
from ..sources import LaterFiles, check_choices, read_constraints, read_counts
from ..standing_reviews import Bounds, around_standing_reviews, read_earlier_pairs
from ..tables.headers import layouts
from ..tables.headers.layouts import Layout
from ..tables.reader import Reader
from ..tables.spelling import is_person
from ..tables.table import Table
from ..venue_files import Inputs
from .folder import load_folder

# The fields of `VenueFiles` that the user gave, by name. Each has that field's type.
GivenFlags: TypeAlias = Mapping[str, Any]

SETTING_OF_FLAG = {
    "num_reviewers": "user_demand",
    "min_papers_default": "min_papers",
    "max_papers_default": "max_papers",
    "allow_zero_score_assignments": "allow_zero_score_assignments",
}
FILE_FLAGS = ("constraints", "keep", "demands", "max_papers", "probability_limits")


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
    tables = read_constraints(flags.get("constraints", []), rules, reader)
    conflicts, forced = constraints_in(settled_conflicts(tables, roster, rules.authors), roster)
    limits = read_limits(flags.get("probability_limits") or _forms_limit(snapshot, reader), roster)

    counts = read_counts(flags.get("demands"), flags.get("max_papers"), reader)
    bounds = Bounds(
        demands=counts_with(counts, "demand", snapshot.demands(), roster),
        minimums=counts_with(counts, "minimum", snapshot.settings.min_papers, roster),
        maximums=counts_with(counts, "maximum", snapshot.max_papers(), roster),
        constraints=Constraints(
            conflicts=snapshot.conflicts.union(conflicts).union(limits.barred),
            forced=snapshot.forced.union(forced),
        ),
    )
    earlier = read_earlier_pairs(flags.get("keep"), later.under_way, roster, bounds.demands)
    bounds = around_standing_reviews(bounds, earlier, roster)
    rule_arguments = read_rules(rules, roster, in_roster={})
    check_choices(later, reader)

    snapshot = replace(snapshot, **bounds.constraints._asdict())
    problem = snapshot.problem(
        demands=bounds.demands,
        max_papers=bounds.maximums,
        min_papers=bounds.minimums,
        limits=limits,
        rules=rule_arguments,
    )
    return Inputs(problem, roster, snapshot, bounds.leavers)


def _forms_limit(snapshot: Snapshot, reader: Reader) -> float:
    """Return the form's limit. A bad one is only warned of, as most solvers never use it."""
    if fault := snapshot.settings.limit_fault():
        reader.warn(doubt(AboutFile.UNUSABLE_LIMIT, fault))
        return 1.0
    return float(snapshot.settings.probability_limit)


def people_named(
    constraints: Sequence[Path], limits: float | Path | None, rules: RuleFiles, reader: Reader
) -> Iterator[str]:
    """Yield everyone in the user's own files, so that a live venue can be asked who they are."""
    files: list[tuple[Path | None, Layout]] = [(path, layouts.CONSTRAINTS) for path in constraints]
    files += [
        (limits if isinstance(limits, Path) else None, layouts.LIMITS),
        (rules.authors, layouts.AUTHORS),
        (rules.institutions, layouts.INSTITUTIONS),
        (rules.reciprocal_bids, layouts.BIDS),
    ]
    for path, layout in files:
        if path is not None:
            yield from _people_in(reader.table(path, layout))
    if rules.attribute_constraints is not None:
        for rule in reader.json(rules.attribute_constraints).values():
            if isinstance(rule, dict) and isinstance(rule.get("members"), list):
                yield from map(str, rule["members"])


def _people_in(table: Table) -> Iterator[str]:
    """Yield the people in any column of ids, as it may be either way round and hold lists."""
    for cells in table.ids.values():
        for cell in cells.names:
            yield from filter(is_person, {cell, *parts_of(cell), *cell.split()})
    if table.conflicts is not None:
        yield from _people_in(table.conflicts)
