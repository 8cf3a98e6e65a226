"""Runs a sentence model: with ONNX Runtime, or else with sentence-transformers if that is there."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ...kernels.threads import on_threads
from ...problem.arrays import ShortFloats
from ..choices import DEFAULT_MODEL
from ..kinds import CannotScore, cannot_score
from .finding import can_run_torch, onnx_file_in

if TYPE_CHECKING:
    from tokenizers import Encoding

# The tokens of a text that are read, if the model's folder does not say. More cover the end of a
# long abstract, and take longer.
USUAL_MOST_TOKENS = 256
BYTES_PER_READ = 2**20
POOLING = "1_Pooling/config.json"
LENGTH = "sentence_bert_config.json"


class SentenceModel(Protocol):
    """Turns texts into vectors."""

    digest: bytes  # of all the files that bear on its result

    def embed(self, texts: Sequence[str]) -> Sequence[ShortFloats]:
        """Return a float32 vector of length 1 for each text."""


def load_model(folder: Path, name: str) -> SentenceModel:
    """Return the model in a folder, which has been tried on one text.

    Raises:
        InputError: If the folder has no model that can be run here.
    """
    onnx_file = onnx_file_in(folder)
    if onnx_file is None and not can_run_torch():
        text = (
            f"The model {name} has no model.onnx or onnx/model.onnx. Choose one that has, such as "
            f"{DEFAULT_MODEL}; or run `pip install sentence-transformers`, which takes any."
        )
        raise cannot_score(CannotScore.UNUSABLE_MODEL, text, model=name)
    try:
        model = TorchModel(folder) if onnx_file is None else OnnxModel(folder, onnx_file)
        model.embed(["A trial."])
    except Exception as error:  # both runtimes raise plain ones
        cause = str(error).strip().partition("\n")[0]
        text = f"The model {name} cannot be run: {cause}"
        raise cannot_score(CannotScore.UNUSABLE_MODEL, text, model=name) from error
    return model


class OnnxModel:
    """A transformer as an ONNX file, with its tokenizer and any of sentence-transformers' settings.

    Each text runs by itself on one core. That needs no padding, and no text affects another.
    """

    def __init__(self, folder: Path, onnx_file: Path) -> None:
        import onnxruntime

        tokenizer_file = folder / "tokenizer.json"
        most_tokens = _settings(folder / LENGTH).get("max_seq_length") or USUAL_MOST_TOKENS
        self._encode = _encoder(tokenizer_file, most_tokens)
        self._takes_first_token = bool(_settings(folder / POOLING).get("pooling_mode_cls_token"))

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self._session = onnxruntime.InferenceSession(onnx_file, options, ["CPUExecutionProvider"])
        weights = sorted(onnx_file.parent.glob(f"{onnx_file.name}*"))
        self.digest = _digest([*weights, tokenizer_file, folder / LENGTH, folder / POOLING])

    def embed(self, texts: Sequence[str]) -> Sequence[ShortFloats]:
        """Return a float32 vector of length 1 for each text."""
        return on_threads(self._embed_one, texts, threads=None)

    def _embed_one(self, text: str) -> ShortFloats:
        tokens = self._encode(text)
        offered = {
            "input_ids": tokens.ids,
            "attention_mask": tokens.attention_mask,
            "token_type_ids": tokens.type_ids,
        }
        wanted = [each.name for each in self._session.get_inputs()]
        inputs = {name: np.array([offered[name]], np.int64) for name in wanted}
        by_token = np.atleast_2d(self._session.run(None, inputs)[0][0])  # or one row, if it pools
        vector = by_token[0] if self._takes_first_token else by_token.mean(axis=0)
        return (vector / (np.linalg.norm(vector) or 1)).astype(np.float32)


class TorchModel:
    """Any model that sentence-transformers can load. No code in its folder is run."""

    def __init__(self, folder: Path) -> None:
        from sentence_transformers import SentenceTransformer

        self._model = SentenceTransformer(str(folder), device="cpu", local_files_only=True)
        endings = (".json", ".safetensors", ".bin")
        self.digest = _digest(sorted(each for each in folder.rglob("*") if each.suffix in endings))

    def embed(self, texts: Sequence[str]) -> Sequence[ShortFloats]:
        """Return a float32 vector of length 1 for each text."""
        vectors = self._model.encode(
            list(texts), normalize_embeddings=True, show_progress_bar=False
        )
        return list(vectors.astype(np.float32))


def _encoder(tokenizer_file: Path, most_tokens: int) -> Callable[[str], "Encoding"]:
    """Return what turns a text into its first tokens, with no padding.

    The library's methods for those two changed in its version 1, but its file did not.
    """
    from tokenizers import Tokenizer

    truncation = {"max_length": most_tokens, "strategy": "LongestFirst", "stride": 0}
    settings = json.loads(tokenizer_file.read_bytes()) | {"padding": None, "truncation": truncation}
    tokenizer: Any = Tokenizer.from_str(json.dumps(settings))
    return (tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer).encode


def _settings(path: Path) -> dict[str, int]:
    return json.loads(path.read_bytes()) if path.is_file() else {}


def _digest(paths: Iterable[Path]) -> bytes:
    """Return the SHA-256 of those of the files that exist."""
    digest = hashlib.sha256()
    for path in filter(Path.is_file, paths):
        with path.open("rb") as file:
            while part := file.read(BYTES_PER_READ):
                digest.update(part)
    return digest.digest()
