"""The page's charts, as SVG images. Each shows all the runs, in one colour a run."""

import base64
import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..auditing.audit import Audit
from ..messages.wording import printable
from ..problem.arrays import Floats, Ints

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
LINE_POINTS = 1.5
FIGURE_INCHES = (5.6, 3.4)
LEGEND_COLUMNS = 3
LONGEST_LABEL = 30  # characters of a run's name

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


class Chart(NamedTuple):
    """One image of the page."""

    title: str
    source: str  # a data: URL that holds the SVG


def charts(names: Sequence[str], audits: Sequence[Audit]) -> list[Chart]:
    """Return the charts of the audits, which `names` label in order; none if there is no audit."""
    if not audits:
        return []
    drawers: dict[str, Drawer] = {
        "Distribution of paper scores": _draw_distribution,
        "Cumulative distribution: lower and further right is better": _draw_cumulative,
        "Reviewer loads": _draw_loads,
        "Topics": _draw_topics,
    }
    return [Chart(title, _render(draw, names, audits)) for title, draw in drawers.items()]


def _render(draw: Drawer, names: Sequence[str], audits: Sequence[Audit]) -> str:
    """Draw one chart, with a legend if there are several runs, and return it as a data: URL."""
    image = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        figure = Figure(figsize=FIGURE_INCHES, layout="constrained")
        handles = draw(figure.subplots(), audits)
        if len(names) > 1:
            # The space is there because a label that starts with _ would be hidden.
            labels = [f" {printable(name)[:LONGEST_LABEL]}" for name in names]
            figure.legend(
                handles, labels, loc="outside lower center", ncols=LEGEND_COLUMNS, frameon=False
            )
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()


def _draw_distribution(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw the outline of a histogram of each run's paper scores."""
    scores_by_run = [_scores_of_papers_with_demand(audit) for audit in audits]
    edges = _bin_edges(scores_by_run)
    axes.set(xlabel="Paper score", ylabel="Papers")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    outlines = []
    for run, scores in enumerate(scores_by_run):
        counts, _ = np.histogram(scores, edges)
        outline = axes.stairs(
            counts, edges, color=_colour(run), linestyle=_dashes(run), linewidth=LINE_POINTS
        )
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
    return np.linspace(lowest - margin, highest + margin, bins + 1)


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
        (curve,) = axes.step(
            scores[shown],
            shares,
            where="post",
            color=_colour(run),
            linestyle=_dashes(run),
            linewidth=LINE_POINTS,
        )
        curves.append(curve)
    return curves


def _draw_loads(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw how many reviewers have each load."""
    axes.set(xlabel="Papers assigned", ylabel="Reviewers")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _draw_bars(axes, [np.bincount(audit.loads) for audit in audits], first_tick=0)


def _draw_topics(axes: Axes, audits: Sequence[Audit]) -> Handles:
    """Draw each topic's share of envious papers, or its mean score if no run has any."""
    topics_by_run = [audit.figures.topics.clusters for audit in audits]
    heights_by_run = []
    if any(audit.wef1_violations for audit in audits):
        axes.set(xlabel="Topic", ylabel="Envious papers")
        axes.yaxis.set_major_formatter(PercentFormatter(xmax=1))
        for topics in topics_by_run:
            heights_by_run.append([topic.envious_papers / topic.papers for topic in topics])
    else:
        axes.set(xlabel="Topic", ylabel="Mean paper score")
        for topics in topics_by_run:
            heights_by_run.append([topic.mean_score or 0 for topic in topics])
    return _draw_bars(axes, heights_by_run, first_tick=1)


def _draw_bars(
    axes: Axes, heights_by_run: Sequence[Ints | list[float]], first_tick: int
) -> Handles:
    """Draw a group of bars, one for each run, at each whole number from `first_tick` on."""
    width = BAR_GROUP_WIDTH / len(heights_by_run)
    locator = MaxNLocator(MOST_TICK_INTERVALS, integer=True, min_n_ticks=1)
    axes.xaxis.set_major_locator(locator)
    bars = []
    for run, heights in enumerate(heights_by_run):
        group_starts = first_tick + np.arange(len(heights)) - BAR_GROUP_WIDTH / 2
        centres = group_starts + (run + 0.5) * width
        bars.append(axes.bar(centres, heights, width, color=_colour(run)))
    return bars


def _scores_of_papers_with_demand(audit: Audit) -> Floats:
    return audit.paper_scores[audit.problem.demands > 0]


def _colour(run: int) -> str:
    return COLOURS[run % len(COLOURS)]


def _dashes(run: int) -> str:
    return DASHES[run % len(DASHES)]
