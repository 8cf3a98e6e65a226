"""The page's charts, as SVG images. Each run has a colour, a dash and a marker of its own."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..auditing.audit import Audit
from ..comparing import Run
from ..messages.wording import printable
from ..problem.arrays import Floats, Ints
from .comparison import started_runs
from .conclusions import comparable_figures

# Lines, bars and style keys, which matplotlib's own hints do not fit in all its versions.
MatplotlibValue: TypeAlias = Any
# What was drawn for each run, in their order, for the legend to point at.
Handles: TypeAlias = list[MatplotlibValue]
Drawer: TypeAlias = Callable[[Axes, Sequence[Audit]], Handles]

# Both sets stay apart for colour-blind readers.
OKABE_ITO = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
TOL = ("#882255", "#999933", "#332288", "#ddcc77", "#44aa99")
COLOURS = OKABE_ITO + TOL
DASHES = ("-", "--", "-.")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
MARKERS_PER_LINE = 6  # at other places for each run, so that lines which coincide show all
MARKER_POINTS = 5
INVALID_DASHES = ":"
INVALID_HATCH = "////"
LINE_POINTS = 1.5
FIGURE_INCHES = (5.6, 3.4)
LEGEND_COLUMNS = 2
INCHES_PER_ROW = 0.2  # of a legend, or of a chart whose rows are named
LONGEST_LABEL = 30  # characters of a run's or a topic's name

STYLE: dict[MatplotlibValue, object] = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "matcher_fairseq",  # so that the same chart gives the same bytes
    "text.parse_math": False,  # a run's name may have a $
}

# A histogram has this many bins times the root of the number of papers, within the two bounds.
# More bins show more detail, and more noise.
BINS_PER_ROOT = 1.2
FEWEST_BINS = 5
MOST_BINS = 40
# Scores that differ by less than this share count as all equal.
EQUAL_WITHIN = 1e-9
# The points of a cumulative curve. More make it smoother, and the page larger.
MOST_STEPS = 400
# The share of the distance between two ticks that the bars of all the runs fill together.
BAR_GROUP_WIDTH = 0.8
MOST_TICK_INTERVALS = 12
ROWS_THAT_FIT = 12  # with their names, in a chart of the usual height


class Chart(NamedTuple):
    """One image of the page."""

    title: str
    source: str  # a data: URL that holds the SVG


def charts(runs: Sequence[Run]) -> list[Chart]:
    """Return the charts of the runs that have an assignment. Varied settings get their own."""
    audits = [run.audit for run in runs if run.audit is not None]
    if not audits:
        return []
    if runs[0].varied:
        return list(_trade_offs(runs))
    labels = [run.marked(_shortened(run.name)) for run in runs if run.audit is not None]
    drawers: dict[str, Drawer] = {
        "Papers by their score": _draw_distribution,
        "Papers at or below each score: lower and further right is better": _draw_cumulative,
        "Reviewers by their load": _draw_loads,
        "Topics": _draw_topics,
    }
    return [Chart(title, _render(draw, labels, audits)) for title, draw in drawers.items()]


def _shortened(name: str) -> str:
    text = printable(name)
    return (
        text
        if len(text) <= LONGEST_LABEL
        else f"{text[: LONGEST_LABEL - 1]}\N{HORIZONTAL ELLIPSIS}"
    )


@contextmanager
def _new_figure(more_rows: int) -> Iterator[Figure]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        width, height = FIGURE_INCHES
        yield Figure(figsize=(width, height + more_rows * INCHES_PER_ROW), layout="constrained")


def _as_url(figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()


def _render(draw: Drawer, labels: Sequence[str], audits: Sequence[Audit]) -> str:
    """Draw one chart, with a legend if there are several runs, and return it as a data: URL."""
    with _new_figure(more_rows=len(labels) // LEGEND_COLUMNS) as figure:
        handles = draw(figure.subplots(), audits)
        if len(labels) > 1 or not audits[0].valid:
            # The space is there because a label that starts with _ would be hidden.
            spaced = [f" {label}" for label in labels]
            figure.legend(
                handles,
                spaced,
                loc="outside lower center",
                ncols=LEGEND_COLUMNS,
                frameon=False,
                handlelength=3.5,
            )
        return _as_url(figure)


def _trade_offs(runs: Sequence[Run]) -> Iterator[Chart]:
    """Yield a chart of each figure that stays comparable, with a row for each setting."""
    started = started_runs(runs)
    has_one_solver = len({run.plain_name for run in started}) == 1
    labels = []
    for run in started:
        values = [*([] if has_one_solver else [run.plain_name]), *run.varied.values()]
        label = run.marked(" / ".join(map(_shortened, values)))
        labels.append(label if run.audit else f"{label} (no assignment)")
    figures = [
        comparable_figures(run.audit) | {"Highest load": run.audit.loads.max()} if run.audit else {}
        for run in started
    ]
    for title in dict.fromkeys(title for own in figures for title in own):
        with _new_figure(more_rows=max(len(started) - ROWS_THAT_FIT, 0)) as figure:
            axes = figure.subplots()
            for row, own in enumerate(figures):
                if title in own:
                    axes.plot(
                        own[title], row, **_line_style(row, is_valid=not started[row].is_invalid)
                    )
            axes.set_yticks(range(len(labels)), labels)
            axes.set(ylim=(len(labels) - 0.5, -0.5), ylabel=" / ".join(started[0].varied))
            axes.set(xlabel=printable(title))
            axes.grid(axis="y", linewidth=0.4)
            yield Chart(title, _as_url(figure))


def _draw_distribution(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw a histogram of each run's paper scores, as a line through its bins."""
    scores_by_run = [_scores_of_papers_with_demand(audit) for audit in audits]
    edges = _bin_edges(scores_by_run)
    axes.set(xlabel="Paper score", ylabel="Papers")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    outlines = []
    for run, scores in enumerate(scores_by_run):
        counts, _ = np.histogram(scores, edges)
        style = _line_style(run, is_valid=audits[run].valid, points=len(counts))
        (outline,) = axes.plot((edges[:-1] + edges[1:]) / 2, counts, **style)
        outlines.append(outline)
    return outlines


def _bin_edges(scores_by_run: Sequence[Floats]) -> Floats:
    """Return the edges of equal bins that hold the scores of all the runs."""
    papers = len(scores_by_run[0])
    bins = int(np.clip(np.sqrt(papers) * BINS_PER_ROOT, FEWEST_BINS, MOST_BINS))
    all_scores = np.concatenate(scores_by_run)
    lowest = float(all_scores.min()) if papers else 0.0
    highest = float(all_scores.max()) if papers else 0.0
    margin = 0.0
    if np.isclose(lowest, highest, rtol=EQUAL_WITHIN, atol=0):  # the bins would have no width
        margin = (abs(highest) or 1) / 2
    return np.linspace(lowest - margin, highest + margin, bins + 1, dtype=np.float64)


def _draw_cumulative(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw, for each run, the share of the papers at or below each score."""
    axes.set(xlabel="Paper score", ylabel="Papers at or below")
    axes.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    curves = []
    for run, audit in enumerate(audits):
        scores = np.sort(_scores_of_papers_with_demand(audit))
        papers = len(scores)
        evenly_spaced = np.linspace(0, papers - 1, min(papers, MOST_STEPS))
        shown = np.unique(evenly_spaced.astype(int))
        shares = (shown + 1) / max(papers, 1)
        style = _line_style(run, is_valid=audit.valid, points=len(shown))
        (curve,) = axes.step(scores[shown], shares, where="post", **style)
        curves.append(curve)
    return curves


def _draw_loads(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw how many reviewers have each load."""
    axes.set(xlabel="Papers assigned", ylabel="Reviewers")
    axes.xaxis.set_major_locator(MaxNLocator(MOST_TICK_INTERVALS, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _draw_bars(axes.bar, audits, [np.bincount(audit.loads) for audit in audits])


def _draw_topics(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw each topic's mean score, beside its number and name."""
    topics_by_run = [audit.figures.topics.clusters for audit in audits]
    names = [
        _shortened(f"{place}: {topic.name}" if topic.name else f"Topic {place}")
        for place, topic in enumerate(topics_by_run[0], start=1)
    ]
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="Mean paper score")
    axes.invert_yaxis()
    means = [[topic.mean_score or 0 for topic in topics] for topics in topics_by_run]
    return _draw_bars(axes.barh, audits, means)


def _draw_bars(
    draw: MatplotlibValue, audits: Sequence[Audit], sizes_by_run: Sequence[Ints | list[float]]
) -> Handles:
    """Draw a group of bars, one for each run, at each whole number from 0 on."""
    width = BAR_GROUP_WIDTH / len(sizes_by_run)
    bars = []
    for run, sizes in enumerate(sizes_by_run):
        centres = np.arange(len(sizes)) - BAR_GROUP_WIDTH / 2 + (run + 0.5) * width
        style: dict[str, object] = {"color": _colour(run)}
        if not audits[run].valid:
            style = {"facecolor": "none", "edgecolor": _colour(run), "hatch": INVALID_HATCH}
        bars.append(draw(centres, sizes, width, **style))
    return bars


def _scores_of_papers_with_demand(audit: Audit) -> Floats:
    return audit.paper_scores[audit.problem.demands > 0]


def _colour(run: int) -> str:
    return COLOURS[run % len(COLOURS)]


def _line_style(run: int, *, is_valid: bool, points: int = 1) -> dict[str, MatplotlibValue]:
    """Return how to draw a run's line of so many points. An invalid run's is dotted and hollow."""
    every = max(points // MARKERS_PER_LINE, 1)
    return {
        "color": _colour(run),
        "linestyle": DASHES[run % len(DASHES)] if is_valid else INVALID_DASHES,
        "linewidth": LINE_POINTS,
        "marker": MARKERS[run % len(MARKERS)],
        "markersize": MARKER_POINTS,
        "markerfacecolor": _colour(run) if is_valid else "none",
        "markevery": (run % every, every),
    }
