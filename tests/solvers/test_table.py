"""What the table says of each solver is what the solver does."""

import inspect

import numpy as np
import pytest
from venues import encoder_of

from matcher_fairseq import InputError, Problem, solve
from matcher_fairseq.adapter.solvers import PLUGIN_SOLVERS, PluginSolver
from matcher_fairseq.adapter.variables import read_options, unread_variables
from matcher_fairseq.messages.logs import notices_in
from matcher_fairseq.solvers.kinds import AboutRun, Refused
from matcher_fairseq.solvers.options import DEFAULTS, OPTIONS, Options
from matcher_fairseq.solvers.table import (
    OUR_SOLVERS,
    SOLVERS,
    RulesTaken,
    button_names,
    solvers_that_read,
)

SCORES = np.random.default_rng(0).random((4, 6))
UNUSUAL_VALUES = {
    "seed": 3,
    "threads": 1,
    "sample_size": 2,
    "time_limit": 100,
    "fairness_budget": 5,
    "order": [3, 2, 1, 0],
    "iterations": 2,
    "welfare_share": 0.5,
    "perturbation": 0.5,
}


def problem(**more):
    return Problem(SCORES, 2, 2, **more)


def options_said_to_have_no_effect(notices):
    kind = AboutRun.OPTION_HAS_NO_EFFECT
    return {notice.facts["option"] for notice in notices if notice.kind is kind}


def test_the_table_names_only_options_and_solvers_that_exist():
    for solver in SOLVERS.values():
        assert set(solver.options) <= set(OPTIONS), solver.name
        assert solver.fairer_solver in (None, *OUR_SOLVERS), solver.name
        assert solver.licence_free_twin in (None, *OUR_SOLVERS), solver.name
    for option in OPTIONS:
        assert solvers_that_read(option), option


def test_solve_takes_and_documents_every_option_that_one_of_ours_reads():
    parameters = inspect.signature(solve).parameters
    read = {option for solver in OUR_SOLVERS.values() for option in solver.options}
    assert read == set(UNUSUAL_VALUES)
    for option in read:
        assert parameters[option].default == DEFAULTS[option], option
    for name in OUR_SOLVERS:
        assert f'"{name}"' in solve.__doc__


def test_the_plugin_takes_exactly_the_workers_options():
    parameters = inspect.signature(PluginSolver).parameters.values()
    keywords = {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}
    assert keywords == {name for name, option in OPTIONS.items() if option.in_worker}
    assert list(PLUGIN_SOLVERS) == button_names()


@pytest.mark.parametrize("name", OUR_SOLVERS)
def test_an_option_that_is_not_read_gets_a_warning_and_changes_nothing(name):
    read = {key: value for key, value in UNUSUAL_VALUES.items() if key in SOLVERS[name].options}
    with_all = solve(problem(), name, **UNUSUAL_VALUES)
    with_those_read = solve(problem(), name, **read)

    assert options_said_to_have_no_effect(with_all.notices) == set(UNUSUAL_VALUES) - set(read)
    assert not options_said_to_have_no_effect(with_those_read.notices)
    assert with_all.reviewers == with_those_read.reviewers
    assert with_all.method == with_those_read.method


def test_that_warning_names_the_keyword_and_reaches_the_log_once(caplog):
    result = solve(problem(), welfare_share=0.5)
    assert result.warnings == ("welfare_share= has no effect on FairSequence.",)
    assert caplog.messages.count(result.warnings[0]) == 1


def test_the_matchers_interface_warns_too(caplog):
    plugin = PLUGIN_SOLVERS["FairSequence"]
    solver = plugin([0] * 6, [2] * 6, [2] * 4, encoder_of(SCORES), sample_size=2, threads=1)
    solver.solve()
    assert options_said_to_have_no_effect(notices_in(caplog.records)) == {"sample_size"}
    assert solver.assignment.warnings == ("sample_size= has no effect on FairSequence.",)


@pytest.mark.parametrize("name", OUR_SOLVERS)
def test_rules_are_kept_or_refused(name):
    ruled = problem(institutions=["a", "a", "b", "b", "c", "c"])
    if SOLVERS[name].rules is RulesTaken.ALL:
        for first, second in solve(ruled, name).reviewers:
            assert first // 2 != second // 2
        return
    with pytest.raises(InputError) as raised:
        solve(ruled, name)
    assert raised.value.kind is Refused.RULES


@pytest.mark.parametrize("name", OUR_SOLVERS)
def test_later_changes_are_made_or_refused(name):
    earlier = [[0, 1], [2, 3], [4, 5], [0, 1]]
    if SOLVERS[name].takes_later_changes:
        assert solve(problem(), name, previous=earlier).reviewers == earlier
        return
    with pytest.raises(InputError) as raised:
        solve(problem(), name, previous=earlier)
    assert raised.value.kind is Refused.LATER_CHANGES


@pytest.mark.parametrize("name", OUR_SOLVERS)
def test_limits_are_honoured_or_said_to_be_ignored(name):
    result = solve(problem(probability_limits=0.5), name)
    is_warned = AboutRun.LIMITS_IGNORED in [notice.kind for notice in result.notices]
    assert is_warned != SOLVERS[name].honours_limits
    assert (result.draw is not None) == SOLVERS[name].honours_limits
    assert (result.marginals is not None) == SOLVERS[name].reports_marginals


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("seed", -1),
        ("seed", 1.5),
        ("threads", 0),
        ("sample_size", "3"),
        ("time_limit", 0),
        ("time_limit", float("nan")),
        ("fairness_budget", 101),
        ("iterations", None),
        ("welfare_share", 99),
        ("perturbation", -0.1),
    ],
)
def test_a_bad_value_is_refused_by_name(option, value):
    with pytest.raises(InputError) as raised:
        Options(**{option: value})
    assert raised.value.kind is Refused.BAD_OPTION
    assert OPTIONS[option].title in str(raised.value)
    assert repr(value) in str(raised.value)


def test_the_workers_variables_follow_from_the_options():
    environment = {
        "MATCHER_FAIRSEQ_SEED": str(2**100),
        "MATCHER_FAIRSEQ_THREADS": " 2 ",
        "MATCHER_FAIRSEQ_SAMPLE_SIZE": "",
        "MATCHER_FAIRSEQ_TIME_LIMIT": "30",
    }
    assert read_options(environment) == {"seed": 2**100, "threads": 2, "time_limit": 30}


@pytest.mark.parametrize("text", ["0", "1.5", "-1", "two"])
def test_a_bad_variable_is_refused_by_name(text):
    with pytest.raises(InputError, match="MATCHER_FAIRSEQ_THREADS must be a whole number"):
        read_options({"MATCHER_FAIRSEQ_THREADS": text})


@pytest.mark.parametrize("variable", ["MATCHER_FAIRSEQ_WELFARE_SHARE", "MATCHER_FAIRSEQ_THREAD"])
def test_a_variable_that_the_worker_does_not_read_is_named(variable):
    assert unread_variables({variable: "1", "MATCHER_FAIRSEQ_SOLVER": "GRRR"}) == [variable]


def test_only_our_own_solver_bounds_the_perturbation():
    assert Options(perturbation=2000).perturbation == 2000
    with pytest.raises(InputError) as raised:
        solve(problem(), "PLRA", perturbation=2000)
    assert raised.value.kind is Refused.BAD_OPTION
