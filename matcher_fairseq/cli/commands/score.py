"""The command `score`, which makes a file of scores from topics and text."""

from collections.abc import Sequence

from ...errors import InputError
from ...files.profiles import read_profiles
from ...files.saving.atomic import prepare_folder
from ...files.saving.scores_file import save_scores
from ...files.sources import VenueFiles
from ...files.tables.reader import Reader
from ...kernels.jit.cache import users_cache
from ...messages.logs import log, warn
from ...messages.notices import Notice
from ...messages.wording import counted, joined, listed
from ...problem.arrays import Flags
from ...scoring.basis import Basis
from ...scoring.choices import DEFAULT_MODEL, DEFAULT_TEXT_WEIGHT, EMBEDDINGS, WORDS
from ...scoring.embeddings import ByEmbeddings
from ...scoring.profiles import Profiles
from ...scoring.selection import BEST_KEPT, MadeScores, make_scores
from ...scoring.texts import Method, by_texts
from ...scoring.topics import by_topics
from ...scoring.words import compare_by_words
from .. import exit_codes
from ..inputs import as_understood, given_sources, reader_for, rule_files
from ..kinds import AboutCommand, CommandRefused
from ..settings import CommandSettings, ScoringSettings
from ..terminal import print_line

TOPICS = "topics"
TEXT = "text"
NAMED = 50  # of those who get a neutral score; the rest are only counted


def run(settings: CommandSettings) -> int:
    """Read the topics and texts, score the pairs, and write them."""
    scoring = settings.scoring
    _check_flags(settings)
    reader = reader_for(settings.reading)
    files = VenueFiles(**given_sources(settings.sources))
    rules = rule_files(settings.rules)
    profiles = read_profiles(files, rules, scoring.publications, scoring.scores_file, reader)
    log.info("%s", as_understood(reader, last_rows=()))
    _prepare_output(scoring, reader)

    weighted = []
    weights = _weights(profiles, scoring)
    for source, weight in weights.items():
        basis = by_topics(profiles) if source == TOPICS else by_texts(profiles, _method(scoring))
        _warn_of_neutral(source, basis, profiles, is_alone=len(weights) == 1)
        weighted.append((weight, basis))
    scores = make_scores(weighted, profiles.own_papers)
    save_scores(scoring.scores_file, scores, profiles.papers, profiles.reviewers)
    _print_summary(scores, weights, profiles, scoring)
    return exit_codes.DONE


def _check_flags(settings: CommandSettings) -> None:
    """Refuse flags that name no venue, or that contradict each other."""
    sources = settings.sources
    scoring = settings.scoring
    if not (sources.export or (sources.papers and (sources.reviewers or scoring.publications))):
        text = (
            "Give --papers FILE and --reviewers FILE, or a system's export with --from SYSTEM DIR."
        )
        raise InputError(Notice(CommandRefused.NO_VENUE, text))
    for flag, value in (("model", scoring.model), ("cache", scoring.cache)):
        if value is not None and not _uses_embeddings(scoring):
            text = f"--{flag} needs --method {EMBEDDINGS}."
            raise InputError(Notice(CommandRefused.FLAG_NEEDS_ANOTHER, text, {"flag": flag}))


def _prepare_output(scoring: ScoringSettings, reader: Reader) -> None:
    """Find out before the long work that the file can be written, and would replace no input."""
    output = scoring.scores_file
    is_an_input = output.resolve() in {path.resolve() for path, _ in reader.readings}
    if output.is_dir() or (is_an_input and output.exists()):
        what = "a folder" if output.is_dir() else "one of the inputs"
        text = f"--output {output} is {what}; name a new file, such as scores.csv."
        raise InputError(Notice(CommandRefused.FLAGS_CLASH, text, {"path": output}))
    prepare_folder(output.parent)


def _uses_embeddings(scoring: ScoringSettings) -> bool:
    return scoring.method == EMBEDDINGS or (scoring.method is None and scoring.model is not None)


def _method(scoring: ScoringSettings) -> Method:
    if not _uses_embeddings(scoring):
        return compare_by_words
    return ByEmbeddings(scoring.model or DEFAULT_MODEL, scoring.cache or users_cache())


def _weights(profiles: Profiles, scoring: ScoringSettings) -> dict[str, float]:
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
                f"With no {source} for {counted(len(ids), noun)}, their {part} is neutral, the "
                f"others' average: {listed(ids, NAMED)}."
            )
            facts = {"source": source, "noun": noun, "ids": ids}
            warn([Notice(AboutCommand.NEUTRAL_SCORES, text, facts)])


def _unknown(ids: Sequence[str], is_known: Flags) -> list[str]:
    return [name for name, known in zip(ids, is_known.tolist(), strict=True) if not known]


def _print_summary(
    scores: MadeScores, weights: dict[str, float], profiles: Profiles, scoring: ScoringSettings
) -> None:
    papers, reviewers = scores.pairs.shape
    which = f"the best {BEST_KEPT} of each of"
    if len(scores.pairs) == papers * reviewers:
        which = "every one of"
    venue = f"{counted(papers, 'paper')} and {counted(reviewers, 'reviewer')}"
    print_line("Scored", f"{counted(len(scores.pairs), 'pair')}: {which} {venue}")
    if TOPICS in weights:
        shared = counted(len(profiles.shared_topics), "topic")
        print_line("Topics", f"{weights[TOPICS]:.0%} of a score, by {shared} that both sides have")
    if TEXT in weights:
        method = (scoring.model or DEFAULT_MODEL) if _uses_embeddings(scoring) else WORDS
        texts = counted(sum(map(len, profiles.publications)), "text")
        print_line("Text", f"{weights[TEXT]:.0%} of a score, by {method}, from reviewers' {texts}")
    print_line("Privacy", "no text left this machine")
    print_line("Wrote", f"{scoring.scores_file}; give it to `match` with --scores")
