"""`--reviewers` beside a live or pulled venue, for the flags that go by its columns."""

from dataclasses import replace

import conference as c
import numpy as np
import pytest
from readings import lines
from venues import saved_pairs

from matcher_fairseq.cli.program import build_parser
from matcher_fairseq.conference.facts import ScoreSet
from matcher_fairseq.conference.leaving import without
from matcher_fairseq.messages.kinds import AboutFile, BadFile
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.problem.scores import DenseScores, SparseScores
from matcher_fairseq.runs import read_quietly

LIVE = ("venue", "match", "config")
PULLED = ("match", "--venue", "pulled")
A, B, C, D, E, F, G, H = c.REVIEWERS


@pytest.fixture
def listed(write):
    """Give the flag for a list of the committee, in which all go by address and H is an SPC."""
    rows = [f"{c.WITHOUT_PROFILE},PC,junior"]
    for name in c.REVIEWERS:
        level = "senior" if name in c.SENIORS else "junior"
        rows.append(f"{c.address_of(name)},{'SPC' if name == H else 'PC'},{level}")
    return ["--reviewers", write("list.csv", lines("email,role,level", *rows))]


@pytest.fixture
def by_id(write):
    """Give the flag for a list in which D is an SPC, and all go by id, as in a pulled folder."""
    rows = [f"{name},{'SPC' if name == D else 'PC'}" for name in [*c.REVIEWERS, c.WITHOUT_PROFILE]]
    return ["--reviewers", write("ids.csv", lines("reviewer,role", *rows))]


@pytest.fixture
def read_pulled(server, cli):
    """Give a function that pulls the venue as it is then, and reads it with some flags."""

    def read_pulled(*words):
        cli("venue", "pull", "config", "pulled")
        return read_quietly(build_parser().parse_args([str(word) for word in (*PULLED, *words)]))

    return read_pulled


def by_ids(problem):
    """Return each pair's score, and whether it is a conflict, by the pair's ids."""
    scores = problem.scores.block(slice(0, problem.shape[0]))
    conflicts = set(problem.conflicts.as_tuples())
    return {
        (paper, reviewer): (scores[row, column], (row, column) in conflicts)
        for row, paper in enumerate(problem.papers)
        for column, reviewer in enumerate(problem.reviewers)
    }


def test_a_live_venue_is_solved_and_posted_under_the_lists_rules(server, cli, listed, write):
    apart = write("apart.csv", f"{c.address_of(D)},{c.old_name_of(C)}\n")
    rules = ["--only", "role=PC", "--at_least", 1, "level=senior", "--keep_apart", apart]
    done = cli(*LIVE, *listed, *rules, "--diversity", "level", "--post")

    assert done.code == 0, done.err
    c.assert_posted_once(server)
    pairs = saved_pairs()
    assert H not in {reviewer for _, reviewer in pairs + saved_pairs("alternates.json")}
    for paper in c.PAPERS[1:]:
        panel = {reviewer for own, reviewer in pairs if own == paper}
        assert panel & set(c.SENIORS), paper
        assert not {C, D} <= panel, paper


def test_push_judges_by_the_lists_rules(server, cli, listed):
    cli(*LIVE)
    push = ["venue", "push", "config", "assignments.json", *listed]
    assert cli(*push, "--at_most", 0, "level=senior").code == 5
    assert cli(*push).code == 0


def test_only_leaves_the_others_scores_and_conflicts_as_they_were(read_pulled, by_id):
    whole = by_ids(read_pulled().problem)
    expected = {pair: value for pair, value in whole.items() if pair[1] != D}
    assert by_ids(read_pulled(*by_id, "--only", "role=PC").problem) == expected


def test_the_venues_own_rule_loses_those_left_out(server, read_pulled, by_id):
    c.set_value(
        server, "constraints_specification", {c.LABEL: [{"label": "Senior", "max_users": 1}]}
    )
    problem = read_pulled(*by_id, "--only", "role=PC").problem
    (group,) = problem.rules.groups
    assert [problem.reviewers[member] for member in group.members] == [E, F, G]


def test_a_kept_review_of_someone_not_selected_stands(read_pulled, by_id, write):
    paper = next(
        pair[0]
        for pair, (_, barred) in by_ids(read_pulled().problem).items()
        if pair[1] == D and pair[0] != "forum01" and not barred
    )
    keep = write("keep.csv", f"{paper},{D}\n")
    problem = read_pulled(*by_id, "--only", "role=PC", "--keep", keep).problem
    assert problem.max_papers[problem.reviewers.index(D)] == 1
    assert len(problem.forced) == 1


def test_max_papers_for_replaces_the_forms_number_and_a_custom_load_lowers_it(read_pulled, by_id):
    problem = read_pulled(*by_id, "--max_papers_for", 6, "role=PC").problem
    loads = dict(zip(problem.reviewers, problem.max_papers.tolist(), strict=True))
    assert [loads[name] for name in (A, B, C, D, E)] == [0, 2, 6, 4, 6]


def test_the_venue_decides_who_takes_part(server, cli, write):
    partial = write("list.csv", lines("reviewer,level", f"{D},senior", "~Outsider1,senior"))
    done = cli(*LIVE, "--reviewers", partial, "--at_most", 1, "level=senior")

    assert done.code == 0, done.err
    assert len(done.notice(AboutFile.NOT_ON_LIST).facts["ids"]) == len(c.REVIEWERS)
    assert done.notice(AboutFile.UNKNOWN_IDS).facts["ids"] == ["~Outsider1"]


def test_a_list_of_other_people_is_refused(server, cli, write):
    done = cli(*LIVE, "--reviewers", write("list.csv", "reviewer,level\n~Outsider1,senior\n"))
    assert done.error_kind is BadFile.NOBODY_KNOWN


def test_a_selector_needs_a_list(server, cli):
    assert cli(*LIVE, "--only", "role=PC").error_kind is BadFile.MISSING_COLUMN


def test_the_lists_loads_and_conflicts_count(read_pulled, write):
    own = write("list.csv", lines("reviewer,max,conflicts", f"{D},1,", f"{E},,forum02; forum03"))
    problem = read_pulled("--reviewers", own).problem
    assert problem.max_papers[problem.reviewers.index(D)] == 1
    assert [by_ids(problem)[paper, E][1] for paper in ("forum02", "forum03")] == [True, True]


@pytest.mark.parametrize("is_dense", [False, True])
def test_scores_of_either_form_lose_only_the_column_of_someone_left_out(read_pulled, is_dense):
    venue = read_pulled().facts
    stored = Pairs.of([0, 0, 1, 2], [0, 3, 4, 8], venue.shape)
    sparse = SparseScores(stored, np.array([1.0, 2.0, 3.0, 4.0]), default=0.5)
    whole = sparse.block(slice(0, len(c.PAPERS)))

    scores = ScoreSet("", DenseScores(whole) if is_dense else sparse)
    (smaller,) = without(replace(venue, scores=[scores]), reviewers={D}).scores
    expected = np.delete(whole, venue.reviewers.index(D), axis=1)
    assert smaller.scores.block(slice(0, len(c.PAPERS))).tolist() == expected.tolist()
