"""Downloads an invitation's edges paper by paper, keeping a journal from which to resume."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from ..messages.progress import progress_bar
from .configuration import Configuration
from .session import log

REQUESTS_AT_ONCE = 8
Row = tuple[str, list[list[Any]]]  # a paper, and its edges as [reviewer, label, weight]


def edges_by_paper(
    configuration: Configuration, invitation: str, papers: Sequence[str], journals: Path | None
) -> Iterator[Row]:
    configuration.session.invitation(invitation)  # a mistyped one would simply have no edges
    journal, remaining = _journal_path(configuration, invitation, journals), dict.fromkeys(papers)
    for paper, edges in _replayed(journal):
        if paper in remaining:
            del remaining[paper]
            yield paper, edges
    if done := len(papers) - len(remaining):
        log.info("Resuming %s: %d of %d papers were read earlier.", invitation, done, len(papers))
    with (
        open(journal or os.devnull, "a", encoding="utf-8") as file,
        closing(_downloaded(configuration, invitation, list(remaining))) as rows,
    ):
        for row in rows:
            if journal:
                print(json.dumps(row), file=file, flush=True)
            yield row


def _journal_path(
    configuration: Configuration, invitation: str, journals: Path | None
) -> Path | None:
    name = hashlib.sha256(f"{configuration.session.baseurl} {invitation}".encode()).hexdigest()
    return journals / f"{name[:16]}.jsonl" if journals else None


def _replayed(journal: Path | None) -> Iterator[Row]:
    if journal is None or not journal.exists():
        return
    with open(journal, "r+b") as file:
        whole = 0
        for line in file:
            try:
                paper, edges = json.loads(line if line.endswith(b"\n") else b"")
            except ValueError:
                break  # cut off by the interruption
            whole += len(line)
            yield paper, edges
        file.truncate(whole)


def _downloaded(configuration: Configuration, invitation: str, papers: list[str]) -> Any:
    def read(paper: str) -> Row:
        edges = configuration.edges(invitation, head=paper, select="head,tail,label,weight")
        return paper, [[edge.get(key) for key in ("tail", "label", "weight")] for edge in edges]

    pool = ThreadPoolExecutor(REQUESTS_AT_ONCE)
    try:
        with progress_bar(f"Reading {invitation.rpartition('/')[2]}", len(papers), True) as bar:
            for row in pool.map(read, papers):
                yield row
                bar.update()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
