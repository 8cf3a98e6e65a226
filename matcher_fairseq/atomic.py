"""Replaces several files, all or none.

Every new file is first complete on disk under a hidden name, and every old one has a hidden second
name. Only then are they renamed into place. If one rename fails, the others are undone.
"""

import os
import re
import secrets
import shutil
import signal
import stat
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from .errors import InputError, refusal
from .messages.kinds import BadFile

Content = str | bytes | Iterable[str]

FOR_ALL = 0o666  # as far as the user's umask allows
FOR_OWNER = 0o600
_HIDDEN_NAME = re.compile(r"\.(.+)\.[0-9a-f]{8}")


class NewFile(NamedTuple):
    """One file to write.

    Attributes:
        path: Where it goes. It keeps the permissions of any file that is there.
        content: What it holds.
        copy_of: A file whose permissions and dates it takes instead. It then replaces nothing.
        is_private: Whether only its owner may read it, whatever those permissions are.
    """

    path: Path
    content: Content
    copy_of: Path | None = None
    is_private: bool = False


class _Step(NamedTuple):
    """What happens to one path, with the hidden names that it takes."""

    path: Path
    draft: Path | None  # of the new file, unless the old one is only removed
    spare: Path | None  # the old file's second name, if there is an old file


def prepare_folder(folder: Path) -> None:
    """Find out before a long run, not after it, that its result cannot be saved."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise cannot("write in the folder", folder, error) from error


def cannot(action: str, path: Path, error: OSError) -> InputError:
    """Return the error for a file that the system would not let us use."""
    text = f"Cannot {action} {path}: {error.strerror or error}."
    return refusal(BadFile.UNWRITABLE, text, path=path)


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write these files, all or none."""
    replace_files([NewFile(path, content) for path, content in contents.items()])


def replace_files(new_files: Sequence[NewFile], removed: Sequence[Path] = ()) -> None:
    """Write some files in this order and then remove others, all or none.

    Raises:
        InputError: If one cannot be written. Every file is then as it was.
    """
    steps: list[_Step] = []
    try:
        for file in new_files:
            with _blaming(file.path):
                steps.append(_Step(file.path, _hidden(file.path), _spare_name(file.path)))
                _write_draft(file, steps[-1])
        for path in removed:
            with _blaming(path):
                steps.append(_Step(path, None, _spare_name(path)))
        for step in steps:
            with _blaming(step.path):
                _make_spare(step)
    except BaseException:
        _discard_hidden(steps)
        raise
    with holding_back_ctrl_c():
        _carry_out(steps)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise cannot("write", path, error) from error


def _hidden(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}")


def name_behind(hidden_name: str) -> str | None:
    """Return the file that one of our hidden names belongs to, or None if it is not one of them."""
    match = _HIDDEN_NAME.fullmatch(hidden_name)
    return match[1] if match else None


def _spare_name(path: Path) -> Path | None:
    """Return a second name for the file at a path, or None if there is no file."""
    try:
        is_folder = stat.S_ISDIR(path.lstat().st_mode)
    except FileNotFoundError:
        return None
    if is_folder:
        raise refusal(BadFile.UNWRITABLE, f"Cannot write {path}: it is a folder.", path=path)
    return _hidden(path)


def _write_draft(file: NewFile, step: _Step) -> None:
    assert step.draft is not None
    if file.copy_of is not None and step.spare is not None:
        text = f"Cannot write {file.path}: it exists, and a copy never replaces a file."
        raise refusal(BadFile.UNWRITABLE, text, path=file.path)
    model = file.copy_of or (file.path if step.spare is not None and file.path.exists() else None)
    first_mode = FOR_OWNER if file.is_private or model is not None else FOR_ALL

    def create(name: str, flags: int) -> int:
        return os.open(name, flags, first_mode)

    with open(step.draft, "xb", opener=create) as draft:
        draft.writelines(_as_bytes(file.content))
        draft.flush()
        os.fsync(draft.fileno())
    if model is not None:  # assignments are confidential, so a narrowed mode must stay
        old = model.stat()
        mode = stat.S_IMODE(old.st_mode)
        step.draft.chmod(mode & FOR_OWNER if file.is_private else mode)
        if file.copy_of is not None:
            os.utime(step.draft, ns=(old.st_atime_ns, old.st_mtime_ns))


def _as_bytes(content: Content) -> Iterator[bytes]:
    if isinstance(content, bytes):
        yield content
        return
    for part in [content] if isinstance(content, str) else content:
        yield part.encode(errors="backslashreplace")


def _make_spare(step: _Step) -> None:
    """Give the old file its second name, or where the file system cannot, copy it."""
    if step.spare is not None:
        try:
            os.link(step.path, step.spare, follow_symlinks=False)
        except (OSError, NotImplementedError):
            shutil.copy2(step.path, step.spare, follow_symlinks=False)


def _carry_out(steps: Sequence[_Step]) -> None:
    begun: list[_Step] = []
    try:
        for step in steps:
            begun.append(step)
            with _blaming(step.path):
                if step.draft is None:
                    step.path.unlink(missing_ok=True)
                else:
                    os.replace(step.draft, step.path)
    except BaseException:
        _undo(begun)  # if even this fails, the hidden files stay, as they hold what was there
        _discard_hidden(steps)
        raise
    _discard_hidden(steps)


def _undo(steps: Sequence[_Step]) -> None:
    """Put the old files back, the last first. So the copies, which come first, go last."""
    for step in reversed(steps):
        try:
            if step.spare is None:
                step.path.unlink(missing_ok=True)
            else:
                os.replace(step.spare, step.path)
        except OSError as error:
            text = (
                f"Cannot write {step.path}, nor undo the rest: {error.strerror}. The folder may "
                "now mix old and new files; the old ones are there under hidden names."
            )
            raise refusal(BadFile.UNWRITABLE, text, path=step.path) from error


def _discard_hidden(steps: Sequence[_Step]) -> None:
    for step in steps:
        for hidden in filter(None, (step.draft, step.spare)):
            with suppress(OSError):  # it does no harm where it is
                hidden.unlink()


@contextmanager
def holding_back_ctrl_c() -> Iterator[None]:
    """Let a Ctrl-C take effect only once the block has ended."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    presses = []
    signal.signal(signal.SIGINT, lambda _number, frame: presses.append(frame))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if presses:
        handler(signal.SIGINT, presses[0])
