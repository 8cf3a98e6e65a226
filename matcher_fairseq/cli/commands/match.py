"""The command `match`, which assigns reviewers and saves the result."""

from .. import exit_codes
from ..destinations import prepare_output
from ..inputs import read_inputs
from ..output import RunSaver
from ..settings import CommandSettings
from ..solving import read_wishes, solve_inputs


def run(settings: CommandSettings) -> int:
    """Read a venue from files, solve it, and save the run."""
    inputs = read_inputs(settings)
    prepare_output(settings.results)
    wishes = read_wishes(settings, inputs)
    saver = RunSaver(settings, inputs)
    saver.save(solve_inputs(settings, inputs, wishes))
    return exit_codes.DONE
