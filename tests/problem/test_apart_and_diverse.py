import numpy as np
import pytest
from scipy.sparse import csr_array

from matcher_fairseq import InputError, Problem
from matcher_fairseq.problem.breaches import find_breaches
from matcher_fairseq.problem.kinds import AboutProblem, BadProblem
from matcher_fairseq.problem.pairs import Pairs

SCORES = [[4, 3, 2, 1], [1, 2, 1, 1], [8, 1, 1, 1]]


def venue(**more):
    return Problem(SCORES, 2, 3, reviewers="abcd", **more)


@pytest.mark.parametrize("as_matrix", [np.array, csr_array])
def test_each_couple_is_one_rule_whichever_way_round_it_is_marked(as_matrix):
    marked = [[1, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0]]
    problem = venue(keep_apart=as_matrix(marked))
    assert problem.rules.names() == ["at most 1 of a and b", "at most 1 of b and d"]
    pairs = Pairs.from_lists([[0, 1], [0, 3], [1, 2]], problem.shape)
    assert [breach.kind for breach in find_breaches(problem, pairs)] == ["keep apart"]


def test_diversity_counts_distinct_known_labels_per_review():
    diversity = venue(diversity=["north", "north", "south", None]).diversity
    pairs = Pairs.from_lists([[0, 1], [0, 2, 3], []], (3, 4))
    assert diversity.labels_per_paper(pairs).tolist() == [1, 2, 0]
    assert diversity.reached_by(pairs) == pytest.approx((1 / 2 + 2 / 3) / 2)


def test_blank_labels_are_unknown():
    labels = venue(diversity=["", float("nan"), None, 0]).diversity.labels
    assert labels.tolist() == [-1, -1, -1, 0]


def test_the_default_reward_is_a_twentieth_of_the_median_papers_best_score():
    assert venue(diversity=list("nnss")).diversity.reward == pytest.approx(0.2)


def test_the_default_reward_is_not_zero_where_most_papers_have_no_score():
    problem = Problem([[0, 0], [0, 0], [2, 0]], 1, 3, diversity=["n", "s"])
    assert problem.diversity.reward == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("more", "kind"),
    [
        ({"keep_apart": np.zeros((3, 4))}, BadProblem.WRONG_SHAPE),
        ({"diversity": "nnss"}, BadProblem.BAD_LABELS),
        ({"diversity": ["n"]}, BadProblem.BAD_LABELS),
        ({"diversity": ["n", "n", "s", ["n", "s"]]}, BadProblem.BAD_LABELS),
        ({"diversity": list("nnss"), "diversity_reward": -1}, BadProblem.BAD_REWARD),
        ({"diversity": list("nnss"), "diversity_reward": float("nan")}, BadProblem.BAD_REWARD),
        ({"diversity": list("nnss"), "diversity_reward": "1"}, BadProblem.BAD_REWARD),
    ],
)
def test_bad_arguments_are_refused(more, kind):
    with pytest.raises(InputError) as error:
        venue(**more)
    assert error.value.kind is kind


def test_a_reward_without_labels_gets_a_warning():
    kinds = [notice.kind for notice in venue(diversity_reward=0.1).notices]
    assert kinds == [AboutProblem.ARGUMENT_HAS_NO_EFFECT]
