"""`venue pull`, and the folder that it makes."""

import json
import re
import shutil
from pathlib import Path

import conference as c
import pytest
from venues import FIXTURES

from matcher_fairseq.files.kinds import AboutFile

PULL = ("venue", "pull", "config", "pulled")
OFFLINE = ("--venue", "pulled")


def test_match_audit_and_compare_read_a_pulled_folder_offline(server, cli, write):
    cli("venue", "match", "config", "--post", "--output", "live")
    assert "1 run" in cli(*PULL, "--run", "config").out
    server.requests.clear()

    assert cli(*OFFLINE).code == 0
    for name in ("assignments.json", "alternates.json"):
        assert Path(name).read_text() == Path("live", name).read_text(), name
    assert cli("audit", "assignments.json", *OFFLINE).code == 0
    compared = json.loads(cli("compare", *OFFLINE, "--solvers", "--json").out)
    assert compared["config"]["valid"]

    other_demands = ["--num_reviewers", 1, "--demands", write("demands.csv", "forum01,2\n")]
    assert "15 reviews" in cli(*OFFLINE, *other_demands).out
    assert "cannot be combined" in cli(*OFFLINE, "--weights", 1).err
    assert server.requests == []


def test_titles_and_names_are_shown_for_a_live_venue_and_a_pulled_one(server, cli):
    profile = next(each for each in server.profiles if each["id"] == "~Reviewer_B1")
    profile["content"]["names"][1] |= {"preferred": True, "first": "Bo", "last": "Birch"}
    cli("venue", "match", "config", "--report", "live.html")
    page = Path("live.html").read_text("utf-8")
    assert "Study &lt;2&gt;" in page
    assert "Bo Birch" in page

    cli(*PULL)
    shutil.copytree(FIXTURES / "pulled_v3", "stored")
    for folder in ("pulled", "stored"):
        explained = cli("audit", "assignments.json", "--venue", folder, "--paper", "forum02").out
        assert 'forum02 "Study <' in explained, folder
        assert re.search(r'~Reviewer_([C-Z])1 "Reviewer \1"', explained), folder


def test_inferred_conflicts_hold_on_a_live_venue_but_spare_what_is_deployed(server, cli, write):
    cli("venue", "match", "config", "--post", "--output", "first")
    c.deploy(server)
    own = [reviewer for paper, reviewer in c.pairs_under(server, "config") if paper == "forum02"]
    rows = [f"{reviewer},North\n" for reviewer in c.REVIEWERS]
    files = ["--institutions", write("homes.csv", "".join(rows)), "--max_per_institution", 9]
    files += ["--authors", write("authors.csv", "paper,author,affiliation\nforum02,z@x.de,North\n")]
    done = cli(
        "venue", "match", "config", *files, "--conflicts_from", "institution", "--keep_deployed"
    )
    staying = done.notice(AboutFile.INFERRED_CONFLICT_STAYS).facts["pairs"]
    assert {pair.reviewer for pair in staying} == set(own) & set(c.REVIEWERS)
    assert "institution: North" in Path("inferred_conflicts.csv").read_text()


def test_pull_replaces_nothing_but_its_own_files(server, cli, write):
    write("scores.csv", "mine")
    assert "not empty" in cli("venue", "pull", "config", ".").err

    assert cli(*PULL).code == 0
    assert cli(*PULL).code == 0, "the same configuration may be pulled again"
    c.configure(server, "other")
    assert cli("venue", "pull", "other", "pulled").code == 2
    assert "no proposed assignments" in cli(*PULL, "--run", "nope").err


@pytest.mark.parametrize(("version", "reviews"), [(1, 23), (2, 22), (3, 23)])
def test_a_folder_of_each_format_version_opens_and_a_later_one_is_refused(cli, version, reviews):
    shutil.copytree(FIXTURES / f"pulled_v{version}", "pulled")
    done = cli(*OFFLINE)
    assert f"{reviews} reviews of 12 papers" in done.out
    holds_the_forms_limit = version == 2
    assert ("Probability limits" in done.err) == holds_the_forms_limit, done.err
    saved_run = next(Path("pulled").glob("run-*.json"))
    for assignment in ("assignments.json", saved_run):
        assert cli("audit", assignment, *OFFLINE).code == 0, assignment

    index_file = Path("pulled/venue.json")
    index = json.loads(index_file.read_text())
    index_file.write_text(json.dumps({**index, "format_version": 4}))
    assert "Upgrade" in cli(*OFFLINE).err
