import json
import re
import shutil
from collections import Counter
from pathlib import Path

import naive
import numpy as np
import pytest
import workloads
from ruled import ruled_venue
from rules import planted_bounds
from venues import FIXTURES, saved_pairs

from matcher_fairseq import InputError, Problem, SolverException, SolverFailedError, audit, solve
from matcher_fairseq.solvers.alternates import alternates
from matcher_fairseq.solvers.feasibility import repair


@pytest.mark.parametrize(
    ("solver", "seeds"),
    [("FairSequence", 1500), ("WRP", 400), ("GRRR", 200), ("FairSequencePlus", 300)],
)
@pytest.mark.slow
def test_a_valid_assignment_exactly_when_an_exact_solver_finds_one(solver, seeds):
    outcomes = Counter()
    for seed in range(seeds):
        ruled = ruled_venue(seed)
        problem = ruled.venue.problem(default=[None, 0, 0.5, None][seed % 4], **ruled.rules)
        if not ruled.is_feasible():
            with pytest.raises(SolverException) as caught:
                solve(problem, solver)
            assert "rule" in str(caught.value) or not ruled.venue.is_feasible(), seed
            outcomes["none"] += 1
            continue
        result = solve(problem, solver)
        assert ruled.venue.is_valid(result.to_matrix()) and ruled.keeps_rules(result.to_matrix()), (
            seed
        )
        assert result.wef1_violations == len(naive.violations(ruled.venue, result.reviewers))
        if solver == "FairSequencePlus":
            base = solve(problem)
            assert result.welfare >= base.welfare - 1e-9
            assert result.wef1_violations <= base.wef1_violations
        outcomes["repair" if "CP-SAT" in result.method else "transfer" in result.method] += 1
    assert len(outcomes) == 4 or solver == "FairSequencePlus", outcomes


def test_the_audit_agrees_with_the_definitions():
    kinds, kept = set(), 0
    for seed in range(400):
        ruled = ruled_venue(seed)
        matrix = (
            np.random.default_rng(seed).random(ruled.venue.scores.shape) < 0.3
        ) & ~ruled.rules["authors"]
        found = audit(ruled.venue.problem(**ruled.rules), matrix)
        broken = {breach.kind for breach in found.breaches} & {
            "attribute rule",
            "institution",
            "reciprocal",
        }
        assert (not broken) == ruled.keeps_rules(matrix), seed
        kinds, kept = kinds | broken, kept + (not broken)
    assert len(kinds) == 3
    assert kept > 20


def at_least(bound, members, name="Senior"):
    return {"name": name, "comparator": ">=", "bound": bound, "members": members}


def test_a_scarce_group_is_kept_for_the_papers_that_lack_it():
    scores = [[9, 8, 1, 1], [0.5, 0.4, 2, 1]]
    result = solve(Problem(scores, 2, 1, attribute_constraints=[at_least(1, [0, 1])]))
    assert (result.reviewers, result.method) == ([[0, 3], [1, 2]], "FairSequence")


def test_thousands_of_overlapping_groups():
    scores, _ = workloads.dense(300, 400)
    rng = np.random.default_rng(0)
    groups = [{"comparator": "<=", "bound": 1, "members": rng.choice(400, 3)} for _ in range(3000)]
    matrix = solve(Problem(scores, 3, 4, attribute_constraints=groups)).to_matrix()
    assert all(matrix[:, np.unique(group["members"])].sum(axis=1).max() <= 1 for group in groups)


def test_authors_are_conflicted_and_bids_narrow_the_rule():
    scores, authors = [[9, 5, 1], [5, 9, 2]], np.eye(2, 3)
    assert solve(Problem(scores, 1, 1, authors=authors)).reviewers == [[1], [2]]
    one_bid = [[0, 1, 0], [0, 0, 0]]
    assert solve(Problem(scores, 1, 1, authors=authors, bids=one_bid)).reviewers == [[1], [0]]
    case = audit(Problem(scores, 1, 1, authors=authors), [[1], [2]]).explain("1")
    assert "review each other" in case["better_reviewers"][-1]["reason"]


TRIANGLE = {
    "institutions": [["a", "b"], ["b", "c"], ["a", "c"], "d", "d"],
    "conflicts": [[0, 0, 0, 1, 1]],
}


@pytest.mark.parametrize(
    ("demand", "rules", "message"),
    [
        (2, {"attribute_constraints": [at_least(2, [0])]}, r'"at least 2 of Senior".*short by 1'),
        (
            2,
            {"attribute_constraints": [at_least(1, [0])], "conflicts": np.eye(1, 5)},
            "Senior.*For paper 0",
        ),
        (
            1,
            {
                "attribute_constraints": [
                    at_least(1, [0]),
                    at_least(1, [1], "B"),
                    at_least(1, [0, 1], "C"),
                ]
            },
            r'Senior", "at least 1 of B" cannot',
        ),
        (2, TRIANGLE, r'of a", "at most 1 of b", "at most 1 of c" cannot be met for paper 0'),
        (
            2,
            {"institutions": list("aabcd"), "forced": [[1, 1, 0, 0, 0]]},
            "Forced pairs alone break",
        ),
    ],
)
def test_no_solution_names_the_rule(demand, rules, message):
    with pytest.raises(SolverException, match=message):
        solve(Problem(np.ones((1, 5)), demand, 1, **rules))


def test_a_search_that_gives_up_does_not_claim_that_there_is_no_solution(monkeypatch):
    problem = Problem(np.ones((1, 5)), 2, 1, **TRIANGLE)
    with pytest.raises(SolverFailedError, match=r"gave up at its time limit.*may still exist"):
        solve(problem, time_limit=1e-9)
    monkeypatch.setattr(repair, "MOST_CHOICES", 1)
    with pytest.raises(SolverFailedError, match="size limit"):
        solve(problem)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"attribute_constraints": [at_least(1, [5])]}, "indices below 2"),
        ({"attribute_constraints": [at_least(-1, [0])]}, "bound of Senior"),
        ({"attribute_constraints": [at_least(1, [0]) | {"comparator": "<"}]}, "use >="),
        ({"attribute_constraints": [{"name": "x"}]}, "needs a comparator"),
        ({"institutions": ["a"]}, "each of the 2 reviewers"),
        ({"bids": [[1, 0]]}, "give authors"),
    ],
)
def test_bad_rules(rules, message):
    with pytest.raises(InputError, match=message):
        Problem([[1, 2]], 1, 1, **rules)


VENUE = ["--scores", "scores.csv", "--num_reviewers", 2, "--max_papers_default", 3]
RULES = [
    "--attribute_constraints",
    "seniors.json",
    "--institutions",
    "institutions.csv",
    "--authors",
    "authors.csv",
]


@pytest.fixture
def example(cli):
    shutil.copytree(FIXTURES / "rules", ".", dirs_exist_ok=True)


def test_the_worked_example_with_its_second_round(cli, example):
    assert cli(*VENUE, *RULES, "--output", "round1").code == 0
    more = ["--demands", "round2_demands.csv"]
    assert cli(*VENUE, *RULES, *more, "--keep", "round1/assignments.json").code == 0
    first, second = set(saved_pairs("round1/assignments.json")), set(saved_pairs())
    assert first < second
    assert sorted(paper for paper, _ in second - first) == ["paper2", "paper5"]
    assert cli("audit", "assignments.json", *VENUE, *RULES, *more).code == 0


def test_baselines_refuse_rules_and_compare_shows_their_breaches(cli, example):
    for solver in ("TPMS", "PR4A", "FairFlow"):
        assert re.search(
            f"{solver} cannot honour.*Senior", cli(*VENUE, *RULES, "--solver", solver).err
        )
    rows = json.loads(
        cli("compare", *VENUE, *RULES, "--solvers", "TPMS", "FairSequence", "--json").out
    )
    assert "reciprocal" in rows["TPMS"]["result"]
    assert rows["FairSequence"]["result"] == "valid"


def test_fair_ir_is_given_the_groups(cli, example, matcher_core):
    assert cli(*VENUE, *RULES[:2], "--solver", "FairIR").code == 0
    seniors = json.loads(Path("seniors.json").read_text())["Senior"]["members"]
    assert len({paper for paper, reviewer in saved_pairs() if reviewer in seniors}) == 6


def test_many_stuck_papers_are_repaired_in_batches(monkeypatch):
    """Four groups in three seats: each paper needs a reviewer who is in two of them."""
    monkeypatch.setattr(
        "matcher_fairseq.solvers.fair_sequence.transfer_paths.DeadEnd.serve_some",
        lambda self: False,
    )
    groups = [
        at_least(1, list(range(start, start + 20)), f"from {start}") for start in (0, 12, 24, 36)
    ]
    result = solve(
        Problem(workloads.dense(90, 56)[0], 3, 6, min_papers=2, attribute_constraints=groups)
    )
    assert "CP-SAT" in result.method
    assert all(result.to_matrix()[:, group["members"]].any(axis=1).all() for group in groups)


@pytest.mark.parametrize("groups", [2, 4])
@pytest.mark.slow
def test_tight_overlapping_bounds_with_a_planted_solution(groups):
    scores, conflicts = workloads.dense(600, 320)
    bounds, solution = planted_bounds(600, 320, groups, spare=0)
    problem = Problem(scores, 3, 6, conflicts=conflicts & ~solution, attribute_constraints=bounds)
    matrix = solve(problem, time_limit=6).to_matrix()
    assert all(matrix[:, group["members"]].any(axis=1).all() for group in bounds)


def test_alternates_are_the_best_who_could_replace_someone_and_a_bound_says_so():
    bounds = 0
    for seed in range(1, 300, 3):
        ruled = ruled_venue(seed)
        if not ruled.is_feasible():
            continue
        venue, problem = ruled.venue, ruled.venue.problem(**ruled.rules)
        result = solve(problem)
        for paper, offered in enumerate(alternates(result, 3)):
            usable = []
            for new in np.argsort(-venue.scores[paper]):
                for old in result.reviewers[paper]:
                    matrix = result.to_matrix()
                    is_free = not (matrix[paper, new] or venue.conflicts[paper, new])
                    matrix[paper, old], matrix[paper, new] = False, True
                    if is_free and new not in usable and ruled.keeps_rules(matrix):
                        usable.append(new)
            assert offered == usable[:3], seed
        found = audit(problem, result)
        is_bound = not ruled.keeps_rules(solve(problem.without_rules(), "TPMS").to_matrix())
        assert (
            found.to_dict()["optimum_is_bound"]
            == is_bound
            == ("at least" in str(found).split("Lowest 10%")[0])
        )
        bounds += is_bound
    assert bounds > 5
