"""Makes small files, and puts what was read from them into forms that are easy to compare."""

from contextlib import contextmanager

import pytest
from exports import as_text

from matcher_fairseq import InputError
from matcher_fairseq.cli.commands.venue import open_venue
from matcher_fairseq.cli.program import build_parser
from matcher_fairseq.sources import conference_of, reader_for
from matcher_fairseq.sources.given import read_given
from matcher_fairseq.venue.download import download

SCORES = "paper,reviewer,score\na,x,1\na,y,2\nb,x,3\nb,y,4\nb,z,5\n"
ANN, BOB, CYD = ADDRESSES = ("ann@north.example", "bob@south.example", "cyd@east.example")
NAMES = ("Ann Ash", "Bob Birch", "Cyd Cork")


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def scores_for(reviewers, papers=("a", "b")):
    """Return a file in which each of these pairs has a score."""
    rows = [[paper, reviewer, 0.5] for paper in papers for reviewer in reviewers]
    return as_text([["paper", "reviewer", "score"], *rows])


def by_paper(problem, pairs):
    found = {}
    for paper, reviewer in pairs.as_tuples():
        found.setdefault(problem.papers[paper], set()).add(problem.reviewers[reviewer])
    return found


def barred(inputs):
    """Return the set of reviewers in conflict with each paper that has any."""
    return by_paper(inputs.problem, inputs.problem.conflicts)


def forced(inputs):
    """Return the set of reviewers forced on each paper that has any."""
    return by_paper(inputs.problem, inputs.problem.forced)


def ids(inputs):
    """Return the set of papers and the set of reviewers."""
    return set(inputs.problem.papers), set(inputs.problem.reviewers)


def matrix(inputs):
    return inputs.problem.scores.block(slice(0, inputs.problem.shape[0])).tolist()


def contents(inputs):
    """Return all that was read of a venue, by name."""
    problem = inputs.problem
    rules = problem.rules
    return {
        "papers": problem.papers,
        "reviewers": problem.reviewers,
        "scores": matrix(inputs),
        "allows zero scores": problem.allow_zero_scores,
        "demands": problem.demands.tolist(),
        "minimums": problem.min_papers.tolist(),
        "maximums": problem.max_papers.tolist(),
        "conflicts": barred(inputs),
        "forced": forced(inputs),
        "limits": problem.limits.block(slice(0, problem.shape[0])).tolist(),
        "groups": [(str(group), group.members.tolist()) for group in rules.groups],
        "authors": None if rules.authors is None else by_paper(problem, rules.authors),
        "bidders": None if rules.bids is None else by_paper(problem, rules.bids),
        "known reviews": inputs.facts.reviews,
    }


def descriptions(inputs):
    """Return what was read of a venue beside its problem, by name."""
    papers = inputs.facts.submissions.values()
    ties = inputs.undeclared.ties
    return {
        "titles": {paper.id: paper.title for paper in papers},
        "abstracts": {paper.id: paper.abstract for paper in papers},
        "topics": [each.topics for each in (*papers, *inputs.facts.committee)],
        "ties": {tie.kind.word: sorted(tie.keys) for tie in ties},
    }


def read_live(*words):
    """Return the setup that `venue match` would solve, with these flags."""
    settings = build_parser().parse_args(["venue", "match", "config", *map(str, words)])
    reader = reader_for(settings)
    venue = open_venue(settings.live)
    given = read_given(settings, reader)
    venue.learn_addresses(given.people_named())
    return conference_of(given, settings, reader, download(venue, reader.notices)).setup


def kinds(source):
    """Return the set of the kinds of a venue's or a reader's warnings."""
    return {each.kind for each in source.notices}


def facts(source, kind, name):
    """Return one fact of each warning of a kind that has it."""
    return [each.facts[name] for each in source.notices if each.kind is kind and name in each.facts]


def notice(source, kind):
    """Return the warning of this kind, and fail unless there is exactly one."""
    found = [each for each in source.notices if each.kind is kind]
    assert len(found) == 1, source.notices
    return found[0]


@contextmanager
def refused(kind, naming=None, **expected_facts):
    """Expect an `InputError` of a kind, with these facts, whose message fits `naming`."""
    with pytest.raises(InputError, match=naming) as caught:
        yield caught
    error = caught.value
    assert error.kind is kind, f"{error.kind}: {error}"
    for name, value in expected_facts.items():
        assert error.notice.facts.get(name) == value, error.notice
