"""Runs several solvers on one problem, each in a process that can be stopped.

`skipping` says which are not worth starting. `runner` hands a `Job` to a `child` process for each
of the others. Either way, a solver ends up as a `Run`. What travels as a pickle is defined here, as
`child` runs as `__main__`, where the parent would not find it.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from ..messages.kinds import NotRun
from ..messages.notices import Notice
from ..problem import Problem
from ..problem.pairs import Pairs
from ..solvers.options import Options

if TYPE_CHECKING:
    from ..auditing.audit import Audit

FAILED = "failed: "  # starts the setback of a solver that ended in an error


@dataclass(frozen=True)
class Run:
    """One row of a comparison. It has either an `audit` or a `setback`.

    Attributes:
        name: The solver's name, or what the user calls a run that was made elsewhere.
        audit: The audit of its assignment, if it gave one.
        setback: Why it gave none. The text follows the solver's name: "timed out after 300 s".
        seconds: How long the solver took, if that is known.
        method: How the solver found the assignment, as text for people.
        uncompiled: Whether kernels ran as plain Python, so that the time says little.
        honours_limits: Whether the solver keeps to probability limits; None if that is unknown.
        notes: The lines that the solver added to its summary.
        is_revision: Whether it revised an assignment, so that limits hold only for added pairs.
        is_saved: Whether it was made elsewhere, and only audited here.
        varied: Its value of each setting that differs between rows. They end its name too.
    """

    name: str
    audit: "Audit | None" = None
    _: KW_ONLY
    setback: Notice | None = None
    seconds: float | None = None
    method: str = ""
    uncompiled: bool = False
    honours_limits: bool | None = None
    notes: tuple[Notice, ...] = ()
    is_revision: bool = False
    is_saved: bool = False
    varied: Mapping[str, str] = field(default_factory=dict)

    def under(self, varied: Mapping[str, str]) -> "Run":
        """Return the run as the row for these settings."""
        return replace(self, name=self.name + _ending(varied), varied=varied)

    @property
    def plain_name(self) -> str:
        """Its name without the varied settings."""
        return self.name.removesuffix(_ending(self.varied))

    @property
    def is_invalid(self) -> bool:
        """Whether it gave an assignment that is not valid."""
        return self.audit is not None and not self.audit.valid

    def marked(self, name: str) -> str:
        """Return a name of the run, with a mark if its assignment is not valid."""
        return f"{name} (not valid)" if self.is_invalid else name

    @property
    def why_skipped(self) -> Notice | None:
        """The reason why the solver was not even started, or None if it was."""
        if self.setback is not None and isinstance(self.setback.kind, NotRun):
            return self.setback
        return None


def _ending(varied: Mapping[str, str]) -> str:
    return "".join(f" {key}={value}" for key, value in varied.items())


class Job(NamedTuple):
    """The work of one comparison."""

    problem: Problem
    options: dict[str, Options]  # by solver's name, also for the solver that finds the optimum
    has_even_loads: bool = False  # if so, the problem's optimum is not the venue's


@dataclass(frozen=True, kw_only=True)
class ChildOutcome:
    """What came of one solver: its `pairs` or a `setback`. The other fields are as in `Run`."""

    pairs: Pairs | None = None
    setback: Notice | None = None
    seconds: float | None = None
    method: str = ""
    uncompiled: bool = False
    notes: tuple[Notice, ...] = ()
