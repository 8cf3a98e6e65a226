"""Reads the tables of a venue's files and folder, before their ids are looked up."""

from dataclasses import dataclass, field, fields
from pathlib import Path

from ..errors import InputError
from .roster.members import Members
from .rule_files import RuleFiles
from .systems.export import Export, Folder
from .systems.formats import FOLDERS
from .tables.layouts import BIDS, CONSTRAINTS, DEMANDS, MAXIMUMS, PAPERS, REVIEWERS
from .tables.reader import Reader
from .tables.table import Table


@dataclass
class VenueFiles:
    """The fields are named after the flags."""

    scores: list[Path] = field(default_factory=list)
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
    bids: list[Path] = field(default_factory=list)
    papers: Path | None = None
    reviewers: Path | None = None
    export: tuple[str, Path] | None = None  # --from


def read_sources(files: VenueFiles, rules: RuleFiles, reader: Reader) -> Export:
    """All but the scores. What a flag gives goes before what the folder has."""
    export = _read_export(files, rules, reader)
    conflicts = [c for m in (export.papers, export.reviewers) if m for c in m.conflicts]
    if files.papers:
        others = export.papers
        export.papers = Members("paper", [reader.table(files.papers, PAPERS)], reader)
        export.papers.learn_from(others)
        conflicts += export.papers.conflicts
    if files.reviewers:
        others = export.reviewers
        export.reviewers = Members("reviewer", [reader.table(files.reviewers, REVIEWERS)], reader)
        export.reviewers.learn_from(others)
        conflicts += export.reviewers.conflicts
    export.bids += [reader.table(path, BIDS) for path in files.bids]
    export.conflicts = [*_in_use(export.conflicts), *conflicts]
    export.conflicts += read_constraints(files.constraints, rules, reader)
    export.quotas[:0] = [t for m in (export.papers, export.reviewers) if m for t in m.counts]
    export.quotas += read_counts(files.demands, files.max_papers, reader)
    return export


def _read_export(files: VenueFiles, rules: RuleFiles, reader: Reader) -> Export:
    if files.export is None:
        return Export()
    reader.system, path = files.export
    if reader.system not in FOLDERS:
        raise InputError(f"--from takes one of {', '.join(FOLDERS)}, not {reader.system!r}.")
    folder = Folder(path, reader)
    values = [getattr(flags, each.name) for flags in (files, rules) for each in fields(flags)]
    given = [path for value in values for path in (value if isinstance(value, list) else [value])]
    export = FOLDERS[reader.system](folder)
    folder.check_the_rest({path.resolve() for path in given if isinstance(path, Path)})
    return export


def read_constraints(paths: list[Path], rules: RuleFiles, reader: Reader) -> list[Table]:
    """A table with no `constraint` column lists conflicts."""
    tables = _in_use([reader.table(path, CONSTRAINTS) for path in paths])
    bids = [reader.table(rules.reciprocal_bids, BIDS)] if rules.reciprocal_bids else []
    return tables + [table.attached for table in bids if table.attached is not None]


def _in_use(tables: list[Table]) -> list[Table]:
    """Where some column marks the conflicts, the other rows are none."""
    marked = [table.attached for table in tables if table.attached is not None]
    return marked + [t for t in tables if t.attached is None or "constraint" in t.columns]


def read_counts(demands: Path | None, max_papers: Path | None, reader: Reader) -> list[Table]:
    given = (demands, DEMANDS), (max_papers, MAXIMUMS)
    return [reader.table(path, layout) for path, layout in given if path]
