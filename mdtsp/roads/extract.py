"""An OpenStreetMap extract, and the embedded engine that routes on it."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

from mdtsp.problem.errors import InputError, quote
from mdtsp.processes import Child, ChildError
from mdtsp.roads.building import NETWORK, build_network
from mdtsp.roads.cache import FOLDER_VARIABLE, cached
from mdtsp.roads.engine import Engine, Progress, RefusedError, Reply, Waypoint
from mdtsp.roads.installation import engine_folder, why_no_extracts

# By suffix, how such a file starts. The engine goes by the suffix; we by the content.
_SIGNATURES = {
    ".osm.pbf": rb".{6}OSMHeader",
    ".osm.bz2": rb"BZh",
    ".osm.gz": rb"\x1f\x8b",
    ".osm": rb".*<osm\b",
}
EXTRACT_SUFFIXES = tuple(_SIGNATURES)

_ENGINE_PROGRAM = Path(__file__).with_name("engine_process.py")


@dataclass(frozen=True)
class Extract:
    path: Path
    suffix: str
    digest: str  # of the content, so that a network outlives a file that is moved or deleted

    @classmethod
    def at(cls, path: Path) -> Self:
        try:
            if not path.is_file():
                raise InputError(
                    f"{path}: there is no such file. Give an OpenStreetMap extract, such as "
                    "town.osm.pbf, or the address of an OSRM server, such as http://localhost:5000."
                )
            if lack := why_no_extracts():
                raise InputError(f"{path.name}: {lack}")
            with path.open("rb") as file:
                suffix = _suffix_for(file.read(4_096), path.name)
                file.seek(0)
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            return cls(path.absolute(), suffix, digest)
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from None

    @property
    def name(self) -> str:
        return self.path.name

    @contextmanager
    def engine(self, kind: str, progress: Progress) -> Iterator[Engine]:
        if (installed := engine_folder()) is None:
            raise InputError(f"{self.name}: {why_no_extracts()}")
        key = f"{self.digest[:32]}-{kind}-{version('osrm-bindings').replace('.', '_')}"

        def build(folder: Path) -> None:
            if not self.path.exists() or Extract.at(self.path) != self:
                raise InputError(
                    f"{self.name}: has changed or gone since it was read. Give it again."
                )
            link = folder / f"map{self.suffix}"
            link.symlink_to(self.path)
            build_network(installed, link, self.name, kind, folder, progress)
            link.unlink()

        def wait() -> None:
            progress(f"waiting for another process that is building the network of {self.name}")

        with ExitStack() as stack:
            try:
                with cached(key, build, wait) as folder:
                    child = stack.enter_context(Child(_ENGINE_PROGRAM, str(folder / NETWORK)))
                    engine = _Embedded(self.name, child)
                    engine.receive()  # it has loaded the network
            except OSError as error:
                raise InputError(
                    f"{self.name}: its road network cannot be kept ({error.strerror}). Make room, "
                    f"or set {FOLDER_VARIABLE} to another folder."
                ) from None
            yield engine


def _suffix_for(start: bytes, name: str) -> str:
    for suffix, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return suffix
    raise InputError(
        f"{name}: is not an OpenStreetMap extract. Give a file of the kind "
        f"{', '.join(EXTRACT_SUFFIXES)}, or the address of an OSRM server."
    )


class _Embedded:
    """The engine runs in a child process, so that its crash is only an error here."""

    most_waypoints = 1_000  # trades memory against searches that each block repeats

    def __init__(self, name: str, child: Child) -> None:
        self.name, self._child = name, child

    def ask(self, service: str, waypoints: Sequence[Waypoint], **options: Any) -> Reply:
        self._child.send((service, list(map(tuple, waypoints)), options))
        reply = self.receive()
        if reply["code"] != "Ok":
            message = f"{self.name}: the routing engine answered {quote(reply['message'])}."
            raise RefusedError(message, reply["code"])
        return reply

    def receive(self) -> Reply:
        try:
            return self._child.receive()
        except ChildError as error:
            raise InputError(
                f"{self.name}: the routing engine {error}. Try again, or give a smaller extract."
            ) from None
