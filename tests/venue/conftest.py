"""Runs the command line so that a test can ask for its warnings and errors by kind."""

from dataclasses import dataclass

import pytest
from stand_in import PASSWORD, USERNAME

from matcher_fairseq.messages.front_ends import COMMAND_LINE, FrontEnd
from matcher_fairseq.messages.notices import Notice


@dataclass(frozen=True)
class VenueOutcome:
    """How one command ended.

    Attributes:
        code: Its exit code.
        out: Its standard output.
        err: Its standard error.
        notices: Its warnings, and the error that ended it, if any.
    """

    code: int
    out: str
    err: str
    notices: list[Notice]

    @property
    def kinds(self):
        """The kinds of the notices."""
        return [notice.kind for notice in self.notices]

    def shown(self, kind):
        """Return the first notice of a kind. The test fails unless the user was shown one."""
        assert kind in self.kinds, self.err
        notice = self.notices[self.kinds.index(kind)]
        assert notice.text in self.err
        return notice


@pytest.fixture
def cli(cli, monkeypatch):
    """Return the usual `cli`, but with a `VenueOutcome` as its result."""
    notices = []
    word = FrontEnd.word

    def note_and_word(front_end, notice):
        if front_end is COMMAND_LINE:
            notices.append(notice)
        return word(front_end, notice)

    def run(*words):
        notices.clear()
        done = cli(*words)
        return VenueOutcome(done.code, done.out, done.err, list(notices))

    # The final error is printed and not logged, so caplog would have only the warnings.
    monkeypatch.setattr(FrontEnd, "word", note_and_word)
    return run


@pytest.fixture
def password(server, monkeypatch):
    """Give the chair's username and password in place of a token."""
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    monkeypatch.setenv("OPENREVIEW_USERNAME", USERNAME)
    monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)
