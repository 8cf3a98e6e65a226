"""What a venue's form adds to the settings for solving.

The form is the assignment configuration that a chair fills in on OpenReview. Its button is the
solver that was chosen there. Its demands, loads and probability limit are part of the problem, so
`files.pulled` applies those.
"""

from dataclasses import replace
from types import MappingProxyType

from ..errors import InputError
from ..files.snapshot import Settings as Form
from ..messages.logs import warn
from ..messages.notices import Notice
from ..solvers.table import SOLVERS, Solver, solvers_that_read
from .kinds import AboutCommand, CommandRefused
from .settings import CommandSettings, OptionValue, SolvingSettings


def with_form(solving: SolvingSettings, form: Form) -> SolvingSettings:
    """Return the settings in which the form fills what no flag or settings file has given."""
    options = {**_options_in_form(form, SOLVERS[solving.solver]), **solving.options}
    num_alternates = form.alternates if solving.num_alternates is None else solving.num_alternates
    return replace(solving, options=MappingProxyType(options), num_alternates=num_alternates)


def _options_in_form(form: Form, solver: Solver) -> dict[str, OptionValue]:
    """Return those of the form's values that are meant for this solver, by the option's name."""
    options: dict[str, OptionValue] = {"bad_match_thresholds": tuple(form.bad_match_thresholds)}
    # Every form has a perturbation, wanted or not. The matcher's solvers take it as they would on
    # OpenReview; ours only if the chair's choice of button shows that it is wanted.
    is_wanted = form.solver in solvers_that_read("perturbation")
    if is_wanted or not solver.is_ours:
        options["perturbation"] = form.perturbation
    return {name: value for name, value in options.items() if name in solver.options}


def check_form(settings: CommandSettings, form: Form) -> None:
    """Warn if the form's button is not the solver that runs, and refuse a limit that is unusable.

    Raises:
        InputError: If the solver honours probability limits, the form's is out of range, and no
            flag gives another.
    """
    solver = SOLVERS[settings.solving.solver]
    if form.solver and form.solver != solver.name:
        text = f"{solver.name} runs, though the form's button is {form.solver}; --solver decides."
        facts = {"solver": solver.name, "button": form.solver}
        warn([Notice(AboutCommand.FORM_HAS_OTHER_SOLVER, text, facts)])

    needs_forms_limit = solver.honours_limits and settings.sources.probability_limits is None
    fault = form.limit_fault()
    if needs_forms_limit and fault:
        limit = {"limit": form.probability_limit}
        raise InputError(Notice(CommandRefused.UNUSABLE_LIMIT_IN_FORM, fault, limit))
