"""Progress is a bar on a terminal and plain lines in a log, and leaves compiling out."""

import io
import sys

import pytest

from matcher_fairseq.kernels.jit import kernel
from matcher_fairseq.messages.clock import clock
from matcher_fairseq.messages.progress import progress_bar


@pytest.fixture
def wait(monkeypatch):
    """Give a function that lets so many seconds pass, on a clock that otherwise stands still."""
    passed = []
    monkeypatch.setattr("time.perf_counter", lambda: sum(passed))
    monkeypatch.setattr(clock, "_set_aside", 0.0)
    return passed.append


def shown(monkeypatch, wait, seconds_of_steps, *, is_terminal=False):
    """Return what standard error gets from a task whose steps take so long."""
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    with progress_bar("Picking", len(seconds_of_steps), shown=True) as bar:
        for seconds in seconds_of_steps:
            wait(seconds)
            bar.update()
    return stream.getvalue()


def test_a_log_gets_a_few_whole_lines(monkeypatch, wait):
    assert shown(monkeypatch, wait, [5, 5, 5, 5]).split("\n") == [
        "Picking: 25%, 00:05 spent, 00:15 left",
        "Picking: 75%, 00:15 spent, 00:05 left",
        "",
    ]


def test_a_terminal_gets_one_bar_that_is_wiped(monkeypatch, wait):
    *bars, wiped, rest = shown(monkeypatch, wait, [5, 5], is_terminal=True).split("\r")[1:]
    assert [bar[:14] for bar in bars] == ["Picking:  50%|", "Picking: 100%|"]
    assert (wiped, rest) == (" " * len(bars[-1]), "")


def test_quick_work_shows_nothing_however_long_it_compiles(monkeypatch, wait):
    def compile_slowly(function, *_):
        wait(30)
        return function

    def work():
        wait(0.1)

    monkeypatch.setattr("matcher_fairseq.kernels.compiler.machine_code", compile_slowly)
    compiled_work = kernel(work)
    assert shown(monkeypatch, lambda _: compiled_work(), [None, None]) == ""
