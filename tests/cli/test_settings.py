"""How flags, a settings file and a venue's form become one frozen object."""

import dataclasses
import inspect
from pathlib import Path

import pytest
from venues import DEMO, FIXTURES

from matcher_fairseq import Problem, estimate_guarantee
from matcher_fairseq.cli.program import build_parser
from matcher_fairseq.messages.kinds import AboutCommand
from matcher_fairseq.runs.record import read_record
from matcher_fairseq.runs.solving import with_form
from matcher_fairseq.settings.commands import COMMANDS
from matcher_fairseq.settings.venue import Policy
from matcher_fairseq.solvers.kinds import AboutRun
from matcher_fairseq.solvers.options import OPTIONS
from matcher_fairseq.sources.pulled import load_folder
from matcher_fairseq.sources.tables import Reader
from matcher_fairseq.sources.tables.formats.decoding import USUAL_CODE_PAGE


def parse(*words):
    return build_parser().parse_args([str(word) for word in words])


def flags_of(command):
    return {flag.name: flag for group in COMMANDS[command].groups for flag in group.flags}


def default_of(function, parameter):
    return inspect.signature(function).parameters[parameter].default


def form_with(**values):
    """Return a real venue's form, with these values in place of its own."""
    venue, _runs = load_folder(FIXTURES / "pulled_v2", Reader())
    return dataclasses.replace(venue.form, **values)


def unread_options(result):
    """Return the names of the options that a run warned of as having no effect."""
    notices = [each for each in result.notices if each.kind is AboutRun.OPTION_HAS_NO_EFFECT]
    return [notice.facts["option"] for notice in notices]


@pytest.fixture
def small(write):
    scores = write("s.csv", "a,x,2\na,y,1\nb,x,1\nb,y,2\n")
    return ["--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1]


def test_each_weight_is_shown_with_its_file(cli, small, write):
    bids = write("b.csv", "a,x,yes\n")
    assert (
        f"2 for {small[1]}, 1 for {bids}"
        in cli("check", *small, "--bids", bids, "--weights", 2).out
    )


def test_settings_cannot_be_changed():
    settings = parse("--scores", "a.csv", "b.csv", "--seed", 1)
    assert settings.sources.scores == (Path("a.csv"), Path("b.csv"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        settings.solving.solver = "TPMS"
    with pytest.raises(TypeError):
        settings.solving.options["seed"] = 2


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_has_a_field_to_fill(command):
    places = {*parse("match").by_name(), *OPTIONS, "assignment", "settings"}
    for flag in flags_of(command).values():
        assert flag.field in places, f"--{flag.name} would be ignored"


def test_no_two_subjects_have_a_field_of_the_same_name():
    names = list(OPTIONS)
    for subject in vars(parse("match")).values():
        if dataclasses.is_dataclass(subject):
            names += vars(subject)
    assert sorted(names) == sorted(set(names))


def test_a_flag_goes_before_the_file_and_the_file_before_the_form(write):
    file = write("s.toml", "solver = 'PerturbedMaximization'\nperturbation = 2\nnum_alternates = 2")
    given = parse("--settings", file, "--pert", 1).solving
    form = form_with(perturbation=3, alternates=3, bad_match_thresholds=[0.3])
    filled = with_form(given, form)
    assert filled.options == {"perturbation": 1, "bad_match_thresholds": (0.3,)}
    assert filled.num_alternates == 2
    assert given.options == {"perturbation": 1}


def test_a_flag_replaces_the_files_list_and_can_turn_its_switch_off(write):
    file = write("s.toml", "scores = ['a.csv']\npartial = true\neven_loads = true")
    settings = parse("--settings", file, "--scores", "b.csv", "--no-partial")
    assert settings.sources.scores == (Path("b.csv"),)
    assert not settings.wishes.partial
    assert settings.wishes.even_loads


def test_compare_takes_neither_the_report_nor_the_time_limit_of_a_match(write):
    file = write("s.toml", "report = 'r.html'\ntime_limit = 5\nseed = 1")
    settings = parse("compare", "--settings", file)
    assert settings.results.report is None
    assert settings.comparing.seconds_per_solver == 300
    assert settings.solving.options == {"seed": 1}


@pytest.mark.parametrize(
    ("solver", "button", "expected"),
    [
        ("PerturbedMaximization", "MinMax", 0.3),
        ("PLRA", "PerturbedMaximization", 0.3),
        ("PLRA", "MinMax", None),
        ("PLRA", "", None),
        ("FairSequence", "PerturbedMaximization", None),
        ("MinMax", "PerturbedMaximization", None),
    ],
)
def test_for_whom_the_forms_perturbation_counts(solver, button, expected):
    filled = with_form(
        parse("--solver", solver).solving, form_with(solver=button, perturbation=0.3)
    )
    assert filled.options.get("perturbation") == expected


def test_the_record_has_the_keys_of_version_1_in_the_order_of_the_flags(cli, small):
    options = [
        "--threads",
        1,
        "--sample_size",
        1,
        "--seed",
        1,
        "--iterations",
        1,
        "--time_limit",
        9,
    ]
    cli(*options, *small)
    expected = (
        "format_version version num_reviewers min_papers_default num_alternates date scores "
        "max_papers_default no_reciprocal reviewer_first solver time_limit seed threads "
        "partial even_loads output no_optimum sample_size iterations inputs"
    )
    assert list(read_record(Path("run.toml"))) == expected.split()


def test_match_warns_of_each_option_that_its_solver_does_not_read(cli, small):
    options = ["--sample_size", 1, "--iterations", 1, "--bad_match_thresholds", 0.1]
    assert unread_options(cli(*small, "--solver", "GRRR", *options)) == [
        "iterations",
        "bad_match_thresholds",
    ]


def test_compare_warns_of_each_option_that_none_of_its_solvers_reads(cli, small):
    options = ["--iterations", 1, "--welfare_share", 1, "--time_limit", 100]
    done = cli("compare", *small, "--solvers", "PR4A", "TPMS", *options)
    assert unread_options(done) == ["welfare_share"]


def test_compare_warns_of_an_option_where_no_solver_runs(cli, small, write):
    saved = write("saved.csv", "a,x\nb,y\n")
    done = cli("compare", *small, "--solvers", "--assignment", f"Old={saved}", "--seed", 1)
    assert done.code == 0, done.err
    assert unread_options(done) == ["seed"]


@pytest.mark.parametrize(
    ("command", "flag", "default"),
    [
        ("match", "min_papers_default", Policy().with_defaults(None).min_papers_default),
        ("match", "encoding", USUAL_CODE_PAGE),
        ("match", "max_per_institution", default_of(Problem, "max_per_institution")),
        ("estimate", "samples", default_of(estimate_guarantee, "samples")),
        ("estimate", "seed", default_of(estimate_guarantee, "seed")),
    ],
)
def test_the_help_quotes_the_defaults_that_are_too_slow_to_import(command, flag, default):
    assert f"(default: {default})" in flags_of(command)[flag].help


def test_no_optimum_without_a_report_gets_a_warning(cli):
    assert AboutCommand.FLAG_HAS_NO_EFFECT in cli(*DEMO, "--no_optimum").kinds
    with_report = cli(*DEMO, "--no_optimum", "--report", "report.html")
    assert with_report.code == 0
    assert AboutCommand.FLAG_HAS_NO_EFFECT not in with_report.kinds
