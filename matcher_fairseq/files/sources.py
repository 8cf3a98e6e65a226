"""Reads the tables of a venue's files and folder, before their ids are looked up."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..messages.progress import progress_bar
from ..messages.wording import counted, listed
from .kinds import AboutFile, BadFile, doubt, refusal
from .roster.members import Members, members_in
from .roster.names import Names
from .roster.unread_columns import warn_of_unread_columns
from .rule_files import RuleFiles, headers_used
from .systems.export import Export, Folder
from .systems.table import SYSTEMS
from .tables.headers import layouts
from .tables.reader import Reader
from .tables.reviews import KnownReviews
from .tables.table import Table


@dataclass(frozen=True, kw_only=True)
class VenueFiles:
    """What the flags say about a venue. The fields are named after them."""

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


@dataclass(frozen=True, kw_only=True)
class LaterFiles:
    """The files that a command reads once it has the venue.

    Attributes:
        previous: The assignment to revise.
        judged: The assignment to audit, post or find replacements in.
        compared: More assignments, for a comparison.
        order: An order of the papers.
        of_scoring: The publications that `score` reads, and the file that it writes.
    """

    previous: Path | None = None
    judged: Path | None = None
    compared: Sequence[Path] = ()
    order: Path | None = None
    of_scoring: Sequence[Path] = ()

    @property
    def under_way(self) -> Path | None:
        """The assignment whose reviews may have been started: the one revised, or else judged."""
        return self.previous or self.judged

    @property
    def assignments(self) -> list[Path]:
        """All of them that are assignments."""
        return [path for path in (self.previous, self.judged, *self.compared) if path is not None]


@dataclass(frozen=True, kw_only=True)
class Sources:
    """A venue's tables, from its export and from the flags together.

    Attributes:
        scores: The scores and then the bids, in the order of their weights.
        papers: The list of papers, if there is one.
        reviewers: The list of reviewers, if there is one.
        conflicts: The constraints, conflicts and authors.
        counts: The demands and loads. A later table overrides an earlier one.
        topics: An export's rows of a paper or a reviewer, and one of their topics.
        mentions: Tables that tell of more papers than have scores.
        reviews: What the export and the lists show of the reviews that a system holds.
        own_lists: The lists of papers and reviewers that the user made.
    """

    scores: Sequence[Table]
    papers: Members | None
    reviewers: Members | None
    conflicts: Sequence[Table]
    counts: Sequence[Table]
    topics: Sequence[Table]
    mentions: Sequence[Table]
    reviews: KnownReviews
    own_lists: Sequence[Table]

    @property
    def disabled(self) -> frozenset[str]:
        """The reviewers whose accounts are disabled."""
        return self.reviewers.disabled if self.reviewers else frozenset()

    @property
    def reserves(self) -> frozenset[str]:
        """The reviewers who keep the reviews that they have, and get no others."""
        return self.reviewers.reserves if self.reviewers else frozenset()

    @property
    def omits_neutral_pairs(self) -> bool:
        """Whether a pair may lack a score only because nobody bid on it."""
        return any(table.form.omits_neutral for table in self.scores)


def read_sources(files: VenueFiles, rules: RuleFiles, later: LaterFiles, reader: Reader) -> Sources:
    """Read every table but the rules'. What a flag gives goes before what the folder has."""
    export = _read_export(files, rules, later, reader)
    # Bids come before scores for `--bid_map`, and pairs before lists, whose ids they vouch for.
    bids = [*export.bids, *(reader.table(path, layouts.BIDS) for path in files.bids)]
    scores = _read_scores(files.scores, reader)
    constraints = read_constraints(files.constraints, rules, reader)
    own_papers = _read_papers(files.papers, reader)
    own_reviewers = read_reviewers(files.reviewers, rules, reader)

    papers = own_papers.informed_by(export.papers) if own_papers else export.papers
    reviewers = own_reviewers.informed_by(export.reviewers) if own_reviewers else export.reviewers
    _warn_of_gone_papers(papers, reader)
    _warn_of_overruled(export, own_papers, own_reviewers, reader)
    sides = [members for members in (papers, reviewers) if members is not None]
    in_lists = [table for members in sides for table in members.conflicts]
    with_counts = [table for members in sides for table in members.tables if table.numbers]
    return Sources(
        scores=[*scores, *bids],
        papers=papers,
        reviewers=reviewers,
        conflicts=[*_as_conflicts(export.conflicts), *in_lists, *constraints],
        counts=[
            *with_counts,
            *export.quotas,
            *read_counts(files.demands, files.max_papers, reader),
        ],
        topics=export.topics,
        mentions=export.mentions,
        reviews=export.reviews.joined(papers.reviews) if papers else export.reviews,
        own_lists=[own.tables[0] for own in (own_papers, own_reviewers) if own is not None],
    )


def _warn_of_gone_papers(papers: Members | None, reader: Reader) -> None:
    if papers is not None and papers.gone:
        gone = sorted(papers.gone)
        text = (
            f"{papers.tables[-1].path} marks {counted(len(gone), 'paper')} as deleted, withdrawn, "
            f"rejected or not submitted, left out: {listed(gone)}."
        )
        reader.warn(doubt(AboutFile.PAPERS_LEFT_OUT, text, ids=gone))


def _warn_of_overruled(
    export: Export, papers: Members | None, reviewers: Members | None, reader: Reader
) -> None:
    """Warn of those on the user's own lists whom the export would leave out."""
    if papers and export.papers and (names := sorted(export.papers.gone.intersection(papers.ids))):
        text = f"Withdrawn or draft papers take part, as --papers lists them: {listed(names)}."
        reader.warn(doubt(AboutFile.PAPERS_NOT_LEFT_OUT, text, ids=names))
    if reviewers and export.reviewers:
        own = Names(reviewers.ids, reviewers.aliases)
        disabled = {match for name in export.reviewers.disabled for match in own.same_as(name)}
        if names := sorted(disabled - reviewers.disabled):
            text = f"Disabled accounts take part, as --reviewers lists them: {listed(names)}."
            reader.warn(doubt(AboutFile.DISABLED_REVIEWERS, text, ids=names))


def _read_scores(paths: Sequence[Path], reader: Reader) -> list[Table]:
    tables = []
    with progress_bar("Reading", len(paths), shown=True) as bar:
        for path in paths:
            tables.append(reader.table(path, layouts.SCORES))
            bar.update()
    return tables


def _read_papers(path: Path | None, reader: Reader) -> Members | None:
    if path is None:
        return None
    table = reader.table(path, layouts.PAPERS)
    members = members_in([table], "paper", reader)
    warn_of_unread_columns(table, reader)
    return members


def read_reviewers(path: Path | None, rules: RuleFiles, reader: Reader) -> Members | None:
    """Read the user's list of reviewers, if there is one, and warn of its unused columns."""
    if path is None:
        return None
    table = reader.table(path, layouts.REVIEWERS)
    members = members_in([table], "reviewer", reader)
    warn_of_unread_columns(table, reader, used=headers_used(rules, table, reader))
    return members


def _read_export(files: VenueFiles, rules: RuleFiles, later: LaterFiles, reader: Reader) -> Export:
    if files.export is None:
        return Export()
    system, path = files.export
    if system not in SYSTEMS:
        text = f"--from takes one of {', '.join(SYSTEMS)}, not {system!r}."
        raise refusal(BadFile.NOT_AN_EXPORT, text)
    folder = Folder(path, system, reader)
    export = SYSTEMS[system].read_folder(folder)

    values = [*vars(files).values(), *vars(rules).values()]
    values += [later.assignments, later.order, *later.of_scoring]
    given = [each for value in values for each in (value if isinstance(value, list) else [value])]
    folder.check_the_rest({each.resolve() for each in given if isinstance(each, Path)})
    return export


def read_constraints(paths: Sequence[Path], rules: RuleFiles, reader: Reader) -> list[Table]:
    """Read the constraints, and the conflicts among the bids for the rule on reciprocity.

    A table that comes back without a column of constraints lists conflicts.
    """
    tables = _as_conflicts([reader.table(path, layouts.CONSTRAINTS) for path in paths])
    if rules.reciprocal_bids is not None:
        among_bids = reader.table(rules.reciprocal_bids, layouts.BIDS).conflicts
        if among_bids is not None:
            tables.append(among_bids)
    return tables


def _as_conflicts(tables: Sequence[Table]) -> list[Table]:
    """Return the tables' conflicts and constraints. If some rows are marked, only those count."""
    marked = [table.conflicts for table in tables if table.conflicts is not None]
    whole = [table for table in tables if table.conflicts is None or "constraint" in table.numbers]
    return [*marked, *whole]


def read_counts(demands: Path | None, max_papers: Path | None, reader: Reader) -> list[Table]:
    """Read whichever of the two files is given."""
    given = ((demands, layouts.DEMANDS), (max_papers, layouts.MAXIMUMS))
    return [reader.table(path, layout) for path, layout in given if path is not None]


def check_choices(later: LaterFiles, reader: Reader) -> None:
    """Report or refuse each choice that no file uses, not even one that is still to be read."""
    if reader.choices.columns or reader.choices.encoding or reader.choices.reviewer_first:
        previews = [reader.preview(path, layouts.ASSIGNMENT) for path in later.assignments]
        if later.order is not None:
            reader.preview(later.order, layouts.ORDER)
        reader.usage.needed_reviewer_first |= bool(previews)  # their order is decided later
    reader.check_choices()
