import re

import pytest
from venues import ROOT

import matcher_fairseq

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LIBRARY = (ROOT / "docs/library.md").read_text("utf-8")


def test_the_library_pages_examples_run():
    names = {}
    for example in re.findall(r"```python\n(.*?)```", LIBRARY, re.DOTALL):
        exec(example, names)
    assert names["assignment"].wef1
    assert names["picks"].complete


def test_every_public_name_exists_and_is_documented():
    for name in matcher_fairseq.__all__:
        assert getattr(matcher_fairseq, name) and re.search(rf"\b{name}\b", LIBRARY), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w ]", "", t).lower().replace(" ", "-") for t in titles]
