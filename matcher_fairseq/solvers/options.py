"""What can be set for a run.

Each option is described once, on its field of `Options`. Its check, its flag, the flag's help and
the worker's variable follow from that, and `table` says which solvers read it.
"""

import logging
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Annotated, get_args

from ..errors import InputError
from ..messages.front_ends import LIBRARY, FrontEnd
from ..messages.logs import log, log_notice
from ..messages.notices import Notice
from .kinds import Refused


@dataclass(frozen=True, kw_only=True)
class Numbers:
    """The numbers that an option accepts.

    Attributes:
        description: Them in words, to follow "must be".
        least: The lowest, which is itself accepted unless `excludes_least`.
        most: The highest.
        are_whole: Whether fractions are refused.
    """

    description: str
    least: float = 0
    most: float = math.inf
    excludes_least: bool = False
    are_whole: bool = False

    def accept(self, value: object) -> bool:
        """Say whether the value is one of these numbers."""
        if not isinstance(value, Real):
            return False
        if self.are_whole and not isinstance(value, Integral):
            return False
        if self.excludes_least and value == self.least:
            return False
        return bool(self.least <= value <= self.most)  # type: ignore[operator]

    def refusal(self, value: object, what: str) -> InputError:
        """Return the error for a value that is not accepted. `what` names where it was given."""
        text = f"{what} must be {self.description}, not {value!r}."
        return InputError(Notice(Refused.BAD_OPTION, text, {"what": what, "value": value}))

    def check(self, value: object, what: str) -> None:
        """Raise an `InputError` that names `what`, unless the value is accepted."""
        if not self.accept(value):
            raise self.refusal(value, what)


def whole_numbers(least: int) -> Numbers:
    """Return the whole numbers from `least` up."""
    return Numbers(description=f"a whole number, {least} or more", least=least, are_whole=True)


@dataclass(frozen=True, kw_only=True)
class Option:
    """The description of one option.

    Attributes:
        title: What an error calls it.
        meaning: What it does, for the flag's help.
        placeholder: What stands for its value in the help.
        numbers: The values that it accepts, or None if it is not one number.
        usual: What happens without it, where its default value does not say so.
        in_worker: Whether a variable sets it in the worker.
    """

    title: str
    meaning: str
    placeholder: str
    numbers: Numbers | None = None
    usual: str = ""
    in_worker: bool = False


SEED = Option(
    title="The seed",
    meaning="repeat a run in which chance plays a part",
    placeholder="N",
    numbers=whole_numbers(0),
    in_worker=True,
)
THREADS = Option(
    title="The number of threads",
    meaning="the most threads to use",
    placeholder="N",
    numbers=whole_numbers(1),
    usual="one per core",
    in_worker=True,
)
SAMPLE_SIZE = Option(
    title="The sample size",
    meaning="papers to try per step; 0 for all",
    placeholder="N",
    numbers=whole_numbers(0),
    usual="100 above 1,000 papers",
    in_worker=True,
)
TIME_LIMIT = Option(
    title="The time limit",
    meaning="when to stop exchanging reviewers, or repairing under rules",
    placeholder="SECONDS",
    numbers=Numbers(description="seconds above 0", excludes_least=True),
    usual="a fixed amount of work",
    in_worker=True,
)
FAIRNESS_BUDGET = Option(
    title="The fairness budget",
    meaning="the part of the total that may be spent on low papers",
    placeholder="PERCENT",
    numbers=Numbers(description="0 to 100 percent", most=100),
    usual="0.4 to 0.95, by the venue",
    in_worker=True,
)
ORDER = Option(
    title="The order",
    meaning="the picking order, one paper a row",
    placeholder="FILE",
    usual="by id",
)
ITERATIONS = Option(
    title="The number of iterations",
    meaning="how many iterations to run; 0 for all",
    placeholder="N",
    numbers=whole_numbers(0),
)
WELFARE_SHARE = Option(
    title="The welfare share",
    meaning="the part of the largest total score that must be reached",
    placeholder="SHARE",
    numbers=Numbers(description="0 to 1, such as 0.99", most=1),
)
PERTURBATION = Option(
    title="The perturbation",
    meaning="how strongly to spread the chances over more pairs",
    placeholder="X",
    numbers=Numbers(description="0 or more"),
)
BAD_MATCH_THRESHOLDS = Option(
    title="The bad match thresholds",
    meaning="bounds on bad matches, as in the matcher",
    placeholder="X",
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of one run, checked when they are made, and where the run reports.

    Attributes:
        progress: Whether long steps show a bar.
        log: Where the run's messages go.
        front_end: In whose words they are put.

    Raises:
        InputError: If an option has a value that it does not accept.
    """

    time_limit: Annotated[float | None, TIME_LIMIT] = None
    seed: Annotated[int | None, SEED] = None
    sample_size: Annotated[int | None, SAMPLE_SIZE] = None
    threads: Annotated[int | None, THREADS] = None
    fairness_budget: Annotated[float | None, FAIRNESS_BUDGET] = None
    order: Annotated[Sequence[int] | None, ORDER] = None
    iterations: Annotated[int, ITERATIONS] = 1
    welfare_share: Annotated[float, WELFARE_SHARE] = 0.99
    perturbation: Annotated[float, PERTURBATION] = 0.0
    bad_match_thresholds: Annotated[Sequence[float] | None, BAD_MATCH_THRESHOLDS] = None

    progress: bool = False
    log: logging.Logger = log
    front_end: FrontEnd = LIBRARY

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            value = getattr(self, name)
            is_unset = value is None and DEFAULTS[name] is None
            if option.numbers and not is_unset:
                option.numbers.check(value, option.title)

    def given(self) -> list[str]:
        """Return the names of the options that are not at their defaults."""
        return [name for name in OPTIONS if not self._is_default(name)]

    def only(self, names: Collection[str]) -> "Options":
        """Return these options, with all but the named ones back at their defaults."""
        others = {name: DEFAULTS[name] for name in OPTIONS if name not in names}
        return replace(self, **others)

    def warn(self, notice: Notice) -> None:
        """Log a warning that cannot wait for the end of the run."""
        log_notice(notice, self.front_end, self.log)

    def _is_default(self, name: str) -> bool:
        value = getattr(self, name)
        if DEFAULTS[name] is None:
            return value is None
        return bool(value == DEFAULTS[name])


def _described_options() -> dict[str, Option]:
    """Collect the descriptions on the fields of `Options`."""
    described = {}
    for field in fields(Options):
        for annotation in get_args(field.type):
            if isinstance(annotation, Option):
                described[field.name] = annotation
    return described


OPTIONS = _described_options()
DEFAULTS = {name: getattr(Options, name) for name in OPTIONS}
