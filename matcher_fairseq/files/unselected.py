"""Leaves out the reviewers whom `--only` does not select, but for their reviews that stand."""

from collections.abc import Collection, Sequence

import numpy as np

from ..messages.wording import counted, joined, listed, named
from ..problem.pairs import Pairs
from .kinds import AboutFile, BadFile, doubt, refusal
from .roster import Roster
from .roster.participants import without
from .roster.selection import selected
from .selectors import Selector
from .standing_reviews import EarlierPairs
from .tables.reviews import IdPair


def not_selected(selectors: Sequence[Selector], roster: Roster) -> frozenset[str]:
    """Return the reviewers who fail any selector of `--only`, and refuse it if all do."""
    if not selectors:
        return frozenset()
    members = set(roster.reviewers)
    for selector in selectors:
        members &= selected(selector, roster, f"--only {selector}")

    wanted = joined(map(str, selectors))
    if not members:
        text = f"--only leaves nobody, as no reviewer who takes part has {wanted}."
        if len(selectors) > 1:
            text += " For any of several values, write COLUMN=VALUE,VALUE."
        raise refusal(BadFile.NOBODY_SELECTED, text, flag="only")
    content = f"{len(members):,} of {counted(len(roster.reviewers), 'reviewer')}"
    roster.reader.mention_flag("only", wanted, content)
    return frozenset(roster.reviewers) - members


def without_unselected(
    roster: Roster, unselected: frozenset[str], earlier: EarlierPairs, forced: Sequence[IdPair]
) -> Roster:
    """Return the roster without these reviewers, but for any whose reviews stand.

    A warning tells of the pairs that constraints force on them, as those are dropped.
    """
    if dropped := {pair for pair in forced if pair[1] in unselected}.difference(earlier.pairs):
        ids = sorted({reviewer for _, reviewer in dropped})
        text = (
            f"--only does not select {named('reviewer', ids)}, so the result lacks "
            f"{counted(len(dropped), 'pair')} that constraints would force on them."
        )
        roster.reader.warn(doubt(AboutFile.PAIRS_LEFT_OUT, text, ids=ids))
    if staying := sorted(unselected & earlier.holders):
        content = f"the kept or written reviews of {listed(staying)} count too; they get no others"
        roster.reader.mention_flag("only", "", content)
    return without(roster, reviewers=unselected - earlier.holders)


def forced_on_selected(forced: Pairs, unselected: Collection[str], roster: Roster) -> Pairs:
    """Return the forced pairs without those of the reviewers who stay only for earlier reviews."""
    is_selected = np.array([name not in unselected for name in roster.reviewers])
    return forced.only(is_selected[forced.columns])
