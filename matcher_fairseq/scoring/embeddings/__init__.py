"""Compares texts by their meaning, as a sentence model finds it on this machine's processor.

finding     finds a model's folder, and downloads it if it is named and not yet here
models      runs the model
store       keeps each embedding, so that a text is embedded only once
"""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from ...messages.logs import log
from ...messages.progress import progress_bar
from ...messages.wording import counted
from ...problem.arrays import Ints, ShortFloats
from ..texts import Similarities
from .finding import model_folder
from .models import SentenceModel, load_model
from .store import EmbeddingStore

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
    missing = [text for text, vector in found.items() if vector is None]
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
    nothing = np.zeros_like(next(iter(found.values())))
    return np.array([found.get(text, nothing) for text in texts])
