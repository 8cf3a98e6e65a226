"""Words the assigned pairs that look like conflicts, for a summary, an audit and a report."""

from collections.abc import Sequence

from ..comparing import Run
from ..files.undeclared import LikelyConflicts
from ..files.venue_files import Inputs
from ..messages.wording import counted, joined

LABEL = "Undeclared"


def in_words(likely: LikelyConflicts) -> str:
    """Return how many pairs look like conflicts, what was not checked, and the flag to bar them."""
    found = {kind: count for kind, count in likely.by_kind.items() if count}
    parts = [f"no assigned pair looks like a conflict by {joined(likely.by_kind, 'or')}"]
    if found:
        parts = [_pairs_in_words(likely, found)]
    gaps = [
        f"{counted(count, 'paper')} by {kind}"
        for kind, count in likely.unchecked_papers.items()
        if count
    ]
    if gaps:
        parts.append(f"{joined(gaps)} could not be checked")
    if to_bar := [kind for kind in found if kind not in likely.barred_kinds]:
        parts.append(f"--conflicts_from {' '.join(to_bar)} bars such pairs")
    return "; ".join(parts)


def _pairs_in_words(likely: LikelyConflicts, found: dict[str, int]) -> str:
    counts = ", ".join(f"{count:,} by {kind}" for kind, count in found.items())
    look = "looks like a conflict" if len(likely.pairs) == 1 else "look like conflicts"
    paper, reviewer, reason = likely.pairs[0]
    return (
        f"{counted(len(likely.pairs), 'assigned pair')} {look} ({counts}), such as {reviewer} on "
        f"paper {paper} ({reason})"
    )


def as_sentence(likely: LikelyConflicts) -> str:
    """Return the same as a paragraph of its own."""
    return f"{LABEL}: {in_words(likely)}."


def by_run(runs: Sequence[Run], inputs: Inputs) -> dict[str, LikelyConflicts]:
    """Return the likely conflicts of each run with an assignment, if the files can show any."""
    found = {}
    for run in runs:
        if run.audit and (likely := inputs.undeclared.likely_among(run.audit.pair_set)):
            found[run.name] = likely
    return found


def as_dict(likely: LikelyConflicts) -> dict[str, object]:
    """Return the counts and all the pairs, to be printed as JSON."""
    return {
        "count": len(likely.pairs),
        "by_kind": likely.by_kind,
        "unchecked_papers": likely.unchecked_papers,
        "pairs": [pair._asdict() for pair in likely.pairs],
    }
