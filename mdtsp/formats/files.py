"""File access, kept apart from parsing so that uploads and paths share every reader."""

import io
import os
import secrets
import shutil
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from mdtsp.formats.limits import HEAD_BYTES, check_file_size, most_bytes
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

PathLike = str | os.PathLike[str]
_BLOCK_BYTES = 1 << 20


def load(path: PathLike) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not {quote(path)}.")
    try:
        with open(path, "rb") as file:
            if not (size := os.fstat(file.fileno()).st_size):
                return read_stream(file)
            check_file_size(size, head=file.read(HEAD_BYTES))
            file.seek(0)
            return file.read(size)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {_cause(error)}. Check the path.") from None


def read_stream(stream: BinaryIO) -> bytes:
    """A pipe has no size, so it is read until it is over the limit."""
    head = stream.read(HEAD_BYTES)
    data = io.BytesIO(head)
    data.seek(len(head))
    while data.tell() <= most_bytes(head) and (block := stream.read(_BLOCK_BYTES)):
        data.write(block)
    return data.getvalue()


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace the file whole, or leave it as it was."""
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = _draft_beside(target)
        try:
            _write_draft(draft, data)
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, _cause(error)) from None


def write_together(files: Mapping[Path, bytes]) -> None:
    """Replace all of the files, or leave all as they were. A link is replaced, not followed."""
    drafts = {path: _draft_beside(path) for path in files}
    earlier: dict[Path, Path | None] = {}
    try:
        for path, data in files.items():
            _check_replaceable(path, path)
            _write_draft(drafts[path], data)
        for path, draft in drafts.items():
            aside = earlier[path] = _draft_beside(path) if os.path.lexists(path) else None
            if aside:
                os.replace(path, aside)
            os.replace(draft, path)
    except BaseException as error:  # Ctrl-C too
        _put_back(earlier)
        if isinstance(error, OSError):
            raise _unwritable(path, _cause(error)) from None
        raise
    else:
        _remove(filter(None, earlier.values()))
    finally:
        _remove(drafts.values())


def zip_of(files: Mapping[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def check_writable(path: PathLike) -> None:
    """Fail now, rather than after the work whose output goes there."""
    try:
        target = Path(os.path.realpath(path))
        _check_replaceable(path, target)
        if not _is_stream(path):
            draft = _draft_beside(target)
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _unwritable(path, _cause(error)) from None


def _check_replaceable(path: PathLike, target: Path) -> None:
    if target.is_dir():
        raise _unwritable(path, "it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise _unwritable(path, "it is read-only")


def _write_draft(draft: Path, data: bytes) -> None:
    with open(draft, "xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _put_back(earlier: Mapping[Path, Path | None]) -> None:
    """Each path has where its old file was set aside, or None if it had none."""
    for path, aside in earlier.items():
        with suppress(OSError):  # it may be the one that could not be moved
            if aside:
                os.replace(aside, path)
            else:
                path.unlink()


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe must be written to, never replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _draft_beside(target: Path) -> Path:
    return target.parent / f".mdtsp-{secrets.token_hex(6)}.tmp"


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _unwritable(path: PathLike, cause: str) -> InputError:
    return InputError(f"{path}: cannot write it: {cause}. Choose another path.")
