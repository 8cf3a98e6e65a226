"""Takes an assignment in any of the forms that people have it in."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..problem import Problem
from ..problem.breaches import Breach
from ..problem.pairs import Pairs
from ..problem.validation import as_pairs
from . import Assignment


class Submission(NamedTuple):
    """The pairs that make sense, and the entries that do not."""

    pairs: Pairs
    faults: list[Breach]
    strays: Sequence[tuple[str, str]] = ()  # the pairs with an unknown id


def as_submission(problem: Problem, assignment: Any) -> Submission:
    if isinstance(assignment, Submission):
        return assignment
    if isinstance(assignment, Assignment):
        ids = assignment.problem
        if (ids.papers, ids.reviewers) == (problem.papers, problem.reviewers):
            return Submission(assignment.pair_set, [])
        return from_ids(
            problem, ((ids.papers[p], ids.reviewers[r]) for p, r in assignment.pairs.tolist())
        )
    if isinstance(assignment, Mapping):
        return from_ids(problem, pairs_in_mapping(assignment))
    if _is_matrix(assignment):
        what = "An assignment given as an array is a papers x reviewers matrix, but it"
        return Submission(as_pairs(assignment, what, problem.shape, signs=(0, 1)), [])
    return _from_indices(problem, getattr(assignment, "reviewers", assignment))


def _is_matrix(assignment: Any) -> bool:
    rows = assignment if isinstance(assignment, list) else []
    flags = [isinstance(cell, bool) for row in rows[:1] if isinstance(row, list) for cell in row]
    return hasattr(assignment, "shape") or any(flags)


def pairs_in_mapping(assignment: Mapping[Any, Any]) -> Iterable[tuple[str, str]]:
    """From paper id to reviewer ids, or to entries with a `user`, as in assignments.json."""
    for paper, entries in assignment.items():
        if not isinstance(entries, list | tuple | set | np.ndarray):
            raise InputError(f"The reviewers of paper {paper} must be a list.")
        for entry in entries:
            reviewer = entry.get("user") if isinstance(entry, Mapping) else entry
            if not isinstance(reviewer, str | Integral):
                raise InputError(f"Paper {paper} has an entry without a user: {entry!r:.80}.")
            yield str(paper), str(reviewer)


def _from_indices(problem: Problem, bundles: Any) -> Submission:
    ids = dict(enumerate(problem.reviewers))
    try:
        rows = [[ids.get(r, f"at index {r}") for r in bundle] for bundle in bundles]
    except TypeError as error:
        raise InputError("An assignment must be a matrix, a mapping or a list of lists.") from error
    if len(rows) != problem.shape[0]:
        raise InputError(f"The assignment has {len(rows)} lists for {problem.shape[0]} papers.")
    return from_ids(problem, pairs_in_mapping(dict(zip(problem.papers, rows, strict=True))))


def from_ids(problem: Problem, entries: Iterable[tuple[str, str]]) -> Submission:
    counts = Counter(entries)
    papers = {paper: index for index, paper in enumerate(problem.papers)}
    reviewers = {reviewer: index for index, reviewer in enumerate(problem.reviewers)}
    faults = [
        Breach("unknown id", f"There is no {noun} {name} in this venue.")
        for side, (noun, known) in enumerate((("paper", papers), ("reviewer", reviewers)))
        for name in dict.fromkeys(pair[side] for pair in counts)
        if name not in known
    ]
    faults += [
        Breach("duplicate", f"Paper {paper} lists reviewer {reviewer} {count} times.")
        for (paper, reviewer), count in counts.items()
        if count > 1
    ]
    cells = [(papers[p], reviewers[r]) for p, r in counts if p in papers and r in reviewers]
    pairs = Pairs.of([p for p, _ in cells], [r for _, r in cells], problem.shape)
    return Submission(
        pairs, faults, [c for c in counts if c[0] not in papers or c[1] not in reviewers]
    )
