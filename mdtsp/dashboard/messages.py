"""Solvers' messages name the fields of an instance file. A page has other words for them."""

import re

# Quoted text is matched first and kept, since it is a name that the user gave.
_FIELD = re.compile(r'"[^"]*"|\b(?:within|remove) max_time\b|\bmax_time\b')
_WORDS = {
    "max_time": "route time limit",
    "within max_time": "within the route time limits",
    "remove max_time": "clear “Time limit” on the Instance page",
}
_LIMITED_VEHICLE = re.compile(r'^vehicles\[\d+\]\.max_time \(id (".*")\): ')
_LEADING_FIELD = re.compile(r"^distances: ")


def for_visitors(message: str | None) -> str:
    text = _LIMITED_VEHICLE.sub(r"Vehicle \1 has a route time limit, and ", message or "")
    text = _LEADING_FIELD.sub("", text)
    return _FIELD.sub(lambda found: _WORDS.get(found[0], found[0]), text)
