"""Makes scores from topics, from text or from both, and says whom each of those leaves out."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..atomic import prepare_folder, write_files
from ..errors import InputError
from ..kernels.cache import users_cache
from ..messages.kinds import AboutCommand, CommandRefused
from ..messages.logs import log, warn
from ..messages.notices import Notice
from ..messages.progress import progress_bar
from ..messages.wording import counted, joined, listed, named
from ..problem.arrays import Flags
from ..problem.labels import Labelled
from ..scoring import STEPS, MadeScores, weighted_scores
from ..scoring.basis import Basis, Profiles, by_topics
from ..scoring.embeddings import ByEmbeddings
from ..scoring.texts import Method, by_texts
from ..scoring.words import compare_by_words
from ..settings import DEFAULT_MODEL, DEFAULT_TEXT_WEIGHT, EMBEDDINGS, ScoringSettings, Settings
from ..sources.publications import read_profiles
from ..sources.tables import Reader
from ..sources.tables.formats import csv_text
from . import as_understood

TOPICS = "topics"
TEXT = "text"
LACKING = {TOPICS: "topics", TEXT: "texts"}
NAMED = 50  # of those who get a neutral score; the rest are only counted

HEADER = "paper,reviewer,score\n"


class Scored(NamedTuple):
    """The scores that were made, and how.

    Attributes:
        scores: Those of the pairs that are kept.
        profiles: What they were made from.
        weights: The share of the topics and of the text, for those that were used.
    """

    scores: MadeScores
    profiles: Profiles
    weights: dict[str, float]

    def to_frame(self) -> Labelled:
        """Return a DataFrame of `paper`, `reviewer` and `score`."""
        import pandas as pd  # slow to import, and not every user has it

        pairs = self.scores.pairs
        return pd.DataFrame(
            {
                "paper": pd.Index(self.profiles.papers).take(pairs.rows),
                "reviewer": pd.Index(self.profiles.reviewers).take(pairs.columns),
                "score": self.scores.steps / STEPS,
            }
        )


def score_files(settings: Settings, reader: Reader) -> Scored:
    """Read the topics and texts, score the pairs, and write them if the settings name a file.

    Raises:
        InputError: If a file cannot be read or written, or there is nothing to score by.
    """
    scoring = settings.scoring
    _check_flags(settings)
    profiles = read_profiles(settings, reader)
    log.info("%s", as_understood(reader.notices, last_rows=()))
    if scoring.scores_file is not None:
        _prepare_output(scoring.scores_file, reader.files.opened)

    weights = _weights_of_sources(profiles, scoring)
    if TOPICS in weights:
        _warn_of_unmatched_topics(profiles)
    weighted = []
    for source, weight in weights.items():
        basis = by_topics(profiles) if source == TOPICS else by_texts(profiles, _method(scoring))
        _warn_of_neutral(source, basis, profiles, is_alone=len(weights) == 1)
        weighted.append((weight, basis))
    scores = weighted_scores(weighted, profiles.own_papers)
    if scoring.scores_file is not None:
        write_files({scoring.scores_file: _rows(scores, profiles.papers, profiles.reviewers)})
    return Scored(scores, profiles, weights)


def _check_flags(settings: Settings) -> None:
    """Refuse flags that name no venue, or that contradict each other."""
    sources = settings.sources
    scoring = settings.scoring
    if not (sources.export or (sources.papers and (sources.reviewers or scoring.publications))):
        text = (
            "Give --papers FILE and --reviewers FILE, or a system's export with --from SYSTEM DIR."
        )
        raise InputError(Notice(CommandRefused.NO_VENUE, text))
    for flag, value in (("model", scoring.model), ("cache", scoring.cache)):
        if value is not None and not uses_embeddings(scoring):
            text = f"--{flag} needs --method {EMBEDDINGS}."
            raise InputError(Notice(CommandRefused.FLAG_NEEDS_ANOTHER, text, {"flag": flag}))


def _prepare_output(output: Path, inputs: Sequence[Path]) -> None:
    """Find out before the long work that the file can be written, and would replace no input."""
    if output.is_dir() or output.resolve() in {path.resolve() for path in inputs}:
        what = "a folder" if output.is_dir() else "one of the inputs"
        text = f"--output {output} is {what}; name a new file, such as scores.csv."
        raise InputError(Notice(CommandRefused.FLAGS_CLASH, text, {"path": output}))
    prepare_folder(output.parent)
    if output.exists():
        log.info("The new scores will replace %s.", output)


def uses_embeddings(scoring: ScoringSettings) -> bool:
    """Say whether texts are compared by a sentence model, and not by their words."""
    return scoring.method == EMBEDDINGS or (scoring.method is None and scoring.model is not None)


def _method(scoring: ScoringSettings) -> Method:
    if not uses_embeddings(scoring):
        return compare_by_words
    return ByEmbeddings(scoring.model or DEFAULT_MODEL, scoring.cache or users_cache())


def _weights_of_sources(profiles: Profiles, scoring: ScoringSettings) -> dict[str, float]:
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


def _warn_of_neutral(source: str, basis: Basis, profiles: Profiles, *, is_alone: bool) -> None:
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


def _warn_of_unmatched_topics(profiles: Profiles) -> None:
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


def _rows(scores: MadeScores, papers: Sequence[str], reviewers: Sequence[str]) -> Iterator[str]:
    """Yield the header, and then each paper's rows. Each id and number is worded only once."""
    reviewer_cells = [_as_cell(reviewer) for reviewer in reviewers]
    numbers = [f"{steps / STEPS:g}" for steps in range(STEPS + 1)]
    starts = scores.pairs.starts
    yield HEADER
    with progress_bar("Writing", len(papers), shown=True) as bar:
        for index, paper in enumerate(map(_as_cell, papers)):
            columns = scores.pairs.row(index).tolist()
            values = scores.steps[starts[index] : starts[index + 1]].tolist()
            yield "".join(
                [
                    f"{paper},{reviewer_cells[column]},{numbers[value]}\n"
                    for column, value in zip(columns, values, strict=True)
                ]
            )
            bar.update()


def _as_cell(name: str) -> str:
    return csv_text([[name]]).removesuffix("\n")
