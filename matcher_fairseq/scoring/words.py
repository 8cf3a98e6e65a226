"""Compares texts by the words that they share, with rare words counting most (TF-IDF)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import csr_array

from ..errors import refusal
from ..kernels.jit import kernel
from ..messages.kinds import CannotScore
from ..messages.progress import progress_bar
from ..problem.arrays import Ints, ShortFloats
from .texts import Similarities

STEPS_OF_COUNTING = 2


class SparseRows(NamedTuple):
    """A sparse matrix, as a kernel takes it. Row i is from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    columns: Ints
    weights: ShortFloats

    @classmethod
    def of(cls, matrix: csr_array) -> "SparseRows":
        """Return the rows of a matrix. Unsigned columns spare a test for negative indices."""
        columns = matrix.indices.astype(np.int32, copy=False)
        return cls(matrix.indptr.astype(np.int64), columns.view(np.uint32), matrix.data)


def compare_by_words(texts: Sequence[str], papers: Ints) -> Similarities:
    """Return what compares any of the texts with those of the papers, which are among them.

    Raises:
        InputError: If no text has a word that could tell what it is about.
    """
    vectors = word_vectors(texts)
    words_of_texts = SparseRows.of(vectors)
    papers_of_words = SparseRows.of(csr_array(vectors[papers].T))

    def similarities(numbers: Ints) -> ShortFloats:
        cosines = np.zeros((len(numbers), len(papers)), np.float32)
        add_shared_words(words_of_texts, papers_of_words, numbers, cosines)
        return cosines

    return similarities


def word_vectors(texts: Sequence[str]) -> csr_array:
    """Return texts x the stems of their words, in which each row has length 1, or is empty."""
    from sklearn.feature_extraction.text import TfidfTransformer  # slow to import

    with progress_bar("Counting words", STEPS_OF_COUNTING, shown=True) as bar:
        in_texts, chunks = _chunks_in(texts)
        pa.default_memory_pool().release_unused()  # or Arrow keeps it while the pairs need it
        bar.update()
        counts = in_texts @ _stems_in(chunks)
        bar.update()
    return csr_array(TfidfTransformer(sublinear_tf=True).fit_transform(counts), dtype=np.float32)


def _chunks_in(texts: Sequence[str]) -> tuple[csr_array, list[str]]:
    """Return texts x the distinct chunks between their spaces, as counts; and those chunks.

    A large venue has tens of millions of chunks, and only this step looks at them all.
    """
    lists = pc.utf8_split_whitespace(pa.array(texts, pa.large_string()))
    encoded = lists.flatten().dictionary_encode()
    columns = encoded.indices.to_numpy().copy()
    cells = (np.ones(len(columns), np.float32), columns, lists.offsets.to_numpy().copy())
    return csr_array(cells, (len(texts), len(encoded.dictionary))), encoded.dictionary.to_pylist()


def _stems_in(chunks: list[str]) -> csr_array:
    """Return chunks x stems, as counts: "(Graphs)" has the stem "graph", and "the" has none."""
    from sklearn.feature_extraction.text import CountVectorizer
    from Stemmer import Stemmer

    words_in = CountVectorizer(strip_accents="unicode", stop_words="english").build_analyzer()
    stems_of = Stemmer("english", 0).stemWords  # with no cache, as few words come twice
    counter = CountVectorizer(analyzer=lambda chunk: stems_of(words_in(chunk)), dtype=np.float32)
    try:
        return csr_array(counter.fit_transform(chunks))
    except ValueError as error:  # its only one with these arguments
        text = "The titles and abstracts have no words to compare, but for the commonest."
        raise refusal(CannotScore.NO_WORDS, text) from error


@kernel
def add_shared_words(
    words_of_texts: SparseRows, papers_of_words: SparseRows, texts: Ints, cosines: ShortFloats
) -> None:
    """Add to each text's row of `cosines` what each of its words gives the papers that have it.

    SciPy would store this dense product as a sparse one, which takes many times as long.
    """
    for row in range(len(texts)):
        text = texts[row]
        of_text = cosines[row]
        for place in range(words_of_texts.starts[text], words_of_texts.starts[text + 1]):
            word = np.int64(words_of_texts.columns[place])
            weight = words_of_texts.weights[place]
            first = papers_of_words.starts[word]
            papers = papers_of_words.columns[first : papers_of_words.starts[word + 1]]
            weights = papers_of_words.weights[first : first + len(papers)]
            for index in range(len(papers)):
                of_text[papers[index]] += weight * weights[index]
