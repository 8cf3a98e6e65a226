"""A cell means the same wherever it stands: an institution, a yes or a no, and a blank."""

from itertools import permutations

import pytest
from exports import as_text
from readings import barred, contents, ids, lines, matrix, notice, refused

from matcher_fairseq.messages.kinds import AboutFile, BadFile
from matcher_fairseq.sources.tables.formats import delimited

BLANKS = ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "None", "-"]
NOES = ["no", "No", "n", "FALSE", "f", "0", "0.0"]
YESES = ["yes", "Y", "TRUE", "t", "1", "1.0", "x", "\N{HEAVY CHECK MARK}"]


def colleagues(inputs):
    """Return the groups that the rule on institutions makes."""
    reviewers = inputs.problem.reviewers
    return {"".join(reviewers[at] for at in group.members) for group in inputs.problem.rules.groups}


def homes(*cells):
    return as_text([["reviewer", "institution"], *zip("xyz", cells, strict=True)])


@pytest.mark.parametrize("flag", ["reviewers", "institutions"])
@pytest.mark.parametrize(
    ("one", "other", "are_same"),
    [
        ("North University;Lake Institute", "North University", True),
        ("Lake Institute | North University", "north  university", True),
        ("['Lake Institute', 'North University']", "North University", True),
        ("Universit\u00e9 du Nord", "The Universite du Nord.", True),
        ("Lake & Hill", "Lake and Hill", True),
        ("North University", "South University", False),
        ("N/A", "N/A", False),
        ("Independent Researcher", "independent researcher", False),
        ("none;Lake Institute", "none;Port College", False),
    ],
)
def test_the_rule_and_the_conflicts_agree_on_the_same_institution(read, flag, one, other, are_same):
    files = {flag: homes(one, other, "Far College")}
    assert colleagues(read(**files)) == ({"xy"} if are_same else set())
    papers = lines("paper,authors", "a,x", "b,z")
    inferred = read("--conflicts_from", "institution", papers=papers, **files)
    assert ("y" in barred(inferred)["a"]) == are_same


def test_a_selector_and_diversity_agree_with_them(read):
    reviewers = homes("Lake & Hill", "The Lake and Hill", "N/A")
    assert ids(read("--only", "institution=lake and hill", reviewers=reviewers))[1] == {"x", "y"}
    labels = read("--diversity", "institution", reviewers=reviewers).problem.diversity.labels
    assert labels.tolist() == [0, 0, -1]


def test_whoever_has_only_a_placeholder_is_said_to_have_no_institution(read):
    inputs = read(reviewers=homes("N/A", "N/A", "N/A"))
    assert notice(inputs, AboutFile.NO_INSTITUTION).facts["ids"] == ["x", "y", "z"]


@pytest.mark.parametrize("word", [*BLANKS, *NOES, *YESES])
def test_yes_and_no_are_the_same_in_every_column(read, word):
    is_yes = word in YESES
    papers = as_text([["paper", "withdrawn"], ["a", word], ["b", "no"]])
    assert ("a" not in ids(read(papers=papers))[0]) == is_yes
    reviewers = as_text([["reviewer", "disabled"], ["x", word], ["y", "no"]])
    assert ("x" not in ids(read(reviewers=reviewers))[1]) == is_yes
    marks = as_text([["paper", "reviewer", "conflict"], ["a", "x", word], ["b", "y", "yes"]])
    assert ("a" in barred(read(constraints=marks))) == is_yes


@pytest.mark.parametrize("word", ["Withdrawn", "2026-01-31 12:00", "31/1/2026", "1769860800"])
def test_the_word_itself_or_a_date_says_yes(read, word):
    assert ids(read(papers=lines("paper,withdrawn", f"a,{word}", "b,")))[0] == {"b"}


@pytest.mark.parametrize("word", ["maybe", "nein", "not yet", "2", "?"])
def test_any_other_word_is_refused_with_its_place(read, word):
    with refused(BadFile.BAD_VALUE, "line 3: .* under 'withdrawn' is neither yes nor no"):
        read(papers=lines("paper,withdrawn", "a,no", f"b,{word}"))
    with refused(BadFile.BAD_VALUE, "line 2: .* under 'disabled' is neither yes nor no"):
        read(reviewers=lines("reviewer,disabled", f"x,{word}", "y,no"))


@pytest.mark.parametrize(("mark", "other"), [("advisor", "no"), ("-", ""), ("F", "advisor")])
def test_whatever_might_mark_a_conflict_does(read, mark, other):
    marks = lines("paper,reviewer,conflict", f"a,x,{mark}", f"b,y,{other}")
    assert barred(read(constraints=marks))["a"] == {"x"}


@pytest.mark.parametrize("blank", ["NA", "N/A", "NULL"])
def test_a_word_for_a_blank_is_no_count_track_author_or_address(read, blank):
    def venue(gap):
        papers = lines("paper,demand,track,authors", f"a,{gap},ml,{gap}", "b,2,db,z")
        reviewers = lines(
            "reviewer,max,track,email", f"x,{gap},{gap},{gap}", f"y,1,db,{gap}", "z,1,ml,"
        )
        inputs = read(papers=papers, reviewers=reviewers)
        return contents(inputs), inputs.facts.papers["a"].authors, list(inputs.notices)

    assert venue(blank) == venue("")


def test_a_reviewer_whose_id_is_such_a_word_keeps_their_conflict(read):
    scores = lines("a,NA,1", "a,no,1", "a,y,1")
    assert barred(read(scores=scores, papers=lines("paper,conflicts", "a,NA"))) == {"a": {"NA"}}
    assert barred(read(scores=scores, papers=lines("paper,authors", "a,no"))) == {"a": {"no"}}


def test_the_order_of_the_files_of_scores_changes_no_number(read, write):
    bids = write("one.csv", lines("paper,reviewer,bid", "a,x,1", "a,y,2"))
    affinities = write("other.csv", lines("paper,reviewer,affinity", "a,x,0.5", "a,y,1"))
    for files in permutations([bids, affinities]):
        inputs = read("--scores", *files, "--bid_map", "1=10", scores="")
        assert matrix(inputs) == [[10.5, 3.0]], files


def test_a_large_file_is_read_in_parts_as_it_would_be_whole(read, monkeypatch):
    whole = contents(read())
    monkeypatch.setattr(delimited, "BYTES_PER_PART", 25)
    assert contents(read()) == whole
