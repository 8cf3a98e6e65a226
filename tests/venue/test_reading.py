"""The problem that is read from a venue, and the warnings and errors about its configuration."""

import os
from dataclasses import dataclass
from pathlib import Path

import conference as c
import numpy as np
import openreview
import pytest
from readings import read_live
from stand_in import TOKEN, Fault
from venues import saved_pairs

from matcher_fairseq import InputError, read_problem
from matcher_fairseq.adapter.encoder import read_encoder
from matcher_fairseq.messages.kinds import AboutVenue, BadConfiguration, RequestFailed
from matcher_fairseq.solvers.baselines import matcher_solvers
from matcher_fairseq.venue.configuration import KNOWN_FIELDS

MATCH = ("venue", "match", "config")


@dataclass
class ProblemById:
    """A problem's contents by id, so that the order of papers and reviewers does not matter."""

    scores: dict  # by (paper, reviewer)
    conflicts: set  # of (paper, reviewer)
    forced: set  # likewise
    demands: dict  # by paper
    loads: dict  # (minimum, maximum) by reviewer
    allow_zero_scores: bool
    rules: dict  # the set of members, by the rule's description


def by_id(problem):
    papers, reviewers = problem.papers, problem.reviewers

    def with_ids(pairs):
        return {(papers[p], reviewers[r]) for p, r in zip(pairs.rows, pairs.columns, strict=True)}

    scores = problem.scores.block(slice(0, len(papers)))
    loads = zip(problem.min_papers, problem.max_papers, strict=True)
    return ProblemById(
        scores={(papers[p], reviewers[r]): score for (p, r), score in np.ndenumerate(scores)},
        conflicts=with_ids(problem.conflicts),
        forced=with_ids(problem.forced),
        demands=dict(zip(papers, problem.demands, strict=True)),
        loads=dict(zip(reviewers, loads, strict=True)),
        allow_zero_scores=problem.allow_zero_scores,
        rules={str(rule): {reviewers[r] for r in rule.members} for rule in problem.rules.groups},
    )


def download():
    """Return the problem that we read from the stand-in."""
    return by_id(read_live().problem)


def download_with_the_matcher(matcher_core, server):
    """Return the problem that the real matcher reads from the stand-in."""
    from matcher.service.openreview_interface import ConfigNoteInterfaceV2  # may not be installed

    client = openreview.api.OpenReviewClient(server.url, token=TOKEN)
    source = ConfigNoteInterfaceV2(client, "config")
    source.validate_group(source.match_group)
    with np.errstate(divide="ignore"):
        encoder = matcher_core.Encoder(
            reviewers=source.reviewers,
            papers=source.papers,
            constraints=source.constraints,
            scores_by_type=source.scores_by_type,
            weight_by_type=source.weight_by_type,
            normalization_types=source.normalization_types,
            attribute_constraints=source.attribute_constraints,
        )
    problem = read_encoder(
        encoder,
        minimums=source.minimums,
        maximums=source.maximums,
        demands=source.demands,
        allow_zero_scores=source.allow_zero_score_assignments,
        checks_limits=False,
    )
    return by_id(problem)


# Changes to the usual form.
VARIANTS = {
    "usual": {},
    "defaults and normalising": {
        "scores_specification": {
            c.AFFINITY: {"weight": 0.7, "default": 0.1, "normalize": True},
            c.BID: {"weight": 0.3, "translate_map": c.BIDS, "normalize": True},
            c.CONFLICT: {"weight": 3, "default": -0.2},
        }
    },
    "rules": {"constraints_specification": {c.LABEL: [{"label": "Senior", "min_users": 1}]}},
    "exact rule": {
        "constraints_specification": {
            c.LABEL: [{"label": "Senior", "min_users": 1, "max_users": 2}]
        }
    },
    "no scores": {"scores_specification": None},
    "no cap": {"max_papers": "0", "min_papers": "3"},
    "old field, zero scores off": {
        "user_demand": None,
        "max_users": "1",
        "allow_zero_score_assignments": None,
    },
    "two filters": {
        "paper_invitation": f"{c.SUBMISSION}&content.track=a=b&content.venueid={c.VENUE}/Submission"
    },
    "a group as papers": {"paper_invitation": c.AREA_CHAIRS},
}


@pytest.fixture(params=VARIANTS)
def variant(request, server):
    """Set up each variant of the form, with area chairs, a score as text and a forced pair."""
    c.configure(server, **VARIANTS[request.param])
    c.add_group(server, c.AREA_CHAIRS, ["c@example.org", "~Reviewer_D1"])
    server.add_edge(c.AFFINITY, "~Reviewer_C1", "~Reviewer_E1", weight="0.25")
    server.add_edge(c.CONFLICT, "forum03", c.WITHOUT_PROFILE, weight=1)


def test_our_problem_equals_the_matchers(server, variant, matcher_core):
    ours = download()
    assert server.writes == []
    theirs = download_with_the_matcher(matcher_core, server)
    theirs.conflicts.update(
        (name, name) for name in ours.demands if name in ours.loads
    )  # unlike it
    assert ours == theirs


def test_a_pulled_folder_holds_the_same_problem(server, variant, cli):
    done = cli("venue", "pull", "config", "pulled")
    assert done.code == 0, done.err
    assert by_id(read_problem(venue="pulled")) == download()
    assert server.writes == []
    assert not Path("pulled/.unfinished").exists()


def test_members_loads_and_demands(server):
    problem = download()
    assert list(problem.loads) == [c.WITHOUT_PROFILE, *c.REVIEWERS]
    assert problem.loads[c.WITHOUT_PROFILE] == (1, 4)
    assert problem.loads["~Reviewer_A1"] == (0, 0), "the minimum follows a custom load down"
    assert problem.loads["~Reviewer_B1"] == (1, 2)
    assert problem.loads["~Reviewer_C1"] == (1, 4), "a custom load only lowers the cap"
    assert list(problem.demands.values()) == [0, 3] + [2] * 10


def test_a_conflict_counts_under_any_name_and_wins_over_another_edge(server):
    server.add_edge(c.CONFLICT, "forum05", "~Old_C1", weight=-1)
    server.add_edge(c.CONFLICT, "forum05", "~Reviewer_C1", weight=0)
    server.add_edge(c.CONFLICT, "forum05", "d@example.org", weight=-1)
    conflicts = download().conflicts
    assert ("forum05", "~Reviewer_C1") in conflicts
    assert ("forum05", "~Reviewer_D1") in conflicts


def test_a_conflict_edge_under_an_address_that_profiles_do_not_show(server):
    server.masks_addresses = True
    server.add_edge(c.CONFLICT, "forum05", "D@example.org", weight=-1)
    assert ("forum05", "~Reviewer_D1") in download().conflicts


def test_a_custom_load_counts_under_any_name(server):
    server.add_edge(c.LOAD, c.COMMITTEE, "~Old_D1", weight=0)
    assert download().loads["~Reviewer_D1"] == (0, 0)


def test_conflicts_count_though_their_invitation_is_gone(server):
    expected = download()
    del server.invitations[c.CONFLICT]
    assert download() == expected


def test_conflicts_that_were_never_computed_are_a_warning(server, cli):
    del server.invitations[c.CONFLICT]
    server.edges = [edge for edge in server.edges if edge["invitation"] != c.CONFLICT]
    done = cli(*MATCH)
    assert done.code == 0, done.err
    assert done.shown(AboutVenue.NO_CONFLICTS).facts["invitation"] == c.CONFLICT
    assert "v1" not in done.err


@pytest.mark.parametrize("status", [429, 500, 503, 200])
@pytest.mark.parametrize("route", ["GET /notes", "GET /edges", "POST /profiles/search"])
def test_a_passing_fault_is_retried(server, route, status):
    expected = download()
    fault = Fault(route, status, times=2)
    server.faults = [fault]
    assert download() == expected
    assert fault.times == 0


@pytest.mark.parametrize(
    ("change", "kind", "explanation"),
    [
        ({"max_papers": "many"}, BadConfiguration.NOT_A_NUMBER, "max_papers is 'many'"),
        ({"match_group": None}, BadConfiguration.MISSING_FIELD, "no match_group"),
        (
            {"conflicts_invitation": f"{c.COMMITTEE}/-/Conflicts"},
            RequestFailed.REFUSED,
            "-/Conflicts: the server said 404",
        ),
        (
            {"paper_invitation": f"{c.SUBMISSION}&content.track=x"},
            BadConfiguration.NO_PAPERS,
            "no paper matches",
        ),
        (
            {"scores_specification": {c.BID: {"weight": 1, "translate_map": {"High": 1}}}},
            BadConfiguration.UNTRANSLATED_LABEL,
            "lacks the label",
        ),
        (
            {"scores_specification": {c.BID: {"weight": 1}}},
            BadConfiguration.NOT_A_NUMBER,
            "is None, which is not a number",
        ),
    ],
)
def test_a_bad_configuration_is_explained(server, cli, change, kind, explanation):
    c.configure(server, **change)
    done = cli(*MATCH, "--post")
    assert done.code in (2, 6), done.err
    assert explanation in done.shown(kind).text
    assert server.writes == []


def test_members_without_a_profile_are_named(server, cli):
    warning = cli(*MATCH).shown(AboutVenue.MEMBERS_WITHOUT_PROFILE)
    assert warning.facts["members"] == [c.WITHOUT_PROFILE]
    assert c.WITHOUT_PROFILE in warning.text
    assert "conflicts" in warning.text


def test_every_field_of_the_real_form_is_known_and_any_other_is_reported(server, cli):
    real_fields = set(server.invitations[c.FORM]["edit"]["note"]["content"])
    assert real_fields <= KNOWN_FIELDS
    c.configure(server, max_per_country="1", solver="FairFlow")
    done = cli(*MATCH)
    assert "max_per_country" in done.shown(AboutVenue.UNKNOWN_FIELD).text
    assert "FairSequence runs, though the form's button is FairFlow" in done.err


@pytest.mark.parametrize("route", ["live", "pulled"])
def test_the_forms_randomization_reaches_the_solver(server, cli, monkeypatch, route):
    def note_and_stop(problem, solver, options):
        thresholds = tuple(options.bad_match_thresholds)
        seen.append((problem.limits.default, options.perturbation, thresholds))
        raise InputError("seen")

    seen = []
    monkeypatch.setattr(matcher_solvers, "run_in_matcher", note_and_stop)
    c.configure(
        server,
        randomized_probability_limits="0.5",
        perturbedmaximization_perturbation=0.3,
        perturbedmaximization_bad_match_thresholds=[0.1, 0.2],
    )
    cli("venue", "pull", "config", "pulled")
    source = ["venue", "match", "config"] if route == "live" else ["--venue", "pulled"]
    cli(*source, "--solver", "PerturbedMaximization")
    cli(*source, "--solver", "PerturbedMaximization", "--perturbation", 0)
    assert seen == [(0.5, 0.3, (0.1, 0.2)), (0.5, 0, (0.1, 0.2))]


def papers_of(reviewer):
    """Return a reviewer's papers in the saved assignment."""
    return {paper for paper, assigned in saved_pairs() if assigned == reviewer}


@pytest.mark.parametrize(("route", "masked"), [("live", False), ("live", True), ("pulled", False)])
def test_local_files_may_use_any_name_of_a_profile(server, cli, write, route, masked):
    server.masks_addresses = masked
    cli("venue", "pull", "config", "pulled")
    source = MATCH if route == "live" else ("--venue", "pulled")
    cli(*source)
    pairs = [(paper, reviewer) for paper, reviewer in saved_pairs() if reviewer in c.REVIEWERS]
    paper_in_conflict, reviewer_in_conflict = pairs[0]
    own_paper, author = pairs[1]
    address = c.address_of(reviewer_in_conflict).capitalize()
    colleagues = c.REVIEWERS[3:5]
    conflicts = write("c.csv", f"{paper_in_conflict},{address}\n")
    authors = write("a.csv", f"{own_paper},{c.old_name_of(author)}\n")
    institutions = write("i.csv", "".join(f"{c.address_of(name)},U\n" for name in colleagues))

    flags = ["--constraints", conflicts, "--authors", authors, "--institutions", institutions]
    done = cli(*source, *flags)

    assert done.code == 0, done.err
    assert "unknown" not in done.err
    assert paper_in_conflict not in papers_of(reviewer_in_conflict)
    assert own_paper not in papers_of(author)
    assert papers_of(colleagues[0]) & papers_of(colleagues[1]) == set()


def test_a_piped_file_is_not_lost(server, cli):
    cli(*MATCH)
    paper, author = saved_pairs()[0]
    read_end, write_end = os.pipe()
    with open(write_end, "w") as pipe:
        pipe.write(f"{paper},{author}\n")
    done = cli(*MATCH, "--authors", f"/dev/fd/{read_end}")
    os.close(read_end)
    assert done.code == 0, done.err
    assert (paper, author) not in saved_pairs()


def test_a_group_as_papers_has_other_names_and_warnings_too(server, cli, write):
    c.add_group(server, c.AREA_CHAIRS, ["~Reviewer_A1", "nobody@example.org"])
    c.configure(server, paper_invitation=c.AREA_CHAIRS, min_papers="0")
    assert "nobody@example.org" in cli(*MATCH).err
    area_chair, reviewer = saved_pairs()[-1]
    assert area_chair == "~Reviewer_A1"

    cli(*MATCH, "--constraints", write("c.csv", f"{c.address_of(area_chair)},{reviewer}\n"))

    assert (area_chair, reviewer) not in saved_pairs()
