"""Words the assigned pairs that look like conflicts, for a summary, an audit and a report."""

from ..files.undeclared import LikelyConflicts
from ..messages.wording import counted, joined

LABEL = "Undeclared"


def in_words(likely: LikelyConflicts) -> str:
    """Return how many pairs look like conflicts, with an example and the flag that bars them."""
    if not likely.pairs:
        return f"no assigned pair looks like a conflict by {joined(likely.by_kind, 'or')}"
    found = {kind: count for kind, count in likely.by_kind.items() if count}
    counts = ", ".join(f"{count:,} by {kind}" for kind, count in found.items())
    look = "looks like a conflict" if len(likely.pairs) == 1 else "look like conflicts"
    paper, reviewer, reason = likely.pairs[0]
    return (
        f"{counted(len(likely.pairs), 'assigned pair')} {look} ({counts}), such as {reviewer} on "
        f"paper {paper} ({reason}); --conflicts_from {' '.join(found)} bars such pairs"
    )


def as_sentence(likely: LikelyConflicts) -> str:
    """Return the same as a paragraph of its own."""
    return f"{LABEL}: {in_words(likely)}."


def as_dict(likely: LikelyConflicts) -> dict[str, object]:
    """Return the counts and all the pairs, to be printed as JSON."""
    return {
        "count": len(likely.pairs),
        "by_kind": likely.by_kind,
        "pairs": [pair._asdict() for pair in likely.pairs],
    }
