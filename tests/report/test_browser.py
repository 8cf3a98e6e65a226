"""The page in a real browser, driven on loopback."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import requests
from venues import DEMO

USE = """
const listing = document.querySelectorAll(".listing")[1], cells = n => [...listing.querySelectorAll(
  `td:nth-child(${n})`)].map(cell => cell.textContent);
const title = listing.querySelectorAll("th")[3], box = listing.querySelector("input");
title.click(); title.click();
const sorted = cells(4).map(Number), wanted = cells(1)[2];
box.value = wanted.toUpperCase(); box.dispatchEvent(new Event("input"));
const page = document.documentElement;
return [sorted, wanted, cells(1), page.scrollWidth - page.clientWidth, innerWidth];
"""


@pytest.fixture
def driver():
    if not shutil.which("chromedriver"):
        pytest.skip("chromedriver is not installed")
    command, web = ["chromedriver", "--port=0"], requests.Session()
    web.trust_env = False
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        port = next(m[1] for line in process.stdout if (m := re.search(r"port ([1-9]\d*)\.", line)))
        url = f"http://127.0.0.1:{port}"
        yield lambda path, body: web.post(url + path, json=body, timeout=60).json()["value"]
        web.get(f"{url}/shutdown", timeout=60)


@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.slow
def test_the_tables_sort_and_search_and_the_page_fits(cli, driver, width):
    cli(*DEMO, "--report", "page.html")
    options = {
        "args": ["--headless", "--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND"],
        "mobileEmulation": {"deviceMetrics": {"width": width, "height": 800}},
    }
    wishes = {"capabilities": {"alwaysMatch": {"goog:chromeOptions": options}}}
    session = f"/session/{driver('/session', wishes)['sessionId']}"
    driver(f"{session}/url", {"url": Path("page.html").resolve().as_uri()})
    answer = driver(f"{session}/execute/sync", {"script": USE, "args": []})
    scores, wanted, found, overflow, seen = answer
    assert len(set(scores)) > 5
    assert scores == sorted(scores, reverse=True)
    assert found == [wanted]
    assert overflow <= 0
    assert seen == width
