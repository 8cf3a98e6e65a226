"""What a reviewer's label adds to a paper, where diversity is wished for."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Ints, read_only
from ..problem.diversity import NO_LABEL
from .bundles import Bundles
from .jit import inlined


class Labels(NamedTuple):
    """The reviewers' labels, and the points that each distinct one on a paper earns."""

    of_reviewer: Ints
    reward: float


def labels_of(problem: Problem, reward: float) -> Labels:
    """Return the problem's labels at this reward. Without any, nobody has one."""
    if problem.diversity is None:
        return Labels(read_only(np.full(problem.shape[1], NO_LABEL, np.int64)), 0.0)
    return Labels(problem.diversity.labels, float(reward))


@inlined
def reward_for(labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int) -> float:
    """Return the reward if the reviewer has a label that the paper lacks outside this seat."""
    if labels.reward == 0 or labels.of_reviewer[reviewer] == NO_LABEL:
        return 0.0
    first = bundles.starts[paper]
    for other in range(first, first + bundles.sizes[paper]):
        has_same = labels.of_reviewer[bundles.reviewers[other]] == labels.of_reviewer[reviewer]
        if has_same and other != seat:
            return 0.0
    return labels.reward


@inlined
def reward_of_exchange(
    labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int
) -> float:
    """Return how the paper's rewards change if the reviewer takes over this seat."""
    if labels.reward == 0:
        return 0.0
    gained = reward_for(labels, bundles, paper, reviewer, seat)
    return gained - reward_for(labels, bundles, paper, bundles.reviewers[seat], seat)
