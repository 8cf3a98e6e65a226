"""What the user has said about how to read files, and which of that some file has used."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ...messages.notices import Notice
from ...messages.wording import listed
from ..kinds import AboutFile, BadFile, doubt, refusal
from .column_kinds import KINDS
from .spelling import as_number, plain_name, trimmed
from .words import BARRED, as_mark, declares_conflict


class ColumnChoice(NamedTuple):
    """One entry of `--columns` or of `--score_columns`."""

    kind: str
    header: str  # as the user typed it
    weight: float | None = None  # only for `--score_columns`


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The fields are named after the flags."""

    encoding: str | None = None
    bid_map: Mapping[str, float] = field(default_factory=dict)
    columns: Sequence[tuple[str, str]] = ()  # a kind, and a header
    score_columns: Mapping[str, float] = field(default_factory=dict)
    reviewer_first: bool = False

    @cached_property
    def chosen_columns(self) -> list[ColumnChoice]:
        """Every header that the user named. Of two for the same column, the earlier one wins."""
        weighted = [ColumnChoice("score", *entry) for entry in self.score_columns.items()]
        named = [ColumnChoice(kind, header) for kind, header in reversed(self.columns)]
        return list(dict.fromkeys([*weighted, *named]))

    @cached_property
    def bid_scores(self) -> dict[str, float]:
        """The scores of `--bid_map`, by `bid_key`."""
        return {bid_key(word): score for word, score in self.bid_map.items()}

    def choices_for(self, name: str) -> list[ColumnChoice]:
        """Return the choices that name a header with this plain name."""
        return [each for each in self.chosen_columns if plain_name(each.header) == name]


def bid_key(bid: str) -> str:
    """Return a bid in the form in which bids are compared, so that ".50" and "0,5" are one."""
    text = trimmed(bid).replace("\N{MINUS SIGN}", "-")
    number = as_number(text)
    if number is None:
        return as_mark(text)
    return str(int(number)) if number.is_integer() else repr(number)


@dataclass
class ChoicesUsed:
    """What the files that have been read made use of.

    Attributes:
        columns: The chosen headers that were read.
        mapped_bids: The entries of `--bid_map` that some cell had, by `bid_key`.
        bids_in_bid_files: Those of them that a file of bids had.
        unmapped_words: The words that kept their usual meaning, as written, by `bid_key`.
        has_numbered_bids: Whether some bid was a number.
        bids_elsewhere: The entries of `--bid_map` that were seen in a column of another kind.
        needed_encoding: Whether some file was in no Unicode encoding.
        needed_reviewer_first: Whether `--reviewer_first` decided some file's order.
        ids_in_pairs: Every id in a file of pairs, which is thereby known to be no label.
    """

    columns: set[ColumnChoice] = field(default_factory=set)
    mapped_bids: set[str] = field(default_factory=set)
    bids_in_bid_files: set[str] = field(default_factory=set)
    unmapped_words: dict[str, str] = field(default_factory=dict)
    has_numbered_bids: bool = False
    bids_elsewhere: set[str] = field(default_factory=set)
    needed_encoding: bool = False
    needed_reviewer_first: bool = False
    ids_in_pairs: set[str] = field(default_factory=set)


def unused_choices(choices: Choices, usage: ChoicesUsed) -> list[Notice]:
    """Return a warning for each choice that no file used.

    Raises:
        InputError: If one of them could have carried a conflict, a load or a rule.
    """
    notices = [*_unused_columns(choices, usage), *_unused_bids(choices, usage)]
    if choices.encoding and not usage.needed_encoding:
        text = "--encoding has no effect, as every file is Unicode."
        notices.append(doubt(AboutFile.UNUSED_CHOICE, text, flag="encoding"))
    if choices.reviewer_first and not usage.needed_reviewer_first:
        text = "--reviewer_first has no effect, as each file's header or ids show its order."
        notices.append(doubt(AboutFile.UNUSED_CHOICE, text, flag="reviewer_first"))
    return notices


def _unused_columns(choices: Choices, usage: ChoicesUsed) -> Iterable[Notice]:
    unused = [each for each in choices.chosen_columns if each not in usage.columns]
    if weighted := [each.header for each in unused if each.weight is not None]:
        text = f"--score_columns names {listed(weighted)}, which no file of scores or bids has."
        raise refusal(BadFile.UNUSED_CHOICE, text, flag="score_columns", unused=weighted)

    for kind, header, _ in unused:
        text = (
            f"--columns {kind}={header} has no effect: no file from which a column of the kind "
            f"{kind} is read has the header {header}."
        )
        facts = {"flag": "columns", "unused": [header]}
        if KINDS[kind].binds:
            advice = "Correct it, or remove it if no file is meant to have that column."
            raise refusal(BadFile.UNUSED_CHOICE, f"{text} {advice}", **facts)
        yield doubt(AboutFile.UNUSED_CHOICE, text, **facts)


def _unused_bids(choices: Choices, usage: ChoicesUsed) -> Iterable[Notice]:
    unused = []
    for bid, score in choices.bid_map.items():
        if declares_conflict(bid) and score != BARRED:
            text = f"--bid_map gives {bid} a score, but it is always a conflict."
            yield doubt(AboutFile.UNUSED_CHOICE, text, flag="bid_map", unused=[bid])
        elif bid_key(bid) not in usage.mapped_bids:
            unused.append(bid)

    for bid in unused:
        is_barring = choices.bid_map[bid] == BARRED and not declares_conflict(bid)
        if is_barring and (cause := _cause_to_doubt(bid_key(bid), usage)):
            text = f"--bid_map {bid}=conflict has no effect, as {cause}. Correct it, or remove it."
            raise refusal(BadFile.UNUSED_CHOICE, text, flag="bid_map", unused=[bid])
    if unused:
        text = f"--bid_map names {listed(map(repr, unused))}, which no file of bids or scores has."
        yield doubt(AboutFile.UNUSED_CHOICE, text, flag="bid_map", unused=unused)


def _cause_to_doubt(bid: str, usage: ChoicesUsed) -> str:
    """Return why an unused entry may have missed a conflict; or "" if nobody made that bid."""
    if bid in usage.bids_elsewhere:
        return "only a column that is not read as bids or scores has it"
    alike = difflib.get_close_matches(bid, sorted(usage.unmapped_words), n=1, cutoff=0.5)
    if alike:
        return f"no file has that bid, though one has {usage.unmapped_words[alike[0]]!r}"
    return ""
