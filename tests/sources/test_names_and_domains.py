"""An author is barred however the name is written, and a domain bars everyone who is at it."""

import random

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
    kinds,
    lines,
    refused,
    scores_for,
)

from matcher_fairseq.messages.kinds import AboutFile, BadFile

COLLEAGUE = "cyd@north.example"
NAMESAKES = lines("id,name", "x,Wei Wang", "y,Bob Birch", "z,Wei Wang")

GIVEN_NAMES = ("Ann", "Bob", "José", "Łucja", "Søren", "Yuki", "Sandra", "Anne-Marie", "Zoë")
FAMILY_NAMES = ("Ash", "Birch", "Muñoz", "Sørby", "Anderson", "van der Elm", "O'Yew", "Oak-Fir")
WITHOUT_ACCENTS = str.maketrans("éŁøñë", "eLone")
GIVEN_FIRST = ("{given} {family}", "Dr. {given} {family}", "Prof. Dr. {given} {family}")
GIVEN_FIRST += ("{given} M. {family}",)
FAMILY_FIRST = ("{family}, {given}", "{family}, {given} M.")
OTHER_STYLES = ("{capitals} {given}", "{given} {family}, PhD")
REMARKS = ("", "", "*", " (Far University)", " (University of North, Lima)*")
# A list's separator, its last one, and the styles of name that it leaves clear.
LISTS = {
    "semicolons": ("; ", "; ", GIVEN_FIRST + FAMILY_FIRST + OTHER_STYLES),
    "lines": ("\n", "\n", GIVEN_FIRST + FAMILY_FIRST + OTHER_STYLES),
    "BibTeX": (" and ", " and ", GIVEN_FIRST + FAMILY_FIRST),
    "commas": (", ", ", ", GIVEN_FIRST),
    "a sentence": (", ", ", and ", GIVEN_FIRST),
    "an ampersand": (", ", " & ", GIVEN_FIRST),
}


def papers_with(header, cell):
    return as_text([("id", header), ("a", cell), ("b", "")])


def committee(*names):
    return as_text([("id", "name"), *zip("xyz", names, strict=True)])


@pytest.mark.parametrize(
    ("member", "authors"),
    [
        ("Ann Ash", "Zinnia, Zed; Ash, Ann"),
        ("Ash, Ann", "Ann Ash"),
        ("Yuki Tanaka", "TANAKA Yuki; Zed Zinnia"),
        ("Muñoz, José", "Jose Munoz; Zed Zinnia"),
        ("Łukasz Sørby", "Lukasz Sorby"),
        ("Prof. Dr. Ann Ash", "Dr Ann Ash; Zed Zinnia"),
        ("Ann Ash, PhD", "Ann Ash; Zed Zinnia"),
        ("Ash, Ann", "Ann M. Ash"),
        ("van der Berg, Jan", "Zed Zinnia and Jan van der Berg"),
        ("Ash, Ann", "Zed Zinnia, Yan Yew, and Ann Ash"),
        ("Ann Ash", "Zinnia, Zed and Ash, Ann"),
        ("Ann Ash", "Zed Zinnia & Ann Ash"),
        ("Ann Ash", "Zed Zinnia, Ann Ash"),
        ("Ash, Ann", "Zed Zinnia (Far University); Ann Ash (University of North, Lima)*"),
        ("Sandra Anderson", "Zed Zinnia; Sandra Anderson"),
    ],
)
def test_a_member_among_the_authors_is_barred(read, member, authors):
    inputs = read(papers=papers_with("authors", authors), reviewers=committee(member, *NAMES[1:]))
    assert barred(inputs) == {"a": {"x"}}


@pytest.mark.parametrize(
    ("member", "authors"),
    [
        ("Ann Ash", "Anna Ashe; Zed Zinnia"),
        ("Ash, Ann", "Adam Ash"),
        ("Ann Ash", "Yew, Ann; Ash, Zed"),
        ("Ivy Holt", "Zed Zinnia (Ivy Holt Institute)"),
    ],
)
def test_one_whose_name_is_only_like_theirs_is_not(read, member, authors):
    inputs = read(papers=papers_with("authors", authors), reviewers=committee(member, *NAMES[1:]))
    assert barred(inputs) == {}


def written(person, styles, rng):
    given, family = person
    name = rng.choice(styles).format(given=given, family=family, capitals=family.upper())
    return name.translate(WITHOUT_ACCENTS) if rng.random() < 0.3 else name


@pytest.mark.parametrize("form", LISTS)
def test_in_any_list_every_author_on_the_committee_is_barred_and_nobody_else(read, form):
    separator, last_separator, styles = LISTS[form]
    everyone = [(given, family) for given in GIVEN_NAMES for family in FAMILY_NAMES]
    for seed in range(15):
        rng = random.Random(seed)
        people = rng.sample(everyone, 24)
        members = {person: f"R{number}" for number, person in enumerate(people[:12])}
        reviewers = [("id", "name")]
        for person, member in members.items():
            reviewers.append((member, written(person, LISTS["semicolons"][2], rng)))

        papers = {}
        expected = {}
        for paper in (f"P{number}" for number in range(20)):
            authors = rng.sample(people, rng.randint(1, 4))
            *others, last = (written(each, styles, rng) + rng.choice(REMARKS) for each in authors)
            papers[paper] = separator.join(others) + last_separator + last if others else last
            expected[paper] = {members[each] for each in authors if each in members}

        rows = [("id", "authors"), *papers.items()]
        found = barred(read(scores="", papers=as_text(rows), reviewers=as_text(reviewers)))
        for paper, cell in papers.items():
            assert found.get(paper, set()) == expected[paper], (seed, cell, reviewers)


def test_a_name_in_two_columns_is_matched(read):
    reviewers = lines("id,first name,last name", "x,Ann,Ash", "y,Bob,Birch", "z,Cyd,Cork")
    authors = lines("paper,author", 'a,"Ash, Ann"', 'b,"Zinnia, Zed"')
    assert barred(read(reviewers=reviewers, authors=authors)) == {"a": {"x"}}


def test_and_so_is_a_name_that_is_the_id(read):
    scores = scores_for(["Ash, Ann", "Birch, Bob"])
    inputs = read(scores=scores, papers=papers_with("conflicts", "Ann Ash"))
    assert barred(inputs) == {"a": {"Ash, Ann"}}


@pytest.mark.parametrize(
    ("author", "member", "files"),
    [
        ("A. Ash", "x", {"reviewers": committee(*NAMES)}),
        ("ann@cs.north.example", ANN, {"scores": scores_for(ADDRESSES)}),
    ],
)
def test_an_author_who_only_looks_like_a_member_is_reported(read, author, member, files):
    inputs = read(papers=papers_with("authors", f"{author}; Y. Yew"), **files)
    assert facts(inputs, AboutFile.AUTHORS_NOT_MATCHED, "alike") == [{author: member}]
    assert barred(inputs) == {}


def test_and_so_are_names_where_the_reviewers_have_none(read):
    assert AboutFile.AUTHORS_NOT_MATCHED in kinds(read(papers=papers_with("authors", "Ann Ash")))


def test_all_authors_may_be_outsiders(read):
    authors = lines("paper,author", "a,zed@far.example", "b,yan@far.example")
    inputs = read(scores=scores_for(ADDRESSES), authors=authors)
    assert barred(inputs) == {}
    assert AboutFile.AUTHORS_NOT_MATCHED not in kinds(inputs)


def test_a_name_as_written_wins_over_the_same_name_turned(read):
    reviewers = committee("Li Yang", "Bob Birch", "Yang Li")
    inputs = read(papers=papers_with("authors", "Li Yang"), reviewers=reviewers)
    assert barred(inputs) == {"a": {"x"}}


def test_ids_that_are_each_other_turned_keep_their_own_loads(read):
    loads = lines("reviewer,max", "Li Yang,0", "Yang Li,1")
    problem = read(scores=scores_for(["Li Yang", "Yang Li"]), max_papers=loads).problem
    assert problem.reviewers == ("Li Yang", "Yang Li")
    assert problem.max_papers.tolist() == [0, 1]


def test_an_authors_name_bars_both_members_who_have_it(read):
    inputs = read(papers=papers_with("authors", "Wei Wang"), reviewers=NAMESAKES)
    assert barred(inputs) == {"a": {"x", "z"}}
    assert facts(inputs, AboutFile.SHARED_NAME, "names") == [{"Wei Wang": ["x", "z"]}]


def test_an_id_bars_only_one_of_them(read):
    inputs = read(papers=papers_with("authors", "x"), reviewers=NAMESAKES)
    assert barred(inputs) == {"a": {"x"}}
    assert kinds(inputs) == set()


def test_a_review_is_not_kept_for_either_by_a_guess(read):
    with refused(BadFile.AMBIGUOUS_ID, "Wei Wang"):
        read(reviewers=NAMESAKES, keep="paper,reviewer\nb,Wei Wang\n")


@pytest.mark.parametrize(
    ("people", "cell", "expected"),
    [
        ((ANN, BOB, COLLEAGUE), "far.example; north.example", {ANN, COLLEAGUE}),
        (ADDRESSES, f"@North.Example, {CYD}", {ANN, CYD}),
        (("ann@cs.north.example", BOB), "north.example", {"ann@cs.north.example"}),
        (ADDRESSES, "orth.example; north.example.net", set()),
        ((ANN, BOB, COLLEAGUE), ANN, {ANN}),
        (("ann.ash", "bob.birch"), "ann.ash", {"ann.ash"}),
    ],
)
def test_whom_a_cell_of_conflicts_bars(read, people, cell, expected):
    inputs = read(scores=scores_for(people), papers=papers_with("conflicts", cell))
    assert barred(inputs) == ({"a": expected} if expected else {})


@pytest.mark.parametrize(
    ("reviewers", "cell"),
    [
        (lines("id,email", f"x,{ANN}", f"y,{BOB}"), "north.example;far.example"),
        (lines("id,username", "x,ann.de", "y,bob.fr"), "ann.de"),
    ],
    ids=["a domain", "a username like one"],
)
def test_it_finds_a_member_by_the_roster(read, reviewers, cell):
    assert barred(read(papers=papers_with("conflicts", cell), reviewers=reviewers)) == {"a": {"x"}}


def test_a_domain_is_refused_if_no_reviewer_has_an_address(read):
    with refused(BadFile.NO_ADDRESSES, "north.example.org"):
        read(papers=papers_with("conflicts", "north.example.org"))


def test_an_authors_domain_bars_nobody(read):
    papers = papers_with("authors", "zed@north.example")
    assert barred(read(scores=scores_for(ADDRESSES), papers=papers)) == {}


@pytest.mark.parametrize(
    "cell",
    [
        "Ann Ash (North Institute (NI), Peru), Yan Yew (West)",
        "Ann Ash [North]; Yan Yew [West]",
        "Ann Ash et al.",
        "Yan Yew / Ann Ash",
        "YAN YEW AND ANN ASH",
        "PI: Ann Ash; Co-I: Yan Yew",
        "Ann Ash ann@home.example",
    ],
)
def test_what_stands_around_a_name_does_not_hide_it(read, cell):
    inputs = read(papers=papers_with("authors", cell), reviewers=committee(*NAMES))
    assert barred(inputs) == {"a": {"x"}}


@pytest.mark.parametrize("cell", ["Ash, A., Yew, Y.", "Ash, Ann Marie", "Yan Yew und Ann Ash"])
def test_a_name_that_is_only_like_a_members_is_reported_though_she_matches_elsewhere(read, cell):
    papers = as_text([("id", "authors"), ("a", cell), ("b", "Ann Ash")])
    inputs = read(papers=papers, reviewers=committee(*NAMES))
    assert barred(inputs) == {"b": {"x"}}
    (alike,) = facts(inputs, AboutFile.AUTHORS_NOT_MATCHED, "alike")
    assert list(alike.values()) == ["x"]


BY_NAME_AND_ADDRESS = lines("id,Author Names,Author Emails", "a,Ann Ash,aa7@far.example", "b,,")


def test_a_members_name_at_another_address_is_reported(read):
    reviewers = lines("id,name,email", f"x,Ann Ash,{ANN}", "y,,", "z,,")
    inputs = read(papers=BY_NAME_AND_ADDRESS, reviewers=reviewers)
    assert barred(inputs) == {}
    assert facts(inputs, AboutFile.AUTHORS_NOT_MATCHED, "alike") == [{"Ann Ash": "x"}]


def test_names_decide_where_no_member_has_an_address(read):
    assert barred(read(papers=BY_NAME_AND_ADDRESS, reviewers=committee(*NAMES))) == {"a": {"x"}}


def test_members_who_go_by_the_same_name_are_told_apart_by_address(read):
    reviewers = lines("Reviewer,Email,Max", f"Ann Ash,{ANN},1", f"Ann Ash,{BOB},2")
    inputs = read(scores="", papers=papers_with("authors", "Ann Ash"), reviewers=reviewers)
    assert inputs.problem.max_papers.tolist() == [1, 2]
    assert barred(inputs) == {"a": {ANN, BOB}}


def test_a_domain_bars_by_institution_too_and_those_without_an_address_are_named(read):
    reviewers = lines("id,email,domain", "x,,north.example", f"y,{BOB},", "z,,")
    inputs = read(papers=papers_with("conflicts", "north.example"), reviewers=reviewers)
    assert barred(inputs) == {"a": {"x"}}
    assert facts(inputs, AboutFile.DOUBTFUL_CONFLICT, "ids") == [["z"]]


def test_an_unread_column_of_authors_is_refused_only_if_it_names_someone_new(read):
    header = "id,authors,Corresponding author"
    assert barred(read(papers=lines(header, "a,x; y,x", "b,,"))) == {"a": {"x", "y"}}
    with refused(BadFile.EXTRA_COLUMN, "Corresponding author"):
        read(papers=lines(header, "a,x; y,z", "b,,"))
