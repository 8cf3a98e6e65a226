"""Authors never review their own papers, and show whether the conflicts were computed."""

from pathlib import Path

import conference as c
import pytest
from stand_in import CHAIR, FORBIDDEN
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutVenue, CommandRefused, Unsafe
from matcher_fairseq.venue.check import check
from matcher_fairseq.venue.live import Venue
from matcher_fairseq.venue.session import Session

MATCH = ("venue", "match", "config")
POST = (*MATCH, "--post")
PULL = ("venue", "pull", "config", "pulled")
PUSH = ("venue", "push", "config", "assignments.json")
OVERRIDE = "--allow_missing_conflicts"

PAPER = "forum05"
AUTHOR = "~Reviewer_D1"


def remove_conflicts(server, **filters):
    server.delete_edges({"invitation": c.CONFLICT, **filters})


def make_best_reviewer(server, reviewer):
    """Give a reviewer the paper's best score by far, and no conflict with it."""
    remove_conflicts(server, head=PAPER, tail=reviewer)
    server.delete_edges({"invitation": c.AFFINITY, "head": PAPER, "tail": reviewer})
    server.add_edge(c.AFFINITY, PAPER, reviewer, weight=9)


@pytest.fixture
def author(server):
    """Make the paper's best reviewer its author, with no conflict edge."""
    make_best_reviewer(server, AUTHOR)
    c.set_value(server, "authorids", [c.AUTHOR, AUTHOR], PAPER)


def assert_barred(done, reviewer=AUTHOR):
    assert done.code == 0, done.err
    assert (PAPER, reviewer) not in saved_pairs()
    assert (PAPER, reviewer) not in saved_pairs("alternates.json")


def troubles():
    sections = check(Venue(Session(baseurl=None), "config"))
    return [each.trouble for section in sections for each in section.findings if each.is_trouble]


@pytest.mark.parametrize("masked", [False, True], ids=["shown", "masked"])
@pytest.mark.parametrize(
    "name", [AUTHOR, "~Old_D1", "~old_d1", " D@Example.org", "D@elsewhere.example.org"]
)
def test_an_author_is_barred_under_any_name_live_and_pulled(server, cli, author, name, masked):
    server.masks_addresses = masked
    c.set_value(server, "authorids", [c.AUTHOR, name], PAPER)
    c.configure(server, alternates="9")
    assert_barred(cli(*MATCH))
    assert cli(*PULL).shown(AboutVenue.AUTHORS_WITHOUT_CONFLICT).facts["papers"] == [5]
    assert_barred(cli("--venue", "pulled"))


def test_an_author_in_the_newer_form_of_a_note(server, cli, author):
    del server.notes[PAPER]["content"]["authorids"]
    c.set_value(server, "authors", [{"fullname": "No Profile"}, {"username": "~Old_D1"}], PAPER)
    done = cli(*MATCH)
    assert_barred(done)
    assert AboutVenue.AUTHORS_UNKNOWN not in done.kinds


@pytest.mark.parametrize(
    ("member", "name"),
    [(c.WITHOUT_PROFILE, c.WITHOUT_PROFILE.upper()), ("d@elsewhere.example.org", "~Old_D1")],
)
def test_an_author_who_is_on_the_committee_only_by_an_address(server, cli, member, name):
    server.groups[c.COMMITTEE]["members"].append(member)
    make_best_reviewer(server, member)
    c.set_value(server, "authorids", [name], PAPER)
    assert_barred(cli(*MATCH), member)


def test_a_refused_search_for_unconfirmed_addresses_is_a_warning(server, cli, author):
    search = server.post_profiles_search
    server.post_profiles_search = lambda data: FORBIDDEN if "emails" in data else search(data)
    c.set_value(server, "authorids", ["d@elsewhere.example.org"], PAPER)
    done = cli(*MATCH)
    assert_barred(done)
    assert done.shown(AboutVenue.ADDRESSES_NOT_SEARCHED)


@pytest.mark.parametrize(
    "command",
    [POST, PUSH, (*POST, "--no_files"), (*POST, "--replace"), (*POST, "--keep_deployed")],
    ids=" ".join,
)
def test_an_author_without_a_conflict_edge_stops_a_post(server, cli, author, command):
    cli(*MATCH)
    assert OVERRIDE in cli(*command).shown(Unsafe.CONFLICTS_MISSING).text
    assert server.writes == []

    assert_barred(cli(*command, OVERRIDE))
    c.assert_posted_once(server)


def test_the_override_is_typed_each_time(server, cli, author, write):
    assert cli(*MATCH, OVERRIDE).error_kind is CommandRefused.FLAG_NEEDS_ANOTHER
    assert cli(*POST, OVERRIDE).code == 0
    assert cli(*POST, "--settings", "run.toml").error_kind is Unsafe.CONFLICTS_MISSING
    by_hand = write("mine.toml", "allow_missing_conflicts = true")
    assert cli(*POST, "--settings", by_hand).error_kind is CommandRefused.UNKNOWN_SETTING


def test_an_author_with_a_conflict_edge_is_no_trouble(server, cli, author):
    assert troubles() == [AboutVenue.AUTHORS_WITHOUT_CONFLICT]
    server.add_edge(c.CONFLICT, PAPER, "~Old_D1", weight=-1)
    c.set_value(server, "authorids", [AUTHOR], "withdrawn")
    assert troubles() == []
    assert_barred(cli(*POST))


def test_push_refuses_an_authors_own_paper_despite_the_override(server, cli):
    make_best_reviewer(server, AUTHOR)
    cli(*MATCH)
    c.set_value(server, "authorids", [AUTHOR], PAPER)
    assert cli(*PUSH, OVERRIDE).error_kind is CommandRefused.INVALID_FOR_VENUE
    assert server.writes == []


@pytest.mark.parametrize("exists", [True, False], ids=["empty", "missing"])
def test_no_conflicts_at_all_is_trouble_and_a_warning(server, cli, exists):
    remove_conflicts(server)
    if not exists:
        del server.invitations[c.CONFLICT]
    assert troubles() == [AboutVenue.NO_CONFLICTS]
    done = cli(*POST)
    assert done.code == 0, done.err
    assert done.notice(AboutVenue.NO_CONFLICTS)


def test_groups_as_papers_need_no_conflicts_and_have_no_authors(server, cli, author):
    remove_conflicts(server)
    c.add_group(server, c.AREA_CHAIRS, c.REVIEWERS[:4])
    c.configure(server, paper_invitation=c.AREA_CHAIRS, min_papers="0", scores_specification={})
    assert troubles() == []
    done = cli(*POST)
    assert done.code == 0, done.err
    assert AboutVenue.NO_CONFLICTS not in done.kinds
    assert AboutVenue.AUTHORS_UNKNOWN not in done.kinds


@pytest.mark.parametrize("field", [{"readers": [c.VENUE]}, {"value": []}], ids=["hidden", "empty"])
def test_papers_whose_authors_are_not_known_are_named(server, cli, field):
    server.notes[PAPER]["content"]["authorids"] = field
    c.set_value(server, "authors", ["Only A. Name"], PAPER)
    warning = cli(*MATCH).shown(AboutVenue.AUTHORS_UNKNOWN)
    assert warning.facts["papers"] == [5]
    assert warning.text in cli("venue", "check", "config").out


def test_an_edge_that_forces_an_author_is_ignored(server, cli, author):
    server.add_edge(c.CONFLICT, PAPER, AUTHOR, weight=1)
    done = cli(*MATCH)
    assert_barred(done)
    assert done.shown(AboutVenue.AUTHOR_FORCED).facts["papers"] == [5]
    assert cli(*POST).error_kind is Unsafe.CONFLICTS_MISSING


@pytest.mark.parametrize(("flag", "value"), [("--keep", ""), ("--constraints", ",1")])
def test_a_file_that_forces_an_author_is_refused(server, cli, author, write, flag, value):
    done = cli(*MATCH, flag, write("pairs.csv", f"{PAPER},{AUTHOR}{value}\n"))
    assert done.error_kind is CommandRefused.AUTHOR_KEPT_OR_FORCED, done.err
    assert not Path("assignments.json").exists()


def test_a_deployed_author_is_reported_without_a_name(server, cli, author):
    c.set_value(server, "authorids", [CHAIR, AUTHOR], PAPER)
    server.add_edge(c.DEPLOYED, PAPER, "~Old_D1")
    assert AboutVenue.AUTHOR_DEPLOYED in troubles()

    done = cli(*POST, "--keep_deployed", "--no_files", OVERRIDE)

    assert done.code == 0, done.err
    assert "withheld, as it may describe a reviewer of your own paper 5" in done.err
    assert "An author is deployed" not in done.err
    assert "_D1" not in done.out + done.err + cli("venue", "check", "config").out
    assert (PAPER, AUTHOR) not in c.pairs_under(server, "config", c.SCORE)
