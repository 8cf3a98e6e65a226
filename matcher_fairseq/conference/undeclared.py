"""The conflicts that nobody declared: a reviewer and an author who have something in common.

`--conflicts_from` bars such pairs. Without it they are only counted, in any assignment.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.wording import counted, joined, listed
from ..problem.pairs import Pairs
from .facts import NO_PAIRS, Facts
from .ties import INSTITUTION, KINDS, Tie, near_misses, ties_in

EXAMPLES = 3  # in a message
LABEL = "Undeclared"  # of the line on the likely conflicts


class TiedPair(NamedTuple):
    """A paper and a reviewer by their ids, and what ties the reviewer to its authors."""

    paper: str
    reviewer: str
    reason: str


class LikelyConflicts(NamedTuple):
    """The pairs of an assignment that look like conflicts, and those that cannot be cleared.

    Attributes:
        pairs: Those that look like conflicts.
        by_kind: How many there are of each kind that could be looked for. A pair may be of several.
        near_misses: The other pairs whose institutions may be one.
        unchecked_pairs: For each of those kinds, how many pairs have nothing to look at.
        unchecked_papers: Likewise the papers.
        barred_kinds: Those that `--conflicts_from` names. Only a forced pair validly has one.
    """

    pairs: list[TiedPair]
    by_kind: dict[str, int]
    near_misses: list[TiedPair]
    unchecked_pairs: dict[str, int]
    unchecked_papers: dict[str, int]
    barred_kinds: list[str]

    def in_words(self) -> str:
        """Return how many there are, the flag that bars them, and what could not be cleared."""
        parts = [self.pairs_in_words() if self.pairs else self._none_in_words()]
        if self.kinds_to_bar:
            parts.append(f"--conflicts_from {' '.join(self.kinds_to_bar)} bars such pairs")
        if self.near_misses:
            parts.append(f"{self.near_misses_in_words()}; --same_institution joins such names")
        return "; ".join([*parts, *self._blind_spots()])

    @property
    def kinds_to_bar(self) -> list[str]:
        """The kinds that were found, and that `--conflicts_from` does not name."""
        found = [kind for kind, count in self.by_kind.items() if count]
        return [kind for kind in found if kind not in self.barred_kinds]

    def id_pairs(self) -> dict[tuple[str, str], str]:
        """Return the reason of each of the `pairs`, by its paper and reviewer."""
        return {(paper, reviewer): reason for paper, reviewer, reason in self.pairs}

    def what_was_checked(self) -> str:
        """Return a sentence on how they were looked for, and where they could not be."""
        looked = f"Conflicts that nobody declared were looked for by {joined(self.by_kind)}"
        return "; ".join([looked, *self._blind_spots()]) + "."

    def _blind_spots(self) -> list[str]:
        parts = []
        if gaps := self._gaps():
            parts.append(f"{joined(gaps)} could not be checked")
        if blind := [kind.word for kind in KINDS if kind.word not in self.by_kind]:
            parts.append(f"the input allows no check by {joined(blind, 'or')}")
        return parts

    def _none_in_words(self) -> str:
        kinds = joined(self.by_kind, "or")
        if self.near_misses or self._gaps():
            return f"no conflict was found by {kinds}"
        return f"no assigned pair looks like a conflict by {kinds}"

    def pairs_in_words(self) -> str:
        """Return how many `pairs` there are of each kind, and an example."""
        counts = ", ".join(f"{count:,} by {kind}" for kind, count in self.by_kind.items() if count)
        look = "looks like a conflict" if len(self.pairs) == 1 else "look like conflicts"
        return (
            f"{counted(len(self.pairs), 'assigned pair')} {look} ({counts}), {_example(self.pairs)}"
        )

    def near_misses_in_words(self) -> str:
        """Return how many `near_misses` there are, and an example."""
        count = counted(len(self.near_misses), "assigned pair")
        return f"{count} may share an institution, {_example(self.near_misses)}"

    def _gaps(self) -> list[str]:
        counts = self.unchecked_pairs.items()
        return [f"{counted(count, 'pair')} by {kind}" for kind, count in counts if count]

    def to_dict(self) -> dict[str, object]:
        """Return the counts and all the pairs, to be printed as JSON."""
        return {
            "count": len(self.pairs),
            "by_kind": self.by_kind,
            "unchecked_pairs": self.unchecked_pairs,
            "unchecked_papers": self.unchecked_papers,
            "pairs": [pair._asdict() for pair in self.pairs],
            "near_misses": [pair._asdict() for pair in self.near_misses],
        }


def _example(pairs: Sequence[TiedPair]) -> str:
    paper, reviewer, reason = pairs[0]
    return f"such as {reviewer} on paper {paper} ({reason})"


@dataclass(frozen=True, kw_only=True)
class UndeclaredConflicts:
    """What ties a conference's reviewers to its authors.

    Attributes:
        facts: The conference, with only those reviewers who take part.
        ties: Those of each kind that the input can show.
        barring: Those among them that `--conflicts_from` names.
        inferred: The pairs that are barred for a tie alone.
    """

    facts: Facts = field(default_factory=Facts)
    ties: Sequence[Tie] = ()
    barring: Sequence[Tie] = ()
    inferred: Pairs = NO_PAIRS

    def inferred_pairs(self) -> Iterator[TiedPair]:
        """Yield the inferred conflicts, with their reasons."""
        return _with_reasons(self.inferred, self.barring, self.facts)

    def why_barred(self, pair: Pairs) -> str:
        """Return the ties of one pair that `--conflicts_from` bars, or "" if it has none."""
        return next(_with_reasons(pair, self.barring, self.facts)).reason

    def tied_pairs(self) -> Pairs:
        """Return every pair that has a tie of any kind."""
        return _tied_by(self.ties, self.facts)

    def gaps_in_words(self) -> str:
        """Return a sentence on all that could not be checked, or "" if everything could."""
        by_kind = {tie.kind: tie for tie in self.ties}
        gaps = []
        for kind in KINDS:
            if kind not in by_kind:
                gaps.append(f"anyone by {kind.word}, for want of {kind.needs}")
            elif unknown := by_kind[kind].unknown_in_words(self.facts):
                gaps.append(f"{unknown} by {kind.word}")
        return f"This could not check {'; nor '.join(gaps)}." if gaps else ""

    def likely_among(self, assigned: Pairs) -> LikelyConflicts | None:
        """Return the assigned pairs that look like conflicts; None if nothing could show any.

        The user's own papers count as unchecked, as a reason would describe their reviewers.
        """
        if not self.ties:
            return None
        is_own = np.array([paper in self.facts.own_papers for paper in self.facts.papers], np.bool_)
        seen = assigned.only(~is_own[assigned.rows])
        is_tied = {tie.kind.word: tie.first_shared(seen) >= 0 for tie in self.ties}
        has_tie = np.logical_or.reduce(list(is_tied.values()))
        unchecked_pairs = {}
        unchecked_papers = {}
        for tie in self.ties:
            is_unknown = tie.unknown_papers | is_own
            is_unchecked = is_unknown[assigned.rows] | tie.unknown_reviewers[assigned.columns]
            unchecked_pairs[tie.kind.word] = int(is_unchecked.sum())
            unchecked_papers[tie.kind.word] = int(is_unknown.sum())
        return LikelyConflicts(
            pairs=list(_with_reasons(seen.only(has_tie), self.ties, self.facts)),
            by_kind={kind: int(flags.sum()) for kind, flags in is_tied.items()},
            near_misses=self._near_misses_among(seen.only(~has_tie)),
            unchecked_pairs=unchecked_pairs,
            unchecked_papers=unchecked_papers,
            barred_kinds=[tie.kind.word for tie in self.barring],
        )

    @cached_property
    def near(self) -> Tie | None:
        """The tie between institutions that may be one; None if the input has no institutions."""
        tie = next((tie for tie in self.ties if tie.kind is INSTITUTION), None)
        return None if tie is None else near_misses(tie, self.facts.institutions)

    def _near_misses_among(self, pairs: Pairs) -> list[TiedPair]:
        if not pairs or self.near is None:
            return []
        near = pairs.only(self.near.first_shared(pairs) >= 0)
        return list(_with_reasons(near, [self.near], self.facts))


def find_undeclared(
    facts: Facts, kinds: Collection[str], notices: Notices, *, settled: Pairs, fixed: Pairs
) -> UndeclaredConflicts:
    """Find the ties, and infer the conflicts of some kinds.

    Args:
        facts: The conference.
        kinds: The kinds of tie to bar.
        notices: What keeps the warnings.
        settled: The pairs that are conflicts already, or that the chair has allowed.
        fixed: The pairs that are forced or kept. They stay, with a warning.

    Raises:
        InputError: If the input can show none of the kinds that are asked for.
    """
    ties = ties_in(facts)
    asked = [tie for tie in ties if tie.kind.word in kinds]
    _report_gaps(asked, facts, notices)

    barring = [tie for tie in asked if tie.can_show_any]
    tied = _tied_by(barring, facts).without(settled)
    staying = tied.intersection(fixed)
    _warn_of_fixed(list(_with_reasons(staying, barring, facts)), notices)
    inferred = tied.without(fixed)
    if barring:
        content = f"{counted(len(inferred), 'conflict')} that nobody declared"
        notices.mention_flag("inferred", " ".join(tie.kind.word for tie in barring), content)
    undeclared = UndeclaredConflicts(
        facts=facts,
        ties=[tie for tie in ties if tie.can_show_any],
        barring=barring,
        inferred=inferred,
    )
    if INSTITUTION.word in kinds and undeclared.near is not None:
        _warn_of_near_misses(undeclared.near.keys, notices)
    return undeclared


def _tied_by(ties: Sequence[Tie], facts: Facts) -> Pairs:
    tied = Pairs.empty(facts.shape)
    for tie in ties:
        tied = tied.union(tie.pairs())
    return tied


def _with_reasons(pairs: Pairs, ties: Sequence[Tie], facts: Facts) -> Iterator[TiedPair]:
    """Yield each pair's ids, with one reason of each kind that it has."""
    papers = list(facts.papers)
    shared = [tie.first_shared(pairs) for tie in ties]
    for paper, reviewer, *keys in zip(pairs.rows, pairs.columns, *shared, strict=True):
        reasons = [
            tie.reason_for(tie.keys[key]) for tie, key in zip(ties, keys, strict=True) if key >= 0
        ]
        yield TiedPair(papers[paper], facts.reviewers[reviewer], "; ".join(reasons))


def _report_gaps(asked: Sequence[Tie], facts: Facts, notices: Notices) -> None:
    """Warn of all for whom a kind of conflict cannot be inferred; refuse if none can be at all."""
    blind = [tie for tie in asked if not tie.can_show_any]
    if blind:
        kinds = " ".join(tie.kind.word for tie in blind)
        needs = joined(tie.kind.needs for tie in blind)
        text = f"--conflicts_from {kinds} can bar nobody: it needs {needs}."
        if len(blind) == len(asked):
            raise refusal(BadFile.NOTHING_TO_INFER_FROM, text)
        notices.warn(AboutFile.CONFLICTS_NOT_INFERRED, text)
    for tie in asked:
        if tie.can_show_any and (who := tie.unknown_in_words(facts)):
            kind = tie.kind
            text = f"--conflicts_from {kind.word} cannot check {who}, for want of {kind.evidence}."
            notices.warn(AboutFile.CONFLICTS_NOT_INFERRED, text, **tie.unknown_ids(facts))


def _warn_of_fixed(pairs: Sequence[TiedPair], notices: Notices) -> None:
    if pairs:
        examples = [f"{each.reviewer} on paper {each.paper} ({each.reason})" for each in pairs]
        text = (
            f"--conflicts_from would bar {counted(len(pairs), 'forced or kept pair')}, and such a "
            f"pair stays: {listed(examples, EXAMPLES)}."
        )
        notices.warn(AboutFile.INFERRED_CONFLICT_STAYS, text, pairs=pairs)


def _warn_of_near_misses(alike: Sequence[str], notices: Notices) -> None:
    """Warn of institutions that are spelled too differently to bar anyone, but may be the same."""
    if alike:
        text = (
            "Some of the authors' institutions may be the reviewers', but are not taken for them "
            f"and bar nobody: {listed(alike, EXAMPLES)}. --same_institution joins those that are."
        )
        notices.warn(AboutFile.INSTITUTIONS_LOOK_ALIKE, text, alike=alike)
