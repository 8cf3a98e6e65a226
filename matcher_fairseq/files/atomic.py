"""Writes files so that an interruption leaves the old ones, never a part of the new."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from .kinds import BadFile, refusal

Content = str | Iterable[str]


def prepare_folder(folder: Path) -> None:
    """Find out before a long run, not after it, that its result cannot be saved."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        text = f"Cannot write in the folder {folder}: {error.strerror}."
        raise refusal(BadFile.UNWRITABLE, text, path=folder) from error


def write_files(contents: Mapping[Path, Content], first: Callable[[], None] | None = None) -> None:
    """Every file is complete on disk before any is replaced; `first` is called between the two."""
    drafts = {path: path.with_name(f".{path.name}.{secrets.token_hex(4)}") for path in contents}
    try:
        for path, content in contents.items():
            _write_draft(path, drafts[path], content)
        if first:
            first()
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        text = f"Cannot write {path}: {error.strerror}."
        raise refusal(BadFile.UNWRITABLE, text, path=path) from error
    finally:
        for draft in drafts.values():
            if os.path.lexists(draft):
                draft.unlink()


def _write_draft(path: Path, draft: Path, content: Content) -> None:
    if path.is_dir():
        raise refusal(BadFile.UNWRITABLE, f"Cannot write {path}: it is a folder.", path=path)
    with open(draft, "xb") as file:
        if path.exists():
            shutil.copymode(path, draft)  # assignments are confidential; keep a narrowed mode
        file.writelines(
            part.encode(errors="backslashreplace")
            for part in ([content] if isinstance(content, str) else content)
        )
        file.flush()
        os.fsync(file.fileno())
