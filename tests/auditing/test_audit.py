import itertools
import json
import statistics
import tracemalloc

import naive
import numpy as np
import pytest
import workloads
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import csr_array
from venues import DEMO, awkward_venue, real_venue

from matcher_fairseq import InputError, Problem, audit, solve
from matcher_fairseq.auditing.topics import find_topics


def lowest(values, parts):
    part = sorted(values)[: max(len(values) // parts, 1)]
    return statistics.fmean(part), statistics.pstdev(part)


def described(values):
    figures = {"mean_score": statistics.fmean(values), "min_score": min(values)}
    for name, parts in (("decile", 10), ("quartile", 4)):
        figures[f"lowest_{name}_mean"], figures[f"lowest_{name}_std"] = lowest(values, parts)
    figures["nash_welfare"] = np.prod(values) ** (1 / len(values)) if min(values) >= 0 else None
    return figures


def paper_figures(venue, bundles):
    papers, k = np.flatnonzero(venue.demands), venue.demands
    value = {(q, p): float(venue.scores[q, bundles[p]].sum()) for q in papers for p in papers}
    own, violations = [value[p, p] for p in papers], naive.violations(venue, bundles)
    differences = sum(abs(a - b) for a in own for b in own)
    return described(own) | {
        "welfare": sum(venue.scores[p, bundle].sum() for p, bundle in enumerate(bundles)),
        "gini": differences / (2 * len(own) * sum(own)) if min(own) >= 0 < sum(own) else None,
        "total_envy": sum(max(value[q, p] - value[q, q], 0) for q, p in value),
        "total_weighted_envy": sum(
            max(value[q, p] * k[q] / k[p] - value[q, q], 0) for q, p in value
        ),
        "wef1_violations": len(violations),
        "envious_papers": len({q for q, _ in violations}),
        "envied_papers": len({p for _, p in violations}),
    }


def reviewer_figures(venue, matrix):
    chores = (venue.scores - venue.scores.max()).T
    papers = [np.flatnonzero(column) for column in matrix.T]
    own = [float(chores[r, mine].sum()) for r, mine in enumerate(papers)]
    violations = sum(
        len(papers[r]) > 0
        and all(own[r] - chores[r, p] < chores[r, papers[s]].sum() - 1e-9 for p in papers[r])
        for r, s in itertools.permutations(range(len(papers)), 2)
    )
    return described(own) | {"ef1_violations": violations}


def test_every_statistic_equals_its_definition_on_any_assignment():
    for seed in range(240):
        venue = awkward_venue(seed, papers=25, reviewers=12)
        if not venue.demands.any():
            continue
        matrix = np.random.default_rng(seed).random(venue.scores.shape) < 0.4
        bundles = [np.flatnonzero(row).tolist() for row in matrix]
        problem = venue.problem(default=[None, 0, 0.5, -0.5, None][seed % 5])
        figures, expected = (
            audit(problem, matrix, optimum=False).to_dict(),
            paper_figures(venue, bundles),
        )
        assert {key: figures[key] for key in expected} == pytest.approx(expected, abs=1e-9), seed
        assert figures["reviewer_side"] == pytest.approx(
            reviewer_figures(venue, matrix), abs=1e-9
        ), seed
        assert figures["valid"] == venue.is_valid(matrix)
        assert sum(int(load) * count for load, count in figures["loads"].items()) == matrix.sum()
        json.dumps(figures, allow_nan=False)


def test_the_optimum_on_midl():
    problem = real_venue("midl").problem()
    found = audit(problem, solve(problem, "TPMS"))
    figures = (found.min_score, found.lowest_decile_mean, found.gini, found.total_envy)
    assert figures == pytest.approx((0.903, 1.047, 0.147, 0.501), abs=0.0006)
    assert found.share_of_optimum == 1
    assert found.valid


SMALL = {"papers": "ab", "reviewers": "wxyz"}


def test_every_kind_of_breach_is_named():
    problem = Problem(
        [[1, 1, 0, 1], [1, 1, 1, 1]],
        1,
        1,
        min_papers=[0, 0, 0, 1],
        allow_zero_scores=False,
        conflicts=[[1, 0, 0, 0], [0] * 4],
        forced=[[0] * 4, [0, 1, 0, 0]],
        **SMALL,
    )
    found = audit(problem, {"a": ["w", "w", "y"], "b": ["w", "nobody"], "c": ["x"]})
    kinds = ["unknown id"] * 2 + [
        "duplicate",
        "conflict",
        "forced pair",
        "zero score",
        "demand",
        "load",
        "load",
    ]
    assert [breach.kind for breach in found.breaches] == kinds
    assert not found.valid
    assert "Paper a and reviewer w are in conflict" in str(found)


def test_every_form_of_assignment_gives_the_same_audit():
    problem = Problem([[4, 3, 2, 1], [1, 2, 3, 9]], 2, 1, **SMALL)
    result = solve(problem)
    forms = (
        result.to_matrix(),
        csr_array(result.to_matrix()),
        result.reviewers,
        result.to_matrix().tolist(),
        {"a": ["w", "x"], "b": ["y", "z"]},
    )
    for form in forms:
        assert audit(problem, form).to_dict() == audit(problem, result).to_dict()
    for bad in (np.zeros((4, 2)), [[0]], 7, {"a": "w"}):
        with pytest.raises(InputError):
            audit(problem, bad)


def test_what_to_act_on():
    problem = Problem([[5, 4, 1, 0.5], [1, 1, 1, 1]], 2, 1, **SMALL)
    figures = audit(problem, [[2, 3], [0, 1]]).to_dict()
    assert figures["share_of_optimum"] == pytest.approx(3.5 / 11)
    assert [entry["paper"] for entry in figures["worst_papers"]] == ["a", "b"]
    (envy,) = figures["worst_envy"]
    assert (envy["paper"], envy["envies"], envy["beyond_one_reviewer"]) == ("a", "b", 2.5)
    assert envy["envied_reviewers"] == [
        {"reviewer": "w", "score": 5},
        {"reviewer": "x", "score": 4},
    ]


def test_an_infeasible_venue_has_no_optimum():
    assert audit(Problem([[1.0]], 1, 0), [[0]]).share_of_optimum is None


def test_why_not_each_better_reviewer():
    scores = [[9, 8, 7, 6, 5, 2, 1, 0.5], [0.1, 0.1, 0.1, 9, 0.1, 9, 0.1, 0.1]]
    problem = Problem(
        scores, 2, [1, 1, 0, 1, 1, 1, 1, 1], conflicts=np.eye(2, 8) * [[1], [0]], papers="ab"
    )
    case = audit(problem, [[5, 6], [1, 7]]).explain("a")
    assert [(entry["reviewer"], entry["rank"]) for entry in case["reviewers"]] == [
        ("5", 6),
        ("6", 7),
    ]
    reasons = [(entry["reason"][:12], entry["papers"]) for entry in case["better_reviewers"]]
    assert reasons[:3] == [("conflict", []), ("full", ["b"]), ("max papers i", [])]
    assert [reason for reason, _ in reasons[3:]] == ["has room; no"] * 2
    bound = Problem(scores, 2, 1, min_papers=np.eye(8)[6], forced=np.zeros((2, 8)), papers="ab")
    assert (
        "min papers"
        in audit(bound, [[3, 6], [1, 7]]).explain("a")["better_reviewers"][-1]["reason"]
    )
    pinned = Problem(scores, 2, 1, min_papers=np.eye(8)[5], papers="ab")
    envy = audit(pinned, [[5, 6], [1, 7]]).explain("a")["better_reviewers"][3]
    assert (envy["reviewer"], envy["papers"]) == ("3", ["b"])
    assert "envy" in envy["reason"]


@pytest.mark.parametrize("default", [None, 0.25])
def test_topics_are_wards_clusters_with_their_qualified_reviewers(default):
    scores = np.maximum(workloads.dense(120, 40)[0], 0.25)
    stored = scores if default is None else csr_array(np.where(scores > default, scores, 0))
    topics = find_topics(Problem(stored, 1, 9, default_score=default or 0))
    expected = fcluster(linkage(scores, "ward"), 10, "maxclust")
    assert len(set(zip(topics.clusters, expected, strict=True))) == 10
    fitness = np.array(
        [np.sort(scores[topics.clusters == c], axis=0)[-4:].mean(axis=0) for c in range(10)]
    )
    assert topics.threshold == pytest.approx(np.median(fitness.max(axis=0)))
    assert topics.qualified.tolist() == (fitness >= topics.threshold).sum(axis=1).tolist()
    assert topics.clusters[topics.typical].tolist() == list(range(10))


def test_no_topic_of_the_audit_holds_most_papers():
    problem = Problem(workloads.dense(600, 320)[0], 3, 6)
    assert np.bincount(find_topics(problem).clusters).max() > 270
    clusters = audit(problem, {}, optimum=False).to_dict()["topics"]["clusters"]
    assert len(clusters) == 10
    assert clusters[0]["papers"] < 180
    assert clusters[0]["lowest_papers"]


def test_a_large_audit_makes_no_papers_by_papers_matrix():
    problem = Problem(workloads.dense(12_000, 30)[0], 1, 400)
    assignment = solve(problem)
    audit(Problem(np.eye(2), 1, 1), [[0], [1]]).to_dict()
    tracemalloc.start()
    figures = audit(problem, assignment, optimum=False).to_dict()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12_000**2 / 2
    assert figures["topics"]["sampled"]


def test_the_audit_command(cli, write):
    cli(*DEMO)
    done = cli("audit", "assignments.json", *DEMO, "--json")
    figures = json.loads(done.out)
    assert done.code == 0
    assert figures["wef1_violations"] == 0
    assert 0.9 < figures["share_of_optimum"] < 1
    assert "Valid. No paper envies" in cli("audit", "assignments.json", *DEMO).out
    assert (
        "full: paper"
        in cli(
            "audit", "assignments.json", *DEMO, "--paper", figures["worst_papers"][0]["paper"]
        ).out
    )
    assert cli("audit", "assignments.json", *DEMO, "--paper", "nope").code == 2
    partial = cli("audit", write("a.csv", "paper00000,~Reviewer00001\n"), *DEMO)
    assert partial.code == 5
    assert "user demand is 3" in partial.out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": [', "line 1"),
        ("[]", "one JSON object"),
        ('{"a": [{}]}', "without a user"),
        ('{"a": [], "a": ["x"]}', "twice"),
    ],
)
def test_a_bad_assignment_file(cli, write, content, message):
    done = cli("audit", write("bad.json", content), *DEMO)
    assert done.code == 2
    assert "bad.json" in done.err
    assert message in done.err


def test_a_paper_that_is_short_is_told_of_every_other_reviewer():
    case = audit(Problem([[3, 2, 1]], 2, 1), [[0]]).explain("0")
    assert [entry["reviewer"] for entry in case["better_reviewers"]] == ["1", "2"]


def test_a_huge_negative_score_hides_no_envy():
    assert (
        audit(Problem([[1, 1, 0.1, 0.1, -1e15], [1] * 5], 2, 1), [[2, 3], [0, 1]]).wef1_violations
        == 1
    )
