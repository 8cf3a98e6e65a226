"""Every command with the rules that come from a roster, on the manual's example."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from venues import FIXTURES, ROOT, saved_pairs

from matcher_fairseq.cli.program import build_parser
from matcher_fairseq.messages.kinds import CommandRefused
from matcher_fairseq.runs import read_quietly, understood
from matcher_fairseq.runs.record import read_record

VENUE = ("--scores", "scores.csv", "--reviewers", "reviewers.csv", "--max_papers_default", 3)
RULES = shlex.split(
    "--only role=PC --only 'level=senior, junior,student' --at_least 1 level=senior "
    "--at_most 1 level=student --at_most 1 'institution=\"East Institute\"' "
    "--max_papers_for 2 level=student --keep_apart coauthors.csv "
    "--diversity region --diversity_reward 0.05"
)
SENIORS = {"ada", "cam", "eli", "ivo"}
SPC = {"ada", "eli"}
CO_AUTHORS = [{"ada", "hana"}, {"cam", "fay"}, {"eli", "lea"}, {"ivo", "gus"}]


@pytest.fixture(autouse=True)
def _in_the_examples_folder(tmp_path, monkeypatch):
    shutil.copytree(FIXTURES / "committee", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def parse(*words):
    return build_parser().parse_args([str(word) for word in words])


def panels(path="assignments.json"):
    """Return each paper's set of reviewers in a saved assignment."""
    by_paper = {}
    for paper, reviewer in saved_pairs(path):
        by_paper.setdefault(paper, set()).add(reviewer)
    return by_paper


def commands_in_the_manual(heading):
    """Return the words of each command in the first example under a heading of the rules page."""
    section = (ROOT / "docs/rules.md").read_text("utf-8").split(f"# {heading}\n")[1]
    example = re.search(r"```sh\n(.*?)```", section, re.DOTALL)[1].replace("\\\n", "")
    return [shlex.split(line)[1:] for line in example.splitlines() if line.startswith("matcher")]


def test_the_manuals_whole_job_keeps_every_rule(cli):
    (command,) = commands_in_the_manual("The whole job in one command")
    done = cli(*command, "--seed", 1)

    assert done.code == 0, done.err
    for paper, panel in panels("results/assignments.json").items():
        assert panel & SENIORS, paper
        assert not any(couple <= panel for couple in CO_AUTHORS), paper
    assert cli("audit", "results/assignments.json", "--settings", "results/run.toml").code == 0


def test_the_manuals_two_committees_fill_their_own_seats(cli):
    for command in commands_in_the_manual("One committee after another"):
        done = cli(*command)
        assert done.code == 0, done.err

    first = panels("spc/assignments.json")
    for paper, panel in panels("all/assignments.json").items():
        assert panel & SPC == first[paper], paper
        assert len(panel) == 3, paper
        assert not any(couple <= panel for couple in CO_AUTHORS), paper


def test_run_toml_gives_back_the_same_rules_and_result(cli):
    assert cli("match", *VENUE, *RULES, "--output", "first").code == 0
    assert read_record(Path("first/run.toml"))["at_least"] == ["1 level=senior"]
    recorded, typed = parse("--settings", "first/run.toml"), parse(*VENUE, *RULES)
    assert recorded.policy == typed.policy.with_defaults(None)
    assert recorded.sources.keep_apart == typed.sources.keep_apart

    assert cli("match", "--settings", "first/run.toml", "--output", "again").code == 0
    assert panels("again/assignments.json") == panels("first/assignments.json")


@pytest.mark.parametrize("only", ['"role=PC"', '["role=PC"]', '{role = "PC"}'])
def test_settings_may_be_written_by_hand(write, only):
    file = write("s.toml", f'only = {only}\nat_least = "1 level=senior"\n')
    assert (
        parse("--settings", file).policy
        == parse(*RULES[:2], "--at_least", 1, "level=senior").policy
    )


def test_a_flag_replaces_all_of_the_files_values_for_it(write):
    file = write("s.toml", 'only = ["role=PC", "level=senior"]\n')
    assert (
        parse("--settings", file, "--only", "role=SPC").policy == parse("--only", "role=SPC").policy
    )


@pytest.mark.parametrize("line", ['at_least = [1, "a=b"]', 'only = "a"', "diversity_reward = -1"])
def test_a_bad_setting_is_refused(cli, write, line):
    done = cli("check", *VENUE, "--settings", write("s.toml", line))
    assert done.error_kind is CommandRefused.BAD_SETTING


@pytest.mark.parametrize(
    "typed",
    [
        "--only role",
        "--only role=",
        "--only role!=PC",
        "--at_least 1 level>=senior",
        "--at_least level=senior 1",
        "--at_least 0 level=senior",
        "--max_papers_for 1.5 role=PC",
        "--diversity region --diversity_reward nan",
    ],
)
def test_a_malformed_value_is_refused(cli, typed):
    done = cli("check", *VENUE, *typed.split())
    assert done.code == 2
    assert "error: argument --" in done.err


def test_a_second_file_to_keep_apart_is_refused(cli):
    done = cli("check", *VENUE, "--keep_apart", "coauthors.csv", "--keep_apart", "authors.csv")
    assert done.error_kind is CommandRefused.FLAGS_CLASH


@pytest.mark.parametrize(
    "expected",
    [
        r"only +role=PC and .*: 10 of 12 reviewers",
        r"selected +level=senior: 2 reviewers",
        r"max papers +2 for level=student: 3 reviewers",
        r"diversity +region: 4 labels .* 1 reviewer",
        r"reward +0\.05 ",
        r"rules +at least 1 of level=senior.*; 2 pairs of reviewers kept apart$",
    ],
)
def test_each_flag_is_among_what_was_understood(expected):
    assert re.search(expected, understood(read_quietly(parse(*VENUE, *RULES))), re.MULTILINE)


def test_audit_finds_co_authors_together(cli, write):
    cli("match", *VENUE, "--num_reviewers", 2)
    together = write("together.csv", ",".join(panels()["paper1"]))
    words = ["assignments.json", *VENUE, "--num_reviewers", 2]
    assert cli("audit", *words).code == 0
    assert cli("audit", *words, "--keep_apart", together).code == 5


def test_check_and_suggest_take_the_flags(cli):
    assert cli("check", *VENUE, *RULES).code == 0
    assert cli("check", *VENUE, "--at_least", 2, "role=SPC").code == 3

    cli("match", *VENUE, *RULES)
    done = cli("suggest", "assignments.json", *VENUE, *RULES, "--paper", "paper1", "--json")
    assert done.code == 0, done.err
    assert not any(f'"{name}"' in done.out for name in SPC)


def test_compare_takes_the_flags(cli):
    done = cli("compare", *VENUE, *RULES, "--solvers", "FairSequence", "--json", "--no_optimum")
    assert json.loads(done.out)["FairSequence"]["valid"]


def test_a_revision_replaces_those_who_are_no_longer_selected(cli):
    cli("match", *VENUE, "--output", "first")
    done = cli("match", *VENUE, "--only", "role=PC", "--previous", "first/assignments.json")

    assert done.code == 0, done.err
    before = panels("first/assignments.json")
    for paper, panel in panels().items():
        assert before[paper] - panel == before[paper] & SPC, paper


@pytest.mark.slow
def test_check_counts_the_draws_that_fail_and_names_a_limit_at_which_none_did(cli):
    venue = shlex.split(
        "--scores scores.csv --constraints conflicts.csv --authors authors.csv "
        "--reviewers reviewers.csv --num_reviewers 4 --max_papers_default 5 "
        "--at_least 1 level=senior --keep_apart coauthors.csv --probability_limits"
    )
    said = cli("check", *venue, 0.5)
    assert said.code == 0
    pattern = r"(\d+) of 60 throw-away draws did\..* At a limit of ([\d.]+) for all pairs, none"
    failed, safer_limit = re.search(pattern, said.out).groups()

    def failures(limit):
        draw = ["--solver", "FairRandomized", "--output"]
        runs = [cli("match", *venue, limit, *draw, f"{limit}-{n}", "--seed", n) for n in range(60)]
        return sum(run.code != 0 for run in runs)

    # Those are the seeds that it tries.
    assert failures(0.5) == int(failed) > 10
    assert failures(safer_limit) == 0
    assert "none of 60 throw-away draws did" in cli("check", *venue, safer_limit).out


def test_check_counts_the_draws_that_give_not_even_a_partial_assignment(cli, write):
    # Whoever has a duty can join only a paper that has the one senior too.
    scores = [f"p{paper},{reviewer},1" for paper in range(4) for reviewer in ("old", "new")]
    people = "reviewer,level,min,max\nold,senior,0,1\nnew,junior,1,1\n"
    venue = ["--scores", write("s.csv", "\n".join(scores)), "--reviewers", write("r.csv", people)]
    venue += ["--num_reviewers", 2, "--at_least", 1, "level=senior", "--partial"]
    venue += ["--probability_limits", 0.5]
    said = cli("check", *venue)
    (failed,) = re.findall(r"even a partial assignment, and (\d+) of 60", said.out)
    draw = ["--solver", "FairRandomized", "--seed"]
    runs = [cli("match", *venue, "--output", seed, *draw, seed) for seed in range(60)]
    assert sum(run.code != 0 for run in runs) == int(failed) > 0
