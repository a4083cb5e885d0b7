"""A container's share of the processor, which Linux keeps in its control groups."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """In cores: the least quota of this process's group and those above it. Infinite if none."""
    try:
        return min(map(_quota_of, _group_folders(root)), default=math.inf)
    except (OSError, ValueError, IndexError):
        return math.inf


def _group_folders(root: Path) -> Iterator[Path]:
    groups = {}  # by controller; version 2 has one group for all, and names none
    for line in _lines(root / "proc/self/cgroup"):
        _, controllers, group = line.split(":", 2)
        groups.update(dict.fromkeys(controllers.split(","), PurePosixPath(group)))
    for line in _lines(root / "proc/self/mountinfo"):
        mount, _, system = (part.split() for part in line.partition(" - "))
        is_version_1 = system[0] == "cgroup" and "cpu" in system[-1].split(",")
        own = groups.get("cpu" if is_version_1 else "")
        if own and (is_version_1 or system[0] == "cgroup2"):
            # A container may see only its own part of the tree.
            top, folder = mount[3], root / mount[4].lstrip("/")
            below = own.relative_to(top) if own.is_relative_to(top) else PurePosixPath()
            yield from (folder / each for each in (below, *below.parents))


def _quota_of(folder: Path) -> float:
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no quota is "max" in version 2, and -1 in version 1
            quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
            if quota > 0 and period > 0:
                return quota / period
    return math.inf


def _lines(file: Path) -> list[str]:
    return file.read_text(errors="replace").splitlines()
