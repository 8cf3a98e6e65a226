"""Builds edges with exactly the permissions that their invitation prescribes."""

import re
from typing import Any

from ..errors import VenueError
from .configuration import Configuration

Edge = dict[str, Any]
PERMISSIONS = ("readers", "nonreaders", "writers", "signatures")
REFERENCE = re.compile(r"\$\{\{2/head\}/number\}|\$\{2/head\}|\$\{2/tail\}|\$")


class EdgeTemplate:
    """`nonreaders` hides reviewers from authors, so nothing here is ever guessed."""

    def __init__(self, configuration: Configuration, field: str) -> None:
        self.invitation, self.label = configuration.text(field), configuration.title
        self._edge = configuration.session.invitation(self.invitation).edit or {}
        given = [name for name in PERMISSIONS if name != "nonreaders" or name in self._edge]
        self._templates = {name: self._list_for(name) for name in given}
        weight = self._edge.get("weight")
        limits = weight.get("param", {}) if isinstance(weight, dict) else {}
        self.weights = limits.get("minimum", float("-inf")), limits.get("maximum", float("inf"))

    def _refusal(self, field: str, template: Any) -> VenueError:
        return VenueError(
            f"Nothing was posted: the {field} of {self.invitation} cannot be resolved from "
            f"{template!r}, and a guess could show the assignment to the wrong people."
        )

    def _list_for(self, field: str) -> list[str]:
        template = self._edge.get(field)
        if isinstance(template, dict) and isinstance(template.get("param"), dict):
            template = template["param"].get("const", template["param"].get("default", template))
        if not isinstance(template, list) or not all(isinstance(item, str) for item in template):
            raise self._refusal(field, template)
        return template

    def edge(self, paper: str, number: int | None, reviewer: str, score: float) -> Edge:
        known = {"${2/head}": paper, "${2/tail}": reviewer, "${{2/head}/number}": number}

        def resolved(field: str, template: str) -> str:
            if any(known.get(reference) is None for reference in REFERENCE.findall(template)):
                raise self._refusal(field, template)
            return REFERENCE.sub(lambda reference: str(known[reference[0]]), template)

        return {
            "invitation": self.invitation,
            "head": paper,
            "tail": reviewer,
            "label": self.label,
            "weight": min(max(score, self.weights[0]), self.weights[1]),
            **{
                field: [resolved(field, t) for t in texts]
                for field, texts in self._templates.items()
            },
        }
