"""Each command loads only the slow libraries that it needs."""

import json
import os
import subprocess
import sys
from importlib import import_module

import conference
import pytest

from matcher_fairseq.settings.commands import COMMANDS

FOR_FILES = {"numpy", "pyarrow", "tqdm"}
FOR_TABLES = {"tabulate"}
FOR_A_SERVER = {"openreview", "requests", "ijson", "tqdm"}
FOR_FEW_RUNS = {"numba", "scipy", "ortools", "matplotlib", "jinja2", "openpyxl", "matcher"}
SLOW_LIBRARIES = FOR_FILES | FOR_TABLES | FOR_A_SERVER | FOR_FEW_RUNS

RUN_AND_LIST_MODULES = """
import json, sys
from matcher_fairseq.cli import main
try:
    code = main()
except SystemExit as stop:
    code = stop.code
print(json.dumps({"code": code, "modules": list(sys.modules)}))
"""

VENUE = "--scores s.csv --num_reviewers 1 --max_papers_default 1"


@pytest.fixture
def run_alone(tmp_path, write):
    """Give a function that runs a command in a new process, for its exit code and slow imports."""
    write("s.csv", "a,x,2\na,y,1\nb,x,1\nb,y,2\n")
    write("saved.csv", "a,x\nb,y\n")

    def run(command):
        # With no machine code in the cache, a tiny venue has no cause to load Numba.
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        words = [sys.executable, "-c", RUN_AND_LIST_MODULES, *command.split()]
        done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        outcome = json.loads(done.stdout.splitlines()[-1])
        return outcome["code"], SLOW_LIBRARIES.intersection(outcome["modules"])

    return run


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "matcher_fairseq", "match", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--scores" in done.stdout
    assert "numpy" not in done.stderr


@pytest.mark.parametrize(("command", "code"), [("--help", 0), ("--version", 0), ("--seed x", 2)])
def test_the_parser_alone_loads_no_slow_library(run_alone, command, code):
    assert run_alone(command) == (code, set())


@pytest.mark.parametrize(
    ("command", "needed"),
    [
        (f"match {VENUE}", FOR_FILES),
        (f"check {VENUE}", FOR_FILES),
        (f"estimate {VENUE} --samples 2", FOR_FILES),
        (f"suggest saved.csv {VENUE} --paper a", FOR_FILES | FOR_TABLES),
        (f"audit saved.csv {VENUE} --paper a", FOR_FILES | FOR_TABLES),
        (
            f"compare {VENUE} --no_optimum --solvers --assignment Old=saved.csv",
            FOR_FILES | FOR_TABLES | {"scipy"},
        ),
    ],
)
def test_a_command_on_files_loads_only_what_it_needs(run_alone, command, needed):
    code, loaded = run_alone(command)
    assert code == 0
    assert loaded - needed == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "needed"),
    [
        (f"venue enable {conference.COMMITTEE} --worker_has_plugin", FOR_A_SERVER),
        ("venue check config", FOR_A_SERVER | {"numpy"}),
        ("venue pull config pulled", FOR_A_SERVER | FOR_FILES),
        ("venue match config", FOR_A_SERVER | FOR_FILES),
        # A post has the share of the optimum, which takes a flow.
        ("venue match config --post", FOR_A_SERVER | FOR_FILES | {"ortools", "scipy"}),
    ],
)
def test_a_command_on_a_live_venue_loads_only_what_it_needs(server, run_alone, command, needed):
    code, loaded = run_alone(command)
    assert code == 0
    assert loaded - needed == set()


def test_every_command_in_the_table_has_its_module():
    for name, command in COMMANDS.items():
        module = import_module(f"matcher_fairseq.cli.commands.{name.replace(' ', '.')}")
        assert command.has_subcommands or callable(module.run), name
