"""Reads everything about a configuration that the matcher would."""

from pathlib import Path
from typing import Any

import numpy as np

from ..files.pulled.snapshot import Snapshot
from ..messages.wording import counted
from ..problem.arrays import read_only, starts_of
from ..problem.edges import Edges, ScoreSource, aggregate, split_constraints
from ..problem.pairs import Pairs
from ..problem.probability_limits import partial_limits_warning
from ..problem.scores import Scores, SparseScores
from .configuration import Configuration
from .paper_edges import edges_by_paper
from .people import read_members
from .session import log


class Download:
    def __init__(
        self, configuration: Configuration, papers: list[str], journals: Path | None
    ) -> None:
        self.configuration, self.papers, self.journals = configuration, papers, journals
        self.members = read_members(configuration, configuration.committee)
        self.places = {reviewer: index for index, reviewer in enumerate(self.members.ids)}

    def snapshot(self) -> Snapshot:
        settings, committee = self.configuration.settings(), self.configuration.committee
        self._warn_of_probability_limit()
        demands = self._custom(
            "custom_user_demand_invitation", "head", groupby="tail", tail=committee
        )
        loads = self._custom("custom_max_papers_invitation", "tail", head=committee)
        return Snapshot(
            settings,
            self.papers,
            self.members.ids,
            self._scores(),
            *split_constraints(self._constraints()),
            {paper: demands[paper][-1] for paper in self.papers if paper in demands},
            {reviewer: min(loads[reviewer]) for reviewer in self.places if reviewer in loads},
            self._rules(),
        )

    def _warn_of_probability_limit(self) -> None:
        field = "randomized_probability_limits"
        if self.configuration.number(self.configuration.values.get(field, 1), field) < 1:
            for warning in partial_limits_warning(len(self.papers) * len(self.places)):
                log.warning("warning: %s", warning)

    def _custom(self, field: str, end: str, **query: str) -> dict[str, list[int]]:
        configuration = self.configuration
        invitation = configuration.values.get(field)
        counts: dict[str, list[int]] = {}
        for edge in (
            configuration.edges(invitation, select=f"{end},weight", **query) if invitation else []
        ):
            weight = configuration.number(edge.get("weight"), f"the {invitation} of {edge[end]}")
            counts.setdefault(edge[end], []).append(max(int(weight), 0))
        return counts

    def _as_edges(self, rows: dict[str, Any]) -> Edges:
        columns, values = zip(*(rows[paper] for paper in self.papers), strict=True)
        starts = read_only(starts_of(np.array([len(row) for row in columns])))
        pairs = Pairs(starts, read_only(np.concatenate(columns)), len(self.places))
        return Edges(pairs, np.concatenate(values))

    def _scores(self) -> Scores:
        specification = self.configuration.specification("scores_specification", dict)
        if not specification:
            return SparseScores(Pairs.of([], [], (len(self.papers), len(self.places))), np.zeros(0))
        return aggregate([self._score_source(*entry) for entry in specification.items()])

    def _score_source(self, invitation: str, entry: dict[str, Any]) -> ScoreSource:
        number = self.configuration.number
        weight = number(entry.get("weight"), f"the weight of {invitation}")
        default = number(entry.get("default", 0), f"the default of {invitation}")
        rows, clashes = {}, 0
        for paper, edges in edges_by_paper(
            self.configuration, invitation, self.papers, self.journals
        ):
            row: dict[int, float] = {}
            for edge in edges:
                if edge[0] in self.places:
                    score = self._score(edge, entry.get("translate_map"), invitation, paper)
                    clashes += row.get(self.places[edge[0]], score) != score
                    row[self.places[edge[0]]] = score
            rows[paper] = _packed(row)
        if clashes:
            repeats = counted(clashes, "repeated edge")
            log.warning(
                "warning: %s has %s with another score; the last counts.", invitation, repeats
            )
        return ScoreSource(self._as_edges(rows), weight, default, bool(entry.get("normalize")))

    def _score(
        self, edge: list[Any], labels: dict[str, Any] | None, invitation: str, paper: str
    ) -> float:
        reviewer, label, score = edge
        if labels and label not in labels:
            raise self.configuration.error(
                f"the translate_map of {invitation} lacks the label {label!r}, which {reviewer} "
                f"gave to paper {paper}; it has {', '.join(labels)}"
            )
        score = labels[label] if labels else score
        if type(score) is float:
            return score
        return self.configuration.number(score, f"the {invitation} of {reviewer} for paper {paper}")

    def _constraints(self) -> Edges:
        """Stricter than the matcher: a conflict counts under any name of the reviewer, and wins."""
        # No journal: a resumed pull must not miss a conflict that was added meanwhile.
        invitation, rows = self.configuration.text("conflicts_invitation"), {}
        for paper, edges in edges_by_paper(self.configuration, invitation, self.papers, None):
            row: dict[int, float] = {}
            for name, _, weight in edges:
                place = self.places.get(self.members.aliases.get(name) or name)
                if place is not None:
                    value = self._score([name, None, weight], None, invitation, paper)
                    row[place] = min(
                        row.get(place, 0), value if value in (0, 1) else -1, key=(-1, 1, 0).index
                    )
            rows[paper] = _packed(row)
        return self._as_edges(rows)

    def _rules(self) -> dict[str, Any]:
        configuration = self.configuration
        rules: dict[str, Any] = {}
        for invitation, entries in configuration.specification(
            "constraints_specification", list
        ).items():
            edges = configuration.edges(
                invitation, head=configuration.committee, select="head,tail,label"
            )
            for entry in entries:
                label, comparator, bound = self._rule(invitation, entry)
                members = [edge["tail"] for edge in edges if edge.get("label") == label]
                if not members:
                    raise configuration.error(f"nobody has the label {label} in {invitation}")
                name = f"{invitation.rpartition('/-/')[2]}/{label}"
                name += f" ({len(rules) + 1})" * (name in rules)
                members = sorted(self.places.keys() & members)
                rules[name] = {"comparator": comparator, "bound": bound, "members": members}
        return rules

    def _rule(self, invitation: str, entry: Any) -> tuple[str, str, float]:
        keys = [
            key for key in ("min_users", "max_users") if isinstance(entry, dict) and key in entry
        ]
        if not keys or "label" not in entry:
            raise self.configuration.error(
                f"a rule of {invitation} lacks a label, or min_users or max_users"
            )
        if len(keys) == 2 and entry["min_users"] != entry["max_users"]:
            log.warning(
                "warning: As in the matcher, %s asks for exactly min_users.", entry["label"]
            )
        comparator = "==" if len(keys) == 2 else {"min_users": ">=", "max_users": "<="}[keys[0]]
        return entry["label"], comparator, self.configuration.number(entry[keys[0]], keys[0])


def _packed(row: dict[int, float]) -> Any:
    columns = sorted(row)
    return np.array(columns, np.int32), np.array([row[column] for column in columns], np.float64)
