"""The page in a real browser, as a chair would use it."""

import csv
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from browser import started_browser
from pypdf import PdfReader
from venues import ROOT, saved_pairs

pytestmark = pytest.mark.slow

DEMO = ("--settings", "settings.toml")
MATCH = ("match", *DEMO, "--output", "run", "--report", "page.html")
MARK = "likely conflict"
TITLE = 'Knowing a <img src=x> lynx by its "Spöts", in Tromsø and the woods beyond that town'

TOO_WIDE = """
const places = [document.documentElement, ...document.querySelectorAll(".scroll, dialog")];
return places.filter(place => place.scrollWidth > place.clientWidth + 1).length;
"""
IS_IN_VIEW = """
const box = document.querySelector(arguments[0]).getBoundingClientRect();
return box.top >= -1 && box.bottom <= innerHeight + 1;
"""


@pytest.fixture(scope="module")
def one_browser(tmp_path_factory):
    if not (shutil.which("chromedriver") or os.environ.get("MATCHER_FAIRSEQ_NEEDS_BROWSER")):
        pytest.skip("chromedriver is not installed")
    with started_browser(tmp_path_factory.mktemp("downloads")) as browser:
        yield browser


@pytest.fixture
def browser(one_browser, cli):
    """The browser, beside a copy of the demo in which some titles and a name are awkward."""
    shutil.copytree(ROOT / "demo", ".", dirs_exist_ok=True)
    papers = Path("papers.csv").read_text("utf-8")
    papers = papers.replace("Knowing a lynx by its spots", '"' + TITLE.replace('"', '""') + '"')
    papers = papers.replace("Ten labels are enough", "=cmd|</script>")
    Path("papers.csv").write_text(papers, "utf-8")
    yield one_browser
    assert one_browser.errors() == []


def likely_pairs(cli, assignment="run/assignments.json"):
    audited = json.loads(cli("audit", assignment, *DEMO, "--json").out)
    return {(pair["paper"], pair["reviewer"]) for pair in audited["likely_conflicts"]["pairs"]}


def test_the_verdict_and_the_contents_lead_to_their_rows(cli, browser):
    cli(*MATCH)
    browser.open("page.html")
    assert browser.texts("h1") == ["Check before sending"]
    targets = browser.run("return [...document.querySelectorAll('nav a')].map(link => link.hash)")
    sections = browser.run("return [...document.querySelectorAll('section')].map(each => each.id)")
    assert targets == [f"#{name}" for name in sections]

    browser.click(".verdict li a")
    assert browser.run(IS_IN_VIEW, "#likely-conflicts h2")
    rows = browser.rows("#likely-conflicts")
    assert {(row[0], row[2].split()[0]) for row in rows} == likely_pairs(cli)
    assert ["At least 1 of role=senior"] in browser.rows("#rules")

    first_view = browser.texts("body")[0]
    assert not re.search("Gini|Nash|Total envy|chore|Found by", first_view)
    browser.click("nav a[href='#details']")
    assert all(word in browser.texts("#details")[0] for word in ("Gini", "chore", "Found by"))


@pytest.mark.parametrize("flags", [(), ("--max_papers_default", 9), ("--max_papers_default", 4)])
def test_each_paper_opens_to_what_the_audit_says_of_it(cli, browser, flags):
    cli(*MATCH, *flags, "--partial")
    browser.open("page.html")
    for paper in map(str, range(1, 31, 3)):
        judged = ("run/assignments.json", "--settings", "run/run.toml", "--paper", paper)
        told = json.loads(cli("audit", *judged, "--json").out)
        browser.run("location.hash = arguments[0]", f"paper={paper}")
        browser.settle()
        rows = browser.rows("dialog")
        own, better = rows[: len(told["reviewers"])], rows[len(told["reviewers"]) :]
        assert [(row[0].split()[0], float(row[1]), int(row[2])) for row in own] == [
            (each["reviewer"], pytest.approx(each["score"], abs=1e-4), each["rank"])
            for each in told["reviewers"]
        ]
        assert [row[0].split()[0] for row in better] == [
            each["reviewer"] for each in told["better_reviewers"]
        ]
        for row, each in zip(better, told["better_reviewers"], strict=True):
            papers = ", ".join(sorted(each["papers"], key=int))
            assert row[2].startswith(each["reason"]), row
            assert each["reason"] != "full" or row[2] == f"full: {papers}", row


def test_a_reviewer_opens_to_whole_titles_and_bids_and_back_keeps_the_search(cli, browser):
    cli(*MATCH)
    browser.open("page.html")
    browser.type("#papers input", "TROMSO  spots lynx")
    ((paper, title, *_),) = browser.rows("#papers")
    assert title == TITLE

    browser.click("#papers td:last-child a")
    reviewer = browser.texts("dialog h2")[0].split()[1].rstrip(":")
    (row,) = [row for row in browser.rows("dialog") if row[0].startswith(f"{paper} {TITLE}")]
    bids = {(p, r): bid for p, r, bid in csv.reader(Path("bids.csv").read_text().splitlines())}
    assert row[3] == {"yes": "1", "maybe": "0.5", None: "none"}[bids.get((paper, reviewer))]

    browser.back()
    assert browser.texts("dialog[open]") == []
    assert len(browser.rows("#papers")) == 1
    browser.open("run/assignments.json")
    browser.back()
    assert browser.run("return document.querySelector('#papers input').value").startswith("TROMSO")
    assert len(browser.rows("#papers")) == 1

    for _ in range(2):  # once it is closed, the same link opens it again
        browser.click("#papers td a")
        assert browser.texts("dialog[open] h2") == [f"Paper {paper}: {TITLE}"]
        browser.click("dialog .close")


def test_a_likely_conflict_is_marked_wherever_it_appears(cli, browser):
    cli(*MATCH)
    likely = likely_pairs(cli)
    browser.open("page.html")
    by_reviewer = [
        (line.split()[0], row[0])
        for row in browser.rows("#reviewers")
        for line in row[-1].splitlines()
        if MARK in line
    ]
    assert set(by_reviewer) == likely
    for row in browser.rows("#papers") + browser.rows("#worst-served-papers"):
        paper = row[0].split()[0]
        assert row[-1].count(MARK) == sum(paper == own for own, _ in likely), row

    saved = list(csv.DictReader(browser.download("#likely-conflicts .download").splitlines()))
    assert {(row["Paper"], row["Reviewer"], row["Mark"]) for row in saved} == {
        (*pair, MARK) for pair in likely
    }

    paper, reviewer = min(likely)
    before = {r for p, r in saved_pairs("run/assignments.json") if p == paper}
    cli("revise", "run", "--drop", reviewer)
    after = {r for p, r in saved_pairs("run/assignments.json") if p == paper}
    browser.open("page.html")
    assert ["remove", paper, f"{reviewer} {MARK}"] in [
        [row[0], row[1], row[3]] for row in browser.rows("#changes")
    ]
    (row,) = [row for row in browser.rows("#before-and-after") if row[0] == paper]
    assert [{line.split()[0] for line in row[at].splitlines()} for at in (2, 4)] == [before, after]


def test_papers_without_a_reviewer_come_first(cli, browser):
    cli(*MATCH, "--max_papers_for", 4, "role=senior", "--max_papers_default", 0, "--partial")
    served = {paper for paper, _ in saved_pairs("run/assignments.json")}
    without = sorted(set(map(str, range(1, 31))) - served, key=int)
    assert len(without) == 2
    browser.open("page.html")
    assert browser.texts("h1") == ["Incomplete"]
    for table in ("#worst-served-papers", "#short-papers"):
        assert [row[0].split()[0] for row in browser.rows(table)[:2]] == without


@pytest.mark.parametrize("width", [1280, 390])
def test_next_keeps_the_table_in_view_and_the_focus(cli, browser, width):
    cli(*MATCH)
    browser.open("page.html", width)
    assert [row[0] for row in browser.rows("#papers")] == [str(n) for n in range(1, 26)]
    browser.run("document.querySelector('#reviewers').scrollIntoView(); scrollBy(0, -400)")
    for _ in range(2):  # the second click is on the last page
        browser.click("#papers .next")
        assert browser.texts("#papers output") == ["26 to 30 of 30"]
        assert browser.run(IS_IN_VIEW, "#papers tbody tr")
        assert browser.run(IS_IN_VIEW, "#papers .next")
        assert browser.run("return document.activeElement.className") == "next"

    for _ in range(2):
        browser.click("#papers th:nth-child(3) button")
    scores = [float(row[2]) for row in browser.rows("#papers")]
    assert scores == sorted(set(scores), reverse=True)


@pytest.mark.parametrize("width", [1280, 390])
def test_nothing_is_cut_off_and_an_invalid_run_is_marked_in_every_table(cli, browser, width):
    more = ["--authors", "papers.csv", "--diversity", "role", "--probability_limits", 0.9]
    cli("compare", *DEMO, *more, "--solvers", "TPMS", "FairSequence", "--report", "page.html")
    browser.open("page.html", width)
    browser.run("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert browser.run("return innerWidth") == width
    assert browser.run(TOO_WIDE) == 0
    assert "Recommended: FairSequence" in browser.texts(".verdict")[0]
    assert browser.texts("#papers h2") == ["All papers with FairSequence"]
    names = [row[0] for row in browser.rows("#comparison") + browser.rows("#details")]
    assert {name for name in names if "TPMS" in name} == {"TPMS (not valid)"}
    assert len(browser.rows("#breaches-0")) > 0

    browser.click("nav a[href='#papers']")
    browser.click("#papers td a")
    assert browser.run(TOO_WIDE) == 0


def test_every_table_downloads_whole_and_text_stays_text(cli, browser):
    cli(*MATCH)
    browser.open("page.html")
    counts = "return ['table', '.download'].map(each => document.querySelectorAll(each).length)"
    tables, buttons = browser.run(counts)
    assert tables == buttons

    rows = list(csv.DictReader(browser.download("#papers .download").splitlines()))
    assert [row["Paper"] for row in rows] == [str(number) for number in range(1, 31)]
    assert {TITLE, "'=cmd|</script>"} <= {row["Title"] for row in rows}
    assert all(row["Reviewers"].count("@") == 3 for row in rows)

    browser.click("#details summary")
    (chores,) = csv.DictReader(browser.download("#details .grid:last-child .download").splitlines())
    assert float(chores["Mean"]) < 0


def test_it_prints_every_paper_and_every_reviewer(cli, browser):
    cli(*MATCH)
    browser.open("page.html")
    browser.type("#papers input", "lynx")
    pages = PdfReader(browser.printed()).pages
    text = "".join("".join(page.extract_text().split()) for page in pages)
    of_papers, of_reviewers = text.split("Allpapers")[-1].split("Allreviewers")
    for _, reviewer in saved_pairs("run/assignments.json"):
        assert reviewer in of_reviewers
    assert of_papers.count(".example") == 90
    assert of_reviewers.count("".join(TITLE.split())) == 3
    assert "Gini" in of_reviewers
    assert of_papers.count("Envies") > 1  # the header is on each of its pages
    assert len(browser.rows("#papers")) == 1
