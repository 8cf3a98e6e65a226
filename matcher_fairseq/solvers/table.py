"""Every solver, and what it can do. No other code tells solvers apart by name."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError
from ..messages.front_ends import FrontEnd
from ..messages.notices import Notice
from ..messages.wording import joined
from .kinds import AboutRun, Refused

if TYPE_CHECKING:
    from ..problem import Problem
    from .found import Found
    from .run import Run


class RulesTaken(Enum):
    """Which of a problem's rules a solver can keep."""

    NONE = auto()
    GROUPS = auto()  # bounds on groups that are the same for every paper, and nothing else
    ALL = auto()


class Compared(Enum):
    """When `compare` runs a solver that was not asked for by name."""

    ALWAYS = auto()
    UNDER_LIMITS = auto()
    NEVER = auto()


class Pace(NamedTuple):
    """The microseconds that one of the matcher's solvers needs for each pair of a venue.

    These are near the quickest that were measured; hard venues took three times as long.
    """

    per_pair: float = 0
    per_assignable_pair: float = 0


@dataclass(frozen=True, kw_only=True)
class Solver:
    """One entry of the table.

    Attributes:
        name: What users call it.
        function: The path, below this package, of its function from `(Problem, Run)` to
            `Found`. It is None for the matcher's own solvers.
        options: The names of the options that it reads.
        rules: The rules that it can keep. Others are refused.
        honours_limits: Whether each pair's chance stays within its probability limit.
        pursues_diversity: Whether it heeds the reward for distinct labels.
        takes_later_changes: Whether it can revise, leave seats open and even the loads.
        beats_fair_sequence: Whether it promises a result that is no worse than FairSequence's.
        reports_marginals: Whether its result comes with each pair's exact chance.
        finds_order: Whether it searches for a picking order, which is then worth saving.
        fairer_solver: Which solver to suggest when this one leaves envy.
        button: Its place among the buttons that the plugin gives the matcher, if it has one.
        compared: When `compare` runs it unasked.
        is_slow: Whether it may need minutes on a venue that the others solve in seconds.
        pace: For one of the matcher's, how long it takes.
        licence_free_twin: For one of the matcher's that needs Gurobi, ours that does its job.
    """

    name: str
    function: str | None = None
    options: tuple[str, ...]
    rules: RulesTaken = RulesTaken.NONE
    honours_limits: bool = False
    pursues_diversity: bool = False
    takes_later_changes: bool = False
    beats_fair_sequence: bool = False
    reports_marginals: bool = False
    finds_order: bool = False
    fairer_solver: str | None = None
    button: int | None = None
    compared: Compared = Compared.ALWAYS
    is_slow: bool = False
    pace: Pace | None = None
    licence_free_twin: str | None = None

    @property
    def is_ours(self) -> bool:
        """Whether it is this package's, and so runs without the matcher."""
        return self.function is not None

    @property
    def works_on_a_draw(self) -> bool:
        """Whether we draw the pairs that it may use, which is how ours honour limits."""
        return self.is_ours and self.honours_limits

    @property
    def needs_gurobi(self) -> bool:
        """Whether it needs a Gurobi licence on all but the smallest venues."""
        return self.licence_free_twin is not None

    def takes_rules_of(self, problem: "Problem") -> bool:
        """Say whether it can keep all the rules that the problem has."""
        if self.rules is RulesTaken.ALL or not problem.rules:
            return True
        are_plain_groups = problem.rules.authors is None and not problem.rules.by_labels
        return self.rules is RulesTaken.GROUPS and are_plain_groups

    def load(self) -> "Callable[[Problem, Run], Found]":
        """Import one of our solvers, and return its function."""
        assert self.function is not None
        module, _, function = self.function.rpartition(".")
        return getattr(import_module(f"{__package__}.{module}"), function)


DEFAULT_SOLVER = "FairSequence"
BASELINE = "FairSequence"  # the solver that FairSequencePlus is never worse than
BUILTIN = "FairSequenceBuiltin"  # the matcher's own FairSequence
BEST_TOTAL = "TPMS"  # the solver whose total is the optimum
FAIREST = "FairSequencePlus"  # the solver to suggest against envy
FOR_LIMITS = "FairRandomized"  # the solver to suggest for a venue with probability limits
FOR_RULES = ("FairSequence", "FairSequencePlus")  # and those to suggest for one with rules

# Any of ours makes a random match when every score is 0, and threads check every result.
_USUAL = ("seed", "threads")

_ENTRIES = (
    Solver(
        name="FairSequence",
        function="picking.fair_sequence",
        options=(*_USUAL, "time_limit"),
        rules=RulesTaken.ALL,
        takes_later_changes=True,
        fairer_solver=FAIREST,
        button=1,
    ),
    Solver(
        name="FairSequencePlus",
        function="plus.fair_sequence_plus",
        options=(*_USUAL, "time_limit", "fairness_budget"),
        rules=RulesTaken.ALL,
        pursues_diversity=True,
        takes_later_changes=True,
        beats_fair_sequence=True,
        button=3,
    ),
    Solver(
        name="FairRandomized",
        function="randomized.fair_randomized",
        options=(*_USUAL, "time_limit", "fairness_budget"),
        rules=RulesTaken.ALL,
        honours_limits=True,
        pursues_diversity=True,
        takes_later_changes=True,
        button=4,
        compared=Compared.UNDER_LIMITS,
    ),
    Solver(
        name="GRRR",
        function="grrr.grrr",
        options=(*_USUAL, "time_limit", "sample_size"),
        rules=RulesTaken.ALL,
        takes_later_changes=True,
        finds_order=True,
        fairer_solver=FAIREST,
        button=2,
    ),
    Solver(
        name="RRR",
        function="grrr.round_robin.in_given_order",
        options=(*_USUAL, "time_limit", "order"),
        rules=RulesTaken.ALL,
        takes_later_changes=True,
        fairer_solver=FAIREST,
        compared=Compared.NEVER,
    ),
    Solver(
        name="WRP",
        function="grrr.round_robin.in_given_order",
        options=(*_USUAL, "time_limit", "order"),
        rules=RulesTaken.ALL,
        takes_later_changes=True,
        fairer_solver=FAIREST,
        compared=Compared.NEVER,
    ),
    Solver(
        name="TPMS",
        function="optimum.tpms",
        options=_USUAL,
        takes_later_changes=True,
    ),
    Solver(
        name="PR4A",
        function="baselines.pr4a.pr4a",
        options=(*_USUAL, "iterations"),
        takes_later_changes=True,
    ),
    Solver(
        name="CRR",
        function="baselines.crr.crr",
        options=(*_USUAL, "welfare_share"),
        takes_later_changes=True,
        is_slow=True,
    ),
    Solver(
        name="OpenFairIR",
        function="baselines.fair_ir.fair_ir",
        options=_USUAL,
        takes_later_changes=True,
        is_slow=True,
    ),
    Solver(
        name="PLRA",
        function="randomized.plra",
        options=(*_USUAL, "perturbation"),
        honours_limits=True,
        reports_marginals=True,
        compared=Compared.UNDER_LIMITS,
    ),
    Solver(
        name="FairFlow",
        options=("threads",),
        pace=Pace(per_pair=15, per_assignable_pair=85),
    ),
    Solver(
        name="MinMax",
        options=("threads",),
        pace=Pace(per_pair=2, per_assignable_pair=15),
    ),
    Solver(
        name="FairIR",
        options=("threads",),
        rules=RulesTaken.GROUPS,
        licence_free_twin="OpenFairIR",
    ),
    Solver(
        name="Randomized",
        options=("threads",),
        honours_limits=True,
        compared=Compared.UNDER_LIMITS,
        pace=Pace(per_pair=10, per_assignable_pair=45),
    ),
    Solver(
        name="PerturbedMaximization",
        options=("threads", "perturbation", "bad_match_thresholds"),
        honours_limits=True,
        compared=Compared.NEVER,
        licence_free_twin="PLRA",
    ),
    Solver(
        name=BUILTIN,
        options=("threads",),
        pace=Pace(per_pair=14),
    ),
)

SOLVERS = {solver.name: solver for solver in _ENTRIES}
OUR_SOLVERS = {name: solver for name, solver in SOLVERS.items() if solver.is_ours}


def our_solver(name: str) -> Solver:
    """Return the entry of one of our solvers, or raise an `InputError` that lists them."""
    if name not in OUR_SOLVERS:
        text = f"There is no solver {name!r}. Choose from {', '.join(OUR_SOLVERS)}."
        raise InputError(Notice(Refused.UNKNOWN_SOLVER, text, {"solver": name}))
    return OUR_SOLVERS[name]


def button_names() -> list[str]:
    """Return the names that the plugin adds to the matcher, in the order of their buttons."""
    by_place = {solver.button: solver.name for solver in _ENTRIES if solver.button is not None}
    return [by_place[place] for place in sorted(by_place)]


def solvers_that_read(option: str) -> list[str]:
    """Return the names of the solvers on which an option has an effect."""
    return [solver.name for solver in _ENTRIES if option in solver.options]


def options_without_effect(
    given: Iterable[str], solvers: Sequence[Solver], front_end: FrontEnd
) -> list[Notice]:
    """Return a warning for each of the given options that none of the solvers reads."""
    names = [solver.name for solver in solvers]
    notices = []
    for option in given:
        if not any(option in solver.options for solver in solvers):
            text = f"{front_end.option(option)} has no effect on {joined(names, 'or')}."
            facts = {"option": option, "solvers": names}
            notices.append(Notice(AboutRun.OPTION_HAS_NO_EFFECT, text, facts))
    return notices
