"""Compiled code on disk. Whatever is stale or damaged there is compiled again."""

import hashlib
import os
import pickle
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, config

_SOURCE_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(rb"^ *from (mdtsp[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_on_disk(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Cache what the dispatcher compiles for this function, if any folder is writable."""
    if (folder := cache_folder(function.__module__)) is None:
        return
    settings: Any = config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        settings.CACHE_DIR = usual
    # The folder's name stands in for Numba's stamp, which is one file's time and size.
    own = dispatcher._cache
    own._cache_path = str(folder)
    own._cache_file = _CheckedFiles(str(folder), own._impl.filename_base, source_stamp=None)


@cache
def cache_folder(module: str) -> Path | None:
    """A writable folder, named after the source of the module and of all that it imports."""
    digest = hashlib.sha256()
    for source in sorted(sources_of(module)):
        digest.update(_text(source))
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    beside = Path(__file__).with_name("__pycache__")
    for root in (os.environ.get("NUMBA_CACHE_DIR"), user_cache, beside):
        if root and _is_writable(folder := Path(root, "mdtsp", digest.hexdigest()[:16])):
            return folder
    return None


def sources_of(module: str) -> set[Path]:
    """Numba compiles in the functions, constants and layouts of any of these files."""
    found: set[Path] = set()
    waiting = {_file_of(module)}
    while waiting := waiting - found - {None}:
        source = waiting.pop()
        assert source is not None
        found.add(source)
        waiting |= _imported_by(source)
    return found


@cache
def _imported_by(source: Path) -> frozenset[Path | None]:
    return frozenset(
        _file_of(f"{module.decode()}.{name.decode()}") or _file_of(module.decode())
        for module, names in _IMPORT.findall(_text(source))
        for name in re.findall(rb"\w+", names)
    )


@cache
def _file_of(module: str) -> Path | None:
    stem = _SOURCE_ROOT.joinpath(*module.split("."))
    # A file system that ignores case would take the class `Travel` for the module `travel`.
    choices = (stem.with_suffix(".py"), stem / "__init__.py") if stem.name.islower() else ()
    return next((file for file in choices if file.is_file()), None)


@cache
def _text(source: Path) -> bytes:
    return source.read_bytes()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class _CheckedFiles(caching.IndexDataCacheFile):
    """Damaged machine code would crash the process that loads it, so it carries a checksum."""

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next start its time
            super().save(key, data)

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index())
        except Exception:  # unpickling damaged bytes may raise anything
            return {}

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(content).digest() + content)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(content) if hashlib.sha256(content).digest() == checksum else None
