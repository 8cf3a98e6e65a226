"""Warns where a flag replaces a file or a rule in a file of settings, and says what that costs."""

import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..assignment.submission import from_ids
from ..conference.reviews import IdPair
from ..errors import InputError
from ..messages.kinds import AboutRerun
from ..messages.logs import Notices
from ..messages.notices import Notice
from ..messages.wording import counted, joined, listed
from ..problem.breaches import find_breaches
from ..settings import Settings
from ..settings.commands import FLAGS
from ..settings.flags import ParsedValue, Takes
from ..sources import read_files, reader_for

# A newer list or file of bids is usual, so the old one matters only if it would bar a pair.
MAY_BAR = ("papers", "reviewers", "bids")
GUARDED = (
    *("constraints", "keep", "amendments", "demands", "max_papers", "max_papers_for", "authors"),
    *("attribute_constraints", "institutions", "same_institution", "keep_apart", "reciprocal_bids"),
    *("conflicts_from", "only", "at_least", "at_most", *MAY_BAR),
)


def replacement_warnings(
    settings: Settings, assigned: Sequence[IdPair] | None = None
) -> list[Notice]:
    """Return a warning for each replaced setting, with what it would bar of any assigned pairs."""
    if settings.file is None:
        return []
    warnings = []
    for field, lost in settings.file.replaced.items():
        can_count = assigned is not None and not settings.live.configuration
        faults = _faults_with(field, lost, settings, assigned or ()) if can_count else None
        if field in MAY_BAR and not faults:
            continue
        text = (
            f"--{field} replaces {listed(lost)}, which {settings.file.path} has, from this run on. "
            f"{_cost_in_words(faults)} {_advice(field, lost)}"
        )
        facts = {"flag": field, "replaced": lost, "faults": faults}
        warnings.append(Notice(AboutRerun.SETTING_REPLACED, text, facts))
    return warnings


def _takes_several(field: str) -> bool:
    return FLAGS[field].takes is not Takes.ONE


def _faults_with(
    field: str,
    lost: Sequence[ParsedValue],
    settings: Settings,
    assigned: Sequence[IdPair],
) -> dict[str, int] | None:
    """Count each kind of breach if the lost values held; None if they cannot be read."""
    now: ParsedValue = settings.by_name()[field]
    value: ParsedValue = (*lost, *now) if _takes_several(field) else lost[0]
    if hasattr(settings.sources, field):
        restored = replace(settings, sources=replace(settings.sources, **{field: value}))
    else:
        restored = replace(settings, policy=replace(settings.policy, **{field: value}))
    restored = replace(restored, policy=replace(restored.policy, weights=()))  # which bar nothing
    if any(path.is_fifo() for path in restored.paths()):
        return None  # a pipe cannot be read again
    reader = replace(reader_for(restored), notices=Notices(are_shown=False))
    try:
        problem = read_files(restored, reader).problem()
    except InputError:
        return None

    given = from_ids(problem, assigned)
    kinds = Counter(breach.kind for breach in find_breaches(problem, given.pairs))
    if field not in MAY_BAR:  # an older list lacks the late papers and people
        kinds["conflict"] += len(given.strays)
    if field != "demands":
        del kinds["demand"]
    del kinds["zero score"]
    return dict(+kinds)


def _cost_in_words(faults: Mapping[str, int] | None) -> str:
    if faults is None:
        return "What only that bars or forces is no longer kept."
    if not faults:
        return "It would have barred 0 assigned pairs."
    others = Counter(faults)
    costs = []
    if count := others.pop("conflict", 0):
        costs.append(f"barred {counted(count, 'assigned pair')}")
    if count := others.pop("load", 0):
        costs.append(f"barred the load of {counted(count, 'reviewer')}")
    if count := others.pop("forced pair", 0):
        costs.append(f"kept {counted(count, 'pair')} that the assignment lacks")
    if count := others.pop("demand", 0):
        costs.append(f"changed the demand of {counted(count, 'paper')}")
    if others:
        costs.append(f"barred {counted(others.total(), 'group')} of assigned pairs by a rule")
    return f"It would have {joined(costs)}."


def _advice(field: str, lost: Sequence[object]) -> str:
    if _takes_several(field):
        values = [shlex.quote(str(each)) if isinstance(each, Path) else each for each in lost]
        again = " ".join(f"--{field} {value}" for value in values)
        return f"To keep both, add {again}."
    advice = f"To keep both, put the rows of both in one file for --{field}."
    if field == "max_papers":
        advice += " For a dropout, `revise --drop` remembers the earlier ones."
    return advice
