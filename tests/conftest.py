"""Fixtures for all tests: the command line, files to give it, the matcher and a live venue."""

import logging
import signal
from dataclasses import dataclass, field

import conference
import pytest
import stand_in

from matcher_fairseq.cli import main, terminal
from matcher_fairseq.kernels.jit import usage
from matcher_fairseq.messages.logs import log, notices_in
from matcher_fairseq.messages.notices import Notice

usage.always_compile = True  # tests/kernels/test_jit.py compares the two ways of running
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it


@dataclass
class CommandResult:
    """What one run of the command line did.

    Attributes:
        code: Its exit code.
        out: What it printed on standard output.
        err: What it printed on standard error.
        notices: The warnings that it logged, in order.
        error_notice: The error that ended it. There is none for argparse's errors or a Ctrl-C.
    """

    code: int | None = None
    out: str = ""
    err: str = ""
    notices: list[Notice] = field(default_factory=list)
    error_notice: Notice | None = None

    @property
    def kinds(self):
        """The kinds of the warnings, in order."""
        return [notice.kind for notice in self.notices]

    @property
    def error_kind(self):
        """The kind of the error that ended the run, or None."""
        return None if self.error_notice is None else self.error_notice.kind

    def notice(self, kind):
        """Return the warning of this kind, and fail unless there is exactly one."""
        found = [notice for notice in self.notices if notice.kind is kind]
        assert len(found) == 1, f"{len(found)} warnings of kind {kind} in:\n{self.err}"
        return found[0]

    def shown(self, kind):
        """Return the first warning or the error of this kind, and fail unless it was printed."""
        given = [*self.notices, self.error_notice]
        found = [notice for notice in given if notice is not None and notice.kind is kind]
        assert found, f"nothing of kind {kind} in:\n{self.err}"
        assert found[0].text in self.err
        return found[0]


class NoticeCollector(logging.Handler):
    """Adds the notice of each logged warning to a list."""

    def __init__(self, notices):
        super().__init__()
        self.notices = notices

    def emit(self, record):
        self.notices += notices_in([record])


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Give a function that runs the command line in an empty folder, for a `CommandResult`."""
    monkeypatch.chdir(tmp_path)
    print_error = terminal.print_error

    def run(*words):
        result = CommandResult()

        def note_and_print_error(notice, details=()):
            result.error_notice = notice
            print_error(notice, details)

        monkeypatch.setattr(terminal, "print_error", note_and_print_error)
        collector = NoticeCollector(result.notices)
        log.addHandler(collector)
        try:
            result.code = main([str(word) for word in words])
        except SystemExit as stop:
            result.code = stop.code
        finally:
            log.removeHandler(collector)
        result.out, result.err = capsys.readouterr()
        return result

    return run


@pytest.fixture
def write(tmp_path):
    """Give a function that saves text or bytes in the test's folder, and returns the path."""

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
    monkeypatch.setattr("matcher_fairseq.venue.replies.sleep", server.sleep)
    yield server
    server.shutdown()
    server.server_close()
