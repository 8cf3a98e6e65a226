"""For every layout and kind of column, a header that `--columns` names is as good as the usual."""

import importlib
import pkgutil
import re
import tempfile
from functools import cache
from itertools import zip_longest
from pathlib import Path
from string import ascii_uppercase

import pytest
from column_samples import SAMPLES, headed, without
from exports import as_text
from readings import contents, descriptions

from matcher_fairseq import InputError, sources
from matcher_fairseq.cli.program import build_parser
from matcher_fairseq.settings.choices import KINDS
from matcher_fairseq.sources import reader_for
from matcher_fairseq.sources.publications import read_publications
from matcher_fairseq.sources.systems import SYSTEMS
from matcher_fairseq.sources.systems.export import Folder
from matcher_fairseq.sources.tables import Reader
from matcher_fairseq.sources.tables.headers.layouts import Layout
from matcher_fairseq.spelling import plain_name

EACH_SAMPLE = [pytest.param(sample, id=sample.name) for sample in SAMPLES]
EACH_COLUMN = [
    pytest.param(sample, kind, id=f"{sample.name}: {kind}")
    for sample in SAMPLES
    for kind in sample.kinds
]


# The first reads all its columns alike, the second is ours, and the third is an assignment.
NEVER_RENAMED = ("SAME_INSTITUTION", "AMENDMENTS", "EDITED")


def declared_layouts():
    """Return each layout that some module of `sources` has, with the first name that it has."""
    found = {}
    for module in pkgutil.walk_packages(sources.__path__, f"{sources.__name__}."):
        for name, value in vars(importlib.import_module(module.name)).items():
            if isinstance(value, Layout) and name not in NEVER_RENAMED:
                label = f"{module.name.rpartition('.')[2]}.{name}"
                found.setdefault(id(value), pytest.param(value, id=label))
    return list(found.values())


def read_published(path, choices):
    settings = build_parser().parse_args(["score", "--output", "none", *choices])
    return read_publications(path, reader_for(settings))


@pytest.fixture(scope="module")
def read_sample(read_command):
    """Give a function that reads a sample's venue with this sheet in its place, for `contents`."""

    def read_sample(sample, sheet, *choices):
        venue = sample.venue
        words = ["--num_reviewers", 1, "--max_papers_default", 6, *venue.words, *choices]
        with tempfile.TemporaryDirectory() as folder:
            for name, own in (venue.sheets | {sample.file: sheet}).items():
                path = Path(folder, name)
                path.write_text(as_text(zip_longest(*own.values(), fillvalue="")))
                if not venue.system:
                    words += [f"--{name}", path]
            if venue.system:
                words += ["--from", venue.system, folder]

            if sample.file == "publications":  # only `score` reads them
                return read_published(Path(folder, sample.file), choices)
            inputs = read_command("match", *words)
            if sample.file == "order":  # it is no part of the problem
                return inputs.facts.assignments.order
            return contents(inputs) | descriptions(inputs)

    return read_sample


@pytest.fixture(scope="module")
def usual(read_sample):
    """Give a function that reads a sample under its usual headers, once."""
    return cache(lambda sample: read_sample(sample, sample.sheet))


@pytest.mark.parametrize(("sample", "kind"), EACH_COLUMN)
def test_a_renamed_column_gives_the_same_venue(read_sample, usual, sample, kind):
    renamed = headed(sample.sheet, **{kind: "Spalte"})
    assert read_sample(sample, renamed, "--columns", f"{kind}=Spalte") == usual(sample)


@pytest.mark.parametrize("sample", EACH_SAMPLE)
def test_so_do_all_of_them_at_once_in_the_opposite_order(read_sample, usual, sample):
    headers = {kind: f"Spalte {ascii_uppercase[at]}" for at, kind in enumerate(sample.kinds)}
    renamed = dict(reversed(headed(sample.sheet, **headers).items()))
    choices = [f"{kind}={header}" for kind, header in headers.items()]
    assert read_sample(sample, renamed, "--columns", *choices) == usual(sample)


@pytest.mark.parametrize("kind", [kind for kind, about in KINDS.items() if about.other_names])
def test_a_kind_may_be_given_by_its_other_names(read_sample, usual, kind):
    sample = next(sample for sample in SAMPLES if kind in sample.kinds)
    renamed = headed(sample.sheet, **{kind: "Spalte"})
    for name in KINDS[kind].other_names:
        found = read_sample(sample, renamed, "--columns", f"{name}=Spalte")
        assert found == usual(sample), name


# The rest keep the tests above from passing for want of a sample, or with one that shows nothing.
@pytest.mark.parametrize(("sample", "kind"), EACH_COLUMN)
def test_each_column_of_a_sample_matters(read_sample, usual, sample, kind):
    try:
        found = read_sample(sample, without(sample.sheet, kind))
    except InputError:
        return
    assert found != usual(sample)


def test_every_kind_has_a_sample():
    assert {kind for sample in SAMPLES for kind in sample.kinds} == set(KINDS)


@pytest.mark.parametrize("layout", declared_layouts())
def test_every_column_of_every_layout_has_a_sample(layout):
    def kinds_in(form):
        own = [each for each in SAMPLES if each.layout is layout and each.form == form]
        return {kind for sample in own for kind in sample.kinds}

    assert {column.kind for column in layout.columns} <= kinds_in("rows")
    for index, form in enumerate(layout.list_forms):
        assert {source.kind for source in form.sources} <= kinds_in(index), form.kind
    if layout.is_of_pairs and layout.role != "written":  # whose header must name the reviewer
        assert set(layout.id_kinds) <= kinds_in("grid")


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_file_of_every_folder_has_a_sample(read_sample, monkeypatch, system):
    sought = []
    tables = Folder.tables

    def note_and_read(folder, pattern, layout, **options):
        sought.append((pattern, layout))
        return tables(folder, pattern, layout, **options)

    monkeypatch.setattr(Folder, "tables", note_and_read)
    own = [sample for sample in SAMPLES if sample.venue.system == system]
    read_sample(own[0], own[0].sheet)
    assert sought
    for pattern, layout in sought:
        stems = [plain_name(Path(each.file).stem) for each in own if each.layout is layout]
        assert any(re.fullmatch(pattern, stem) for stem in stems), pattern


def test_each_sample_is_read_with_the_layout_that_it_claims(read_sample, monkeypatch):
    asked = []

    def noting(method):
        def note_and_read(reader, path, layout, **options):
            asked.append((path.name, layout))
            return method(reader, path, layout, **options)

        return note_and_read

    monkeypatch.setattr(Reader, "table", noting(Reader.table))
    monkeypatch.setattr(Reader, "json_or_table", noting(Reader.json_or_table))
    for sample in SAMPLES:
        asked.clear()
        read_sample(sample, sample.sheet)
        assert (sample.file, sample.layout) in asked, sample.name
