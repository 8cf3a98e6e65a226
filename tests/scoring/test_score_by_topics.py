"""`score` by topics, from the lists and from each system's export."""

import json
import shlex
from itertools import pairwise
from pathlib import Path

import pytest
from scored import PAPERS, best_reviewers, flags_for, save_folder, score, scores_of, written

from matcher_fairseq.messages.kinds import AboutCommand, AboutFile, BadFile, CommandRefused


def listing(noun, **topics):
    return [[noun, "topics"], *topics.items()]


def is_falling(*values):
    return all(one > other for one, other in pairwise(values))


def test_more_topics_in_common_score_more_and_none_still_scores(cli):
    reviewers = listing("reviewer", ann="birds; bees", bob="bees; rocks", cyd="rocks")
    own = scores_of(cli, papers=listing("paper", a="birds; bees"), reviewers=reviewers)["a"]
    assert is_falling(own["ann"], own["bob"], own["cyd"], 0)


def test_a_rare_topic_counts_for_more_within_a_paper_and_between_papers(cli):
    crowd = {f"r{number}": "learning" for number in range(8)}
    reviewers = listing("reviewer", ann="auctions", both="auctions; learning", **crowd)
    papers = listing("paper", mixed="learning; auctions", rare="auctions", common="learning")
    scores = scores_of(cli, papers=papers, reviewers=reviewers)
    assert scores["mixed"]["ann"] > scores["mixed"]["r0"]
    assert scores["rare"]["both"] > scores["common"]["both"]


def test_topics_match_in_any_case_and_a_comma_splits_only_what_is_no_known_topic(cli):
    papers = listing("paper", a="Théorie, proofs; C++", b="C#", c="Bees")
    reviewers = listing("reviewer", ann="theorie, Proofs", bob="c#, BEES", cyd="proofs")
    scores = scores_of(cli, papers=papers, reviewers=reviewers)
    assert best_reviewers(scores) == {"a": "ann", "b": "bob", "c": "bob"}
    assert scores["a"]["bob"] == scores["a"]["cyd"] == scores["b"]["ann"]


def test_each_cell_has_its_own_separator_and_topics_that_match_nobody_are_named(cli):
    papers = listing("paper", a="birds, bees", b="bats; rocks")
    done = score(
        cli, papers=papers, reviewers=listing("reviewer", ann="bees", bob="bats", cy="bat")
    )
    assert best_reviewers(written()) == {"a": "ann", "b": "bob"}
    assert done.notice(AboutCommand.TOPICS_MATCH_NOBODY).facts["ids"] == ["cy"]


def test_hotcrps_interests_count_by_their_strength(cli):
    interests = [[f"m{at}@x.test", "pc", level, 1] for at, level in enumerate([2, 1, "", -1, -2])]
    export = {
        "c-pcinfo.csv": [["email", "roles", "topic: Birds, bats", "topic: Bees"], *interests],
        "c-data.csv": [["ID", "Title", "Status"], [1, "One", "Submitted"], [2, "Two", "Submitted"]],
        "c-topics.csv": [
            ["paper", "title", "topic"],
            [1, "One", "Birds, bats"],
            [2, "Two", "<none>"],
        ],
    }
    done = score(cli, "--from", "hotcrp", save_folder("export", export))
    assert is_falling(*written()["1"].values())
    assert done.notice(AboutCommand.NEUTRAL_SCORES).facts["ids"] == ["2"]


def test_an_interest_that_is_no_number_is_refused_with_its_line(cli):
    reviewers = [["reviewer", "topic: birds"], ["ann", 1], ["bob", "keen"]]
    done = score(cli, papers=listing("paper", a="birds"), reviewers=reviewers)
    assert done.error_kind is BadFile.BAD_VALUE
    assert "reviewers.csv, line 3" in done.err


def test_cmts_primary_area_counts_for_more_on_either_side(cli):
    areas = ["Primary Subject Area", "Secondary Subject Areas"]
    export = {
        "Papers.txt": [["Paper ID", *areas], [1, "Birds", ""], [2, "Birds", "Bees; Bats"]],
        "Reviewers.txt": [
            ["E-mail", *areas],
            ["ann@x.test", "Birds", "Rocks"],
            ["bob@x.test", "Rocks", "Birds"],
            ["cyd@x.test", "Bees", ""],
            ["dee@x.test", "Rocks", "Bees"],
        ],
    }
    scores = scores_of(cli, "--from", "cmt", save_folder("export", export))
    assert is_falling(*(scores["1"][f"{name}@x.test"] for name in ("ann", "bob", "cyd")))
    assert scores["2"]["ann@x.test"] > scores["2"]["cyd@x.test"]


SHORT = {
    "reviewer.csv": [[11, "Ann Ash", "ann@x.test", "pc"], [12, "Bob Birch", "bob@x.test", "pc"]],
    "reviewer_topic.csv": [[11, "Birds"], [12, "Bees"], [12, "Bats"]],
    "submission_topic.csv": [[101, "Bees"], [102, "Birds"]],
}
LONG = {
    "committee.csv": [["#", "email"], [11, "ann@x.test"], [12, "bob@x.test"]],
    "committee_topic.csv": [
        ["member #", "member name", "topic"],
        [11, "A", "Birds"],
        [12, "B", "Bees"],
    ],
    "submission.csv": [["#", "title", "keywords"], [101, "One", "bees\nhoney"], [102, "Two", ""]],
    "submission_topic.csv": [["submission #", "topic"], [102, "Birds"]],
}


@pytest.mark.parametrize("export", [SHORT, LONG], ids=["short", "long"])
def test_a_match_without_scores_names_the_command_whose_scores_it_then_follows(cli, export):
    venue = ["--from", "easychair", save_folder("my export", export)]
    venue += ["--num_reviewers", 1, "--max_papers_default", 1]
    advice = cli("match", *venue).notice(AboutFile.NO_SCORES)
    assert cli(*shlex.split(advice.facts["command"])[1:]).code == 0

    done = cli("match", *venue, "--scores", "scores.csv")
    assert AboutFile.NO_SCORES not in done.kinds
    assigned = json.loads(Path("assignments.json").read_text())
    assert {paper: own[0]["user"] for paper, own in assigned.items()} == {"101": "12", "102": "11"}


def test_faulty_rows_of_topics_are_named_and_stop_no_match(cli):
    export = LONG | {"committee_topic.csv": [["member #", "topic"], [11, "Birds"], [9, "Bees"]]}
    done = score(cli, "--from", "easychair", save_folder("unknown", export))
    assert done.notice(AboutFile.UNKNOWN_IDS).facts["ids"] == ["9"]
    export = LONG | {"committee_topic.csv": [["member #", "topic"], ["", "Birds"]]}
    venue = ["--from", "easychair", save_folder("blank", export), "--num_reviewers", 1]
    done = cli("check", *venue, "--max_papers_default", 1)
    assert done.code == 0
    assert "line 2" in done.notice(AboutFile.UNUSED_FILE).text
    assert "--publications" in done.notice(AboutFile.NO_SCORES).text, "only the papers have topics"


def test_abstracts_alone_get_the_advice_to_add_publications_and_titles_get_none(cli):
    reviewers = [["reviewer"], ["ann"]]
    counts = ["--num_reviewers", 1, "--max_papers_default", 3]
    files = flags_for(papers=[["paper", "abstract"], ["a", "On birds."]], reviewers=reviewers)
    assert "--publications" in cli("match", *files, *counts).shown(AboutFile.NO_SCORES).text
    files = flags_for(papers=PAPERS, reviewers=reviewers)
    assert AboutFile.NO_SCORES not in cli("match", *files, *counts).kinds


def test_whoever_has_no_topics_is_named_and_neither_lost_nor_preferred(cli):
    papers = listing("paper", a="birds", b="bees", blank="")
    done = score(cli, papers=papers, reviewers=listing("reviewer", ann="birds", bob="bees", new=""))
    named = [each.facts["ids"] for each in done.notices if each.kind is AboutCommand.NEUTRAL_SCORES]
    assert named == [["blank"], ["new"]]
    scores = written()
    assert is_falling(scores["a"]["ann"], scores["a"]["new"], scores["a"]["bob"])
    (neutral,) = set(scores["blank"].values())
    assert is_falling(scores["a"]["ann"], neutral, scores["b"]["ann"])


@pytest.mark.parametrize(
    ("of_reviewer", "cause"), [("", "No reviewer has topics"), ("bats", "bats")]
)
def test_with_nothing_to_compare_nothing_is_written(cli, of_reviewer, cause):
    done = score(
        cli, papers=listing("paper", a="bees"), reviewers=listing("reviewer", x=of_reviewer)
    )
    assert done.error_kind is CommandRefused.NOTHING_TO_SCORE_BY
    assert cause in done.err
    assert not Path("scores.csv").exists()


def test_the_output_never_replaces_an_input(cli):
    files = flags_for(papers=listing("paper", a="bees"), reviewers=listing("reviewer", x="bees"))
    before = Path("papers.csv").read_text()
    for output in ("papers.csv", "."):
        assert cli("score", *files, "--output", output).error_kind is CommandRefused.FLAGS_CLASH
    assert Path("papers.csv").read_text() == before


def test_ids_stay_text_and_read_back_as_themselves(cli):
    tables = {
        "papers": [["paper", "topics"], ["=1+1", "bees"], ["007", "bats"]],
        "reviewers": [["reviewer", "topics"], ['Ash, "Ann"', "bats"], ["@bob", "bees"]],
    }
    assert list(scores_of(cli, **tables)) == ["007", "'=1+1"]
    counts = ["--num_reviewers", 1, "--max_papers_default", 1]
    assert cli("match", "--scores", "scores.csv", *flags_for(**tables), *counts).notices == []
    assigned = json.loads(Path("assignments.json").read_text())
    assert assigned["=1+1"][0]["user"] == "@bob"
