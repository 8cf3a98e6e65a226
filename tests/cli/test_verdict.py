"""The verdict that opens the summary, the audit and the report; and that its commands work."""

import csv
import html
import json
import re
import shlex
import shutil
from pathlib import Path

import conference as c
import pytest
from readings import lines
from venues import ROOT, saved_pairs

from matcher_fairseq import Problem, audit, read_conference, solve, write_report

READY, CHECK = "Ready to send", "Check before sending"
DEMO = ("--settings", "settings.toml")
BARRING = ("--conflicts_from", "institution", "coauthors")
RUN = ("--output", "my run", "--report", "page.html")
ENVY = ("--scores", "envy.csv", "--num_reviewers", 2, "--max_papers_default", 1)


@pytest.fixture(autouse=True)
def _beside_the_demo(cli):
    shutil.copytree(ROOT / "demo", ".", dirs_exist_ok=True)


def state_of(done):
    return done.out.splitlines()[0]


def commands_in(done):
    return re.findall(r"^ +(matcher-fairseq .*)", done.out, re.M)


def pasted(cli, line):
    """Run a line as a shell would, and return what its last command did."""
    for command in line.split(" && "):
        program, *words = shlex.split(command)
        assert program == "matcher-fairseq"
        done = cli(*words)
        assert done.code == 0, done.err
    return done


def page_says(tag):
    found = re.findall(f"<{tag}>(.*?)</{tag}>", Path("page.html").read_text("utf-8"))
    return list(map(html.unescape, found))


@pytest.mark.parametrize(
    ("flags", "state", "concerns"),
    [
        ((*DEMO, *BARRING), READY, []),
        (DEMO, CHECK, ["likely-conflicts"]),
        ((*ENVY, "--solver", "TPMS"), CHECK, ["envy"]),
        (
            (*DEMO, "--max_papers_default", 4, "--partial"),
            "Incomplete",
            ["short-papers", "likely-conflicts"],
        ),
    ],
)
def test_the_summary_the_audit_and_the_report_open_alike(cli, flags, state, concerns):
    done = cli("match", *flags, *RUN)
    assert (done.code, state_of(done), page_says("h1")) == (0, state, [state])
    assert page_says("pre") == commands_in(done)
    assert len(commands_in(done)) >= len(concerns)
    judged = ("audit", "my run/assignments.json", "--settings", "my run/run.toml")
    assert state_of(cli(*judged, "--report", "page.html")) == state
    assert page_says("h1") == [state]

    audited = cli(*judged, "--json")
    told = json.loads(audited.out)
    assert (audited.code, told["valid"], told["verdict"]) == (0, True, state)
    assert [reason["concern"] for reason in told["reasons"]][: len(concerns)] == concerns
    for command in commands_in(done) + [reason["command"] for reason in told["reasons"]]:
        pasted(cli, command)


@pytest.mark.parametrize(
    "flags",
    [
        DEMO,
        (*DEMO, "--conflicts_from", "coauthors"),
        (*ENVY, "--solver", "TPMS"),
        (*DEMO, *BARRING, "--probability_limits", 0.9, "--seed", 2**70),  # a few draws leave envy
    ],
)
def test_pasting_the_command_ends_the_reason(cli, flags):
    (command,) = commands_in(cli("match", *flags, *RUN))
    assert state_of(pasted(cli, command)) == READY


def test_a_revision_is_advised_to_move_little(cli):
    cli("match", *DEMO, *RUN)
    (command,) = commands_in(cli("revise", "my run", "--drop", "lena@west.example"))
    assert command.startswith("matcher-fairseq revise 'my run' --previous")
    assert "conflict" not in pasted(cli, command).out.split("\n\n")[0].split("Checked")[0]


def with_changes(pairs, path):
    pairs = set(pairs)
    for row in csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()):
        change = pairs.remove if row["action"] == "remove" else pairs.add
        change((row["paper"], row["reviewer"]))
    return pairs


@pytest.mark.parametrize("folder", ["my run", "next"])
@pytest.mark.parametrize("barring", [(), BARRING])
def test_after_any_advice_a_revisions_changes_count_from_what_was_sent(cli, folder, barring):
    cli("match", *DEMO, *barring, *RUN)
    sent = saved_pairs("my run/assignments.json")
    done = cli("revise", "my run", "--drop", "ann@north.example", "--output", folder)
    advised = []
    while commands := [each for each in commands_in(done) if " revise " in each]:
        assert page_says("pre") == commands_in(done)
        assert commands[0] not in advised, "the advice goes round in circles"
        advised.append(commands[0])
        done = pasted(cli, commands[0])
        now = set(saved_pairs(f"{folder}/assignments.json"))
        assert with_changes(sent, f"{folder}/changes.csv") == now
        assert len(advised) < 8
    assert advised


def test_the_audit_of_a_revision_says_what_to_add_if_it_was_not_sent(cli):
    cli("match", *DEMO, *RUN)
    sent = saved_pairs("my run/assignments.json")
    cli("revise", "my run", "--drop", "lena@west.example")
    judged = cli("audit", "my run/assignments.json", "--settings", "my run/run.toml", "--json")
    reason = json.loads(judged.out)["reasons"][0]
    (flag,) = re.findall(r"add (--previous .*), or", reason["advice"])
    pasted(cli, f"{reason['command']} {flag}")
    assert with_changes(sent, "my run/changes.csv") == set(saved_pairs("my run/assignments.json"))


def test_an_invalid_file_is_mended_by_the_command_whatever_flags_read_its_venue(cli, write):
    venue = ["--scores", "scores.csv", "--bids", "bids.csv", "--weights", 1, 0.5]
    venue += ["--reviewers", "reviewers.csv", "--max_papers_default", 6, "--bid_map", "yes=2"]
    venue += ["--at_least", 1, "role=senior", "--only", "role=senior, member"]
    done = cli("audit", write("by hand.csv", lines("1,ann@north.example")), *venue)
    assert (done.code, state_of(done)) == (5, "Not valid")
    assert "0 removed" in pasted(cli, commands_in(done)[0]).out
    assert cli("audit", "revised/assignments.json", *venue).code == 0


def test_a_replaced_file_of_conflicts_means_check_until_both_are_given(cli, write):
    venue = ("--scores", "scores.csv", "--max_papers_default", 6)
    cli("match", *venue, "--constraints", write("old.csv", lines("1,ann@north.example,-1")), *RUN)
    newer = ("--constraints", write("new.csv", lines("2,ben@south.example,-1")))
    done = cli("match", "--settings", "my run/run.toml", *newer)
    assert (state_of(done), page_says("h1")) == (CHECK, [CHECK])
    assert "2 conflicts" in pasted(cli, commands_in(done)[0]).out


def test_a_note_on_reading_stays_out_of_it(cli, write):
    people = Path("reviewers.csv").read_text().replace("role", "shoe size")
    venue = ("--scores", "scores.csv", "--reviewers", write("pc.csv", people))
    done = cli("match", *venue, "--max_papers_default", 6, *RUN)
    assert "shoe size" in done.err
    assert state_of(done) == READY
    assert "could not be looked for" in " ".join(done.out.split())
    assert Path("page.html").read_text("utf-8").index("</header>") < (
        Path("page.html").read_text("utf-8").index("shoe size")
    )


@pytest.mark.parametrize("action", ["--conflict", "--allow"])
def test_a_forced_likely_conflict_is_settled_one_by_one(cli, write, action):
    forced = ("--constraints", write("forced.csv", lines("12,nia@lake.example,1")))
    done = cli(
        "match", *DEMO, "--conflicts_from", "institution", "domain", "coauthors", *forced, *RUN
    )
    (command,) = commands_in(done)
    assert command.endswith("--conflict 12 nia@lake.example")
    revised = pasted(cli, command.replace("--conflict", action))
    assert "look" not in revised.out.split("\n\n")[0].split("Checked")[0]


def test_a_comparisons_commands_make_the_recommended_run(cli):
    solvers = ("--solvers", "TPMS", "FairSequence", "FairSequencePlus")
    rows = json.loads(cli("compare", *DEMO, *solvers, "--json", "--report", "page.html").out)
    assert {name: (row["verdict"], row["recommended"]) for name, row in rows.items()} == {
        "TPMS": ("Not valid", False),
        "FairSequence": (CHECK, False),
        "FairSequencePlus": (CHECK, True),
    }
    barring, making = page_says("pre")
    assert making.endswith("--output results")
    assert f"{rows['FairSequencePlus']['welfare']:.6g}" in pasted(cli, making).out
    assert state_of(pasted(cli, barring)) == READY
    for reason in rows["TPMS"]["reasons"]:
        pasted(cli, reason["command"])

    cli("compare", *DEMO, *solvers, "--report", "page.html")
    assert page_says("pre")[-1].endswith("--output results-2")


def test_the_page_names_no_folder_outside_and_no_secret_seed(cli, tmp_path, monkeypatch):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    drawn = ("--solvers", "FairRandomized", "FairSequence", "--probability_limits", 0.9)
    venue = ("--settings", tmp_path / "settings.toml", "--seed", 987654321987654321)
    cli("compare", *venue, *drawn, "--report", "page.html")
    assert page_says("pre")
    assert all("FOLDER/settings.toml" in command for command in page_says("pre"))
    assert "It draws again" in Path("page.html").read_text("utf-8")
    assert not re.search(f"{tmp_path.name}|987654321", Path("page.html").read_text("utf-8"))


def test_a_live_venues_command_works_and_posts_nothing(server, cli):
    cli("venue", "match", "config", *RUN)
    (reviewer, *_) = [r for p, r in saved_pairs("my run/assignments.json") if p == "forum03"]
    c.set_value(server, "authorids", ["~Out1"], "forum03")
    c.set_value(server, "authorids", ["~Out1", reviewer], "withdrawn")
    done = cli("venue", "match", "config", "--post", "--allow_missing_conflicts", *RUN)
    assert state_of(done) == CHECK
    assert "Add --post --replace" in " ".join(done.out.split())
    for command in commands_in(done):
        assert "--post" not in command
        assert state_of(pasted(cli, command)) == READY


def test_a_deployed_conflict_means_check_and_is_withheld_from_its_author(server, cli):
    server.add_edge(c.DEPLOYED, "forum03", c.REVIEWERS[1])
    server.add_edge(c.CONFLICT, "forum03", c.REVIEWERS[1], weight=-1)
    second_round = ("venue", "match", "config", "--keep_deployed")
    done = cli(*second_round, *RUN)
    assert (state_of(done), "in conflict on paper forum03" in done.out) == (CHECK, True)
    assert state_of(pasted(cli, commands_in(done)[0])) == CHECK  # as nothing was mended

    c.make_chair_an_author(server, "forum03")
    done = cli(*second_round, "--post", "--no_files")
    assert (done.code, "forum03" in done.out) == (0, False)


def test_envy_in_a_revision_has_its_advice_for_a_chair_who_is_an_author(server, cli):
    cli("venue", "match", "config", "--post")
    c.deploy(server)
    c.configure(server, "second", min_papers="0", max_papers="6")
    c.make_chair_an_author(server, "forum03")
    own = {reviewer for paper, reviewer in c.pairs_under(server, "config") if paper == "forum02"}
    for edge in server.edges:
        if (edge["invitation"], edge["head"]) == (c.AFFINITY, "forum02"):
            edge["weight"] = 0.01 if edge["tail"] in own else 100
    done = cli("venue", "match", "second", "--revise_deployed", "--post", "--no_files")
    assert (done.code, state_of(done)) == (0, CHECK)
    assert "Run again with --extra_changes" in " ".join(done.out.split())


def test_a_pulled_folder_has_the_live_venues_reasons_until_they_are_met(server, cli, write):
    server.edges = [edge for edge in server.edges if edge["invitation"] != c.CONFLICT]
    cli("venue", "pull", "config", "pulled")
    own = ("--constraints", write("own.csv", lines(f"forum01,{c.REVIEWERS[0]},-1")))
    for venue in (("venue", "match", "config"), ("match", "--venue", "pulled")):
        done = cli(*venue)
        assert (state_of(done), "There are no conflicts" in done.out) == (CHECK, True)
        assert state_of(cli(*venue, *own)) == READY


def test_a_live_paper_with_a_bid_and_only_default_affinities_means_check(server, cli):
    c.add_paper(server, "late", 14)
    c.value_of(server, "scores_specification")[c.AFFINITY]["default"] = 0.1
    server.add_edge(c.BID, "late", c.REVIEWERS[3], label="Very Low")
    assert "another for paper late" in cli("venue", "match", "config").out


def test_a_dropout_who_has_left_the_list_is_no_slip_for_a_namesake(cli, write):
    people = ["wei.wang@west.example", "wei.wang@east.example"]
    scores = write("s.csv", lines("paper,reviewer,score", *(f"p,{each},1" for each in people)))
    venue = ("--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1)
    cli("match", *venue, "--reviewers", write("pc.csv", lines("reviewer", *people)), *RUN)
    cli("revise", "my run", "--drop", people[0])
    write("pc.csv", lines("reviewer", people[1]))
    assert state_of(cli("revise", "my run")) == READY


def test_the_library_says_the_same_as_far_as_it_knows():
    short = Problem([[2, 1], [1, 2], [1, 1]], 1, 1)
    result = solve(short, partial=True)
    for judged in (audit(short, result, partial=True), audit(result.problem, result)):
        assert str(judged).startswith("Incomplete\n")
        assert judged.to_dict()["worst_papers"][0]["reviewers"] == []
    assert audit(short, result).to_dict()["verdict"] == "Not valid"

    conference = read_conference(settings="settings.toml")
    write_report(conference, solve(conference.problem()), "page.html")
    assert page_says("h1") == [CHECK]
    assert "Run again with --conflicts_from" in Path("page.html").read_text("utf-8")


def test_the_first_view_has_a_chairs_words(cli):
    done = cli("match", *DEMO, *BARRING, *RUN)
    first_view, details = done.out.split("\nDetails\n")
    assert not re.search("Found by|Alternates|Price|beta", first_view)
    assert "Found by" in details

    audited = cli("audit", "my run/assignments.json", "--settings", "my run/run.toml").out
    first_view, details = audited.split("\nDetails\n")
    for word in ("Gini", "Nash", "Total envy", "chore"):
        assert (word in first_view, word in details) == (False, True), word
    assert re.search(r"start with topic \d \(Oceans\)", " ".join(first_view.split()))


@pytest.mark.parametrize(("low", "is_always"), [(0.5, True), (-0.5, False)])
def test_one_review_a_paper_makes_wef1_certain_unless_a_score_is_negative(low, is_always):
    problem = Problem([[1, low], [low, 1]], 1, 1)
    for printed in (solve(problem), audit(problem, solve(problem))):
        assert ("for any assignment" in " ".join(str(printed).split())) == is_always


def test_plus_is_suggested_only_where_the_lowest_paper_is_far_below_its_ceiling(cli):
    assert "--solver FairSequencePlus" in cli("match", *DEMO).out
    assert "Advice" not in cli("match", *DEMO, "--solver", "FairSequencePlus").out
    assert "Advice" not in cli("match", *DEMO, "--max_papers_default", 30).out


@pytest.mark.parametrize(
    ("row", "state"),
    [
        ("4,ben@south.exmaple", CHECK),
        ("1,Pia Pyne", CHECK),
        ("1,pia", CHECK),
        ("1,pia.pine@mail.example", CHECK),
        ("#1,pia@cape.example", CHECK),
        ("P1,pia@cape.example", CHECK),
        ("4,zed@gone.example", READY),
        ("31,pia@cape.example", READY),
    ],
)
def test_a_misspelt_conflict_means_check_and_one_of_a_stranger_does_not(cli, write, row, state):
    declined = [f"2,gone{number}@far.example" for number in range(30)]
    conflicts = write("c.csv", lines("paper,reviewer", "1,ann@north.example", *declined, row))
    done = cli("match", *DEMO, *BARRING, "--constraints", conflicts, *RUN)
    assert state_of(done) == state
    assert "unknown ids were ignored in c.csv" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("known", "unknown", "state"),
    [
        ("~Wei_Li1", "~Wei_Li2", READY),
        ("~Wei_Li1", "~Wei_Li", CHECK),
        ("~Wei_Li1", "~Wie_Li1", CHECK),
        ("reviewer12", "reviewer13", READY),
        ("ann", "anne", READY),
    ],
)
def test_an_id_with_another_number_is_another_person(cli, write, known, unknown, state):
    scores = write("s.csv", lines("paper,reviewer,score", f"L1,{known},1", "L1,x,2"))
    conflicts = write("c.csv", lines("paper,reviewer", f"L1,{unknown}", "S1,x"))
    venue = ("--scores", scores, "--reviewers", write("pc.csv", lines("reviewer", known, "x")))
    venue += ("--papers", write("papers.csv", lines("paper", "L1")), "--constraints", conflicts)
    assert state_of(cli("match", *venue, "--num_reviewers", 1, "--max_papers_default", 1)) == state


def test_a_misspelt_load_means_check(cli, write):
    loads = write("loads.csv", lines("reviewer,max_papers", "pia@cape.exmple,1"))
    done = cli("match", *DEMO, *BARRING, "--max_papers", loads)
    assert state_of(done) == CHECK
    assert "'pia@cape.exmple' like 'pia@cape.example'" in " ".join(done.out.split())


def test_a_late_paper_without_scores_means_check_until_it_is_withdrawn(cli):
    with Path("papers.csv").open("a") as papers:
        papers.write("31,Late paper,Birds,zed@far.example,Far University,x\n")
    with Path("bids.csv").open("a") as bids:
        bids.write("31,ben@south.example,yes\n")
    done = cli("match", *DEMO, *BARRING, "--solver", "FairSequencePlus", *RUN)
    audited = cli("audit", "my run/assignments.json", "--settings", "my run/run.toml")
    for each in (done, audited):
        assert (state_of(each), "another for paper 31" in each.out) == (CHECK, True)
    assert "paper 31" not in cli("revise", "my run", "--withdraw", 31).out


def test_the_audit_of_a_run_knows_that_its_solver_ignored_the_limits(cli):
    done = cli("match", *DEMO, *BARRING, "--probability_limits", 0.9, *RUN)
    audited = cli(
        "audit", "./my run/assignments.json", "--settings", Path.cwd() / "my run/run.toml"
    )
    assert state_of(done) == state_of(audited) == CHECK
    assert commands_in(audited) == commands_in(done)  # a revision would keep the pairs undrawn


def test_no_command_undoes_an_earlier_one(cli, write):
    rows = lines("12,nia@lake.example", "2,nobody")
    commands = commands_in(cli("audit", write("strange.csv", rows), *DEMO))
    assert len(commands) > 1
    assert all("--conflicts_from" in command for command in commands)


def test_recruiting_starts_where_the_most_reviews_are_missing(cli):
    done = cli("match", *DEMO, "--max_papers_default", 3, "--partial", *RUN)
    served = {paper for paper, _ in saved_pairs("my run/assignments.json")}
    assert f"leave out {30 - len(served)} with no reviewer" in " ".join(done.out.split())
    judged = ("audit", "my run/assignments.json", "--settings", "my run/run.toml")
    topics = json.loads(cli(*judged, "--json").out)["topics"]["clusters"]
    missing = [topic["missing_reviews"] for topic in topics]
    (named,) = re.findall(r"start with topic (\d+)", " ".join(cli(*judged).out.split()))
    assert (sum(missing), missing[int(named) - 1]) == (90 - 54, max(missing))
    assert topics[int(named) - 1]["lowest_papers"][0] not in served


def test_an_explanation_marks_conflicts_and_likely_ones(cli, write):
    given = write("given.csv", lines("12,nia@lake.example", "12,ann@north.example"))
    judged = ("audit", given, *DEMO, "--constraints", write("c.csv", "12,ann@north.example,-1"))
    of_paper = cli(*judged, "--paper", 12).out
    assert re.search(r"nia@lake.*likely conflict: ", of_paper)
    assert re.search(r"ann@north.*  conflict: ", of_paper)
    assert "likely conflict" in cli(*judged, "--reviewer", "nia@lake.example").out


def test_following_the_advice_from_an_invalid_file_ends_ready(cli, write):
    done = cli("audit", write("strange.csv", lines("1,ann@north.example", "2,nobody")), *DEMO)
    for _ in range(3):
        done = pasted(cli, commands_in(done)[0]) if commands_in(done) else done
    assert state_of(done) == READY


def test_every_command_keeps_a_replaced_file_of_conflicts(cli, write):
    cli("match", *DEMO, "--constraints", write("old.csv", lines("1,ben@south.example,-1")), *RUN)
    newer = ("--constraints", write("new.csv", lines("2,ben@south.example,-1")))
    commands = commands_in(cli("match", "--settings", "my run/run.toml", *newer))
    assert len(commands) == 2
    assert all("old.csv" in command for command in commands)


def test_a_dash_at_the_start_of_a_folder_or_an_id_is_no_flag(cli, write):
    scores = write("s.csv", lines("paper,reviewer,score", "-p1,x,1", "p2,x,2"))
    venue = ("--scores", scores, "--num_reviewers", 1, "--max_papers_default", 1, "--partial")
    (command,) = commands_in(cli("match", *venue, "--output=-dash"))
    assert "Paper -p1 needs 1 review" in pasted(cli, command).out


def test_a_comparisons_table_says_that_a_run_is_short(cli):
    short = ("--max_papers_default", 4, "--partial", "--solvers", "FairSequence")
    assert "valid, but 18 reviews short" in cli("compare", *DEMO, *short).out
