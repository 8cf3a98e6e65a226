"""A pulled venue, as changed by the flags that are given with `--venue`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..assignments import read_kept
from ..roster.pair_checks import check_conflicts
from ..rule_files import RuleFiles, read_rules
from ..tables.reader import Reader
from ..venue_files import Inputs, counts_with, merge_constraints, read_constraints
from .folder import load_folder

SETTING_OF_FLAG = {
    "num_reviewers": "user_demand",
    "min_papers_default": "min_papers",
    "max_papers_default": "max_papers",
    "allow_zero_score_assignments": "allow_zero_score_assignments",
}
FILE_FLAGS = ("constraints", "keep", "demands", "max_papers")


def read_pulled(folder: Path, flags: dict[str, Any], rules: RuleFiles, reader: Reader) -> Inputs:
    for flag in flags:
        if flag not in SETTING_OF_FLAG and flag not in FILE_FLAGS:
            raise InputError(f"--{flag} cannot be combined with --venue.")
    snapshot, roster = load_folder(folder, reader)
    changes = {setting: flags[flag] for flag, setting in SETTING_OF_FLAG.items() if flag in flags}
    tables = read_constraints(flags.get("constraints", []), reader)
    for table in tables:
        check_conflicts(roster, table)
    conflicts, forced = merge_constraints(tables, roster)
    snapshot = replace(
        snapshot,
        settings=replace(snapshot.settings, **changes),
        conflicts=snapshot.conflicts.union(conflicts),
        forced=snapshot.forced.union(forced).union(read_kept(flags.get("keep"), roster)),
    )
    demands = counts_with(flags.get("demands"), roster, "paper", snapshot.demands())
    maximums = counts_with(flags.get("max_papers"), roster, "reviewer", snapshot.max_papers())
    problem = snapshot.problem(demands, maximums, **read_rules(rules, roster))
    return Inputs(problem, roster, alternates=snapshot.settings.alternates)
