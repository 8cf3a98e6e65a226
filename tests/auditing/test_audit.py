"""The audit's figures, against their definitions."""

import itertools
import json
import statistics
import tracemalloc

import naive
import numpy as np
import pytest
import workloads
from scipy.sparse import csr_array
from venues import awkward_venue, real_venue

from matcher_fairseq import InputError, Problem, audit, solve

IDS = {"papers": "ab", "reviewers": "wxyz"}
DEFAULT_SCORES = [None, 0, 0.5, -0.5, None]  # None for dense scores
ROUNDING = 1e-9


def described(values):
    figures = {"mean_score": statistics.fmean(values), "min_score": min(values)}
    for name, parts in (("decile", 10), ("quartile", 4)):
        lowest = sorted(values)[: max(len(values) // parts, 1)]
        figures[f"lowest_{name}_mean"] = statistics.fmean(lowest)
        figures[f"lowest_{name}_std"] = statistics.pstdev(lowest)
    figures["nash_welfare"] = np.prod(values) ** (1 / len(values)) if min(values) >= 0 else None
    return figures


def gini(values):
    if min(values) < 0 or sum(values) <= 0:
        return None
    differences = sum(abs(one - other) for one, other in itertools.product(values, repeat=2))
    return differences / (2 * len(values) * sum(values))


def paper_figures(venue, matrix):
    bundles = [np.flatnonzero(row).tolist() for row in matrix]
    papers = np.flatnonzero(venue.demands)
    own = {paper: float(venue.scores[paper, bundles[paper]].sum()) for paper in papers}
    envy = 0
    weighted_envy = 0
    for judge, rival in itertools.permutations(papers, 2):
        worth = float(venue.scores[judge, bundles[rival]].sum())
        envy += max(worth - own[judge], 0)
        weighted_envy += max(worth * venue.demands[judge] / venue.demands[rival] - own[judge], 0)
    violations = naive.violations(venue, bundles)
    return described(list(own.values())) | {
        "welfare": venue.scores[matrix].sum(),
        "gini": gini(list(own.values())),
        "total_envy": envy,
        "total_weighted_envy": weighted_envy,
        "wef1_violations": len(violations),
        "envious_papers": len({judge for judge, _ in violations}),
        "envied_papers": len({rival for _, rival in violations}),
    }


def reviewer_figures(venue, matrix):
    chores = (venue.scores - venue.scores.max()).T
    papers = [np.flatnonzero(column) for column in matrix.T]
    own = [float(chores[reviewer, theirs].sum()) for reviewer, theirs in enumerate(papers)]
    violations = 0
    for judge, other in itertools.permutations(range(len(papers)), 2):
        if len(papers[judge]) == 0:
            continue
        without_worst = own[judge] - chores[judge, papers[judge]].min()
        if without_worst < chores[judge, papers[other]].sum() - ROUNDING:
            violations += 1
    return described(own) | {"ef1_violations": violations}


def test_every_statistic_equals_its_definition_on_any_assignment():
    for seed in range(240):
        venue = awkward_venue(seed, papers=25, reviewers=12)
        if not venue.demands.any():
            continue
        matrix = np.random.default_rng(seed).random(venue.scores.shape) < 0.4
        problem = venue.problem(default=DEFAULT_SCORES[seed % len(DEFAULT_SCORES)])
        figures = audit(problem, matrix, optimum=False).to_dict()

        for key, expected in paper_figures(venue, matrix).items():
            assert figures[key] == pytest.approx(expected, abs=ROUNDING), f"{key}, seed {seed}"
        reviewer_side = pytest.approx(reviewer_figures(venue, matrix), abs=ROUNDING)
        assert figures["reviewer_side"] == reviewer_side, f"seed {seed}"
        assert figures["valid"] == venue.is_valid(matrix), f"seed {seed}"
        reviews = sum(int(load) * count for load, count in figures["loads"].items())
        assert reviews == matrix.sum(), f"seed {seed}"
        json.dumps(figures, allow_nan=False)


def test_the_optimum_on_midl():
    problem = real_venue("midl").problem()
    found = audit(problem, solve(problem, "TPMS"))
    figures = (found.min_score, found.lowest_decile_mean, found.gini, found.total_envy)
    assert figures == pytest.approx((0.903, 1.047, 0.147, 0.501), abs=0.0006)
    assert found.share_of_optimum == 1
    assert found.valid


def test_every_kind_of_breach_is_named():
    problem = Problem(
        scores=[[1, 1, 0, 1], [1, 1, 1, 1]],
        demands=1,
        max_papers=1,
        min_papers=[0, 0, 0, 1],
        allow_zero_scores=False,
        conflicts=[[1, 0, 0, 0], [0, 0, 0, 0]],
        forced=[[0, 0, 0, 0], [0, 1, 0, 0]],
        **IDS,
    )
    found = audit(problem, {"a": ["w", "w", "y"], "b": ["w", "nobody"], "c": ["x"]})
    assert [breach.kind for breach in found.breaches] == [
        "unknown id",
        "unknown id",
        "duplicate",
        "conflict",
        "forced pair",
        "zero score",
        "demand",
        "load",
        "load",
    ]
    assert not found.valid
    assert "Paper a and reviewer w are in conflict" in str(found)


@pytest.fixture
def two_papers():
    return Problem([[4, 3, 2, 1], [1, 2, 3, 9]], demands=2, max_papers=1, **IDS)


def test_every_form_of_assignment_gives_the_same_audit(two_papers):
    result = solve(two_papers)
    expected = audit(two_papers, result).to_dict()
    forms = {
        "array": result.to_matrix(),
        "sparse array": csr_array(result.to_matrix()),
        "lists of indices": result.reviewers,
        "lists of booleans": result.to_matrix().tolist(),
        "ids": {"a": ["w", "x"], "b": ["y", "z"]},
    }
    for name, form in forms.items():
        assert audit(two_papers, form).to_dict() == expected, name


@pytest.mark.parametrize("malformed", [np.zeros((4, 2)), [[0]], 7, {"a": "w"}])
def test_an_assignment_in_no_known_form_is_refused(two_papers, malformed):
    with pytest.raises(InputError):
        audit(two_papers, malformed)


def test_the_dictionary_is_plain_and_the_callers_own(two_papers):
    found = audit(two_papers, {"a": ["y", "z"], "b": ["w", "x", "nobody"]})
    figures = found.to_dict()
    as_json = json.dumps(figures)
    assert json.loads(as_json) == figures
    figures["worst_papers"][0]["reviewers"].clear()
    figures["loads"].clear()
    assert json.dumps(found.to_dict()) == as_json


def test_what_to_act_on():
    problem = Problem([[5, 4, 1, 0.5], [1, 1, 1, 1]], demands=2, max_papers=1, **IDS)
    figures = audit(problem, [[2, 3], [0, 1]]).to_dict()
    assert figures["share_of_optimum"] == pytest.approx(3.5 / 11)
    assert [entry["paper"] for entry in figures["worst_papers"]] == ["a", "b"]
    (envy,) = figures["worst_envy"]
    assert envy["paper"] == "a"
    assert envy["envies"] == "b"
    assert envy["beyond_one_reviewer"] == 2.5
    assert envy["envied_reviewers"] == [
        {"reviewer": "w", "score": 5},
        {"reviewer": "x", "score": 4},
    ]


def test_an_infeasible_venue_has_no_optimum():
    problem = Problem([[1.0]], demands=1, max_papers=0)
    assert audit(problem, [[0]]).share_of_optimum is None


def test_a_huge_negative_score_hides_no_envy():
    problem = Problem([[1, 1, 0.1, 0.1, -1e15], [1, 1, 1, 1, 1]], demands=2, max_papers=1)
    assert audit(problem, [[2, 3], [0, 1]]).wef1_violations == 1


def test_a_large_audit_makes_no_papers_by_papers_matrix():
    papers = 12_000
    scores, _ = workloads.dense(papers, 30)
    problem = Problem(scores, demands=1, max_papers=400)
    assignment = solve(problem)
    # Imports and compilation are not to be counted.
    audit(Problem(np.eye(2), demands=1, max_papers=1), [[0], [1]]).to_dict()
    tracemalloc.start()
    figures = audit(problem, assignment, optimum=False).to_dict()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < papers**2 / 2
    assert figures["topics"]["sampled"]
