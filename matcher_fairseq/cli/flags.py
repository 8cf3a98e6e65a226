"""Flags that several commands share."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..files.tables.reader import Reader
    from ..files.venue_files import Inputs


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
    if not math.isfinite(float(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return float(text)


def seconds(text: str) -> float:
    if finite(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time above 0")
    return float(text)


def _limit_or_file(text: str) -> float | Path:
    try:
        limit = float(text)
    except ValueError:
        return Path(text)
    if not 0 < limit <= 1:
        raise argparse.ArgumentTypeError(f"a limit for all pairs must be in (0, 1], not {text}")
    return limit


def add_input_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the venue").add_argument

    def file(flag: str, text: str, many: bool = False) -> None:
        several = {"nargs": "+", "action": "extend"} if many else {}
        add(flag, type=Path, metavar="FILE", help=text, **several)  # type: ignore[arg-type]

    add("--venue", type=Path, metavar="DIR", help="a folder from `venue pull`, instead of --scores")
    file("--scores", "rows of paper,reviewer,score; a missing pair scores 0", many=True)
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
    add(
        "--probability_limits",
        type=_limit_or_file,
        metavar="LIMIT|FILE",
        help="one limit, or rows of paper,reviewer,limit; 0 is a conflict",
    )
    add_rule_flags(parser)
    add_reading_flags(parser)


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
    return word, finite(score)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--encoding", type=_encoding, help="of files that are not Unicode (default: cp1252)")
    add(
        "--bid_map",
        type=_bid,
        nargs="+",
        action="extend",
        default=[],
        metavar="WORD=SCORE",
        help="scores for words in a scores file",
    )


def reader_for(args: argparse.Namespace) -> "Reader":
    from ..files.tables.reader import Reader

    return Reader(args.encoding, dict(args.bid_map))


def given_for(kind: Any, args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, of those that a dataclass has fields for."""
    values = {name: getattr(args, name) for name in kind.__dataclass_fields__}
    return {name: value for name, value in values.items() if value is not None}


def read_inputs(args: argparse.Namespace) -> "Inputs":
    from ..errors import InputError
    from ..files.pulled import read_pulled
    from ..files.rule_files import RuleFiles
    from ..files.venue_files import VenueFiles, read_venue

    given, rules = given_for(VenueFiles, args), RuleFiles(**given_for(RuleFiles, args))
    if args.venue:
        return read_pulled(args.venue, given, rules, reader_for(args))
    if args.scores:
        return read_venue(VenueFiles(**given), rules, reader_for(args))
    raise InputError("Give the scores with --scores FILE, or a pulled venue with --venue DIR.")
