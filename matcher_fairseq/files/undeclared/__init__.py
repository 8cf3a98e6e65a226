"""The conflicts that nobody declared: a reviewer and an author who have something in common.

    authorships     finds who wrote what
    belongings      finds the institutions and domains of the authors and the reviewers
    affiliations    tells when two institutions, or two e-mail domains, are the same
    ties            turns all that into sets of pairs
    near_misses     warns of institutions that may be the same, but do not count as such

`--conflicts_from` bars such pairs. Without it they are only counted, in any assignment.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...messages.wording import counted, joined, listed, named
from ...problem.pairs import Pairs
from ..kinds import AboutFile, BadFile, doubt, refusal
from ..roster import Roster
from ..rule_files import RuleFiles
from ..tables.table import Table
from .authorships import authorships_in
from .belongings import institutions_of_both
from .near_misses import warn_of_near_misses
from .ties import INSTITUTION, Tie, ties_in

EXAMPLES = 3  # of pairs, in a message


class TiedPair(NamedTuple):
    """A paper and a reviewer by their ids, and what ties the reviewer to its authors."""

    paper: str
    reviewer: str
    reason: str


class LikelyConflicts(NamedTuple):
    """The pairs of an assignment that look like conflicts.

    Attributes:
        pairs: Those pairs.
        by_kind: How many there are of each kind that could be looked for. A pair may be of several.
        unchecked_papers: For each of those kinds, how many papers have nothing to look at.
        barred_kinds: Those that `--conflicts_from` names. Only a forced pair validly has one.
    """

    pairs: list[TiedPair]
    by_kind: dict[str, int]
    unchecked_papers: dict[str, int]
    barred_kinds: list[str]


@dataclass(frozen=True, kw_only=True)
class UndeclaredConflicts:
    """What ties a venue's reviewers to its authors.

    Attributes:
        roster: The venue's ids.
        ties: Those of each kind that the input can show.
        barring: Those among them that `--conflicts_from` names.
        inferred: The pairs that are barred for a tie alone.
    """

    roster: Roster
    ties: Sequence[Tie]
    barring: Sequence[Tie]
    inferred: Pairs

    def inferred_pairs(self) -> Iterator[TiedPair]:
        """Yield the inferred conflicts, with their reasons."""
        return _with_reasons(self.inferred, self.barring, self.roster)

    def likely_among(self, assigned: Pairs) -> LikelyConflicts | None:
        """Return the assigned pairs that look like conflicts; None if nothing could show any."""
        if not self.ties:
            return None
        is_tied = {tie.kind.word: tie.first_shared(assigned) >= 0 for tie in self.ties}
        tied = assigned.only(np.logical_or.reduce(list(is_tied.values())))
        return LikelyConflicts(
            pairs=list(_with_reasons(tied, self.ties, self.roster)),
            by_kind={kind: int(flags.sum()) for kind, flags in is_tied.items()},
            unchecked_papers={tie.kind.word: len(tie.unknown_papers) for tie in self.ties},
            barred_kinds=[tie.kind.word for tie in self.barring],
        )


def find_undeclared(
    tables: Sequence[Table], rules: RuleFiles, roster: Roster, *, barred: Pairs, fixed: Pairs
) -> UndeclaredConflicts:
    """Find the ties, and infer the conflicts of the kinds that the rules ask for.

    Args:
        tables: The settled tables of conflicts, among which are those of authors.
        rules: The kinds to bar, and any more authors and institutions.
        roster: The venue's ids and lists.
        barred: The pairs that are conflicts already.
        fixed: The pairs that are forced or kept. They stay, with a warning.

    Raises:
        InputError: If the input can show none of the kinds that are asked for.
    """
    authorships = authorships_in(tables, rules.authors, roster)
    institutions = institutions_of_both(authorships, rules.institutions, roster)
    ties = ties_in(authorships, institutions, roster)
    asked = [tie for tie in ties if tie.kind.word in rules.conflicts_from]
    _report_gaps(asked, roster)
    if INSTITUTION.word in rules.conflicts_from:
        warn_of_near_misses(institutions, roster)
    barring = [tie for tie in asked if tie.can_show_any]

    tied = Pairs.empty(roster.shape)
    for tie in barring:
        tied = tied.union(tie.pairs())
    tied = tied.without(barred).without(authorships.own_papers)
    _warn_of_fixed(list(_with_reasons(tied.intersection(fixed), barring, roster)), roster)
    inferred = tied.without(fixed)
    if barring:
        content = f"{counted(len(inferred), 'conflict')} that nobody declared"
        roster.reader.mention_flag("inferred", " ".join(tie.kind.word for tie in barring), content)
    return UndeclaredConflicts(
        roster=roster,
        ties=[tie for tie in ties if tie.can_show_any],
        barring=barring,
        inferred=inferred,
    )


def _with_reasons(pairs: Pairs, ties: Sequence[Tie], roster: Roster) -> Iterator[TiedPair]:
    """Yield each pair's ids, with one reason of each kind that it has."""
    shared = [tie.first_shared(pairs) for tie in ties]
    for paper, reviewer, *keys in zip(pairs.rows, pairs.columns, *shared, strict=True):
        reasons = [tie.reasons[key] for tie, key in zip(ties, keys, strict=True) if key >= 0]
        yield TiedPair(roster.papers[paper], roster.reviewers[reviewer], "; ".join(reasons))


def _report_gaps(asked: Sequence[Tie], roster: Roster) -> None:
    """Warn of all for whom a kind of conflict cannot be inferred; refuse if none can be at all."""
    blind = [tie for tie in asked if not tie.can_show_any]
    if blind:
        kinds = " ".join(tie.kind.word for tie in blind)
        needs = joined(tie.kind.needs for tie in blind)
        text = f"--conflicts_from {kinds} can bar nobody: it needs {needs}."
        if len(blind) == len(asked):
            raise refusal(BadFile.NOTHING_TO_INFER_FROM, text)
        roster.reader.warn(doubt(AboutFile.CONFLICTS_NOT_INFERRED, text))
    for tie in asked:
        if tie.can_show_any and (tie.unknown_papers or tie.unknown_reviewers):
            sides = {"paper": tie.unknown_papers, "reviewer": tie.unknown_reviewers}
            who = joined(named(noun, ids) for noun, ids in sides.items() if ids)
            kind = tie.kind
            text = f"--conflicts_from {kind.word} cannot check {who}, for want of {kind.evidence}."
            roster.reader.warn(doubt(AboutFile.CONFLICTS_NOT_INFERRED, text, **sides))


def _warn_of_fixed(pairs: Sequence[TiedPair], roster: Roster) -> None:
    if pairs:
        examples = [f"{each.reviewer} on paper {each.paper} ({each.reason})" for each in pairs]
        text = (
            f"--conflicts_from would bar {counted(len(pairs), 'forced or kept pair')}, and such a "
            f"pair stays: {listed(examples, EXAMPLES)}."
        )
        roster.reader.warn(doubt(AboutFile.INFERRED_CONFLICT_STAYS, text, pairs=pairs))
