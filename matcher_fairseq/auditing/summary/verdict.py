"""An audit's result in a few plain sentences."""

from ...messages.wording import counted
from ..figures import Figures
from .cells import number, share_of_optimum

AGAINST_A_BOUND = "That is measured against an upper bound, which leaves some rules aside."


def verdict(figures: Figures) -> str:
    """Say whether the assignment is valid and fair, and how near it comes to the best possible."""
    sentences = [_validity(figures), _fairness(figures)]
    if figures.share_of_optimum is not None:
        sentences.append(f"Its total score is {share_of_optimum(figures)} of the best possible.")
        if figures.optimum_is_bound:
            sentences.append(AGAINST_A_BOUND)
    if figures.statistics.min_score is not None:
        lowest = number(figures.statistics.min_score)
        bound = number(figures.min_score_bound)
        sentences.append(f"Lowest paper {lowest}; no assignment can give more than {bound}.")
    return " ".join(sentences)


def _validity(figures: Figures) -> str:
    if figures.valid:
        return "Valid."
    return f"Not valid: it breaks {counted(len(figures.breaches), 'requirement')}."


def _fairness(figures: Figures) -> str:
    if figures.wef1_violations == 0:
        return "No paper envies another's reviewers by more than one reviewer (WEF1 holds)."
    return (
        f"WEF1 does not hold: {counted(figures.envious_papers, 'paper')} would prefer "
        "another paper's reviewers even with the best of those removed "
        f"({counted(figures.wef1_violations, 'violation')})."
    )
