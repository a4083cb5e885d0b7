"""Messages from below name flags and the fields of a file. On a page, they name its controls."""

import re

from mdtsp.charts.words import SHIFT_LABELS
from mdtsp.dashboard.wording.labels import CORRECTIONS, OPTIONS, SHIFTS_TAB
from mdtsp.solvers.idle_vehicles import EVEN_ROUTES

TIE_BREAKS = {"total_time": "Less time in total", "balance": "More even routes"}

_QUOTED = r'"[^"]*"'  # matched first and kept, since it is a name that the user gave

_COLUMN_FLAGS = re.compile(r"--column( \w+=\w*)?( --column \w+=\w+)*(, or with [^.]+)?")
_FLAG = re.compile(r"(?<= )--([a-z-]+)(?: (planar|geographic|comma|point|EPSG:\w+))?")
_OPTION = re.compile(r"(^|: )(endurance|turnaround|service_time|travel): ")
_WITHOUT_CONTROLS = {  # only the host can name a server
    ", or the address of an OSRM server,": "",
    ", or the address of an OSRM server": "",
    "give the address of an OSRM server instead": "have the host name a server in MDTSP_ROADS",
    " If the zones have x and y too, add --coordinates planar.": "",
}

_LIMITS = {  # as a sentence has them
    "endurance": "endurance",
    "max_time": "longest shift",
    "start_time": "later start",
    "max_targets": "limit on targets",
}
_WHERE = f"under “{SHIFTS_TAB}” on the Instance page"
_PHRASES = {
    "If max_time stands for a battery or a shift, give it as endurance instead": (
        "If the longest shift stands for a battery or for one day of several, give it as "
        f"“{SHIFT_LABELS['endurance']}” instead"
    ),
    "within max_time": "within the longest shifts",
    "fleet's max_targets": "fleet's limits on targets",
    "Raise max_targets": f"Raise “{SHIFT_LABELS['max_targets']}” {_WHERE}",
    "and max_targets": f"and “{SHIFT_LABELS['max_targets']}”",
    f"with {EVEN_ROUTES}": f"with “{TIE_BREAKS['balance']}” under Options",
    "with --roads": f"under “{OPTIONS['roads']}” on the Instance page",
    **{f"remove {field}": f"clear “{SHIFT_LABELS[field]}” {_WHERE}" for field in _LIMITS},
    **_LIMITS,
}
_PHRASE = re.compile(rf"{_QUOTED}|\b(?:{'|'.join(_PHRASES)})\b")
_RAISE = re.compile(rf"{_QUOTED}|Raise the limits?")
_LIMITED_VEHICLE = re.compile(rf'^vehicles\[\d+\]\.({"|".join(_LIMITS)}) \(id (".*")\): ')
_PROFILED_VEHICLE = re.compile(r'^vehicles\[\d+\]\.profile \(id (".*")\): .*')
_LEADING_FIELD = re.compile(r'^(distances|profiles\[".*?"\]): ')


def from_reader(message: str) -> str:
    """A message about a file: an upload, zones or a map extract."""

    def control(flag: re.Match[str]) -> str:
        label = OPTIONS.get(flag[1].replace("-", "_"))
        return f"“{label}{f': {flag[2]}' if flag[2] else ''}”" if label else flag[0]

    for advice, instead in _WITHOUT_CONTROLS.items():
        message = message.replace(advice, instead)
    worded = _FLAG.sub(control, _COLUMN_FLAGS.sub(f"“{CORRECTIONS}”", message))
    worded = _OPTION.sub(lambda found: f"{found[1]}“{OPTIONS[found[2]]}”: ", worded)
    for section in (CORRECTIONS, OPTIONS["roads"]):
        worded = re.sub(f"(with|as) “{section}”", f"under “{section}”", worded)
    return worded.replace("skip bad rows with “", "tick “")


def from_solver(message: str | None, is_in_use: bool = True) -> str:
    """A refusal, a warning, or why there is no plan. A preview has no tabs to point to."""
    text = _LIMITED_VEHICLE.sub(_vehicle_with_limit, message or "")
    text = _PROFILED_VEHICLE.sub(
        r"Vehicle \1 travels by roads, a table, zones or wind, which this method cannot plan for. "
        "Use auto.",
        text,
    )
    text = _RAISE.sub(_columns_to_raise, _LEADING_FIELD.sub("", text))
    text = _PHRASE.sub(lambda found: _PHRASES.get(found[0], found[0]), text)
    return text if is_in_use else text.replace(f" {_WHERE}", "")


def _vehicle_with_limit(found: re.Match[str]) -> str:
    return f"Vehicle {found[2]} has {'an' if found[1] == 'endurance' else 'a'} {found[1]}, and "


def _columns_to_raise(found: re.Match[str]) -> str:
    cause = re.sub(_QUOTED, "", found.string[: found.start()])
    columns = [f"“{SHIFT_LABELS[field]}”" for field in _LIMITS if field in cause]
    if found[0].startswith('"') or not columns:
        return found[0]
    return f"Raise {' or '.join(columns)} {_WHERE}"
