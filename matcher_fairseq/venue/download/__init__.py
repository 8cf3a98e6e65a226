"""Reads everything about a configuration that the matcher would, into a `Snapshot`.

Each part of the problem has a module: `counts` for custom demands and loads, `scores`, `conflicts`,
`authors`, `deployed` for an earlier round's pairs, and `rules`.
"""

from pathlib import Path

from ...files.snapshot import Snapshot
from ...messages.notices import Notice
from ..form import unknown_field_warnings
from ..live import Venue
from .conflicts import read_conflicts
from .counts import read_custom_demands, read_custom_loads
from .deployed import read_deployed_pairs, warn_of_deployed_authors, warn_of_ignored_deployed_pairs
from .rows import PairGrid
from .rules import read_rules
from .scores import read_scores
from .warning_log import WarningLog


class Download:
    """One reading of a venue. Making it reads the papers and reviewers; `snapshot` reads the rest.

    With a folder for `journals`, the scores are kept there as they arrive, and a download that
    failed resumes from it.

    Attributes:
        own_papers: The ids of each paper and author on the committee, once `snapshot` has run.
    """

    def __init__(self, venue: Venue, journals: Path | None) -> None:
        self._venue = venue
        self._journals = journals
        self._grid = PairGrid(papers=list(venue.papers), reviewers=venue.reviewers.ids)
        self._warnings = WarningLog()
        self.own_papers: frozenset[tuple[str, str]] = frozenset()

    @property
    def notices(self) -> list[Notice]:
        """The warnings so far. Each has been logged already."""
        return self._warnings.notices

    def snapshot(self, *, keep_deployed: bool = False) -> Snapshot:
        """Read and return all that makes the problem; with `keep_deployed`, those pairs too.

        Raises:
            InputError: If the configuration, or something that it names, is malformed.
            VenueError: If the server fails or refuses, or could hide edges from this account.
        """
        venue = self._venue
        warnings = self._warnings
        venue.check_nothing_is_hidden()
        settings = venue.configuration.settings()
        warnings.add(*unknown_field_warnings(venue.configuration.values))
        warnings.add(*venue.profile_warnings())

        demands = read_custom_demands(venue, warnings)
        loads = read_custom_loads(venue, warnings)
        scores = read_scores(venue, self._grid, self._journals, warnings)
        conflicts, forced, self.own_papers = read_conflicts(venue, self._grid, warnings)
        if keep_deployed:
            deployed = read_deployed_pairs(venue, warnings)
            warn_of_deployed_authors(venue, deployed, self.own_papers, warnings)
        else:
            deployed = []
            warn_of_ignored_deployed_pairs(venue.configuration, warnings)
        rules = read_rules(venue, warnings)

        return Snapshot(
            settings=settings,
            papers=self._grid.papers,
            reviewers=self._grid.reviewers,
            scores=scores,
            conflicts=conflicts,
            forced=forced,
            custom_demands=demands,
            custom_max_papers=loads,
            rules=rules,
            aliases=self._aliases(),
            deployed=deployed,
            titles=venue.titles(),
            names=venue.reviewers.full_names(),
        )

    def _aliases(self) -> dict[str, str]:
        """Return everyone's other names, with those that were learnt while reading the edges."""
        aliases: dict[str, str] = {}
        for group in self._venue.groups:
            aliases.update(group.aliases)
        return aliases
