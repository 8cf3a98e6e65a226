import json
import logging
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import workloads
from venues import CASES, awkward_venue, encoder_of, solver_for_case

from matcher_fairseq import GRRR, FairSequence, SolverException
from matcher_fairseq.adapter import register


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reported_cases(case):
    solver = solver_for_case(FairSequence, case)
    if case["expected"] is None:
        with pytest.raises(SolverException):
            solver.solve()
        assert not solver.solved
        return
    assert [np.flatnonzero(row).tolist() for row in solver.solve()] == case["expected"]
    assert solver.solved
    if "alternates" in case:
        assert solver.get_alternates(3) == dict(enumerate(case["alternates"]))


def test_the_builtin_solvers_other_members():
    scores = [[0.9, 0.1, 0.3], [0.2, 0.8, 0.1]]
    solver = FairSequence([0] * 3, [1] * 3, [1, 1], encoder_of(scores))
    with pytest.raises(SolverException, match="solve"):
        solver.sol_as_mat()
    matrix = solver.solve()
    np.testing.assert_equal(solver.sol_as_mat(), matrix.T)
    np.testing.assert_equal(solver.affinity_matrix, np.transpose(scores))
    assert solver.objective_val() == pytest.approx(1.7)


def test_an_encoder_with_only_costs():
    encoder = SimpleNamespace(
        cost_matrix=np.array([[-10, -90]]), constraint_matrix=np.zeros((1, 2))
    )
    solver = FairSequence([0, 0], [1, 1], [1], encoder)
    assert solver.solve().tolist() == [[0, 1]]
    assert solver.objective_val() == pytest.approx(0.9)


def test_constraint_values_and_probability_limits(caplog):
    limits = np.array([[1, 0, 0.5, 1, 1]])
    encoder = encoder_of([[5, 4, 3, 2, 1]], [(0, 0, 2), (0, 4, 1)], prob_limit_matrix=limits)
    with caplog.at_level(logging.INFO):
        assert FairSequence([0] * 5, [1] * 5, [2], encoder).solve().tolist() == [[0, 0, 1, 0, 1]]
    assert "on 1 pair, are not honoured" in caplog.text
    assert "forces 1 pair" in caplog.text


def test_alternates_are_the_best_usable_reviewers():
    for seed in range(200):
        venue = awkward_venue(seed, reviewers=30)
        if not venue.is_feasible():
            continue
        constraints = venue.forced.astype(int) - venue.conflicts
        encoder = SimpleNamespace(
            aggregate_score_matrix=venue.scores, constraint_matrix=constraints
        )
        solver = FairSequence(
            venue.minimums, venue.maximums, venue.demands, encoder, venue.allow_zero
        )
        usable = (solver.solve() == 0) & ~venue.conflicts & (venue.maximums > 0)
        for paper, offered in solver.get_alternates(seed % 25).items():
            ranked = np.argsort(-venue.scores[paper], kind="stable")
            assert offered == ranked[usable[paper, ranked]][: seed % 25].tolist()


def test_the_package_works_without_the_matcher():
    program = """
import sys; sys.modules["matcher"] = None
import matcher_fairseq as m
try: m.solve(m.Problem([[1.0]], 2, 1))
except m.SolverException: print("no solution")
try: m.adapter.register()
except ImportError as error: print(error)
"""
    out = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert "no solution" in out
    assert "openreview-matcher is not installed" in out


def test_register_twice(matcher_core):
    builtin, flow = matcher_core.FairSequence, matcher_core.SOLVER_MAP["FairFlow"]
    register(), register()
    assert matcher_core.SOLVER_MAP["FairSequence"] is FairSequence
    assert matcher_core.SOLVER_MAP["FairSequenceBuiltin"] is builtin
    assert matcher_core.SOLVER_MAP["GRRR"] is GRRR
    assert matcher_core.SOLVER_MAP["FairFlow"] is flow


def run_matcher(core, folder, solver, load):
    scores, conflicts = workloads.dense(90, 50)
    papers, reviewers = [f"p{i}" for i in range(90)], [f"r{i}" for i in range(50)]
    edges = [(papers[p], reviewers[r], score) for (p, r), score in np.ndenumerate(scores)]
    source = {
        "papers": papers,
        "reviewers": reviewers,
        "scores_by_type": {"affinity": {"edges": edges}},
        "weight_by_type": {"affinity": 1},
        "constraints": [(papers[p], reviewers[r], -1) for p, r in np.argwhere(conflicts)],
        "minimums": [0] * 50,
        "maximums": [load] * 50,
        "demands": [3] * 90,
        "num_alternates": 2,
        "assignments_output": folder / "assignments.json",
        "alternates_output": folder / "alternates.json",
    }
    matcher = core.Matcher(source, solver)
    matcher.run()
    return matcher


def test_inside_the_real_matcher(matcher_core, tmp_path):
    register()
    builtin = run_matcher(matcher_core, tmp_path, "FairSequenceBuiltin", 6)
    ours = run_matcher(matcher_core, tmp_path, "FairSequence", 6)
    assert ours.status == "Complete"
    assert ours.assignments == builtin.assignments
    assert json.loads((tmp_path / "alternates.json").read_text()).keys() == ours.assignments.keys()
    assert run_matcher(matcher_core, tmp_path, "FairSequence", 5).status == "No Solution"


def test_the_matchers_own_tests_pass_with_our_class(matcher_core, tmp_path):
    tests = Path(matcher_core.__file__).parent.parent / "tests/test_solvers_fairsequence.py"
    if not tests.exists():
        pytest.skip("the matcher is installed without its tests")
    program = f"""
import sys, pytest, matcher.solvers, matcher_fairseq
matcher.solvers.FairSequence = matcher_fairseq.FairSequence
sys.exit(pytest.main([{str(tests)!r}, "-q", "-p", "no:cacheprovider", "-k", "not make_trades"]))
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


def test_grrr_inside_the_real_matcher(matcher_core, tmp_path, caplog):
    register()
    with caplog.at_level(logging.INFO):
        assert run_matcher(matcher_core, tmp_path, "GRRR", 6).status == "Complete"
    assert "GRRR searches for an order: exact" in caplog.text
