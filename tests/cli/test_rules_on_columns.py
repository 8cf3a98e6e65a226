"""Rules with `@each` and `@paper`, and the duty of authors, in every command."""

import json
import re
from collections import Counter
from pathlib import Path

import conference as c
import numpy as np
import pytest
from readings import lines, refused
from venues import saved_pairs

from matcher_fairseq import InputError, Problem, audit, read_conference, read_problem, solve
from matcher_fairseq.messages.kinds import AboutFile, BadFile

REGIONS = {"a": "Asia", "b": "asia", "c": "Asia", "d": "Europe", "e": "Europe", "f": "", "g": "N/A"}
AREAS = {"a": "ml", "b": "ml", "c": "ml; theory", "d": "ml", "e": "vision", "f": "theory", "g": ""}
VENUE = ("--scores", "scores.csv", "--reviewers", "pc.csv", "--papers", "papers.csv")
VENUE += ("--num_reviewers", 2, "--max_papers_default", 3)


@pytest.fixture(autouse=True)
def _venue(write, tmp_path, monkeypatch):
    """Three papers that all rank the reviewers from a to g. Reviewer d wrote the third."""
    monkeypatch.chdir(tmp_path)
    scores = [f"{p},{r},{9 - rank}" for p in "123" for rank, r in enumerate(REGIONS)]
    write("scores.csv", lines("paper,reviewer,score", *scores))
    people = [f"{name},{REGIONS[name]},{AREAS[name]}" for name in REGIONS]
    write("pc.csv", lines("reviewer,region,area", *people))
    papers = ["1,ASIA,theory,", "2,,vision,", "3,,ml,d"]
    write("papers.csv", lines("paper,region,area,authors", *papers))


def panels(path="assignments.json"):
    by_paper = {}
    for paper, reviewer in saved_pairs(path):
        by_paper[paper] = by_paper.get(paper, "") + reviewer
    return by_paper


def breached_papers(cli, write, rule, **panel_of):
    rows = [f"{paper[1:]},{reviewer}" for paper, panel in panel_of.items() for reviewer in panel]
    given = write("given.csv", lines("paper,reviewer", *rows))
    breaches = json.loads(cli("audit", given, *VENUE, *rule, "--json").out)["breaches"]
    assert {each["kind"] for each in breaches} <= {"attribute rule"}
    return [re.search(r"\d", each["message"])[0] for each in breaches]


@pytest.mark.parametrize("solver", ["FairSequence", "FairSequencePlus", "GRRR", "RRR", "WRP"])
@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (("--at_most", 1, "region=@each"), {"1": "ad", "2": "ad", "3": "ae"}),
        (("--at_most", 0, "region=@paper"), {"1": "de"}),
        (("--at_least", 1, "area=@paper"), {"1": "ac", "2": "ae", "3": "ab"}),
    ],
)
def test_each_paper_gets_its_best_reviewers_within_the_rule(cli, solver, rule, expected):
    done = cli("match", *VENUE, *rule, "--solver", solver)
    assert done.code == 0, done.err
    assert panels().items() >= expected.items()
    assert cli("match", "--settings", "run.toml", "--output", "again").code == 0
    assert panels("again/assignments.json") == panels()


def test_an_empty_cell_shares_nothing(cli, write):
    each = ("--at_most", 1, "region=@each")
    assert breached_papers(cli, write, each, p1="fg", p2="ab", p3="ef") == ["2"]
    own = ("--at_most", 0, "region=@paper")
    assert breached_papers(cli, write, own, p1="fg", p2="fg", p3="fg") == []


def test_a_paper_without_a_value_has_its_authors(cli, write):
    own = ("--at_most", 0, "region=@paper")
    assert breached_papers(cli, write, own, p1="de", p2="ad", p3="ae") == ["3"]
    write("papers.csv", lines("paper,region,authors", "1,,", "2,,", "3,Asia,d"))
    assert breached_papers(cli, write, own, p1="ab", p2="ad", p3="ef") == []


def test_topics_are_shared_whatever_each_list_calls_them(cli, write):
    write("papers.csv", lines("paper,keywords", "1,theory", "2,Vision", "3,ml"))
    own = ("--at_least", 1, "area=@paper")
    assert breached_papers(cli, write, own, p1="ac", p2="ab", p3="ab") == ["2"]


def test_the_rule_on_institutions_is_a_case_of_each(write):
    homes = ["North Univ.", "Physics; North University", "North University", "South", "", "", ""]
    people = [f"{name},{home}" for name, home in zip(REGIONS, homes, strict=True)]
    venue = {"scores": "scores.csv", "max_papers_default": 3}
    venue["reviewers"] = write("pc.csv", lines("reviewer,affiliation", *people))
    by_wildcard = read_problem(**venue, at_most=["2 institution=@each"]).rules.groups
    by_flag = read_problem(**venue, max_per_institution=2).rules.groups
    assert [(str(each), each.members.tolist()) for each in by_wildcard] == [
        (str(each), [0, 1, 2]) for each in by_flag
    ]
    assert len(by_flag) == 1


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (("--at_least", 2, "area=@paper"), "paper 2"),
        (("--at_least", 1, "region=@paper"), "paper 2"),
        (("--at_most", 1, "region=@each", "--only", "region=asia"), "region="),
    ],
)
def test_check_proves_that_a_rule_cannot_be_met(cli, flags, named):
    done = cli("check", *VENUE, *flags)
    assert done.code == 3, done.err
    assert named in done.error_notice.text


def test_suggestions_explanations_and_revisions_keep_the_rule(cli):
    cli("match", *VENUE, "--at_most", 1, "region=@paper", "--output", "run")
    assert panels("run/assignments.json")["1"] == "ad"
    judged = ("run/assignments.json", "--settings", "run/run.toml", "--paper", 1)
    assert re.search(r"^b .*at most 1 of region=@paper", cli("audit", *judged).out, re.M)
    assert not re.search(r"^[bc] ", cli("suggest", *judged).out, re.M)
    assert re.search(r"^e ", cli("suggest", *judged).out, re.M)

    assert cli("revise", "run", "--assign", 1, "b", "--assign", 1, "c").code == 2
    assert cli("revise", "run", "--drop", "d").code == 0
    assert panels("run/assignments.json")["1"] == "ae"


@pytest.mark.parametrize("seed", range(5))
def test_a_draw_keeps_both_rules(cli, seed):
    rules = ("--at_most", 1, "region=@each", "--at_most", 0, "region=@paper")
    drawn = ("--solver", "FairRandomized", "--probability_limits", 0.9, "--seed", seed)
    done = cli("match", *VENUE, *rules, *drawn)
    assert done.code == 0, done.err
    assert cli("audit", "assignments.json", *VENUE, *rules).code == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--only", "region=@each"), "only for --at_most"),
        (("--at_least", 1, "region=@each"), "only for --at_most"),
        (("--max_papers_for", 1, "region=@paper"), "only for --at_least and --at_most"),
        (("--at_most", 1, "region=@each,Asia"), "stands alone"),
        (("--at_most", 1, "nowhere=@each"), "no column nowhere"),
        (("--at_most", 1, 'region="@each"'), "@each"),
    ],
)
def test_a_wildcard_that_means_nothing_there_is_refused(cli, words, cause):
    done = cli("check", *VENUE, *words)
    assert done.code == 2
    assert cause in done.err


def test_a_column_that_no_paper_has_is_refused(write):
    write("papers.csv", lines("paper", *"123"))
    files = {"scores": "scores.csv", "reviewers": "pc.csv", "papers": "papers.csv"}
    with refused(BadFile.MISSING_COLUMN, "no paper has a value under region"):
        read_problem(**files, max_papers_default=3, at_most=["1 region=@paper"])


def test_the_library_takes_labels_for_both_rules():
    scores = np.tile([4.0, 3, 2, 1], (2, 1))
    rule = {"name": "region", "comparator": "<=", "bound": 1, "labels": ["x", "x", None, ["y"]]}
    assert solve(Problem(scores, 2, 2, attribute_constraints=[rule])).reviewers == [[0, 2], [0, 2]]

    rule |= {"comparator": ">=", "paper_labels": [["y"], "x"]}
    problem = Problem(scores, 2, 2, attribute_constraints=[rule])
    assert solve(problem).reviewers == [[0, 3], [0, 1]]
    assert [each.kind for each in audit(problem, [[0, 1], [0, 1]]).breaches] == ["attribute rule"]
    for change in ({"members": [0]}, {"paper_labels": ["x"]}, {"labels": "xxyy"}):
        with pytest.raises(InputError):
            Problem(scores, 2, 2, attribute_constraints=[rule | change])


@pytest.mark.parametrize("solver", ["FairSequence", "FairSequencePlus"])
def test_a_large_partial_match_leaves_open_only_what_a_scarce_area_must(solver):
    # 30 papers of an area have experts for 20, and the others have enough.
    rng = np.random.default_rng(0)
    papers = ["rare"] * 30 + [f"area{paper % 5}" for paper in range(200)]
    people = ["rare"] * 4 + [f"area{reviewer % 5}" for reviewer in range(196)]
    rule = {"comparator": ">=", "bound": 1, "labels": people, "paper_labels": papers}
    problem = Problem(rng.random((230, 200)), 3, 5, attribute_constraints=[rule])
    result = solve(problem, solver, partial=True)
    assert len(result.pairs) == 3 * 220
    assert audit(problem, result, partial=True, optimum=False).valid


def test_a_live_venues_authors_give_a_paper_its_value(server, cli, write):
    c.set_value(server, "authorids", [c.REVIEWERS[3]], "forum02")
    rows = [f"{reviewer},{'north' if n > 2 else 'south'}" for n, reviewer in enumerate(c.REVIEWERS)]
    rule = ("--reviewers", write("pc.csv", lines("reviewer,region", *rows)))
    rule += ("--at_most", 1, "region=@paper")
    done = cli("venue", "match", "config", *rule)
    assert done.code == 0, done.err
    own = [reviewer for paper, reviewer in saved_pairs() if paper == "forum02"]
    assert len(own) == 3
    assert len(set(own) & set(c.REVIEWERS[3:])) <= 1

    cli("venue", "pull", "config", "pulled")
    assert cli("match", "--venue", "pulled", *rule, "--output", "offline").code == 0
    assert saved_pairs("offline/assignments.json") == saved_pairs()


def test_an_author_owes_reviews_for_each_submission_up_to_their_maximum(cli, write):
    write("papers.csv", lines("paper,authors", "1,f", "2,f; g", "3,e", "4,", "5,", "6,"))
    write("pc.csv", lines("reviewer,min,max", *(f"{r},," for r in "abcd"), "e,3,", "f,,3", "g,,"))
    venue = ("--papers", "papers.csv", "--reviewers", "pc.csv", "--scores", "scores.csv")
    venue += ("--max_papers_default", 6, "--allow_zero_score_assignments")
    done = cli("match", *venue, "--min_per_submission", 2)
    assert "their maximum lowers it for 1" in done.err
    problem = read_conference(settings="run.toml").problem()
    assert problem.min_papers.tolist() == [0, 0, 0, 0, 3, 3, 2]
    loads = Counter(reviewer for _, reviewer in saved_pairs())
    assert all(loads[name] >= owed for name, owed in {"e": 3, "f": 3, "g": 2}.items())


def test_a_duty_without_known_authors_gets_a_warning(cli):
    Path("papers.csv").write_text(lines("paper", *"123"))
    done = cli("check", *VENUE, "--min_per_submission", 2)
    assert "min_per_submission" in [each.facts.get("flag") for each in done.notices]
    assert AboutFile.UNUSED_CHOICE in done.kinds
