"""Every shell example of the manual runs, and prints what the page shows.

A page's examples run in order, from the root of a fresh clone. A block whose language is followed
by a file's name is saved as that file. A block marked `text output` shows lines that the example
before it prints; there, "..." stands for any text.
"""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import conference
import pytest
from exports import easychair_long
from gold import values_in
from scored import save_folder
from tiny_model import save_model
from venues import ROOT

PAGES = [ROOT / "README.md", ROOT / "demo/README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*) ?(\S*)\n(.*?)^\1```", re.DOTALL | re.MULTILINE)
PLACEHOLDERS = {"CONFIG_NOTE_ID": "config", "COMMITTEE_GROUP_ID": conference.COMMITTEE}
PLAIN_TOOLS = ("cat", "cp", "head")

# These cannot run within the test suite.
RUN_ELSEWHERE = (
    "pip install",  # tox has just done so
    "make test",  # it is what is running
    "celery",  # tests/adapter/test_worker.py starts that worker, where Redis and the matcher are
    "export OPENREVIEW_BASEURL=",  # the stand-in's address stays, so no test reaches the real one
)


def commands_in(example):
    """Return the words of each command in a shell example."""
    lines = example.replace("\\\n", " ").splitlines()
    commands = [shlex.split(line, comments=True) for line in lines]
    return [[PLACEHOLDERS.get(word, word) for word in words] for words in commands if words]


def recipe_of(target):
    """Return the one command of a target in the Makefile, without the path of its environment."""
    recipe = re.search(rf"^{target}:.*\n((?:\t.*\n)+)", (ROOT / "Makefile").read_text(), re.M)[1]
    (words,) = commands_in(recipe.replace(".venv/bin/", ""))
    return words


def run_command(cli, words):
    """Run one command, and return what it printed."""
    program, *arguments = words
    if " ".join(words).startswith(RUN_ELSEWHERE):
        return ""
    if program == "make":
        return run_command(cli, recipe_of(*arguments))
    if program == "cd":
        os.chdir(*arguments)  # the fixture `cli` changes back
        return ""
    if program in PLAIN_TOOLS:
        return subprocess.run(words, check=True, capture_output=True, text=True).stdout
    assert program == "matcher-fairseq", f"no test can run {program}"
    done = cli(*arguments)
    assert done.code == 0, f"{shlex.join(words)}\n{done.err}"
    if arguments[0] == "score" and arguments[-1] == "scores.csv":
        use_the_shipped_scores()
    return done.err + done.out


def use_the_shipped_scores():
    """Check the demo's new scores, and put its own back, as processors may round differently."""
    shipped = ROOT / "demo/scores.csv"
    assert values_in("scores.csv") == pytest.approx(values_in(shipped), abs=2e-4)
    shutil.copy(shipped, "scores.csv")


def check_shown(shown, printed):
    """Fail unless the lines that a page shows were printed, in that order."""
    remaining = (" ".join(line.split()) for line in printed.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
        if line.strip() not in ("", "..."):
            assert any(re.fullmatch(pattern, each) for each in remaining), f"{line}\n{printed}"


@pytest.fixture
def clone(cli, server, monkeypatch):
    """A clone's data files in the current folder, with stand-ins for all that a reader brings."""
    for folder in ("demo", "fixtures"):
        shutil.copytree(ROOT / folder, folder)
    save_folder("export", easychair_long())
    model = Path(save_model("tiny-model")).resolve()
    monkeypatch.setattr("matcher_fairseq.scoring.embeddings.model_folder", lambda _: model)
    monkeypatch.setattr("builtins.input", lambda _: "yes")
    monkeypatch.setattr("secrets.randbits", lambda bits: 2**bits - 1)  # the same draw each time
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").resolve()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```sh" in page.read_text("utf-8")],
    ids=lambda page: str(page.relative_to(ROOT)),
)
@pytest.mark.usefixtures("clone")
def test_a_pages_examples_run_and_print_what_it_shows(cli, page):
    printed = ""
    for _, language, label, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "sh":
            printed = "".join(run_command(cli, words) for words in commands_in(text))
        elif label == "output":
            check_shown(text, printed)
        elif label:
            Path(label).write_text(text, encoding="utf-8")


def test_output_that_was_not_printed_is_noticed():
    check_shown("one  two\n...\nfo...", "one two\nthree\nfour\n")
    for shown in ("one", "four\nthree"):
        with pytest.raises(AssertionError):
            check_shown(shown, "one two\nthree\nfour\n")
