"""The command `compare`, which puts several solvers and saved assignments side by side."""

from dataclasses import replace

from ...errors import refusal
from ...messages.kinds import BadFile
from ...messages.logs import log
from ...messages.wording import printable
from ...report.comparison import comparison_table
from ...runs import read_setup
from ...runs.comparing import compare_runs, saved_assignments
from ...runs.saving import prepare_report
from ...runs.table_forms import table_in_form
from ...runs.varying import compare_variations
from ...settings import Settings
from ..terminal import print_json
from . import DONE


def run(settings: Settings) -> int:
    """Run the solvers, audit their results and the saved ones, and print a row for each."""
    results = settings.results
    form = settings.comparing.table
    if form and results.json:
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, "--table cannot be combined with --json.")
    if settings.comparing.vary:
        prepare_report(results)
        comparison = compare_variations(settings)
    else:
        setup = read_setup(settings)
        prepare_report(results)
        comparison = compare_runs(settings, setup, saved_assignments(setup))
    comparison = replace(comparison, settings=settings)

    if results.json:
        print_json(comparison.to_dict())
    elif form:
        table = comparison_table(comparison.runs)
        print(table_in_form(table, form))
        for note in (*table.footnote.splitlines(), *comparison.remarks()):
            log.info("%s", printable(note))
    else:
        print(comparison)

    if results.report:
        from ...runs.reporting import write_page_of_audits  # loads Matplotlib, which few runs need

        write_page_of_audits(
            results.report, comparison.runs, comparison.setup, comparison.record, settings
        )
    return DONE
