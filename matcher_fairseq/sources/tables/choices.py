"""Which of the user's choices on how to read some file has used, and a report on the rest."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...errors import refusal
from ...messages.kinds import AboutFile, BadFile
from ...messages.notices import Notice
from ...messages.wording import listed
from ...settings.choices import KINDS, Choices, ColumnChoice, bid_key
from .words import BARRED, declares_conflict


@dataclass
class ChoicesUsed:
    """What the files that have been read made use of.

    Attributes:
        columns: The chosen headers that were read.
        mapped_bids: The entries of `--bid_map` that some cell had, by `bid_key`.
        unmapped_words: The words that kept their usual meaning, as written, by `bid_key`.
        bid_numbers: The bids that were numbers, by `bid_key`.
        bids_elsewhere: The entries of `--bid_map` that were seen in a column of another kind.
        needed_encoding: Whether some file was in no Unicode encoding.
        needed_reviewer_first: Whether `--reviewer_first` decided some file's order.
    """

    columns: set[ColumnChoice] = field(default_factory=set)
    mapped_bids: set[str] = field(default_factory=set)
    unmapped_words: dict[str, str] = field(default_factory=dict)
    bid_numbers: set[str] = field(default_factory=set)
    bids_elsewhere: set[str] = field(default_factory=set)
    needed_encoding: bool = False
    needed_reviewer_first: bool = False


def unused_choices(choices: Choices, usage: ChoicesUsed) -> list[Notice]:
    """Return a warning for each choice that no file used.

    Raises:
        InputError: If one of them could have carried a conflict, a load or a rule.
    """
    notices = [*_unused_columns(choices, usage), *_unused_bids(choices, usage)]
    if choices.encoding and not usage.needed_encoding:
        text = "--encoding has no effect, as every file is Unicode."
        notices.append(Notice(AboutFile.UNUSED_CHOICE, text, {"flag": "encoding"}))
    if choices.reviewer_first and not usage.needed_reviewer_first:
        text = "--reviewer_first has no effect, as each file's header or ids show its order."
        notices.append(Notice(AboutFile.UNUSED_CHOICE, text, {"flag": "reviewer_first"}))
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
        yield Notice(AboutFile.UNUSED_CHOICE, text, facts)


def _unused_bids(choices: Choices, usage: ChoicesUsed) -> Iterable[Notice]:
    unused = []
    for bid, score in dict(choices.bid_map).items():
        if declares_conflict(bid) and score != BARRED:
            text = f"--bid_map gives {bid} a score, but it is always a conflict."
            yield Notice(AboutFile.UNUSED_CHOICE, text, {"flag": "bid_map", "unused": [bid]})
        elif bid_key(bid) not in usage.mapped_bids:
            unused.append(bid)

    for bid in unused:
        is_barring = choices.bid_scores[bid_key(bid)] == BARRED and not declares_conflict(bid)
        if is_barring and (cause := _cause_to_doubt(bid_key(bid), usage)):
            text = f"--bid_map {bid}=conflict has no effect, as {cause}. Correct it, or remove it."
            raise refusal(BadFile.UNUSED_CHOICE, text, flag="bid_map", unused=[bid])
    if unused:
        text = f"--bid_map names {listed(map(repr, unused))}, which no file of bids or scores has."
        yield Notice(AboutFile.UNUSED_CHOICE, text, {"flag": "bid_map", "unused": unused})


def _cause_to_doubt(bid: str, usage: ChoicesUsed) -> str:
    """Return why an unused entry may have missed a conflict; or "" if nobody made that bid."""
    if bid in usage.bids_elsewhere:
        return "only a column that is not read as bids or scores has it"
    alike = difflib.get_close_matches(bid, sorted(usage.unmapped_words), n=1, cutoff=0.5)
    if alike:
        return f"no file has that bid, though one has {usage.unmapped_words[alike[0]]!r}"
    return ""
