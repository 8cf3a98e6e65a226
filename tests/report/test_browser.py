"""The page in a real browser, driven on loopback."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import requests
from venues import DEMO, ROOT

PATIENCE_SECONDS = 60

# In the listing of all reviewers: turn a page and back, sort by score, and search for one id.
USE_THE_LISTING = """
const ID = 0;
const MEAN_SCORE = 3;
const listing = document.querySelectorAll(".listing")[1];

function column(index) {
  const cells = listing.querySelectorAll(`td:nth-child(${index + 1})`);
  return [...cells].map(cell => cell.textContent);
}

function positionAfterClicking(button) {
  listing.querySelector(button).click();
  return listing.querySelector("output").textContent;
}

const positions = [positionAfterClicking(".next"), positionAfterClicking(".back")];

const title = listing.querySelectorAll("th")[MEAN_SCORE];
title.click();
title.click();
const scores = column(MEAN_SCORE).map(Number);

const wanted = column(ID)[2];
const searchBox = listing.querySelector("input");
searchBox.value = wanted.toUpperCase();
searchBox.dispatchEvent(new Event("input"));

const page = document.documentElement;
const overflow = page.scrollWidth - page.clientWidth;
return {positions, scores, wanted, found: column(ID), overflow, width: innerWidth};
"""

# Count the tables that are wider than their place, and search the listing of all papers.
FIND_A_TITLE = """
const texts = elements => [...elements].map(element => element.textContent);
const places = [...document.querySelectorAll(".scroll")];
const cutOff = places.filter(place => place.scrollWidth > place.clientWidth).length;

const listing = document.querySelector(".listing");
const searchBox = listing.querySelector("input");
searchBox.value = "lynx";
searchBox.dispatchEvent(new Event("input"));
const titles = texts(listing.querySelectorAll("td:nth-child(2)"));
return {cutOff, titles, headers: texts(document.querySelectorAll("th"))};
"""


def announced_port(process):
    for line in process.stdout:
        announcement = re.search(r"port ([1-9]\d*)\.", line)
        if announcement:
            return announcement[1]
    pytest.fail("chromedriver ended without naming its port")


@pytest.fixture
def driver():
    """A function that posts one WebDriver command to a chromedriver of its own."""
    if not shutil.which("chromedriver"):
        pytest.skip("chromedriver is not installed")
    web = requests.Session()
    web.trust_env = False  # no proxy
    command = ["chromedriver", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        url = f"http://127.0.0.1:{announced_port(process)}"

        def post(path, body):
            return web.post(url + path, json=body, timeout=PATIENCE_SECONDS).json()["value"]

        yield post
        web.get(f"{url}/shutdown", timeout=PATIENCE_SECONDS)


def open_page(driver, path, width):
    """Show a file in a browser with no network, and return the path of that session."""
    options = {
        "args": ["--headless", "--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND"],
        "mobileEmulation": {"deviceMetrics": {"width": width, "height": 800}},
    }
    started = driver("/session", {"capabilities": {"alwaysMatch": {"goog:chromeOptions": options}}})
    session = f"/session/{started['sessionId']}"
    driver(f"{session}/url", {"url": Path(path).resolve().as_uri()})
    return session


@pytest.mark.slow
def test_no_figure_is_cut_off_and_a_title_is_found_as_text(cli, driver):
    shutil.copytree(ROOT / "demo", ".", dirs_exist_ok=True)
    papers = Path("papers.csv")
    papers.write_text(papers.read_text().replace("lynx", "<img src=x> lynx"))
    authors = ["--authors", "papers.csv", "--diversity", "role", "--probability_limits", 0.9]
    solvers = ["--solvers", "FairSequence", "TPMS"]
    cli("compare", "--settings", "settings.toml", *authors, *solvers, "--report", "page.html")
    session = open_page(driver, "page.html", 1200)
    seen = driver(f"{session}/execute/sync", {"script": FIND_A_TITLE, "args": []})
    assert {"Cycles of three", "Limits"} <= set(seen["headers"])
    assert seen["cutOff"] == 0
    assert seen["titles"] == ["Knowing a <img src=x> lynx by its spots"]


@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.slow
def test_the_tables_sort_and_search_and_the_page_fits(cli, driver, width):
    cli(*DEMO, "--report", "page.html")
    session = open_page(driver, "page.html", width)
    seen = driver(f"{session}/execute/sync", {"script": USE_THE_LISTING, "args": []})
    assert seen["positions"] == ["26 to 36 of 36", "1 to 25 of 36"]
    assert len(set(seen["scores"])) > 5
    assert seen["scores"] == sorted(seen["scores"], reverse=True)
    assert seen["found"] == [seen["wanted"]]
    assert seen["overflow"] <= 0
    assert seen["width"] == width
