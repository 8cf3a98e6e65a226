"""Takes an assignment in any of the forms that people have it in."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..errors import InputError
from ..messages.notices import Notice
from ..problem import Problem
from ..problem.arrays import GivenMatrix
from ..problem.breaches import Breach
from ..problem.kinds import BadProblem
from ..problem.labels import Labelled, aligned, as_texts, is_labelled
from ..problem.pairs import Pairs
from ..problem.validation import as_pairs, bad_input
from . import Assignment
from .kinds import BadAssignment

# Untyped input: part of what a caller or a JSON file gives as an assignment, before it is checked.
Unchecked: TypeAlias = Any

IdPair = tuple[str, str]  # a paper's id and a reviewer's


class Submission(NamedTuple):
    """An assignment that a user gave, in a problem's indices. It need not be valid.

    Attributes:
        pairs: The pairs whose paper and reviewer are both in the problem, each once.
        faults: A breach for each unknown id, and for each pair that was listed more than once.
        strays: The ids of the pairs whose paper or reviewer is not in the problem.
    """

    pairs: Pairs
    faults: list[Breach]
    strays: Sequence[IdPair] = ()


def as_submission(problem: Problem, assignment: object) -> Submission:
    """Read an assignment in any of its forms, or raise an `InputError`.

    The forms are an `Assignment`, perhaps of another problem; a mapping from paper id to reviewer
    ids; a DataFrame of `paper` and `reviewer`; a papers x reviewers matrix; a list of each paper's
    reviewer indices; and anything that has such a list as its `reviewers`, as `Picks` does.
    """
    if isinstance(assignment, Submission):
        return assignment
    if isinstance(assignment, Assignment):
        return _from_result(problem, assignment)
    if isinstance(assignment, Mapping):
        return from_ids(problem, pairs_in_mapping(assignment))
    if is_labelled(assignment):
        return _from_frame(problem, assignment)
    if _is_matrix(assignment):
        return _from_matrix(problem, assignment)
    return _from_indices(problem, getattr(assignment, "reviewers", assignment))


def _from_result(problem: Problem, assignment: Assignment) -> Submission:
    """Read a solver's result. If its problem had other papers or reviewers, the ids decide."""
    solved = assignment.problem
    if solved.papers == problem.papers and solved.reviewers == problem.reviewers:
        return Submission(assignment.pair_set, faults=[])
    ids = [(solved.papers[p], solved.reviewers[r]) for p, r in assignment.pair_set.as_tuples()]
    return from_ids(problem, ids)


def _from_frame(problem: Problem, frame: Labelled) -> Submission:
    """Read a frame with a row for each review, or else a labelled matrix."""
    if not {"paper", "reviewer"}.issubset([*frame.index.names, *getattr(frame, "columns", ())]):
        return _from_matrix(problem, aligned(frame, "assignment", problem.sides))
    if "paper" in frame.index.names or "reviewer" in frame.index.names:
        frame = frame.reset_index()

    given = [_texts_under(noun, frame) for noun in problem.sides]
    ids = (problem.papers, problem.reviewers)
    # The frame may go by the problem's ids or by the labels of its scores, on both sides alike.
    labels = [
        (side.namings or [own])[-1] for side, own in zip(problem.sides.values(), ids, strict=True)
    ]
    unknown_as_ids, as_ids = _read_by(ids, given, ids)
    unknown_as_labels, as_labels = _read_by(labels, given, ids)
    if unknown_as_ids == unknown_as_labels and as_ids != as_labels:
        text = (
            "The assignment could go by the labels of the scores or by their places. Give Problem "
            "papers=scores.index and reviewers=scores.columns."
        )
        raise bad_input(BadProblem.LABELS_DO_NOT_FIT, text, what="assignment")
    return from_ids(problem, as_labels if unknown_as_labels < unknown_as_ids else as_ids)


def _texts_under(noun: str, frame: Labelled) -> list[str]:
    cells = frame[noun]
    if cells.isna().any():
        text = f"The assignment has no {noun} in the row {cells.isna().idxmax()}."
        raise InputError(Notice(BadAssignment.ENTRY_WITHOUT_USER, text))
    if cells.dtype.kind == "f":  # pandas makes floats of numbers that once had a gap
        cells = cells.convert_dtypes()
    return as_texts(cells)


def _read_by(
    namings: Sequence[Sequence[str]], given: Sequence[list[str]], ids: Sequence[Sequence[str]]
) -> tuple[int, list[tuple[str, str]]]:
    """Return how many names one naming of both sides does not know, and the pairs by their ids."""
    unknown = 0
    sides = []
    for names, cells, own in zip(namings, given, ids, strict=True):
        id_of = dict(zip(names, own, strict=True))
        unknown += len(set(cells) - id_of.keys())
        sides.append([id_of.get(cell, cell) for cell in cells])
    return unknown, list(zip(*sides, strict=True))


def _is_matrix(assignment: object) -> bool:
    """Say whether this is an array, or a list of lists whose first has a boolean, not indices."""
    if hasattr(assignment, "shape"):
        return True
    if not isinstance(assignment, list) or not assignment:
        return False
    first_row = assignment[0]
    return isinstance(first_row, list) and any(isinstance(cell, bool) for cell in first_row)


def _from_matrix(problem: Problem, matrix: GivenMatrix) -> Submission:
    """Read a papers x reviewers matrix that is positive at the assigned pairs."""
    start_of_message = "An assignment given as an array is a papers x reviewers matrix, but it"
    try:
        pairs = as_pairs(matrix, start_of_message, problem.shape)
    except InputError as error:
        # The checks are those of a problem's matrices, but the fault is the assignment's.
        facts = {**error.notice.facts, "what": "assignment"}
        error.restate(replace(error.notice, kind=BadAssignment.BAD_MATRIX, facts=facts))
        raise
    return Submission(pairs, faults=[])


def _from_indices(problem: Problem, lists: Unchecked) -> Submission:
    """Read a list of each paper's reviewer indices. One that is out of range is an unknown id."""
    id_at = dict(enumerate(problem.reviewers))
    id_lists = []
    try:
        for indices in lists:
            id_lists.append([id_at.get(index, f"at index {index}") for index in indices])
    except TypeError as error:
        text = "An assignment must be a matrix, a mapping or a list of lists."
        raise InputError(Notice(BadAssignment.UNKNOWN_FORM, text)) from error

    papers = problem.shape[0]
    if len(id_lists) != papers:
        text = f"The assignment has {len(id_lists)} lists for {papers} papers."
        facts = {"lists": len(id_lists), "papers": papers}
        raise InputError(Notice(BadAssignment.WRONG_NUMBER_OF_LISTS, text, facts))
    by_paper = dict(zip(problem.papers, id_lists, strict=True))
    return from_ids(problem, pairs_in_mapping(by_paper))


def pairs_in_mapping(assignment: Mapping[Unchecked, object]) -> Iterable[IdPair]:
    """Yield the pairs of a mapping from paper id to reviewers, or raise an `InputError`.

    A reviewer is an id, or an entry that has one as its `user`, as in assignments.json.
    """
    for paper, entries in assignment.items():
        if not isinstance(entries, list | tuple | set | np.ndarray):
            text = f"The reviewers of paper {paper} must be a list."
            facts = {"paper": str(paper)}
            raise InputError(Notice(BadAssignment.REVIEWERS_NOT_A_LIST, text, facts))
        for entry in entries:
            reviewer = entry.get("user") if isinstance(entry, Mapping) else entry
            if not isinstance(reviewer, str | Integral):
                text = f"Paper {paper} has an entry without a user: {entry!r:.80}."
                facts = {"paper": str(paper)}
                raise InputError(Notice(BadAssignment.ENTRY_WITHOUT_USER, text, facts))
            yield str(paper), str(reviewer)


def from_ids(problem: Problem, entries: Iterable[IdPair]) -> Submission:
    """Read pairs of ids. Unknown ids and repeated pairs are noted as faults, not refused."""
    times_listed = Counter(entries)
    paper_index = {paper: index for index, paper in enumerate(problem.papers)}
    reviewer_index = {reviewer: index for index, reviewer in enumerate(problem.reviewers)}

    rows = []
    columns = []
    strays = []
    for paper, reviewer in times_listed:
        if paper in paper_index and reviewer in reviewer_index:
            rows.append(paper_index[paper])
            columns.append(reviewer_index[reviewer])
        else:
            strays.append((paper, reviewer))

    faults = _unknown_ids("paper", [paper for paper, _ in strays], paper_index)
    faults += _unknown_ids("reviewer", [reviewer for _, reviewer in strays], reviewer_index)
    faults += _duplicates(times_listed)
    return Submission(Pairs.of(rows, columns, problem.shape), faults, strays)


def _unknown_ids(noun: str, ids: list[str], known: Mapping[str, int]) -> list[Breach]:
    """Return one breach for each distinct id that is not known, in the order of first mention."""
    unknown = [name for name in dict.fromkeys(ids) if name not in known]
    return [Breach("unknown id", f"There is no {noun} {name} in this venue.") for name in unknown]


def _duplicates(times_listed: Counter[IdPair]) -> list[Breach]:
    """Return a breach for each pair that is listed more than once."""
    breaches = []
    for (paper, reviewer), times in times_listed.items():
        if times > 1:
            message = f"Paper {paper} lists reviewer {reviewer} {times} times."
            breaches.append(Breach("duplicate", message))
    return breaches
