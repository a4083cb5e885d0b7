"""Turning an extract into a road network, with OSRM's own executables."""

import re
import signal
from pathlib import Path

from mdtsp import processes
from mdtsp.problem.errors import InputError, quote
from mdtsp.processes import Child, ChildError
from mdtsp.roads.engine import Progress

NETWORK = "network.osrm"  # what the names of a network's files begin with

_RUN_COMMAND = Path(processes.__file__).with_name("command.py")
# Each stage, and the words with which the engine's log begins it.
_STAGES = {
    "reading the map": "Parsing in progress",
    "joining the streets": "Parsing finished",
    "working out the turns": "Generating edge-expanded edges",
    "preparing quick routes": "Reading node weights",
}
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


def build_network(
    engine: Path, extract: Path, name: str, kind: str, folder: Path, progress: Progress
) -> None:
    """`extract` has the suffix of its format; `name` is what the user calls it."""
    profile, network = engine / "share" / "profiles" / f"{kind}.lua", folder / NETWORK
    log = _Log(f"building the {kind} network of {name}", progress)
    for command in (
        (engine / "bin" / "osrm-extract", extract, "--profile", profile, "--output", network),
        (engine / "bin" / "osrm-contract", network),
    ):
        try:
            with Child(_RUN_COMMAND, *map(str, command)) as child:
                while isinstance(news := child.receive(log.report), str):
                    log.read(news)
        except ChildError as error:
            raise InputError(f"{name}: the routing engine {error}. Try again.") from None
        if news != 0:
            raise InputError(f"{name}: {_failure(news, log.fault, kind)}")


class _Log:
    def __init__(self, activity: str, progress: Progress) -> None:
        self._activity, self._progress = activity, progress
        self._stage = next(iter(_STAGES))
        self.fault = ""

    def read(self, line: str) -> None:
        self._stage = next((s for s, words in _STAGES.items() if words in line), self._stage)
        if fault := re.search(r"(?:\[error\]|\[exception\]|what\(\):)([^\[\]]+)$", _plain(line)):
            self.fault = self.fault or fault[1].strip()
        self.report()

    def report(self) -> None:
        number = list(_STAGES).index(self._stage) + 1
        self._progress(f"{self._activity}, {number}/{len(_STAGES)}: {self._stage}")


def _plain(line: str) -> str:
    return _COLOUR.sub("", line)


def _failure(status: int, fault: str, kind: str) -> str:
    if "no edges" in fault.lower():
        return f"holds no roads for travel by {kind}. Give an extract with the streets in it."
    if status == -signal.SIGKILL or "bad_alloc" in fault:
        return "the routing engine ran out of memory, or was killed. Give a smaller extract."
    cause = quote(fault) if fault else f"exit status {status}"
    return (
        f"the routing engine could not build a road network from it ({cause}). If the file is cut "
        "short or damaged, download it again; if the disk is full, make room."
    )
