"""HotCRP's round trip changes nothing else. The conference is invented, in its downloads' forms."""

import csv
import json
from pathlib import Path

import pytest
from venues import saved_pairs

from matcher_fairseq.messages.kinds import AboutFile, BadFile

ANN, BOB, CY, DEE = (f"{name}@example.org" for name in ("Ann", "bob", "cy", "dee"))
HELD = "x/c-pcassignments.csv"


def committee(disabled=(), unlisted=()):
    rows = [
        f"{mail[:2]},X,{mail},{'yes' if mail in disabled else ''},"
        + ("unlistedpc" if mail in unlisted else "pc")
        for mail in (ANN, BOB, CY, DEE)
    ]
    return "\n".join(["given_name,family_name,email,disabled,roles", *rows, ""])


def papers(*rows):
    """Return data.csv, given each paper's status, the chair's own review, and the tally."""
    lines = [f"{number},Study,{row}" for number, row in enumerate(rows, 1)]
    return "\n".join(['ID,Title,Status,Review,"# Reviews"', *lines, ""])


def assignments(*rows):
    return "\n".join(["paper,action,email,round,title", "1,clearreview,#pc,any,Study", *rows, ""])


@pytest.fixture
def match(cli, tmp_path):
    """Give a function that runs on three papers, for which Ann and then Bob are the keenest."""

    def match(*words, command="match", **downloads):
        keenness = {ANN: 20, BOB: 10, CY: 5}
        bids = [f"{p},Study,{mail},,{bid}" for p in "123" for mail, bid in keenness.items()]
        files = {
            "pcinfo": committee(),
            "allprefs": "\n".join(["paper,title,email,conflict,preference", *bids, ""]),
            "pcconflicts": f"paper,title,email,conflicttype\n3,Study,{DEE},Conflict\n",
            "data": papers(*["Submitted,,0"] * 3),
        }
        (tmp_path / "x").mkdir(exist_ok=True)
        for name, text in (files | downloads).items():
            if text is not None:
                (tmp_path / "x" / f"c-{name}.csv").write_text(text)
        venue = ["--from", "hotcrp", "x", "--num_reviewers", 1, "--max_papers_default", 3]
        return cli(command, *venue, *words)

    return match


def rows_of(name):
    return [tuple(row) for row in csv.reader(Path(name).read_text().splitlines())][1:]


def test_a_kept_review_keeps_its_type_and_round(match):
    held = assignments(f"1,secondaryreview,{CY},R2", f"2,pcreview,{DEE},none")
    match("--keep", HELD, pcassignments=held)
    assert rows_of("assignments-hotcrp.csv") == [
        ("1", "secondaryreview", CY, "R2"),
        ("2", "pcreview", DEE, "none"),
        ("3", "primary", ANN, ""),
    ]


def test_without_rounds_the_import_has_three_columns(match):
    match()
    assert (
        Path("assignments-hotcrp.csv")
        .read_text()
        .startswith(f"paper,action,email\n1,primary,{ANN}\n")
    )


def test_a_review_that_is_chosen_again_keeps_its_type_and_the_others_are_named(match):
    held = assignments(f"1,secondaryreview,{ANN.lower()},R1", f"2,primaryreview,{DEE},R1")
    result = match(pcassignments=held)
    assert ("1", "secondaryreview", ANN, "R1") in rows_of("assignments-hotcrp.csv")
    assert result.notice(AboutFile.REVIEWS_NOT_KEPT).facts["pairs"] == [("2", DEE)]


def test_an_earlier_import_file_does_not_overrule_the_download(match, write):
    earlier = write("earlier.csv", f"paper,action,email\n1,primary,{CY}\n")
    match("--keep", earlier, pcassignments=assignments(f"1,secondaryreview,{CY},"))
    assert ("1", "secondaryreview", CY) in rows_of("assignments-hotcrp.csv")


@pytest.mark.parametrize("words", [["--keep", HELD], ["--previous", HELD], []])
def test_a_metareview_fills_no_seat_stays_and_bars_its_holder(match, words):
    held = assignments(
        f"1,metareview,{ANN},R1", f"2,primaryreview,{ANN},", f"3,primaryreview,{ANN},"
    )
    match(*words, "--max_papers_default", 2, pcassignments=held)
    assert saved_pairs() == [("1", BOB), ("2", ANN), ("3", ANN)]
    for name in Path().glob("*-hotcrp.csv"):
        assert [row for row in rows_of(name) if row[0] == "1" and ANN in row] == [], name


def test_a_pair_that_has_become_a_metareview_is_not_cleared(match, write):
    earlier = write("earlier.json", json.dumps({"1": [ANN], "2": [ANN], "3": [ANN]}))
    match("--previous", earlier, pcassignments=assignments(f"1,metareview,{ANN},"))
    assert rows_of("changes-hotcrp.csv") == [("1", "primary", BOB)]


def test_a_revision_with_no_other_change_changes_nothing(match):
    ordinary = [f"{paper},secondaryreview,{CY},R1" for paper in "123"]
    held = assignments(*ordinary, f"2,metareview,{DEE},R1", "3,externalreview,anonymous,R1")
    match("--previous", HELD, pcassignments=held)
    assert rows_of("changes-hotcrp.csv") == []
    assert json.loads(match(HELD, "--json", command="audit", pcassignments=held).out)["valid"]


def test_a_metareview_bars_its_holder_without_the_folder_too(cli, write):
    scores = write("s.csv", f"1,{ANN},9\n1,{BOB},1\n")
    held = write("held.csv", assignments(f"1,metareview,{ANN},"))
    cli("--scores", scores, "--keep", held, "--num_reviewers", 1, "--max_papers_default", 1)
    assert saved_pairs() == [("1", BOB)]


HIDDEN_IN_DATA = papers("Submitted,,0", "Submitted,Conflict,", "Submitted,Conflict,0")
NONE_ROW = assignments("2,none,,,You cannot override your conflict with this paper")


@pytest.mark.parametrize(
    "downloads",
    [
        {"data": HIDDEN_IN_DATA},
        {"pcassignments": NONE_ROW},
        {"pcassignments": NONE_ROW, "data": None},
        {
            "data": "ID,Title,Review\n1,A,\n2,B,Conflict\n3,C,\n",
            "authors": "paper,title,email\n1,A,a@example.net\n3,C,c@example.net\n",
        },
    ],
)
def test_a_paper_hidden_from_the_chair_is_named_and_left_out(match, downloads):
    result = match(**downloads)
    assert result.notice(AboutFile.PAPERS_HIDDEN).facts["ids"] == ["2"]
    assert saved_pairs() == [("1", ANN), ("3", ANN)]


def test_a_hidden_paper_stays_out_whatever_else_names_it(match, write):
    listed = write("papers.csv", "paper\n1\n2\n3\n")
    earlier = write("earlier.json", json.dumps({"1": [CY], "2": [CY], "3": [CY]}))
    match("--papers", listed, "--keep", HELD, "--previous", earlier, pcassignments=NONE_ROW)
    assert saved_pairs() == [("1", CY), ("3", CY)]
    assert rows_of("changes-hotcrp.csv") == []


@pytest.mark.parametrize("status", ["Draft", "No submission", "Withdrawn", "Desk-rejected"])
def test_a_paper_that_is_not_submitted_is_left_out(match, status):
    result = match(data=papers("Submitted,,0", f"{status},,0", "Accepted,,0"))
    assert saved_pairs() == [("1", ANN), ("3", ANN)]
    assert AboutFile.UNKNOWN_IDS not in result.kinds


def test_the_tally_of_reviews_is_no_demand_after_any_flag(cli, write):
    listed = write("data.csv", papers("Submitted,,0"))
    cli(
        "--papers",
        listed,
        "--scores",
        write("s.csv", "1,x,1\n"),
        "--num_reviewers",
        1,
        "--max_papers_default",
        1,
    )
    assert saved_pairs() == [("1", "x")]


def test_a_disabled_member_gets_no_paper_and_is_no_alternate(match):
    result = match(pcinfo=committee(disabled=[ANN]))
    assert result.notice(AboutFile.DISABLED_REVIEWERS).facts["ids"] == [ANN]
    assert saved_pairs() == [(paper, BOB) for paper in "123"]
    assert ANN not in Path("alternates.json").read_text()


def test_a_disabled_members_kept_review_counts(match):
    held = assignments(f"2,primaryreview,{ANN},")
    match(
        "--keep",
        HELD,
        "--min_papers_default",
        0,
        pcinfo=committee(disabled=[ANN]),
        pcassignments=held,
    )
    assert saved_pairs() == [("1", BOB), ("2", ANN), ("3", BOB)]
    assert ANN not in Path("alternates.json").read_text()


def test_a_list_of_reviewers_overrules_a_disabled_account(match, write):
    result = match(
        "--reviewers", write("r.csv", f"{ANN}\n{BOB}\n"), pcinfo=committee(disabled=[ANN])
    )
    assert result.notice(AboutFile.DISABLED_REVIEWERS).facts["ids"] == [ANN]
    assert saved_pairs() == [(paper, ANN) for paper in "123"]


def test_an_unlisted_member_keeps_their_reviews_and_gets_no_more(match):
    held = assignments(f"2,primaryreview,{ANN},")
    match("--previous", HELD, pcinfo=committee(unlisted=[ANN]), pcassignments=held)
    assert rows_of("changes-hotcrp.csv") == [("1", "primary", BOB), ("3", "primary", BOB)]


ALL_ANNS = assignments(*(f"{paper},primaryreview,{ANN}," for paper in "123"))
WITH_A_SECOND = ALL_ANNS + f"1,metareview,{DEE},\n"
REVIEWS = f"paper,title,review,reviewername,email,OveMer\n1,Study,1A,An X,{ANN},3\n"


@pytest.mark.parametrize(
    ("tally", "downloads"),
    [
        ("1", {"pcassignments": ALL_ANNS}),
        ("1/2", {"pcassignments": WITH_A_SECOND, "reviews": REVIEWS}),
        ("1/2", {"pcassignments": WITH_A_SECOND, "scores": REVIEWS}),
    ],
)
def test_a_dropouts_written_review_is_never_cleared(match, cli, write, tally, downloads):
    loads = write("loads.csv", f"{ANN},0\n")
    data = papers(f"Submitted,,{tally}", "Submitted,,0/1", "Submitted,,0/1")
    result = match("--previous", HELD, "--max_papers", loads, data=data, **downloads)
    assert saved_pairs() == [("1", ANN), ("2", BOB), ("3", BOB)]
    cleared = [row[0] for row in rows_of("changes-hotcrp.csv") if row[1] == "clearreview"]
    assert cleared == ["2", "3"]
    assert AboutFile.IMPORT_MAY_FAIL not in result.kinds
    assert cli("audit", "assignments.json", "--settings", "run.toml").code == 0


def test_a_removal_that_may_be_written_is_named(match, write):
    loads = write("loads.csv", f"{ANN},0\n")
    data = papers("Submitted,,1/2", "Submitted,,0/1", "Submitted,,0/1")
    result = match(
        "--previous", HELD, "--max_papers", loads, data=data, pcassignments=WITH_A_SECOND
    )
    assert result.notice(AboutFile.IMPORT_MAY_FAIL).facts["pairs"] == [("1", ANN)]


def test_a_written_review_that_has_become_a_conflict_is_replaced_but_not_cleared(match):
    result = match(
        "--previous",
        HELD,
        data=papers("Submitted,,1", "Submitted,,0/1", "Submitted,,0/1"),
        pcassignments=ALL_ANNS,
        pcconflicts=f"paper,title,email,conflicttype\n1,Study,{ANN},Conflict\n",
    )
    assert rows_of("changes-hotcrp.csv") == [("1", "primary", BOB)]
    assert result.notice(AboutFile.REVIEWS_NOT_KEPT).facts["pairs"] == [("1", ANN)]


def test_a_chairs_own_scores_in_the_folder_are_no_written_reviews(match):
    result = match("--scores", "x/c-scores.csv", scores=f"paper,reviewername,score\n1,{DEE},99\n")
    assert ("1", DEE) in saved_pairs()
    assert "written" not in result.err


def test_revising_some_papers_clears_no_review_of_the_others(match, write):
    result = match(
        "--previous", HELD, "--papers", write("p.csv", "paper\n1\n"), pcassignments=ALL_ANNS
    )
    assert rows_of("changes-hotcrp.csv") == []
    assert result.notice(AboutFile.REVIEWS_OF_OTHER_PAPERS).facts["papers"] == ["2", "3"]


def test_of_a_paper_that_has_gone_only_the_unwritten_reviews_are_cleared(match):
    data = papers("Submitted,,0/1", "Rejected,,1", "Withdrawn,,0/1")
    result = match("--previous", HELD, data=data, pcassignments=ALL_ANNS)
    assert rows_of("changes-hotcrp.csv") == [("3", "clearreview", ANN)]
    assert AboutFile.REVIEWS_NOT_KEPT not in result.kinds


@pytest.mark.parametrize(
    "newer",
    [
        {"data (1)": papers("Submitted,,0", "Withdrawn,,0", "Submitted,,0")},
        {"pcinfo (1)": committee(disabled=[ANN])},
        {"pcassignments (1)": WITH_A_SECOND},
    ],
)
def test_an_old_and_a_new_download_together_are_refused(match, newer):
    assert match(pcassignments=ALL_ANNS, **newer).error_kind is BadFile.CONTRADICTION


def test_a_disabled_members_metareviews_are_named(match):
    result = match(pcinfo=committee(disabled=[DEE]), pcassignments=WITH_A_SECOND)
    assert result.notice(AboutFile.DISABLED_REVIEWERS).facts["papers"] == ["1"]
