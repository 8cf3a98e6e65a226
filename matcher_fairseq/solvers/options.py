"""What a solver is given, and what it gives back."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import NamedTuple

from ..errors import InputError
from ..problem.pairs import Pairs


def check_whole(value: object, what: str, least: int) -> None:
    if not (isinstance(value, Integral) and int(value) >= least):
        raise InputError(f"{what} must be a whole number, {least} or more, not {value!r}.")


@dataclass(frozen=True)
class Options:
    """Each solver reads the ones that concern it."""

    seed: int | None = None
    progress: bool = False
    order: Sequence[int] | None = None
    sample_size: int | None = None  # 0 is an exact search
    threads: int | None = None
    iterations: int = 1  # of PR4A; 0 is all
    time_limit: float | None = None
    fairness_budget: float | None = None  # percent
    perturbation: float = 0.0  # of PLRA
    welfare_share: float = 0.99  # CRR's target
    log: logging.Logger = field(default_factory=lambda: logging.getLogger("matcher_fairseq"))

    def __post_init__(self) -> None:
        check_whole(self.seed or 0, "The seed", 0)
        check_whole(self.sample_size or 0, "The sample size", 0)
        check_whole(self.iterations, "The number of iterations", 0)
        check_whole(1 if self.threads is None else self.threads, "The number of threads", 1)
        if self.time_limit is not None and not (
            isinstance(self.time_limit, Real) and self.time_limit > 0
        ):
            raise InputError(f"The time limit must be seconds above 0, not {self.time_limit!r}.")
        budget = self.fairness_budget
        if budget is not None and not (isinstance(budget, Real) and 0 <= budget <= 100):
            raise InputError(f"The fairness budget must be 0 to 100 percent, not {budget!r}.")
        if not (isinstance(self.perturbation, Real) and 0 <= self.perturbation <= 1000):
            raise InputError(f"The perturbation must be 0 to 1,000, not {self.perturbation!r}.")
        if not (isinstance(self.welfare_share, Real) and 0 <= self.welfare_share <= 1):
            raise InputError(
                f"The welfare share must be 0 to 1, such as 0.99, not {self.welfare_share!r}."
            )


class Found(NamedTuple):
    """A solver's answer, before it has been checked."""

    pairs: Pairs
    method: str
    order: tuple[int, ...] | None = None
    seed: int | None = None
