"""Reads what the flags name, and says what was understood."""

import argparse
from typing import TYPE_CHECKING, Any

from ..messages.logs import log
from ..messages.wording import counted, listed, printable

if TYPE_CHECKING:
    from ..files.tables.reader import Reader
    from ..files.venue_files import Inputs
    from ..problem import Problem


def reader_for(args: argparse.Namespace) -> "Reader":
    from ..files.tables.reader import Reader

    choices = dict(args.bid_map), dict(args.columns), dict(args.score_columns)
    return Reader(args.encoding, *choices, args.reviewer_first)


def given_for(kind: Any, args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, of those that a dataclass has fields for."""
    values = {name: getattr(args, name) for name in kind.__dataclass_fields__}
    return {name: value for name, value in values.items() if value is not None}


def read_inputs(args: argparse.Namespace) -> "Inputs":
    """Also says what was understood."""
    inputs = read_quietly(args)
    log.info("%s", understood(inputs))
    return inputs


def totals(problem: "Problem") -> str:
    figures = zip(
        (*problem.shape, len(problem.conflicts), len(problem.forced)),
        ("paper", "reviewer", "conflict", "forced pair"),
        strict=True,
    )
    zeros = f"pairs that score 0 {'can' if problem.allow_zero_scores else 'cannot'} be assigned"
    return f"{', '.join(counted(*each) for each in figures)}; {zeros}"


def understood(inputs: "Inputs") -> str:
    problem, readings = inputs.problem, inputs.roster.reader.readings.values()
    lines = [f"{role:<12} {path}{': ' * bool(path)}{text}" for role, path, text in readings]
    lines.append(f"{'in all':<12} {totals(problem)}")
    lines += [f"{'rules':<12} {listed(problem.rules.names(), 3)}"] * bool(problem.rules)
    lines += [f"{'chances':<12} at most {problem.limits}"] * bool(problem.limits)
    return "\n  ".join(["Understood:", *map(printable, lines)])


def read_quietly(args: argparse.Namespace) -> "Inputs":
    from ..errors import InputError
    from ..files.pulled import read_pulled
    from ..files.rule_files import RuleFiles
    from ..files.sources import VenueFiles
    from ..files.venue_files import read_venue

    given, rules = given_for(VenueFiles, args), RuleFiles(**given_for(RuleFiles, args))
    if args.venue:
        return read_pulled(args.venue, given, rules, reader_for(args))
    if args.scores or args.bids or args.export or args.papers or args.reviewers:
        return read_venue(VenueFiles(**given), rules, reader_for(args))
    raise InputError(
        "Give the scores with --scores FILE, bids with --bids FILE, a system's export with "
        "--from SYSTEM DIR, or a pulled venue with --venue DIR."
    )
