"""Reads what a sentence model's folder says is to be done before and after its transformer."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..messages.wording import joined
from ..problem.arrays import ShortFloats

JsonValue: TypeAlias = Any

# The tokens of a text that are read, if the model's folder does not say. More cover the end of a
# long abstract, and take longer.
USUAL_MOST_TOKENS = 256
NO_LIMIT_ABOVE = 10**6  # tokens. A tokenizer without a limit states a huge one.
POOLING = "1_Pooling/config.json"
LENGTH = "sentence_bert_config.json"

# From the vectors of a text's tokens to the text's, by sentence-transformers' name for each way.
POOLINGS: dict[str, Callable[[ShortFloats], ShortFloats]] = {
    "cls": lambda by_token: by_token[0],
    "mean": lambda by_token: by_token.mean(axis=0),
    "mean_sqrt_len_tokens": lambda by_token: by_token.mean(axis=0),  # the same, at length 1
    "max": lambda by_token: by_token.max(axis=0),
    "lasttoken": lambda by_token: by_token[-1],
}
OLDER_NAMES = {"cls_token": "cls", "mean_tokens": "mean", "max_tokens": "max"}
MODULES = ("Transformer", "Pooling", "Normalize")


class Recipe(NamedTuple):
    """What sentence-transformers does around a transformer."""

    pooling: str
    most_tokens: int
    lowers_case: bool = False
    prompt: str = ""


def recipe_in(folder: Path, *, is_pooled: bool) -> Recipe:
    """Return the recipe that a model's folder states, in the older form or in today's.

    Args:
        folder: The model's folder.
        is_pooled: Whether its ONNX file has all the modules, and gives one vector for a text.

    Raises:
        ValueError: If it asks for something that we do not implement.
    """
    modules = {each["type"].rpartition(".")[2]: each for each in _settings(folder / "modules.json")}
    if not is_pooled and (others := [name for name in modules if name not in MODULES]):
        raise ValueError(f"its module {others[0]} is not implemented for ONNX files.")

    place = modules.get("Pooling", {}).get("path")
    pooling = _settings(folder / (f"{place}/config.json" if place else POOLING))
    general = _settings(folder / "config_sentence_transformers.json")
    prompt = (general.get("prompts") or {}).get(general.get("default_prompt_name")) or ""
    if prompt and not pooling.get("include_prompt", True):
        raise ValueError("its pooling without the prompt is not implemented for ONNX files.")
    return Recipe(
        pooling="mean" if is_pooled else _pooling_in(pooling),
        most_tokens=_most_tokens(folder),
        lowers_case=bool(_settings(folder / LENGTH).get("do_lower_case")),
        prompt=prompt,
    )


def _pooling_in(settings: Mapping[str, Any]) -> str:
    flags = [name for name, is_on in settings.items() if name.startswith("pooling_mode_") and is_on]
    stated = settings.get("pooling_mode") or [name.removeprefix("pooling_mode_") for name in flags]
    modes = [stated] if isinstance(stated, str) else list(stated or ["mean"])
    mode = OLDER_NAMES.get(modes[0], modes[0])
    if len(modes) > 1 or mode not in POOLINGS:
        raise ValueError(f"its pooling {joined(modes)} is not implemented for ONNX files.")
    return mode


def _most_tokens(folder: Path) -> int:
    """Return the length in the model's own settings, or else in its tokenizer's."""
    if stated := _settings(folder / LENGTH).get("max_seq_length"):
        return int(stated)
    of_tokenizer = _settings(folder / "tokenizer_config.json").get("model_max_length")
    if not of_tokenizer or of_tokenizer > NO_LIMIT_ABOVE:
        truncation = _settings(folder / "tokenizer.json").get("truncation") or {}
        of_tokenizer = truncation.get("max_length", USUAL_MOST_TOKENS)
    positions = _settings(folder / "config.json").get("max_position_embeddings") or 0
    return int(min(of_tokenizer, positions) if positions > 0 else of_tokenizer)


def recipe_in_digest(folder: Path) -> Recipe:
    """Return the recipe that a digest of the files alone stands for, in any cache."""
    is_cls = _settings(folder / POOLING).get("pooling_mode_cls_token")
    most_tokens = _settings(folder / LENGTH).get("max_seq_length") or USUAL_MOST_TOKENS
    return Recipe("cls" if is_cls else "mean", most_tokens)


def _settings(path: Path) -> JsonValue:
    return json.loads(path.read_bytes()) if path.is_file() else {}
