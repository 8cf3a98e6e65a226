"""Builds edges with exactly the permissions that their invitation prescribes."""

import re
from functools import cached_property
from typing import Any

from ..errors import VenueError
from .configuration import Configuration
from .edges import Edge

PERMISSIONS = ("readers", "nonreaders", "writers", "signatures")
NUMBER = "${{2/head}/number}"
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

    @cached_property
    def _shows_authors(self) -> bool:
        """Whether a made-up number would let the authors of that paper in."""
        barred = self._templates.get("nonreaders", [])
        allowed = [*self._templates["readers"], *self._templates["writers"]]
        return any(
            NUMBER in t and "author" in t.rpartition(NUMBER)[2].lower() and t not in barred
            for t in allowed
        )

    def edge(self, paper: str, number: int | None, reviewer: str, score: float) -> Edge:
        if number is None and not self._shows_authors:
            number = 1  # as in the matcher, where the papers are a group's members
        known = {"${2/head}": paper, "${2/tail}": reviewer, NUMBER: number}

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
