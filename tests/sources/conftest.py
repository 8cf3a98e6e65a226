"""Fixtures for the tests of files: they read a venue as the command line does, without solving."""

import pytest
from readings import SCORES

from matcher_fairseq.cli.program import build_parser
from matcher_fairseq.runs import read_quietly


@pytest.fixture(scope="session")
def read_command():
    """Give a function that reads the venue that a whole command line names."""
    parser = build_parser()
    return lambda *words: read_quietly(parser.parse_args([str(word) for word in words]))


@pytest.fixture
def flags(write):
    """Give a function that returns a small venue's flags, followed by its own arguments.

    Each keyword is a flag, with the content of its file. `scores=""` leaves out the usual scores.
    """

    def flags(*words, **files):
        given = []
        for flag, content in ({"scores": SCORES} | files).items():
            if content:
                given += [f"--{flag}", str(write(flag, content))]
        return [*given, "--max_papers_default", "2", "--num_reviewers", "1", *words]

    return flags


@pytest.fixture
def read(read_command, flags):
    """Give a function that takes what `flags` does, and reads that venue."""
    return lambda *words, **files: read_command("match", *flags(*words, **files))


@pytest.fixture
def read_folder(read, tmp_path):
    """Give a function that saves a system's export, as text by file name, and reads it."""

    def read_folder(system, export, *words, **files):
        folder = tmp_path / system
        folder.mkdir(exist_ok=True)
        for name, content in export.items():
            (folder / name).write_text(content, encoding="utf-8")
        return read("--from", system, folder, *words, **{"scores": ""} | files)

    return read_folder
