"""How well scores agree with what researchers say of their own expertise."""

import csv
from itertools import combinations

import numpy as np

RESAMPLES = 2000  # of the researchers, for an interval


def values_in(path):
    """Return the third column of a CSV file with a header, by (paper, reviewer)."""
    with open(path, encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {(paper, reviewer): float(value) for paper, reviewer, value in rows}


def errors_by_researcher(scores, expertise):
    """Return a row for each researcher: their weight of wrongly ordered pairs, and of all pairs."""
    rated = {}
    for pair, level in expertise.items():
        rated.setdefault(pair[1], []).append((level, scores[pair]))
    rows = []
    for own in rated.values():
        wrong = 0
        in_all = 0
        for (low, score_of_low), (high, score_of_high) in combinations(sorted(own), 2):
            in_all += high - low
            if score_of_low > score_of_high:
                wrong += high - low
            elif score_of_low == score_of_high:
                wrong += (high - low) / 2
        rows.append((wrong, in_all))
    return np.array(rows)


def loss_with_interval(scores, expertise):
    """Return the loss of Stelmakh and others, and its 95% interval over resampled researchers."""
    errors = errors_by_researcher(scores, expertise)
    picks = np.random.default_rng(0).integers(len(errors), size=(RESAMPLES, len(errors)))
    wrong, in_all = errors[picks].sum(axis=1).T
    low, high = np.percentile(wrong / in_all, [2.5, 97.5])
    return errors[:, 0].sum() / errors[:, 1].sum(), low, high
