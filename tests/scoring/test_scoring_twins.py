"""The parts of scoring that are written for speed, beside slow and literal twins."""

import numpy as np
import pytest

from matcher_fairseq import scoring as selection
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.scoring.basis import Basis, Profiles
from matcher_fairseq.scoring.texts import by_texts, mean_of_closest
from matcher_fairseq.scoring.words import compare_by_words, word_vectors


def random_texts(rng, count):
    return [" ".join(f"w{n}" for n in rng.zipf(1.5, rng.integers(0, 12))) for _ in range(count)]


@pytest.mark.parametrize("seed", range(5))
def test_shared_words_add_up_to_the_cosines(seed):
    rng = np.random.default_rng(seed)
    texts = random_texts(rng, 30)
    papers, others = rng.integers(30, size=12), rng.integers(30, size=20)
    vectors = word_vectors(texts).toarray()
    cosines = compare_by_words(texts, papers)(others)
    assert cosines == pytest.approx(vectors[others] @ vectors[papers].T, abs=1e-6)
    assert cosines.max() > 0.5


@pytest.mark.parametrize("publications", range(1, 9))
def test_the_closest_three_are_averaged(publications):
    values = np.random.default_rng(publications).integers(5, size=(publications, 50)).astype("f4")
    assert mean_of_closest(values) == pytest.approx(np.sort(values, axis=0)[-3:].mean(axis=0))


def test_scores_by_text_follow_each_reviewers_closest_publications():
    rng = np.random.default_rng(0)
    texts = [f"t{number} w1 {text}" for number, text in enumerate(random_texts(rng, 215))]
    own = [[15 + 5 * who + at for at in range(1 + who % 5)] for who in range(40)]
    texts = texts[:15] + [texts[at] for row in own for at in row]
    ends = np.cumsum([15, *map(len, own)])
    profiles = Profiles(
        papers=[],
        reviewers=[],
        paper_topics=[],
        reviewer_topics=[],
        paper_texts=texts[:15],
        publications=[texts[ends[who] : ends[who + 1]] for who in range(40)],
        own_papers=Pairs.empty((15, 40)),
    )
    vectors = word_vectors(texts).toarray()
    cosines = vectors @ vectors[:15].T
    means = np.array([np.sort(rows, 0)[-3:].mean(0) for rows in np.split(cosines, ends[:-1])[1:]])
    expected = np.tanh(means / np.median(means.max(axis=0)))
    scores = by_texts(profiles, compare_by_words).scores_of(np.arange(40))
    assert scores == pytest.approx(expected, abs=1e-3)


@pytest.fixture
def kept_of_large(monkeypatch):
    """Give a function from reviewers x papers to the scores that are kept: the best five."""
    monkeypatch.setattr(selection, "EVERY_PAIR_UP_TO", 100)
    monkeypatch.setattr(selection, "BEST_KEPT", 5)
    monkeypatch.setattr(selection, "PAIRS_AT_ONCE", 500)

    def kept_of_large(scores, unknown_reviewers=0):
        reviewers, papers = scores.shape
        basis = Basis(
            scores_of=lambda some: scores[some].astype("f4"),
            knows_paper=np.ones(papers, bool),
            knows_reviewer=np.arange(reviewers) >= unknown_reviewers,
        )
        return selection.weighted_scores([(1, basis)], Pairs.empty((papers, reviewers)))

    return kept_of_large


def test_a_large_venue_keeps_the_best_of_each_paper_and_of_each_reviewer(kept_of_large):
    steps = 1 + np.random.default_rng(0).permutation(60 * 80).reshape(60, 80)
    made = kept_of_large(steps / selection.STEPS)
    is_kept = (steps >= np.sort(steps, 0)[[-5]]) | (steps >= np.sort(steps, 1)[:, [-5]])
    assert made.pairs.as_tuples() == list(map(tuple, np.argwhere(is_kept.T)))
    assert made.steps.tolist() == steps.T[is_kept.T].tolist()


def test_ties_and_neutral_reviewers_are_spread_over_everyone(kept_of_large):
    tied = kept_of_large(np.full((200, 200), 0.5)).pairs
    assert max(tied.per_column().max(), tied.per_row().max()) < 25

    scores = np.random.default_rng(0).random((200, 200)) * np.linspace(0.5, 1, 200)
    pairs = kept_of_large(scores, unknown_reviewers=100).pairs
    of_neutral = pairs.only(pairs.columns < 100)
    assert of_neutral.per_column()[:100].min() == 5
    assert of_neutral.per_row().max() < 15
