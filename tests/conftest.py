import signal
from types import SimpleNamespace

import conference
import pytest
import stand_in

from matcher_fairseq.cli import main
from matcher_fairseq.kernels.jit import usage

usage.always_compile = True  # tests/kernels/test_jit.py compares the two ways of running
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def matcher_core():
    """The real matcher, with its table of solvers put back afterwards."""
    core = pytest.importorskip("matcher.core", reason="openreview-matcher is not installed")
    table = dict(core.SOLVER_MAP)
    yield core
    core.SOLVER_MAP.clear()
    core.SOLVER_MAP.update(table)


@pytest.fixture
def server(monkeypatch):
    """A conference on a loopback stand-in for OpenReview, with the environment pointing at it."""
    server = stand_in.StandIn()
    conference.populate(server)
    for name in ("OPENREVIEW_USERNAME", "OPENREVIEW_PASSWORD"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("OPENREVIEW_BASEURL", server.url)
    monkeypatch.setenv("OPENREVIEW_TOKEN", stand_in.TOKEN)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("matcher_fairseq.venue.waiting.sleep", server.sleep)
    yield server
    server.shutdown()
    server.server_close()
