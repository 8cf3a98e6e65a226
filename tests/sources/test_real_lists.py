"""Lists as chairs really keep them: each author is found, and no two people become one."""

import json

import pytest
from exports import as_text
from readings import (
    ADDRESSES,
    ANN,
    BOB,
    CYD,
    NAMES,
    barred,
    facts,
    ids,
    kinds,
    lines,
    notice,
    refused,
    scores_for,
)

from matcher_fairseq.messages.kinds import AboutFile, BadFile

COMMITTEE = {
    "scores": scores_for(ADDRESSES),
    "reviewers": as_text([["email", "name"], *zip(ADDRESSES, NAMES, strict=True)]),
}
XYZ = ({"a", "b"}, {"x", "y", "z"})


@pytest.mark.parametrize(
    "columns",
    [
        {
            "Author 1 - first": "Zoe",
            "Author 1 - last": "Zell",
            "Author 2 - first": "Ann",
            "Author 2 - last": "Ash",
        },
        {
            "Author 2 - last": "Ash",
            "Author 1 - first": "Zoe",
            "Author 2 - first": "Ann",
            "Author 1 - last": "Zell",
        },
        {"First Name 1": "Ann", "Last Name 1": "Ash"},
        {"Contact given name": "Ann", "Contact family name": "Ash"},
        {"Authors": "Zoe Zell: Physics, West University; Ann Ash: North, Norway"},
        {"Authors": "Zoe Zell: Physics, West University, Ann Ash: North"},
        {"Authors": "Zoe Zell and Ann Ash: North University"},
        {"Authors": "Team Owl: Zoe Zell, Ann Ash"},
        {"Authors": "Corresponding author: Ann Ash"},
        {"Speakers": "Zoe Zell, Ann Ash"},
        {"Author emails": "zoe@west.example", "Presenter": "Ash, Ann"},
    ],
)
def test_an_author_never_gets_their_own_paper(read, columns):
    papers = as_text([["paper", *columns], ["a", *columns.values()], ["b"]])
    assert barred(read(**COMMITTEE, papers=papers)) == {"a": {ANN}}


def test_an_affiliation_after_a_colon_is_no_author(read):
    papers = 'paper,authors\na,"Zoe Zell: Physics, West University; Ann Ash: North"\nb,\n'
    assert read(**COMMITTEE, papers=papers).facts.papers["a"].authors == ("Zoe Zell", ANN)


@pytest.mark.parametrize(
    ("columns", "header"),
    [
        ({"Team": "Zoe Zell, Ann Ash"}, "Team"),
        ({"Lead name": "Ann Ash (North)"}, "Lead name"),
        ({"Kontakt": ANN}, "Kontakt"),
        ({"Vorname": "Ann", "Nachname": "Ash"}, "Vorname + Nachname"),
    ],
)
def test_an_unread_column_that_names_a_member_is_named_unless_they_are_barred(
    read, columns, header
):
    papers = as_text([["paper", *columns], ["a", *columns.values()], ["b"]])
    warning = notice(read(**COMMITTEE, papers=papers), AboutFile.AUTHORS_NOT_MATCHED)
    assert repr(header) in warning.text
    assert ANN in warning.text
    inputs = read(**COMMITTEE, papers=papers, constraints=f"a,{ANN}\n")
    assert AboutFile.AUTHORS_NOT_MATCHED not in kinds(inputs)


HALVES = lines("Last Name,First Name,Country", "Ash,Ann,Peru", "Ash,Bob,Peru", "Sum,Cyd,Chile")


def test_a_list_with_only_first_and_last_names_is_read(read):
    names = {"Ann Ash", "Bob Ash", "Cyd Sum"}
    inputs = read(
        scores=scores_for(names), reviewers=HALVES, papers="paper,authors\na,Bob Ash\nb,\n"
    )
    assert ids(inputs)[1] == names
    assert barred(inputs) == {"a": {"Bob Ash"}}


@pytest.mark.parametrize(
    ("words", "reviewers", "merged"),
    [
        (["--columns", "reviewer=Last Name"], HALVES, {"Ash": ["Ann", "Bob"]}),
        ([], lines("email,name", "-,Ann Ash", "-,Bob Birch"), {"-": ["Ann Ash", "Bob Birch"]}),
        (
            [],
            lines("first,last,affiliation", "Li,Wei,Oak", "Li,Wei,Elm"),
            {"Li Wei": ["Oak", "Elm"]},
        ),
        ([], lines("id,name", "7,Ann Ash", '7,"ASH, Dr. Ann"', "7,"), None),
    ],
)
def test_rows_that_share_an_id_but_not_a_name_are_named(read, words, reviewers, merged):
    inputs = read(*words, scores="", papers="a\n", reviewers=reviewers)
    assert facts(inputs, AboutFile.SHARED_NAME, "names") == ([merged] if merged else [])


def test_papers_that_share_an_id_are_named_too(read):
    inputs = read(papers=lines("paper,title", "a,Owls", "a,Bats", "b,Elks"))
    assert facts(inputs, AboutFile.SHARED_NAME, "names") == [{"a": ["Owls", "Bats"]}]


@pytest.mark.parametrize("header", ["author(s),corresponding", "Jury,Kontakt"])
def test_a_header_above_people_without_addresses_is_no_reviewer(read, header):
    reviewers = lines(header, f"Ann Ash,{ANN}", f"Bob Birch,{BOB}", "Cyd Cork,")
    with refused(BadFile.UNKNOWN_HEADER, "line 1: this seems to be a header"):
        read(scores="", papers="a\n", reviewers=reviewers)


def test_one_word_above_full_names_may_be_a_header(read):
    inputs = read(scores="", papers="a\n", reviewers=lines("Jury", *NAMES))
    assert facts(inputs, AboutFile.ROW_MAY_BE_HEADER, "id") == ["Jury"]


@pytest.mark.parametrize(
    "files",
    [
        {"papers": lines("```csv", "paper,title", "a,Owls", "b,Bats", "```")},
        {"papers": lines("```", "a", "b", "```", "")},
        {"papers": lines("Here is the list:", "```csv", "paper,title", "a,Owls", "b,Bats", "```")},
        {"papers": lines("| paper | title |", "|---|---|", "| a | Owls |", "| b | Bats |")},
        {"scores": f"~~~\n{scores_for('xyz')}~~~"},
        {"reviewers": lines("reviewer,max", "-,-", "x,1", "y,1", "z,1")},
        {"reviewers": lines("reviewer,max", "(id),[papers]", "x,1", "y,1", "z,1")},
        {"reviewers": lines("reviewer,name", "string,string", "x,", "y,", "z,")},
        {"scores": scores_for("xyz").replace("\n", "\n,,-\n", 1)},
    ],
)
def test_a_fence_a_rule_or_a_row_of_units_takes_no_part(read, files):
    assert ids(read("--allow_zero_score_assignments", **files)) == XYZ


def test_a_fault_inside_a_fence_has_its_own_line(read):
    with refused(BadFile.BAD_VALUE, "line 4"):
        read(reviewers=lines("```", "reviewer,max", "x,1", "y,many", "```"))


@pytest.mark.parametrize(("header", "members"), [("tags", {ANN, BOB}), ("group", {ANN})])
def test_spaces_separate_tags_but_not_the_words_of_a_group(read, header, members):
    last = "" if header == "tags" else "other"
    groups = lines(f"email,{header}", f"{ANN},full", f"{BOB},systems full#2", f"{CYD},{last}")
    inputs = read("--user_group", "full", **COMMITTEE, user_group_file=groups)
    assert ids(inputs)[1] == members


def test_ranked_columns_are_refused_for_what_they_are(read):
    bids = lines(",Last Name,1,2", f"0,Dale,{ANN},{BOB}")
    with refused(BadFile.MISSING_COLUMN, "has no reviewer.*Last Name.*choices are not read"):
        read("--columns", "paper=Last Name", scores="", bids=bids)
    with refused(BadFile.EMPTY_CELL, "if the first row is a header"):
        read(scores="", bids=bids.replace("Last Name", "Last Name,First Name"))


NOTES = [
    {"id": "a", "content": {"title": "Owls", "abstract": "On owls.", "authorids": ["x", "w"]}},
    {"id": "b", "content": {"title": {"value": "Bats"}}},
]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({note["id"]: note for note in NOTES}, indent=1),
        json.dumps(NOTES),
        lines(*map(json.dumps, NOTES)),
        None,
    ],
)
def test_openreview_expertises_submissions_are_a_list_of_papers(read, tmp_path, text):
    for note in NOTES:
        (tmp_path / f"{note['id']}.jsonl").write_text(json.dumps(note))
    inputs = read(papers=text) if text else read("--papers", tmp_path)
    assert [paper.title for paper in inputs.facts.papers.values()] == ["Owls", "Bats"]
    assert barred(inputs) == {"a": {"x"}}


def test_other_json_gets_advice_that_fits_the_file(read):
    with refused(BadFile.MALFORMED, "entry 1: expected a submission"):
        read(papers='{"a": [1, 2]}')
    with refused(BadFile.FOREIGN_FORMAT, "with rows of reviewer"):
        read(reviewers='{"x": 1}')


@pytest.mark.parametrize(
    ("cell", "is_gone"),
    [("1 Jan 2024", True), ("\N{HEAVY CHECK MARK}\ufe0f", True), ("0000-00-00", False)],
)
def test_a_date_or_a_tick_withdraws_a_paper_but_no_empty_date_does(read, cell, is_gone):
    inputs = read(papers=lines("paper,withdrawn", f"a,{cell}", "b,"))
    assert ("a" not in inputs.problem.papers) == is_gone
