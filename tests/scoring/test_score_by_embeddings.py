"""`score` by embeddings, on a tiny model that is made here. No test downloads one."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from scored import score, scores_of, written
from tiny_model import MEANINGS, save_model
from venues import FIXTURES

from matcher_fairseq.messages.kinds import CannotScore
from matcher_fairseq.scoring import models
from matcher_fairseq.scoring.embeddings import EmbeddingStore

TABLES = {
    "papers": [["paper", "title"], ["a", "bird"], ["b", "rock"], ["blank", ""]],
    "publications": [["reviewer", "title"], ["ann", "fowl"], ["bob", "stone stone fowl"]],
}


@pytest.fixture
def with_model(cli):
    """The flags for the tiny model, with a cache of the test's own."""
    return ["--model", save_model("model"), "--cache", "cache"]


@pytest.fixture
def embedded(monkeypatch):
    """The texts that have been embedded, but for the trial."""
    texts = []
    embed = models.OnnxModel.embed

    def note_and_embed(model, some):
        texts.extend(text for text in some if text != "A trial.")
        return embed(model, some)

    monkeypatch.setattr(models.OnnxModel, "embed", note_and_embed)
    return texts


def test_texts_with_no_word_in_common_are_compared_by_their_meaning(cli, with_model):
    scores = scores_of(cli, *with_model, **TABLES)
    cosines = np.array([[1, 1 / 5**0.5], [0, 2 / 5**0.5]])
    expected = np.tanh(cosines / np.median(cosines.max(axis=1)))
    assert [list(scores[paper].values()) for paper in "ab"] == pytest.approx(expected, abs=2e-4)


def test_a_late_paper_is_all_that_is_embedded_again(cli, with_model, embedded):
    first = scores_of(cli, *with_model, **TABLES)
    assert len(embedded) == 4
    assert scores_of(cli, *with_model, **TABLES) == first
    scores_of(cli, *with_model, **TABLES | {"papers": [*TABLES["papers"], ["late", "rock bird"]]})
    assert embedded[4:] == ["rock bird"]
    assert b"stone" not in Path("cache/embeddings.sqlite").read_bytes()


def test_another_model_in_the_same_folder_reuses_nothing(cli, with_model):
    assert scores_of(cli, *with_model, **TABLES)["a"]["ann"] > 0.5
    save_model("model", MEANINGS | {"fowl": 0})
    assert scores_of(cli, *with_model, **TABLES)["a"]["ann"] < 0.01


@pytest.mark.parametrize(
    ("file", "settings"),
    [
        (models.LENGTH, {"max_seq_length": 2}),
        ("tokenizer_config.json", {"model_max_length": 2}),
        (models.POOLING, {"pooling_mode_cls_token": True}),
        (models.POOLING, {"pooling_mode": "cls"}),
    ],
)
def test_the_models_own_length_and_pooling_hold(cli, with_model, file, settings):
    assert scores_of(cli, *with_model, **TABLES)["a"]["bob"] > 0.1  # which the cache now has
    Path("model", file).parent.mkdir(exist_ok=True)
    Path("model", file).write_text(json.dumps(settings))
    assert scores_of(cli, *with_model, **TABLES)["a"]["bob"] == 0.0001  # "fowl" comes last


@pytest.mark.parametrize(
    ("file", "settings", "cause"),
    [
        (models.POOLING, {"pooling_mode": "weightedmean"}, "weightedmean"),
        (models.POOLING, {"pooling_mode_cls_token": True, "pooling_mode_max_tokens": True}, "max"),
        ("modules.json", [{"type": "sentence_transformers.models.Dense", "path": "2"}], "Dense"),
    ],
)
def test_what_is_not_implemented_is_refused(cli, with_model, file, settings, cause):
    Path("model", file).parent.mkdir(exist_ok=True)
    Path("model", file).write_text(json.dumps(settings))
    done = score(cli, *with_model, **TABLES)
    assert done.error_kind is CannotScore.UNUSABLE_MODEL
    assert cause in done.err


@pytest.mark.parametrize(
    ("vector", "has_checksum"),
    [([1, 0, 0], True), ([np.nan] * 3, False), ([0, 3, 0], False), ([0, 1], False), (None, False)],
)
def test_a_damaged_vector_is_computed_again(cli, with_model, embedded, vector, has_checksum):
    first = scores_of(cli, *with_model, **TABLES)
    damaged = "odd" if vector is None else np.array(vector, "<f4").tobytes()
    with closing(sqlite3.connect("cache/embeddings.sqlite")) as database, database:
        database.execute("UPDATE embeddings SET vector = ? WHERE rowid = 1", [damaged])
        if not has_checksum:
            database.execute("DROP TABLE checksums")
    assert scores_of(cli, *with_model, **TABLES) == first
    assert len(embedded) == 5


def test_a_named_model_that_is_here_already_needs_no_network(cli, with_model, monkeypatch):
    tokenizer = str(Path("model/tokenizer.json").resolve())
    monkeypatch.setattr("huggingface_hub.try_to_load_from_cache", lambda *_: tokenizer)
    monkeypatch.setattr("huggingface_hub.snapshot_download", None)
    done = score(cli, "--method", "embeddings", "--cache", "cache", **TABLES)
    assert "no text left this machine" in done.out
    assert written()["a"]["ann"] > 0.5


def test_a_download_is_announced_and_its_failure_is_explained(cli, monkeypatch):
    def fail(*_, **__):
        raise OSError("no route\nand a long story")

    monkeypatch.setattr("huggingface_hub.try_to_load_from_cache", lambda *_: None)
    monkeypatch.setattr("huggingface_hub.snapshot_download", fail)
    done = score(cli, "--model", "some/model", **TABLES)
    assert done.error_kind is CannotScore.NO_SUCH_MODEL
    assert "Downloading the model some/model" in done.err
    assert done.err.endswith("no route\n")


def test_a_model_that_cannot_be_had_or_run_is_refused(cli, with_model, monkeypatch):
    monkeypatch.setattr(models, "can_run_torch", lambda: False)
    assert score(cli, "--model", "./nowhere", **TABLES).error_kind is CannotScore.NO_SUCH_MODEL
    Path("model/onnx/model.onnx").write_text("no model")
    assert score(cli, *with_model, **TABLES).error_kind is CannotScore.UNUSABLE_MODEL
    Path("model/onnx/model.onnx").unlink()
    assert "has no model.onnx" in score(cli, *with_model, **TABLES).err
    monkeypatch.setattr(models, "EXTRA", ["no_such_library"])
    assert "[embeddings]" in score(cli, *with_model, **TABLES).err


def test_a_store_of_version_1_opens_and_a_later_or_damaged_one_is_refused(cli, with_model):
    shutil.copytree(FIXTURES / "embeddings_v1", "cache")
    with closing(EmbeddingStore(Path("cache"), b"model")) as store:
        assert store.get("bird").tolist() == [0.5, -0.25, 1]
        assert store.get("rock") is None

    with closing(sqlite3.connect("cache/embeddings.sqlite")) as database:
        database.execute("PRAGMA user_version = 2")
    assert "later release" in score(cli, *with_model, **TABLES).err
    Path("cache/embeddings.sqlite").write_text("no database, whatever its name says")
    assert score(cli, *with_model, **TABLES).error_kind is CannotScore.UNUSABLE_CACHE
