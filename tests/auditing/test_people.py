"""Diversity, co-authors together and review cycles, against their definitions."""

import itertools
import json
import re
import statistics

import numpy as np
import pytest

from matcher_fairseq import Problem, audit
from matcher_fairseq.auditing import reviewers as people
from matcher_fairseq.comparing import Run
from matcher_fairseq.report.comparison import comparison_table
from matcher_fairseq.report.page import report_page

TITLES = {
    "diversity": "Diversity",
    "coauthors_together": "Co-authors together",
    "cycles_of_two": "Cycles of two",
    "cycles_of_three": "Cycles of three",
}
WROTE_ONE_EACH = np.eye(3)
APART = [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
ALL_THE_OTHERS = [[1, 2], [0, 2], [0, 1]]


def literal_diversity(matrix, labels, demands):
    shares = []
    for row, demand in zip(matrix, demands, strict=True):
        if demand > 0 and row.any():
            known = {labels[reviewer] for reviewer in np.flatnonzero(row)} - {None}
            shares.append(len(known) / row.sum())
    return statistics.fmean(shares) if shares else None


def literal_together(matrix, keep_apart, authors):
    everyone = list(itertools.combinations(range(matrix.shape[1]), 2))
    couples = [(a, b) for a, b in everyone if keep_apart[a, b] or keep_apart[b, a]]
    if not couples:
        couples = [(a, b) for a, b in everyone if any(row[a] and row[b] for row in authors)]
    return sum(bool(row[a] and row[b]) for row in matrix for a, b in couples)


def literal_cycles(matrix, authors, length):
    def reviews(reviewer, author):
        return any(matrix[:, reviewer] & authors[:, author])

    cycles = set()
    for ring in itertools.permutations(range(matrix.shape[1]), length):
        links = frozenset(itertools.pairwise([*ring, ring[0]]))
        if all(reviews(*link) for link in links):
            cycles.add(links)
    return len(cycles)


@pytest.mark.parametrize("partial", [False, True])
def test_each_figure_equals_its_definition_on_any_assignment(partial, monkeypatch):
    monkeypatch.setattr(people, "CELLS_PER_STEP", 30)  # so that the count takes several steps
    for seed in range(120):
        rng = np.random.default_rng(seed)
        papers, reviewers = shape = rng.integers(1, 10, size=2)
        matrix = rng.random(shape) < rng.choice([0, 0.2, 0.4, 0.8])
        authors = rng.random(shape) < rng.choice([0, 0.15, 0.3, 0.4])
        keep_apart = rng.random((reviewers, reviewers)) < rng.choice([0, 0.2])
        labels = rng.choice(["north", "south", "east", None], reviewers).tolist()
        demands = rng.integers(0, 4, papers)
        problem = Problem(
            rng.random(shape),
            demands,
            max_papers=3,
            institutions=rng.choice(["a", "b", "c", "d"], reviewers).tolist(),
            authors=authors,
            bids=rng.random(shape) < 0.5 if seed % 2 else None,
            keep_apart=keep_apart,
            diversity=labels,
        )
        found = audit(problem, matrix, optimum=False, partial=partial)
        expected = {
            "diversity": literal_diversity(matrix, labels, demands),
            "coauthors_together": literal_together(matrix, keep_apart, authors),
            "cycles_of_two": literal_cycles(matrix, authors, 2),
            "cycles_of_three": literal_cycles(matrix, authors, 3),
        }
        for key, value in expected.items():
            assert getattr(found, key) == pytest.approx(value), f"{key}, seed {seed}"


def three_people(assignment=ALL_THE_OTHERS, **more):
    problem = Problem(np.ones((3, 3)), demands=2, max_papers=2, **more)
    return audit(problem, assignment, optimum=False)


def test_three_people_who_all_review_each_other_form_a_cycle_in_each_direction():
    found = three_people(authors=WROTE_ONE_EACH, bids=np.zeros((3, 3)))
    assert found.valid
    assert found.cycles_of_two == 3
    assert found.cycles_of_three == 2


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, {}),
        ({"keep_apart": np.zeros((3, 3))}, {}),
        ({"diversity": ["n", "n", "s"]}, {"diversity": 5 / 6}),
        ({"keep_apart": APART}, {"coauthors_together": 1}),
        (
            {"authors": WROTE_ONE_EACH},
            {"coauthors_together": 0, "cycles_of_two": 3, "cycles_of_three": 2},
        ),
    ],
)
def test_a_figure_is_shown_only_where_the_venue_has_its_data(more, expected):
    found = three_people(**more)
    runs = [Run("saved", found)]
    figures = json.loads(json.dumps(found.to_dict()))
    page = report_page(found.problem, runs)
    for key, title in TITLES.items():
        assert figures[key] == pytest.approx(expected.get(key)), key
        assert (title in str(found)) == (key in expected), key
        assert (title in comparison_table(runs).header) == (key in expected), key
        assert (title in page) == (key in expected), key


def test_a_run_without_any_pair_does_not_hide_the_diversity_of_the_others():
    labels = ["n", "n", "s"]
    empty = Run("empty", three_people({}, diversity=labels))
    table = comparison_table([empty, Run("full", three_people(diversity=labels))])
    column = table.header.index("Diversity")
    assert [row[column] for row in table.rows] == ["n/a", "0.833"]


def test_the_page_counts_couples_apart_from_rules_and_their_ids_stay_text():
    found = three_people(keep_apart=APART, authors=WROTE_ONE_EACH, reviewers=["<i>", "b", "c"])
    page = report_page(found.problem, [Run("saved", found)])
    assert "every rule, 1 couple to keep apart" in page
    assert "&lt;i&gt; and b" in page


@pytest.mark.slow
def test_compare_counts_for_a_solver_that_ignores_the_rules(cli, write):
    scores = write("s.csv", "p,a,0.1\np,b,1\np,c,0.2\nq,a,1\nq,b,0.1\nq,c,0.2\n")
    authors = write("authors.csv", "paper,author\np,a\nq,b\n")
    venue = ["--scores", scores, "--authors", authors, "--num_reviewers", 1]
    done = cli("compare", *venue, "--max_papers_default", 1, "--solvers", "TPMS")
    assert done.code == 0, done.err
    assert re.search(r"Cycles of two\n.*\nTPMS .* 0 +1\n", done.out), done.out
    assert re.search(r"TPMS .* invalid: 1 \(reciprocal\)", done.out), done.out
