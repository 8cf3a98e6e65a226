"""A sentence model of five words, so that no test need download one."""

import json
from pathlib import Path

import numpy as np
import onnx

# Words with the same number mean the same.
MEANINGS = {"[UNK]": 0, "bird": 1, "fowl": 1, "rock": 2, "stone": 2}


def save_model(folder, meanings=MEANINGS):
    """Save a model that only looks each word's vector up."""
    make = onnx.helper
    table = onnx.numpy_helper.from_array(np.eye(3, dtype="f4")[list(meanings.values())], "table")
    graph = make.make_graph(
        [make.make_node("Gather", ["table", "input_ids"], ["by_token"])],
        "lookup",
        [make.make_tensor_value_info("input_ids", onnx.TensorProto.INT64, [1, None])],
        [make.make_tensor_value_info("by_token", onnx.TensorProto.FLOAT, [1, None, 3])],
        [table],
    )
    Path(folder, "onnx").mkdir(parents=True, exist_ok=True)
    model = make.make_model(graph, ir_version=8, opset_imports=[make.make_opsetid("", 13)])
    onnx.save(model, f"{folder}/onnx/model.onnx")
    vocabulary = {word: number for number, word in enumerate(meanings)}
    tokenizer = {
        "version": "1.0",
        "added_tokens": [],
        "pre_tokenizer": {"type": "Whitespace"},
        "model": {"type": "WordLevel", "vocab": vocabulary, "unk_token": "[UNK]"},
    }
    Path(folder, "tokenizer.json").write_text(json.dumps(tokenizer))
    return folder
