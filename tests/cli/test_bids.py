"""Which bids count, and the figures on bids and on each source of scores."""

import json
import re
import shutil
from collections import Counter

import conference as c
import numpy as np
import pytest
from readings import barred, lines, matrix, read_live, refused
from venues import FIXTURES, saved_pairs

from matcher_fairseq import read_conference
from matcher_fairseq.messages.kinds import BadFile

VENUE = ("--scores", "scores.csv", "--bids", "bids.csv", "--num_reviewers", 1)
VENUE += ("--max_papers_default", 3)


@pytest.fixture(autouse=True)
def _venue(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["1,0.5,0.4,0.3", "2,0.1,0.2,0.3", "3,0.25,0.25,0.25"]
    write("scores.csv", lines("paper,x,y,z", *rows))
    bids = ["1,x,Very High", "2,x,High", "1,y,Very High", "2,y,Very Low", "3,y,conflict"]
    write("bids.csv", lines("paper,reviewer,bid", *bids))


def test_few_positive_bids_are_set_aside_and_the_others_count(cli):
    files = {"scores": "scores.csv", "bids": "bids.csv", "max_papers_default": 3}
    setup = read_conference(**files, weights=[1, 2], min_positive_bids=2).setup
    assert np.allclose(matrix(setup), [[2.5, 0.4, 0.3], [1.1, -1.8, 0.3], [0.25, 0.25, 0.25]])
    assert barred(setup) == {"3": {"y"}}
    assert "1 positive bid of 1 reviewer" in cli("check", *VENUE, "--min_positive_bids", 2).out


def test_the_flag_needs_bids():
    with refused(BadFile.FLAGS_DO_NOT_FIT, "needs bids"):
        read_conference(scores="scores.csv", max_papers_default=3, min_positive_bids=2).problem()


@pytest.mark.parametrize("weights", [(1, 1), (3, 0.1), (1, 0)])
def test_the_figures_of_an_assignment_do_not_depend_on_the_weights(cli, write, weights):
    given = write("given.csv", lines("1,x", "2,y", "3,z"))
    figures = json.loads(cli("audit", given, *VENUE, "--weights", *weights, "--json").out)
    by_source = {each.pop("source"): list(each.values()) for each in figures["sources"]}
    assert by_source == {
        "scores.csv": pytest.approx([0.95 / 3, 0.2]),
        "bids.csv": pytest.approx([0, -1]),
    }
    assert figures["bids"] == {
        "pairs_by_bid": {"1": 1, "0": 1, "-1": 1},
        "wanted_pairs": 1,
        "bidders": 2,
        "bidders_without_a_wish": 1,
    }


def test_the_summary_has_one_line_on_bids_and_only_with_bids(cli):
    (line,) = re.findall("^Bids.*", cli("match", *VENUE).out, re.M)
    assert "positive for 2 of 3 pairs" in line
    assert "1 of 2 bidders" in line
    assert "Bids" not in cli("match", *VENUE[:2], *VENUE[4:]).out


def live_bids(server):
    edges = server.matching({"invitation": c.BID})
    return {(each["head"], each["tail"]): c.BIDS[each["label"]] for each in edges}


def test_a_live_and_a_pulled_venue_are_as_if_those_bids_were_never_made(server, cli):
    for paper in c.PAPERS[3:6]:
        if (paper, c.REVIEWERS[4]) not in live_bids(server):
            server.add_edge(c.BID, paper, c.REVIEWERS[4], label="Very High")
    untouched = matrix(read_live())
    set_aside = matrix(read_live("--min_positive_bids", 3))
    cli("venue", "pull", "config", "pulled")
    assert matrix(read_conference(venue="pulled", min_positive_bids=3).setup) == set_aside

    wishes = Counter(
        reviewer
        for (paper, reviewer), bid in live_bids(server).items()
        if bid > 0 and paper in c.PAPERS
    )
    assert wishes[c.REVIEWERS[4]] >= 3
    for edge in server.matching({"invitation": c.BID, "label": "Very High"}):
        if wishes[edge["tail"]] < 3:
            edge["label"] = "Neutral"
    assert np.allclose(set_aside, matrix(read_live()))
    assert not np.allclose(set_aside, untouched)


def test_a_live_venues_summary_counts_its_bids(server, cli):
    done = cli("venue", "match", "config")
    wanted = sum(live_bids(server).get(pair, 0) > 0 for pair in saved_pairs())
    assert wanted > 0
    assert f"positive for {wanted} of" in done.out


def test_the_stored_folder_has_its_bids_and_an_older_one_asks_for_them(cli):
    for version in (4, 5):
        shutil.copytree(FIXTURES / f"pulled_v{version}", f"v{version}")
    assert re.search("^Bids", cli("match", "--venue", "v5", "--min_positive_bids", 2).out, re.M)
    assert "pull it again" in cli("match", "--venue", "v4", "--min_positive_bids", 2).err
