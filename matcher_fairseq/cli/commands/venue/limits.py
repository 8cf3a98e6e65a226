"""Keeps a result that ignores the probability limits from being posted by oversight.

The default solver is deterministic. A chair who names a solver has made a choice, and is only
warned if it cannot honour the limits.
"""

from pathlib import Path

from ....errors import InputError
from ....files.run_record import Record, read_record
from ....files.saving.archive import of_same_run
from ....files.saving.results import RECORD
from ....files.snapshot import Settings as Form
from ....messages.logs import warn
from ....messages.notices import Notice
from ....problem.probability_limits import NO_LIMIT
from ....solvers.table import DEFAULT_SOLVER, FOR_LIMITS, SOLVERS
from ...kinds import AboutCommand, CommandRefused
from ...settings import CommandSettings

NO_KNOWN_DRAW = Notice(
    AboutCommand.PUSHED_WITHOUT_KNOWN_DRAW,
    "There are probability limits, but no run.toml beside this assignment shows a solver that "
    f"honours them, as {FOR_LIMITS} does. The pairs alone cannot show it.",
)


def has_limit_for_all(settings: CommandSettings, form: Form) -> bool:
    """Say whether the flag, or else the form, limits every pair. That needs no download.

    A form's limit that is out of range counts, as the chair has tried to set one.
    """
    given = settings.sources.probability_limits
    if isinstance(given, Path):
        return False
    limit = form.probability_limit if given is None else given
    return limit != NO_LIMIT


def check_solver_is_named(settings: CommandSettings) -> None:
    """Raise an `InputError` if the default solver would run. It is for a post under limits."""
    if not settings.solving.is_solver_named:
        raise _refusal(
            f"the default solver, {DEFAULT_SOLVER}, would ignore it. Give --solver {FOR_LIMITS} "
            f"to honour it, or --solver {DEFAULT_SOLVER} to post without it."
        )


def check_how_it_was_solved(assignment: Path) -> None:
    """Look a saved assignment up in its run's record. It is for a push under limits.

    Raises:
        InputError: If it came from the default solver, which nobody named.
    """
    record = _record_beside(assignment)
    if record is not None and "solver" not in record:
        raise _refusal(
            f"{assignment} is from the default solver, which ignored it. Match again with "
            f"--solver {FOR_LIMITS} to honour it, or add --probability_limits 1 to post without it."
        )
    solver = None if record is None else SOLVERS.get(str(record["solver"]))
    if solver is None or not solver.honours_limits:
        warn([NO_KNOWN_DRAW])


def _record_beside(assignment: Path) -> Record | None:
    """Return the record of the run that saved an assignment, or None if there is none to read."""
    if not assignment.name.startswith("assignments"):
        return None
    try:
        record = read_record(of_same_run(assignment, RECORD))
    except InputError:
        return None
    is_written_by_hand = "version" not in record
    return None if is_written_by_hand else record


def _refusal(cause_and_remedy: str) -> InputError:
    text = f"Nothing was posted: there is a probability limit, and {cause_and_remedy}"
    facts = {"better_solver": FOR_LIMITS}
    return InputError(Notice(CommandRefused.LIMIT_NEEDS_SOLVER, text, facts))
