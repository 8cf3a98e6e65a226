"""Makes the vectors of `abstracts.py` from the JSON files of papercopilot/paperlists.

python benchmarks/abstracts_source.py FOLDER 2022 2025 VECTORS.npz

The submissions are the papers of those years. The reviewers are the people with two or more papers
in the eight years before. A vector is the latent semantic analysis of a title and abstract, and a
reviewer's is the mean of theirs. No name and no text is kept.
"""

import json
import re
import sys
from collections import Counter, defaultdict
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from abstracts import VECTOR_LENGTH
from scipy.sparse import csr_array
from scipy.sparse.linalg import svds

YEARS_OF_PUBLICATIONS = 8
YEARS_OF_COAUTHORS = 3
SHORTEST_ABSTRACT = 201  # characters
LEAST_PAPERS_OF_REVIEWER = 2
LEAST_PAPERS_OF_SENIOR = 5
LEAST_PAPERS_WITH_WORD = 5
MOST_SHARE_WITH_WORD = 1 / 8
DIMENSIONS = 128

# Any other country is in one more region.
REGIONS = {
    "North America": "United States;Canada;Mexico",
    "East Asia": "China;Japan;South Korea;Taiwan;Hong Kong;Macau",
    "Europe": (
        "United Kingdom;Germany;France;Switzerland;Italy;Netherlands;Spain;Sweden;Austria;Belgium;"
        "Denmark;Finland;Norway;Poland;Portugal;Czech Republic;Greece;Ireland;Hungary;"
        "Russian Federation;Romania;Slovenia;Croatia;Luxembourg"
    ),
    "South and West Asia": (
        "India;Singapore;Israel;United Arab Emirates;Saudi Arabia;Türkiye;Iran;Vietnam;Qatar;"
        "Thailand"
    ),
    "Oceania": "Australia;New Zealand",
}


class Paper(NamedTuple):
    """A published paper. The last two fields have an entry for each author, or ""."""

    year: int
    text: str
    authors: list
    institutions: list
    countries: list


def read_papers(folder, first_year, last_year):
    """Return the distinct papers of these years that have authors and an abstract, by year."""
    papers = []
    titles = set()
    for path in sorted(folder.glob("*.json")):
        year = int((re.findall(r"\d{4}", path.name) or [0])[0])
        if not first_year <= year <= last_year:
            continue
        for entry in json.loads(path.read_text("utf-8")):
            names = (name.strip() for name in str(entry.get("author") or "").split(";"))
            authors = list(dict.fromkeys(filter(None, names)))
            has_abstract = len(entry.get("abstract") or "") >= SHORTEST_ABSTRACT
            if authors and has_abstract and entry["title"].lower() not in titles:
                titles.add(entry["title"].lower())
                papers.append(_as_paper(entry, year, authors))
    return sorted(papers, key=lambda paper: paper.year)


def _as_paper(entry, year, authors):
    count = len(authors)
    return Paper(
        year=year,
        text=f"{entry['title']} {entry['title']} {entry['abstract']}",
        authors=authors,
        institutions=_per_author(entry, "aff_unique_norm", "aff_unique_index", count),
        countries=_per_author(entry, "aff_country_unique", "aff_country_unique_index", count),
    )


def _per_author(entry, names_key, index_key, count):
    """Return each author's first affiliation or country, from lists of names and of indices."""
    names = str(entry.get(names_key) or "").split(";")
    indices = str(entry.get(index_key) or "").split(";")
    if len(indices) != count:
        return [""] * count
    firsts = [index.split("+")[0] for index in indices]
    return [names[int(at)] if at.isdigit() and int(at) < len(names) else "" for at in firsts]


def latent_vectors(texts):
    """Return a unit vector for each text: the leading components of its TF-IDF weights."""
    counts = [Counter(re.findall(r"[a-z]{3,}", text.lower())) for text in texts]
    papers_with = Counter(word for words in counts for word in words)
    most = int(len(texts) * MOST_SHARE_WITH_WORD)
    words = sorted(
        word for word, seen in papers_with.items() if LEAST_PAPERS_WITH_WORD <= seen <= most
    )
    column_of = {word: column for column, word in enumerate(words)}
    cells = [
        (row, column_of[word], (1 + np.log(count)) * np.log(len(texts) / papers_with[word]))
        for row, of_text in enumerate(counts)
        for word, count in of_text.items()
        if word in column_of
    ]
    rows, columns, weights = map(np.array, zip(*cells, strict=True))
    weights /= np.sqrt(np.bincount(rows, weights**2))[rows]
    matrix = csr_array((weights, (rows, columns)), dtype=np.float32)
    left, sizes, _ = svds(matrix, DIMENSIONS, random_state=0)
    return _unit(left * sizes)


def _unit(vectors):
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)


def _in_8_bits(vectors):
    return np.rint(VECTOR_LENGTH * _unit(vectors)).astype(np.int8)


def _as_pairs(cells):
    return np.array(sorted(set(cells)), np.int32)


def _latest(papers, field):
    """Return each author's last known institution or country."""
    known = {}
    for paper in papers:
        for name, value in zip(paper.authors, getattr(paper, field), strict=True):
            known[name] = value or known.get(name, "")
    return known


def _region_of(country):
    for number, countries in enumerate(REGIONS.values()):
        if country in countries.split(";"):
            return number
    return len(REGIONS) if country else -1


def arrays_of(papers, first_year):
    """Return the arrays of the venue whose submissions are the papers from this year on."""
    vectors = latent_vectors([paper.text for paper in papers])
    published = defaultdict(list)
    for index, paper in enumerate(papers):
        for name in paper.authors if paper.year < first_year else ():
            published[name].append(index)
    rng = np.random.default_rng(0)
    experienced = [name for name, own in published.items() if len(own) >= LEAST_PAPERS_OF_REVIEWER]
    reviewers = rng.permutation(sorted(experienced)).tolist()
    submitted = rng.permutation([at for at, paper in enumerate(papers) if paper.year >= first_year])

    number_of = {name: number for number, name in enumerate(reviewers)}
    teams = [
        sorted(number_of[name] for name in paper.authors if name in number_of) for paper in papers
    ]
    home_of, country_of = _latest(papers, "institutions"), _latest(papers, "countries")
    place_of = {name: place for place, name in enumerate(sorted(set(home_of.values()) - {""}))}
    recent_years = range(first_year - YEARS_OF_COAUTHORS, first_year)
    recent_teams = [
        team for paper, team in zip(papers, teams, strict=True) if paper.year in recent_years
    ]
    profiles = np.stack([vectors[published[name]].mean(axis=0) for name in reviewers])
    return {
        "paper_vectors": _in_8_bits(vectors[submitted]),
        "reviewer_vectors": _in_8_bits(profiles),
        "authors": _as_pairs((row, one) for row, at in enumerate(submitted) for one in teams[at]),
        "paper_institutions": _as_pairs(
            (row, place_of[name])
            for row, at in enumerate(submitted)
            for name in papers[at].institutions
            if name in place_of
        ),
        "coauthors": _as_pairs(pair for team in recent_teams for pair in combinations(team, 2)),
        "institutions": np.array([place_of.get(home_of[name], -1) for name in reviewers], np.int32),
        "regions": np.array([_region_of(country_of[name]) for name in reviewers], np.int8),
        "senior": np.array([len(published[name]) >= LEAST_PAPERS_OF_SENIOR for name in reviewers]),
    }


def main():
    """Make the file."""
    folder, first_year, last_year, out = sys.argv[1:]
    papers = read_papers(Path(folder), int(first_year) - YEARS_OF_PUBLICATIONS, int(last_year))
    arrays = arrays_of(papers, int(first_year))
    np.savez_compressed(out, **arrays)
    print(len(arrays["paper_vectors"]), "papers,", len(arrays["reviewer_vectors"]), "reviewers")


if __name__ == "__main__":
    main()
