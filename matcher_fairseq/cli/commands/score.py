"""The command `score`, which makes a file of scores from topics and text."""

from ...messages.wording import counted
from ...runs.scoring import TEXT, TOPICS, score_files, uses_embeddings
from ...scoring import BEST_KEPT
from ...settings import DEFAULT_MODEL, WORDS, Settings
from ...sources import reader_for
from ..terminal import print_line
from . import DONE


def run(settings: Settings) -> int:
    """Score the pairs, write them, and say what the scores are made of."""
    scoring = settings.scoring
    scores, profiles, weights = score_files(settings, reader_for(settings))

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
        method = (scoring.model or DEFAULT_MODEL) if uses_embeddings(scoring) else WORDS
        texts = counted(sum(map(len, profiles.publications)), "text")
        print_line("Text", f"{weights[TEXT]:.0%} of a score, by {method}, from reviewers' {texts}")
    print_line("Privacy", "no text left this machine")
    print_line("Wrote", f"{scoring.scores_file}; give it to `match` with --scores")
    return DONE
