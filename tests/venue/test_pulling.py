"""`venue pull`, and the folder that it makes."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import conference as c
import pytest
from readings import barred, read_live, refused
from venues import FIXTURES

from matcher_fairseq import read_conference
from matcher_fairseq.messages.kinds import AboutFile, BadFile
from matcher_fairseq.sources.pulled import save_folder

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


@pytest.mark.parametrize(("version", "reviews"), [(1, 23), (2, 22), (3, 23), (4, 23), (5, 23)])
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
    index_file.write_text(json.dumps({**index, "format_version": 6}))
    assert "Upgrade" in cli(*OFFLINE).err


def test_a_folder_holds_every_paper_and_person_as_they_were_downloaded(server, cli):
    c.set_value(server, "authorids", ["~Old_D1", "Out@far.example.org"], "forum02")
    c.set_value(server, "authors", ["D", "Olga Out"], "forum02")
    cli(*PULL)
    live, pulled = read_live().facts, read_conference(venue="pulled")
    assert (pulled.submissions, pulled.people) == (live.submissions, live.people)
    assert pulled.papers["forum02"].authors == ("~Reviewer_D1", "Out@far.example.org")
    assert pulled.people["Out@far.example.org"].name == "Olga Out"
    assert list(pulled.other_papers) == ["withdrawn"]


def test_any_further_column_is_stored_and_can_be_selected_by(cli):
    venue = read_conference(venue=FIXTURES / "pulled_v4")
    paper = replace(venue.papers["forum01"], columns={"area": ("ml", "theory")}, topics={"a": 1.0})
    person = replace(venue.people["~Reviewer_D1"], columns={"tier": ("top",)}, institutions=("U",))
    papers, people = {**venue.papers, paper.id: paper}, {**venue.people, person.id: person}
    Path("pulled").mkdir()
    save_folder(Path("pulled"), replace(venue, papers=papers, people=people), runs={})

    again = read_conference(venue="pulled", only="tier=top")
    assert (again.papers, again.people) == (papers, people)
    assert again.problem().reviewers == (person.id,)


def test_the_stored_folder_has_its_authors_and_an_older_one_asks_for_them():
    stored = read_conference(venue=FIXTURES / "pulled_v4", conflicts_from="coauthors")
    assert stored.papers["forum02"].authors == ("~Reviewer_D1", "out@far.example.org")
    assert "~Reviewer_D1" in barred(stored.setup)["forum05"]
    with refused(BadFile.NOTHING_TO_INFER_FROM):
        read_conference(venue=FIXTURES / "pulled_v3", conflicts_from="coauthors").problem()


@pytest.mark.parametrize(("key", "value"), [("authors", {"forum01": "x"}), ("people_columns", [])])
def test_a_damaged_entry_is_named(cli, key, value):
    index_file = Path(shutil.copytree(FIXTURES / "pulled_v4", "pulled"), "venue.json")
    index_file.write_text(json.dumps({**json.loads(index_file.read_text()), key: value}))
    with refused(BadFile.MALFORMED, key):
        read_conference(venue="pulled")


def test_a_live_venues_coauthors_need_no_file_whatever_names_they_go_by(server, cli):
    content = {"names": [{"username": "~Out1"}], "emailsConfirmed": ["out@far.example.org"]}
    server.profiles.append(
        {"id": "~Out1", "content": content | {"emails": ["out@far.example.org"]}}
    )
    c.set_value(server, "authorids", ["d@example.org", "~Out1"], "forum02")
    c.set_value(server, "authorids", ["out@far.example.org"], "forum05")
    done = cli("venue", "match", "config", "--conflicts_from", "coauthors")
    assert done.code == 0, done.err
    row = "forum05,~Reviewer_D1,coauthors: wrote paper forum02 with an author"
    assert Path("inferred_conflicts.csv").read_text().splitlines()[1:] == [row]
