"""`read_problem` reads what the command line does, and `to_dict` gives the result by id."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from exports import easychair_long
from readings import by_paper, refused
from scored import save_folder
from venues import FIXTURES, ROOT

from matcher_fairseq import audit, read_problem, solve
from matcher_fairseq.cli.kinds import AboutRerun, CommandRefused
from matcher_fairseq.messages.logs import notices_in


@pytest.fixture
def demo(cli):
    return shutil.copytree(ROOT / "demo", Path("demo"))


def saved(path):
    assigned = json.loads(Path(path).read_text())
    return {paper: {each["user"] for each in own} for paper, own in assigned.items()}


def as_sets(assignment):
    return {paper: set(own) for paper, own in assignment.to_dict().items()}


def test_keywords_a_file_and_a_record_all_give_the_command_lines_result(cli, demo):
    cli(
        "match", "--settings", "demo/settings.toml", "--conflicts_from", "domain", "--output", "out"
    )
    by_keywords = read_problem(
        papers=demo / "papers.csv",
        reviewers="demo/reviewers.csv",
        scores=["demo/scores.csv"],
        bids="demo/bids.csv",
        weights=np.array([1, 0.5]),
        max_papers_default=np.int64(6),
        at_least="1 role=senior",
        conflicts_from=("domain",),
        keep=None,
    )
    by_file = read_problem(settings=demo / "settings.toml", conflicts_from="domain")
    for problem in (by_keywords, by_file, read_problem(settings="out/run.toml")):
        assignment = solve(problem)
        assert as_sets(assignment) == saved("out/assignments.json")
        assert audit(problem, assignment.to_dict()).valid


def test_a_keyword_overrides_the_file_and_a_paper_without_reviewers_is_listed(demo):
    problem = read_problem(settings="demo/settings.toml", num_reviewers=0)
    assert solve(problem).to_dict() == {paper: [] for paper in problem.papers}


@pytest.mark.parametrize("key", ["from", "from_"])
def test_an_export_and_a_pulled_venue_are_read(cli, key):
    export = {key: ("easychair", save_folder("export", easychair_long()))}
    problem = read_problem(**export, max_papers_default=3, bid_map={"maybe": "conflict"})
    assert by_paper(problem, problem.conflicts)["1"] == {"7", "2"}
    assert len(read_problem(venue=FIXTURES / "pulled_v2").papers) == 12


def test_a_bad_keyword_is_refused_and_one_for_the_solver_is_named(demo, caplog):
    with refused(CommandRefused.UNKNOWN_SETTING, nearest="scores"):
        read_problem(score="demo/scores.csv")
    with refused(CommandRefused.BAD_SETTING, key="num_reviewers"):
        read_problem(settings="demo/settings.toml", num_reviewers=2.5)
    with refused(CommandRefused.NO_VENUE):
        read_problem()

    read_problem(settings="demo/settings.toml", solver="GRRR")
    (notice,) = notices_in(caplog.records)
    assert (notice.kind, notice.facts["keys"]) == (AboutRerun.SETTING_NOT_USED, ["solver"])
