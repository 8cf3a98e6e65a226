"""The errors about an assignment, or a pick, that cannot be read against a problem."""

import numpy as np
import pytest

from matcher_fairseq import InputError, PickingState, Problem
from matcher_fairseq.assignment.kinds import BadAssignment
from matcher_fairseq.assignment.submission import as_submission

PROBLEM = Problem(np.ones((2, 3)), demands=1, max_papers=1, papers="ab")


@pytest.mark.parametrize(
    ("assignment", "kind", "facts"),
    [
        (7, BadAssignment.UNKNOWN_FORM, {}),
        (np.ones((3, 2)), BadAssignment.BAD_MATRIX, {"shape": (3, 2), "expected": (2, 3)}),
        (np.array([[1, 0, 0], [0, 0, -1]]), BadAssignment.BAD_MATRIX, {"row": 1, "column": 2}),
        ([[0]], BadAssignment.WRONG_NUMBER_OF_LISTS, {"lists": 1, "papers": 2}),
        ({"b": "0"}, BadAssignment.REVIEWERS_NOT_A_LIST, {"paper": "b"}),
        ({"a": [{"score": 1}]}, BadAssignment.ENTRY_WITHOUT_USER, {"paper": "a"}),
    ],
)
def test_an_unreadable_assignment_has_a_kind_and_a_place(assignment, kind, facts):
    with pytest.raises(InputError) as caught:
        as_submission(PROBLEM, assignment)
    assert caught.value.kind is kind
    for name, value in facts.items():
        assert caught.value.notice.facts[name] == value, name


def test_a_pick_out_of_range_has_a_kind_and_a_place():
    with pytest.raises(InputError) as caught:
        PickingState(PROBLEM, None).allows(1, 3)
    assert caught.value.kind is BadAssignment.NO_SUCH_PAIR
    assert caught.value.notice.facts == {"row": 1, "column": 3}
