"""File access, kept apart from parsing so that uploads and paths share every reader."""

import os
import secrets
import shutil
from pathlib import Path

from mdtsp.formats.limits import MAX_FILE_BYTES, check_file_size
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

PathLike = str | os.PathLike[str]


def load(path: PathLike) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not {quote(path)}.")
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_file_size(size)
            return file.read(size or MAX_FILE_BYTES + 1)  # a pipe has no size
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {_cause(error)}. Check the path.") from None


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace the file whole, or leave it as it was."""
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = _draft_beside(target)
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, _cause(error)) from None


def check_writable(path: PathLike) -> None:
    """Fail now, rather than after the work whose output goes there."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise _unwritable(path, "it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise _unwritable(path, "it is read-only")
        if not _is_stream(path):
            draft = _draft_beside(target)
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _unwritable(path, _cause(error)) from None


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe must be written to, never replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _draft_beside(target: Path) -> Path:
    return target.parent / f".mdtsp-{secrets.token_hex(6)}.tmp"


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _unwritable(path: PathLike, cause: str) -> InputError:
    return InputError(f"{path}: cannot write it: {cause}. Choose another path.")
