"""Says how to name the columns of a header that is not understood."""

from collections.abc import Sequence

from ....messages.wording import joined
from .request import FileRequest
from .resolver import Header


def columns_to_name(cells: Sequence[str], kind: str) -> str:
    """Return how to name one column of a header that is not understood, to end a message."""
    names = ", ".join(f"{cell.strip():.40}" for cell in cells[:40] if cell.strip())
    flag = "--score_columns NAME[=WEIGHT]" if kind == "score" else f"--columns {kind}=NAME"
    return f"the columns are {names}. Say which is the {kind}, with {flag}"


def advice_on_header(cells: Sequence[str], request: FileRequest) -> str:
    """Return how to name all that a first row lacks as a header, to end a message."""
    first, *others = Header(cells, request).missing() or [request.layout.required[0].kind]
    advice = columns_to_name(cells, first)
    if others:
        advice += f"; and likewise the {joined(others)}"
    if request.layout.is_of_pairs and len(cells) > 2:
        advice += ". If it is a grid, name its corner with --columns paper=NAME or reviewer=NAME"
    return advice
