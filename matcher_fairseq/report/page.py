"""One self-contained HTML page that a chair can forward."""

import base64
import datetime
import hashlib
import json
from collections.abc import Sequence, Sized
from functools import partial
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..assignment import Assignment
from ..auditing.audit import Audit
from ..auditing.summary.tables import (
    AS_CHORES,
    BOUND,
    Table,
    detail_tables,
    number,
    share_of_optimum,
    verdict,
)
from ..comparing import Run
from ..messages.version import __version__
from ..messages.wording import counted, listed
from ..problem import Problem
from .charts import charts
from .comparison import comparison_table, limits_status
from .directory import listings


def _comparison_verdict(runs: Sequence[Run], audits: dict[str, Audit]) -> list[str]:
    if not (runs := [run for run in runs if not run.remedy]):
        return ["No solver was run; the note under the table says why."]
    valid = {name: audit for name, audit in audits.items() if audit.valid}
    fair = {name: audit for name, audit in valid.items() if not audit.wef1_violations}
    lines = [_fairest_line(fair)] if valid else ["No run gave a valid assignment."]
    if valid and any(map(limits_status, runs)):
        honouring = [run.name for run in runs if run.honours_limits and run.name in valid]
        lines = [
            _limits_line(honouring, fair),
            f"Limits aside, {lines[0][0].lower()}{lines[0][1:]}",
        ]
    if unfair := [f"{n} ({a.wef1_violations:,})" for n, a in valid.items() if n not in fair]:
        lines.append(f"These leave papers with such envy, this many times: {listed(unfair, 20)}.")
    if lowest := {n: a.min_score for n, a in valid.items() if a.min_score is not None}:
        best = max(lowest.values())
        names = listed((name for name in lowest if lowest[name] == best), 20)
        lines.append(f"The worst-served paper does best, scoring {number(best)}, with {names}.")
        bound = number(next(iter(valid.values())).min_score_bound)
        lines[-1] += f" No assignment can give more than {bound}."
    if failed := [run.name for run in runs if run.name not in valid]:
        lines.append(f"No valid assignment from {listed(failed, 20)}; the table says why.")
    return lines


def _limits_line(honouring: list[str], fair: dict[str, Audit]) -> str:
    if not honouring:
        return "No run is known to honour the probability limits; FairRandomized does."
    both = listed(name for name in honouring if name in fair) or "none"
    return f"Only {listed(honouring)} honoured the probability limits; of those, with WEF1: {both}."


def _fairest_line(fair: dict[str, Audit]) -> str:
    promise = "no paper envies another's reviewers by more than one reviewer"
    if not fair:
        return f"There is no run in which {promise}."
    name = max(fair, key=lambda name: fair[name].welfare)
    figures = fair[name].to_dict()
    total = f"{share_of_optimum(figures)} of the best possible"
    total = number(fair[name].welfare) if figures["share_of_optimum"] is None else total
    return (
        f"Of the runs in which {promise}, {name} has the highest total score: {total}."
        + f" {BOUND}" * figures["optimum_is_bound"]
    )


def _honoured(audit: Audit) -> list[tuple[str, str]]:
    problem = audit.problem
    counts: dict[str, Sized] = {
        "conflict": problem.conflicts,
        "forced pair": problem.forced,
        "rule": problem.rules.names(),
    }
    text = ", ".join(counted(len(each), noun) for noun, each in counts.items())
    return [("Checked, and all honoured" if audit.valid else "Checked", text)]


def report_page(
    problem: Problem,
    runs: Sequence[Run],
    warnings: Sequence[str] = (),
    about: Sequence[Table] = (),
    assignment: Assignment | None = None,
) -> str:
    """`about` tells of the run: when, on what, and with which settings."""
    audits = {run.name: run.audit for run in runs if run.audit}
    single = next(iter(audits.values()), None) if len(runs) == 1 else None
    environment = Environment(
        loader=PackageLoader("matcher_fairseq", "report"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    script = files(__package__).joinpath("page.js").read_text("utf-8")
    listed_run = next((run for run in runs if run.audit), None)
    return environment.get_template("page.html").render(
        venue=f"{counted(problem.shape[0], 'paper')}, {counted(problem.shape[1], 'reviewer')}, "
        f"{counted(int(problem.demands.sum()), 'review')}",
        verdict=[verdict(single.to_dict())] if single else _comparison_verdict(runs, audits),
        sound=single.valid if single else any(audit.valid for audit in audits.values()),
        notes=[
            *((note.kind.value, note.text) for note in (assignment.notes if assignment else ())),
            *(_honoured(single) if single else ()),
        ],
        warnings=warnings,
        date=datetime.date.today().isoformat(),
        about=about,
        folded=AS_CHORES,
        listed_run=listed_run.name if listed_run and not single else "",
        listings=listings(listed_run.audit, assignment) if listed_run and listed_run.audit else [],
        as_json=partial(json.dumps, separators=(",", ":"), ensure_ascii=False),
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        figures=comparison_table(runs),
        charts=charts(list(audits), list(audits.values())),
        details=[(run, detail_tables(run.audit.to_dict())) for run in runs if run.audit],
        version=__version__,
    )
