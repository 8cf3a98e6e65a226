"""Titles and names stand beside ids wherever a chair reads them, and stay text."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scored import flags_for, save_folder

from matcher_fairseq.auditing.topics import name_topics
from matcher_fairseq.conference.facts import Facts
from matcher_fairseq.conference.members import Paper

TITLES = {"1": "=Bees <b>& bats</b>", "2": "Two\nlines \x1b[2J", "3": "Plain"}
NAMES = {"11": "Ann <Ash>", "12": "+Bob Birch", "13": "Cyd Cork", "14": "Dee Dale"}


@pytest.fixture
def venue(cli):
    """The flags of a venue whose ids are numbers, which has been matched in the folder `first`."""
    scores = [[p, r, 0.9 if int(r) - int(p) == 10 else 0.3] for p in TITLES for r in NAMES]
    files = flags_for(
        scores=[["paper", "reviewer", "score"], *scores],
        papers=[["paper", "title"], *TITLES.items()],
        reviewers=[["reviewer", "name"], *NAMES.items()],
    )
    words = [*files, "--num_reviewers", 1, "--max_papers_default", 1]
    assert cli("match", *words, "--output", "first", "--report", "first/page.html").code == 0
    return words


def rows_in(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_suggestions_and_explanations_show_them(cli, venue):
    def ask(command, *words):
        return cli(command, "first/assignments.json", *venue, *words).out

    for question in (["audit", "--paper", 1], ["audit", "--reviewer", 11]):
        assert '1 "=Bees <b>& bats</b>"' in ask(*question)
        assert '11 "Ann <Ash>"' in ask(*question)
    suggested = ask("suggest", "--reviewer", 12)
    assert '2 "Two lines \\x1b[2J"' in suggested
    assert '14 "Dee Dale"' in suggested
    assert '3 "Plain"' in ask("audit")

    (as_json,) = json.loads(ask("suggest", "--paper", 3, "--json"))["suggestions"]
    assert (as_json["title"], as_json["reviewers"][0]["name"]) == ("Plain", "Dee Dale")


def test_they_are_the_last_columns_of_the_changes_and_of_the_unfilled(cli, venue):
    loads = flags_for(max_papers=[["reviewer", "max"], [12, 0], [13, 0], [14, 0]])
    papers = [
        ["paper", "title", "status"],
        [1, TITLES["1"], "withdrawn"],
        [2, "B", ""],
        [3, "C", ""],
    ]
    flags_for(papers=papers)
    cli("match", *venue, *loads, "--previous", "first/assignments.json", "--partial")
    header, *changes = rows_in("changes.csv")
    assert header == ["action", "paper", "reviewer", "reason", "title", "name"]
    last_cells = {(row[1], row[2]): row[4:] for row in changes}
    assert last_cells["1", "11"] == ["'=Bees <b>& bats</b>", "Ann <Ash>"]
    assert last_cells["2", "12"] == ["B", "'+Bob Birch"]
    header, (paper, *_, title) = rows_in("unfilled.csv")
    assert (header[-1], title) == ("title", {"2": "B", "3": "C"}[paper])


def test_the_report_has_them_as_text(venue):
    page = Path("first/page.html").read_text("utf-8")
    assert "=Bees &lt;b&gt;&amp; bats&lt;/b&gt;" in page
    assert "Ann &lt;Ash&gt;" in page
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("system", "export", "reviewer", "has_title"),
    [
        (
            "hotcrp",
            {"c-allprefs.csv": "paper,title,first,last,email,bid\n7,Bees,Ann,Ash,a@x.de,1\n"},
            "a@x.de",
            True,
        ),
        (
            "easychair",
            {"reviewer.csv": "11,Ann Ash,a@x.de,pc\n", "bid.csv": "11,7,yes\n"},
            "11",
            False,
        ),
        (
            "cmt",
            {
                "Papers.txt": "Paper ID\tPaper Title\n7\tBees\n",
                "Reviewers.txt": "First Name\tLast Name\tE-mail\nAnn\tAsh\ta@x.de\n",
            },
            "a@x.de",
            True,
        ),
    ],
)
def test_an_export_gives_them(cli, system, export, reviewer, has_title):
    words = ["--from", system, save_folder("in", export), "--num_reviewers", 1]
    words += ["--max_papers_default", 1]
    cli("match", *words)
    explained = cli("audit", "assignments.json", *words, "--paper", 7).out
    assert f'{reviewer} "Ann Ash"' in explained
    assert ('7 "Bees"' in explained) == has_title


def test_a_title_from_a_server_can_always_be_written():
    assert (
        Facts(papers={"7": Paper("7", title="Half \ud83d a\0smile")}).title_of("7")
        == "Half ? a smile"
    )


def test_a_topic_is_named_by_what_sets_its_papers_apart():
    titles = [
        "Learning the songs of birds",
        "Learning birds and their nests",
        "On learning from rocks",
        "Rocks for learning in 2030",
        "",
    ]
    papers = list("abcde")
    clusters = np.array([0, 0, 1, 1, 2])
    titled = {name: Paper(name, title=title) for name, title in zip(papers, titles, strict=True)}
    birds, rocks, blank = name_topics(clusters, papers, Facts(papers=titled))
    assert birds.startswith("birds, ")
    assert rocks.startswith("rocks")
    assert not {"the", "for", "2030"} & {*birds.split(", "), *rocks.split(", ")}
    assert blank is None

    topics = {"a": ["Nature", "Flight"], "b": ["Nature", "Flight"], "e": ["Nature"]}
    for name, own in topics.items():
        titled[name] = replace(titled[name], topics=dict.fromkeys(own, 1))
    with_topics = Facts(papers=titled)
    assert name_topics(clusters, papers, with_topics) == ["Flight, Nature", rocks, "Nature"]
