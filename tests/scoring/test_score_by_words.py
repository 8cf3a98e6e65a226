"""`score` by the words of publications, in each of their forms; and beside topics."""

import json
import os
from itertools import product
from pathlib import Path

import pytest
from gold import loss_with_interval, values_in
from scored import (
    BEES,
    BIRDS,
    EXPERTS,
    PAPERS,
    PUBLICATIONS,
    ROCKS,
    best_reviewers,
    flags_for,
    save_folder,
    score,
    scores_of,
    written,
)

from matcher_fairseq.messages.kinds import (
    AboutCommand,
    AboutFile,
    BadFile,
    CannotScore,
    CommandRefused,
)
from matcher_fairseq.sources import publications
from matcher_fairseq.sources.tables.formats.bibtex import bibtex_entries

ROWS = PUBLICATIONS[1:]
REVIEWERS = [["reviewer", "name"], ["ann", "Ann Ash"], ["bob", "Bob Birch"], ["cyd", "Cyd Cork"]]


def as_bibtex(title, abstract):
    return f'% Mine\n@Article{{key,\n  Title = {{{{{title}}}}},\n  abstract = "{abstract}"\n}}\n'


def as_archive(title, abstract):
    return json.dumps({"id": "x", "content": {"title": title, "abstract": abstract}}) + "\n"


def as_newer_archive(title, abstract):
    return as_archive({"value": title}, {"value": abstract})


def test_each_paper_scores_highest_with_its_expert_whatever_the_endings_of_their_words(cli):
    assert best_reviewers(scores_of(cli, papers=PAPERS, publications=PUBLICATIONS)) == EXPERTS


@pytest.mark.parametrize(
    ("folder", "ending", "form"),
    [
        ("given", "bib", as_bibtex),
        ("given", "jsonl", as_archive),
        ("given/archives", "jsonl", as_newer_archive),
    ],
)
def test_a_folder_gives_what_the_table_does(cli, folder, ending, form):
    expected = scores_of(cli, papers=PAPERS, reviewers=REVIEWERS, publications=PUBLICATIONS)
    names = ["ann", "Bob_Birch", "Cork, Cyd"]
    files = {f"{name}.{ending}": form(*row[1:]) for name, row in zip(names, ROWS, strict=True)}
    save_folder(folder, files)
    assert scores_of(cli, "--publications", "given", papers=PAPERS, reviewers=REVIEWERS) == expected


@pytest.mark.parametrize(
    "rows", [ROWS, [row[:2] for row in ROWS], [row[::-1] for row in PUBLICATIONS]]
)
def test_the_table_may_lack_its_header_or_abstracts_or_be_in_another_order(cli, rows):
    scores = scores_of(cli, papers=PAPERS, reviewers=REVIEWERS, publications=rows)
    assert best_reviewers(scores) == EXPERTS


def test_bibtex_loses_its_markup_and_no_entry():
    text = r"""
    @article{a, title={{BERT} in Z{\"u}rich \& Besan\c{c}on}, abstract={50% of \emph{all} $n$}}
    @article{a, title={The same key}}
    @misc{b, title={Old}, title={The same field}}
    """
    assert [fields for _, fields in bibtex_entries(text)] == [
        {"title": "BERT in Zürich & Besançon", "abstract": "50% of all n"},
        {"title": "The same key"},
        {"title": "The same field"},
    ]


@pytest.mark.parametrize(
    "odd",
    [
        "@misc{\n title = {Owls in C#}}",
        '@misc{a b="c#,\n title = {Owls in C#}}',
        "@misc{comma-missing\n title = {Owls in C#}}",
        '@string{o = "Owls"}\n@misc{a, title = o # " in " # {C#}, month = jan # "~1"}',
        r"@misc{a, title = {\href{https://example.org/a_b}{Owls} in C\#}}",
        "@misc{a, title = {Owls in C#}, note = {Ask\n@ann, or cite\n@article{this}.}}",
        "% @misc{old, title = {Left out}}\n@misc{a, title = {Owls in C#}}",
        "@ann keeps this list\n@misc{a, title = {Owls in C#}}",
        "@proceedings{v, title = {A volume}}\n@misc{a, title = {Owls in C#}}",
        "@book{v, editor = {Ann}, title = {A volume}}\n@misc{a, title = {Owls in C#}}",
    ],
)
def test_an_oddity_loses_no_work_and_a_volume_is_none(odd):
    entries = list(bibtex_entries(f"{odd}\n@misc{{b, title = {{Bats}}}}"))
    assert [fields["title"] for _, fields in entries] == ["Owls in C#", "Bats"]
    assert entries[-1][0] == odd.count("\n") + 2


def test_a_work_counts_once_however_often_it_is_listed(cli):
    others = [["ann", BEES, ""], ["ann", ROCKS, ""], ["bob", ROCKS, ""]]
    once = [PUBLICATIONS[0], ["ann", BIRDS, "With an abstract"], *others]
    repeats = [["ann", f"{BIRDS.upper()}.", ""], ["ann", f"{BIRDS} (Extended Abstract)", ""]]
    expected = scores_of(cli, papers=PAPERS, publications=once)
    assert scores_of(cli, papers=PAPERS, publications=[once[0], *repeats, *once[1:]]) == expected


def test_a_file_above_the_limit_is_refused(cli, monkeypatch):
    monkeypatch.setattr(publications, "LARGEST_FILE", 10)
    folder = save_folder("given", {"ann.bib": as_bibtex(BIRDS, "")})
    assert score(cli, "--publications", folder, papers=PAPERS).error_kind is BadFile.TOO_LARGE


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("ann.bib", "\n@misc{a, title={open\n" + as_bibtex(BIRDS, "")),
        ("ann.jsonl", as_archive(BIRDS, "") + "[1]\n"),
    ],
)
def test_a_malformed_entry_is_skipped_and_named(cli, file, content):
    done = score(cli, "--publications", save_folder("given", {file: content}), papers=PAPERS)
    assert done.code == 0
    assert done.notice(AboutFile.PUBLICATIONS_SKIPPED).facts["places"] == [f"{file}, line 2"]


def test_what_a_folder_has_in_vain_is_named(cli):
    files = {
        "ann.bib": as_bibtex(BIRDS, "") + "@misc{blank, year={2020}}",
        "zed.bib": as_bibtex(BEES, ""),
        "notes.txt": "",
    }
    done = score(
        cli, "--publications", save_folder("in", files), papers=PAPERS, reviewers=REVIEWERS
    )
    assert done.notice(AboutFile.UNUSED_FILE).facts["names"] == ["notes.txt"]
    assert done.notice(AboutFile.UNKNOWN_IDS).facts["ids"] == ["zed"]
    assert done.notice(AboutCommand.NEUTRAL_SCORES).facts["ids"] == ["bob", "cyd"]
    assert AboutFile.PUBLICATIONS_SKIPPED in done.kinds


def test_no_file_of_a_folder_is_written_over_and_no_abstract_is_passed_over(cli):
    files = [
        *flags_for(papers=PAPERS),
        "--publications",
        save_folder("in", {"a.bib": as_bibtex(BEES, "")}),
    ]
    assert cli("score", *files, "--output", "in/a.bib").error_kind is CommandRefused.FLAGS_CLASH
    done = score(cli, papers=PAPERS, publications=[["reviewer", "title", "summary"], *ROWS])
    assert done.notice(AboutFile.UNREAD_COLUMNS).facts["headers"] == ["summary"]


def test_publications_of_nobody_here_and_texts_without_words_are_refused(cli):
    strangers = [PUBLICATIONS[0], ["zed", BEES, ""]]
    done = score(cli, papers=PAPERS, reviewers=REVIEWERS, publications=strangers)
    assert done.error_kind is BadFile.NOBODY_KNOWN
    idle = score(cli, papers=[PAPERS[0], ["a", "The"]], publications=[strangers[0], ["x", "A", ""]])
    assert idle.error_kind is CannotScore.NO_WORDS


def test_a_submission_is_its_authors_publication_but_no_match_for_them(cli):
    papers = [
        ["paper", "title", "authors", "status"],
        ["own", BIRDS, "Ann Ash; Zed Zulu", ""],
        ["gone", BEES, "", "withdrawn"],
        ["alike", "Arctic songbirds in winter", "Yan Yew", ""],
        ["other", ROCKS, "Bob Birch", ""],
    ]
    scores = scores_of(cli, papers=papers, reviewers=REVIEWERS)
    assert set(scores) == {"own", "alike", "other"}
    assert scores["alike"]["ann"] > scores["alike"]["cyd"] > scores["alike"]["bob"]
    assert scores["own"]["ann"] == 0.0001


def test_the_weight_mixes_topics_and_text(cli):
    tables = {
        "papers": [[*row, topic] for row, topic in zip(PAPERS, ["topics", *"xyz"], strict=True)],
        "reviewers": [["reviewer", "topics"], ["ann", "y"], ["bob", "x"], ["cyd", ""]],
        "publications": PUBLICATIONS,
    }
    topics, text, quarter = (scores_of(cli, "--text_weight", w, **tables) for w in (0, 1, 0.25))
    assert (best_reviewers(topics)["birds"], best_reviewers(text)["birds"]) == ("bob", "ann")
    half = scores_of(cli, **tables)
    for paper, reviewer in product(EXPERTS, EXPERTS.values()):
        parts = topics[paper][reviewer], text[paper][reviewer]
        assert half[paper][reviewer] == pytest.approx(sum(parts) / 2, abs=2e-4)
        assert quarter[paper][reviewer] == pytest.approx(0.75 * parts[0] + parts[1] / 4, abs=2e-4)


def test_no_flag_is_ignored_in_silence(cli):
    texts = {"papers": PAPERS, "publications": PUBLICATIONS}
    assert AboutCommand.SCORED_BY_ONE_SOURCE in score(cli, "--text_weight", 0.2, **texts).kinds
    for words in (["--cache", "here"], ["--model", "m", "--method", "words"]):
        assert score(cli, *words, **texts).error_kind is CommandRefused.FLAG_NEEDS_ANOTHER
    topics = {
        "papers": [["paper", "topic"], ["a", "x"]],
        "reviewers": [["id", "topic"], ["ann", "x"]],
    }
    for words in (["--text_weight", 0.2], ["--method", "words"]):
        assert AboutCommand.SCORED_BY_ONE_SOURCE in score(cli, *words, **topics).kinds
    assert score(cli, "--text_weight", 2, **texts).code == 2
    assert written() == {"a": {"ann": 0.82}}


def test_words_order_real_papers_as_their_reviewers_do_better_than_tpms(cli):
    gold = Path(os.environ.get("MATCHER_FAIRSEQ_DATA", "nowhere"), "gold_texts")
    if not gold.is_dir():
        pytest.skip("MATCHER_FAIRSEQ_DATA names no folder with gold_texts")
    score(cli, "--papers", gold / "papers.csv", "--publications", gold / "publications.csv")
    loss, _, _ = loss_with_interval(values_in("scores.csv"), values_in(gold / "expertise.csv"))
    assert loss < 0.27
