"""The road networks that have been built, on disk, shared by every process of one user.

Each is a folder that appears whole, by renaming, and has a lock beside it. Whoever builds, loads
or removes a network holds its lock. Once loaded, a network may be removed: its files stay open.
"""

import json
import os
import shutil
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from mdtsp.environment import whole_number_variable
from mdtsp.problem.errors import InputError

FOLDER_VARIABLE = "MDTSP_ROADS_CACHE"
_SIZE_VARIABLE, _MEGABYTES = "MDTSP_ROADS_CACHE_MB", 2_000
_CHECKSUMS = "checksums.json"  # its time of change is that of the network's last use
_UNFINISHED = ".unfinished"
_POLL_SECONDS = 0.2


def cache_warnings() -> list[str]:
    if cache_folder() == _usual_folder():
        return []
    return [
        "The cache folder cannot be written, so road networks are kept in the temporary folder. "
        f"To keep them for longer, set {FOLDER_VARIABLE} to a folder that can be written."
    ]


def _usual_folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    # Always a folder of our own, since we remove what is in it.
    return Path(os.environ.get(FOLDER_VARIABLE) or user_cache, "mdtsp", "roads").absolute()


def cache_folder() -> Path:
    usual = _usual_folder()
    with suppress(OSError):
        usual.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=usual).close()
        return usual
    with suppress(OSError):
        spare = Path(tempfile.gettempdir(), f"mdtsp-roads-{os.getuid()}")
        spare.mkdir(mode=0o700, exist_ok=True)
        if spare.lstat().st_uid == os.getuid():  # another user could have made it
            return spare
    raise InputError(
        f"{usual}: cannot write here, nor in the temporary folder, to keep a road network. "
        f"Set {FOLDER_VARIABLE} to a folder that can be written."
    )


@contextmanager
def cached(
    key: str, build: Callable[[Path], None], while_waiting: Callable[[], object]
) -> Iterator[Path]:
    """The network's folder, locked. `build` fills an empty one if it is missing or damaged."""
    most_bytes = 10**6 * (whole_number_variable(os.environ, _SIZE_VARIABLE) or _MEGABYTES)
    folder = cache_folder() / key
    lock = _lock_of(folder)
    while not _acquire(lock, _POLL_SECONDS):
        while_waiting()
    try:
        if not _is_intact(folder):
            try:
                _fill(folder, build)
            finally:
                _trim(folder, most_bytes)
        (folder / _CHECKSUMS).touch()
        yield folder
    finally:
        if not folder.exists():
            _remove(folder)
        lock.release()


def _lock_of(folder: Path) -> FileLock:
    return FileLock(folder.with_suffix(".lock"))


def _acquire(lock: FileLock, seconds: float) -> bool:
    try:
        lock.acquire(timeout=seconds)
    except Timeout:
        return False
    return True


def _fill(folder: Path, build: Callable[[Path], None]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    # A new name each time, since the engine of a killed build may still be writing to the last.
    draft = Path(tempfile.mkdtemp(_UNFINISHED, f"{folder.name}.", folder.parent))
    try:
        build(draft)
        (draft / _CHECKSUMS).write_text(json.dumps(_checksums(draft)))
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _checksums(folder: Path) -> dict[str, int]:
    """The engine trusts its files, and would give wrong times from damaged ones."""
    sums = {}
    for path in folder.iterdir():
        if path.name != _CHECKSUMS:
            with path.open("rb") as file:
                total = 0
                while chunk := file.read(1 << 20):
                    total = zlib.crc32(chunk, total)
            sums[path.name] = total
    return sums


def _is_intact(folder: Path) -> bool:
    try:
        return json.loads((folder / _CHECKSUMS).read_bytes()) == _checksums(folder)
    except (OSError, ValueError):
        return False


def _trim(kept: Path, most_bytes: int) -> None:
    """Remove what killed builds left, and the networks unused for longest. `kept` is locked."""
    _remove_drafts(kept)
    others = {kept.with_name(path.name.partition(".")[0]) for path in kept.parent.glob("[!.]*")}
    total = _size(kept)
    for folder in sorted(others - {kept}, key=_last_use, reverse=True):
        total += _size(folder)
        if _acquire(lock := _lock_of(folder), 0):
            _remove_drafts(folder)
            if total > most_bytes or not folder.exists():
                _remove(folder)
            lock.release()


def _remove_drafts(folder: Path) -> None:
    for draft in folder.parent.glob(f"{folder.name}.*{_UNFINISHED}"):
        shutil.rmtree(draft, ignore_errors=True)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.with_suffix(".lock").unlink(missing_ok=True)


def _size(folder: Path) -> int:
    try:
        return sum(path.stat().st_size for path in folder.iterdir())
    except OSError:
        return 0


def _last_use(folder: Path) -> float:
    try:
        return (folder / _CHECKSUMS).stat().st_mtime
    except OSError:
        return 0.0
