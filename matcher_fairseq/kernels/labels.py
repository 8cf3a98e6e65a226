"""What a reviewer's label adds to a paper, where diversity is wished for."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..problem.arrays import Ints, read_only
from ..problem.diversity import NO_LABEL
from .bundles import Bundles
from .jit import inlined, wide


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
    return labels.reward * _new_labels(labels, bundles, paper, reviewer, seat)


@inlined
def change_in_labels(labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int) -> int:
    """Return by how many the paper's labels grow if the reviewer takes over this seat."""
    if labels.reward == 0:
        return wide(0)
    gained = _new_labels(labels, bundles, paper, reviewer, seat)
    return gained - _new_labels(labels, bundles, paper, bundles.reviewers[seat], seat)


@inlined
def _new_labels(labels: Labels, bundles: Bundles, paper: int, reviewer: int, seat: int) -> int:
    """Return 1 if the reviewer has a rewarded label that the paper lacks outside the seat, or 0."""
    if labels.reward == 0 or labels.of_reviewer[reviewer] == NO_LABEL:
        return wide(0)
    first = bundles.starts[paper]
    for other in range(first, first + bundles.sizes[paper]):
        has_same = labels.of_reviewer[bundles.reviewers[other]] == labels.of_reviewer[reviewer]
        if has_same and other != seat:
            return wide(0)
    return wide(1)
