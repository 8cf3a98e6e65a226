"""Reads everything about a configuration that the matcher would."""

from pathlib import Path
from typing import Any

import numpy as np

from ..files.snapshot import Snapshot
from ..messages.logs import warn
from ..messages.notices import Notice, as_notice
from ..messages.wording import counted, named
from ..problem.arrays import read_only, starts_of
from ..problem.edges import Edges, ScoreSource, aggregate, split_constraints
from ..problem.pairs import Pairs
from ..problem.scores import Scores, SparseScores
from .configuration import Configuration
from .edges import Edge, EdgeQuery
from .form import unknown_fields
from .live import Venue
from .session import unless_missing


def deployed_edges(configuration: Configuration) -> EdgeQuery:
    usual = configuration.text("assignment_invitation").replace("/-/Proposed_", "/-/")
    return EdgeQuery(
        configuration, configuration.values.get("deployed_assignment_invitation") or usual
    )


def conflict_edges(configuration: Configuration) -> EdgeQuery | None:
    """None if OpenReview computed none: between two groups, or when told not to."""
    field = "conflicts_invitation"
    edges = EdgeQuery(configuration, configuration.text(field))
    if configuration.find_invitation(edges.invitation):
        return edges
    if not configuration.is_default(field, f"{configuration.committee}/-/Conflict"):
        configuration.session.invitation(edges.invitation)  # mistyped, so let that be the error
    return edges if unless_missing(edges.count) else None  # edges may outlast their invitation


def no_conflicts(configuration: Configuration) -> str:
    return (
        f"There are no conflicts: {configuration.text('conflicts_invitation')} does not exist, so "
        "OpenReview computed none. Anyone may be matched with anything; --constraints adds yours."
    )


class Download:
    def __init__(self, venue: Venue, journals: Path | None) -> None:
        self.venue, self.configuration, self.journals = venue, venue.configuration, journals
        self.papers, self.members = list(venue.papers), venue.members
        self.places = {reviewer: index for index, reviewer in enumerate(self.members.ids)}
        self.notices: list[Notice] = []

    def snapshot(self, keep_deployed: bool = False) -> Snapshot:
        self.venue.check_nothing_is_hidden()
        settings = self.configuration.settings()
        self._warn(*unknown_fields(self.configuration.values), *self.venue.profile_warnings())
        demands, loads = self.custom_demands(), self.custom_loads()
        scores, constraints = self._scores(), split_constraints(self._constraints())
        deployed = self._deployed(keep_deployed)
        people = self.papers, self.members.ids
        counts = demands, loads, self.rules()
        aliases = {a: name for group in self.venue.groups for a, name in group.aliases.items()}
        return Snapshot(settings, *people, scores, *constraints, *counts, aliases, deployed)

    def _warn(self, *warnings: str) -> None:
        self.notices += map(as_notice, warnings)
        warn(warnings)

    def custom_demands(self) -> dict[str, int]:
        found = self._custom("custom_user_demand_invitation", "head", tail=self.members.group)
        return {paper: found[paper][-1] for paper in self.papers if paper in found}

    def custom_loads(self) -> dict[str, int]:
        found = self._custom("custom_max_papers_invitation", "tail", head=self.members.group)
        return {reviewer: min(found[reviewer]) for reviewer in self.places if reviewer in found}

    def _custom(self, field: str, end: str, **filters: str) -> dict[str, list[int]]:
        configuration = self.configuration
        if not (invitation := configuration.values.get(field)):
            return {}
        edges = unless_missing(
            lambda: EdgeQuery(configuration, invitation, **filters).listed("tail,weight")
        )
        if not edges and not configuration.find_invitation(invitation):
            self._warn(f"{invitation} does not exist, so the form's {field} changes nothing.")
        counts: dict[str, list[int]] = {}
        for edge in self._by_profile(edges or []):
            weight = configuration.number(edge.get("weight"), f"the {invitation} of {edge[end]}")
            counts.setdefault(edge[end], []).append(max(int(weight), 0))
        return counts

    def _deployed(self, keep: bool) -> list[list[str]]:
        edges = deployed_edges(self.configuration)
        if not keep:
            if count := unless_missing(edges.count):
                self._warn(
                    f"{edges.invitation} has {counted(count, 'deployed assignment')}, which this "
                    "match ignores. For a second round, give --keep_deployed."
                )
            return []
        self.configuration.session.invitation(edges.invitation)
        active = self.venue.active_papers()
        found = self._by_profile(edges.listed("tail", sorted(active)))
        pairs = {(edge["head"], edge["tail"]) for edge in found if edge["head"] in active}
        if not pairs:
            self._warn(f"{edges.invitation} has no deployed assignments to keep.")
        return [list(pair) for pair in sorted(pairs)]

    def _by_profile(self, edges: list[Edge]) -> list[Edge]:
        """With profile ids, whichever of their names the edges have."""
        venue, ends = self.venue, ("head", "tail")
        venue.learn_addresses(edge[end] for edge in edges for end in ends)
        return [edge | {end: venue.id_of(edge[end]) for end in ends} for edge in edges]

    def _as_edges(self, rows: dict[str, Any]) -> Edges:
        columns, values = zip(
            *(rows.get(paper) or _packed({}) for paper in self.papers), strict=True
        )
        starts = read_only(starts_of(np.array([len(row) for row in columns])))
        pairs = Pairs(starts, read_only(np.concatenate(columns)), len(self.places))
        return Edges(pairs, np.concatenate(values))

    def _scores(self) -> Scores:
        specification = self.configuration.specification("scores_specification", dict)
        if not specification:
            return SparseScores(Pairs.of([], [], (len(self.papers), len(self.places))), np.zeros(0))
        return aggregate([self._score_source(*entry) for entry in specification.items()])

    def _score_source(self, invitation: str, entry: dict[str, Any]) -> ScoreSource:
        number, labels = self.configuration.number, entry.get("translate_map")
        weight = number(entry.get("weight"), f"the weight of {invitation}")
        default = number(entry.get("default", 0), f"the default of {invitation}")
        self.configuration.session.invitation(invitation)  # a mistyped one would have no edges
        clashes: set[tuple[str, str]] = set()
        renamed: set[str] = set()

        def pack(paper: str, edges: list[Edge]) -> Any:
            row: dict[int, float] = {}
            for edge in edges if paper in self.venue.papers else ():
                if (place := self.places.get(edge["tail"])) is not None:
                    score = self._score(edge, labels, invitation, paper)
                    if row.setdefault(place, score) != score:
                        clashes.add((paper, edge["tail"]))
                        row[place] = score
                elif self.members.id_of(edge["tail"]) in self.places:
                    renamed.add(edge["tail"])
            return _packed(row)

        select = "tail,label" if labels else "tail,weight"
        rows = EdgeQuery(self.configuration, invitation).by_head(
            pack, select, self.papers, self.journals
        )
        if renamed:
            names = named("other name", sorted(renamed))
            self._warn(f"As in the matcher, the edges of {invitation} under {names} are ignored.")
        if clashes:
            repeats = counted(len(clashes), "repeated edge")
            self._warn(f"{invitation} has {repeats} with another score; the last counts.")
        return ScoreSource(self._as_edges(rows), weight, default, bool(entry.get("normalize")))

    def _score(
        self, edge: Edge, labels: dict[str, Any] | None, invitation: str, paper: str
    ) -> float:
        reviewer, label, score = edge["tail"], edge.get("label", ""), edge.get("weight")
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
        edges = conflict_edges(self.configuration)
        if edges is None:
            self._warn(no_conflicts(self.configuration))
            return self._as_edges({})
        rows: dict[str, dict[int, float]] = {}
        # No journal: a resumed download must not miss a conflict that was changed meanwhile.
        for edge in self._by_profile(edges.listed("tail,weight", self.papers)):
            paper, place = edge["head"], self.places.get(edge["tail"])
            if paper in self.venue.papers and place is not None:
                value = self._score(edge, None, edges.invitation, paper)
                row, value = rows.setdefault(paper, {}), value if value in (0, 1) else -1
                row[place] = min(row.get(place, 0), value, key=(-1, 1, 0).index)
        return self._as_edges({paper: _packed(row) for paper, row in rows.items()})

    def rules(self) -> dict[str, Any]:
        configuration = self.configuration
        rules: dict[str, Any] = {}
        for invitation, entries in configuration.specification(
            "constraints_specification", list
        ).items():
            edges = EdgeQuery(configuration, invitation, head=self.members.group).listed(
                "tail,label"
            )
            for entry in entries:
                label, comparator, bound = self._rule(invitation, entry)
                members = [
                    edge["tail"] for edge in self._by_profile(edges) if edge.get("label") == label
                ]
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
            self._warn(f"As in the matcher, {entry['label']} asks for exactly min_users.")
        comparator = "==" if len(keys) == 2 else {"min_users": ">=", "max_users": "<="}[keys[0]]
        return entry["label"], comparator, self.configuration.number(entry[keys[0]], keys[0])


def _packed(row: dict[int, float]) -> Any:
    columns = sorted(row)
    return np.array(columns, np.int32), np.array([row[column] for column in columns], np.float64)
