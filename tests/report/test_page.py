import base64
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from venues import DEMO


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("command", ["match", "audit", "compare"])
def test_the_page_is_self_contained_and_ids_stay_text(cli, write, command):
    paper, name = "<script>alert(1)</script>", "_<b>$\\x$ 名"
    scores = write("s.csv", f"{paper},<i>x,1\n{paper},y,0.5\n007,<i>x,0.9\n007,y,0.2\n")
    flags = ["--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1]
    cli(*flags)
    more = {
        "audit": ["assignments.json"],
        "compare": ["--solvers", "TPMS", "--assignment", f"{name}=assignments.json"],
    }
    assert cli(command, *more.get(command, []), *flags, "--report", "out/page.html").code == 0
    page = Page("out/page.html")
    assert paper in page.text
    assert "007" in page.text
    assert not page.tags & {"i", "b", "link"}
    assert (
        page.text.index("envies another's")
        < page.text.index("Figures")
        < page.text.index("Worst-served")
    )
    assert len(page.links) == 4
    assert Path("out/page.html").read_text("utf-8").count("<script") == 1
    assert all(text in page.text for text in ("s.csv", "max_papers_default", "0 conflicts"))
    for link in page.links:
        image = ElementTree.fromstring(
            base64.b64decode(link.removeprefix("data:image/svg+xml;base64,"))
        )
        assert (name in "".join(image.itertext())) == (command == "compare")


@pytest.mark.parametrize("demand", [0, 1])
def test_a_page_for_a_single_pair(cli, write, demand):
    flags = [
        "--scores",
        write("s.csv", "a,x,1\n"),
        "--num_reviewers",
        demand,
        "--max_papers_default",
        1,
    ]
    assert cli(*flags, "--report", "page.html").code == 0
    assert "Valid." in Page("page.html").text


def test_the_report_cannot_overwrite_an_input(cli):
    assert "must end in .html" in cli(*DEMO, "--report", "scores.csv").err
