"""The report's HTML, read without a browser."""

import base64
import json
import re
import time
from html.parser import HTMLParser
from itertools import pairwise, permutations
from pathlib import Path
from time import perf_counter
from xml.etree import ElementTree

import pytest
from venues import DEMO, ROOT

from matcher_fairseq.cli.commands import match
from matcher_fairseq.messages.clock import clock
from matcher_fairseq.report import directory
from matcher_fairseq.runs.solving import solve_setup

PAPER_LIKE_A_SCRIPT = "<script>alert(1)</script>"
# To matplotlib, a leading _ hides a label, $ starts a formula, and the last letter has no glyph.
AWKWARD_RUN_NAME = "_<b>$\\x$ 名"
WORDS_BY_COMMAND = {
    "match": [],
    "audit": ["assignments.json"],
    "compare": ["--solvers", "TPMS", "--assignment", f"{AWKWARD_RUN_NAME}=assignments.json"],
}


class Page(HTMLParser):
    """A saved page's source, the tags that it uses, all that it links to, and its text."""

    def __init__(self, path):
        super().__init__()
        self.source = Path(path).read_text(encoding="utf-8")
        self.tags = set()
        self.links = []
        self.text = ""
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def text_in_chart(link):
    svg = base64.b64decode(link.removeprefix("data:image/svg+xml;base64,"))
    return "".join(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize("command", WORDS_BY_COMMAND)
def test_the_page_is_self_contained_and_ids_stay_text(cli, write, command):
    paper = PAPER_LIKE_A_SCRIPT
    scores = write("s.csv", f"{paper},<i>x,1\n{paper},y,0.5\n007,<i>x,0.9\n007,y,0.2\n")
    venue = ["--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1]
    cli(*venue)
    done = cli(command, *WORDS_BY_COMMAND[command], *venue, "--report", "out/page.html")
    assert done.code == 0, done.err
    page = Page("out/page.html")

    for expected in (paper, "007", "s.csv", "max_papers_default", "0 conflicts"):
        assert expected in page.text
    assert not page.tags & {"i", "b", "link"}
    assert page.source.count("<script>") == 1
    assert "<h1>Ready to send</h1>" in page.source

    charts = [link for link in page.links if not link.startswith("#")]
    assert len(charts) == 4, "the page links to its four charts, and to nothing else"
    for chart, link in enumerate(charts):
        names_the_run = AWKWARD_RUN_NAME in text_in_chart(link)
        assert names_the_run == (command == "compare"), f"chart {chart}"


@pytest.mark.parametrize("demand", [0, 1])
def test_a_page_for_a_single_pair(cli, write, demand):
    scores = write("s.csv", "a,x,1\n")
    venue = ["--scores", scores, "--num_reviewers", demand, "--max_papers_default", 1]
    done = cli(*venue, "--report", "page.html")
    assert done.code == 0, done.err
    assert "Ready to send" in Page("page.html").text


def test_the_lowest_paper_is_never_shown_above_its_bound(cli, write):
    # These add up to 1.6305, give or take a rounding error that depends on their order.
    for scores in permutations([0.4374, 0.3993, 0.3977, 0.3961]):
        rows = "".join(f"a,r{at},{score}\n" for at, score in enumerate(scores))
        venue = ["--scores", write("s.csv", rows), "--num_reviewers", 4, "--max_papers_default", 1]
        cli(*venue)
        figures = json.loads(cli("audit", "assignments.json", *venue, "--json").out)
        assert figures["min_score"] <= figures["min_score_bound"], scores


def test_compiling_is_no_part_of_the_seconds(cli, monkeypatch):
    def solve_after_an_hour_of_compiling(*arguments):
        with clock.paused():
            monkeypatch.setattr(time, "perf_counter", lambda: perf_counter() + 3600)
        return solve_setup(*arguments)

    monkeypatch.setattr(clock, "_set_aside", 0.0)
    monkeypatch.setattr(match, "solve_setup", solve_after_an_hour_of_compiling)
    cli(*DEMO, "--report", "page.html")
    (seconds,) = re.findall(r'data-title="Seconds">([\d.e+-]+)<', Page("page.html").source)[:1]
    assert float(seconds) < 3600


def test_the_report_cannot_overwrite_an_input(cli):
    assert "must end in .html" in cli(*DEMO, "--report", "scores.csv").err


def better_reviewers_in(path):
    return json.loads(re.search('id="directory">(.*?)</script>', Page(path).source)[1])["better"]


def charts_in(path):
    return [text_in_chart(link) for link in Page(path).links if not link.startswith("#")]


@pytest.mark.slow
def test_every_chart_marks_an_invalid_run_and_topics_have_their_names(cli):
    solvers = ("--solvers", "FairSequence", "TPMS")
    cli("compare", "--settings", ROOT / "demo/settings.toml", *solvers, "--report", "page.html")
    charts = charts_in("page.html")
    assert all("TPMS (not valid)" in chart for chart in charts)
    assert "Oceans" in charts[-1]
    text = Page("page.html").text
    assert "Among the valid runs, FairSequence has the highest total" in text
    assert text.count("--conflicts_from") == 1


@pytest.mark.slow
def test_varied_settings_get_charts_of_their_trade_offs(cli):
    varied = ("--vary", "max_papers_default", 4, 6, "--vary", "weights", "1,0", "1,0.5")
    venue = ("--settings", ROOT / "demo/settings.toml", "--solvers", "FairSequence")
    cli("compare", *venue, *varied, "--report", "page.html")
    (of_bids,) = [chart for chart in charts_in("page.html") if "Share of positive bids" in chart]
    for label in ("4 / 1,0 (no assignment)", "6 / 1,0.5", "max_papers_default / weights"):
        assert label in of_bids
    assert "--max_papers_default 6 --weights 1 0.5" in Page("page.html").text


def test_a_large_venues_page_takes_the_solvers_bound_and_leaves_the_rest_to_the_audit(
    cli, monkeypatch
):
    monkeypatch.setattr("matcher_fairseq.solvers.optimum.LARGE_FROM_SEATS", 0)
    monkeypatch.setattr(directory, "MOST_BETTER", 0)
    monkeypatch.setattr(directory, "FEWEST_BETTER", 1)
    monkeypatch.setattr(directory, "MOST_WITH_ROOM", 0)
    done = cli(
        *DEMO, "--solver", "FairSequencePlus", "--max_papers_default", 9, "--report", "page.html"
    )
    page = Page("page.html")
    (share,) = re.findall(r"^Reached +(.*?%)", done.out, re.M)
    assert f"Its total score is {share} of" in page.text

    better = better_reviewers_in("page.html")
    shown = [end - start for start, end in pairwise(better["starts"])]
    assert shown == [min(count, directory.FEWEST_BETTER) for count in better["counts"]]
    assert max(better["counts"]) > directory.FEWEST_BETTER

    cli(
        "--settings",
        ROOT / "demo/settings.toml",
        "--max_papers_default",
        30,
        "--report",
        "page.html",
    )
    better = better_reviewers_in("page.html")
    assert directory.LEFT_TO_THE_AUDIT in [better["texts"][at] for at in better["reasons"]]
