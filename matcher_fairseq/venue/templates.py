"""Builds edges with exactly the permissions that their invitation prescribes.

An invitation gives each permission as a list of *templates*: ids in which a reference, such as
"${2/tail}", stands for a part of the edge. `nonreaders` is what hides reviewers from authors, so
nothing here is ever guessed.
"""

import math
import re
from dataclasses import dataclass

from ..errors import VenueError
from ..messages.kinds import Unsafe
from ..messages.notices import Notice
from . import Json, JsonObject
from .configuration import Configuration

PERMISSIONS = ("readers", "nonreaders", "writers", "signatures")

PAPER = "${2/head}"
REVIEWER = "${2/tail}"
PAPER_NUMBER = "${{2/head}/number}"
# The last choice, a bare "$", finds any reference that we do not know.
REFERENCE = re.compile("|".join(map(re.escape, (PAPER_NUMBER, PAPER, REVIEWER, "$"))))

# The number that the matcher gives every "paper" where those are the members of a group.
MADE_UP_NUMBER = 1


@dataclass(frozen=True)
class NewEdge:
    """An edge that is ready to be posted.

    Attributes:
        invitation: The invitation to post it to.
        head: The paper's id.
        tail: The reviewer's id.
        label: The configuration's title.
        weight: The pair's score, within the range that the invitation allows.
        permissions: The ids for each of `PERMISSIONS`; nonreaders only if the invitation has them.
    """

    invitation: str
    head: str
    tail: str
    label: str
    weight: float
    permissions: dict[str, list[str]]


class EdgeTemplate:
    """What the invitation in one of the form's fields prescribes for its edges.

    Making one, or an edge, raises a `VenueError` if a permission cannot be resolved.

    Attributes:
        invitation: The invitation's id.
        label: The label of its edges: the configuration's title.
        min_weight: The lowest weight that it takes, or minus infinity.
        max_weight: The highest, or infinity.
    """

    def __init__(self, configuration: Configuration, field: str) -> None:
        self.invitation = configuration.text(field)
        self.label = configuration.title
        prescribed: JsonObject = configuration.session.invitation(self.invitation).edit or {}

        self._templates: dict[str, list[str]] = {}
        for permission in PERMISSIONS:
            is_optional = permission == "nonreaders"
            if permission in prescribed or not is_optional:
                self._templates[permission] = self._listed(permission, prescribed.get(permission))
        self._may_make_up_number = not self._lets_authors_in()

        weight = prescribed.get("weight")
        limits = weight.get("param", {}) if isinstance(weight, dict) else {}
        self.min_weight: float = limits.get("minimum", -math.inf)
        self.max_weight: float = limits.get("maximum", math.inf)

    def edge(self, *, paper: str, number: int | None, reviewer: str, score: float) -> NewEdge:
        """Return the edge for a pair. `number` is the paper's, or None for a group's member."""
        if number is None and self._may_make_up_number:
            number = MADE_UP_NUMBER
        meanings = {PAPER: paper, REVIEWER: reviewer}
        if number is not None:
            meanings[PAPER_NUMBER] = str(number)

        permissions = {}
        for permission, templates in self._templates.items():
            permissions[permission] = [
                self._resolved(permission, template, meanings) for template in templates
            ]
        return NewEdge(
            invitation=self.invitation,
            head=paper,
            tail=reviewer,
            label=self.label,
            weight=min(max(score, self.min_weight), self.max_weight),
            permissions=permissions,
        )

    def sample_edge(self, papers: dict[str, int | None], reviewer: str) -> NewEdge:
        """Return an edge for the first of the papers, to look at and not to post."""
        paper = next(iter(papers))
        return self.edge(paper=paper, number=papers[paper], reviewer=reviewer, score=0)

    def _listed(self, permission: str, prescribed: Json) -> list[str]:
        """Return a permission's templates: a plain list, or a parameter's constant or default."""
        templates = prescribed
        if isinstance(prescribed, dict) and isinstance(prescribed.get("param"), dict):
            parameter = prescribed["param"]
            if "const" in parameter:
                templates = parameter["const"]
            elif "default" in parameter:
                templates = parameter["default"]
        if not isinstance(templates, list) or not all(isinstance(t, str) for t in templates):
            raise self._unresolved(permission, templates)
        return templates

    def _lets_authors_in(self) -> bool:
        """Say whether the authors of the paper with an edge's number may read or write the edge."""
        barred = self._templates.get("nonreaders", [])
        for template in self._templates["readers"] + self._templates["writers"]:
            _, has_number, after_number = template.rpartition(PAPER_NUMBER)
            if has_number and "author" in after_number.lower() and template not in barred:
                return True
        return False

    def _resolved(self, permission: str, template: str, meanings: dict[str, str]) -> str:
        """Return a template with each reference replaced by its meaning."""

        def meaning_of(reference: re.Match[str]) -> str:
            if reference[0] not in meanings:
                raise self._unresolved(permission, template)
            return meanings[reference[0]]

        return REFERENCE.sub(meaning_of, template)

    def _unresolved(self, permission: str, template: Json) -> VenueError:
        """Return the error for a template that we cannot fill in."""
        text = (
            f"Nothing was posted: the {permission} of {self.invitation} cannot be resolved from "
            f"{template!r}, and a guess could show the assignment to the wrong people."
        )
        facts = {"invitation": self.invitation, "permission": permission, "template": template}
        return VenueError(Notice(Unsafe.UNRESOLVED_TEMPLATE, text, facts))
