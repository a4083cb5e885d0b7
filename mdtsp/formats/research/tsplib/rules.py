"""Points under one of TSPLIB's distance rules: as coordinates if we can, or else a matrix."""

import numpy as np

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.research.tsplib.weights import COMPUTED, computed_weights, geo_degrees

_ROUNDING = {"EUC_2D": "nearest", "CEIL_2D": "up", "ATT": "att", "EXACT_2D": None, "FLOAT_2D": None}
RULES = (*_ROUNDING, *COMPUTED)


def under_rule(
    rule: str, names: list[str], points: list[list[float]], options: ReadOptions, notes: Notes
) -> Contents:
    places = [{"id": name, "x": x, "y": y} for name, (x, y, *_) in zip(names, points, strict=True)]
    notes.guesses["rounding"] = _ROUNDING.get(rule)
    if options.rounding is None:
        is_exact = rule.startswith(("EXACT", "FLOAT"))
        notes.understood.append(f"{rule} distances{'' if is_exact else ', rounded as in TSPLIB'}")
    if rule in _ROUNDING or (rule == "FLOOR_2D" and options.rounding):
        return Contents(places, rounding=_ROUNDING.get(rule))
    if options.rounding == "none":
        notes.warn(f"--rounding does not apply to {rule} distances, which keep their own rule.")
    check_matrix_size(len(names))
    if rule == "GEO" and (np.abs(degrees := geo_degrees(np.array(points))) <= (90, 180)).all():
        places = [
            {"id": name, "lat": lat, "lon": lon}
            for name, (lat, lon) in zip(names, degrees.round(6).tolist(), strict=True)
        ]
    return Contents(numbered(places), distances=computed_weights(rule, np.array(points)))


def numbered(places: list[Fields]) -> list[Fields]:
    return [{**place, "node": node} for node, place in enumerate(places)]
