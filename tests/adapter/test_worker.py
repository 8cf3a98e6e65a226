"""The matcher's real Flask app and a real prefork Celery worker, on a real Redis."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import conference as c
import pytest
from stand_in import TOKEN
from venues import saved_pairs

from matcher_fairseq import InputError
from matcher_fairseq.adapter import service
from matcher_fairseq.adapter.variables import read_options

WORKER = [sys.executable, "-m", "celery", "--app", "matcher.service.server.celery_app", "worker"]
PLUGIN_NAMES = ("FairSequence", "GRRR", "FairSequencePlus", "FairRandomized")
INCLUDE = ["--include", "matcher_fairseq.adapter.worker"]
APP = """
import sys
from matcher.service.server import app
app.config.update(OPENREVIEW_BASEURL=sys.argv[1] + "/v1", OPENREVIEW_BASEURL_V2=sys.argv[1])
app.run("127.0.0.1", int(sys.argv[2]))
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(done, what):
    deadline = time.monotonic() + 300
    while not done():
        logs = "".join(path.read_text() for path in Path().glob("*.out"))
        assert time.monotonic() < deadline, f"no {what}:\n{logs}"
        time.sleep(0.1)


@pytest.fixture
def start(matcher_core, server, tmp_path, monkeypatch):
    """Starts Redis, and gives a function that starts other programs."""
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    monkeypatch.chdir(tmp_path)
    port = free_port()
    for name in ("CELERY_BROKER_URL", "CELERY_RESULT_BACKEND"):
        monkeypatch.setenv(name, f"redis://127.0.0.1:{port}/0")
    monkeypatch.setenv("C_FORCE_ROOT", "1")
    with ExitStack() as stack:

        def start(name, command, ready, **env):
            log = Path(f"{name}.out")
            output = {"stdout": stack.enter_context(log.open("w")), "stderr": subprocess.STDOUT}
            process = stack.enter_context(subprocess.Popen(command, env=os.environ | env, **output))
            stack.callback(process.terminate)
            wait_until(lambda: ready in log.read_text() or process.poll() is not None, name)
            return process, log.read_text()

        start(
            "redis",
            ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""],
            "Ready",
        )
        yield start


@pytest.fixture
def request_match(start, server):
    import requests

    port = free_port()
    start("app", [sys.executable, "-c", APP, server.url, str(port)], "Running on")

    def request_match(name, **changes):
        c.configure(server, name, **changes)
        headers = {"Authorization": f"Bearer {TOKEN}"}
        reply = requests.post(
            f"http://127.0.0.1:{port}/match", json={"configNoteId": name}, headers=headers
        )
        assert reply.status_code == 200, reply.text
        wait_until(
            lambda: c.value_of(server, "status", name) not in ("Queued", "Running"), "result"
        )
        return c.value_of(server, "status", name), c.value_of(server, "error_message", name)

    return request_match


def tie_free(server):
    """The matcher lists members in any order, so only tie-free results can be compared."""
    server.groups[c.COMMITTEE]["members"].remove("no-profile@example.org")
    scored = {(edge["head"], edge["tail"]) for edge in server.matching({"invitation": c.AFFINITY})}
    for index, pair in enumerate((p, r) for p in c.PAPERS for r in c.REVIEWERS):
        if pair not in scored:
            server.add_edge(c.AFFINITY, *pair, weight=0.001 * 1.03**index)


@pytest.mark.slow
def test_the_service_end_to_end(start, request_match, server, cli):
    tie_free(server)
    _, log = start("worker", [*WORKER, "--pool", "prefork", "-c", "2", *INCLUDE], "registered")
    assert f"registered {', '.join(PLUGIN_NAMES)}" in log
    for solver in (*PLUGIN_NAMES, "FairFlow"):
        assert request_match(solver, solver=solver) == ("Complete", "")
        cli("venue", "pull", solver, solver, "--run", solver)
        assert cli("audit", next(Path(solver).glob("run-*")), "--venue", solver).code == 0
        if solver in ("FairSequence", "GRRR"):
            cli("--venue", solver, "--solver", solver)
            assert c.pairs_under(server, solver) == saved_pairs()
            assert c.pairs_under(server, solver, c.SCORE) == sorted(
                saved_pairs() + saved_pairs("alternates.json")
            )
    rule = {c.LABEL: [{"label": "Senior", "min_users": 1}]}
    assert request_match("rule", constraints_specification=rule)[0] == "Complete"
    with_senior = {p for p, r in c.pairs_under(server, "rule") if r in c.REVIEWERS[3:7]}
    assert with_senior == set(c.PAPERS[1:])
    capped = {"solver": "FairRandomized", "randomized_probability_limits": "0.8"}
    assert request_match("capped", **capped) == ("Complete", "")
    assert 0.5 < float(c.value_of(server, "randomized_fraction_of_opt", "capped")) <= 1
    seed = re.findall(r"Seed +(\d+); keep", Path("default.log").read_text())[-1]
    assert seed not in repr(vars(server))
    status, message = request_match("tight", max_papers="1")
    assert status == "No Solution"
    assert "short by 16. Raise max papers" in message
    status, message = request_match("typo", solver="Fairest")
    assert status == "Error"
    assert "no solver Fairest" in message
    assert "GRRR" in message
    assert not c.pairs_under(server, "typo")


def test_the_config_module_and_the_environments_options(start, request_match):
    options = {
        "MATCHER_FAIRSEQ_SOLVER": "GRRR",
        "MATCHER_FAIRSEQ_SAMPLE_SIZE": "3",
        "MATCHER_FAIRSEQ_SEED": "7",
    }
    module = "matcher_fairseq.adapter.celery_config"
    _, log = start(
        "worker",
        [*WORKER, "-c", "1"],
        "registered",
        CELERY_CONFIG_MODULE=module,
        MATCHER_FAIRSEQ_THREADS="2",
        **options,
    )
    assert "button runs GRRR" in log
    assert "has a fixed seed" in log
    assert "sample size: 3, only for GRRR" in log
    assert request_match("run") == ("Complete", "")
    log = Path("default.log").read_text()
    assert "a sample of 3" in log
    assert "Seed         7" in log


def test_the_fairness_budget_comes_from_the_environment():
    name = "MATCHER_FAIRSEQ_FAIRNESS_BUDGET"
    assert read_options({name: "0.5"}) == {"fairness_budget": 0.5}
    with pytest.raises(InputError, match=name):
        read_options({name: "5%"})


def test_a_worker_with_a_bad_setting_does_not_start(start):
    process, log = start("worker", [*WORKER, *INCLUDE], "registered", MATCHER_FAIRSEQ_THREADS="0")
    assert process.returncode
    assert "MATCHER_FAIRSEQ_THREADS must be" in log


@pytest.mark.parametrize("name", ["SOLVER_MAP", "Encoder", "Matcher"])
def test_another_matcher_interface_is_refused(matcher_core, name):
    service.check_interface(matcher_core)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(RuntimeError, match="does not fit"):
        patch.setattr(matcher_core, name, object)
        service.set_up_service({})


def test_an_unknown_solver_for_the_button_is_refused(matcher_core):
    with pytest.raises(InputError, match="Choose from"):
        service.set_up_service({"MATCHER_FAIRSEQ_SOLVER": "MinMax"})
