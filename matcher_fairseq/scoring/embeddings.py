"""Compares texts by their meaning, as a sentence model finds it, and keeps the embeddings."""

import hashlib
import sqlite3
import stat
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from ..errors import refusal
from ..messages.kinds import CannotScore
from ..messages.logs import log
from ..messages.progress import progress_bar
from ..messages.wording import counted
from ..problem.arrays import Ints, ShortFloats
from .models import SentenceModel, load_model, model_folder
from .texts import Similarities

FILE_NAME = "embeddings.sqlite"
FORMAT_VERSION = 1  # its `user_version`
STORED_AS = "<f4"
WAIT_FOR_OTHER_RUN = 60  # seconds

ROUNDING = 1e-4  # of a vector's length. A sound one is off by a thousandth of that.

# A file is of this version with or without the checksums, and any release can share it.
TABLES = f"""
CREATE TABLE IF NOT EXISTS embeddings (key BLOB PRIMARY KEY, vector BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS checksums (key BLOB PRIMARY KEY, crc32 INTEGER NOT NULL);
PRAGMA user_version = {FORMAT_VERSION};
"""


class EmbeddingStore:
    """One model's view of the file. It holds no text, and only its owner may read it.

    Attributes:
        path: The file.

    Raises:
        InputError: From any method, if the file cannot be used.
    """

    def __init__(self, folder: Path, model_digest: bytes) -> None:
        self.path = folder / FILE_NAME
        self._model_digest = model_digest
        with self._blaming_the_file():
            folder.mkdir(parents=True, exist_ok=True)
            self.path.touch(mode=stat.S_IRUSR | stat.S_IWUSR)
            self._database = sqlite3.connect(self.path, timeout=WAIT_FOR_OTHER_RUN)
            (version,) = self._database.execute("PRAGMA user_version").fetchone()
            if version not in (0, FORMAT_VERSION):
                self.close()
                raise sqlite3.DatabaseError(f"its format version {version} is a later release's")
            self._database.executescript(TABLES)

    def get(self, text: str) -> ShortFloats | None:
        """Return a text's embedding, or None if it has none yet or that is damaged."""
        key = self._key(text)
        query = (
            "SELECT CAST(vector AS BLOB), crc32 FROM embeddings LEFT JOIN checksums USING (key) "
            "WHERE key = ?"
        )
        with self._blaming_the_file():
            stored, checksum = self._database.execute(query, (key,)).fetchone() or (None, None)
        if not stored or len(stored) % np.dtype(STORED_AS).itemsize:
            return None
        is_changed = checksum is not None and checksum != zlib.crc32(key + stored)
        return None if is_changed else np.frombuffer(stored, STORED_AS)

    def put(self, vectors: Mapping[str, ShortFloats]) -> None:
        """Save the embeddings of some texts."""
        rows = [(self._key(text), own.astype(STORED_AS).tobytes()) for text, own in vectors.items()]
        checksums = [(key, zlib.crc32(key + stored)) for key, stored in rows]
        with self._blaming_the_file(), self._database:
            self._database.executemany("INSERT OR REPLACE INTO checksums VALUES (?, ?)", checksums)
            self._database.executemany("INSERT OR REPLACE INTO embeddings VALUES (?, ?)", rows)

    def close(self) -> None:
        """Close the file."""
        self._database.close()

    def _key(self, text: str) -> bytes:
        return hashlib.sha256(self._model_digest + text.encode()).digest()

    @contextmanager
    def _blaming_the_file(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            text = (
                f"Embeddings cannot be kept in {self.path}: {cause}. Choose another folder for the "
                "cache; or delete the file, which only saves time."
            )
            raise refusal(CannotScore.UNUSABLE_CACHE, text, path=self.path) from error


# The texts that are embedded between two saves. More save calls, and lose more to a Ctrl-C.
TEXTS_AT_ONCE = 64


class ByEmbeddings:
    """A method of comparing texts. Making one loads the model, so that a fault shows at once.

    Args:
        model: The model's folder, or its name on Hugging Face.
        cache: The folder in which embeddings are kept.

    Raises:
        InputError: If the model cannot be had or run.
    """

    def __init__(self, model: str, cache: Path) -> None:
        self._model = load_model(model_folder(model), model)
        self._cache = cache

    def __call__(self, texts: Sequence[str], papers: Ints) -> Similarities:
        """Return what compares any of the texts with those of the papers, which are among them."""
        with closing(EmbeddingStore(self._cache, self._model.digest)) as store:
            vectors = _embeddings(texts, self._model, store)
        of_papers = np.ascontiguousarray(vectors[papers].T)
        return lambda numbers: vectors[numbers] @ of_papers


def _embeddings(texts: Sequence[str], model: SentenceModel, store: EmbeddingStore) -> ShortFloats:
    """Return a row of length 1 for each text, and of zeros for an empty one."""
    found = {text: store.get(text) for text in texts if text}
    missing = [text for text, vector in found.items() if not _is_sound(vector, model)]
    log.info(
        "Embedding %s on this machine; %s more are kept in %s.",
        counted(len(missing), "new text"),
        f"{len(found) - len(missing):,}",
        store.path,
    )
    with progress_bar("Embedding", len(missing), shown=True) as bar:
        for start in range(0, len(missing), TEXTS_AT_ONCE):
            some = missing[start : start + TEXTS_AT_ONCE]
            new = dict(zip(some, model.embed(some), strict=True))
            store.put(new)
            found.update(new)
            bar.update(len(some))
    nothing = np.zeros(model.size, np.float32)
    return np.array([found.get(text, nothing) for text in texts])


def _is_sound(vector: ShortFloats | None, model: SentenceModel) -> bool:
    """Say whether a vector could be the model's, which is all that can tell without a checksum."""
    if vector is None or len(vector) != model.size:
        return False
    with np.errstate(all="ignore"):
        return bool(abs(np.linalg.norm(vector) - 1) < ROUNDING)
