"""`venue check`, which looks a configuration over and changes nothing."""

from pathlib import Path

import conference as c
import pytest
from stand_in import CHAIR

from matcher_fairseq.messages.kinds import Trouble, Unsafe
from matcher_fairseq.venue.check import check
from matcher_fairseq.venue.live import Venue
from matcher_fairseq.venue.session import Session

CHECK = ("venue", "check", "config")


def test_check_only_reads_and_reports_rights_invitations_people_and_sizes(server, cli):
    done = cli(*CHECK)

    assert done.code == 0, done.out
    assert server.writes == []
    assert list(Path().iterdir()) == []
    scores = len(server.matching({"invitation": c.AFFINITY}))
    expected_parts = [
        CHAIR,
        "as the venue",
        "12 papers",
        "23 reviews",
        c.WITHOUT_PROFILE,
        f"{scores} edges",
        c.SCORE,
        "Submission1/Authors",
    ]
    for part in expected_parts:
        assert part in done.out


@pytest.fixture
def five_troubles(server):
    server.may_impersonate = False
    c.make_chair_an_author(server)
    del server.invitations[c.BID]
    server.invitations[c.SCORE]["edge"]["nonreaders"] = ["${{2/head}/content/authorids/value}"]
    c.configure(server, max_papers="1", status="Deployed")


def test_check_lists_every_trouble_at_once(server, cli, five_troubles):
    done = cli(*CHECK)
    assert done.code == 6, done.out
    assert server.writes == []
    for part in ("hidden", "short by", "does not exist", "cannot be resolved", "Deployed"):
        assert part in done.out
    assert done.out.count("TROUBLE: ") == 5


def test_each_trouble_has_its_kind(five_troubles):
    troubles = []
    for section in check(Venue(Session(baseurl=None), "config")):
        troubles += [finding.trouble for finding in section.findings if finding.is_trouble]
    assert troubles == [
        Unsafe.INPUT_MAY_BE_HIDDEN,
        Trouble.TOO_FEW_REVIEWS,
        Trouble.MISSING_INVITATION,
        Unsafe.UNRESOLVED_TEMPLATE,
        Unsafe.TITLE_IN_USE,
    ]
