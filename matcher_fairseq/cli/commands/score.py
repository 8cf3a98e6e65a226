"""The command `score`, which makes a file of scores from topics and text."""

from ...errors import InputError
from ...files.profiles import read_profiles
from ...files.saving.atomic import prepare_folder
from ...files.saving.scores_file import save_scores
from ...files.sources import VenueFiles
from ...files.tables.reader import Reader
from ...kernels.jit.cache import users_cache
from ...messages.logs import log
from ...messages.notices import Notice
from ...messages.wording import counted
from ...scoring.choices import DEFAULT_MODEL, EMBEDDINGS, WORDS
from ...scoring.embeddings import ByEmbeddings
from ...scoring.profiles import Profiles
from ...scoring.selection import BEST_KEPT, MadeScores, make_scores
from ...scoring.texts import Method, by_texts
from ...scoring.topics import by_topics
from ...scoring.words import compare_by_words
from .. import exit_codes
from ..inputs import as_understood, given_sources, reader_for, rule_files
from ..kinds import CommandRefused
from ..score_sources import (
    TEXT,
    TOPICS,
    warn_of_neutral,
    warn_of_unmatched_topics,
    weights_of_sources,
)
from ..settings import CommandSettings, ScoringSettings
from ..terminal import print_line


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

    weights = weights_of_sources(profiles, scoring)
    if TOPICS in weights:
        warn_of_unmatched_topics(profiles)
    weighted = []
    for source, weight in weights.items():
        basis = by_topics(profiles) if source == TOPICS else by_texts(profiles, _method(scoring))
        warn_of_neutral(source, basis, profiles, is_alone=len(weights) == 1)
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
    inputs = {path.resolve() for path, _ in reader.readings} | reader.texts_read
    if output.is_dir() or output.resolve() in inputs:
        what = "a folder" if output.is_dir() else "one of the inputs"
        text = f"--output {output} is {what}; name a new file, such as scores.csv."
        raise InputError(Notice(CommandRefused.FLAGS_CLASH, text, {"path": output}))
    prepare_folder(output.parent)
    if output.exists():
        log.info("The new scores will replace %s.", output)


def _uses_embeddings(scoring: ScoringSettings) -> bool:
    return scoring.method == EMBEDDINGS or (scoring.method is None and scoring.model is not None)


def _method(scoring: ScoringSettings) -> Method:
    if not _uses_embeddings(scoring):
        return compare_by_words
    return ByEmbeddings(scoring.model or DEFAULT_MODEL, scoring.cache or users_cache())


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
