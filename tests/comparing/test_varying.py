"""`compare --vary`, and the forms of the comparison's table."""

import csv
import json
import re
from collections import Counter
from pathlib import Path

import pytest
from readings import lines
from venues import ROOT

from matcher_fairseq.messages.kinds import AboutFile

DEMO = ("--settings", ROOT / "demo/settings.toml")
QUICKLY = ("--solvers", "FairSequence")

pytestmark = pytest.mark.slow


def test_each_combination_is_what_a_run_with_those_settings_gives(cli, monkeypatch):
    opened = Counter()
    read_bytes = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda p: opened.update([p.name]) or read_bytes(p))
    varied = ("--vary", "max_papers_default", 6, 7, "--vary", "weights", "1,0", "1,2")
    rows = json.loads(cli("compare", *DEMO, *QUICKLY, *varied, "--json").out)
    assert opened["scores.csv"] == 1
    assert len(rows) == 4

    for row in rows.values():
        load, weights = row["varied"]["max_papers_default"], row["varied"]["weights"].split(",")
        cli("match", *DEMO, "--max_papers_default", load, "--weights", *weights)
        alone = json.loads(cli("audit", "assignments.json", "--settings", "run.toml", "--json").out)
        for key in ("valid", "welfare", "share_of_optimum", "sources", "bids"):
            assert row[key] == alone[key], (row["varied"], key)


def test_the_usual_solver_follows_each_rows_limit(cli):
    rows = json.loads(cli("compare", *DEMO, "--vary", "probability_limits", 1, 0.9, "--json").out)
    assert [row["solver"] for row in rows.values()] == ["FairSequencePlus", "FairRandomized"]
    assert all(row["valid"] for row in rows.values())


def test_a_row_without_a_solution_says_what_is_short(cli):
    venue = ("--scores", ROOT / "demo/scores.csv", *QUICKLY)
    done = cli("compare", *venue, "--vary", "max_papers_default", 4, 6)
    assert done.code == 0, done.err
    assert "18 reviews short, about 5 more reviewers" in done.out
    rows = json.loads(cli("compare", *venue, "--vary", "max_papers_default", 4, "--json").out)
    assert [(row["reviews_short"], row["reviewers_short"]) for row in rows.values()] == [(18, 5)]


def test_a_shortage_that_only_a_rule_causes_is_counted_too(cli):
    flags = (*DEMO, *QUICKLY, "--max_papers_for", 4, "role=senior", "--json")
    (row,) = json.loads(cli("compare", *flags, "--vary", "max_papers_default", 9).out).values()
    assert row["reviews_short"] == 6  # 7 seniors serve 28 of the 30 papers
    assert "role=senior" in row["reason"]


def test_where_a_group_is_short_the_missing_reviewers_are_of_that_group(cli):
    flags = (*DEMO, *QUICKLY, "--max_papers_for", 2, "role=senior")
    done = cli("compare", *flags, "--vary", "max_papers_default", 8)
    assert "about 8 more reviewers of role=senior" in done.out  # 7 of them serve 14 of 30 papers


def test_a_limit_that_is_too_low_has_its_shortage_too(cli):
    venue = ("--scores", ROOT / "demo/scores.csv", "--max_papers_default", 6, "--json")
    (row,) = json.loads(cli("compare", *venue, "--vary", "probability_limits", 0.125).out).values()
    # Each of 30 papers can have 18 / 8 of its 3 reviews, and needs 24 reviewers for all.
    assert (row["reviews_short"], row["reviewers_short"]) == (23, 6)


def test_a_setting_that_makes_no_difference_gets_a_warning(cli):
    varied = ("--vary", "max_per_institution", 1, 3, "--vary", "max_papers_default", 6, 7)
    assert AboutFile.UNUSED_CHOICE not in cli("compare", *DEMO, *QUICKLY, *varied).kinds
    done = cli("compare", *DEMO, *QUICKLY, *varied, "--at_most", 1, "institution=@each")
    assert done.notice(AboutFile.UNUSED_CHOICE).facts["key"] == "max_per_institution"


def test_five_varied_settings_fit_100_columns(cli):
    varied = ("--vary", "max_papers_default", 4, 6, "--vary", "weights", "1,0.5")
    varied += ("--vary", "min_positive_bids", 3, "--vary", "min_per_submission", 1)
    done = cli("compare", *DEMO, *varied, "--vary", "max_per_institution", 2)
    assert max(map(len, done.out.splitlines())) <= 100


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("scores", "a.csv"), "takes no scores"),
        (("num_reviewers",), "KEY VALUE"),
        (("num_reviewers", 2, "many"), "many"),
        (("weights", "1,1", "1,1,1"), "weights"),
        (("num_reviewers", 2, "--vary", "num_reviewers", 3), "twice"),
    ],
)
def test_a_bad_variation_is_refused_before_any_solver_runs(cli, words, cause):
    done = cli("compare", *DEMO, "--vary", *words)
    assert done.code == 2
    assert cause in done.err
    assert "Running" not in done.err


def test_a_flag_that_a_variation_overrules_gets_a_warning(cli):
    varied = (*QUICKLY, "--vary", "num_reviewers", 2)
    assert AboutFile.UNUSED_CHOICE not in cli("compare", *DEMO, *varied).kinds
    done = cli("compare", *DEMO, *varied, "--num_reviewers", 1)
    assert done.notice(AboutFile.UNUSED_CHOICE).facts["flag"] == "num_reviewers"


def test_a_terminal_gets_100_columns_and_hears_only_of_solvers_with_a_row(cli):
    varied = ("--vary", "max_papers_default", 3, 6, "--vary", "weights", "1,0.5")
    done = cli("compare", *DEMO, *QUICKLY, *varied, "--report", "page.html")
    assert max(map(len, done.out.splitlines())) <= 100
    assert set(re.findall(r"Running (\w+)", done.err)) == {"FairSequence"}
    assert "Mean of bids.csv" in done.out
    assert "Mean of bids.csv" in Path("page.html").read_text("utf-8")


@pytest.fixture
def table_of(cli, write):
    """Give a function that prints, in a form, the table of one saved run with a given name."""
    venue = ("--scores", write("s.csv", lines("a,x,1200", "a,y,1", "b,x,1", "b,y,2")))
    venue += ("--num_reviewers", 1, "--max_papers_default", 1, "--solvers")
    saved = write("saved.csv", lines("a,x", "b,y"))
    return lambda name, form: (
        cli("compare", *venue, "--assignment", f"{name}={saved}", "--table", form).out
    )


def test_csv_has_numbers_as_such_and_no_formula(table_of):
    (row,) = csv.DictReader(table_of("@SUM(1), too", "csv").splitlines())
    assert row["Solver"] == "'@SUM(1), too"
    assert (float(row["Total score"]), float(row["Lowest 10% std"])) == (1202, 0)


def test_markdown_and_latex_keep_a_name_as_text(table_of):
    header, _, row = table_of("a|b *c* <d>", "markdown").splitlines()
    assert r"a\|b \*c\* \<d\>" in row
    assert len(re.split(r"(?<!\\)\|", row)) == len(header.split("|"))

    latex = table_of(r"[50% & \input{x}_$", "latex")
    assert latex.startswith(r"\begin{tabular}")
    assert r"{}[50\% \& \textbackslash{}input\{x\}\_\$" in latex
    assert latex.isascii()


def test_a_table_and_json_exclude_each_other(cli):
    assert cli("compare", *DEMO, "--table", "csv", "--json").code == 2
