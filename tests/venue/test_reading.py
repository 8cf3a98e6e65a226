import json
import shutil
from pathlib import Path

import conference as c
import numpy as np
import openreview
import pytest
from stand_in import PASSWORD, TOKEN, USERNAME, Fault
from venues import FIXTURES

from matcher_fairseq.adapter.encoder import read_encoder
from matcher_fairseq.files.pulled.folder import load_folder
from matcher_fairseq.files.tables.reader import Reader
from matcher_fairseq.venue.configuration import Configuration
from matcher_fairseq.venue.download import Download
from matcher_fairseq.venue.people import read_papers
from matcher_fairseq.venue.session import Session


def download():
    configuration = Configuration(Session(None), "config")
    return Download(configuration, list(read_papers(configuration)), None).snapshot()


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
    loads = source.minimums, source.maximums
    return read_encoder(encoder, loads, source.demands, source.allow_zero_score_assignments)[0]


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
    assert not server.writes and not Path("pulled/.unfinished").exists()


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


def test_an_interrupted_pull_resumes(server, cli):
    server.faults = [Fault("GET /edges", 403, times=99, skip=34)]
    assert cli("venue", "pull", "config", "pulled").code == 6
    assert "unfinished" in cli("--venue", "pulled").err
    with open(
        max(Path("pulled/.unfinished").iterdir(), key=lambda p: p.stat().st_size), "a"
    ) as file:
        file.write('["forum01", [["~Rev')
    server.faults, server.requests = [], []
    server.add_edge(c.CONFLICT, "forum01", "no-profile@example.org", weight=-1)
    assert "Resuming" in cli("venue", "pull", "config", "pulled").err
    assert not [query for _, query in server.requests if query.get("invitation") == c.AFFINITY]
    assert contents(load_folder(Path("pulled"), Reader())[0].problem()) == contents(
        download().problem()
    )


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


def test_a_folder_of_format_version_1_opens_and_a_later_one_is_refused(cli):
    shutil.copytree(FIXTURES / "pulled_v1", "pulled")
    assert "23 reviews of 12 papers" in cli("--venue", "pulled").out
    assert cli("audit", next(Path("pulled").glob("run-*.json")), "--venue", "pulled").code == 0
    index = Path("pulled/venue.json")
    index.write_text(index.read_text().replace('"format_version": 1', '"format_version": 2'))
    assert "Upgrade" in cli("--venue", "pulled").err


@pytest.mark.parametrize("status", [429, 500, 503, 200])
@pytest.mark.parametrize("route", ["GET /notes", "GET /edges", "POST /profiles/search"])
def test_a_passing_fault_is_retried(server, route, status):
    expected = contents(download().problem())
    server.faults = [Fault(route, status, times=2)]
    assert contents(download().problem()) == expected and server.faults[0].times == 0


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
    assert done.code == 6 and message in done.err and TOKEN not in done.out + done.err


def test_a_password_renews_an_expired_token_and_reaches_no_file(server, cli, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    assert "Set OPENREVIEW_TOKEN" in cli("venue", "match", "config").err
    monkeypatch.setenv("OPENREVIEW_USERNAME", USERNAME)
    monkeypatch.setenv("OPENREVIEW_PASSWORD", "mistyped-password")
    done = cli("venue", "match", "config")
    assert "Check the username" in done.err and "mistyped" not in done.err
    monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)
    server.faults, server.requests = [Fault("GET /edges", 401, skip=5)], []
    done = cli("venue", "pull", "config", "pulled")
    assert done.code == 0 and [route for route, _ in server.requests].count("POST /login") == 2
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
    assert done.code in (2, 6) and message in done.err and not server.writes


def test_a_v1_note_and_a_missing_server(server, cli, monkeypatch):
    server.notes["config"]["content"] = {"title": "old style"}
    assert "API v1" in cli("venue", "match", "config").err
    with_password = server.url.replace("//", "//:hunter2@")
    assert "no credentials in it" in cli("venue", "match", "config", "--baseurl", with_password).err
    monkeypatch.delenv("OPENREVIEW_BASEURL")
    assert "--baseurl" in cli("venue", "match", "config").err
