"""Finds a sentence model, and runs it with ONNX Runtime or else with sentence-transformers.

Only a model that is given by name is downloaded, and once.
"""

import hashlib
import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ..errors import refusal
from ..kernels.threads import on_threads
from ..messages.kinds import CannotScore
from ..messages.logs import log
from ..messages.notices import General
from ..problem.arrays import ShortFloats
from ..settings import DEFAULT_MODEL, WORDS
from .recipes import LENGTH, POOLING, POOLINGS, recipe_in, recipe_in_digest

EXTRA = ("huggingface_hub", "onnxruntime", "tokenizers")
NAME_ON_HUB = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*")

ONNX_FILES = ("onnx/model.onnx", "model.onnx")
TORCH_FILE = "model.safetensors"
SMALL_FILES = ("*.json", "vocab.txt", "merges.txt", "sentencepiece.bpe.model")

if TYPE_CHECKING:
    from tokenizers import Encoding

BYTES_PER_READ = 2**20
TRIAL = "A trial."


class SentenceModel(Protocol):
    """Turns texts into vectors."""

    digest: bytes  # of all the files that bear on its result
    size: int  # of each vector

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
        raise refusal(CannotScore.UNUSABLE_MODEL, text, model=name)
    try:
        return TorchModel(folder) if onnx_file is None else OnnxModel(folder, onnx_file)
    except Exception as error:  # both runtimes raise plain ones
        cause = str(error).strip().partition("\n")[0]
        text = f"The model {name} cannot be run: {cause}"
        raise refusal(CannotScore.UNUSABLE_MODEL, text, model=name) from error


class OnnxModel:
    """A transformer as an ONNX file, with its tokenizer and any of sentence-transformers' settings.

    Each text runs by itself on one core. That needs no padding, and no text affects another.
    """

    def __init__(self, folder: Path, onnx_file: Path) -> None:
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self._session = onnxruntime.InferenceSession(onnx_file, options, ["CPUExecutionProvider"])
        is_pooled = len(self._session.get_outputs()[0].shape) == 2
        self._recipe = recipe_in(folder, is_pooled=is_pooled)
        tokenizer_file = folder / "tokenizer.json"
        self._encode = _encoder(tokenizer_file, self._recipe.most_tokens)

        weights = sorted(onnx_file.parent.glob(f"{onnx_file.name}*"))
        self.digest = _digest([*weights, tokenizer_file, folder / LENGTH, folder / POOLING])
        if self._recipe != recipe_in_digest(folder):
            self.digest += json.dumps(self._recipe).encode()
        self.size = len(self._embed_one(TRIAL))

    def embed(self, texts: Sequence[str]) -> Sequence[ShortFloats]:
        """Return a float32 vector of length 1 for each text."""
        return on_threads(self._embed_one, texts, threads=None)

    def _embed_one(self, text: str) -> ShortFloats:
        text = self._recipe.prompt + text
        tokens = self._encode(text.lower() if self._recipe.lowers_case else text)
        offered = {
            "input_ids": tokens.ids,
            "attention_mask": tokens.attention_mask,
            "token_type_ids": tokens.type_ids,
        }
        wanted = [each.name for each in self._session.get_inputs()]
        inputs = {name: np.array([offered[name]], np.int64) for name in wanted}
        by_token = np.atleast_2d(self._session.run(None, inputs)[0][0])  # or one row, if it pools
        vector = POOLINGS[self._recipe.pooling](by_token)
        return (vector / (np.linalg.norm(vector) or 1)).astype(np.float32)


class TorchModel:
    """Any model that sentence-transformers can load. No code in its folder is run."""

    def __init__(self, folder: Path) -> None:
        from sentence_transformers import SentenceTransformer

        self._model = SentenceTransformer(str(folder), device="cpu", local_files_only=True)
        endings = (".json", ".safetensors", ".bin")
        self.digest = _digest(sorted(each for each in folder.rglob("*") if each.suffix in endings))
        self.size = len(self.embed([TRIAL])[0])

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


def _digest(paths: Iterable[Path]) -> bytes:
    """Return the SHA-256 of those of the files that exist."""
    digest = hashlib.sha256()
    for path in filter(Path.is_file, paths):
        with path.open("rb") as file:
            while part := file.read(BYTES_PER_READ):
                digest.update(part)
    return digest.digest()


def model_folder(model: str) -> Path:
    """Return the folder of a model that is given by its folder, or by its name on Hugging Face.

    Raises:
        InputError: If the extra is not installed, or the model cannot be found.
    """
    if missing := [library for library in EXTRA if find_spec(library) is None]:
        text = (
            f"Embeddings need the extra [embeddings]: run `pip install {' '.join(missing)}`. "
            f"The method {WORDS} needs nothing more."
        )
        raise refusal(General.BAD_INPUT, text, libraries=missing)
    if Path(model).is_dir():
        return Path(model)
    if not NAME_ON_HUB.fullmatch(model) or Path(model).exists():
        text = f"The model {model} is no folder, and no name such as OWNER/MODEL."
        raise refusal(CannotScore.NO_SUCH_MODEL, text, model=model)
    return _downloaded_before(model) or _download(model)


def onnx_file_in(folder: Path) -> Path | None:
    """Return the ONNX file of the model in a folder, if it has one."""
    return next((folder / name for name in ONNX_FILES if (folder / name).is_file()), None)


def can_run_torch() -> bool:
    """Say whether sentence-transformers is installed, which runs a model that has no ONNX file."""
    return find_spec("sentence_transformers") is not None


def _downloaded_before(model: str) -> Path | None:
    """Return the folder of a model whose weights are in the hub's cache. This uses no network."""
    from huggingface_hub import try_to_load_from_cache

    if not isinstance(tokenizer := try_to_load_from_cache(model, "tokenizer.json"), str):
        return None
    folder = Path(tokenizer).parent
    is_complete = onnx_file_in(folder) or (can_run_torch() and (folder / TORCH_FILE).is_file())
    return folder if is_complete else None


def _download(model: str) -> Path:
    """Download the model's settings and then its weights, so that those show it to be complete."""
    from huggingface_hub import snapshot_download
    from huggingface_hub.utils import disable_progress_bars

    if not sys.stderr.isatty():
        disable_progress_bars()
    log.info("Downloading the model %s from Hugging Face, once. No text is sent.", model)
    try:
        snapshot_download(model, allow_patterns=[*SMALL_FILES, "onnx/model.onnx_data"])
        folder = Path(snapshot_download(model, allow_patterns=list(ONNX_FILES)))
        if onnx_file_in(folder) is None and can_run_torch():
            snapshot_download(model, allow_patterns=[f"*{TORCH_FILE}"])
    except Exception as error:  # the hub's errors share no class with those of its HTTP library
        cause = str(error).strip().partition("\n")[0]
        text = f"The model {model} is no folder, and could not be downloaded: {cause}"
        raise refusal(CannotScore.NO_SUCH_MODEL, text, model=model) from error
    return folder
