"""A cell may list several tracks, and a track's name may hold a separator."""

import random

import pytest
from exports import as_text
from readings import barred, facts, kinds, scores_for

from matcher_fairseq.messages.kinds import AboutFile
from matcher_fairseq.sources.tracks import split_tracks

WORDS = ("Birds", "Bats", "Fish", "Moths", "Frogs")
PHRASES = ("Machine Learning", "Machine Vision", "Deep Learning", "Security and Privacy")
WITH_SEPARATORS = ("Ethics, Law and Society", "Ethics, Medicine and Care", "AI/ML", "AI/Robots")
TAGS = ("birds", "bats", "fish", "ml", "nlp", "theory")


@pytest.fixture
def read_tracks(read):
    """Give a function that reads the tracks of papers a and b, and of reviewers x, y and z."""

    def read_tracks(of_papers, of_reviewers, *words, header="track"):
        return read(
            *words,
            scores=scores_for("xyz"),
            papers=as_text([("id", header), *zip("ab", of_papers, strict=True)]),
            reviewers=as_text([("id", header), *zip("xyz", of_reviewers, strict=True)]),
        )

    return read_tracks


def allowed(inputs):
    """Return who may review each paper, as in "xy z"."""
    others = [set("xyz") - barred(inputs).get(paper, set()) for paper in "ab"]
    return " ".join("".join(sorted(own)) for own in others)


@pytest.mark.parametrize(
    ("of_papers", "of_reviewers", "expected"),
    [
        (("Bats; Birds", "Bats; Fish"), ("Fish", "Bats", "Birds"), "yz xy"),
        (("Bats, Birds", "Bats"), ("Fish", "Bats", "Birds"), "yz y"),
        (("Birds", "Bats"), ("Fish, Bats", "", "Fish, Birds"), "yz xy"),
        (("Bats", "Moths"), ("Frogs, Bats", "Frogs, Bats, Moths", "Fish"), "xy y"),
        (("Bats", "AI/ML"), ("Bats", "Bats, AI/ML", "Fish"), "xy y"),
        (("", "Bats"), ("Fish", "Bats", "Birds"), "xyz y"),
        (
            ("Ethics, Law and Society", "Bats"),
            ("Ethics, Medicine and Care", "Bats", "Ethics, Law and Society"),
            "z y",
        ),
        (
            ("Speech, Vision and Robots", "Bats"),
            ("Bats", "Bats", "Fish; Speech, Vision and Robots"),
            "z xy",
        ),
        (
            ("Machine Learning", "Machine Vision"),
            ("Machine Vision", "Machine Vision", "Machine Learning"),
            "z xy",
        ),
        (("Learning", "Deep Learning"), ("Deep Learning", "Deep Learning", "Learning"), "z xy"),
        (
            ("Security and Privacy", "AI/ML"),
            ("Security and Law", "AI/ML", "Security and Privacy"),
            "z y",
        ),
    ],
)
def test_who_shares_a_track(read_tracks, of_papers, of_reviewers, expected):
    inputs = read_tracks(of_papers, of_reviewers)
    assert allowed(inputs) == expected
    assert kinds(inputs) == set()


@pytest.mark.parametrize("first", ["birds", "birds late"])
def test_tags_are_split_at_spaces_with_a_warning(read_tracks, first):
    tags = ("fish bats", "bats heavy", "senior birds")
    inputs = read_tracks((first, "bats"), tags, "--columns", "track=tags", header="tags")
    assert allowed(inputs) == "z xy"
    assert facts(inputs, AboutFile.TRACKS_SPLIT, "cells") == [sorted({*tags, first} - {"birds"})]


def test_a_track_without_reviewers_is_named(read_tracks):
    inputs = read_tracks(("Moths", "Bats"), ("Fish", "Bats", "Birds"))
    assert facts(inputs, AboutFile.TRACK_WITHOUT_REVIEWERS, "tracks") == [["moths"]]


@pytest.mark.parametrize(
    ("names", "separators"),
    [
        pytest.param(WORDS + PHRASES + WITH_SEPARATORS, ["; ", ";", " | ", "\n"], id="any name"),
        pytest.param(WORDS + PHRASES, [", ", ",", " / ", "; "], id="commas between names"),
        pytest.param(WORDS + WITH_SEPARATORS, [", ", "; "], id="commas between and within"),
        pytest.param(TAGS, [" ", ", ", ";"], id="tags"),
    ],
)
def test_however_lists_are_written_those_who_share_a_track_meet_and_no_others(names, separators):
    def cells(side, rng):
        separator = rng.choice(separators)
        return [[separator.join(own)] for own in side]

    for seed in range(200):
        rng = random.Random(seed)
        tracks = rng.sample(names, rng.randint(2, 5))
        # Each track has a paper that is in no other, or nothing could show where its name ends.
        papers = [[track] for track in tracks]
        papers += [rng.sample(tracks, 2) for _ in range(rng.randint(0, 3))]
        reviewers = [rng.sample(tracks, rng.randint(1, len(tracks))) for _ in range(6)]
        of_papers, of_reviewers = cells(papers, rng), cells(reviewers, rng)

        split = split_tracks(of_papers, of_reviewers)
        found = [[bool(own & other) for other in split.of_reviewers] for own in split.of_papers]
        expected = [[bool(set(own) & set(other)) for other in reviewers] for own in papers]
        assert found == expected, (seed, of_papers, of_reviewers)


@pytest.mark.parametrize(
    "names",
    [
        ("Panel #1", "Panel #2"),
        ("AI", "AI Ethics"),
        ("security", "network security"),
        ("Speech", "Vision, Speech and Language"),
    ],
)
def test_tracks_with_like_names_stay_apart(read_tracks, names):
    assert allowed(read_tracks(names, (*names, ""))) == "xz yz"
