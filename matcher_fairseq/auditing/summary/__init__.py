"""How an audit describes itself, from its figures alone: in sentences, and each figure as text.

`tables` makes the rows that the terminal and the page both show, and `text` lays them out.
"""

from ...assignment import ALWAYS_WEF1, is_always_wef1
from ...messages.wording import counted
from ...problem import Problem
from ..figures import Figures, ScoreStatistics

UNDEFINED = "n/a"

# Sizes outside this range are given to three significant digits.
SMALLEST_WITH_DECIMALS = 0.01
LARGEST_WITH_DECIMALS = 1e12
# From this size on, a number has two decimals in place of three.
LARGE = 100

AGAINST_A_BOUND = "That is measured against an upper bound on the best total."
ON_DETAILS = (
    "A lower Gini means more equal scores, and Nash is their geometric mean. Total envy adds up by "
    "how much papers prefer others' reviewers. Envious and Envied count the papers on each side of "
    "a violation."
)


def in_sentences(figures: Figures, problem: Problem) -> str:
    """Say whether the assignment is fair, and how near it comes to the best possible."""
    sentences = [_fairness(figures, problem)]
    if figures.share_of_optimum is not None:
        sentences.append(f"Its total score is {share_of_optimum(figures)} of the best possible.")
        if figures.optimum_is_bound:
            sentences.append(AGAINST_A_BOUND)
    if figures.statistics.min_score is not None:
        lowest = number(figures.statistics.min_score)
        bound = number(figures.min_score_bound)
        sentences.append(f"Lowest paper {lowest}; no assignment can give more than {bound}.")
    return " ".join(sentences)


def _fairness(figures: Figures, problem: Problem) -> str:
    if figures.wef1_violations == 0:
        always = ALWAYS_WEF1 if is_always_wef1(problem) else ""
        return (
            f"No paper envies another's reviewers by more than one reviewer (WEF1 holds{always})."
        )
    return (
        f"WEF1 does not hold: {counted(figures.envious_papers, 'paper')} would prefer "
        "another paper's reviewers even with the best of those removed "
        f"({counted(figures.wef1_violations, 'violation')})."
    )


def number(value: float | None) -> str:
    """Return a count in full, and any other number with as many digits as suit its size."""
    if value is None:
        return UNDEFINED
    if isinstance(value, int):
        return f"{value:,}"
    if value != 0 and not SMALLEST_WITH_DECIMALS <= abs(value) < LARGEST_WITH_DECIMALS:
        return f"{value:.3g}"
    if abs(value) >= LARGE:
        return f"{value:,.2f}"
    return f"{value:.3f}"


def share_of_optimum(figures: Figures) -> str:
    """Return the share as a percentage, with "at least" if the optimum is only a bound."""
    if figures.share_of_optimum is None:
        return UNDEFINED
    percentage = f"{figures.share_of_optimum:.2%}"
    if figures.optimum_is_bound:
        return f"at least {percentage}"
    return percentage


def lowest_decile(statistics: ScoreStatistics) -> str:
    """Return the lowest tenth's mean ± its standard deviation."""
    return f"{number(statistics.lowest_decile_mean)} ± {number(statistics.lowest_decile_std)}"


def lowest_quartile(statistics: ScoreStatistics) -> str:
    """Return the lowest quarter's mean ± its standard deviation."""
    return f"{number(statistics.lowest_quartile_mean)} ± {number(statistics.lowest_quartile_std)}"


def headline_cells(figures: Figures) -> dict[str, str]:
    """Return the main figures, by which runs are compared, under their titles."""
    return {
        "Total score": number(figures.welfare),
        "Of the best": share_of_optimum(figures),
        "Lowest": number(figures.statistics.min_score),
        "WEF1 violations": number(figures.wef1_violations),
        "Lowest 10%": lowest_decile(figures.statistics),
        "Loads": f"{min(figures.loads)} to {max(figures.loads)}",
        **_people_cells(figures),
    }


def detail_cells(figures: Figures) -> dict[str, str]:
    """Return the other figures of Payan and Zick's tables, under their titles."""
    return {
        "Lowest 25%": lowest_quartile(figures.statistics),
        "Gini": number(figures.gini),
        "Nash": number(figures.statistics.nash_welfare),
        "Total envy": number(figures.total_envy),
        "Envious": number(figures.envious_papers),
        "Envied": number(figures.envied_papers),
    }


def _people_cells(figures: Figures) -> dict[str, str]:
    """Return those figures on labels and authors for which the venue has the data."""
    values = {
        "Diversity": figures.diversity,
        "Co-authors together": figures.coauthors_together,
        "Cycles of two": figures.cycles_of_two,
        "Cycles of three": figures.cycles_of_three,
    }
    return {title: number(value) for title, value in values.items() if value is not None}
