"""`revise`: a season's changes add up, and a chair's edits stand."""

import csv
import json
import re
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scored import flags_for
from venues import FIXTURES

from matcher_fairseq import InputError, read_problem, revise
from matcher_fairseq.messages.kinds import AboutFile, AboutRerun, BadFile, CommandRefused
from matcher_fairseq.runs import saving
from matcher_fairseq.spelling import escaped, unescaped

PAPERS = [f"{number:03}" for number in range(12)]
PEOPLE = [f"{letter}@{letter}.example" for letter in "abcdefghijklmn"]
NAME_OF = {person: f"Ann {person[0].upper()}son" for person in PEOPLE}
# Each two are colleagues, and every other one is senior. Paper n is from institution n.
INSTITUTION_OF = {person: f"inst{number // 2}" for number, person in enumerate(PEOPLE)}
SENIORS = set(PEOPLE[::2])
DECLARED = {(paper, PEOPLE[-1 - number]) for number, paper in enumerate(PAPERS)}
INFERRED = {(PAPERS[number // 2], person) for number, person in enumerate(PEOPLE)} - DECLARED


def pairs_in(folder="run"):
    entries = json.loads(Path(folder, "assignments.json").read_text())
    return {(paper, each["user"]) for paper, own in entries.items() for each in own}


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def on(paper, pairs):
    return {reviewer for own, reviewer in pairs if own == paper}


def stand_in(pair, pairs, barred=frozenset()):
    """Return someone who can take a pair's place under every rule, or None."""
    paper, leaver = pair
    others = on(paper, pairs) - {leaver}
    for person in PEOPLE:
        is_free = (paper, person) not in DECLARED | INFERRED | pairs | barred
        is_apart = INSTITUTION_OF[person] not in map(INSTITUTION_OF.get, others)
        if is_free and is_apart and SENIORS & {person, *others}:
            return person
    return None


@pytest.fixture
def first(cli):
    """The pairs of a match in `run`, with conflicts of both kinds and two rules."""
    rng = np.random.default_rng(0)
    files = flags_for(
        scores=[[paper, person, rng.uniform(0.1, 1)] for paper in PAPERS for person in PEOPLE],
        papers=[["paper", "title", "institution"]]
        + [[paper, f"=On {paper};=1", f"inst{number}"] for number, paper in enumerate(PAPERS)],
        reviewers=[["email", "name", "institution", "senior"]]
        + [[each, NAME_OF[each], INSTITUTION_OF[each], each in SENIORS] for each in PEOPLE],
        constraints=[["paper", "reviewer"], *sorted(DECLARED)],
    )
    done = cli(
        *("match", *files, "--num_reviewers", 2, "--max_papers_default", 4),
        *("--at_least", 1, "senior=True", "--conflicts_from", "institution"),
        *("--format", "csv", "xlsx", "--output", "run"),
    )
    assert done.code == 0
    return pairs_in()


def edit_workbook(changes, source="run/assignments.xlsx"):
    """Save a copy in which each pair's reviewer is replaced, as a co-chair would do it."""
    workbook = openpyxl.load_workbook(source)
    for row in workbook["By paper"].iter_rows(min_row=2):
        for cell in row[2::3]:
            cell.value = changes.get((row[0].value, cell.value), cell.value)
    workbook.save("edited.xlsx")
    return "edited.xlsx"


def edit_rows(changes):
    rows = [(pair[0], changes.get(pair, pair[1]) or "") for pair in sorted(pairs_in())]
    return flags_for(edited=[["paper", "reviewer"], *rows])[1]


@pytest.mark.parametrize("seed", range(4))
def test_nothing_that_a_season_asked_for_is_ever_forgotten(cli, first, seed):
    rng = np.random.default_rng(seed)
    dropped, withdrawn, barred, forced, allowed = set(), set(), set(), set(), set()

    def any_of(items):
        return sorted(items)[rng.integers(len(items))]

    for _ in range(20):
        now = pairs_in()
        pair = any_of(now)
        out = barred | {(pair[0], person) for person in dropped}
        other = (pair[0], stand_in(pair, now, out))
        is_open = other[1] and sum(own[1] == other[1] for own in forced) < 3
        kind = any_of(["drop", "withdraw", "conflict", "assign", "allow", "xlsx", "csv"])
        if kind == "drop" and len(dropped) < 2:
            words = ["--drop", pair[1]]
            dropped.add(pair[1])
            forced = {own for own in forced if own[1] != pair[1]}
        elif kind == "withdraw" and len(withdrawn) < 4:
            words = ["--withdraw", pair[0]]
            withdrawn.add(pair[0])
            forced = {own for own in forced if own[0] != pair[0]}
        elif kind == "allow":
            pair = any_of(barred | INFERRED)
            words = ["--allow", *pair]
            barred.discard(pair)
            forced.discard(pair)
            allowed.add(pair)
        elif kind == "assign" and is_open and not on(pair[0], forced):
            words = ["--assign", *other]
            forced.add(other)
        elif kind in ("xlsx", "csv") and is_open:
            words = ["--edited", (edit_workbook if kind == "xlsx" else edit_rows)({pair: other[1]})]
            barred.add(pair)
            forced = forced - {pair} | {other}
        else:
            words = ["--conflict", *pair]
            barred.add(pair)
            forced.discard(pair)

        done = cli("revise", "run", *words)
        assert done.code == 0, (words, done.err)
        now = pairs_in()
        assert not now & (barred | DECLARED | (INFERRED - allowed))
        assert forced <= now
        assert not dropped & {reviewer for _, reviewer in now}
        assert [len(on(paper, now)) for paper in PAPERS] == [
            2 * (p not in withdrawn) for p in PAPERS
        ]

    assert cli("audit", "run/assignments.json", "--settings", "run/run.toml").code == 0
    again = cli("match", "--settings", "run/run.toml", "--output", "again")
    assert pairs_in("again") == now
    assert not any(isinstance(kind, AboutRerun) for kind in again.kinds)
    assert cli("match", "--settings", "run/run.earlier-1.toml", "--output", "start").code == 0
    assert pairs_in("start") == first


def test_only_what_is_asked_for_changes_and_each_change_says_why(cli, first):
    paper, person = min(first)
    done = cli("revise", "run", "--drop", NAME_OF[person], "--withdraw", "011", "--output", "new")
    assert not any(isinstance(kind, AboutRerun) for kind in done.kinds)
    assert pairs_in() == first
    gone = {pair for pair in first if pair[0] == "011" or pair[1] == person}
    assert first - pairs_in("new") == gone
    reasons = {(row["paper"], row["reviewer"]): row["reason"] for row in rows_of("new/changes.csv")}
    assert re.fullmatch(
        r"amendment of \d{4}-\d\d-\d\d: the reviewer is dropped", reasons[paper, person]
    )
    (row,) = (row for row in rows_of("new/by_reviewer.csv") if row["reviewer"] == person)
    assert (row["name"], row["email"], row["count"], row["new"]) == (
        NAME_OF[person],
        person,
        "0",
        "",
    )
    assert row["gone"].startswith(paper)

    suggested = cli(
        "suggest",
        "new/assignments.json",
        "--settings",
        "new/run.toml",
        "--json",
        *("--paper", "001", "--paper", "002", "--count", 99),
    )
    assert [each["paper"] for each in json.loads(suggested.out)["suggestions"]] == ["001", "002"]
    assert person not in suggested.out


def test_suggest_serves_a_reviewer_who_has_a_withdrawn_paper(cli, first):
    paper, person = max(first, key=lambda pair: sum(own[1] == pair[1] for own in first))
    cli("revise", "run", "--withdraw", paper, "--output", "new")
    done = cli(
        "suggest",
        "run/assignments.json",
        "--settings",
        "new/run.toml",
        "--json",
        "--reviewer",
        person,
    )
    left = {own for own, reviewer in first if reviewer == person} - {paper}
    assert {each["paper"] for each in json.loads(done.out)["suggestions"]} == left != set()


def test_a_dropouts_written_review_stands_and_a_later_assignment_gives_only_that(cli, first):
    pair = min(first)
    cli("revise", "run", *flags_for(keep=[["paper", "reviewer"], pair]), "--drop", pair[1])
    assert {own for own in pairs_in() if own[1] == pair[1]} == {pair}
    cli("revise", "run", "--assign", "010", pair[1])
    assert {own for own in pairs_in() if own[1] == pair[1]} == {pair, ("010", pair[1])}


def test_an_inferred_conflict_can_be_dismissed_but_no_declared_one(cli, first):
    inferred, declared = min(INFERRED), min(DECLARED)
    assert "--allow dismisses it" in cli("revise", "run", "--assign", *inferred).err
    assert cli("revise", "run", "--allow", *inferred, "--assign", *inferred).code == 0
    assert inferred in pairs_in()
    assert "does not dismiss a declared conflict" in cli("revise", "run", "--allow", *declared).err
    assert cli("revise", "run", "--assign", *declared).error_kind is CommandRefused.BAD_AMENDMENT


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--drop", "nobody"], "no reviewer 'nobody'"),
        (["--withdraw", "7"], "no paper '7'"),
        (["--conflict", "009", PEOPLE[0], "--assign", "009", PEOPLE[0]], "bars that"),
        (["--withdraw", "009", "--assign", "009", PEOPLE[0]], "is withdrawn"),
        (["--assign", "009", PEOPLE[0], "--assign", "009", PEOPLE[1]], "breaks a rule"),
        ([word for n in (0, 2, 6) for word in ("--assign", "009", PEOPLE[n])], "needs 2"),
        ([word for n in range(5, 10) for word in ("--assign", PAPERS[n], PEOPLE[0])], "at most 4"),
    ],
)
def test_an_amendment_that_cannot_be_made_is_refused_and_nothing_changes(cli, first, words, cause):
    before = {path: path.read_bytes() for path in Path("run").iterdir()}
    done = cli("revise", "run", *words)
    assert done.error_kind is CommandRefused.BAD_AMENDMENT
    assert cause in done.err
    assert {path: path.read_bytes() for path in Path("run").iterdir()} == before


@pytest.mark.parametrize(("edit", "place"), [(edit_workbook, "row 2"), (edit_rows, "line [23]")])
def test_an_edit_that_breaks_a_conflict_or_a_rule_is_refused_with_its_row(cli, first, edit, place):
    leaver, stayer = sorted(on("000", first))
    colleague = PEOPLE[PEOPLE.index(stayer) ^ 1]
    for newcomer, cause in (
        (PEOPLE[-1], "conflict"),
        (colleague, "rule|conflict"),
        ("Zed", "not known"),
    ):
        done = cli("revise", "run", "--edited", edit({("000", leaver): newcomer}))
        assert done.code == 2
        assert re.search(f"{place}: .*({cause})", done.err), done.err


@pytest.mark.parametrize("edit", [edit_workbook, edit_rows])
def test_a_blank_is_filled_and_whoever_is_overloaded_gives_up_another_paper(cli, first, edit):
    busy = max(PEOPLE, key=lambda person: sum(pair[1] == person for pair in first))
    others = {(paper, person) for paper in PAPERS for person in PEOPLE if person != busy}
    replaced = next(pair for pair in sorted(first) if stand_in(pair, first, others))
    blanked = next(pair for pair in sorted(first) if pair[0] != replaced[0] and pair[1] != busy)
    load = sum(pair[1] == busy for pair in first)
    edited = edit({replaced: NAME_OF[busy], blanked: None})
    assert cli("revise", "run", "--edited", edited, "--max_papers_default", load).code == 0
    now = pairs_in()
    assert (replaced[0], busy) in now
    assert not {replaced, blanked} & now
    assert (len(now), sum(pair[1] == busy for pair in now)) == (len(first), load)
    assert edited not in Path("run/run.toml").read_text()


def test_edits_to_an_older_workbook_undo_nothing_since(cli, first):
    shutil.copy("run/assignments.xlsx", "sent.xlsx")
    dropout = min(first)[1]
    cli("revise", "run", "--drop", dropout)
    before = pairs_in()
    struck = max(before & first)
    assert cli("revise", "run", "--edited", edit_workbook({struck: "?"}, "sent.xlsx")).code == 0
    assert before - pairs_in() == {struck}
    assert "is dropped" in cli("revise", "run", "--edited", "run/assignments.earlier-1.csv").err


def test_striking_out_a_conflict_does_not_let_a_later_edit_undo_it(cli, first):
    shutil.copy("run/assignments.xlsx", "sent.xlsx")
    pair = min(first)
    cli("revise", "run", "--conflict", *pair)
    cli("revise", "run", "--edited", edit_workbook({pair: None}, "sent.xlsx"))
    newcomer = (pair[0], min(on(pair[0], pairs_in() - first)))
    assert (
        "--allow dismisses" in cli("revise", "run", "--edited", edit_rows({newcomer: pair[1]})).err
    )


def test_a_seat_that_was_filled_otherwise_since_is_not_filled_again(cli, first):
    shutil.copy("run/assignments.xlsx", "sent.xlsx")
    pair = min(first)
    one = stand_in(pair, first)
    other = stand_in(pair, first, {(pair[0], one)})
    cli("revise", "run", "--edited", edit_workbook({pair: one}, "sent.xlsx"))
    done = cli("revise", "run", "--edited", edit_workbook({pair: other}, "sent.xlsx"))
    assert re.search("row 2: this seat .* filled otherwise", done.err)


def test_nobody_is_assigned_beyond_a_maximum_of_0(cli, first):
    loads = flags_for(max_papers=[[PEOPLE[0], 0]])
    assert "at most 0" in cli("revise", "run", *loads, "--assign", "009", PEOPLE[0]).err


def test_changes_that_a_run_sets_aside_unread_are_named(cli, first):
    cli("revise", "run", "--drop", PEOPLE[0], "--output", "new")
    shutil.copy(edit_workbook({}, "new/assignments.xlsx"), "new/assignments.xlsx")
    done = cli("revise", "run", "--drop", PEOPLE[1], "--output", "new")
    assert "none of the earlier amendments" in done.err
    assert "kept as new/assignments.earlier-1.xlsx" in done.err


def test_the_sheet_by_reviewer_and_a_struck_through_cell_are_edits_too(cli, first):
    workbook = openpyxl.load_workbook("run/assignments.xlsx")
    cell = workbook["By paper"]["C13"]
    cell.font = openpyxl.styles.Font(strike=True)
    row = next(row for row in workbook["By reviewer"].iter_rows(min_row=2) if row[3].value)
    struck = {("011", cell.value), (row[3].value, row[0].value)}
    row[3].value = None
    workbook.save("edited.xlsx")
    cli("revise", "run", "--edited", "edited.xlsx")
    assert first - pairs_in() == struck


def test_an_edit_of_only_a_name_or_a_lost_row_is_never_passed_over(cli, first):
    workbook = openpyxl.load_workbook("run/assignments.xlsx")
    workbook["By paper"].delete_rows(13)
    workbook.save("edited.xlsx")
    done = cli("revise", "run", "--edited", "edited.xlsx")
    assert done.notice(AboutFile.PAIRS_LEFT_OUT).facts["ids"] == ["011"]
    workbook["By paper"]["D2"] = NAME_OF[PEOPLE[-1]]
    workbook.save("edited.xlsx")
    assert cli("revise", "run", "--edited", "edited.xlsx").error_kind is BadFile.TWO_READINGS


def test_the_workbook_is_text_is_an_assignment_and_does_not_change_by_itself(cli, first):
    sheets = openpyxl.load_workbook("run/assignments.xlsx")
    cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"000", "=On 000;=1", PEOPLE[0], NAME_OF[PEOPLE[0]]} <= {cell.value for cell in cells}
    assert cli("audit", "run/assignments.xlsx", "--settings", "run/run.toml").code == 0
    cli("match", "--settings", "run/run.toml")
    assert not list(Path("run").glob("*earlier*"))
    for part in re.split("[;,\t\n]", Path("run/by_reviewer.csv").read_text()):
        assert not part.strip('" ').startswith("=")


@pytest.mark.parametrize("seed", range(3))
def test_no_part_of_a_cell_is_a_formula_and_each_reads_back(seed):
    rng = np.random.default_rng(seed)
    for _ in range(2000):
        text = "".join(rng.choice(list("a;\t\n='\" -"), rng.integers(7)))
        assert unescaped(escaped(text)) == text
        assert not re.search(r"""(^|[;\t\n][ "]*)[=-]""", escaped(text))


def test_a_late_paper_is_noticed_and_what_it_changes_is_said(cli, first):
    with open("papers.csv", "a") as papers, open("scores.csv", "a") as scores:
        papers.write("late,Late,inst99\n")
        scores.writelines(f"late,{person},0.5\n" for person in PEOPLE)
    done = cli("revise", "run")
    assert len(on("late", pairs_in() - first)) == 2
    assert first <= pairs_in()
    assert "adds 2 pairs (a new paper)" in done.err


def test_a_chair_may_edit_the_table_and_a_fresh_match_says_that_it_lacks_it(cli, first):
    one, other = sorted({person for _, person in first})[:2]
    cli("revise", "run", "--drop", one)
    Path("run/amendments.csv").write_text(f"action;paper;reviewer;note\nDrop;;{other};ill\n")
    cli("revise", "run")
    assert other not in {person for _, person in pairs_in()}
    assert [(row["reviewer"], row["note"]) for row in rows_of("run/amendments.csv")] == [
        (other, "ill")
    ]
    fresh = ["--scores", "scores.csv", "--max_papers_default", 4, "--output", "run"]
    assert "none of the earlier amendments" in cli("match", *fresh).err


@pytest.mark.parametrize(
    ("row", "cause"),
    [("quit,,x,", "none of drop"), ("drop,001,x,", "takes no paper"), ("drop,,x,2", "upgrade")],
)
def test_a_faulty_row_of_the_table_is_refused(cli, first, row, cause):
    Path("mine.csv").write_text(f"action,paper,reviewer,format_version\n{row}\n")
    assert re.search(f"line 2: .*{cause}", cli("revise", "run", "--amendments", "mine.csv").err)


def test_a_table_of_version_1_and_a_run_of_version_1_open(cli):
    scores = pd.DataFrame(1.0, list("1234"), ["ann", "bob", "cyd", "=dee"])
    table = FIXTURES / "amendments_v1" / "amendments.csv"
    problem = read_problem(scores=scores, amendments=table, num_reviewers=1, max_papers_default=2)

    def by_ids(pairs):
        return {(problem.papers[row], problem.reviewers[at]) for row, at in pairs.as_tuples()}

    assert problem.papers == ("1", "2", "3")
    assert by_ids(problem.conflicts) == {("1", "ann"), ("2", "bob")}
    assert by_ids(problem.forced) == {("3", "=dee")}
    assert problem.max_papers[problem.reviewers.index("cyd")] == 0

    shutil.copytree(FIXTURES / "run_v1", "run")
    pair = min(pairs_in())
    assert cli("revise", "run", "--conflict", *pair).code == 0
    assert pair not in pairs_in()


def test_a_revision_never_saves_over_one_that_overtook_it(cli, first, monkeypatch):
    make_files = saving.result_files

    def overtaken(*arguments):
        Path("run/run.toml").write_text(Path("run/run.toml").read_text() + "\n")
        return make_files(*arguments)

    monkeypatch.setattr(saving, "result_files", overtaken)
    assert "Revise again" in cli("revise", "run", "--drop", min(first)[1]).err
    assert pairs_in() == first


def test_the_library_revises_too(first):
    person = min(first)[1]
    frame = revise("run", drop=person, withdraw=["011"]).to_frame()
    struck = tuple(frame.loc[0, ["paper", "reviewer"]])
    frame.loc[0, "reviewer"] = None
    result = revise("run", edited=frame, solver="FairSequencePlus")
    assert [change[1:3] for change in result.changes if change.action == "remove"] == [struck]
    assert [row["action"] for row in rows_of("run/amendments.csv")] == [
        "drop",
        "withdraw",
        "strike",
    ]
    with pytest.raises(InputError, match="list of pairs"):
        revise("run", conflict=("001", person))


def test_a_replaced_file_of_conflicts_is_named_with_what_it_would_have_barred(cli, first):
    Path("late.csv").write_text("paper,reviewer\n{},{}\n".format(*min(first)))
    again = ["--settings", "run/run.toml", "--constraints", "late.csv"]
    warning = cli("match", *again, "--output", "new").notice(AboutRerun.SETTING_REPLACED)
    count = len(pairs_in("new") & DECLARED)
    assert warning.facts["faults"] == {"conflict": count}
    assert "add --constraints constraints.csv" in warning.text
    assert (
        cli("audit", "new/assignments.json", *again).notice(AboutRerun.SETTING_REPLACED) == warning
    )
    assert AboutRerun.SETTING_REPLACED in cli("check", *again).kinds

    shutil.copy("constraints.csv", "copy.csv")
    for both in (["constraints.csv", "late.csv"], ["copy.csv"]):
        done = cli("match", *again[:3], *both, "--output", "both")
        assert not any(isinstance(kind, AboutRerun) for kind in done.kinds)


def test_replaced_loads_and_rules_are_counted_too(cli, first):
    one, other = sorted({person for _, person in first})[:2]
    Path("one.csv").write_text(f"{one},0\n")
    Path("other.csv").write_text(f"{other},0\n")
    cli("match", "--settings", "run/run.toml", "--max_papers", "one.csv")
    done = cli("match", "--settings", "run/run.toml", "--max_papers", "other.csv")
    assert done.notice(AboutRerun.SETTING_REPLACED).facts["faults"] == {"load": 1}
    done = cli("match", "--settings", "run/run.toml", "--at_least", 1, "senior=False")
    assert "add --at_least 1 senior=True" in done.notice(AboutRerun.SETTING_REPLACED).text
