"""What `Problem` refuses, what it warns of, and that it leaves the caller's data alone."""

import copy
from typing import NamedTuple

import numpy as np
import pytest
from scipy.sparse import coo_array, csr_array

from matcher_fairseq import InputError, Problem, solve
from matcher_fairseq.problem.kinds import AboutProblem, BadProblem
from matcher_fairseq.solvers.kinds import Refused

GOOD = {"scores": [[0.9, 0.1], [0.2, 0.8]], "demands": 1, "max_papers": 1}


class BadInput(NamedTuple):
    """A change to the good arguments, and the error that it must cause."""

    change: dict
    kind: BadProblem
    facts: dict  # some of the error's facts
    message: str  # a pattern: the message itself must name the cause and the place


def with_rule(**changes):
    """Return the arguments for one attribute rule, which is a good one but for the changes."""
    rule = {"name": "Senior", "comparator": ">=", "bound": 1, "members": [0]}
    return {"attribute_constraints": [rule | changes]}


BAD_SCORES = [
    BadInput(
        {"scores": [[1, 2], [np.nan, 1]]},
        BadProblem.BAD_SCORE,
        {"paper": "1", "reviewer": "0"},
        "paper 1 and reviewer 0 is nan",
    ),
    BadInput(
        {"scores": [[1, -np.inf], [1, 1]], "reviewers": "xy"},
        BadProblem.BAD_SCORE,
        {"paper": "0", "reviewer": "y", "value": -np.inf},
        "reviewer y is -inf",
    ),
    BadInput(
        {"scores": csr_array([[1, 0], [0, np.inf]])},
        BadProblem.BAD_SCORE,
        {"paper": "1", "reviewer": "1", "value": np.inf},
        "paper 1 and reviewer 1 is inf",
    ),
    BadInput(
        {"scores": csr_array(np.eye(2)), "default_score": np.nan},
        BadProblem.BAD_DEFAULT_SCORE,
        {"what": "default_score"},
        "default_score",
    ),
    BadInput(
        {"scores": [[1, 2], [3]]}, BadProblem.NOT_AN_ARRAY, {"what": "scores"}, "equal length"
    ),
    BadInput(
        {"scores": [["a", "b"]]}, BadProblem.NOT_REAL_NUMBERS, {"what": "scores"}, "real numbers"
    ),
    BadInput(
        {"scores": np.ma.masked_equal([[1, 2]], 1)},
        BadProblem.MASKED_ENTRIES,
        {"what": "scores"},
        "masked",
    ),
    BadInput({"scores": []}, BadProblem.NO_SCORE_MATRIX, {"shape": (0,)}, "at least one paper"),
    BadInput(
        {"scores": np.zeros((2, 0))},
        BadProblem.NO_SCORE_MATRIX,
        {"shape": (2, 0)},
        "at least one paper and one reviewer",
    ),
    BadInput(
        {"scores": csr_array((1, 1_000_001))},
        BadProblem.TOO_MANY_PARTICIPANTS,
        {"what": "reviewers", "value": 1_000_001},
        "1,000,001 reviewers",
    ),
]

BAD_COUNTS = [
    BadInput(
        {"demands": [1, 1, 1]},
        BadProblem.WRONG_SHAPE,
        {"what": "demands", "shape": (3,), "expected": (2,)},
        "demands has 3 entries.*2 papers",
    ),
    BadInput(
        {"demands": [1, -1]},
        BadProblem.BAD_COUNT,
        {"what": "demands", "paper": "1", "value": -1},
        "demands is -1 for paper 1",
    ),
    BadInput(
        {"demands": [1, 1001]},
        BadProblem.DEMAND_TOO_HIGH,
        {"paper": "1", "value": 1001},
        "Paper 1 demands 1,001",
    ),
    BadInput(
        {"max_papers": [1.5, 1]},
        BadProblem.BAD_COUNT,
        {"what": "max_papers", "reviewer": "0", "value": 1.5},
        "max_papers is 1.5 for reviewer 0",
    ),
    BadInput(
        {"max_papers": None},
        BadProblem.NOT_REAL_NUMBERS,
        {"what": "max_papers"},
        "max_papers must be real numbers",
    ),
    BadInput(
        {"max_papers": [1, None]},
        BadProblem.BAD_COUNT,
        {"what": "max_papers", "reviewer": "1"},
        "max_papers is nan for reviewer 1",
    ),
    BadInput(
        {"min_papers": np.nan}, BadProblem.BAD_COUNT, {"what": "min_papers"}, "min_papers is nan"
    ),
]

BAD_PAIRS = [
    BadInput(
        {"conflicts": np.zeros((2, 3))},
        BadProblem.WRONG_SHAPE,
        {"what": "conflicts", "shape": (2, 3), "expected": (2, 2)},
        r"conflicts has shape \(2, 3\)",
    ),
    BadInput(
        {"conflicts": np.eye(2), "forced": np.eye(2)},
        BadProblem.FORCED_CONFLICT,
        {"paper": "0", "reviewer": "0", "is_by_limit": False},
        "both forced and in conflict",
    ),
    BadInput(
        {"probability_limits": [[1, 1], [0, 1]], "forced": [[0, 0], [1, 0]]},
        BadProblem.FORCED_CONFLICT,
        {"paper": "1", "reviewer": "0", "is_by_limit": True},
        "by a probability limit of 0",
    ),
    BadInput(
        {"forced": -np.eye(2)},
        BadProblem.BAD_CELL,
        {"what": "forced", "row": 0, "column": 0, "value": -1},
        "forced has -1.0 in row 0, column 0",
    ),
    BadInput(
        {"conflicts": [[0, np.nan], [0, 0]]},
        BadProblem.BAD_CELL,
        {"what": "conflicts", "row": 0, "column": 1},
        "conflicts has nan",
    ),
    BadInput(
        {"probability_limits": [[1, 1], [1, 2]]},
        BadProblem.BAD_LIMIT,
        {"paper": "1", "reviewer": "1", "value": 2},
        "paper 1 and reviewer 1 is 2",
    ),
]

BAD_IDS = [
    BadInput(
        {"papers": ["a"]},
        BadProblem.WRONG_NUMBER_OF_IDS,
        {"what": "papers", "value": 1, "expected": 2},
        "1 paper ids",
    ),
    BadInput(
        {"papers": ["a", "a"]},
        BadProblem.DUPLICATE_ID,
        {"what": "papers", "value": "a"},
        "paper id a is listed twice",
    ),
]

BAD_RULES = [
    BadInput({"attribute_constraints": [{}]}, BadProblem.INCOMPLETE_RULE, {"rule": 1}, "rule 1"),
    BadInput(
        with_rule(comparator=">"),
        BadProblem.BAD_COMPARATOR,
        {"rule": "Senior", "value": ">"},
        "comparator of Senior",
    ),
    BadInput(
        with_rule(members=[2]), BadProblem.BAD_MEMBERS, {"rule": "Senior"}, "members of Senior"
    ),
    BadInput({"institutions": ["a"]}, BadProblem.BAD_INSTITUTIONS, {"expected": 2}, "institutions"),
    BadInput({"bids": np.eye(2)}, BadProblem.BIDS_WITHOUT_AUTHORS, {"what": "bids"}, "authors"),
]


@pytest.mark.parametrize(
    "case", BAD_SCORES + BAD_COUNTS + BAD_PAIRS + BAD_IDS + BAD_RULES, ids=lambda case: case.message
)
def test_bad_input_is_named(case):
    with pytest.raises(InputError, match=case.message) as caught:
        Problem(**(GOOD | case.change))
    assert caught.value.kind is case.kind
    for name, value in case.facts.items():
        assert caught.value.notice.facts[name] == value, name


def test_an_unknown_solver_is_refused_with_the_choices():
    with pytest.raises(InputError, match="Choose from FairSequence") as caught:
        solve(Problem(**GOOD), "fairsequence")
    assert caught.value.kind is Refused.UNKNOWN_SOLVER


def test_a_bad_seed_is_named():
    with pytest.raises(InputError, match="seed") as caught:
        solve(Problem(**GOOD), seed=-1)
    assert caught.value.kind is Refused.BAD_OPTION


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
    values = [0.1, 0.9, 0.4, 0.4]
    columns = [1, 0, 1, 1]  # the first row is out of order, and the second repeats a cell
    starts = [0, 2, 4]
    scores = csr_array((values, columns, starts))
    stored_zero = coo_array(([0], ([0], [0])), shape=(2, 2))  # which is no conflict
    assert solve(Problem(scores, 1, 1, conflicts=stored_zero)).welfare == pytest.approx(1.7)
    assert scores.indices.tolist() == columns


def test_a_problem_is_read_only():
    problem = Problem(**GOOD)
    with pytest.raises(AttributeError):
        problem.demands = 2
    with pytest.raises(ValueError, match="read-only"):
        problem.demands[0] = 2


def test_minimums_give_way_with_a_warning():
    problem = Problem(
        [[1, 1, 0]], demands=1, max_papers=[1, 0, 1], min_papers=1, allow_zero_scores=False
    )
    assert problem.min_papers.tolist() == [1, 0, 0]

    result = solve(problem)
    lowered, dropped = result.notices
    assert lowered.kind is AboutProblem.MINIMUM_LOWERED
    assert lowered.facts["reviewers"] == ["1"]
    assert dropped.kind is AboutProblem.MINIMUM_DROPPED
    assert dropped.facts["reviewers"] == ["2"]
    assert "reviewer 1 was above max papers" in result.warnings[0]
    assert "reviewer 2 is dropped" in result.warnings[1]


@pytest.mark.parametrize(
    ("argument", "what_gives_it_effect"),
    [
        ("default_score", {"scores": csr_array(np.eye(2))}),
        ("max_per_institution", {"institutions": ["a", "b"]}),
    ],
)
def test_an_argument_without_effect_gets_a_warning(argument, what_gives_it_effect):
    arguments = GOOD | {argument: 2}
    (notice,) = Problem(**arguments).notices
    assert notice.kind is AboutProblem.ARGUMENT_HAS_NO_EFFECT
    assert notice.facts["what"] == argument
    assert Problem(**(arguments | what_gives_it_effect)).notices == ()


HUGE = 10**400


@pytest.mark.parametrize(
    "arguments",
    [
        {"max_papers": HUGE},
        {"max_papers": [HUGE, 1]},
        {"institutions": ["a", "a"], "max_per_institution": HUGE},
        {"attribute_constraints": [{"comparator": "<=", "bound": HUGE, "members": [0]}]},
        {"attribute_constraints": [{"comparator": ">=", "bound": HUGE, "members": [0, 1]}]},
    ],
    ids=lambda arguments: next(iter(arguments)),
)
def test_a_bound_of_400_digits_is_only_a_high_one(arguments):
    problem = Problem(**{"scores": [[2, 1]], "demands": 1, "max_papers": 1, **arguments})
    assert solve(problem, time_limit=HUGE).reviewers == [[0]]


@pytest.mark.parametrize("name", ["demands", "probability_limits", "diversity_reward", "scores"])
@pytest.mark.parametrize("sign", [1, -1])
def test_any_other_number_of_400_digits_is_refused(name, sign):
    value = [[sign * HUGE, 1]] if name == "scores" else sign * HUGE
    arguments = {"scores": [[2, 1]], "demands": 1, "max_papers": 1, "diversity": ["a", "b"]}
    with pytest.raises(InputError):
        Problem(**{**arguments, name: value})
