"""The instances that come with mdtsp. All their places are invented."""

import json
from functools import cache

from mdtsp.home import HOME
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import quote, suggest

DEFAULT = "three-speeds"

_DESCRIPTIONS = {
    DEFAULT: "As in the paper: 30 targets, three of them pinned, and vehicles of three speeds.",
    "shared-depot": "The paper's second scenario: two of the three vehicles share a depot.",
    "clusters": "60 targets in clusters, which four vehicles must split to finish together.",
    "drone-survey": "Three drones survey 32 sites on a map. Only the quiet one may visit nests.",
    "inspection-shifts": "24 inspections that take 10 to 40 minutes, within shifts that end.",
    "open-routes": "One vehicle ends at another place, one at its last target, one at its depot.",
    "one-way-streets": "22 stops among one-way streets, so the way back differs from the way out.",
    "zones-and-wind": "Three drones visit 18 masts, round four zones and in a westerly wind.",
    "van-and-drone": "The van cannot reach the island, and the drone may not fly over the town.",
    "batteries": "Two drones inspect 14 turbines, and return to swap their batteries.",
    "large": "1,000 targets and ten vehicles: too many to prove, not to plan.",
}


def names() -> list[str]:
    return list(_DESCRIPTIONS)


def describe(name: str) -> str:
    """One sentence on what the sample shows."""
    return _DESCRIPTIONS[_known(name)]


@cache
def load(name: str) -> Instance:
    path = HOME / "sample_instances" / f"{_known(name)}.json"
    return Instance.from_dict(json.loads(path.read_bytes()))


def _known(name: str) -> str:
    if name not in _DESCRIPTIONS:
        raise InputError(
            f"sample: there is no sample {quote(name)}.{suggest(name, _DESCRIPTIONS)} "
            f"Choose from {', '.join(_DESCRIPTIONS)}."
        )
    return name
