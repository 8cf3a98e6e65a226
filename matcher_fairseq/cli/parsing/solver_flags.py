"""The flags that choose and tune solvers, made from the tables of solvers and of their options."""

from collections.abc import Callable
from pathlib import Path

from ...messages.wording import joined
from ...solvers.options import DEFAULTS, OPTIONS
from ...solvers.table import DEFAULT_SOLVER, OUR_SOLVERS, SOLVERS, Compared, solvers_that_read
from ..settings import ComparingSettings
from . import values
from .flag import Flag, Takes, file_flag, group

# An option that is not named here is a count or a finite number. Its range is checked by `Options`.
_SPECIAL_PARSERS: dict[str, Callable[[str], object]] = {
    "seed": values.whole_number,  # a secret one is far larger than any count
    "time_limit": values.seconds,
    "order": Path,
}
_OPTIONS_WITH_SEVERAL_VALUES = ("bad_match_thresholds",)


def _option_flags() -> list[Flag]:
    """Return a flag for each of the solvers' options."""
    flags = []
    for name in OPTIONS:
        takes = Takes.SEVERAL if name in _OPTIONS_WITH_SEVERAL_VALUES else Takes.ONE
        flags.append(
            Flag(
                name,
                _help_of(name),
                metavar=OPTIONS[name].placeholder,
                parse=_parser_of(name),
                takes=takes,
            )
        )
    return flags


def _parser_of(option: str) -> Callable[[str], object]:
    """Return the function that parses one value of an option."""
    if option in _SPECIAL_PARSERS:
        return _SPECIAL_PARSERS[option]
    numbers = OPTIONS[option].numbers
    if numbers is not None and numbers.are_whole:
        return values.count
    return values.finite_number


def _help_of(option: str) -> str:
    """Return whom an option is for, unless that is all of ours; what it does; and its default."""
    text = OPTIONS[option].meaning
    readers = solvers_that_read(option)
    if readers and not set(OUR_SOLVERS).issubset(readers):
        text = f"for {joined(readers)}: {text}"
    if OPTIONS[option].usual:
        text += f" (default: {OPTIONS[option].usual})"
    elif DEFAULTS[option] is not None:
        text += f" (default: {DEFAULTS[option]:g})"
    return text.replace("%", "%%")  # argparse would take it for a placeholder


_OPTION_FLAGS = _option_flags()
_MATCHERS_SOLVERS = [name for name, solver in SOLVERS.items() if not solver.is_ours]
_ALWAYS_COMPARED = [name for name, solver in SOLVERS.items() if solver.compared is Compared.ALWAYS]

ONE_SOLVER = group(
    Flag(
        "solver",
        f"{', '.join(OUR_SOLVERS)} (default: {DEFAULT_SOLVER}); where openreview-matcher is "
        f"installed, also {', '.join(_MATCHERS_SOLVERS)}",
        metavar="NAME",
        choices=tuple(SOLVERS),
    ),
    *_OPTION_FLAGS,
    title="solving",
)

SEVERAL_SOLVERS = group(
    Flag(
        "solvers",
        f"the solvers to run (default: those of {' '.join(_ALWAYS_COMPARED)} "
        "that suit the venue's size; with probability limits, the randomized ones too)",
        metavar="NAME",
        takes=Takes.ANY_NUMBER,
        choices=tuple(SOLVERS),
    ),
    Flag(
        "assignment",
        "add a run that was made elsewhere; may be repeated",
        metavar="NAME=FILE",
        parse=values.named_file,
        takes=Takes.ONE_EACH_TIME,
        other_field="other_runs",
    ),
    # This limit stops any solver's process. It takes the place of the option of the same name.
    Flag(
        "time_limit",
        f"when each solver is stopped (default: {ComparingSettings.seconds_per_solver})",
        metavar="SECONDS",
        parse=values.seconds,
        other_field="seconds_per_solver",
    ),
    *(flag for flag in _OPTION_FLAGS if flag.name != "time_limit"),
    title="solving",
)

PARTIAL = Flag(
    "partial", "where no assignment is complete, fill the most seats", takes=Takes.NOTHING_OR_NO
)
EVEN_LOADS = Flag(
    "even_loads",
    "make the highest load as low, and the lowest as high, as they can be",
    takes=Takes.NOTHING_OR_NO,
)

WISHES = group(
    file_flag("previous", "an earlier assignment, of which the fewest pairs are changed"),
    Flag(
        "extra_changes",
        "with --previous, up to this many more removals, against envy and for low papers",
        metavar="N",
        parse=values.count,
    ),
    PARTIAL,
    EVEN_LOADS,
    title="after the first match",
)
