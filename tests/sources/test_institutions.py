"""When two affiliations are of one institution, and how a chair sees and corrects that."""

import json
from itertools import combinations

import numpy as np
import pytest
from exports import as_text
from readings import barred, facts, lines, refused
from scored import flags_for

from matcher_fairseq import read_conference
from matcher_fairseq.conference.domains import registered_part, sister_domains
from matcher_fairseq.messages.kinds import AboutFile, BadFile

ONE = [
    ("Physics, North University", "North Univ., Norway"),
    ("1: North University", "University of North"),
    ("Université du Nord", "UNIVERSITE-DU-NORD"),
    ("M.I.T.", "mit"),
    ("The A&M", "A and M"),
    ("East College & North University", "North University"),
    ("East Institute / North University", "Bird Lab, North University, 12 Main Street, Oslo"),
    ("Lakeside Inst. of Technol.", "Dept. of Computer Science, Lakeside Institute of Technology"),
    ("Department of Physics North University", "North University School of Medicine"),
    ("UC Berkeley", "University of California, Berkeley, CA 94720, USA"),
    ("Technische Universität München", "Technical University of Munich"),
    ("Oakleaf Research", "Oakleaf, Inc., Seattle"),
    ("UCL", "Computer Science, UCL, London"),
    ("institution7058", "Institution7058"),
]
TWO = [
    ("Department of Physics, North University", "Department of Physics, South University"),
    ("University of California, Berkeley", "University of California, Los Angeles"),
    ("University of Texas at Austin", "University of Texas at Dallas"),
    ("North University", "North University of Technology"),
    ("North University", "North State University"),
    ("Washington University", "University of Washington"),
    ("IIT Delhi", "IIT Bombay"),
    ("North University, Oslo, Norway", "South University, Oslo, Norway"),
    ("Institute of Physics, North University", "Institute of Physics, South University"),
    ("UCL", "UCLA"),
    ("institution7058", "institution7059"),
    ("1.1", "11"),
]


@pytest.fixture
def with_affiliations(read):
    """Give a function that reads paper a's affiliation and those of x, y and z."""

    def with_affiliations(of_paper, *of_reviewers, words=(), **files):
        return read(
            *("--conflicts_from", "institution", *words),
            papers=as_text([["paper", "affiliation"], ["a", of_paper], ["b", "Elsewhere"]]),
            reviewers=as_text(
                [["reviewer", "affiliation"], *zip("xyz", of_reviewers, strict=False)]
            ),
            **files,
        )

    return with_affiliations


def colleagues(inputs):
    """Return each group of reviewers of whom a paper may have only one."""
    groups = [group.members.tolist() for group in inputs.problem.rules.groups]
    return [group for group in groups if len(group) > 1]


@pytest.mark.parametrize(("one", "other"), ONE + TWO)
def test_conflicts_and_the_rule_mean_the_same_by_one_institution(with_affiliations, one, other):
    inputs = with_affiliations(one, one, other, "Faraway University")
    is_one = (one, other) in ONE
    assert barred(inputs) == {"a": {"x", "y"} if is_one else {"x"}}
    assert colleagues(inputs) == ([[0, 1]] if is_one else [])


@pytest.mark.parametrize("seed", range(5))
def test_no_department_address_or_abbreviation_hides_or_makes_an_institution(read, seed):
    rng = np.random.default_rng(seed)
    names = ["Alder University", "Alder Institute of Technology", "University of Birchwood"]
    before = ["", "1: ", "Physics, ", "Dept. of Computer Science, ", "School of Law, "]
    after = ["", ", Norway", ", 0316 Oslo, Norway", " (Chile)", ", 12 Main Street, Lima"]
    rows = []
    for number in range(30):
        own = int(rng.integers(len(names)))
        name = names[own].replace("University", rng.choice(["University", "Univ."]))
        rows.append((f"r{number:02}", f"{rng.choice(before)}{name}{rng.choice(after)}", own))
    inputs = read(
        scores="",
        papers="a\n",
        reviewers=as_text([["id", "affiliation"]] + [row[:2] for row in rows]),
    )
    found = {pair for group in colleagues(inputs) for pair in combinations(group, 2)}
    assert found == {(i, j) for i, j in combinations(range(30), 2) if rows[i][2] == rows[j][2]}


def test_a_selector_and_diversity_mean_the_same_too(with_affiliations):
    everyone = ("Oak", "Physics, North University", "North Univ.", "South University")
    inputs = with_affiliations(*everyone, words=["--only", "institution=North University"])
    assert inputs.problem.reviewers == ("x", "y")
    inputs = with_affiliations(*everyone, words=["--diversity", "institution"])
    assert "2 labels" in str(inputs.notices.of_flags)


@pytest.mark.parametrize(
    "same",
    [
        "MIT,Massachusetts Institute of Technology\n",
        "name,same as,note\nMIT,Massachusetts Institute of Technology,Oak\n",
        "Oak\nMIT\tMassachusetts Inst. of Technol., USA\n",
        "MIT;mit.edu\nmit.edu;Massachusetts Institute of Technology\n",
    ],
)
def test_the_chair_joins_names(with_affiliations, same):
    everyone = ("CSAIL, MIT", "Physics, Massachusetts Institute of Technology", "MIT", "Oak")
    assert barred(with_affiliations(*everyone)) == {"a": {"y"}}
    inputs = with_affiliations(*everyone, same_institution=same)
    assert barred(inputs) == {"a": {"x", "y"}}
    assert colleagues(inputs) == [[0, 1]]


def test_a_name_by_itself_is_joined_to_nothing(with_affiliations):
    everyone = ("North University", "University of North", "North Univ.", "University of North")
    inputs = with_affiliations(*everyone, same_institution="University of North\n")
    assert barred(inputs) == {"a": {"y"}}
    assert colleagues(inputs) == [[0, 2]]


@pytest.mark.parametrize("kind", ["institution", "domain"])
def test_a_name_that_is_joined_to_a_domain_meets_its_addresses(read, kind):
    inputs = read(
        *("--conflicts_from", kind),
        papers="paper,affiliation\na,MIT\nb,Oak\n",
        reviewers=lines("reviewer,email", "x,x@csail.mit.edu", "y,y@elm.edu", "z,z@gmail.com"),
        same_institution="MIT,mit.edu\n",
    )
    assert barred(inputs) == {"a": {"x"}}


def test_a_joined_subdomain_stays_within_its_domain(read):
    inputs = read(
        *("--conflicts_from", "domain"),
        papers="paper,domains\na,lab.oak.edu\nb,oak.edu\n",
        reviewers=lines("reviewer,email", "x,x@oak.edu", "y,y@elm.edu", "z,z@lab.oak.edu"),
        same_institution="lab.oak.edu,elm.edu\n",
    )
    assert barred(inputs) == {"a": {"x", "y", "z"}, "b": {"x", "z"}}


def test_sister_domains_are_one_and_the_placeholder_is_none(read):
    sister, main = next(
        pair for pair in sister_domains().items() if [*map(registered_part, pair)] == [*pair]
    )
    inputs = read(
        *("--conflicts_from", "domain"),
        papers=f"paper,domains\na,cs.{sister}\nb,independent-researcher.org\n",
        reviewers=lines("reviewer,domains", f"x,{main}", "y,independent-researcher.org", "z,"),
    )
    assert barred(inputs) == {"a": {"x"}}


def test_a_correction_that_can_do_nothing_is_named(with_affiliations):
    inputs = with_affiliations("Oak", "Oak", "Elm", "Elm", same_institution="Oak,Elk\n")
    assert facts(inputs, AboutFile.UNKNOWN_IDS, "ids") == [["Elk"]]
    with refused(BadFile.BAD_VALUE, "line 2: 'Norway' is no institution"):
        with_affiliations("Oak", "Oak", same_institution="Oak,Elm\nNorth University, Norway\n")


def test_the_library_takes_the_corrections_as_a_frame():
    pd = pytest.importorskip("pandas")
    conference = read_conference(
        papers=pd.DataFrame({"paper": ["a"], "institution": ["Oak"]}),
        reviewers=pd.DataFrame({"reviewer": ["x", "y"], "institution": ["Elm", "Ash"]}),
        same_institution=pd.DataFrame([["Oak", "Elm"]]),
        conflicts_from="institution",
        max_papers_default=1,
    )
    assert conference.problem().conflicts.as_tuples() == [(0, 0)]


@pytest.fixture
def doubtful(cli):
    """The flags of a venue whose best pairs are a near miss, one that is vague and a clear one."""
    papers = ["North University", "Oak Univ.", "Physics, Oak University", "Oak University, Peru"]
    reviewers = ["North University of Technology", "Department of Physics", "Elm U", "Elm Univ."]
    files = flags_for(
        scores=[[paper, reviewer, 1] for paper, reviewer in zip("abcd", "wxyz", strict=True)],
        papers=[["paper", "institution"], *zip("abcd", papers, strict=True)],
        reviewers=[["reviewer", "institution"], *zip("wxyz", reviewers, strict=True)],
    )
    return [*files, "--num_reviewers", 1, "--max_papers_default", 1]


def test_check_lists_what_is_taken_for_one_with_the_largest_group_first(cli, doubtful):
    *_, oak, elm, _ = cli("check", *doubtful).out.splitlines()
    assert all(text in oak for text in ("'Oak Univ.'", "'Physics, Oak University'", "Peru"))
    assert "'Elm U'; 'Elm Univ.'" in elm


def test_near_misses_and_unchecked_pairs_are_counted_and_nobody_is_reassured(cli, doubtful):
    done = cli("match", *doubtful, "--conflicts_from", "institution", "--report", "page.html")
    assert AboutFile.INSTITUTIONS_LOOK_ALIKE in done.kinds
    assert "no assigned pair looks like" not in done.out
    assert "1 assigned pair may share an institution, such as w on paper a" in done.out
    assert "1 pair by institution could not be checked" in done.out
    assert "no check by domain or coauthors" in done.out
    likely = json.loads(cli("audit", "assignments.json", *doubtful, "--json").out)[
        "likely_conflicts"
    ]
    assert [(pair["paper"], pair["reviewer"]) for pair in likely["near_misses"]] == [("a", "w")]
    assert (likely["count"], likely["unchecked_pairs"]) == (0, {"institution": 1})
