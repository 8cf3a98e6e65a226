"""A second round, which keeps the deployed assignments and proposes only new pairs."""

from collections import Counter

import conference as c
import pytest
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutVenue

MATCH_SECOND = ("venue", "match", "second", "--keep_deployed")
POST_SECOND = (*MATCH_SECOND, "--post")
MAX_PAPERS = 4  # in both forms


@pytest.fixture
def deployed(server, cli):
    """Deploy one reviewer a paper, add the form "second" for two, and return the deployed pairs."""
    c.configure(server, user_demand="1", min_papers="0", custom_user_demand_invitation=None)
    cli("venue", "match", "config")
    pairs = saved_pairs()
    for paper, reviewer in pairs:
        server.add_edge(c.DEPLOYED, paper, reviewer, weight=1)
    c.configure(server, "second", min_papers="0", custom_user_demand_invitation=None)
    return pairs


def loads_in(pairs):
    return Counter(reviewer for _, reviewer in pairs)


def test_only_new_pairs_are_proposed_and_both_rounds_count(server, cli, deployed):
    done = cli(*POST_SECOND)

    assert done.code == 0, done.err
    assert "overwrite=False" in done.out
    new = c.pairs_under(server, "second")
    assert sorted(new + deployed) == saved_pairs()
    assert len(new) == len(c.PAPERS)
    assert max(loads_in(new + deployed).values()) <= MAX_PAPERS
    scored = c.pairs_under(server, "second", c.SCORE)
    assert set(deployed) & set(scored) == set()


def test_rules_count_both_rounds(server, cli, deployed):
    rules = {c.LABEL: [{"label": "Senior", "max_users": 1}]}
    c.set_value(server, "constraints_specification", rules, "second")

    done = cli(*POST_SECOND)

    assert done.code == 0, done.err
    both_rounds = c.pairs_under(server, "second") + deployed
    seniors_of_paper = Counter(paper for paper, reviewer in both_rounds if reviewer in c.SENIORS)
    assert max(seniors_of_paper.values()) == 1


def deploy_in_another_track(server, reviewers):
    """Give each reviewer a paper that the second form leaves out, and the withdrawn paper."""
    for paper in c.PAPERS:
        c.set_value(server, "area", "ours", paper)
    only_ours = c.value_of(server, "paper_invitation", "second") + "&content.area=ours"
    c.set_value(server, "paper_invitation", only_ours, "second")
    c.add_paper(server, "other", number=99)
    for reviewer in reviewers:
        server.add_edge(c.DEPLOYED, "other", reviewer)
        server.add_edge(c.DEPLOYED, "withdrawn", reviewer)


def test_outsiders_other_tracks_conflicts_and_excess_count_too(server, cli, deployed):
    paper_in_conflict, reviewer_in_conflict = deployed[0]
    server.add_edge(c.CONFLICT, paper_in_conflict, reviewer_in_conflict, weight=-1)
    server.add_edge(c.DEPLOYED, "forum02", "~Outsider1")
    server.add_edge(c.DEPLOYED, "forum03", "~Old_A1")  # whose custom load is 0
    server.add_edge(c.DEPLOYED, "forum03", "~Outsider1")
    busy_elsewhere = c.REVIEWERS[1:]
    deploy_in_another_track(server, busy_elsewhere)

    done = cli(*POST_SECOND)

    assert done.code == 0, done.err
    assert f"conflict on paper {paper_in_conflict}" in done.err
    assert reviewer_in_conflict not in done.err
    new = c.pairs_under(server, "second")
    still_short = [paper for paper in c.PAPERS if paper not in ("forum02", "forum03")]
    assert [paper for paper, _ in new] == still_short
    # The other track's paper counts toward a load, and the withdrawn one does not.
    given_more = [reviewer for reviewer in busy_elsewhere if reviewer in loads_in(new)]
    loads_here = loads_in(deployed + new)
    assert max(loads_here[reviewer] + 1 for reviewer in given_more) == MAX_PAPERS


def test_through_a_pulled_folder(server, cli, deployed):
    cli("venue", "pull", "second", "pulled", "--keep_deployed")
    assert cli("--venue", "pulled").code == 0
    done = cli("venue", "push", "second", "assignments.json", "--keep_deployed")
    assert done.code == 0, done.err
    assert sorted(c.pairs_under(server, "second") + deployed) == saved_pairs()


def test_without_the_flag_deployed_pairs_get_a_warning(server, cli, deployed):
    warning = cli("venue", "match", "second").shown(AboutVenue.DEPLOYED_IGNORED)
    assert warning.facts["assignments"] == len(deployed)
    assert "--keep_deployed" in warning.text


def test_the_new_pairs_alone_can_be_pushed(server, cli, deployed, write):
    cli(*MATCH_SECOND)
    new = sorted(set(saved_pairs()) - set(deployed))
    path = write("new.csv", "".join(f"{paper},{reviewer}\n" for paper, reviewer in new))
    done = cli("venue", "push", "second", path, "--keep_deployed")
    assert done.code == 0, done.err
    assert c.pairs_under(server, "second") == new
