"""Puts pandas's labelled frames and series in the order of a problem's papers and reviewers."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..messages.wording import joined, listed
from .kinds import BadProblem
from .validation import bad_input

Labelled: TypeAlias = Any  # a DataFrame or a Series; pandas is imported only by those who use it
Argument: TypeAlias = Any  # whatever a caller gives, before it is checked

# What the rows of each argument stand for, and its columns if it has any.
PAIRS = ("paper", "reviewer")
AXES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(
        ("scores", "conflicts", "forced", "authors", "bids", "probability_limits", "assignment"),
        PAIRS,
    ),
    "demands": ("paper",),
    **dict.fromkeys(("max_papers", "min_papers", "institutions", "diversity"), ("reviewer",)),
    "keep_apart": ("reviewer", "reviewer"),
}


def is_labelled(value: object) -> bool:
    """Say whether this is a DataFrame or a Series."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


class Side(NamedTuple):
    """What the papers, or the reviewers, are called.

    Attributes:
        noun: "paper" or "reviewer".
        namings: The ways to name them, each in the problem's order: any ids, and the labels that
            the problem was made with. With neither, there are none.
        is_numbered: Whether the scores are a frame that has only pandas's own numbers on this side.
    """

    noun: str
    namings: Sequence[Sequence[str]]
    is_numbered: bool = False

    def order_of(self, labels: Labelled, what: str) -> list[int] | slice:
        """Return where each one is among some labels, or raise an `InputError` if they do not fit.

        The labels that pandas makes up, 0, 1, 2 and so on, are places unless they are names too.
        """
        given = as_texts(labels)
        place_of = {label: place for place, label in enumerate(given)}
        for names in self.namings:
            if given == names:
                return slice(None)
            if len(given) == len(place_of) == len(names) and place_of.keys() == set(names):
                return [place_of[name] for name in names]
        if _are_made_up(labels):
            return slice(None)
        if not self.namings:
            # A column of a sorted table has its old row numbers, which name nothing.
            is_a_column = len(AXES[what]) == 1 and labels.name is None and not self.is_numbered
            are_places = _are_indices(labels) and not is_a_column
            return np.argsort(labels).tolist() if are_places else slice(None)

        names = max(self.namings, key=lambda names: len(place_of.keys() & set(names)))
        known = set(names)
        faults = {
            "unknown": [label for label in place_of if label not in known],
            "missing": [name for name in names if name not in place_of],
            "repeated": [label for place, label in enumerate(given) if place_of[label] != place],
        }
        causes = "; ".join(f"{fault}: {listed(own)}" for fault, own in faults.items() if own)
        text = f"The labels of {what} do not fit the {self.noun}s ({causes or 'theirs repeat'})."
        raise bad_input(BadProblem.LABELS_DO_NOT_FIT, text, what=what, **faults)


def as_texts(labels: Iterable[object]) -> list[str]:
    """Return labels as ids are written."""
    return [str(label) for label in labels]


def _are_indices(labels: Labelled) -> bool:
    return labels.dtype.kind in "iu" and _are_made_up(labels.sort_values())


def _are_made_up(labels: Labelled) -> bool:
    """Say whether an index is the one that pandas gives where nobody names anything."""
    return labels.dtype.kind in "iu" and list(labels) == list(range(len(labels)))


def aligned(given: Argument, what: str, sides: Mapping[str, Side]) -> Argument:
    """Return the argument of this name in the problem's order. Without labels, it is so already."""
    if not is_labelled(given):
        return given
    nouns = AXES[what]
    if given.ndim != len(nouns):
        wanted = "a Series" if len(nouns) == 1 else "a DataFrame"
        text = f"{what} must be {wanted} of {' x '.join(f'{noun}s' for noun in nouns)}."
        raise bad_input(BadProblem.WRONG_SHAPE, text, what=what, shape=given.shape)

    values = given.to_numpy()
    if values.dtype == object:  # which may hold pandas's own NA, and that cannot be compared
        values = given.to_numpy(object, copy=True)
        values[given.isna().to_numpy()] = None
    for axis, (noun, labels) in enumerate(zip(nouns, given.axes, strict=True)):
        order = sides[noun].order_of(labels, what)
        values = values[order] if axis == 0 else values[:, order]
    return values


def side_of(noun: str, ids: Argument, arguments: Mapping[str, Argument]) -> Side:
    """Return what a problem's papers or reviewers go by: any ids, and the labels of its scores.

    Ids that are none of those labels only give the scores' rows or columns other names. Ids that
    are some of them decide the order, and the scores must then fit them too. If the ids are a
    column of a table, its other columns fit them by its index.

    Raises:
        InputError: If neither tells the order, and the other arguments' labels disagree on it.
    """
    scores = arguments["scores"]
    own = PAIRS.index(noun)
    is_a_frame = is_labelled(scores) and scores.ndim == 2
    namings = [] if ids is None else [as_texts(ids)]
    if not is_a_frame or _are_made_up(scores.axes[own]):
        if is_labelled(ids) and not _are_made_up(ids.index):
            namings.append(as_texts(ids.index))
        return Side(noun, namings or _agreed_labels(noun, arguments), is_numbered=is_a_frame)

    labels = as_texts(scores.axes[own])
    if ids is None:
        return Side(noun, [labels])
    names = set(namings[0])
    across = scores.axes[1 - own]
    is_on_its_side = names == set(as_texts(across)) and not _are_made_up(across)
    if not is_on_its_side and names.isdisjoint(labels):
        namings.append(labels)
    return Side(noun, namings)


def _agreed_labels(noun: str, arguments: Mapping[str, Argument]) -> list[list[str]]:
    """Return the labels that all the arguments give one side, if any do; or refuse them."""
    found: dict[tuple[str, ...], str] = {}
    for what, given in arguments.items():
        for own, labels in zip(AXES[what], given.axes if is_labelled(given) else (), strict=False):
            if own == noun and not _are_indices(labels):
                found.setdefault(tuple(as_texts(labels)), what)
    if len(found) > 1:
        text = (
            f"The labels of {joined(dict.fromkeys(found.values()))} differ for the {noun}s, and "
            f"nothing tells the order of the scores; give {noun}s, or label the scores."
        )
        raise bad_input(BadProblem.LABELS_DO_NOT_FIT, text, what="scores")
    return [list(labels) for labels in found]
