import json
import os
import re
import shutil
from pathlib import Path

import conference as c
import numpy as np
import openreview
import pytest
from stand_in import PASSWORD, TOKEN, USERNAME, Fault
from venues import FIXTURES, saved_pairs

from matcher_fairseq import InputError
from matcher_fairseq.adapter.encoder import read_encoder
from matcher_fairseq.files.pulled.folder import load_folder
from matcher_fairseq.files.tables.reader import Reader
from matcher_fairseq.solvers.baselines import matcher_solvers
from matcher_fairseq.venue.download import Download
from matcher_fairseq.venue.form import FIELDS
from matcher_fairseq.venue.live import Venue
from matcher_fairseq.venue.session import Session


def download():
    return Download(Venue(Session(None), "config"), None).snapshot()


def contents(problem):
    """By id, so that the order of papers and reviewers does not matter."""
    papers, reviewers = problem.papers, problem.reviewers
    scores = problem.scores.block(slice(0, len(papers)))
    return {
        "scores": {(papers[p], reviewers[r]): score for (p, r), score in np.ndenumerate(scores)},
        "constraints": [
            {(papers[p], reviewers[r]) for p, r in zip(pairs.rows, pairs.columns, strict=True)}
            for pairs in (problem.conflicts, problem.forced)
        ],
        "demands": dict(zip(papers, problem.demands, strict=True)),
        "loads": dict(
            zip(reviewers, zip(problem.min_papers, problem.max_papers, strict=True), strict=True)
        ),
        "allow_zero": problem.allow_zero_scores,
        "rules": {str(g): {reviewers[r] for r in g.members} for g in problem.rules.groups},
    }


def as_the_matcher_reads(core, server):
    from matcher.service.openreview_interface import ConfigNoteInterfaceV2

    source = ConfigNoteInterfaceV2(
        openreview.api.OpenReviewClient(server.url, token=TOKEN), "config"
    )
    source.validate_group(source.match_group)
    fields = "reviewers papers constraints scores_by_type weight_by_type"
    fields += " normalization_types attribute_constraints"
    with np.errstate(divide="ignore"):
        encoder = core.Encoder(**{field: getattr(source, field) for field in fields.split()})
    return read_encoder(
        encoder,
        minimums=source.minimums,
        maximums=source.maximums,
        demands=source.demands,
        allow_zero_scores=source.allow_zero_score_assignments,
        checks_limits=False,
    )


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
        "paper_invitation": f"{c.VENUE}/-/Submission&content.track=a=b"
        f"&content.venueid={c.VENUE}/Submission"
    },
    "a group as papers": {"paper_invitation": f"{c.VENUE}/Area_Chairs"},
}


@pytest.fixture(params=VARIANTS)
def variant(request, server):
    c.configure(server, **VARIANTS[request.param])
    chairs = f"{c.VENUE}/Area_Chairs"
    server.groups[chairs] = {
        "id": chairs,
        "domain": c.VENUE,
        "members": ["c@example.org", "~Reviewer_D1"],
    }
    server.add_edge(c.AFFINITY, "~Reviewer_C1", "~Reviewer_E1", weight="0.25")
    server.add_edge(c.CONFLICT, "forum03", "no-profile@example.org", weight=1)


def test_our_problem_equals_the_matchers(server, variant, matcher_core):
    ours = contents(download().problem())
    assert not server.writes
    assert ours == contents(as_the_matcher_reads(matcher_core, server))


def test_a_pulled_folder_holds_the_same_problem(server, variant, cli):
    assert cli("venue", "pull", "config", "pulled").code == 0
    assert contents(load_folder(Path("pulled"), Reader())[0].problem()) == contents(
        download().problem()
    )
    assert not server.writes
    assert not Path("pulled/.unfinished").exists()


def test_members_loads_and_demands(server):
    server.add_edge(c.CONFLICT, "forum05", "~Old_C1", weight=-1)
    server.add_edge(c.CONFLICT, "forum05", "~Reviewer_C1", weight=0)
    server.add_edge(c.CONFLICT, "forum05", "d@example.org", weight=-1)
    found = contents(download().problem())
    assert ("forum05", "~Reviewer_D1") in found["constraints"][0]
    assert list(found["loads"]) == ["no-profile@example.org", *c.REVIEWERS]
    assert list(found["loads"].values())[:4] == [(1, 4), (0, 0), (1, 2), (1, 4)]
    assert list(found["demands"].values()) == [0, 3] + [2] * 10
    assert ("forum05", "~Reviewer_C1") in found["constraints"][0]


def test_match_audit_and_compare_read_a_pulled_folder_offline(server, cli, write):
    cli("venue", "match", "config", "--post", "--output", "live")
    assert "1 run" in cli("venue", "pull", "config", "pulled", "--run", "config").out
    server.requests.clear()
    assert cli("--venue", "pulled").code == 0
    for name in ("assignments.json", "alternates.json"):
        assert Path(name).read_text() == Path("live", name).read_text()
    assert cli("audit", "assignments.json", "--venue", "pulled").code == 0
    assert json.loads(cli("compare", "--venue", "pulled", "--solvers", "--json").out)["config"][
        "valid"
    ]
    changes = ["--num_reviewers", 1, "--demands", write("d.csv", "forum01,2\n")]
    assert "15 reviews" in cli("--venue", "pulled", *changes).out
    assert "cannot be combined" in cli("--venue", "pulled", "--weights", 1).err
    assert not server.requests


def test_pull_replaces_nothing_but_its_own_files(server, cli, write):
    write("scores.csv", "mine")
    assert "not empty" in cli("venue", "pull", "config", ".").err
    c.configure(server, "other")
    assert [
        cli("venue", "pull", name, "pulled").code for name in ("config", "config", "other")
    ] == [0, 0, 2]
    assert (
        "no proposed assignments" in cli("venue", "pull", "config", "pulled", "--run", "nope").err
    )


@pytest.mark.parametrize(("version", "reviews"), [(1, 23), (2, 22)])
def test_a_folder_of_each_format_version_opens_and_a_later_one_is_refused(cli, version, reviews):
    shutil.copytree(FIXTURES / f"pulled_v{version}", "pulled")
    done = cli("--venue", "pulled")
    assert f"{reviews} reviews of 12 papers" in done.out
    assert ("Probability limits" in done.err) == (version == 2)
    assert cli("audit", "assignments.json", "--venue", "pulled").code == 0
    assert cli("audit", next(Path("pulled").glob("run-*.json")), "--venue", "pulled").code == 0
    index = Path("pulled/venue.json")
    index.write_text(json.dumps(json.loads(index.read_text()) | {"format_version": 3}))
    assert "Upgrade" in cli("--venue", "pulled").err


@pytest.mark.parametrize("status", [429, 500, 503, 200])
@pytest.mark.parametrize("route", ["GET /notes", "GET /edges", "POST /profiles/search"])
def test_a_passing_fault_is_retried(server, route, status):
    expected = contents(download().problem())
    server.faults = [Fault(route, status, times=2)]
    assert contents(download().problem()) == expected
    assert server.faults[0].times == 0


@pytest.mark.parametrize(
    ("status", "message"),
    [
        (401, "expired"),
        (403, "program chair"),
        (404, "API v1"),
        (429, "429"),
        (502, "502"),
        (200, "empty"),
    ],
)
def test_a_lasting_fault_gets_a_plain_message_without_the_token(server, cli, status, message):
    server.faults = [Fault("GET /notes", status, times=99)]
    done = cli("venue", "match", "config")
    assert done.code == 6
    assert message in done.err
    assert TOKEN not in done.out + done.err


def test_a_password_renews_an_expired_token_and_reaches_no_file(server, cli, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    assert "Set OPENREVIEW_TOKEN" in cli("venue", "match", "config").err
    monkeypatch.setenv("OPENREVIEW_USERNAME", USERNAME)
    monkeypatch.setenv("OPENREVIEW_PASSWORD", "mistyped-password")
    done = cli("venue", "match", "config")
    assert "Check the username" in done.err
    assert "mistyped" not in done.err
    monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)
    server.may_impersonate = False
    server.faults, server.requests = [Fault("GET /edges", 401, skip=2)], []
    done = cli("venue", "pull", "config", "pulled")
    assert done.code == 0
    assert [route for route, _ in server.requests].count("POST /login") == 2
    assert "secret" not in done.out + done.err + "".join(
        p.read_text() for p in Path("pulled").iterdir()
    )


def test_credentials_can_be_typed(server, cli, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: USERNAME)
    monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)
    assert cli("venue", "match", "config").code == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_papers": "many"}, "max_papers is 'many'"),
        ({"match_group": None}, "no match_group"),
        (
            {"conflicts_invitation": f"{c.COMMITTEE}/-/Conflicts"},
            "-/Conflicts: the server said 404",
        ),
        ({"paper_invitation": f"{c.VENUE}/-/Submission&content.track=x"}, "no paper matches"),
        (
            {"scores_specification": {c.BID: {"weight": 1, "translate_map": {"High": 1}}}},
            "lacks the label",
        ),
        ({"scores_specification": {c.BID: {"weight": 1}}}, "is None, which is not a number"),
    ],
)
def test_a_bad_configuration_is_explained(server, cli, change, message):
    c.configure(server, **change)
    done = cli("venue", "match", "config", "--post")
    assert done.code in (2, 6)
    assert message in done.err
    assert not server.writes


def test_a_v1_note_and_a_missing_server(server, cli, monkeypatch):
    server.notes["config"]["content"] = {"title": "old style"}
    assert "API v1" in cli("venue", "match", "config").err
    with_password = server.url.replace("//", "//:hunter2@")
    assert "no credentials in it" in cli("venue", "match", "config", "--baseurl", with_password).err
    monkeypatch.delenv("OPENREVIEW_BASEURL")
    assert "--baseurl" in cli("venue", "match", "config").err


def test_conflicts_that_were_never_computed_are_a_warning(server, cli):
    del server.invitations[c.CONFLICT]
    server.edges = [edge for edge in server.edges if edge["invitation"] != c.CONFLICT]
    done = cli("venue", "match", "config")
    assert done.code == 0
    assert "no conflicts" in done.err
    assert "v1" not in done.err


def test_members_without_a_profile_are_named(server, cli):
    assert re.search("no-profile@example.org.*conflicts", cli("venue", "match", "config").err)


def test_every_field_of_the_real_form_is_known_and_any_other_is_reported(server, cli):
    assert set(server.invitations[c.FORM]["edit"]["note"]["content"]) <= set(FIELDS)
    c.configure(server, max_per_country="1", solver="FairFlow")
    done = cli("venue", "match", "config")
    assert "max_per_country is not used" in done.err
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


@pytest.mark.parametrize(("route", "masked"), [("live", False), ("live", True), ("pulled", False)])
def test_local_files_may_use_any_name_of_a_profile(server, cli, write, route, masked):
    server.masks_addresses = masked
    cli("venue", "pull", "config", "pulled")
    source = ["venue", "match", "config"] if route == "live" else ["--venue", "pulled"]
    cli(*source)
    (paper, first), (other, second) = [pair for pair in saved_pairs() if "_" in pair[1]][:2]
    conflicts = write("c.csv", f"{paper},{first[-2].upper()}@example.org\n")
    authors = write("a.csv", f"{other},{second.replace('Reviewer', 'Old')}\n")
    institutions = write(
        "i.csv", "".join(f"{r[-2].lower()}@example.org,U\n" for r in c.REVIEWERS[3:5])
    )
    flags = ["--constraints", conflicts, "--authors", authors, "--institutions", institutions]
    done = cli(*source, *flags)
    assert done.code == 0
    assert "unknown" not in done.err
    assert not {(paper, first), (other, second)} & set(saved_pairs())
    papers = [{p for p, r in saved_pairs() if r == reviewer} for reviewer in c.REVIEWERS[3:5]]
    assert not papers[0] & papers[1]


def test_a_conflict_edge_under_an_address_that_profiles_do_not_show(server):
    server.masks_addresses = True
    server.add_edge(c.CONFLICT, "forum05", "D@example.org", weight=-1)
    assert ("forum05", "~Reviewer_D1") in contents(download().problem())["constraints"][0]


def test_check_only_reads_and_reports_rights_invitations_people_and_sizes(server, cli):
    done = cli("venue", "check", "config")
    assert done.code == 0
    assert not server.writes
    assert not list(Path().iterdir())
    edges = len(server.matching({"invitation": c.AFFINITY}))
    for text in ("~Chair1", "as the venue", f"{edges} edges", "no-profile@", "12 papers", c.SCORE):
        assert text in done.out
    assert "Submission1/Authors" in done.out
    assert "23 reviews" in done.out


def test_check_lists_every_trouble_at_once(server, cli):
    del server.invitations[c.BID]
    server.invitations[c.SCORE]["edge"]["nonreaders"] = ["${{2/head}/content/authorids/value}"]
    server.may_impersonate = False
    c.make_chair_an_author(server)
    c.configure(server, max_papers="1", status="Deployed")
    done = cli("venue", "check", "config")
    assert done.code == 6
    assert not server.writes
    for text in ("does not exist", "cannot be resolved", "hidden", "short by", "Deployed"):
        assert text in done.out


def test_conflicts_count_though_their_invitation_is_gone(server):
    expected = contents(download().problem())
    del server.invitations[c.CONFLICT]
    assert contents(download().problem()) == expected


def test_a_custom_load_counts_under_any_name(server):
    server.add_edge(c.LOAD, c.COMMITTEE, "~Old_D1", weight=0)
    assert contents(download().problem())["loads"]["~Reviewer_D1"] == (0, 0)


def test_the_venues_own_token_needs_no_profile(server, cli):
    server.tokens[TOKEN] = c.VENUE, float("inf")
    assert cli("venue", "match", "config").code == 0


def test_a_piped_file_is_not_lost(server, cli):
    cli("venue", "match", "config")
    pair, (source, sink) = saved_pairs()[0], os.pipe()
    with open(sink, "w") as pipe:
        print(*pair, sep=",", file=pipe)
    assert cli("venue", "match", "config", "--authors", f"/dev/fd/{source}").code == 0
    os.close(source)
    assert pair not in saved_pairs()


def test_a_group_as_papers_has_other_names_and_warnings_too(server, cli, write):
    chairs = f"{c.VENUE}/Area_Chairs"
    server.groups[chairs] = {"id": chairs, "members": ["~Reviewer_A1", "nobody@example.org"]}
    c.configure(server, paper_invitation=chairs, min_papers="0")
    assert "nobody@example.org" in cli("venue", "match", "config").err
    pair = saved_pairs()[-1]
    cli("venue", "match", "config", "--constraints", write("c.csv", f"a@example.org,{pair[1]}\n"))
    assert pair[0] == "~Reviewer_A1"
    assert pair not in saved_pairs()
