"""Reads every table that the settings name, once, before any id is looked up."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path

from ..conference.names import Names
from ..conference.reviews import KnownReviews
from ..messages.kinds import AboutFile
from ..messages.logs import Notices
from ..messages.notices import General
from ..messages.progress import progress_bar
from ..messages.wording import counted, listed
from ..settings import Settings
from ..spelling import as_number, is_person
from .assignments import read_assignment
from .lists import Members, header_of, members_in
from .roster.cell_lists import parts_of
from .systems import SYSTEMS
from .systems.export import Export, Folder
from .tables import Reader
from .tables.formats.json_files import JsonObject
from .tables.headers import layouts
from .tables.headers.layouts import Layout
from .tables.table import Table
from .unread import warn_of_unread_columns


@dataclass(frozen=True, kw_only=True)
class Given:
    """The user's tables, from an export and from the flags together. None is one not given.

    Attributes:
        scores: The scores and then the bids, in the order of their weights.
        papers: The lists of papers.
        reviewers: The lists of reviewers.
        own_lists: Those of the lists that the user made.
        conflicts: The constraints, the conflicts, and the authors that come with the papers.
        counts: The demands and loads. A later table overrides an earlier one.
        topics: An export's rows of a paper or a reviewer, and one of their topics.
        mentions: Tables that tell of more papers than have scores.
        reviews: What all of them show of the reviews that a system holds.
        assignments: Each assignment, by its path.

    The others are named after their flags.
    """

    scores: Sequence[Table]
    papers: Members | None
    reviewers: Members | None
    own_lists: Sequence[Table]
    conflicts: Sequence[Table]
    counts: Sequence[Table]
    topics: Sequence[Table]
    mentions: Sequence[Table]
    reviews: KnownReviews
    assignments: Mapping[Path, Table]
    amendments: Table | None
    authors: Table | None
    user_group_file: Table | None
    probability_limits: Table | None
    attribute_constraints: JsonObject | None
    institutions: Table | None
    same_institution: Table | None
    reciprocal_bids: Table | None
    keep_apart: Table | None
    order: Table | None

    def lists(self, noun: str) -> Sequence[Table]:
        """Return the lists of one side, with the user's last, and with the papers that are gone."""
        if noun == "paper":
            return self.papers.whole_tables if self.papers else ()
        return self.reviewers.tables if self.reviewers else ()

    def people_named(self) -> Iterator[str]:
        """Yield the addresses and profile ids, so that a live venue can be asked whose they are."""
        tables = [*self.conflicts, *self.own_lists, self.probability_limits, self.authors]
        tables += [self.institutions, self.reciprocal_bids, self.keep_apart, self.amendments]
        for table in tables:
            if table is not None:
                yield from _people_in(table)
        for rule in (self.attribute_constraints or {}).values():
            if isinstance(rule, dict) and isinstance(rule.get("members"), list):
                yield from map(str, rule["members"])


def _people_in(table: Table) -> Iterator[str]:
    """Yield the people in any column that may have some, whichever way round and in lists too."""
    of_lists = [column.cells for column in table.all_columns]
    for cells in (*table.ids.values(), *table.texts_under("coauthor"), *of_lists):
        for cell in cells.names:
            yield from filter(is_person, {cell, *parts_of(cell), *cell.split()})


def read_given(settings: Settings, reader: Reader) -> Given:
    """Read the tables. What a flag gives goes before what an export has.

    The files of pairs come first, as their ids tell a list's first row from a header.
    """
    sources = settings.sources
    times_named = Counter(path.resolve() for path in settings.paths())
    reader.files.keep(path for path, times in times_named.items() if times > 1)

    export = _read_export(settings, reader)
    bids = [*export.bids, *(reader.table(path, layouts.BIDS) for path in sources.bids)]
    scores = [*_read_scores(sources.scores, reader), *bids]
    scored = _ids_in([*scores, *export.conflicts])
    constraints = [
        reader.table(path, layouts.CONSTRAINTS, known_ids=scored) for path in sources.constraints
    ]
    in_pairs = scored | _ids_in(constraints)

    def read(path: object, layout: Layout) -> Table | None:
        return reader.table(path, layout, known_ids=in_pairs) if isinstance(path, Path) else None

    own_papers = _members(read(sources.papers, layouts.PAPERS), in_pairs, reader.notices)
    own_reviewers = _members(read(sources.reviewers, layouts.REVIEWERS), in_pairs, reader.notices)
    papers = own_papers.informed_by(export.papers) if own_papers else export.papers
    reviewers = own_reviewers.informed_by(export.reviewers) if own_reviewers else export.reviewers
    sides = [members for members in (papers, reviewers) if members is not None]
    counts = [read(sources.demands, layouts.DEMANDS), read(sources.max_papers, layouts.MAXIMUMS)]
    reciprocal_bids = read(sources.reciprocal_bids, layouts.BIDS)
    assignments = {path: read_assignment(path, reader) for path in _assignments_in(settings)}
    rules = sources.attribute_constraints
    amendments = sources.amendments

    given = Given(
        scores=scores,
        papers=papers,
        reviewers=reviewers,
        own_lists=[own.tables[0] for own in (own_papers, own_reviewers) if own is not None],
        conflicts=[
            *_as_conflicts(export.conflicts),
            *(table for members in sides for table in members.conflicts),
            *_as_conflicts(constraints),
            *_marked_conflicts([reciprocal_bids]),
        ],
        counts=[
            *(table for members in sides for table in members.tables if table.numbers),
            *export.quotas,
            *(table for table in counts if table is not None),
        ],
        topics=export.topics,
        mentions=export.mentions,
        reviews=export.reviews.joined(papers.reviews) if papers else export.reviews,
        assignments=assignments,
        amendments=None if amendments is None else reader.own_table(amendments, layouts.AMENDMENTS),
        user_group_file=read(sources.user_group_file, layouts.GROUPS),
        probability_limits=read(sources.probability_limits, layouts.LIMITS),
        attribute_constraints=None if rules is None else reader.json(rules),
        institutions=read(sources.institutions, layouts.INSTITUTIONS),
        same_institution=read(sources.same_institution, layouts.SAME_INSTITUTION),
        authors=read(sources.authors, layouts.AUTHORS),
        reciprocal_bids=reciprocal_bids,
        keep_apart=read(sources.keep_apart, layouts.KEEP_APART),
        order=read(settings.solving.options.get("order"), layouts.ORDER),
    )
    _warn_of_unread_columns(given, settings, reader.notices)
    _warn_of_gone_papers(papers, reader.notices)
    _warn_of_overruled(export, own_papers, own_reviewers, reader.notices)
    return given


def _read_export(settings: Settings, reader: Reader) -> Export:
    if settings.sources.export is None:
        return Export()
    system, path = settings.sources.export
    folder = Folder(path, system, reader)
    export = SYSTEMS[system].read_folder(folder)
    folder.check_the_rest({path.resolve() for path in settings.paths()})
    return export


def _read_scores(paths: Sequence[Path], reader: Reader) -> list[Table]:
    """Read the files of scores, once those of bids have been read.

    What `--bid_map` does to a number depends on whether some column of bids has it. If one of these
    files turns out to have such a column, they are all parsed again, so that their order is moot.
    """
    maps_numbers = any(as_number(bid) is not None for bid in reader.choices.bid_scores)
    if maps_numbers:
        reader.files.keep(paths)

    def read(bid_numbers: Set[str]) -> list[Table]:
        tables = []
        with progress_bar("Reading", len(paths), shown=True) as bar:
            for path in paths:
                tables.append(reader.table(path, layouts.SCORES, bid_numbers=bid_numbers))
                bar.update()
        return tables

    in_bid_files = frozenset(reader.usage.bid_numbers)
    tables = read(in_bid_files)
    if maps_numbers and reader.usage.bid_numbers != in_bid_files:
        return read(frozenset(reader.usage.bid_numbers))
    return tables


def _ids_in(of_pairs: Iterable[Table]) -> frozenset[str]:
    """Return the ids in some tables of pairs, but for those in a first row that may be a header."""
    ids: set[str] = set()
    for table in of_pairs:
        may_have_header = bool(table.form.first_row) and not table.numbers
        for cells in table.ids.values():
            ids.update(cells.take(slice(1, None)).names if may_have_header else cells.names)
    return frozenset(ids)


def _members(table: Table | None, in_pairs: Set[str], notices: Notices) -> Members | None:
    return None if table is None else members_in([table], table.first_column, notices, in_pairs)


def _assignments_in(settings: Settings) -> list[Path]:
    paths = [settings.sources.keep, settings.wishes.previous, settings.question.assignment]
    paths += [run.path for run in settings.comparing.other_runs]
    return list(dict.fromkeys(filter(None, paths)))


def _marked_conflicts(tables: Iterable[Table | None]) -> list[Table]:
    """Return the conflicts that some tables mark among their other rows."""
    return [each.conflicts for each in tables if each is not None and each.conflicts is not None]


def _as_conflicts(tables: Sequence[Table]) -> list[Table]:
    """Return the tables' conflicts and constraints. If some rows are marked, only those count."""
    whole = [table for table in tables if table.conflicts is None or "constraint" in table.numbers]
    return [*_marked_conflicts(tables), *whole]


def _warn_of_unread_columns(given: Given, settings: Settings, notices: Notices) -> None:
    """Warn of the columns in the user's lists that no flag makes use of."""
    for table in given.own_lists:
        policy = settings.policy
        names = policy.columns if "reviewer" in table.ids else policy.paper_columns
        of_list = header_of(table)
        if "paper" in table.ids:
            of_list = of_list._replace(headers=[column.header for column in table.spare])
        used = [header for name in names for header in of_list.named(name)]
        if given.keep_apart is not None and given.keep_apart.is_from(table.path):
            used += [column.header for column in given.keep_apart.details["coauthor"]]
        warn_of_unread_columns(table, notices, used)


def _warn_of_gone_papers(papers: Members | None, notices: Notices) -> None:
    if papers is not None and papers.gone:
        gone = sorted(papers.gone)
        text = (
            f"{papers.tables[-1].path} marks {counted(len(gone), 'paper')} as deleted, withdrawn, "
            f"rejected or not submitted, left out: {listed(gone)}."
        )
        notices.warn(General.WARNING, text, ids=gone)


def _warn_of_overruled(
    export: Export, papers: Members | None, reviewers: Members | None, notices: Notices
) -> None:
    """Warn of those on the user's own lists whom the export would leave out."""
    if papers and export.papers and (names := sorted(export.papers.gone.intersection(papers.ids))):
        text = f"Withdrawn or draft papers take part, as --papers lists them: {listed(names)}."
        notices.warn(General.WARNING, text, ids=names)
    if reviewers and export.reviewers:
        own = Names(reviewers.ids, reviewers.aliases)
        disabled = {match for name in export.reviewers.disabled for match in own.same_as(name)}
        if names := sorted(disabled - reviewers.disabled):
            text = f"Disabled accounts take part, as --reviewers lists them: {listed(names)}."
            notices.warn(AboutFile.DISABLED_REVIEWERS, text, ids=names)
