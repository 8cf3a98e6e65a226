"""Warnings and errors are data, and each front end names only what its own users can type."""

import dataclasses
import json
import pickle
import re

import numpy as np
import pytest
from venues import encoder_of

from matcher_fairseq import (
    FairRandomized,
    FairSequence,
    InputError,
    Problem,
    SolverException,
    SolverFailedError,
    solve,
)
from matcher_fairseq.messages.front_ends import COMMAND_LINE, LIBRARY, WORKER
from matcher_fairseq.messages.logs import notices_in
from matcher_fairseq.messages.notices import General, Notice, Remedy
from matcher_fairseq.solvers.kinds import AboutRun, GaveUp, NoSolution

FLAG = re.compile(r"--[a-z]")
VARIABLE = re.compile("MATCHER_FAIRSEQ_")
KEYWORD = re.compile(r"\b[a-z_]+=")
FACTS = {"better_solver": "FairSequencePlus", "which": "them all"}

# The first paper may have only reviewers 2 and 3, and envies the other for 0 and 1.
ENVIOUS_SCORES = [[9, 9, 1, 1], [5, 4, 7, 6]]
ENVIOUS_CONFLICTS = [[1, 1, 0, 0], [0, 0, 0, 0]]


def envious_problem():
    return Problem(ENVIOUS_SCORES, 2, 1, conflicts=ENVIOUS_CONFLICTS)


@pytest.mark.parametrize("remedy", Remedy, ids=lambda remedy: remedy.name)
def test_each_front_end_words_a_remedy_in_its_own_terms(remedy):
    notice = Notice(General.WARNING, "Something happened.", FACTS, remedy)
    in_library = LIBRARY.word_remedy(notice)
    on_command_line = COMMAND_LINE.word_remedy(notice)
    in_worker = WORKER.word_remedy(notice)

    assert in_library or on_command_line or in_worker
    assert not FLAG.search(in_library)
    assert not VARIABLE.search(in_library)
    assert not KEYWORD.search(on_command_line)
    assert not VARIABLE.search(on_command_line)
    assert not FLAG.search(in_worker)


def test_braces_in_a_users_text_stay_text():
    notice = Notice(General.WARNING, "Paper {0}.", {"which": "{x}"}, Remedy.LIST_THEM_ALL)
    assert LIBRARY.word(notice) == "Paper {0}. `to_dict()` lists {x}."


def test_a_warning_is_data_and_also_text(caplog):
    result = solve(envious_problem())

    (notice,) = result.notices
    assert notice.kind is AboutRun.ENVY_REMAINS
    assert notice.facts["violations"] == result.wef1_violations
    assert result.warnings == (f"{notice.text} {LIBRARY.word_remedy(notice)}",)
    assert result.warnings[0].endswith('solver="FairSequencePlus".')
    assert notices_in(caplog.records) == [notice]


def test_a_warning_is_plain_text_to_a_log_in_json_and_to_asdict(caplog):
    result = solve(Problem([[1.0]], 1, 1, min_papers=2, reviewers=["100%s"]))
    (warning,) = result.warnings
    assert caplog.messages[-1] == warning
    assert json.loads(json.dumps(vars(caplog.records[-1])))["msg"] == warning
    assert dataclasses.asdict(result)["warnings"] == (warning,)


def test_the_matchers_interface_names_the_workers_variable(caplog):
    encoder = encoder_of(ENVIOUS_SCORES, [(0, 0, -1), (0, 1, -1)])
    FairSequence([0] * 4, [1] * 4, [2, 2], encoder).solve()
    assert "MATCHER_FAIRSEQ_SOLVER=FairSequencePlus" in caplog.text
    assert not FLAG.search(caplog.text)


def test_a_revision_advises_extra_changes_in_place_of_another_solver():
    result = solve(envious_problem(), previous=[[2, 3], [0, 1]])
    assert [notice.remedy for notice in result.notices] == [Remedy.ALLOW_EXTRA_CHANGES]


def test_a_failed_draw_tells_each_user_how_to_give_the_seed():
    # The rules cross, so the draw keeps only the first. It often offers a paper neither 2 nor 3.
    scores = np.tile([1, 1, 0.1, 0.1, 1, 1, 1], (20, 1))
    rule = [
        {"name": "senior", "comparator": ">=", "bound": 1, "members": [0, 1, 6]},
        {"name": "local", "comparator": ">=", "bound": 1, "members": [2, 3, 6]},
    ]
    loads = [20] * 6 + [0]
    problem = Problem(scores, 2, loads, attribute_constraints=rule, probability_limits=0.5)
    with pytest.raises(SolverFailedError) as in_library:
        solve(problem, "FairRandomized", seed=0)
    assert in_library.value.kind is GaveUp.DRAW_FAILED
    assert "(seed=)" in str(in_library.value)
    assert not FLAG.search(str(in_library.value))

    limits = np.full(scores.shape, 0.5)
    encoder = encoder_of(scores, attribute_constraints=rule, prob_limit_matrix=limits)
    with pytest.raises(SolverFailedError, match="MATCHER_FAIRSEQ_SEED"):
        FairRandomized([0] * 7, loads, [2] * 20, encoder, seed=0).solve()


@pytest.mark.parametrize(
    ("bounds", "kind", "is_suggested"),
    [
        ({"demands": 2, "max_papers": 1}, NoSolution.TOO_FEW_REVIEWS, True),
        ({"demands": 3, "max_papers": 9}, NoSolution.DEMAND_ABOVE_COMMITTEE, True),
        ({"demands": 1, "max_papers": 2, "min_papers": 2}, NoSolution.MINIMUMS_TOO_HIGH, False),
        (
            {"demands": 1, "max_papers": 2, "forced": np.ones((2, 2))},
            NoSolution.TOO_MANY_FORCED,
            False,
        ),
    ],
)
def test_a_partial_assignment_is_suggested_exactly_where_it_helps(bounds, kind, is_suggested):
    problem = Problem(np.ones((2, 2)), **bounds)
    with pytest.raises(SolverException) as raised:
        solve(problem)
    assert raised.value.kind is kind
    assert ("partial=True" in str(raised.value)) == is_suggested

    if is_suggested:
        assert solve(problem, partial=True).unfilled
    else:
        with pytest.raises(SolverException):
            solve(problem, partial=True)


def test_it_is_not_suggested_where_it_cannot_be_had():
    with pytest.raises(SolverException) as from_plra:
        solve(Problem(np.ones((2, 2)), 2, 1), "PLRA")
    with pytest.raises(SolverException) as from_plugin:
        FairSequence([0, 0], [1, 1], [2, 2], encoder_of(np.ones((2, 2)))).solve()
    assert "partial" not in str(from_plra.value)
    assert "partial" not in str(from_plugin.value)


@pytest.mark.parametrize("kind", [InputError, SolverException, SolverFailedError])
def test_an_error_can_still_be_made_from_plain_text(kind):
    assert str(kind("It broke.")) == "It broke."
    assert kind("It broke.").notice.text == "It broke."
    assert kind("a", 2).args == ("a", 2)
    assert str(kind()) == ""


def test_an_error_keeps_its_notice_between_processes():
    with pytest.raises(SolverException) as raised:
        solve(Problem(np.ones((2, 2)), 2, 1))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert str(copy) == str(raised.value)
    assert copy.notice == raised.value.notice
