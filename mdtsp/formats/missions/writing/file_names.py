"""Mission files are called NAME-VEHICLE-NUMBER, whatever a vehicle's own name holds.

A number always ends the name, so it is never one that Windows reserves, and a vehicle called
"a-1" cannot pass for a sortie of "a".
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import chain, count

_LONGEST_PART = 60  # bytes; a whole name may have 255


def safe_part(name: str, otherwise: str) -> str:
    """Letters with their marks, digits, "_" and "-"."""
    kept = (
        each if each == "_" or unicodedata.category(each)[0] in "LMN" else " "
        for each in unicodedata.normalize("NFKC", name)
    )
    part = "-".join("".join(kept).split())
    return part.encode()[:_LONGEST_PART].decode(errors="ignore").strip("-") or otherwise


def folded(name: str) -> str:
    """Equal for two names that some file system takes for the same."""
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", name).upper().casefold())


def vehicle_parts(ids: Sequence[str]) -> dict[str, str]:
    """A different one for each. A name that is safe as it stands has the first claim to itself."""
    safe = {name: safe_part(name, "vehicle") for name in ids}
    parts: dict[str, str] = {}
    claimed, taken = set(map(folded, safe.values())), set[str]()
    for name in sorted(ids, key=lambda name: safe[name] != name):
        numbered = (f"{safe[name]}_{number}" for number in count(2))
        free = chain([safe[name]], (each for each in numbered if folded(each) not in claimed))
        parts[name] = next(each for each in free if folded(each) not in taken)
        taken.add(folded(parts[name]))
    return parts


def file_name(stem: str, vehicle_part: str, sortie: int, suffix: str) -> str:
    return f"{stem}-{vehicle_part}-{sortie}{suffix}"


def is_named_after(stem: str, suffix: str, name: str) -> bool:
    """Whether some plan could have given a file this name."""
    pattern = f"{re.escape(folded(stem))}-.+-[0-9]+{re.escape(suffix)}"
    return re.fullmatch(pattern, folded(name)) is not None
