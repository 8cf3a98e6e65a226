"""Decides whether `score` goes by topics, by text or by both, and says whom each leaves out."""

from collections.abc import Sequence

from ..errors import InputError
from ..messages.logs import warn
from ..messages.notices import Notice
from ..messages.wording import counted, joined, listed, named
from ..problem.arrays import Flags
from ..scoring.basis import Basis
from ..scoring.choices import DEFAULT_TEXT_WEIGHT
from ..scoring.profiles import Profiles
from .kinds import AboutCommand, CommandRefused
from .settings import ScoringSettings

TOPICS = "topics"
TEXT = "text"
LACKING = {TOPICS: "topics", TEXT: "texts"}
NAMED = 50  # of those who get a neutral score; the rest are only counted


def weights_of_sources(profiles: Profiles, scoring: ScoringSettings) -> dict[str, float]:
    """Return the weight of the topics and of the text, for those that are used.

    Submissions alone say little about a committee, so beside topics they count only if asked for.

    Raises:
        InputError: If there is nothing to score by.
    """
    wants_text = any([scoring.publications, scoring.method, scoring.model, scoring.text_weight])
    has_topics = bool(profiles.shared_topics)
    has_text = profiles.has_texts and (wants_text or not has_topics)
    if not (has_topics or has_text):
        text = f"There is nothing to score by. {_why_no_topics(profiles)} {_why_no_text(profiles)}"
        raise InputError(Notice(CommandRefused.NOTHING_TO_SCORE_BY, text))
    if has_topics and has_text:
        weight = DEFAULT_TEXT_WEIGHT if scoring.text_weight is None else scoring.text_weight
        both = {TOPICS: 1 - weight, TEXT: weight}
        return {source: share for source, share in both.items() if share > 0}

    if has_topics and wants_text:
        _warn_of_unused(f"Only the topics count. {_why_no_text(profiles)}")
    expects_topics = any(profiles.paper_topics) or any(profiles.reviewer_topics)
    if has_text and scoring.publications is None:
        _warn_of_unused("The reviewers' only texts are their submissions; add --publications.")
    if has_text and (expects_topics or scoring.text_weight is not None):
        _warn_of_unused(f"Only the text counts. {_why_no_topics(profiles)}")
    return {TOPICS if has_topics else TEXT: 1.0}


def _why_no_topics(profiles: Profiles) -> str:
    sides = {"paper": profiles.paper_topics, "reviewer": profiles.reviewer_topics}
    if lacking := [noun for noun, topics in sides.items() if not any(topics)]:
        return f"No {joined(lacking, 'or')} has topics; --columns topic=NAME names their column."
    of_paper, of_reviewer = (min(next(filter(None, topics))) for topics in sides.values())
    return (
        f"The papers' topics, such as {of_paper!r}, have none in common with the reviewers', such "
        f"as {of_reviewer!r}."
    )


def _why_no_text(profiles: Profiles) -> str:
    if not any(profiles.paper_texts):
        return "No paper has a title or an abstract; --columns title=NAME names their column."
    return "No reviewer has a publication; give some with --publications."


def _warn_of_unused(text: str) -> None:
    warn([Notice(AboutCommand.SCORED_BY_ONE_SOURCE, text)])


def warn_of_neutral(source: str, basis: Basis, profiles: Profiles, *, is_alone: bool) -> None:
    """Name the papers and the reviewers on whom one source has nothing."""
    for noun, ids in (
        ("paper", _unknown(profiles.papers, basis.knows_paper)),
        ("reviewer", _unknown(profiles.reviewers, basis.knows_reviewer)),
    ):
        if ids:
            part = "score" if is_alone else "part of the score"
            text = (
                f"There are no {LACKING[source]} for {counted(len(ids), noun)} "
                f"({listed(ids, NAMED)}), so their {part} is neutral: the others' average."
            )
            facts = {"source": source, "noun": noun, "ids": ids}
            warn([Notice(AboutCommand.NEUTRAL_SCORES, text, facts)])


def _unknown(ids: Sequence[str], is_known: Flags) -> list[str]:
    return [name for name, known in zip(ids, is_known.tolist(), strict=True) if not known]


def warn_of_unmatched_topics(profiles: Profiles) -> None:
    """Name those none of whose topics the other side has, as a different spelling may be why."""
    shared = set(profiles.shared_topics)
    for noun, ids, topics in (
        ("paper", profiles.papers, profiles.paper_topics),
        ("reviewer", profiles.reviewers, profiles.reviewer_topics),
    ):
        unmatched = {
            name: own
            for name, own in zip(ids, topics, strict=True)
            if own and shared.isdisjoint(own)
        }
        if unmatched:
            examples = dict.fromkeys(repr(topic) for own in unmatched.values() for topic in own)
            text = (
                f"The topics of {named(noun, unmatched)} are none that the other side has, and so "
                f"score low with everyone: {listed(examples)}."
            )
            warn([Notice(AboutCommand.TOPICS_MATCH_NOBODY, text, {"ids": list(unmatched)})])
