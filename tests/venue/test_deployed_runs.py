"""A run that was deployed by script keeps its status, and its edges must stay all the same."""

import conference as c
import pytest

from matcher_fairseq.messages.kinds import Unsafe

MATCH = ("venue", "match", "config")
REPLACE = (*MATCH, "--post", "--replace")
PUSH = ("venue", "push", "config", "assignments.json", "--replace")


@pytest.fixture
def posted(server, cli):
    """Post a run, and change a score so that the next run's edges differ."""
    assert cli(*MATCH, "--post").code == 0
    server.add_edge(c.AFFINITY, "forum05", c.WITHOUT_PROFILE, weight=9)
    server.requests.clear()


@pytest.fixture
def deployed(server, posted):
    c.deploy(server)


def assert_spared(server, done):
    assert done.error_kind is Unsafe.TITLE_DEPLOYED, done.err
    assert server.writes == []
    assert "~Reviewer" not in done.error_notice.text


@pytest.mark.parametrize(
    "command",
    [REPLACE, (*REPLACE, "--keep_deployed"), (*REPLACE, "--no_files"), PUSH, (*MATCH, "--post")],
    ids=" ".join,
)
def test_nothing_is_posted_under_a_deployed_title(server, cli, deployed, command):
    assert_spared(server, cli(*command))


def test_the_check_calls_it_trouble(cli, deployed):
    assert cli("venue", "check", "config").code == 6


def test_one_pair_that_is_still_deployed_is_enough_under_any_name(server, cli, posted):
    paper, reviewer = next(pair for pair in c.pairs_under(server, "config") if "~" in pair[1])
    server.add_edge(c.DEPLOYED, paper, c.old_name_of(reviewer))
    assert_spared(server, cli(*REPLACE))


def test_edges_without_times_count_as_deployed(server, cli, deployed):
    for edge in server.edges:
        del edge["tcdate"]
    assert_spared(server, cli(*REPLACE))


def test_a_mistyped_deployed_invitation_hides_nothing(server, cli, deployed):
    c.set_value(server, "deployed_assignment_invitation", f"{c.DEPLOYED}s")
    assert_spared(server, cli(*REPLACE))


def test_the_scores_of_another_committees_deployed_run_are_spared(server, cli, posted):
    proposed = f"{c.AREA_CHAIRS}/-/Proposed_Assignment"
    c.configure(server, "twin", title="config", assignment_invitation=proposed)
    server.add_edge(proposed, "forum01", "~Area_Chair1", label="config")
    server.add_edge(f"{c.AREA_CHAIRS}/-/Assignment", "forum01", "~Area_Chair1")
    assert_spared(server, cli(*REPLACE))


def test_a_run_that_is_deployed_during_the_download_is_spared(server, cli, posted):
    list_edges = server.get_edges

    def deploy_meanwhile(query):
        if query["invitation"] == c.BID:
            c.deploy(server)
        return list_edges(query)

    server.get_edges = deploy_meanwhile
    assert_spared(server, cli(*REPLACE))


@pytest.mark.parametrize("repeats", [False, True], ids=["new pairs", "repeated pairs"])
def test_a_second_rounds_proposal_can_be_replaced(server, cli, deployed, repeats):
    first_round = c.pairs_under(server, "config")
    c.configure(server, "second", user_demand="3", max_papers="6")
    second = ("venue", "match", "second", "--post")
    assert cli(*second, "--keep_deployed").code == 0
    for pair in first_round if repeats else ():  # as the matcher would propose them
        server.add_edge(c.ASSIGNMENT, *pair, label="second", weight=1)
    server.add_edge(c.ASSIGNMENT, "forum01", "~Reviewer_A1", label="second", weight=1)

    done = cli(*second, "--keep_deployed", "--replace")

    assert done.code == 0, done.err
    assert c.pairs_under(server, "config") == first_round
