"""A path that asks for missions: a file for each sortie beside NAME, or a zip of them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mdtsp.formats.files import check_writable
from mdtsp.formats.missions.writing.altitudes import Altitudes
from mdtsp.formats.missions.writing.file_names import file_name, is_named_after, vehicle_parts
from mdtsp.formats.missions.writing.mission_set import MISSION_FORMATS, MissionFormat, MissionSet
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import listed

MISSION_SUFFIXES = (*(kind.suffix for kind in MISSION_FORMATS), ".zip")
_KINDS_BY_ENDING = {
    **{kind.suffix: (kind,) for kind in MISSION_FORMATS},
    **{f"{kind.suffix}.zip": (kind,) for kind in MISSION_FORMATS},
    ".zip": MISSION_FORMATS,  # last, since others end in it
}
_MOST_LISTED = 20


class MissionOutput(NamedTuple):
    path: str
    stem: str
    kinds: Sequence[MissionFormat]
    is_zip: bool

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

    def check(self, instance: Instance, altitudes: Altitudes) -> None:
        """Refuse now what no plan could change."""
        if not self.stem:
            raise InputError(f"put a name before the suffix, as in site{Path(self.path).name}.")
        if len(self.kinds) == 1:
            self.kinds[0].check_fleet(instance, altitudes)
        if self.is_zip or not self.folder.is_dir():
            check_writable(self.path)
            return
        parts = vehicle_parts([vehicle.id for vehicle in instance.vehicles])
        longest = max((parts[name] for name in altitudes), key=lambda part: len(part.encode()))
        most_sorties = len(instance.targets) + 1
        check_writable(
            self.folder / file_name(self.stem, longest, most_sorties, self.kinds[0].suffix)
        )

    def stale_warning(self, missions: MissionSet | None, written: Sequence[Path]) -> str | None:
        """Name the files that look like this plan's sorties, in any format, but are not."""
        stale = []
        for kind in MISSION_FORMATS:
            others = [path for path in self._files_like(kind) if not _is_among(path, written)]
            current = {}
            if others and missions:
                with suppress(InputError):
                    current = missions.files(self.stem, kind)
            stale += [path for path in others if not _holds(path, current.get(path.name))]
        if self.is_zip and Path(self.path).is_file() and not _is_among(Path(self.path), written):
            stale.append(Path(self.path))
        if not stale:
            return None
        return (
            "These files were left as they are, and are not missions of this plan: "
            f"{listed(list(map(str, stale)), _MOST_LISTED)}. If they are from an earlier one, "
            "delete them, so that nobody flies them."
        )

    def _files_like(self, kind: MissionFormat) -> list[Path]:
        with suppress(OSError):
            paths = sorted(self.folder.iterdir())
            return [path for path in paths if is_named_after(self.stem, kind.suffix, path.name)]
        return []


def mission_output(path: str) -> MissionOutput | None:
    name = Path(path).name
    for ending, kinds in _KINDS_BY_ENDING.items():
        if name.lower().endswith(ending):
            return MissionOutput(path, name[: -len(ending)], kinds, ending.endswith(".zip"))
    return None


def _is_among(path: Path, written: Sequence[Path]) -> bool:
    """The file system may spell a name its own way, so the files themselves are compared."""
    with suppress(OSError):
        return path in written or any(map(path.samefile, written))
    return False


def _holds(path: Path, data: bytes | None) -> bool:
    with suppress(OSError):
        return data is not None and path.stat().st_size == len(data) and path.read_bytes() == data
    return False
