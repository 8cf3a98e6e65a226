"""Whether a run's seed must be kept from the reviewers."""

from ..problem import Problem

KEEP_SECRET = "keep it secret, and do not pick among reruns: either would break the limits"
SMALLEST_UNGUESSABLE_SEED = 2**64


def is_guessable(seed: int) -> bool:
    """Say whether someone could find the seed by trying all shorter ones."""
    return seed < SMALLEST_UNGUESSABLE_SEED


def is_secret(seed: int | None, problem: Problem, *, made_a_draw: bool = False) -> bool:
    """Say whether the seed of a run on this problem is secret.

    It is if it made a draw, or if it may have made one in another run: the venue has probability
    limits, or the seed is as long as those that draws make up.
    """
    if seed is None:
        return False
    return made_a_draw or bool(problem.limits) or not is_guessable(seed)
