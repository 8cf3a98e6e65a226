"""Whatever goes wrong, a folder holds one whole run, and every earlier assignment."""

import builtins
import errno
import io
import json
import os
import re
import shutil
import signal
import stat
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import pytest
from venues import saved_pairs

from matcher_fairseq.cli.commands import match
from matcher_fairseq.messages.kinds import AboutFile, BadFile, CommandRefused
from matcher_fairseq.runs.folder import LOCK, locked
from matcher_fairseq.runs.record import read_record

PEOPLE = "uvwxyz"
PROGRAM = [sys.executable, "-m", "matcher_fairseq"]
PAGE = "<title>Reviewer assignment report</title>"
FILE_OPERATIONS = [
    (builtins, "open"),
    (io, "open"),
    *((os, name) for name in ("chmod", "fsync", "link", "listdir", "replace", "unlink", "utime")),
]
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and signals")


@pytest.fixture
def venue(write):
    """Give a function that returns the flags of a run in which one person gets the one paper."""
    scores = write("s.csv", "".join(f"a,{person},1\n" for person in PEOPLE))

    def venue(person, *words):
        keep = write(f"{person}.csv", f"a,{person}\n")
        bounds = ["--num_reviewers", "1", "--max_papers_default", "1"]
        return ["--scores", str(scores), "--keep", str(keep), *bounds, "--output", "out", *words]

    return venue


@pytest.fixture
def quick_report(monkeypatch):
    """Make a report only name its pairs, as drawing one takes a second."""
    monkeypatch.setattr(
        "matcher_fairseq.runs.reporting.page_of_run",
        lambda assignment, *_, **__: (
            f"{PAGE}a,{assignment.problem.reviewers[assignment.reviewers[0][0]]}"
        ),
    )


def contents(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.name != LOCK}


def visible(files):
    return {name: content for name, content in files.items() if not name.startswith(".")}


def person_in_each(mark=""):
    """Return whom each of one run's files assigns. The mark is "" or such as ".earlier-1"."""
    out = Path("out")
    found = {json.loads((out / f"assignments{mark}.json").read_text())["a"][0]["user"]}
    found.add(Path(read_record(out / f"run{mark}.toml")["keep"]).stem)
    for name in (f"assignments{mark}.csv", f"page{mark}.html"):
        if (out / name).exists():
            found.update(re.findall(r"a,(\w)", (out / name).read_text()))
    return found


class Fault:
    """Makes one of the file operations fail while a run is saved, before or after it is done."""

    def __init__(self, monkeypatch, error, is_after):
        self.error = error
        self.is_after = is_after
        self.countdown = None
        self.is_armed = False
        self.has_struck = False
        for owner, name in FILE_OPERATIONS:
            monkeypatch.setattr(owner, name, self.wrapped(getattr(owner, name)))
        save = match.save_and_print

        def armed_save(*arguments):
            self.is_armed = True
            try:
                save(*arguments)
            finally:
                self.is_armed = False

        monkeypatch.setattr(match, "save_and_print", armed_save)

    def wrapped(self, operation):
        def perhaps_fail(*arguments, **keywords):
            if not self.is_armed or self.countdown is None:
                return operation(*arguments, **keywords)
            self.countdown -= 1
            if self.countdown != -1:
                return operation(*arguments, **keywords)
            self.has_struck = True
            if self.is_after and (result := operation(*arguments, **keywords)) is not None:
                getattr(result, "close", list)()
            raise self.error

        return perhaps_fail


@pytest.mark.parametrize(
    ("error", "is_after", "code"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), False, 2),
        (KeyboardInterrupt(), False, 130),
        (KeyboardInterrupt(), True, 130),
    ],
    ids=["full disk", "Ctrl-C before", "Ctrl-C after"],
)
def test_a_failure_at_any_file_operation_leaves_one_whole_run(
    cli, venue, quick_report, monkeypatch, error, is_after, code
):
    with_all = ["--format", "csv", "--report", "out/page.html"]
    cli(*venue("u", *with_all))
    cli(*venue("v", *with_all, "--format", "csv", "hotcrp"))
    shutil.copytree("out", "start")
    before = contents()
    fault = Fault(monkeypatch, error, is_after)
    for step in count():
        shutil.rmtree("out")
        shutil.copytree("start", "out")
        fault.countdown = step
        fault.has_struck = False
        result = cli(*venue("w", *with_all))
        if not fault.has_struck:
            break
        assert result.code in (0, code), step
        assert person_in_each(".earlier-1") == {"u"}, step
        if person_in_each() == {"v"}:
            assert result.code == code, step
            assert contents() == before, step
        else:
            assert person_in_each() == {"w"}, step
            assert person_in_each(".earlier-2") == {"v"}, step
            assert "assignments-hotcrp.csv" not in visible(contents()), step
    assert step > 40


def test_the_error_names_the_file_that_could_not_be_written(cli, venue, monkeypatch):
    cli(*venue("u"))

    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    notice = cli(*venue("v")).shown(BadFile.UNWRITABLE)
    assert notice.facts["path"] == Path("out/assignments.earlier-1.json")


def test_without_hard_links_the_old_files_are_copied(cli, venue, monkeypatch):
    def refuse(*_arguments, **_keywords):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    cli(*venue("u"))
    cli(*venue("v"))
    assert (person_in_each(".earlier-1"), person_in_each()) == ({"u"}, {"v"})
    assert visible(contents()) == contents()


def test_the_next_run_clears_what_a_killed_one_left(cli, venue, write):
    cli(*venue("u"))
    write("out/.assignments.earlier-1.json.0123abcd", "half")
    write("out/.notes.0123abcd", "the chair's own")
    cli(*venue("v"))
    assert set(contents()) - set(visible(contents())) == {".notes.0123abcd"}


@pytest.mark.slow
def test_runs_at_once_each_keep_their_assignment(cli, venue, tmp_path):
    cli(*venue("u", "--format", "csv"))
    logs = [tmp_path / f"{person}.log" for person in "vwxy"]
    with locked(Path("out")):  # so that all of them are ready to save at the same moment
        runs = []
        for log in logs:
            with log.open("w") as file:
                command = [*PROGRAM, *venue(log.stem, "--format", "csv")]
                runs.append(subprocess.Popen(command, stdout=file, stderr=file))
        while not all("Waiting for" in log.read_text() for log in logs):
            assert [run.poll() for run in runs] == [None] * 4
            time.sleep(0.1)
    assert [run.wait() for run in runs] == [0] * 4
    found = [person_in_each(f".earlier-{number}") for number in (1, 2, 3, 4)] + [person_in_each()]
    assert sorted(map(sorted, found)) == [[person] for person in "uvwxy"]


def test_a_revision_names_what_it_read_though_another_run_came_between(cli, venue, monkeypatch):
    cli(*venue("u"))
    save = match.save_and_print

    def save_after_another_run(*arguments):
        monkeypatch.setattr(match, "save_and_print", save)
        cli(*venue("v"))
        save(*arguments)

    monkeypatch.setattr(match, "save_and_print", save_after_another_run)
    cli(*venue("w", "--previous", "out/assignments.json"))
    assert saved_pairs(Path("out") / read_record(Path("out/run.toml"))["previous"]) == [("a", "u")]


def test_rerunning_a_kept_record_writes_no_kept_file(cli, venue, quick_report):
    cli(*venue("u", "--report", "out/page.html"))
    cli(*venue("v", "--report", "out/page.html"))
    Path("out/page.earlier-1.html").write_text(f"{PAGE}a,u, as it was sent out")
    kept = {name: content for name, content in contents().items() if ".earlier-1." in name}
    assert cli("--settings", "out/run.earlier-1.toml").code == 0
    assert {name: contents()[name] for name in kept} == kept
    assert (person_in_each(".earlier-2"), person_in_each()) == ({"v"}, {"u"})
    refused = cli(*venue("w", "--report", "out/page.earlier-1.html"))
    assert refused.error_kind is CommandRefused.REPORT_IS_ARCHIVED


def test_a_report_elsewhere_does_not_replace_a_kept_one_there(cli, venue, quick_report, write):
    cli(*venue("u", "--report", "page.html"))
    theirs = write("page.earlier-1.html", "of another folder's run")
    cli(*venue("v", "--report", "page.html"))
    assert theirs.read_text() == "of another folder's run"
    assert Path("page.earlier-2.html").read_text().endswith("a,u")


@on_posix
def test_a_record_with_a_secret_seed_is_only_for_its_owner(cli, venue):
    def is_private(name):
        return not Path("out", name).stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO)

    usual = os.umask(0o022)
    try:
        cli(*venue("u"))
        assert not is_private("run.toml")
        cli(*venue("v", "--solver", "PLRA", "--probability_limits", "0.5"))
        assert is_private("run.toml")
        Path("out/run.toml").chmod(0o644)  # as earlier releases left it
        cli(*venue("w"))
    finally:
        os.umask(usual)
    assert [is_private(f"run.earlier-{number}.toml") for number in (1, 2)] == [False, True]
    assert not is_private("assignments.json")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_standard_output_gives_a_sentence(cli, venue, unbuffered):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [*PROGRAM, *venue("u")],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
        )
    assert done.returncode == 2
    assert re.match(r"error: .*standard output.*is saved in out", done.stderr.splitlines()[-1])
    assert person_in_each() == {"u"}


@on_posix
def test_a_ctrl_c_between_two_renames_waits_until_the_run_is_saved(cli, venue, monkeypatch):
    cli(*venue("u", "--format", "csv"))
    replace = os.replace

    def replace_and_interrupt(*paths):
        replace(*paths)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(os, "replace", replace_and_interrupt)
    result = cli(*venue("v", "--format", "csv"))
    assert result.code == 130
    assert "Wrote" in result.out
    assert (person_in_each(".earlier-1"), person_in_each()) == ({"u"}, {"v"})


@on_posix
def test_a_ctrl_c_while_python_shuts_down_is_too_late(cli, venue):
    script = (
        "import atexit, runpy, signal\n"
        "atexit.register(signal.raise_signal, signal.SIGINT)\n"
        "runpy.run_module('matcher_fairseq', run_name='__main__')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *venue("u")], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "KeyboardInterrupt" not in done.stderr


@pytest.mark.parametrize(
    "name", ["alternates.csv", "assignments.csv", "changes-hotcrp.csv", "run.toml"]
)
def test_an_edit_is_kept_though_only_the_scores_change(cli, venue, write, name):
    flags = venue("u", "--format", "csv", "hotcrp", "--previous", str(write("old.csv", "a,v\n")))
    cli(*flags)
    cli(*flags, "--weights", 2)
    assert list(Path("out").glob("*.earlier-*")) == []

    path = Path("out", name)
    a_minute_on = path.stat().st_mtime + 60
    path.write_text(f"{path.read_text()}# checked with the co-chair\n")
    os.utime(path, (a_minute_on, a_minute_on))
    cli(*flags, "--weights", 3)
    assert "co-chair" in path.with_name(f"{path.stem}.earlier-1{path.suffix}").read_text()


def test_an_input_that_stays_is_also_kept_with_its_own_run(cli, venue):
    cli(*venue("u", "--format", "csv"))
    result = cli(*venue("v", "--previous", "out/assignments.csv"))
    assert result.notice(AboutFile.FILE_OF_OTHER_RUN).facts["path"] == Path("out/assignments.csv")
    cli(*venue("w"))
    assert person_in_each(".earlier-1") == {"u"}
    assert read_record(Path("out/run.earlier-2.toml"))["previous"] == "assignments.earlier-1.csv"


def test_no_page_is_lost_to_a_report(cli, venue, quick_report, write):
    write("page.html", "the chair's own")
    cli(*venue("u", "--report", "page.html"))
    cli(*venue("u", "--report", "page.html"))
    cli(*venue("v", "--report", "page.html", "--output", "other"))
    pages = {page.name: page.read_text().removeprefix(PAGE) for page in Path().glob("*.html")}
    assert pages == {
        "page.earlier-1.html": "the chair's own",
        "page.earlier-2.html": "a,u",
        "page.html": "a,v",
    }


def test_a_report_deeper_in_the_folder_is_kept_with_its_run(cli, venue, quick_report):
    cli(*venue("u", "--report", "out/html/page.html"))
    cli(*venue("v"))
    assert [page.name for page in Path("out/html").iterdir()] == ["page.earlier-1.html"]
