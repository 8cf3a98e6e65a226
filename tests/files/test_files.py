"""Files as people really save them give the clean file's result, or an error naming the place."""

import csv
import datetime
import gzip
import io
import json
import re
import unicodedata
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest
from scipy.sparse import csr_array, save_npz
from venues import saved_pairs

from matcher_fairseq import InputError, Problem
from matcher_fairseq.files.rule_files import RuleFiles
from matcher_fairseq.files.sources import VenueFiles
from matcher_fairseq.files.systems.table import DIALECTS
from matcher_fairseq.files.tables.choices import Choices
from matcher_fairseq.files.tables.reader import Reader
from matcher_fairseq.files.venue_files import read_venue

PAPERS, REVIEWERS = ["007", "1e3", "NA"], ["Ann Lee", "José", "null", "x@example.org"]
TABLES = {
    "scores": (
        ["Paper ID", "Reviewer", "Score"],
        [
            [p, r, round(0.15 + i / 8 - j / 16, 4)]
            for i, p in enumerate(PAPERS)
            for j, r in enumerate(REVIEWERS)
        ],
    ),
    "constraints": (
        ["submission", "user_id", "constraint"],
        [["007", "José", -1], ["NA", "null", 1]],
    ),
    "max_papers": (["E-mail", "Max Papers"], [["José", 1], ["null", 3]]),
    "demands": (["paper", "count"], [["1e3", 2], ["007", 0]]),
    "user_group_file": (
        ["group", "member"],
        [["pc", r] for r in REVIEWERS[:3]] + [["ac", REVIEWERS[3]]],
    ),
    "keep": (["forum", "profile id"], [["1e3", "José"], ["1e3", "Ann Lee"]]),
    "authors": (["paper", "author"], [["NA", "José"], ["007", "Ann Lee"]]),
    "institutions": (["reviewer", "affiliation"], [[r, "Université X"] for r in REVIEWERS]),
}


def text(rows, separator=",", end="\n", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, quoting=quoting).writerows(rows)
    return out.getvalue()


def workbook(*sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def parquet(header, rows):
    out = io.BytesIO()
    pyarrow.parquet.write_table(
        pa.table(dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))), out
    )
    return out.getvalue()


def with_decimal_commas(rows):
    return [
        [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row]
        for row in rows
    ]


FORMS = {
    "header": lambda h, rows: text([h, *rows]),
    "upper-case header, reversed": lambda h, rows: text(
        [row[::-1] for row in [[c.upper() for c in h], *rows]]
    ),
    "more columns": lambda h, rows: text([["Note", *h], *(['a, "b"\nc', *row] for row in rows)]),
    "title": lambda h, rows: "Export, 2030\n\n" + text([h, *rows]),
    "title, no header": lambda h, rows: "Our export\n" + text(rows),
    "mark": lambda h, rows: text(rows).encode("utf-8-sig"),
    "mark, quoted header": lambda h, rows: text([h, *rows], quoting=csv.QUOTE_ALL).encode(
        "utf-8-sig"
    ),
    "utf-16, tabs": lambda h, rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda h, rows: text(rows).encode("utf-16-be"),
    "windows": lambda h, rows: text(rows, end="\r\n").encode("cp1252"),
    "old mac, no last line end": lambda h, rows: text(rows, end="\r")[:-1],
    "semicolons": lambda h, rows: text(with_decimal_commas(rows), ";"),
    "excel's hint": lambda h, rows: "sep=;\n" + text(with_decimal_commas([h, *rows]), ";"),
    "quoted decimal commas": lambda h, rows: text(with_decimal_commas(rows)),
    "spaces": lambda h, rows: text([[f" {cell}\xa0" for cell in row] for row in [h, *rows]]),
    "spaces before quotes": lambda h, rows: text(rows, quoting=csv.QUOTE_ALL).replace(
        '","', '", "'
    ),
    "blank rows": lambda h, rows: "\n  \n" + text(rows).replace("\n", "\n\n,,\n \n"),
    "empty cells": lambda h, rows: text([[""] * len(h), h, *rows, [""] * len(h)]),
    "trailing separators": lambda h, rows: text([[*row, ""] for row in rows]),
    "repeated rows": lambda h, rows: text(rows[::-1] + rows),
    "gzip": lambda h, rows: gzip.compress(text([h, *rows]).encode()),
    "xlsx": lambda h, rows: workbook([["Our export"], [], h, *rows]),
    "xlsx, no header": lambda h, rows: workbook(rows, []),
    "parquet": lambda h, rows: parquet(h[::-1], [row[::-1] for row in rows]),
}


@pytest.fixture
def load(write):
    """The problem from the clean files, with some of them replaced."""

    def load(reader=None, only=tuple(TABLES), **contents):
        paths = {
            kind: write(kind, contents.get(kind, text(TABLES[kind][1])))
            for kind in {*only, *contents}
        }
        rules = RuleFiles(
            **{kind: paths.pop(kind) for kind in ("authors", "institutions") if kind in paths}
        )
        paths |= {kind: [paths[kind]] for kind in ("scores", "constraints") if kind in paths}
        group = "pc" if "user_group_file" in paths else None
        files = VenueFiles(**paths, num_reviewers=1, max_papers_default=2, user_group=group)
        return read_venue(files, rules, reader or Reader(dialects=DIALECTS)).problem

    return load


def named_pairs(problem, pairs):
    return {
        (problem.papers[p], problem.reviewers[r])
        for p, r in zip(pairs.rows, pairs.columns, strict=True)
    }


def contents(problem):
    return (
        problem.papers,
        problem.reviewers,
        problem.scores.block(slice(0, problem.shape[0])).tolist(),
        problem.demands.tolist(),
        problem.max_papers.tolist(),
        [named_pairs(problem, pairs) for pairs in (problem.conflicts, problem.forced)],
        [(str(group), group.members.tolist()) for group in problem.rules.groups],
    )


def test_the_clean_files(load):
    papers, reviewers, scores, demands, maximums, (conflicts, forced), groups = contents(load())
    assert (list(papers), list(reviewers)) == (PAPERS, REVIEWERS[:3])
    assert (scores[2], demands, maximums) == ([0.4, 0.3375, 0.275], [0, 2, 1], [2, 1, 3])
    assert conflicts == {("007", "José"), ("NA", "José"), ("007", "Ann Lee")}
    assert len(forced) == 3
    assert groups == [("at most 1 of Université X", [0, 1, 2])]


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_file_in_every_form(load, form):
    expected = contents(load())
    for kind, table in TABLES.items():
        assert contents(load(**{kind: FORMS[form](*table)})) == expected, kind


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,x,1\n\nb,x,\n", "line 3: the score is empty"),
        ("a,x,1\nb,x\n", "line 2: the score is empty"),
        ("a,x\nb,x,1\n", "line 1: the score is empty"),
        ("a\nb,x,1\n", "line 1: the reviewer is empty"),
        ("paper,user,score\na,x,1\n,x,1\n", "line 3: the paper is empty"),
        ("a,x,1\nb,x,High\n", "line 2: the score 'High' is not a number.*--bid_map"),
        ("a,x,1\nb,x,NaN\n", "line 2: the score nan is not a finite"),
        ("a,x,1\nb,x,50%\n", "line 2: the score '50%'"),
        ("foo,bar,baz\na,x,1\n", "line 1.*if this row is a header"),
        ("a,x,1\npaper,user,score\nb,x,1\n", "line 2: the score 'score'"),
        ("a,x,1\nb,x,1\n\n a,x,2\n", "line 4: the score is 2.0, but line 1 gives 1.0"),
        ("a,x,0,5\nb,x,1\n", "line 1: an extra column holds '5'"),
        ("a,x,1\n" * 300 + "b,x,0,5\n", "line 301: 4 columns"),
        ("paper,user,score\na,Lee, Ann,1\n", "line 2"),
        ("a;x;0.5\nb;x;1,5\n", "line 2: the comma in the score 1,5"),
        ("a\tx\t1,234\n", "line 1: the comma.*thousands"),
        ('a,x,1\n"b,x,1\nc,x,1\n', "line 2: a quote"),
        ("a,x,1\n" + "b" * 100_001 + ",x,1\n", "line 2: longer than the limit"),
        (b"a,x,1\nb,\x81,1\n", "line 2: this is not valid cp1252; give --encoding"),
        (b"a,x,1\n" * 9 + b"b,x\0,1\n", "line 10: a zero byte"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (gzip.compress(b"a,x,1\n" * 99)[:-9], "cannot be read"),
        (b"PK\x03\x04 cut off", "cannot be read as an .xlsx"),
        (
            workbook([["a", "x", 1], [datetime.date(2030, 3, 1), "x", 1]]),
            "row 2: the paper has become the date",
        ),
        (workbook([["a", "x", 1]], [["b", "x", 1]]), "has data on the sheets"),
        (
            parquet(["paper", "user", "score"], [["a", "x", 1.0], ["b", "x", None]]),
            "row 2: the score is empty",
        ),
        ("a,é,1\nb,é,1\n".encode() + b"c,\xe9,1\n", "line 3: a byte that is not UTF-8"),
        ("a,Мария,1\n".encode("cp1251"), "line 1: neither UTF-8 nor Western; give --encoding"),
        ("paper,user,score\na,x,n/a\n", "line 2: the score 'n/a' is not a number; if these"),
        ("paper,score\na,1\n", "line 1: the header has no reviewer"),
        ("", "There are no scores"),
        ("paper,user,score\n", "There are no scores"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_bad_scores_name_the_file_the_line_and_the_cause(load, content, message):
    with pytest.raises(InputError, match=message) as caught:
        load(only=(), scores=content)
    assert "scores" in str(caught.value)


@pytest.mark.parametrize(
    "spelling", ["JOSÉ", " jo sé", unicodedata.normalize("NFD", "José"), "José\u200b", "\uff2aosé"]
)
def test_a_conflict_applies_however_its_id_is_spelled(load, spelling):
    problem = load(only=["scores"], constraints=f"na,{spelling},-1\n")
    assert named_pairs(problem, problem.conflicts) == {("NA", "José")}
    assert problem.shape == (3, 4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("007,null,-1\nJosé,NA,-1\n", "line 2: the columns seem swapped"),
        ("paper,reviewer\nJosé,NA\n", "line 2: the columns seem swapped"),
        ("7,José,-1\n", "line 1: the paper '7' is unknown, but looks like '007'"),
        ("1000,José,-1\n", "looks like '1e3'"),
        ("NA,Jose,-1\n", "looks like 'José'"),
        ("NA,Jos?,-1\n", "looks like 'José'"),
        ("NA,José,-1\n".encode("mac_roman"), "looks like 'José'.*--encoding"),
        ('NA,"José\n007,null\n', "line 1: a quote"),
        ("".join(f"p{n},r{n},-1\n" for n in range(5)), "no row of this file names a known"),
        ("NA,José,-1\nna,JOSÉ,0\n", "line 2: the constraint is 0.0, but line 1"),
        ("paper,constraint\nNA,-1\n", "line 1: the header has no reviewer"),
        ("paper,user,conflict\nNA,José,1\nNA,null,-1\n", "both 1 and -1"),
        ("paper,user,flag\nNA,José,1\nNA,null,0\n", "does the column 'flag' mark conflicts"),
    ],
)
def test_a_conflict_that_might_not_apply_is_refused(load, content, message):
    with pytest.raises(InputError, match=message):
        load(only=["scores"], constraints=content)


def test_swapped_columns_are_noticed_where_both_ids_are_numbers(load):
    scores = text([[p, r, 1] for p in range(3) for r in range(9)])
    with pytest.raises(InputError, match="line 2: the columns seem swapped"):
        load(only=(), scores=scores, constraints="1,2,-1\n7,0,-1\n")


def test_ids_that_differ_only_in_case(load):
    reader, scores = Reader(), "a,Bob,1\na,bob,1\n"
    problem = load(reader, only=(), scores=scores, constraints="a,bob,-1\n")
    assert named_pairs(problem, problem.conflicts) == {("a", "bob"), ("a", "Bob")}
    assert "share their conflicts" in reader.notices[0].text
    with pytest.raises(InputError, match="could be any of 'Bob', 'bob'"):
        load(only=(), scores=scores, constraints="a,BOB,1\n")


def test_unknown_ids_are_counted_with_examples(load):
    reader = Reader()
    problem = load(reader, only=["scores"], constraints="NA,null\nNA,u\nNA,v\n", demands="gone,1\n")
    assert "2 unknown reviewers, ignored: u, v" in reader.notices[1].text
    assert problem.shape == (3, 4)
    assert "1 unknown paper, ignored: gone" in reader.notices[0].text
    assert load(reader, only=["scores"], constraints="NA,u,-1\n").shape == (3, 5)
    assert "they take part" in reader.notices[2].text


def test_a_code_page_is_never_guessed_silently(load):
    reader, content = Reader(), "a,Łukasz,1\n".encode("cp1250")
    load(reader, only=(), scores=content)
    assert re.search("Windows-1252: line 1 .*--encoding", reader.notices[0].text)
    assert load(Reader(Choices(encoding="cp1250")), only=(), scores=content).reviewers == (
        "Łukasz",
    )
    with pytest.raises(InputError, match="looks like"):
        load(only=(), scores=content, constraints="a,Łukasz,-1\n")


HOTCRP = """paper,title,given_name,family_name,email,conflict,preference,topic_score
1,"On A, B",Ann,Lee,ann@example.org,,20,3
1,"On A, B",Bo,Wu,bo@example.org,conflict,,1
2,Other,Bo,Wu,bo@example.org,,-5,
"""


def test_other_systems_layouts(load):
    problem = load(only=(), scores=HOTCRP)
    assert contents(problem)[2] == [[20, 0], [0, -5]]
    expertise = (
        "entityA,entityB,score\n1,bo@example.org,0.5\n1,ann@example.org,1\n2,bo@example.org,1\n"
    )
    cmt = "# Paper ID\tReviewer Email\n1\tBO@example.org\n"
    marked = "paper,user,conflict\n1,bo@example.org,1\n2,bo@example.org,0\n"
    for other in (
        problem,
        *(load(only=(), scores=expertise, constraints=c) for c in (HOTCRP, cmt, marked)),
    ):
        assert named_pairs(other, other.conflicts) == {("1", "bo@example.org")}
        assert not len(other.forced)


def test_a_number_that_excel_shows_with_zeros_keeps_them(load):
    book, out = openpyxl.load_workbook(io.BytesIO(workbook([[7, 12.0, 0.5]]))), io.BytesIO()
    book.active["A1"].number_format = "000"
    book.save(out)
    assert contents(load(only=(), scores=out.getvalue()))[:3] == (("007",), ("12",), [[0.5]])


def saved(save, *args, **arrays):
    out = io.BytesIO()
    save(out, *args, **arrays)
    return out.getvalue()


def test_matrices(load):
    scores = np.random.default_rng(0).random((12, 3)).round(1)
    conflicts = np.eye(12, 3, dtype=bool)
    expected = contents(Problem(scores, 1, 2, conflicts=conflicts))
    assert (
        contents(load(only=(), scores=saved(np.savez, scores=scores, conflicts=conflicts)))
        == expected
    )
    for matrix in (saved(np.save, scores), saved(save_npz, csr_array(scores))):
        assert (
            contents(load(only=(), scores=matrix, constraints=saved(np.save, conflicts)))
            == expected
        )
    named = load(
        only=(), scores=saved(np.savez, scores=[[1, 2]], papers=["a"], reviewers=["y", "x"])
    )
    assert contents(named)[:3] == (("a",), ("x", "y"), [[2, 1]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(np.save, np.array([[{}]])), "plain NumPy arrays"),
        (saved(np.savez, scores=np.array([[{}]])), "plain NumPy arrays"),
        (saved(np.save, np.ones(3)), "papers x reviewers"),
        (saved(np.save, [[1, np.nan]]), r"cell \[0, 1\]"),
        (saved(np.savez, a=[[1]], b=[[1]]), "one named scores"),
    ],
    ids=range(5),
)
def test_bad_matrices(load, content, message):
    with pytest.raises(InputError, match=message):
        load(only=(), scores=content)


def test_limits(cli):
    with pytest.raises(InputError, match="1,000,001 papers; the limit"):
        Problem(csr_array((1_000_001, 1)), 1, 1)
    with pytest.raises(InputError, match="demands 1,001 reviews; the limit"):
        Problem([[1]], 1001, 1)
    assert "above the limit" in cli("--scores", "unread.csv", "--num_reviewers", 1001).err


def test_bid_words_add_to_scores_under_another_spelling_of_the_ids(cli, write):
    files = (
        write("s.csv", "a,Bob,0.5\na,Cy,0.6\n"),
        write("b.csv", "paper;user;bid\nA;BOB;very high\na;Cy;\n"),
    )
    flags = ["--scores", *files, "--num_reviewers", 1, "--max_papers_default", 1]
    assert "--bid_map" in cli(*flags).err
    assert "Welfare      1.5" in cli(*flags, "--bid_map", "Very High=1", "=0").out


@pytest.mark.parametrize(
    "encode", [lambda s: s.encode("utf-16"), lambda s: gzip.compress(s.encode("utf-8-sig"))]
)
def test_json_goes_through_the_same_reader(cli, write, encode):
    flags = [
        "--scores",
        write("s.csv", "a,José,0.5\na,Cy,0.6\n"),
        "--num_reviewers",
        1,
        "--max_papers_default",
        1,
    ]
    rule = {"Senior": {"comparator": ">=", "bound": 1, "members": ["JOSÉ"]}}
    cli(
        *flags,
        "--attribute_constraints",
        write("rule", encode(json.dumps(rule, ensure_ascii=False))),
    )
    assert saved_pairs() == [("a", "José")]
    assert (
        cli("audit", write("saved", encode(Path("assignments.json").read_text())), *flags).code == 0
    )


def test_written_csv_is_safe_in_a_spreadsheet_and_reads_back(cli, write):
    ids = ["=1+1", "'=1+1", "+a", "-b", "@c", "x;=2", 'q"r,s', "007", "é"]
    scores = write("s.csv", text([[p, r, 1 + (p == r)] for p in ids for r in ids]))
    flags = ["--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1]
    assert cli(*flags, "--solver", "GRRR", "--format", "csv", "hotcrp").code == 0
    for name in ("assignments.csv", "assignments-hotcrp.csv", "order.csv"):
        rows = list(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
        assert len(rows) == 10
        assert not [cell for row in rows for cell in row if cell[0] in "=+-@"]
    assert (
        Path("assignments-hotcrp.csv")
        .read_text("utf-8")
        .startswith("paper,action,email\n''=1+1,primary,")
    )
    for name in ("assignments.csv", "assignments-hotcrp.csv"):
        figures = json.loads(cli("audit", name, *flags, "--json").out)
        assert figures["valid"]
        assert figures["welfare"] == 18
    assert cli(*flags, "--solver", "RRR", "--order", "order.csv").code == 0


def test_an_empty_conflicts_file_gets_a_warning(load):
    reader = Reader()
    load(reader, only=["scores"], constraints="")
    assert "has no rows" in reader.notices[0].text


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"authors": "NA,José,null\n"}, "line 1: null is in an extra column"),
        ({"constraints": "paper,user,user 2\nNA,José,null\n"}, "line 2: null is in an extra"),
        ({"institutions": "null,A,B\n"}, "line 1: an extra column holds 'B'"),
        ({"constraints": "NA,null\npaper,user\nNA,José\n"}, "line 1: a row of data above"),
        ({"constraints": "paper,user,score\nNA,null,0.0\n"}, "does the column 'score' mark"),
        ({"constraints": "paper,user,conflict\nNA,null,1.0\n007,null,-1.0\n"}, "both 1 and -1"),
        ({"constraints": parquet(["a", "b", "conflict"], [["NA", "null", 1]])}, "has the columns"),
        ({"constraints": saved(np.save, np.eye(3, 4, dtype=int))}, "a conflict or a forced pair"),
        ({"constraints": saved(np.save, np.eye(3, 4, dtype=bool))}, "a matrix without ids"),
        ({"scores": "paper,user,score,constraint\na,x,1,-1\n"}, "does the column 'constraint'"),
        ({"scores": "a,x,1,maybe a conflict\n"}, "line 1: an extra column"),
        ({"scores": saved(np.savez, scores=[[1]], constraints=[[-1]])}, "would be ignored"),
        ({"scores": saved(np.savez, format=1)}, "plain NumPy arrays"),
        ({"keep": '{"a": ' + "1" * 5000 + "}"}, "cannot be read as JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)
def test_what_would_be_lost_unread_is_refused(load, files, message):
    with pytest.raises(InputError, match=message):
        load(only=["scores"], **files)


def test_a_second_scores_file_cannot_bring_in_a_damaged_id(cli, write):
    files = write("s.csv", "007,José,1\n"), write("b.csv", "007,Jose,1\n")
    assert "looks like 'José'" in cli("--scores", *files, "--max_papers_default", 1).err
