"""The page's charts, as SVG images."""

import base64
import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..auditing.audit import Audit
from ..messages.wording import printable
from ..problem.arrays import Floats

# Okabe and Ito's colours and then some of Tol's, which stay apart for colour-blind readers.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"),
    *("#882255", "#999933", "#332288", "#ddcc77", "#44aa99"),
)
DASHES = ("-", "--", "-.")
STYLE: Any = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "matcher_fairseq",
    "text.parse_math": False,
}


class Chart(NamedTuple):
    title: str
    source: str


def _paper_scores(audit: Audit) -> Floats:
    return audit.paper_scores[audit.problem.demands > 0]


def _pen(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 1.5,
    }


def _distribution(axes: Any, audits: Sequence[Audit]) -> list[Any]:
    scores = [_paper_scores(audit) for audit in audits]
    bins = int(np.clip(np.sqrt(len(scores[0])) * 1.2, 5, 40))
    low, high = (
        float(f(np.concatenate(scores))) if len(scores[0]) else 0.0 for f in (np.min, np.max)
    )
    margin = 0.5 * (abs(high) or 1) if np.isclose(low, high, rtol=1e-9, atol=0) else 0
    edges = np.linspace(low - margin, high + margin, bins + 1)
    axes.set(xlabel="Paper score", ylabel="Papers")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return [axes.stairs(np.histogram(s, edges)[0], edges, **_pen(i)) for i, s in enumerate(scores)]


def _cumulative(axes: Any, audits: Sequence[Audit]) -> list[Any]:
    axes.set(xlabel="Paper score", ylabel="Papers at or below")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    lines = []
    for index, audit in enumerate(audits):
        scores = np.sort(_paper_scores(audit))
        shown = np.unique(np.linspace(0, len(scores) - 1, min(len(scores), 400)).astype(int))
        lines += axes.step(
            scores[shown], (shown + 1) / max(len(scores), 1), where="post", **_pen(index)
        )
    return lines


def _bars(axes: Any, heights: Sequence[Any], first: int) -> list[Any]:
    width = 0.8 / len(heights)
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    return [
        axes.bar(
            first + np.arange(len(row)) - 0.4 + (i + 0.5) * width,
            row,
            width,
            color=_pen(i)["color"],
        )
        for i, row in enumerate(heights)
    ]


def _loads(axes: Any, audits: Sequence[Audit]) -> list[Any]:
    axes.set(xlabel="Papers assigned", ylabel="Reviewers")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _bars(axes, [np.bincount(audit.loads) for audit in audits], 0)


def _topics(axes: Any, audits: Sequence[Audit]) -> list[Any]:
    clusters = [audit.to_dict()["topics"]["clusters"] for audit in audits]
    if any(audit.wef1_violations for audit in audits):
        axes.set(xlabel="Topic", ylabel="Envious papers")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        return _bars(
            axes, [[c["envious_papers"] / c["papers"] for c in row] for row in clusters], 1
        )
    axes.set(xlabel="Topic", ylabel="Mean paper score")
    return _bars(axes, [[c["mean_score"] or 0 for c in row] for row in clusters], 1)


def _render(draw: Callable[..., list[Any]], names: Sequence[str], audits: Sequence[Audit]) -> str:
    image = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        figure = Figure(figsize=(5.6, 3.4), layout="constrained")
        handles = draw(figure.subplots(), audits)
        if len(names) > 1:
            labels = [f" {printable(name):.30}" for name in names]  # a leading _ would hide one
            figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
        figure.savefig(image, format="svg", metadata=dict.fromkeys(["Date", "Creator"]))
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()


def charts(names: Sequence[str], audits: Sequence[Audit]) -> list[Chart]:
    drawers = {
        "Distribution of paper scores": _distribution,
        "Cumulative distribution: lower and further right is better": _cumulative,
        "Reviewer loads": _loads,
        "Topics": _topics,
    }
    return [Chart(title, _render(draw, names, audits)) for title, draw in drawers.items() if audits]
