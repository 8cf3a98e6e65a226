"""All the pairs that must not be assigned, and the check that none of them is forced."""

from collections.abc import Sequence

from .kinds import BadProblem
from .pairs import Pairs
from .probability_limits import Limits
from .rules import Rules
from .validation import bad_input


def all_conflicts(declared: Pairs, limits: Limits, rules: Rules) -> Pairs:
    """Return the declared conflicts, the pairs with a limit of 0, and authors' own papers."""
    conflicts = declared.union(limits.barred)
    if rules.authors is None:
        return conflicts
    return conflicts.union(rules.authors)


def check_forced_pairs(
    forced: Pairs, conflicts: Pairs, limits: Limits, papers: Sequence[str], reviewers: Sequence[str]
) -> None:
    """Raise an `InputError` that names the first forced pair that is also a conflict."""
    is_conflict = conflicts.contains(forced.rows, forced.columns)
    if not is_conflict.any():
        return
    row, column = forced.pair_at(int(is_conflict.argmax()))
    paper, reviewer = papers[row], reviewers[column]
    is_by_limit = bool(limits.at([row], [column])[0] == 0)
    why = ", by a probability limit of 0" if is_by_limit else ""
    text = (
        f"Paper {paper} and reviewer {reviewer} are both forced and in conflict{why}; "
        "remove one of the two."
    )
    raise bad_input(
        BadProblem.FORCED_CONFLICT, text, paper=paper, reviewer=reviewer, is_by_limit=is_by_limit
    )
