"""Finds a sentence model's files. Only a model that is given by name is downloaded, and once."""

import re
import sys
from importlib.util import find_spec
from pathlib import Path

from ...messages.logs import log
from ..choices import WORDS
from ..kinds import CannotScore, cannot_score

EXTRA = ("huggingface_hub", "onnxruntime", "tokenizers")
NAME_ON_HUB = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*")

ONNX_FILES = ("onnx/model.onnx", "model.onnx")
TORCH_FILE = "model.safetensors"
SMALL_FILES = ("*.json", "vocab.txt", "merges.txt", "sentencepiece.bpe.model")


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
        raise cannot_score(CannotScore.EXTRA_NOT_INSTALLED, text, libraries=missing)
    if Path(model).is_dir():
        return Path(model)
    if not NAME_ON_HUB.fullmatch(model) or Path(model).exists():
        text = f"The model {model} is no folder, and no name such as OWNER/MODEL."
        raise cannot_score(CannotScore.NO_SUCH_MODEL, text, model=model)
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
        raise cannot_score(CannotScore.NO_SUCH_MODEL, text, model=model) from error
    return folder
