"""What a file is, by its header, its ids and its words: never a silent misread."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import pytest
from exports import as_xml_workbook
from readings import SCORES, facts, kinds, matrix, notice, refused
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutCommand, AboutFile, BadFile

NUMBERED = "".join(f"{p},{r},1\n" for p in range(1, 10) for r in range(1, 4))


def names(inputs, kind="conflicts"):
    problem, pairs = inputs.problem, getattr(inputs.problem, kind)
    cells = zip(pairs.rows, pairs.columns, strict=True)
    return " ".join(problem.papers[p] + problem.reviewers[r] for p, r in cells)


@pytest.mark.parametrize(
    ("files", "papers", "guess"),
    [
        ({"scores": "entityA,entityB,score\nx,a,1\n"}, "a", "entityA is read as the reviewer"),
        ({"scores": "entityA,entityB,score\n~X1,a,1\n"}, "a", None),
        ({"scores": "entityA,entityB,score\na,~X1,1\n"}, "a", "paper first"),
        ({"scores": "x@example.org,a,1\n"}, "a", None),
        ({"scores": "x,a,1\n", "papers": "a\n"}, "a", None),
        ({"scores": "x,a,1\n", "constraints": "paper,user\na,x\n"}, "a", None),
        ({"scores": "x,a,1\ny,a,1\n", "max_papers": "x,1\ny,1\n"}, "a", None),
        ({"scores": "~S1,~A1,1\n"}, "~S1", None),
        ({"scores": "", "bids": "11,101,yes\n"}, "11", "EasyChair"),
    ],
)
def test_orientation(read, files, papers, guess):
    inputs = read(**files)
    assert inputs.problem.papers == (papers,)
    if guess:
        assert guess in notice(inputs, AboutFile.GUESSED_ORDER).text
    else:
        assert kinds(inputs) == set()


def test_reviewer_first_says_it_outright_and_other_files_follow_their_ids(read):
    assert names(read("--reviewer_first", scores="1,2,1\n2,1,1\n", constraints="1,2\n")) == "21"
    assert names(read(scores=NUMBERED, constraints="1,7\n2,8\n3,9\n1,2\n")) == "21 71 82 93"
    (group,) = read(institutions="U,x\nU,z\n").problem.rules.groups
    assert group.members.tolist() == [0, 2]
    assert names(read(keep='{"x": ["a"]}'), "forced") == "ax"


@pytest.mark.parametrize(
    ("files", "conflicts"),
    [
        ({"constraints": "paper,reviewers\na,x,y\nb,z\n"}, "ax ay bz"),
        ({"constraints": "paper,conflicts,remarks\na,x; y,seen\n"}, "ax ay"),
        ({"bids": "Submission ID/Username,x,y\na,4,0\nb,conflict,1\n"}, "ax bx"),
        ({"bids": "paper,email,pref\na,x,-100X\n"}, "ax"),
        ({"bids": "a,x,yes\na,x,conflict\n"}, "ax"),
        ({"papers": "paper,coi,Author 1 Email\na,x,y\nb,,\n"}, "ax ay"),
        ({"papers": "paper,authors\na,x (MIT)*; y (CMU)\nb,\n"}, "ax ay"),
        ({"authors": "paper,email\na,\na,x\n"}, "ax"),
        ({"scores": "a,x,1\nb,x,Conflict\n"}, "bx"),
        ({"scores": "a,x,1,conflict\nb,x,1,\n"}, "ax"),
        ({"scores": "paper,user,score,bid\na,x,1,COI\nb,x,1,unsure\n"}, "ax"),
        ({"scores": "paper,email,preference,notes\na,x,1,conflict\nb,x,-99,no conflict\n"}, "ax"),
        ({"scores": "paper,email,preference\na,x,-100\nb,x,4X\n"}, "ax"),
        ({"bids": "Submission ID/Username,x,y,\na,4,1,\nb,3,4,\n"}, "ax by"),
        ({"bids": "Username/Submission ID;a;b\nx;1;4\ny;2;\n"}, "bx"),
        ({"bids": "paper,user,bid\na,x,4\n"}, ""),
        ({"constraints": "Submission ID/Username,x,y\na,4,1\nb,3,2\n"}, "ax"),
        ({"constraints": "paper,user,bid\na,x,conflict\na,y,yes\n"}, "ax"),
        (
            {"constraints": "paper,action,email\na,conflict,x\nb,conflict,x\na,clearconflict,x\n"},
            "bx",
        ),
        ({"constraints": "a,x,clearconflict\nb,x,conflict\n"}, "bx"),
        ({"constraints": "a,x,co-author\nb,y,same lab\n"}, "ax by"),
        ({"constraints": ",x,y\na,x,\nb,,1\n"}, "ax by"),
        ({"constraints": "a,x;y\nb,z\n"}, "ax ay bz"),
        ({"constraints": 'a,"x, y",-1\n'}, "ax ay"),
        (
            {"constraints": 'reviewer,conflict_papers,authored\nx,"[a, b]",[]\nz,[],[b]\n'},
            "ax bx bz",
        ),
        ({"constraints": "paper,reviewer 1,reviewer 2\na,x,y\nb,z,\n"}, "ax ay bz"),
        ({"authors": "Paper ID,Created,Author Emails\na,today,w*; y\n"}, "ay"),
        ({"authors": "b,z\n", "reciprocal_bids": "a,x,conflict\nb,y,yes\n"}, "ax bz"),
        ({"papers": "paper,authors,conflicts\na,y,x\nb,,\n"}, "ax ay"),
        (
            {"reviewers": "id,email\nx,x@example.org\ny,\n", "constraints": "a,X@example.org\n"},
            "ax",
        ),
    ],
)
def test_conflicts_in_every_shape(read, files, conflicts):
    assert names(read(**files)) == conflicts


@pytest.mark.parametrize(
    ("files", "kind", "naming"),
    [
        ({"bids": "Submission ID/Username,x,y\na,4,5\n"}, BadFile.BAD_VALUE, "line 2, under y.* 5"),
        ({"bids": "Submission ID,x,y\na,4,1\n"}, BadFile.TWO_READINGS, "4=conflict"),
        ({"constraints": "paper,action,email\nall,conflict,x\n"}, BadFile.BAD_VALUE, "line 2"),
        (
            {"papers": 'paper\ttitle\tauthors\na\t"A\tx\nb\tB 5"\ty\n'},
            BadFile.MALFORMED,
            "line 2.*quote",
        ),
        ({"scores": "paper,reviewer,score\n~X1,a,1\n"}, BadFile.SWAPPED_COLUMNS, "line 2.*~X1"),
        (
            {"scores": NUMBERED, "constraints": "1,7\n1,2\n"},
            BadFile.SWAPPED_COLUMNS,
            "--reviewer_first",
        ),
        ({"institutions": "reviewer,institution\nU,x\n"}, BadFile.SWAPPED_COLUMNS, "line 2"),
        (
            {"scores": "paper,reviewer,one,two\n1,7,1,2\n"},
            BadFile.UNKNOWN_HEADER,
            "paper, reviewer, one, two",
        ),
        ({"scores": "paper,title,preference\n1,T,2\n"}, BadFile.MISSING_COLUMN, "no reviewer"),
        (
            {"authors": "Paper ID,Created,Who\na,today,x\n"},
            BadFile.UNKNOWN_HEADER,
            "Paper ID, Created, Who",
        ),
        ({"authors": "a,x@example.org\n"}, BadFile.NOBODY_KNOWN, "e-mail addresses"),
        ({"papers": "Work,Title\na,T\n"}, BadFile.UNKNOWN_HEADER, "Work, Title"),
        ({"scores": NUMBERED, "constraints": "1,3,2,coauthor\n"}, BadFile.EXTRA_COLUMN, "coauthor"),
        (
            {"keep": "paper,action,email\na,conflict,x\n"},
            BadFile.UNDECLARED_CONFLICT,
            "line 2.*--constraints",
        ),
        (
            {"reviewers": "id,name\nx,Al\ny,Al\n", "keep": "a,Al\n"},
            BadFile.AMBIGUOUS_ID,
            "'x', 'y'",
        ),
        (
            {"scores": "# FILE NAME: b.cat\n# DATA TYPE: cat\n1: {1},{}\n"},
            BadFile.FOREIGN_FORMAT,
            "PrefLib",
        ),
        ({"keep": '<!DOCTYPE a [<!ENTITY e "x">]><assignments/>'}, BadFile.MALFORMED, "DOCTYPE"),
        ({"keep": "<assignments><submission>"}, BadFile.MALFORMED, "XML"),
        (
            {
                "authors": as_xml_workbook({"S": [["a"]]}).replace(
                    "<Cell>", '<Cell ss:Index="99999999">'
                )
            },
            BadFile.TOO_LARGE,
            "cells",
        ),
    ],
)
def test_what_could_be_misread_is_refused(read, files, kind, naming):
    with refused(kind, naming):
        read(**files)


def test_no_advice_or_flag_gives_a_conflict_a_score(read):
    with refused(BadFile.BAD_VALUE, r"\(keen\)"):
        read(scores="a,x,1\nb,x,keen\nb,y,conflict\n")
    inputs = read("--bid_map", "conflict=5", "4=conflict", bids="a,x,conflict\na,y,4\n")
    assert names(inputs) == "ax ay"
    assert facts(inputs, AboutFile.UNUSED_CHOICE, "unused") == [["conflict"]]


def test_bids_add_to_scores_and_a_pair_without_one_can_be_assigned(read):
    inputs = read("--bid_map", "maybe=0.25", bids="a,x,no\na,y,Very High\nb,x,maybe\nb,y,Willing\n")
    assert matrix(inputs) == [[0, 3, 0], [3.25, 4.5, 5]]
    assert inputs.problem.allow_zero_scores


def test_columns_are_named_chosen_and_weighted(read):
    scores = "ms,who,one,two\n1,7,1,2\n1,8,,4\n"
    named = ["--columns", "paper=ms", "reviewer=who", "--score_columns"]
    assert matrix(read(*named, "one=2", "two", scores=scores)) == [[4, 4]]
    inputs = read(*named, "two", scores=scores)
    assert facts(inputs, AboutFile.UNREAD_COLUMNS, "headers") == [["one"]]
    with refused(BadFile.UNUSED_CHOICE, "three", unused=["three"]):
        read(*named, "two", "three", scores=scores)
    inputs = read(scores="paper,email,preference,topic_score\n1,x,2,3\n")
    assert "topic_score" in notice(inputs, AboutFile.UNREAD_COLUMNS).text


def test_rosters_decide_who_takes_part_and_on_what_terms(read):
    inputs = read(
        papers="paper,demand,track\na,2,T\nc,,U\n",
        reviewers="reviewer,min,max,track,institution\nx,1,,T,I\ny,,5,T;U,J\nw,0,1,,I\n",
        constraints="b,z,-1\n",
    )
    problem = inputs.problem
    assert (problem.papers, problem.reviewers) == (("a", "c"), ("w", "x", "y"))
    assert (problem.demands.tolist(), problem.max_papers.tolist()) == ([2, 1], [1, 2, 5])
    assert problem.min_papers.tolist() == [0, 1, 0]
    assert names(inputs) == "cx"
    assert [group.members.tolist() for group in problem.rules.groups] == [[0, 1]]
    assert read(scores="", papers="a\n", reviewers="x\ny\n").problem.shape == (1, 2)


def test_quotas_may_be_blank_or_have_a_minimum(read):
    problem = read(max_papers="Username,Min,QuotaForReview\nx,1,\ny,,1\n").problem
    assert (problem.min_papers.tolist(), problem.max_papers.tolist()) == ([1, 0, 0], [2, 1, 2])


@pytest.mark.parametrize("flag", ["authors", "keep", "demands", "max_papers", "bids"])
def test_an_empty_file_is_never_passed_over(read, flag):
    assert notice(read(**{flag: "\n"}), AboutFile.EMPTY).facts["path"].name == flag


def test_what_depends_on_an_id_without_a_score_says_so(cli, flags):
    failed = cli(*flags(constraints="gone,x,-1\n"))
    assert failed.code == 3
    assert "--papers" in failed.err.splitlines()[-1]
    result = cli(
        *flags("--allow_zero_score_assignments", constraints="a,x,-1\na,y,-1\na,z,-1\nb,w,-1\n")
    )
    assert ("a", "w") in saved_pairs()
    assert "reviewer w" in result.shown(AboutCommand.UNSCORED_IDS_ASSIGNED).text
    assert cli("check", *flags(constraints="gone,x,-1\n")).code == 3


def test_hotcrps_actions_apply_from_top_to_bottom(cli, flags, write):
    rows = "paper,action,email\na,primary,y\na,clearreview,#pc\na,primary,x\nb,secondary,z\n"
    assert json.loads(cli("audit", write("a.csv", rows), *flags(), "--json").out)["welfare"] == 6


def test_what_unpacks_past_a_limit_is_refused(read, monkeypatch):
    tables = "matcher_fairseq.sources.tables.formats"
    monkeypatch.setattr(f"{tables}.decoding.UNPACKED_AT_ONCE", 0)
    packed = gzip.compress(SCORES.encode())
    assert read(scores=packed).problem.shape == (2, 3)
    book = io.BytesIO()
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("sheet.xml", "x" * 99)
    for limit, content in [
        ("decoding.LARGEST_UNPACKED", packed),
        ("sheets.LARGEST_WORKBOOK", book.getvalue()),
        ("sheets.LARGEST_XML", as_xml_workbook({})),
    ]:
        monkeypatch.setattr(f"{tables}.{limit}", 20)
        with refused(BadFile.TOO_LARGE):
            read(scores=content)


@pytest.mark.parametrize(
    ("fault", "code", "sentence"),
    [("raise MemoryError", 4, "Out of memory"), ("os.kill(os.getpid(), 2)", 130, "Interrupted")],
)
def test_a_fault_during_start_up_gives_a_sentence(fault, code, sentence):
    script = f"""
import os, sys
class Finder:
    def find_spec(self, name, *rest):
        if name == "argparse":
            try:
                {fault}
            except BaseException as error:
                raise ImportError("a library failed") from error
sys.meta_path.insert(0, Finder())
from matcher_fairseq.cli import main
sys.exit(main(["--help"]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == code
    assert sentence in done.stderr
    assert "Traceback" not in done.stderr
