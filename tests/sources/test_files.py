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
from readings import facts, notice, refused
from scipy.sparse import csr_array, save_npz
from venues import saved_pairs

from matcher_fairseq import Problem
from matcher_fairseq.messages.kinds import AboutFile, BadFile
from matcher_fairseq.problem.kinds import BadProblem
from matcher_fairseq.settings import settings_from
from matcher_fairseq.settings.choices import Choices
from matcher_fairseq.sources import read_files
from matcher_fairseq.sources.systems import DIALECTS
from matcher_fairseq.sources.tables import Reader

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
        paths |= {kind: [paths[kind]] for kind in ("scores", "constraints") if kind in paths}
        group = "pc" if "user_group_file" in paths else None
        given = {**paths, "num_reviewers": 1, "max_papers_default": 2, "user_group": group}
        reader = reader or Reader(dialects=DIALECTS)
        return read_files(settings_from("match", given), reader).problem()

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
    ("content", "kind", "naming"),
    [
        ("a,x,1\n\nb,x,\n", BadFile.EMPTY_CELL, "line 3: the score"),
        ("a,x,1\nb,x\n", BadFile.EMPTY_CELL, "line 2: the score"),
        ("a,x\nb,x,1\n", BadFile.EMPTY_CELL, "line 1: the score"),
        ("a\nb,x,1\n", BadFile.EMPTY_CELL, "line 1: the reviewer"),
        ("paper,user,score\na,x,1\n,x,1\n", BadFile.EMPTY_CELL, "line 3: the paper"),
        ("a,x,1\nb,x,High\n", BadFile.BAD_VALUE, "line 2.*'High'.*--bid_map"),
        ("a,x,1\nb,x,NaN\n", BadFile.BAD_VALUE, "line 2: the score nan"),
        ("a,x,1\nb,x,50%\n", BadFile.BAD_VALUE, "line 2: the score '50%'"),
        ("foo,bar,baz\na,x,1\n", BadFile.UNKNOWN_HEADER, "line 1"),
        ("a,x,1\npaper,user,score\nb,x,1\n", BadFile.BAD_VALUE, "line 2: the score 'score'"),
        ("a,x,1\nb,x,1\n\n a,x,2\n", BadFile.CONTRADICTION, "line 4.*2.0.*line 1.*1.0"),
        ("a,x,0,5\nb,x,1\n", BadFile.EXTRA_COLUMN, "line 1.*'5'"),
        ("a,x,1\n" * 300 + "b,x,0,5\n", BadFile.MALFORMED, "line 301: 4 columns"),
        ("paper,user,score\na,Lee, Ann,1\n", BadFile.BAD_VALUE, "line 2"),
        ("a;x;0.5\nb;x;1,5\n", BadFile.TWO_READINGS, "line 2.*1,5"),
        ("a\tx\t1,234\n", BadFile.TWO_READINGS, "line 1.*1,234.*thousands"),
        ('a,x,1\n"b,x,1\nc,x,1\n', BadFile.MALFORMED, "line 2: a quote"),
        ("a,x,1\n" + "b" * 100_001 + ",x,1\n", BadFile.TOO_LARGE, "line 2"),
        (b"a,x,1\nb,\x81,1\n", BadFile.BAD_ENCODING, "line 2.*cp1252.*--encoding"),
        (b"a,x,1\n" * 9 + b"b,x\0,1\n", BadFile.BAD_ENCODING, "line 10: a zero byte"),
        (b"\xd0\xcf\x11\xe0", BadFile.FOREIGN_FORMAT, "xlsx"),
        (gzip.compress(b"a,x,1\n" * 99)[:-9], BadFile.UNREADABLE, "scores"),
        (b"PK\x03\x04 cut off", BadFile.MALFORMED, "xlsx"),
        (
            workbook([["a", "x", 1], [datetime.date(2030, 3, 1), "x", 1]]),
            BadFile.BAD_VALUE,
            "row 2: the paper.*2030-03-01",
        ),
        (workbook([["a", "x", 1]], [["b", "x", 1]]), BadFile.TWO_READINGS, "Sheet, Sheet1"),
        (
            parquet(["paper", "user", "score"], [["a", "x", 1.0], ["b", "x", None]]),
            BadFile.EMPTY_CELL,
            "row 2: the score",
        ),
        ("a,é,1\nb,é,1\n".encode() + b"c,\xe9,1\n", BadFile.BAD_ENCODING, "line 3.*UTF-8"),
        ("a,Мария,1\n".encode("cp1251"), BadFile.BAD_ENCODING, "line 1.*--encoding"),
        ("paper,user,score\na,x,n/a\n", BadFile.BAD_VALUE, "line 2.*'n/a'.*--bid_map"),
        ("paper,score\na,1\n", BadFile.MISSING_COLUMN, "line 1.*no reviewer"),
        ("", BadFile.NOBODY_TAKES_PART, "scores"),
        ("paper,user,score\n", BadFile.NOBODY_TAKES_PART, "scores"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else getattr(value, "name", "bytes"),
)
def test_bad_scores_name_the_file_the_line_and_the_cause(load, content, kind, naming):
    with refused(kind, naming) as caught:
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
    ("content", "kind", "naming"),
    [
        ("007,null,-1\nJosé,NA,-1\n", BadFile.SWAPPED_COLUMNS, "line 2"),
        ("paper,reviewer\nJosé,NA\n", BadFile.SWAPPED_COLUMNS, "line 2"),
        ("7,José,-1\n", BadFile.DAMAGED_ID, "line 1.*'7'.*'007'"),
        ("1000,José,-1\n", BadFile.DAMAGED_ID, "'1e3'"),
        ("NA,Jose,-1\n", BadFile.DAMAGED_ID, "'José'"),
        ("NA,Jos?,-1\n", BadFile.DAMAGED_ID, "'José'"),
        ("NA,José,-1\n".encode("mac_roman"), BadFile.DAMAGED_ID, "'José'.*--encoding"),
        ('NA,"José\n007,null\n', BadFile.MALFORMED, "line 1: a quote"),
        ("".join(f"p{n},r{n},-1\n" for n in range(5)), BadFile.NOBODY_KNOWN, "line 1"),
        ("NA,José,-1\nna,JOSÉ,0\n", BadFile.CONTRADICTION, "line 2.*0.0.*line 1"),
        ("paper,constraint\nNA,-1\n", BadFile.MISSING_COLUMN, "line 1.*no reviewer"),
        ("paper,user,conflict\nNA,José,1\nNA,null,-1\n", BadFile.TWO_READINGS, "1 and -1"),
        ("paper,user,flag\nNA,José,1\nNA,null,0\n", BadFile.EXTRA_COLUMN, "'flag'"),
    ],
)
def test_a_conflict_that_might_not_apply_is_refused(load, content, kind, naming):
    with refused(kind, naming):
        load(only=["scores"], constraints=content)


def test_swapped_columns_are_noticed_where_both_ids_are_numbers(load):
    scores = text([[p, r, 1] for p in range(3) for r in range(9)])
    with refused(BadFile.SWAPPED_COLUMNS, place="line 2"):
        load(only=(), scores=scores, constraints="1,2,-1\n7,0,-1\n")


def test_ids_that_differ_only_in_case(load):
    reader, scores = Reader(), "a,Bob,1\na,bob,1\n"
    problem = load(reader, only=(), scores=scores, constraints="a,bob,-1\n")
    assert named_pairs(problem, problem.conflicts) == {("a", "bob"), ("a", "Bob")}
    assert facts(reader, AboutFile.TWIN_IDS, "twins") == [[["Bob", "bob"]]]
    with refused(BadFile.AMBIGUOUS_ID, "'Bob', 'bob'"):
        load(only=(), scores=scores, constraints="a,BOB,1\n")


def test_unknown_ids_are_counted_with_examples(load):
    reader = Reader()
    problem = load(reader, only=["scores"], constraints="NA,null\nNA,u\nNA,v\n", demands="gone,1\n")
    unknown = {
        each.facts["noun"]: each for each in reader.notices if each.kind is AboutFile.UNKNOWN_IDS
    }
    assert unknown["reviewer"].facts["ids"] == ["u", "v"]
    assert re.search("2 .*u, v", unknown["reviewer"].text)
    assert problem.shape == (3, 4)
    assert unknown["paper"].facts["ids"] == ["gone"]
    assert re.search("1 .*gone", unknown["paper"].text)
    assert load(reader, only=["scores"], constraints="NA,u,-1\n").shape == (3, 5)
    assert facts(reader, AboutFile.NEW_IDS, "ids") == [["u"]]


def test_a_code_page_is_never_guessed_silently(load):
    reader, content = Reader(), "a,Łukasz,1\n".encode("cp1250")
    load(reader, only=(), scores=content)
    guess = notice(reader, AboutFile.GUESSED_ENCODING)
    assert re.search("Windows-1252: line 1 .*--encoding", guess.text)
    assert load(Reader(Choices(encoding="cp1250")), only=(), scores=content).reviewers == (
        "Łukasz",
    )
    with refused(BadFile.DAMAGED_ID, "Łukasz"):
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
    ("content", "kind", "naming"),
    [
        (saved(np.save, np.array([[{}]])), BadFile.MALFORMED, "NumPy"),
        (saved(np.savez, scores=np.array([[{}]])), BadFile.MALFORMED, "NumPy"),
        (saved(np.save, np.ones(3)), BadFile.MALFORMED, "papers x reviewers"),
        (saved(np.save, [[1, np.nan]]), BadFile.BAD_VALUE, r"cell \[0, 1\]"),
        (saved(np.savez, a=[[1]], b=[[1]]), BadFile.TWO_READINGS, "a, b"),
    ],
    ids=range(5),
)
def test_bad_matrices(load, content, kind, naming):
    with refused(kind, naming):
        load(only=(), scores=content)


def test_limits(cli):
    with refused(BadProblem.TOO_MANY_PARTICIPANTS, "1,000,001 papers", value=1_000_001):
        Problem(csr_array((1_000_001, 1)), 1, 1)
    with refused(BadProblem.DEMAND_TOO_HIGH, "1,001 reviews", value=1001):
        Problem([[1]], 1001, 1)
    assert "above the limit" in cli("--scores", "unread.csv", "--num_reviewers", 1001).err


def test_bid_words_add_to_scores_under_another_spelling_of_the_ids(cli, write):
    files = (
        write("s.csv", "a,Bob,0.5\na,Cy,0.6\n"),
        write("b.csv", "paper;user;bid\nA;BOB;very high\na;Cy;\n"),
    )
    flags = ["--scores", *files, "--num_reviewers", 1, "--max_papers_default", 1]
    assert "--bid_map" in cli(*flags).shown(BadFile.BAD_VALUE).text
    assert "Total score  1.5" in cli(*flags, "--bid_map", "Very High=1", "=0").out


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
    assert notice(reader, AboutFile.EMPTY).facts["path"].name == "constraints"


@pytest.mark.parametrize(
    ("files", "kind", "naming"),
    [
        ({"authors": "NA,José,null\n"}, BadFile.EXTRA_COLUMN, "line 1: null"),
        (
            {"constraints": "paper,user,user 2\nNA,José,null\n"},
            BadFile.EXTRA_COLUMN,
            "line 2: null",
        ),
        ({"institutions": "null,A,B\n"}, BadFile.EXTRA_COLUMN, "line 1.*'B'"),
        ({"constraints": "NA,null\npaper,user\nNA,José\n"}, BadFile.TWO_READINGS, "line 1"),
        ({"constraints": "paper,user,score\nNA,null,0.0\n"}, BadFile.EXTRA_COLUMN, "'score'"),
        (
            {"constraints": "paper,user,conflict\nNA,null,1.0\n007,null,-1.0\n"},
            BadFile.TWO_READINGS,
            "1 and -1",
        ),
        (
            {"constraints": parquet(["a", "b", "conflict"], [["NA", "null", 1]])},
            BadFile.UNKNOWN_HEADER,
            "a, b, conflict",
        ),
        (
            {"constraints": saved(np.save, np.eye(3, 4, dtype=int))},
            BadFile.TWO_READINGS,
            "forced pair",
        ),
        ({"constraints": saved(np.save, np.eye(3, 4, dtype=bool))}, BadFile.UNKNOWN_ID, "matrix"),
        (
            {"scores": "paper,user,score,constraint\na,x,1,-1\n"},
            BadFile.EXTRA_COLUMN,
            "'constraint'",
        ),
        ({"scores": "a,x,1,maybe a conflict\n"}, BadFile.EXTRA_COLUMN, "line 1"),
        (
            {"scores": saved(np.savez, scores=[[1]], constraints=[[-1]])},
            BadFile.EXTRA_COLUMN,
            "array constraints",
        ),
        ({"scores": saved(np.savez, format=1)}, BadFile.MALFORMED, "NumPy"),
        ({"keep": '{"a": ' + "1" * 5000 + "}"}, BadFile.MALFORMED, "JSON"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else None,
)
def test_what_would_be_lost_unread_is_refused(load, files, kind, naming):
    with refused(kind, naming):
        load(only=["scores"], **files)


def test_a_second_scores_file_cannot_bring_in_a_damaged_id(cli, write):
    files = write("s.csv", "007,José,1\n"), write("b.csv", "007,Jose,1\n")
    result = cli("--scores", *files, "--max_papers_default", 1)
    assert "'José'" in result.shown(BadFile.DAMAGED_ID).text
