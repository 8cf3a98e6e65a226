"""The command `estimate`, which samples the constants of GRRR's welfare guarantee."""

from ...runs import read_setup
from ...settings import Settings
from ...solvers.guarantee import estimate_guarantee
from . import DONE


def run(settings: Settings) -> int:
    """Print the estimates for a venue."""
    question = settings.question
    problem = read_setup(settings).problem
    asked = {"samples": question.samples, "seed": question.sampling_seed}
    given = {name: value for name, value in asked.items() if value is not None}
    print(estimate_guarantee(problem, **given, progress=True))
    return DONE
