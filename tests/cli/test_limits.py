"""Probability limits, from flags, files and a venue's form."""

import csv
import json
import re
from pathlib import Path

import conference
import pytest
from venues import DEMO, saved_pairs

from matcher_fairseq.assignment.secrecy import KEEP_SECRET
from matcher_fairseq.messages.kinds import AboutCommand, CommandRefused
from matcher_fairseq.runs.record import read_record
from matcher_fairseq.solvers.kinds import AboutRun, NoSolution

RANDOMIZED = [*DEMO, "--solver", "FairRandomized", "--probability_limits", 0.5]


def saved_seed(folder="."):
    return read_record(Path(folder, "run.toml"))["seed"]


def test_the_seed_is_saved_for_the_chair_and_is_in_no_report(cli):
    done = cli(*RANDOMIZED, "--output", "first", "--report", "first/report.html")
    seed = saved_seed("first")
    assert int(seed) > 2**96
    assert "keep it secret" in Path("first/run.toml").read_text()
    price_of_limits = "0.5 on every pair; the best total is"
    assert price_of_limits in done.out
    assert price_of_limits in Path("first/report.html").read_text("utf-8")
    again = ["--settings", "first/run.toml"]
    assert "warning" not in cli(*again, "--output", "second").err
    for name in ("assignments.json", "alternates.json"):
        assert saved_pairs(f"first/{name}") == saved_pairs(f"second/{name}")
    cli(*again, "--solver", "TPMS", "--probability_limits", 1, "--output", "third")
    assert "keep it secret" in Path("third/run.toml").read_text()
    pages = list(Path().glob("*/*.html"))
    assert len(pages) == 3
    for page in pages:
        assert seed not in page.read_text("utf-8"), page


@pytest.mark.parametrize(
    ("seed", "flags", "is_secret"),
    [
        pytest.param(987654321, [], False, id="a short seed"),
        pytest.param(2**70, [], True, id="a seed as long as a draw's"),
        pytest.param(987654321, ["--probability_limits", 0.9], True, id="a venue with limits"),
        pytest.param(987654321, ["--solver", "PLRA"], True, id="a draw without limits"),
    ],
)
def test_the_summary_the_record_and_the_report_agree_on_secrecy(cli, write, seed, flags, is_secret):
    zeros = write("s.csv", "a,x,0\na,y,0\n")  # so that every solver uses the seed
    venue = ["--scores", zeros, "--num_reviewers", 1, "--max_papers_default", 1]
    done = cli(*venue, *flags, "--seed", seed, "--report", "r.html")
    assert done.code == 0, done.err
    treats_it_as_secret = {
        "summary": KEEP_SECRET in done.out,
        "record": KEEP_SECRET in Path("run.toml").read_text(),
        "report": str(seed) not in Path("r.html").read_text("utf-8"),
    }
    assert treats_it_as_secret == {"summary": is_secret, "record": is_secret, "report": is_secret}


def test_the_seed_stays_secret_where_it_makes_a_random_match(cli, write):
    venue = ["--scores", write("s.csv", "a,x,0\na,y,0\n"), "--num_reviewers", 1]
    cli(*venue, "--max_papers_default", 1, "--solver", "FairRandomized")
    done = cli("--settings", "run.toml", "--solver", "FairSequence", "--report", "r.html")
    assert f"{saved_seed()}; keep it secret" in done.out
    assert saved_seed() not in Path("r.html").read_text("utf-8")


@pytest.mark.parametrize("limit", ["50%", "0,5", "1/2"])
def test_a_misspelt_limit_is_not_taken_for_a_file(cli, limit):
    done = cli(*DEMO, "--probability_limits", limit)
    assert done.code == 2
    assert "like 0.5" in done.err


def test_a_dropout_is_replaced_from_a_draw(cli, write):
    cli(*RANDOMIZED)
    _paper, gone = saved_pairs()[0]
    loads = write("loads.csv", f"reviewer,max\n{gone},0\n")
    revision = ["--max_papers", loads, "--previous", "assignments.json", "--report", "r.html"]
    done = cli("--settings", "run.toml", *revision)
    assert "added pairs only" in Path("r.html").read_text("utf-8")
    assert "the fewest possible with this draw" in done.out
    assert gone not in [reviewer for _paper, reviewer in saved_pairs()]
    why = cli("suggest", "assignments.json", "--settings", "run.toml", "--paper", "paper00001")
    assert AboutCommand.SUGGESTIONS_NOT_DRAWN in why.kinds


def test_plra_writes_its_marginals_from_a_file_of_limits(cli, write):
    venue = ["--scores", write("s.csv", "a,=x,4\na,y,2\na,z,9\n"), "--num_reviewers", 1]
    limits = write("limits.csv", "Reviewer;Paper;Probability\r\n=x;a;0,25\r\nz;a;0\r\n")
    done = cli(
        *venue, "--max_papers_default", 1, "--probability_limits", limits, "--solver", "PLRA"
    )
    assert "at most 0.25 on 1 pair" in done.err
    rows = list(csv.reader(Path("marginals.csv").read_text().splitlines()))
    assert rows[1:] == [["a", "'=x", "0.25"], ["a", "y", "0.75"]]


def test_check_and_match_refuse_limits_that_are_too_low(cli):
    assert "limits can be met" in cli("check", *DEMO, "--probability_limits", 0.5).out
    for command in (["check"], ["match", "--solver", "FairRandomized"]):
        done = cli(*command, *DEMO, "--probability_limits", 0.01)
        assert done.code == 3, command
        assert done.error_kind is NoSolution.LIMITS_TOO_LOW_FOR_DEMANDS, command
        assert "smallest limit for all pairs" in done.err, command
    assert not list(Path().iterdir())


def test_audit_gives_the_price_of_the_limits_as_match_does(cli):
    matched = cli(*RANDOMIZED)
    price = re.search(r"a chance of at most .* less;", " ".join(matched.out.split()))[0]
    command = ["audit", "assignments.json", "--settings", "run.toml"]
    done = cli(*command, "--report", "r.html")
    assert price in " ".join(done.out.split())
    assert price in Path("r.html").read_text("utf-8")
    figures = json.loads(cli(*command, "--json").out)
    assert f"on average {figures['limits']['optimum_within']:.6g} within them" in price


def test_partial_is_not_advised_where_minimums_exceed_the_limits(cli, write):
    scores = write("s.csv", "a,x,1\na,y,1\na,z,1\n")
    venue = ["--scores", scores, "--num_reviewers", 3, "--max_papers_default", 1]
    done = cli(
        *venue, "--min_papers_default", 1, "--solver", "FairRandomized", "--probability_limits", 0.5
    )
    assert done.code == 3
    assert done.error_notice.remedy is None


@pytest.mark.slow
def test_compare_shows_which_rows_honour_the_limits(cli):
    cli(*DEMO)
    words = ["compare", *DEMO, "--probability_limits", 0.5, "--assignment", "Old=assignments.json"]
    done = cli(*words, "--solvers", "FairRandomized", "TPMS", "--report", "r.html")
    for row in ("FairRandomized .* honoured", "TPMS .* ignored", "Old .* unknown", "without them"):
        assert re.search(row, done.out), f"{row!r} is not in:\n{done.out}"
    assert "Only FairRandomized honoured" in Path("r.html").read_text("utf-8")
    assert json.loads(cli(*words, "--solvers", "PLRA", "--json").out)["PLRA"]["honours_limits"]


def test_the_forms_limit_is_honoured_live_and_pulled_and_the_seed_is_never_posted(cli, server):
    conference.configure(server, randomized_probability_limits="0.8")
    ignored = cli("venue", "match", "config")
    assert AboutRun.LIMITS_IGNORED in ignored.kinds
    assert "FairRandomized honours them" in ignored.err
    done = cli("venue", "match", "config", "--solver", "FairRandomized", "--post")
    assert "0.8 on every pair" in done.out
    conference.assert_posted_once(server)
    assert saved_seed() not in repr(vars(server))
    cli("venue", "pull", "config", "pulled")
    cli("--venue", "pulled", "--solver", "FairRandomized", "--seed", saved_seed(), "--output", "b")
    assert saved_pairs("b/assignments.json") == saved_pairs()
    pushed = cli("venue", "push", "config", "assignments.json", "--replace")
    assert AboutCommand.NO_ALTERNATES_POSTED in pushed.kinds
    assert conference.pairs_under(server, "config", conference.SCORE) == saved_pairs()


@pytest.mark.parametrize("source", [["venue", "match", "config"], ["--venue", "pulled"]])
def test_a_form_with_an_unusable_limit_stops_only_a_randomized_solver(cli, server, write, source):
    conference.configure(server, randomized_probability_limits="50")
    cli("venue", "pull", "config", "pulled")
    randomized = [*source, "--solver", "FairRandomized"]
    assert cli(*source).code == 0
    refused = cli(*randomized)
    assert refused.code == 2
    assert refused.error_kind is CommandRefused.UNUSABLE_LIMIT_IN_FORM

    # The stand-in's reviewer ~Reviewer_A1 also goes by a@example.org.
    paper, reviewer = next(pair for pair in saved_pairs() if "_" in pair[1])
    address = f"{reviewer[-2].lower()}@example.org"
    limits = write("limits.csv", f"{paper},{address},0\n")
    assert cli(*randomized, "--probability_limits", limits).code == 0
    assert (paper, reviewer) not in saved_pairs()
