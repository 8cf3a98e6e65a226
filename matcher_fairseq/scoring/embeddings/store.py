"""Keeps embeddings in an SQLite file, each under a digest of its model and its text."""

import hashlib
import sqlite3
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ...problem.arrays import ShortFloats
from ..kinds import CannotScore, cannot_score

FILE_NAME = "embeddings.sqlite"
FORMAT_VERSION = 1  # its `user_version`
STORED_AS = "<f4"
WAIT_FOR_OTHER_RUN = 60  # seconds

NEW_FILE = f"""
CREATE TABLE IF NOT EXISTS embeddings (key BLOB PRIMARY KEY, vector BLOB NOT NULL);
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
            if version == 0:
                self._database.executescript(NEW_FILE)
            elif version != FORMAT_VERSION:
                self.close()
                raise sqlite3.DatabaseError(f"its format version {version} is a later release's")

    def get(self, text: str) -> ShortFloats | None:
        """Return a text's embedding, or None if it has none yet."""
        with self._blaming_the_file():
            query = "SELECT vector FROM embeddings WHERE key = ?"
            row = self._database.execute(query, (self._key(text),)).fetchone()
        return None if row is None else np.frombuffer(row[0], STORED_AS)

    def put(self, vectors: Mapping[str, ShortFloats]) -> None:
        """Save the embeddings of some texts."""
        rows = [(self._key(text), own.astype(STORED_AS).tobytes()) for text, own in vectors.items()]
        with self._blaming_the_file(), self._database:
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
            raise cannot_score(CannotScore.UNUSABLE_CACHE, text, path=self.path) from error
