"""`--conflicts_from`, and the count of the pairs that look like conflicts without it."""

import csv
import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from exports import as_text
from readings import barred, facts, lines, notice, refused, scores_for
from scored import flags_for

from matcher_fairseq.conference.domains import registered_part
from matcher_fairseq.messages.kinds import AboutFile, BadFile

ANN, BOB, CYD = PEOPLE = ("ann@cs.north.ac.uk", "bob@south.ac.uk", "cyd@gmail.com")
REVIEWERS = as_text(
    [
        ["reviewer", "affiliation"],
        [ANN, "Université du Nord"],
        [BOB, "S.I.T.; Lakeside"],
        [CYD, "N/A"],
    ]
)


def inferred(inputs):
    return {(pair.paper, pair.reviewer): pair.reason for pair in inputs.undeclared.inferred_pairs()}


@pytest.fixture
def infer(read):
    """Give a function that reads papers a and b beside the three reviewers, with these kinds."""

    def infer(kinds, papers="paper\na\nb\n", **files):
        given = {"scores": scores_for(PEOPLE), "reviewers": REVIEWERS, "papers": papers} | files
        return read("--conflicts_from", *kinds.split(), **given)

    return infer


@pytest.mark.parametrize(
    ("domain", "registered"),
    [
        ("cs.uni.ac.uk", "uni.ac.uk"),
        ("mail.cs.uni.edu", "uni.edu"),
        ("u.nus.edu.sg", "nus.edu.sg"),
        ("lab.north.example", "north.example"),
        ("google.com", "google.com"),
        *[(each, None) for each in ("ac.uk", "gmail.com", "yahoo.co.jp", "vip.163.com", "acm.org")],
    ],
)
def test_a_domain_counts_by_its_registered_part_unless_anyone_can_have_it(domain, registered):
    assert registered_part(domain) == registered


@pytest.mark.parametrize(
    "files",
    [
        {"papers": "paper,institution\na,universite du nord; Oak\nb,n/a\n"},
        {"papers": 'paper,Affiliations\na,"Oak, Universite du Nord"\nb,Oak; Elm\n'},
        {"papers": "paper,1: Affiliation,2: Affiliation\na,Oak,Universite du Nord\nb,Oak,\n"},
        {"papers": "paper,authors\na,Zed Zu (Oak (OU)); Yan Yu (Universite du Nord)*\nb,Al Bo\n"},
        {"papers": 'paper,authors\na,"Zed Zu: Physics, Universite du Nord; Al Bo: Oak"\nb,Al Bo\n'},
        {"authors": "paper,author,affiliation\na,zed@oak.edu,Universite du Nord\nb,a@b.de,Oak\n"},
    ],
)
def test_an_authors_institution_bars_wherever_it_is_given(infer, files):
    inputs = infer("institution", **files)
    assert inferred(inputs) == {("a", ANN): "institution: Université du Nord"}
    assert barred(inputs) == {"a": {ANN}}


def test_an_author_on_the_committee_brings_their_own_institutions_and_addresses(infer):
    files = {
        "papers": "paper,authors\na,Bob Birch\nb,Zed Zulu\n",
        "reviewers": lines(
            "reviewer,name,email", f"{ANN},,", f"{BOB},Bob Birch,b@north.ac.uk", f"{CYD},,"
        ),
        "institutions": lines(f"{BOB},Lakeside", f"{CYD},lakeside"),
    }
    assert inferred(infer("institution domain", **files)) == {
        ("a", ANN): "domain: north.ac.uk",
        ("a", CYD): "institution: Lakeside",
    }


def test_domains_come_from_addresses_and_from_a_column_but_never_from_public_mail(infer):
    papers = lines(
        "paper,author emails,domains",
        "a,zed@math.north.ac.uk*; yan@gmail.com,",
        "b,al@east.ac.uk,gmail.com;ee.south.ac.uk",
    )
    expected = {("a", ANN): "domain: north.ac.uk", ("b", BOB): "domain: south.ac.uk"}
    assert inferred(infer("domain", papers)) == expected


def test_a_co_author_of_another_submission_is_barred_but_not_theirs_in_turn(infer):
    papers = lines(
        "paper,author emails",
        f"a,Zed@oak.edu; {ANN}",
        "b,zed@oak.edu; yan@oak.edu",
        f"c,yan@oak.edu; {BOB}",
        "d,Anonymous",
        f"e,Anonymous; {CYD}",
    )
    assert inferred(infer("coauthors", papers)) == {
        ("b", ANN): "coauthors: wrote paper a with an author",
        ("b", BOB): "coauthors: wrote paper c with an author",
    }


def test_the_reviewers_own_lists_of_papers_show_co_authors_too(infer):
    reviewers = lines("reviewer,authored", f"{ANN},a;b", f"{BOB},a", f"{CYD},")
    assert list(inferred(infer("coauthors", reviewers=reviewers))) == [("b", BOB)]


@pytest.mark.parametrize("seed", range(10))
def test_the_inferred_conflicts_are_those_of_the_definition(read, seed):
    rng = np.random.default_rng(seed)
    people = {f"p{n}@d{rng.integers(9)}.edu": f"U{rng.integers(9)}" for n in range(20)}
    committee = list(people)[:8]
    authors = {f"s{n}": set(rng.choice(list(people), 2).tolist()) for n in range(12)}
    inputs = read(
        *("--conflicts_from", "coauthors", "domain", "--conflicts_from", "institution"),
        scores=scores_for(committee, authors),
        reviewers=as_text(
            [["reviewer", "institution"], *([who, people[who]] for who in committee)]
        ),
        authors=as_text(
            [["paper", "author", "affiliation"]]
            + [[paper, who, people[who]] for paper, own in authors.items() for who in sorted(own)]
        ),
    )
    expected = {}
    for (paper, own), reviewer in product(authors.items(), committee):
        shared = {
            "institution": any(people[who] == people[reviewer] for who in own),
            "domain": any(who.split("@")[1] == reviewer.split("@")[1] for who in own),
            "coauthors": any(reviewer in other and other & own for other in authors.values()),
        }
        if reviewer not in own and any(shared.values()):
            expected[paper, reviewer] = [kind for kind, is_shared in shared.items() if is_shared]
    found = {
        pair: [part.split(":")[0] for part in reason.split("; ")]
        for pair, reason in inferred(inputs).items()
    }
    assert found == expected != {}


def test_a_flag_that_can_bar_nobody_is_refused_and_each_gap_is_named(infer):
    with refused(BadFile.NOTHING_TO_INFER_FROM, "institutions of both"):
        infer("institution")
    inputs = infer("institution coauthors", "paper,institution\na,Lakeside\nb,N/A\n")
    assert facts(inputs, AboutFile.CONFLICTS_NOT_INFERRED, "paper") == [["b"]]
    assert any("coauthors can bar nobody" in notice.text for notice in inputs.notices)


@pytest.mark.parametrize("fixing", [{"keep": f"a,{BOB}\n"}, {"constraints": f"a,{BOB},1\n"}])
def test_a_forced_or_kept_pair_wins_with_a_warning(infer, fixing):
    inputs = infer("institution", "paper,institution\na,Lakeside\nb,Lakeside\n", **fixing)
    assert barred(inputs) == {"b": {BOB}}
    (pair,) = notice(inputs, AboutFile.INFERRED_CONFLICT_STAYS).facts["pairs"]
    assert pair[:2] == ("a", BOB)


def test_an_exports_authors_are_read_for_it(read_folder):
    cmt = {
        "Papers.txt": "Paper ID\tAuthors\tAuthor Emails\tDomains\n"
        "1\tZed Zulu (Lakeside)*\tzed@oak.edu*\tnorth.ac.uk;oak.edu\n",
        "Reviewers.txt": f"E-mail\tOrganization\n{ANN}\tNorth\n{BOB}\tLakeside\n{CYD}\tEast\n",
    }
    easychair = {
        "committee.csv": lines(
            "#,email,affiliation", f"1,{ANN},North", f"2,{BOB},Lakeside", f"3,{CYD},"
        ),
        "author.csv": lines("submission #,email,affiliation", "7,zed@north.ac.uk,LAKESIDE"),
    }
    hotcrp = {
        "c-pcinfo.csv": lines(
            "email,affiliation", f"{ANN},North", f"{BOB},Lakeside", f"{CYD},None"
        ),
        "c-authors.csv": lines(
            "paper,email,affiliation", "7,zed@north.ac.uk,Lakeside", "7,a@b.de,None"
        ),
    }
    for system, export in {"cmt": cmt, "easychair": easychair, "hotcrp": hotcrp}.items():
        inputs = read_folder(system, export, "--conflicts_from", "institution", "domain")
        assert list(inferred(inputs).values()) == [
            "domain: north.ac.uk",
            "institution: Lakeside",
        ], system
        assert not inputs.problem.rules, "an export's affiliations make no rule by themselves"


@pytest.fixture
def colleagues(cli):
    """The flags of a venue whose best pairs are both of colleagues."""
    scores = [["a", "ann", 0.9], ["a", "bob", 0.5], ["b", "ann", 0.5], ["b", "bob", 0.9]]
    files = flags_for(
        scores=scores,
        papers=[["paper", "institution"], ["a", "=North"], ["b", "<i>South"]],
        reviewers=[["reviewer", "institution"], ["ann", "=North"], ["bob", "<i>South"]],
    )
    return [*files, "--num_reviewers", 1, "--max_papers_default", 1]


def test_without_the_flag_the_summary_the_audit_and_the_report_count_them(cli, colleagues):
    summary = cli("match", *colleagues, "--report", "page.html").out
    audit = cli("audit", "assignments.json", *colleagues).out
    cli("compare", *colleagues, "--solvers", "TPMS", "FairSequence", "--report", "both.html")
    page = Path("page.html").read_text("utf-8")
    for text in (summary, " ".join(audit.split()), page, Path("both.html").read_text("utf-8")):
        assert "2 assigned pairs look like conflicts" in text
        assert "--conflicts_from institution" in text
    assert "<i>" not in page
    assert not Path("inferred_conflicts.csv").exists()
    figures = json.loads(cli("audit", "assignments.json", *colleagues, "--json").out)
    assert figures["valid"]
    assert figures["likely_conflicts"]["by_kind"] == {"institution": 2}


def test_the_summary_owns_up_to_kept_pairs_and_to_what_it_could_not_check(cli, colleagues):
    flags_for(papers=[["paper", "institution"], ["a", "=North"], ["b", ""]])
    kept = flags_for(keep=[["paper", "reviewer"], ["a", "ann"]])
    summary = cli("match", *colleagues, *kept, "--conflicts_from", "institution").out
    assert "1 assigned pair looks like a conflict" in summary
    assert "1 pair by institution could not be checked" in summary
    assert "bars such pairs" not in summary


def test_with_the_flag_a_revision_mends_them_and_the_run_repeats(cli, colleagues):
    cli("match", *colleagues, "--output", "first")
    barring = [*colleagues, "--conflicts_from", "institution"]
    assert cli("audit", "first/assignments.json", *barring).code == 5
    done = cli("match", *barring, "--previous", "first/assignments.json", "--output", "second")
    assert "look like" not in done.out
    with open("second/inferred_conflicts.csv", encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["paper", "reviewer", "reason"],
            ["a", "ann", "institution: =North"],
            ["b", "bob", "institution: <i>South"],
        ]
    revised = Path("second/assignments.json").read_text()
    assert json.loads(revised)["a"][0]["user"] == "bob"

    cli("match", "--settings", "second/run.toml", "--output", "again")
    cli("match", *colleagues, "--constraints", "second/inferred_conflicts.csv", "--output", "own")
    for folder in ("again", "own"):
        assert Path(folder, "assignments.json").read_text() == revised
