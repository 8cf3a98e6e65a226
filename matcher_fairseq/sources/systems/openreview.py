"""OpenReview's words for bids, and the JSON of openreview-matcher."""

import json
from collections.abc import Sequence

from ...errors import refusal
from ...messages.kinds import BadFile
from ...problem import Problem
from ..roster import Roster
from ..tables.formats.json_files import JsonObject
from ..tables.headers.request import Dialect
from .spreadsheet import scored_ids

DIALECT = Dialect(
    "OpenReview", bids={"very high": 1, "high": 0.5, "neutral": 0, "low": -0.5, "very low": -1}
)


MATCHER_ENTRY = '    {\n      "aggregate_score": %r,\n      "user": %s\n    }'


def as_matcher_json(
    problem: Problem, reviewers: Sequence[Sequence[int]], *, lists_every_paper: bool
) -> str:
    """Return each paper's reviewers or alternates as the matcher writes them."""
    entries: dict[str, list[str]] = {}
    if lists_every_paper:
        entries = {paper: [] for paper in problem.papers}
    # The same text as `json.dumps` with an indent gives, which would take seconds on a large venue.
    for paper, reviewer, score in scored_ids(problem, reviewers):
        entries.setdefault(paper, []).append(MATCHER_ENTRY % (score, json.dumps(reviewer)))
    lists = [f"  {json.dumps(paper)}: {_indented(own, '[]', 2)}" for paper, own in entries.items()]
    return _indented(lists, "{}", 0)


def _indented(items: Sequence[str], brackets: str, indent: int) -> str:
    """Return JSON items one to a line between two brackets, of which the second is indented."""
    if not items:
        return brackets
    return "\n".join([brackets[0], ",\n".join(items), " " * indent + brackets[1]])


def attribute_rules(content: JsonObject, roster: Roster, source: str) -> list[JsonObject]:
    """Return the matcher's rules with the ids of those members who take part."""
    rules = []
    for name, rule in content.items():
        members = rule.get("members") if isinstance(rule, dict) else None
        if not isinstance(members, list) or not {"comparator", "bound"} <= set(rule):
            text = f"{source}: {name} needs a comparator, a bound and a list of members."
            raise refusal(BadFile.MALFORMED, text, rule=name)
        ids = [str(member) for member in members]
        indices = roster.look_up(ids, "reviewer", f"{source} ({name})")
        own = [roster.reviewers[index] for index in indices[indices >= 0].tolist()]
        rules.append({**rule, "name": name, "members": own})
    return rules
