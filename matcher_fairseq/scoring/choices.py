"""What a user can choose about scoring, and the defaults."""

WORDS = "words"
EMBEDDINGS = "embeddings"

# The weights of sentence-transformers/all-MiniLM-L6-v2, as ONNX. docs/benchmarks.md has its rivals.
DEFAULT_MODEL = "Xenova/all-MiniLM-L6-v2"

DEFAULT_TEXT_WEIGHT = 0.5
