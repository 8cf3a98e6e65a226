"""Each system's folder, from its export to its import."""

import gzip
import json
import random
from pathlib import Path
from xml.etree import ElementTree

import exports
import pytest
from exports import EXPORTS, as_text, as_xml_workbook, mail
from readings import ANN, BOB, barred, lines
from venues import saved_pairs

from matcher_fairseq import InputError, read_problem
from matcher_fairseq.messages.kinds import BadFile
from matcher_fairseq.sources.systems import FORMATS

ONE_EACH = ["--num_reviewers", 1, "--max_papers_default", 1]
RESAVED = {
    "as exported": lambda rows: as_text(rows).encode(),
    "by Excel in Germany": lambda rows: as_text(rows, ";").replace("\n", "\r\n").encode("cp1252"),
    "as Unicode text": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "with a mark, packed": lambda rows: gzip.compress(as_text(rows).encode("utf-8-sig")),
}


def save(folder, files, form=RESAVED["as exported"]):
    folder.mkdir(exist_ok=True)
    for name, rows in files.items():
        (folder / name).write_bytes(form(rows))
    return folder


@pytest.mark.parametrize("form", RESAVED)
@pytest.mark.parametrize("export", EXPORTS)
def test_from_the_export_to_the_import_and_back(cli, tmp_path, export, form):
    system, files, spell = EXPORTS[export]
    flags = ["--from", system, save(tmp_path / "in", files(), RESAVED[form]), *ONE_EACH]
    expected = [(paper, spell(name)) for paper, name in exports.BEST]
    result = cli(*flags, "--solver", "TPMS")
    assert saved_pairs() == expected
    assert "3 papers, 4 reviewers, 3 conflicts" in result.err
    assert json.loads(cli("audit", FORMATS[system].whole.name, *flags, "--json").out)["valid"]
    assert "Forced pairs: 3" in cli(*flags, "--keep", FORMATS[system].whole.name).err
    assert saved_pairs() == expected


def shuffled(rows, rng, has_header):
    header, body = (rows[:1], rows[1:]) if has_header else ([], rows[:])
    rng.shuffle(body)
    order = list(range(len(rows[0])))
    if has_header or rng.random() < 0.1:
        rng.shuffle(order)
    case = [rng.choice([str, str.upper, str.lower, str.title]) for _ in range(2)]
    return [[case[row in header](row[place]) for place in order] for row in header + body]


@pytest.mark.parametrize("export", EXPORTS)
def test_however_it_is_shuffled_each_conflict_is_honoured_or_the_run_refused(tmp_path, export):
    system, files, spell = EXPORTS[export]
    declared = {(p, spell(name)) for p, name in exports.CONFLICTS | exports.AUTHORS}
    read = 0
    for seed in range(40):
        rng = random.Random(seed)
        mixed = {n: shuffled(rows, rng, "short" not in export) for n, rows in files().items()}
        try:
            problem = read_problem(from_=(system, save(tmp_path, mixed)), max_papers_default=1)
        except InputError:
            continue
        pairs = zip(problem.conflicts.rows, problem.conflicts.columns, strict=True)
        assert {(problem.papers[p], problem.reviewers[r].lower()) for p, r in pairs} == declared, (
            seed
        )
        read += 1
    assert read >= 20


def test_cmts_xls_has_a_sheet_per_track(cli, tmp_path):
    files = exports.cmt()
    header, *rows = files.pop("Papers.txt")
    sheets = {"Main": [header, *rows[:2]], "Demos": [header, rows[2]]}
    (save(tmp_path / "in", files) / "Papers.xls").write_text(as_xml_workbook(sheets))
    assert (
        "3 papers, 4 reviewers, 3 conflicts" in cli("check", "--from", "cmt", "in", *ONE_EACH).out
    )
    assert list(tmp_path.iterdir()) == [tmp_path / "in"]


def test_scores_under_other_names_and_a_list_of_who_is_left(cli, tmp_path, write):
    flags = ["--from", "easychair", save(tmp_path / "in", exports.easychair_short()), *ONE_EACH]
    cli(*flags, "--scores", write("s.csv", f"{mail('kit')},3,9\n"))
    assert ("3", "3") in saved_pairs()
    left = write("left.csv", as_text([[mail(name)] for name in ("ida", "kit", "lu")]))
    assert "3 reviewers, 3 conflicts" in cli("check", *flags, "--reviewers", left).out


def test_a_folder_that_is_not_the_systems_or_has_conflicts_unread(cli, tmp_path):
    folder = save(tmp_path / "in", exports.cmt())
    assert "hotcrp" in cli("--from", "hotcrp", folder).shown(BadFile.NOT_AN_EXPORT).text
    save(folder, {"more conflicts 2030.csv": [["1", mail("jo")]]})
    flags = ["check", "--from", "cmt", folder, *ONE_EACH]
    unused = cli(*flags).shown(BadFile.UNUSED_FILE)
    assert unused.facts["names"] == ["more conflicts 2030.csv"]
    assert "--constraints" in unused.text
    assert "4 conflicts" in cli(*flags, "--constraints", folder / "more conflicts 2030.csv").out


def test_ids_stay_text_in_xml_and_one_that_a_form_cannot_hold_is_refused_first(cli, write):
    flags = ["--scores", write("s.csv", as_text([['<a b="c">&', "x:'y", 1]])), *ONE_EACH]
    unfit = cli(*flags, "--format", "softconf").shown(BadFile.ID_DOES_NOT_FIT_FORMAT)
    assert unfit.facts["id"] == '<a b="c">&'
    assert not Path("assignments.json").exists()
    assert cli(*flags, "--format", "cmt").code == 0
    (submission,) = ElementTree.parse("assignments-cmt.xml").getroot()
    assert (submission.get("submissionId"), submission[0].get("email")) == ('<a b="c">&', "x:'y")


def easychair_export(committee, author):
    """Return an export with these members and Bob, in which paper 1 has this author."""
    columns = "person #,first name,last name,email"
    name = " ".join(author.split(",")[1:3])
    return {
        "committee.csv": lines(f"#,{columns}", *committee, f"12,502,Bob,Birch,{BOB}"),
        "author.csv": lines(f"submission #,{columns}", f"1,{author}", "2,902,Y,Yew,y@far.example"),
        "submission.csv": lines("#,title,authors", f"1,On owls,{name}", "2,On bats,Y Yew"),
    }


ANN_TWICE = easychair_export(
    [f"11,501,Ann,Ash,{ANN}", "13,501,Ann,Ash,aa@mail.example"], f"501,Ann,Ash,{ANN}"
)


def test_one_person_with_two_easychair_ids_is_barred_under_both(read_folder):
    inputs = read_folder("easychair", ANN_TWICE | {"conflict.csv": "13,2\n"})
    assert barred(inputs) == {"1": {"11", "13"}, "2": {"11", "13"}}


def test_and_takes_one_seat_on_a_paper_at_most(read_folder):
    problem = read_folder("easychair", ANN_TWICE, "--num_reviewers", 2).problem
    (group,) = problem.rules.groups
    assert [problem.reviewers[member] for member in group.members] == ["11", "13"]
    assert group.most == 1


def test_in_the_short_export_the_address_shows_that_they_are_one(read_folder):
    export = {
        "reviewer.csv": lines(f"11,Ann Ash,{ANN},pc", f"12,Bo,{BOB},pc", f"14,Ann Ash,{ANN},pc"),
        "bid.csv": lines("11,101,yes", "14,101,yes", "12,102,yes"),
    }
    inputs = read_folder("easychair", export, authors=f"paper,author\n101,{ANN}\n")
    assert barred(inputs) == {"101": {"11", "14"}}


def test_easychairs_person_number_tells_namesakes_apart(read_folder):
    wei = "501,Wei,Wang,wei@north.example"
    export = easychair_export([f"11,{wei}", "13,503,Wei,Wang,ww@west.example"], wei)
    assert barred(read_folder("easychair", export)) == {"1": {"11"}}
