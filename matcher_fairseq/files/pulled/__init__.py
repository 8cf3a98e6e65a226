"""A pulled venue, as changed by the flags that are given with `--venue`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..assignments import read_kept
from ..roster import Roster
from ..roster.cell_lists import parts_of
from ..roster.orientation import settle
from ..roster.pair_checks import check_conflicts
from ..rule_files import RuleFiles, read_rules
from ..snapshot import Snapshot
from ..sources import read_constraints, read_counts
from ..tables.layouts import AUTHORS, BIDS, CONSTRAINTS, INSTITUTIONS, LIMITS, Layout
from ..tables.names import is_person
from ..tables.reader import Reader
from ..venue_files import Inputs, counts_with, merge_constraints, read_limits
from .folder import load_folder

SETTING_OF_FLAG = {
    "num_reviewers": "user_demand",
    "min_papers_default": "min_papers",
    "max_papers_default": "max_papers",
    "allow_zero_score_assignments": "allow_zero_score_assignments",
}
FILE_FLAGS = ("constraints", "keep", "demands", "max_papers", "probability_limits")


def read_pulled(folder: Path, flags: dict[str, Any], rules: RuleFiles, reader: Reader) -> Inputs:
    for flag in flags:
        if flag not in (*FILE_FLAGS, *SETTING_OF_FLAG):
            raise InputError(f"--{flag.replace('export', 'from')} cannot be combined with --venue.")
    return read_snapshot(*load_folder(folder, reader), flags, rules)


def read_snapshot(
    snapshot: Snapshot, roster: Roster, flags: dict[str, Any], rules: RuleFiles
) -> Inputs:
    changes = {setting: flags[flag] for flag, setting in SETTING_OF_FLAG.items() if flag in flags}
    tables = read_constraints(flags.get("constraints", []), rules, roster.reader)
    for table in tables:
        settle(table, roster)
        check_conflicts(roster, table)
    conflicts, forced = merge_constraints(tables, roster)
    limits = read_limits(flags.get("probability_limits") or _forms_limit(snapshot, roster), roster)
    conflicts = snapshot.conflicts.union(conflicts).union(limits.barred)
    snapshot = replace(
        snapshot,
        settings=replace(snapshot.settings, **changes),
        conflicts=conflicts,
        forced=snapshot.forced.union(forced).union(read_kept(flags.get("keep"), roster, conflicts)),
    )
    counts = read_counts(flags.get("demands"), flags.get("max_papers"), roster.reader)
    problem = snapshot.problem(
        counts_with(counts, roster, "demand", snapshot.demands()),
        counts_with(counts, roster, "maximum", snapshot.max_papers()),
        counts_with(counts, roster, "minimum", snapshot.settings.min_papers),
        probability_limits=limits,
        **read_rules(rules, roster),
    )
    return Inputs(problem, roster, snapshot)


def _forms_limit(snapshot: Snapshot, roster: Roster) -> float:
    """The form takes any number, and most solvers have no cause to refuse it."""
    if fault := snapshot.settings.limit_fault():
        roster.reader.warn(fault)
    return 1.0 if fault else float(snapshot.settings.probability_limit)


def people_named(
    constraints: list[Path], limits: float | Path | None, rules: RuleFiles, reader: Reader
) -> Iterator[str]:
    """Everyone in the user's own files, so that a live venue can be asked who they are."""
    files: list[tuple[Path | None, Layout]] = [(path, CONSTRAINTS) for path in constraints]
    files += [
        (limits if isinstance(limits, Path) else None, LIMITS),
        (rules.authors, AUTHORS),
        (rules.institutions, INSTITUTIONS),
        (rules.reciprocal_bids, BIDS),
    ]
    for table in (reader.table(path, layout) for path, layout in files if path):
        for part in (table,) if table.attached is None else (table, table.attached):
            for column in {"paper", "institution", part.person} & part.columns.keys():
                for cell in part.ids(column).names:  # either way round, and perhaps a list
                    yield from filter(is_person, {cell, *parts_of(cell), *cell.split()})
    for rule in (
        reader.json(rules.attribute_constraints).values() if rules.attribute_constraints else ()
    ):
        if isinstance(rule, dict) and isinstance(rule.get("members"), list):
            yield from map(str, rule["members"])
