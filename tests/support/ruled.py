"""Seeded small venues with rules, and an integer program that judges them."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.optimize import LinearConstraint, milp
from venues import Venue, awkward_venue, contested_venue


def groups_on(paper, rule):
    """Return each set of reviewers that a rule bounds on this paper."""
    if "members" in rule:
        return [rule["members"]]
    labels = [set(own) for own in rule["labels"]]
    if "paper_labels" in rule:
        wanted = [set(rule["paper_labels"][paper])]
    else:
        wanted = [{label} for label in set().union(*labels)]
    return [[r for r, own in enumerate(labels) if own & each] for each in wanted]


@dataclass
class RuledVenue:
    venue: Venue
    rules: dict

    def inequalities(self):
        """Every rule as (cells, least, most), straight from its definition."""
        rules, (papers, reviewers) = self.rules, self.venue.scores.shape
        for p, demand in enumerate(self.venue.demands):
            for rule in rules["attribute_constraints"]:
                least = min(rule["bound"], demand) if rule["comparator"] != "<=" else 0
                most = rule["bound"] if rule["comparator"] != ">=" else np.inf
                for members in groups_on(p, rule):
                    yield [(p, r) for r in members], least, most
            for name in "abc":
                members = [r for r in range(reviewers) if name in rules["institutions"][r]]
                yield [(p, r) for r in members], 0, rules["max_per_institution"]
        bids = rules.get("bids", np.ones((papers, reviewers), bool))
        for (p, a), (q, b) in itertools.combinations(np.argwhere(rules["authors"]).tolist(), 2):
            if a != b and bids[p, b] and bids[q, a]:
                yield [(p, b), (q, a)], 0, 1

    def keeps_rules(self, matrix):
        return all(
            least <= sum(matrix[cell] for cell in cells) <= most
            for cells, least, most in self.inequalities()
        )

    def is_feasible(self):
        return self._program(np.zeros(self.venue.scores.size), limit=1, integrality=1).success

    def best_total(self, limit=1, *, whole=False):
        """Return the best total of a fractional or a whole assignment, or None without one."""
        found = self._program(-self.venue.scores.ravel(), limit=limit, integrality=int(whole))
        return -found.fun if found.success else None

    def _program(self, costs, *, limit, integrality):
        venue, (n, m) = self.venue, self.venue.scores.shape
        rows = list(self.inequalities())
        rows += [([(p, r) for r in range(m)], venue.demands[p], venue.demands[p]) for p in range(n)]
        rows += [
            ([(p, r) for p in range(n)], venue.effective_minimums[r], venue.maximums[r])
            for r in range(m)
        ]
        matrix = np.zeros((len(rows), n * m))
        for row, (cells, _, _) in enumerate(rows):
            matrix[row, [p * m + r for p, r in cells]] = 1
        limits = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
        bounds = venue.forced.ravel() * 1, (venue.forced + venue.eligible * limit).ravel()
        exactly = {"mip_rel_gap": 0}
        return milp(
            costs, constraints=limits, integrality=integrality, bounds=bounds, options=exactly
        )


def ruled_venue(seed):
    venue = contested_venue(seed, 7, 12) if seed % 3 else awkward_venue(seed // 3, 7, 10)
    rng, (papers, reviewers) = np.random.default_rng([seed, 1]), venue.scores.shape
    authors = (rng.random((papers, reviewers)) < rng.choice([0, 0.15])) & ~venue.forced
    venue.conflicts = venue.conflicts | authors
    groups = [
        {
            "name": f"group{number}",
            "comparator": str(rng.choice([">=", ">=", "<=", "=="])),
            "bound": int(rng.choice([1, 1, 1, 2])),
            "members": np.flatnonzero(rng.random(reviewers) < 0.5).tolist(),
        }
        for number in range(rng.integers(0, 4))
    ]
    rules = {
        "attribute_constraints": groups,
        "institutions": [[name for name in "abc" if rng.random() < 0.2] for _ in range(reviewers)],
        "max_per_institution": int(rng.integers(1, 3)),
        "authors": authors,
    }
    return RuledVenue(
        venue, rules | ({"bids": rng.random(authors.shape) < 0.7} if seed % 2 else {})
    )


def labelled_venue(seed):
    """Return a `ruled_venue` whose rules go by labels, but for at most one of its own."""
    ruled = ruled_venue(seed)
    rng, (papers, reviewers) = np.random.default_rng([seed, 4]), ruled.venue.scores.shape

    def labels(count, chance):
        return [[name for name in "xyz" if rng.random() < chance] for _ in range(count)]

    rules = ruled.rules["attribute_constraints"][: rng.integers(0, 2)]
    for number in range(rng.integers(1, 3)):
        rule = {"name": f"column{number}", "comparator": "<=", "bound": int(rng.choice([1, 1, 2]))}
        rule["labels"] = labels(reviewers, 0.4)
        if rng.random() < 0.7:
            rule["comparator"] = str(rng.choice([">=", ">=", "<=", "<=", "=="]))
            rule["paper_labels"] = labels(papers, 0.4 if rule["comparator"] == "<=" else 0.7)
        rules.append(rule)
    return RuledVenue(ruled.venue, ruled.rules | {"attribute_constraints": rules})


def nested_venue(seed):
    """Return a venue whose groups are nested or disjoint, some of them small."""
    venue = contested_venue(seed, 7, 40) if seed % 3 else awkward_venue(seed // 3, 7, 40)
    rng, (papers, reviewers) = np.random.default_rng([seed, 2]), venue.scores.shape
    shuffled = rng.permutation(reviewers)
    half, sixth = reviewers // 2, reviewers // 6
    spans = [shuffled[:half], shuffled[half:], shuffled[:sixth], shuffled[sixth:half]]
    groups = [
        {
            "name": f"group{number}",
            "comparator": str(rng.choice([">=", "<=", "=="])),
            "bound": int(rng.choice([1, 1, 2])),
            "members": members.tolist(),
        }
        for number, members in enumerate(spans)
        if rng.random() < 0.35
    ]
    institutions = [[] for _ in range(reviewers)]
    for name, members in zip("abc", (spans[1][:3], spans[1][:2], spans[3][:3]), strict=True):
        for member in members:
            institutions[member].append(name)
    venue.scores[:, spans[1][:3]] *= 3  # so that papers want several of one institution
    rules = {
        "attribute_constraints": groups,
        "institutions": institutions,
        "max_per_institution": 1,
        "authors": np.zeros((papers, reviewers), bool),
    }
    return RuledVenue(venue, rules)
