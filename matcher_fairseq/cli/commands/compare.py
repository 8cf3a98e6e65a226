"""The command `compare`, which puts several solvers and saved assignments side by side."""

from ...assignment.submission import from_ids
from ...runs import read_setup
from ...runs.comparing import compare_runs
from ...runs.saving import prepare_report
from ...settings import Settings
from ..terminal import print_json
from . import DONE


def run(settings: Settings) -> int:
    """Run the solvers, audit their results and the saved ones, and print a row for each."""
    results = settings.results
    setup = read_setup(settings)
    prepare_report(results)
    saved = setup.facts.assignments.compared
    given = [(name, from_ids(setup.problem, pairs)) for name, pairs in saved]
    comparison = compare_runs(settings, setup, given)
    if results.json:
        print_json(comparison.to_dict())
    else:
        print(comparison)

    if results.report:
        from ...runs.reporting import write_page_of_audits  # loads Matplotlib, which few runs need

        write_page_of_audits(results.report, comparison.runs, comparison.setup, comparison.record)
    return DONE
