"""Runs several solvers on one problem, each in a process that can be stopped."""

from typing import TYPE_CHECKING, NamedTuple

from ..messages.notices import Notice

if TYPE_CHECKING:
    from ..auditing.audit import Audit


class Run(NamedTuple):
    """One row of a comparison. Without an audit, `note` says what went wrong."""

    name: str
    audit: "Audit | None"
    seconds: float | None = None
    note: str = ""
    uncompiled: bool = False  # so its time says little
    honours_limits: bool | None = None  # unknown for a run that was made elsewhere
    notes: tuple[Notice, ...] = ()
    is_revision: bool = False  # so the limits hold only for the pairs that it added
    remedy: str = ""  # only where the solver was not run: what would let it
