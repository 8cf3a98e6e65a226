from collections import Counter

import conference as c
import pytest
from venues import saved_pairs

SECOND = ("venue", "match", "second", "--keep_deployed", "--post")


@pytest.fixture
def deployed(server, cli):
    c.configure(server, user_demand="1", min_papers="0", custom_user_demand_invitation=None)
    cli("venue", "match", "config")
    for pair in saved_pairs():
        server.add_edge(c.DEPLOYED, *pair, weight=1)
    c.configure(server, "second", min_papers="0", custom_user_demand_invitation=None)
    return saved_pairs()


def test_only_new_pairs_are_proposed_and_both_rounds_count(server, cli, deployed):
    done = cli(*SECOND)
    assert done.code == 0
    assert "overwrite=False" in done.out
    new = c.pairs_under(server, "second")
    assert sorted(new + deployed) == saved_pairs()
    assert len(new) == 12
    assert max(Counter(reviewer for _, reviewer in new + deployed).values()) <= 4
    assert not set(deployed) & set(c.pairs_under(server, "second", c.SCORE))


def test_rules_count_both_rounds(server, cli, deployed):
    rule = {c.LABEL: [{"label": "Senior", "max_users": 1}]}
    server.notes["second"]["content"]["constraints_specification"] = {"value": rule}
    assert cli(*SECOND).code == 0
    both = c.pairs_under(server, "second") + deployed
    assert max(Counter(p for p, r in both if r in c.REVIEWERS[3:7]).values()) == 1


def test_outsiders_other_tracks_conflicts_and_excess_count_too(server, cli, deployed):
    paper, reviewer = deployed[0]
    server.add_edge(c.CONFLICT, paper, reviewer, weight=-1)
    server.add_edge(c.DEPLOYED, "forum02", "~Outsider1")
    for name in ("~Old_A1", "~Outsider1"):  # the first has a custom load of 0
        server.add_edge(c.DEPLOYED, "forum03", name)
    c.add_note(server, "other", f"{c.VENUE}/-/Submission", 99, venueid=f"{c.VENUE}/Submission")
    for name in c.PAPERS:
        server.notes[name]["content"]["area"] = {"value": "ours"}
    server.notes["second"]["content"]["paper_invitation"]["value"] += "&content.area=ours"
    for name in c.REVIEWERS[1:]:
        server.add_edge(c.DEPLOYED, "other", name)
        server.add_edge(c.DEPLOYED, "withdrawn", name)
    done = cli(*SECOND)
    assert done.code == 0
    assert f"conflict on paper {paper}" in done.err
    assert reviewer not in done.err
    new = c.pairs_under(server, "second")
    assert Counter(p for p, _ in new) == dict.fromkeys({*c.PAPERS} - {"forum02", "forum03"}, 1)
    before, added = (Counter(r for _, r in pairs) for pairs in (deployed, new))
    assert max(before[r] + added[r] + 1 for r in c.REVIEWERS[1:] if added[r]) == 4


def test_through_a_pulled_folder(server, cli, deployed):
    cli("venue", "pull", "second", "pulled", "--keep_deployed")
    assert cli("--venue", "pulled").code == 0
    assert cli("venue", "push", "second", "assignments.json", "--keep_deployed").code == 0
    assert sorted(c.pairs_under(server, "second") + deployed) == saved_pairs()


def test_without_the_flag_deployed_pairs_get_a_warning(server, cli, deployed):
    assert "--keep_deployed" in cli("venue", "match", "second").err


def test_the_new_pairs_alone_can_be_pushed(server, cli, deployed, write):
    cli(*SECOND[:-1])
    new = sorted(set(saved_pairs()) - set(deployed))
    path = write("new.csv", "".join(f"{paper},{reviewer}\n" for paper, reviewer in new))
    assert cli("venue", "push", "second", path, "--keep_deployed").code == 0
    assert c.pairs_under(server, "second") == new
