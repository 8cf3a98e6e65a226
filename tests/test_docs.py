"""The manual's examples run, its links lead somewhere, and `help()` is enough."""

import inspect
import re
import runpy
import shutil

import pytest
from venues import ROOT

import matcher_fairseq
from matcher_fairseq.settings.choices import KINDS
from matcher_fairseq.settings.commands import COMMANDS

PAGES = [*ROOT.glob("*.md"), ROOT / "demo/README.md", *sorted((ROOT / "docs").glob("*.md"))]
LIBRARY = "".join((ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("library", "research"))


def test_the_library_pages_examples_run(monkeypatch, tmp_path):
    shutil.copytree(ROOT / "demo", tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", LIBRARY, re.DOTALL):
        exec(example, names)
    assert names["result"].wef1
    assert names["picks"].complete


def test_every_public_name_exists_and_is_documented():
    for name in matcher_fairseq.__all__:
        assert getattr(matcher_fairseq, name), name
        assert re.search(rf"\b{name}\b", LIBRARY), name


def public_functions():
    """Yield each public function, class and method, with its name and its help."""
    for name in matcher_fairseq.__all__:
        public = getattr(matcher_fairseq, name)
        if inspect.isfunction(public):
            yield name, public, public.__doc__
        elif not issubclass(public, Exception):
            yield name, public, f"{inspect.getdoc(public)} {inspect.getdoc(public.__init__)}"
            for method_name, method in inspect.getmembers(public, inspect.isfunction):
                if not method_name.startswith("_"):
                    yield f"{name}.{method_name}", method, method.__doc__


def test_help_names_every_argument_of_everything_public():
    undocumented = []
    for name, function, text in public_functions():
        assert text, name
        for parameter in inspect.signature(function).parameters:
            if parameter != "self" and not re.search(rf"\b{parameter}\b", text):
                undocumented.append(f"{name}: {parameter}")
    assert undocumented == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w ]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_reference_of_flags_is_current_and_has_all_that_help_has(cli):
    page = (ROOT / "docs/flags.md").read_text("utf-8")
    made = runpy.run_path(str(ROOT / "docs/make_flags.py"))["flags_page"]()
    assert page == made, "run python docs/make_flags.py"
    for command in COMMANDS:
        for flag in set(re.findall(r"--[\w-]+", cli(*command.split(), "--help").out)) - {"--help"}:
            assert f"`{flag}" in page, f"{command} {flag}"


def test_every_kind_of_column_is_in_the_manual():
    section = (ROOT / "docs/files.md").read_text("utf-8").split("## Naming a column")[1]
    table = re.findall(r"^\|.*", section.split("\n## ")[0], re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", "".join(table))) == set(KINDS)
