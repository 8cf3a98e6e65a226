"""Solving under rules, judged by an integer program and by the rules' own definitions."""

import json
import re
import shutil
from collections import Counter
from functools import cache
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
from matcher_fairseq.solvers.kinds import GaveUp, NoSolution
from matcher_fairseq.solvers.picking.transfer_paths import DeadEnd

BLAMING_A_RULE = (
    NoSolution.FORCED_BREAK_A_RULE,
    NoSolution.RULE_UNMET,
    NoSolution.RULES_UNMET_TOGETHER,
)

# Any two of the three reviewers without a conflict share an institution.
TRIANGLE = {
    "institutions": [["a", "b"], ["b", "c"], ["a", "c"], "d", "d"],
    "conflicts": [[0, 0, 0, 1, 1]],
}

# The worked example of docs/rules.md.
VENUE = ["--scores", "scores.csv", "--num_reviewers", 2, "--max_papers_default", 3]
SENIORS = ["--attribute_constraints", "seniors.json"]
RULES = [*SENIORS, "--institutions", "institutions.csv", "--authors", "authors.csv"]


@pytest.fixture
def example(cli):
    """Put the worked example's files into the folder in which `cli` runs."""
    shutil.copytree(FIXTURES / "rules", ".", dirs_exist_ok=True)


def at_least(bound, members, name="Senior"):
    return {"name": name, "comparator": ">=", "bound": bound, "members": members}


@cache
def has_solution(seed):
    """Say whether the seed's venue can keep its rules. Several tests ask, and it is slow."""
    return ruled_venue(seed).is_feasible()


def members_per_paper(assignment_matrix, group):
    return assignment_matrix[:, np.unique(group["members"])].sum(axis=1)


def how_it_was_found(assignment):
    if "CP-SAT" in assignment.method:
        return "repair"
    if "transfer" in assignment.method:
        return "paths"
    return "picks"


@pytest.mark.parametrize(
    ("solver", "seeds"),
    [("FairSequence", 1500), ("WRP", 400), ("GRRR", 200), ("FairSequencePlus", 300)],
)
@pytest.mark.slow
def test_a_valid_assignment_exactly_when_an_exact_solver_finds_one(solver, seeds):
    defaults = [None, 0, 0.5, None]  # dense, and two kinds of sparse
    outcomes = Counter()
    for seed in range(seeds):
        ruled = ruled_venue(seed)
        venue = ruled.venue
        problem = venue.problem(default=defaults[seed % len(defaults)], **ruled.rules)
        case = f"seed {seed}"
        if not has_solution(seed):
            with pytest.raises(SolverException) as caught:
                solve(problem, solver)
            if venue.is_feasible():  # without its rules
                assert caught.value.kind in BLAMING_A_RULE, case
            outcomes["no solution"] += 1
            continue

        result = solve(problem, solver)
        matrix = result.to_matrix()
        assert venue.is_valid(matrix), case
        assert ruled.keeps_rules(matrix), case
        assert result.wef1_violations == len(naive.violations(venue, result.reviewers)), case
        if solver == "FairSequencePlus":
            baseline = solve(problem)
            assert result.welfare >= baseline.welfare - 1e-9, case
            assert result.wef1_violations <= baseline.wef1_violations, case
        outcomes[how_it_was_found(result)] += 1
    if solver != "FairSequencePlus":
        assert set(outcomes) == {"no solution", "picks", "paths", "repair"}


def test_the_audit_agrees_with_the_definitions():
    rule_kinds = {"attribute rule", "institution", "reciprocal"}
    kinds_seen = set()
    keeping_all_rules = 0
    for seed in range(400):
        ruled = ruled_venue(seed)
        at_random = np.random.default_rng(seed).random(ruled.venue.scores.shape) < 0.3
        matrix = at_random & ~ruled.rules["authors"]
        found = audit(ruled.venue.problem(**ruled.rules), matrix)
        broken = {breach.kind for breach in found.breaches} & rule_kinds
        if ruled.keeps_rules(matrix):
            assert not broken, f"seed {seed}"
            keeping_all_rules += 1
        else:
            assert broken, f"seed {seed}"
            kinds_seen |= broken
    assert kinds_seen == rule_kinds
    assert keeping_all_rules > 20


def test_a_scarce_group_is_kept_for_the_papers_that_lack_it():
    scores = [[9, 8, 1, 1], [0.5, 0.4, 2, 1]]
    seniors = at_least(1, [0, 1])
    result = solve(Problem(scores, demands=2, max_papers=1, attribute_constraints=[seniors]))
    assert result.reviewers == [[0, 3], [1, 2]]
    assert result.method == "FairSequence"


def test_thousands_of_overlapping_groups():
    scores, _ = workloads.dense(300, 400)
    rng = np.random.default_rng(0)
    groups = [{"comparator": "<=", "bound": 1, "members": rng.choice(400, 3)} for _ in range(3000)]
    problem = Problem(scores, demands=3, max_papers=4, attribute_constraints=groups)
    matrix = solve(problem).to_matrix()
    for group in groups:
        assert members_per_paper(matrix, group).max() <= 1, group


def test_authors_are_conflicted_and_bids_narrow_the_rule():
    venue = {
        "scores": [[9, 5, 1], [5, 9, 2]],
        "demands": 1,
        "max_papers": 1,
        "authors": np.eye(2, 3),
    }
    one_bid = [[0, 1, 0], [0, 0, 0]]
    assert solve(Problem(**venue)).reviewers == [[1], [2]]
    assert solve(Problem(**venue, bids=one_bid)).reviewers == [[1], [0]]

    explanation = audit(Problem(**venue), [[1], [2]]).explain("1")
    assert "review each other" in explanation["better_reviewers"][-1]["reason"]


@pytest.mark.parametrize(
    ("arguments", "kind", "facts", "wording"),
    [
        pytest.param(
            {"demands": 2, "attribute_constraints": [at_least(2, [0])]},
            NoSolution.RULE_UNMET,
            {"rule": "at least 2 of Senior", "need": 2, "have": 1, "short": 1},
            r'"at least 2 of Senior".*short by 1',
            id="too few members",
        ),
        pytest.param(
            {"demands": 2, "attribute_constraints": [at_least(1, [0])], "conflicts": np.eye(1, 5)},
            NoSolution.RULE_UNMET,
            {"rule": "at least 1 of Senior", "papers": ["0"], "need": 1, "have": 0, "short": 1},
            "Senior.*For paper 0",
            id="the only member has a conflict",
        ),
        pytest.param(
            {
                "demands": 1,
                "attribute_constraints": [at_least(1, [0])],
                "forced": [[0, 1, 0, 0, 0]],
            },
            NoSolution.RULE_UNMET,
            {"rule": "at least 1 of Senior", "papers": ["0"], "need": 1, "have": 0, "short": 1},
            "Senior.*no seat for its members on paper 0",
            id="a forced pair takes the only seat",
        ),
        pytest.param(
            {
                "demands": 1,
                "attribute_constraints": [
                    at_least(1, [0]),
                    at_least(1, [1], "B"),
                    at_least(1, [0, 1], "C"),
                ],
            },
            NoSolution.RULES_UNMET_TOGETHER,
            {"rules": ["at least 1 of Senior", "at least 1 of B"], "papers": ["0"]},
            r'Senior", "at least 1 of B" cannot',
            id="two groups for one seat",
        ),
        pytest.param(
            {"demands": 2, **TRIANGLE},
            NoSolution.RULES_UNMET_TOGETHER,
            {"rules": ["at most 1 of a", "at most 1 of b", "at most 1 of c"], "papers": ["0"]},
            r'of a", "at most 1 of b", "at most 1 of c" cannot be met for paper 0',
            id="three institutions",
        ),
        pytest.param(
            {"demands": 2, "institutions": list("aabcd"), "forced": [[1, 1, 0, 0, 0]]},
            NoSolution.FORCED_BREAK_A_RULE,
            {"rule": "at most 1 of a", "papers": ["0"]},
            "Forced pairs alone break",
            id="forced colleagues",
        ),
    ],
)
def test_no_solution_names_the_rule(arguments, kind, facts, wording):
    with pytest.raises(SolverException, match=wording) as caught:
        solve(Problem(np.ones((1, 5)), max_papers=1, **arguments))
    assert caught.value.kind is kind
    found = dict(caught.value.notice.facts)
    del found["reason"]
    assert found == facts


def test_forced_pairs_that_review_each_other_are_no_solution():
    problem = Problem(
        np.ones((2, 2)), demands=1, max_papers=1, authors=np.eye(2), forced=1 - np.eye(2)
    )
    with pytest.raises(SolverException) as caught:
        solve(problem)
    assert caught.value.kind is NoSolution.FORCED_BREAK_A_RULE
    assert caught.value.notice.facts["rule"] == "no reciprocal reviewing"
    assert sorted(caught.value.notice.facts["papers"]) == ["0", "1"]


def test_running_out_of_time_does_not_claim_that_there_is_no_solution():
    problem = Problem(np.ones((1, 5)), demands=2, max_papers=1, **TRIANGLE)
    wording = r"gave up at its time limit.*may still exist"
    with pytest.raises(SolverFailedError, match=wording) as caught:
        solve(problem, time_limit=1e-9)
    assert caught.value.kind is GaveUp.UNDER_RULES
    assert caught.value.notice.facts == {"limit": "time", "papers": ["0"]}


def test_too_large_a_repair_does_not_claim_that_there_is_no_solution(monkeypatch):
    monkeypatch.setattr(repair, "MOST_CHOICES", 1)
    problem = Problem(np.ones((1, 5)), demands=2, max_papers=1, **TRIANGLE)
    with pytest.raises(SolverFailedError, match="size limit") as caught:
        solve(problem)
    assert caught.value.kind is GaveUp.UNDER_RULES
    assert caught.value.notice.facts == {"limit": "size", "papers": ["0"]}


@pytest.mark.parametrize(
    ("rules", "wording"),
    [
        ({"attribute_constraints": [at_least(1, [5])]}, "indices below 2"),
        ({"attribute_constraints": [at_least(-1, [0])]}, "bound of Senior"),
        ({"attribute_constraints": [at_least(1, [0]) | {"comparator": "<"}]}, "use >="),
        ({"attribute_constraints": [{"name": "x"}]}, "needs a comparator"),
        ({"institutions": ["a"]}, "each of the 2 reviewers"),
        ({"bids": [[1, 0]]}, "give authors"),
    ],
)
def test_a_malformed_rule_is_refused_with_what_to_mend(rules, wording):
    with pytest.raises(InputError, match=wording):
        Problem([[1, 2]], demands=1, max_papers=1, **rules)


def test_the_worked_example_with_its_second_round(cli, example):
    first_run = cli(*VENUE, *RULES, "--output", "round1")
    assert first_run.code == 0, first_run.err
    higher_demands = ["--demands", "round2_demands.csv"]
    second_run = cli(*VENUE, *RULES, *higher_demands, "--keep", "round1/assignments.json")
    assert second_run.code == 0, second_run.err

    first = set(saved_pairs("round1/assignments.json"))
    second = set(saved_pairs())
    assert first < second
    assert sorted(paper for paper, _ in second - first) == ["paper2", "paper5"]
    audited = cli("audit", "assignments.json", *VENUE, *RULES, *higher_demands)
    assert audited.code == 0, audited.out


@pytest.mark.parametrize("solver", ["TPMS", "PR4A", "FairFlow"])
def test_a_baseline_refuses_rules_and_names_them(cli, example, solver):
    refused = cli(*VENUE, *RULES, "--solver", solver)
    assert re.search(f"{solver} cannot honour.*Senior", refused.err)


def test_compare_runs_a_baseline_all_the_same_and_shows_its_breaches(cli, example):
    compared = cli("compare", *VENUE, *RULES, "--solvers", "TPMS", "FairSequence", "--json")
    rows = json.loads(compared.out)
    assert "reciprocal" in rows["TPMS"]["result"]
    assert rows["FairSequence"]["result"] == "valid"


def test_fair_ir_is_given_the_groups(cli, example, matcher_core):
    run = cli(*VENUE, *SENIORS, "--solver", "FairIR")
    assert run.code == 0, run.err
    seniors = json.loads(Path("seniors.json").read_text())["Senior"]["members"]
    papers_with_a_senior = {paper for paper, reviewer in saved_pairs() if reviewer in seniors}
    assert len(papers_with_a_senior) == 6


def test_many_stuck_papers_are_repaired_in_batches(monkeypatch):
    monkeypatch.setattr(DeadEnd, "serve_some", lambda self: False)  # no path is ever found
    # Four groups in three seats: each paper needs a reviewer who is in two of them.
    groups = [
        at_least(1, list(range(start, start + 20)), f"from {start}") for start in (0, 12, 24, 36)
    ]
    scores, _ = workloads.dense(90, 56)
    problem = Problem(scores, demands=3, max_papers=6, min_papers=2, attribute_constraints=groups)
    result = solve(problem)
    assert how_it_was_found(result) == "repair"
    for group in groups:
        assert members_per_paper(result.to_matrix(), group).min() >= 1, group["name"]


@pytest.mark.parametrize("group_count", [2, 4])
@pytest.mark.slow
def test_tight_overlapping_bounds_with_a_planted_solution(group_count):
    scores, conflicts = workloads.dense(600, 320)
    groups, solution = planted_bounds(600, 320, group_count, spare=0)
    problem = Problem(
        scores,
        demands=3,
        max_papers=6,
        conflicts=conflicts & ~solution,
        attribute_constraints=groups,
    )
    matrix = solve(problem, time_limit=6).to_matrix()
    for number, group in enumerate(groups):
        assert members_per_paper(matrix, group).min() >= 1, f"group {number}"


def possible_alternates(ruled, matrix, paper):
    """Return, best first, all who could replace one of the paper's reviewers within the rules."""
    possible = []
    for new in np.argsort(-ruled.venue.scores[paper]):
        if matrix[paper, new] or ruled.venue.conflicts[paper, new]:
            continue
        for old in np.flatnonzero(matrix[paper]):
            swapped = matrix.copy()
            swapped[paper, old] = False
            swapped[paper, new] = True
            if ruled.keeps_rules(swapped):
                possible.append(new)
                break
    return possible


def test_alternates_are_the_best_who_could_replace_someone_and_a_bound_says_so():
    with_a_bound = 0
    for seed in range(1, 300, 3):  # the seeds whose scores have no ties
        if not has_solution(seed):
            continue
        ruled = ruled_venue(seed)
        problem = ruled.venue.problem(**ruled.rules)
        result = solve(problem)
        for paper, offered in enumerate(alternates(result, 3)):
            possible = possible_alternates(ruled, result.to_matrix(), paper)
            assert offered == possible[:3], f"seed {seed}, paper {paper}"

        found = audit(problem, result)
        is_bound = found.to_dict()["optimum"] > ruled.best_total(whole=True) + 1e-6
        lines_on_the_total, _, _ = str(found).partition("Lowest 10%")
        assert found.to_dict()["optimum_is_bound"] == is_bound, f"seed {seed}"
        assert ("at least" in lines_on_the_total) == is_bound, f"seed {seed}"
        if is_bound:
            with_a_bound += 1
    assert with_a_bound > 5
