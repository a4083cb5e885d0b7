"""Solvers' messages name the fields of an instance file. A page has other words for them."""

import re

_FIELDS = {  # in a sentence, and as its column is headed
    "max_time": ("longest shift", "Longest shift"),
    "endurance": ("battery time", "Battery"),
    "start_time": ("later start", "Starts after"),
    "max_targets": ("limit on targets", "Most targets"),
}
_WORDS = {
    "If max_time stands for a battery or a shift, give it as endurance instead": (
        "If the longest shift stands for a battery or for one day of several, give it under "
        "“Battery” instead"
    ),
    "within max_time": "within the longest shifts",
    "fleet's max_targets": "fleet's limits on targets",
    "Raise max_targets": "Raise “Most targets”",
    "and max_targets": "and “Most targets”",
    "with --roads": "under “Roads” on the Instance page",
    **{f"remove {f}": f"clear “{own[1]}” on the Instance page" for f, own in _FIELDS.items()},
    **{field: own[0] for field, own in _FIELDS.items()},
}
# Quoted text is matched first and kept, since it is a name that the user gave.
_WORD = re.compile(rf'"[^"]*"|\b(?:{"|".join(_WORDS)})\b')
_LIMITED_VEHICLE = re.compile(rf'^vehicles\[\d+\]\.({"|".join(_FIELDS)}) \(id (".*")\): ')
_PROFILED_VEHICLE = re.compile(r'^vehicles\[\d+\]\.profile \(id (".*")\): .*')
_LEADING_FIELD = re.compile(r'^(distances|profiles\[".*?"\]): ')


def for_visitors(message: str | None) -> str:
    text = _LIMITED_VEHICLE.sub(r"Vehicle \2 has a \1, and ", message or "")
    text = _PROFILED_VEHICLE.sub(
        r"Vehicle \1 travels by roads, a table, zones or wind, which this method cannot plan for. "
        "Use auto.",
        text,
    )
    text = _LEADING_FIELD.sub("", text)
    return _WORD.sub(lambda found: _WORDS.get(found[0], found[0]), text)
