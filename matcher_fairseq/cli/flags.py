"""Flags that several commands share."""

import argparse
import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

SYSTEMS = ("easychair", "cmt", "hotcrp", "softconf")


def whole(text: str) -> int:
    if not text.strip().isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def count(text: str) -> int:
    return min(whole(text), 2**31 - 1)


def _demand(text: str) -> int:
    from ..problem.validation import LARGEST_DEMAND

    if whole(text) > LARGEST_DEMAND:
        raise argparse.ArgumentTypeError(f"{text} is above the limit of {LARGEST_DEMAND:,}")
    return int(text)


def finite(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(float(text)):
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")


def seconds(text: str) -> float:
    if finite(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time above 0")
    return float(text)


def _limit_or_file(text: str) -> float | Path:
    try:
        limit = float(text)
    except ValueError:
        if re.fullmatch(r"[\d.,/ %]+", text) and not Path(text).exists():
            raise argparse.ArgumentTypeError(f"write a limit like 0.5, not {text}") from None
        return Path(text)
    if not 0 < limit <= 1:
        raise argparse.ArgumentTypeError(f"a limit for all pairs must be in (0, 1], not {text}")
    return limit


class _Export(argparse.Action):
    def __call__(self, parser: Any, args: Any, values: Any, flag: str | None = None) -> None:
        if values[0].lower() not in SYSTEMS:
            raise argparse.ArgumentError(self, f"{values[0]!r} is none of {', '.join(SYSTEMS)}")
        args.export = values[0].lower(), Path(values[1])


def add_input_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the venue").add_argument

    def file(flag: str, text: str, many: bool = False) -> None:
        several = {"nargs": "+", "action": "extend"} if many else {}
        add(flag, type=Path, metavar="FILE", help=text, **several)  # type: ignore[arg-type]

    add("--venue", type=Path, metavar="DIR", help="a folder from `venue pull`, instead of --scores")
    file("--scores", "rows of paper,reviewer,score; a missing pair scores 0", many=True)
    file("--bids", "rows or a grid of bids, as words or numbers; added to the scores", many=True)
    add(
        "--from",
        dest="export",
        nargs=2,
        action=_Export,
        metavar=("SYSTEM", "DIR"),
        help=f"a folder as {', '.join(SYSTEMS)} export it",
    )
    file("--papers", "the papers that take part; may have demand, track and authors")
    file("--reviewers", "who takes part; may have min, max, track, institution and other names")
    add("--weights", nargs="+", type=finite, metavar="W", help="one per scores file (default: 1)")
    file("--constraints", "rows of paper,reviewer,value: -1 conflict, 1 forced", many=True)
    file("--keep", "an earlier assignment, all of whose pairs are forced")
    add("--num_reviewers", type=_demand, metavar="N", help="user demand of a paper (default: 3)")
    file("--demands", "rows of paper,count, for papers whose demand differs")
    add("--min_papers_default", type=count, metavar="N", help="per reviewer (default: 0)")
    add("--max_papers_default", type=count, metavar="N", help="per reviewer")
    file("--max_papers", "rows of reviewer,count, for reviewers whose maximum differs")
    add(
        "--allow_zero_score_assignments",
        action="store_true",
        default=None,
        help="let pairs that score 0 be assigned",
    )
    add("--user_group", metavar="NAME", help="use only this group of --user_group_file")
    file("--user_group_file", "rows of group,reviewer")
    add_limits_flag(add)
    add_settings_flag(parser)
    add_rule_flags(parser)
    add_reading_flags(parser)


def add_limits_flag(add: Any) -> None:
    text = "each pair's greatest chance, for randomized solvers: one, or paper,reviewer,limit rows"
    add("--probability_limits", type=_limit_or_file, metavar="LIMIT|FILE", help=text)


def add_settings_flag(parser: argparse.ArgumentParser) -> None:
    text = "a run.toml, or one written by hand; flags override it"
    parser.add_argument("--settings", type=Path, metavar="FILE", help=text)
    parser.set_defaults(parser=parser)


def add_partial_flag(parser: Any, text: str = "accept papers that are short of reviewers") -> None:
    parser.add_argument(
        "--partial", action=argparse.BooleanOptionalAction, default=False, help=text
    )


def add_rule_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules").add_argument
    files = {
        "--attribute_constraints": "the matcher's JSON of bounds on groups of reviewers",
        "--institutions": "rows of reviewer,institution: at most one of each on a paper",
        "--authors": "rows of paper,author: two people never review each other",
        "--reciprocal_bids": "rows of paper,reviewer,bid: that rule only where both bid above 0",
    }
    for flag, text in files.items():
        add(flag, type=Path, metavar="FILE", help=text)
    add("--max_per_institution", type=count, metavar="N", help="(default: 1)")


def _encoding(text: str) -> str:
    try:
        b"\0\0\0\0".decode(text)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{text!r} is not an encoding; try cp1250") from None
    return text


def _bid(text: str) -> tuple[str, float]:
    word, equals, score = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not WORD=SCORE")
    return word, -math.inf if score.strip().lower() == "conflict" else finite(score)


def _column(text: str) -> tuple[str, str]:
    from ..files.tables.layouts import NAMES

    column, _, name = text.partition("=")
    if column not in NAMES or not name:
        raise argparse.ArgumentTypeError(f"{text!r} is not KIND=NAME; kinds: {', '.join(NAMES)}")
    return column, name


def _score_column(text: str) -> tuple[str, float]:
    name, equals, weight = text.rpartition("=")
    return (name, finite(weight)) if equals else (text, 1.0)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--encoding", type=_encoding, help="of files that are not Unicode (default: cp1252)")
    lists = {
        "--bid_map": (_bid, "WORD=SCORE", "scores for bid words; or WORD=conflict"),
        "--columns": (_column, "KIND=NAME", "which column is the paper, reviewer, author, ..."),
        "--score_columns": (_score_column, "NAME[=WEIGHT]", "the columns of scores to add up"),
    }
    for flag, (kind, form, text) in lists.items():
        add(flag, type=kind, nargs="+", action="extend", default=[], metavar=form, help=text)
    add("--reviewer_first", action="store_true", help="in files of pairs that have no header")
