"""The real data sets. They are other people's, so they are read from a folder and not shipped."""

from typing import NamedTuple

import numpy as np


class DemandAndLoad(NamedTuple):
    """The counts with which a data set is matched."""

    demand: int  # reviewers for each paper
    load: int  # the most papers for a reviewer


REAL_SETS = {
    "midl": DemandAndLoad(demand=3, load=4),
    "aamas2015": DemandAndLoad(demand=3, load=12),
    "aamas2021_pc": DemandAndLoad(demand=3, load=3),
    "csconf3": DemandAndLoad(demand=3, load=6),
    "gold_specter": DemandAndLoad(demand=3, load=24),
}


def real_set(folder, name):
    """Return a data set's scores and its conflicts, each as a matrix of papers by reviewers."""
    with np.load(folder / f"{name}.npz") as arrays:
        return arrays["scores"], arrays["conflicts"]
