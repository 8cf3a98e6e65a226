"""The command `estimate`, which samples the constants of GRRR's welfare guarantee."""

from ...solvers.guarantee import estimate_guarantee
from .. import exit_codes
from ..inputs import read_inputs
from ..settings import CommandSettings


def run(settings: CommandSettings) -> int:
    """Print the estimates for a venue."""
    question = settings.question
    problem = read_inputs(settings).problem
    asked = {"samples": question.samples, "seed": question.sampling_seed}
    given = {name: value for name, value in asked.items() if value is not None}
    print(estimate_guarantee(problem, **given, progress=True))
    return exit_codes.DONE
