import copy

import numpy as np
import pytest
from scipy.sparse import coo_array, csr_array

from matcher_fairseq import InputError, Problem, solve

GOOD = {"scores": [[0.9, 0.1], [0.2, 0.8]], "demands": 1, "max_papers": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scores": [[1, 2], [np.nan, 1]]}, "paper 1 and reviewer 0 is nan"),
        ({"scores": [[1, -np.inf], [1, 1]], "reviewers": "xy"}, "reviewer y is -inf"),
        ({"scores": csr_array([[1, 0], [0, np.inf]])}, "paper 1 and reviewer 1 is inf"),
        ({"scores": csr_array(np.eye(2)), "default_score": np.nan}, "default_score"),
        ({"scores": [[1, 2], [3]]}, "equal length"),
        ({"scores": [["a", "b"]]}, "real numbers"),
        ({"scores": np.ma.masked_equal([[1, 2]], 1)}, "masked"),
        ({"scores": []}, "at least one paper"),
        ({"scores": np.zeros((2, 0))}, "at least one paper and one reviewer"),
        ({"demands": [1, 1, 1]}, "demands has 3 entries.*2 papers"),
        ({"demands": [1, -1]}, "demands is -1 for paper 1"),
        ({"max_papers": [1.5, 1]}, "max_papers is 1.5 for reviewer 0"),
        ({"max_papers": None}, "max_papers must be real numbers"),
        ({"max_papers": [1, None]}, "max_papers is nan for reviewer 1"),
        ({"min_papers": np.nan}, "min_papers is nan"),
        ({"conflicts": np.zeros((2, 3))}, r"conflicts has shape \(2, 3\)"),
        ({"conflicts": np.eye(2), "forced": np.eye(2)}, "both forced and in conflict"),
        ({"forced": -np.eye(2)}, "forced has -1.0 in row 0, column 0"),
        ({"conflicts": [[0, np.nan], [0, 0]]}, "conflicts has nan"),
        ({"papers": ["a"]}, "1 paper ids"),
        ({"papers": ["a", "a"]}, "paper id a is listed twice"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        Problem(**{**GOOD, **change})


def test_unknown_solver_and_bad_seed():
    with pytest.raises(InputError, match="Choose from FairSequence"):
        solve(Problem(**GOOD), "fairsequence")
    with pytest.raises(InputError, match="seed"):
        solve(Problem(**GOOD), seed=-1)


def test_the_callers_data_is_left_alone():
    given = {
        "scores": np.array([[0.9, 0.1], [0.8, 0.5]]),
        "demands": [1, 1],
        "max_papers": np.array([1, 1]),
        "min_papers": [5, 0],
        "conflicts": np.array([[0, 0], [0, 1]]),
    }
    before = copy.deepcopy(given)
    assert solve(Problem(**given)).reviewers == [[1], [0]]
    np.testing.assert_equal(given, before)
    assert given["scores"].flags.writeable
    assert given["max_papers"].flags.writeable


def test_unsorted_sparse_input_is_read_and_left_alone():
    scores = csr_array(([0.1, 0.9, 0.4, 0.4], [1, 0, 1, 1], [0, 2, 4]))
    conflicts = coo_array(([0], ([0], [0])), shape=(2, 2))
    assert solve(Problem(scores, 1, 1, conflicts=conflicts)).welfare == pytest.approx(1.7)
    assert scores.indices.tolist() == [1, 0, 1, 1]


def test_a_problem_is_read_only():
    problem = Problem(**GOOD)
    with pytest.raises(AttributeError):
        problem.demands = 2
    with pytest.raises(ValueError, match="read-only"):
        problem.demands[0] = 2


def test_minimums_give_way_with_a_warning():
    problem = Problem([[1, 1, 0]], 1, [1, 0, 1], min_papers=1, allow_zero_scores=False)
    assert problem.min_papers.tolist() == [1, 0, 0]
    lowered, dropped = solve(problem).warnings
    assert "reviewer 1 was above max papers" in lowered
    assert "reviewer 2 is dropped" in dropped
