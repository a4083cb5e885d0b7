"""TSPLIB, ATSP and VRPLIB files, with TSPLIB's own distance rules."""

import numpy as np

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.limits import check_matrix_size, check_place_count
from mdtsp.formats.lines import Line
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.research.tsplib.routing import add_routing
from mdtsp.formats.research.tsplib.sections import Parts, Section, split
from mdtsp.formats.research.tsplib.weights import (
    COMPUTED,
    computed_weights,
    geo_degrees,
    listed_weights,
)
from mdtsp.problem.errors import InputError, quote

_ROUNDING = {"EUC_2D": "nearest", "CEIL_2D": "up", "ATT": "att", "EXACT_2D": None, "FLOAT_2D": None}
_OTHER_PROBLEMS = {
    "TOUR": "a solution, not an instance",
    "HCP": "a graph with no distances",
    "SOP": "a problem with precedences, which mdtsp does not model",
}
_DESCRIPTIVE = ("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_WEIGHT_FORMAT")
_LEFT_OUT = {
    "CAPACITY": "capacities",
    "DEMAND": "demands",
    "TIME_WINDOW": "time windows",
    "FIXED_EDGES": "fixed edges",
    "RELEASE_TIME": "release times",
    "PRIZE": "prizes",
    "BACKHAUL": "backhauls",
    "PICKUP_AND_DELIVERY": "pickups and deliveries",
}


def read_tsplib(text: str, options: ReadOptions, notes: Notes) -> Contents:
    """Each step takes the keywords and sections that it knows, so the rest can be reported."""
    parts = split(text)
    kind = parts.keywords.pop("TYPE", Line(0, "TSP"))
    problem = (kind.text.upper().split() or ["TSP"])[0]
    if problem in _OTHER_PROBLEMS:
        raise kind.fault(f"TYPE {problem} is {_OTHER_PROBLEMS[problem]}. Give a TSP or VRP file.")
    name = parts.keywords.pop("NAME", Line(0, "")).text
    rule = _rule(parts)
    contents = _explicit(parts) if rule == "EXPLICIT" else _from_coordinates(parts, rule)
    contents.name = name or None
    library = "VRPLIB" if "VRP" in problem or "DEPOT_SECTION" in parts.sections else "TSPLIB"
    notes.understood.append(f"{library}, {len(contents.targets):,} nodes")
    if options.rounding is None:
        is_rounded = contents.rounding or rule in COMPUTED
        notes.understood.append(f"{rule} distances{', rounded as in TSPLIB' if is_rounded else ''}")
    notes.guesses["rounding"] = contents.rounding
    add_routing(contents, parts, is_open=problem == "OVRP")
    unused = [key.removesuffix("_SECTION") for key in (*parts.keywords, *parts.sections)]
    notes.left_out(_LEFT_OUT.get(key, key[:60]) for key in unused if key not in _DESCRIPTIVE)
    return contents


def _rule(parts: Parts) -> str:
    line = parts.keywords.pop("EDGE_WEIGHT_TYPE", None)
    if line is None and "EDGE_WEIGHT_SECTION" in parts.sections:
        return "EXPLICIT"
    known = (*_ROUNDING, *COMPUTED, "EXPLICIT")
    if line is None:
        raise InputError('EDGE_WEIGHT_TYPE is missing. Add a line like "EDGE_WEIGHT_TYPE: EUC_2D".')
    if line.text.upper() not in known:
        raise line.fault(f"EDGE_WEIGHT_TYPE {quote(line.text)} is not one of {', '.join(known)}.")
    return line.text.upper()


def _dimension(parts: Parts) -> int | None:
    line = parts.keywords.pop("DIMENSION", None)
    return line.whole(line.text, "DIMENSION", 1) if line else None


def _required(parts: Parts, name: str) -> Section:
    if name not in parts.sections:
        raise InputError(f"{name} is missing. Add it, or fetch the whole file again.")
    return parts.sections.pop(name)


def _from_coordinates(parts: Parts, rule: str) -> Contents:
    size = _dimension(parts)
    check_place_count(size or 0)
    names, points = _nodes(_required(parts, "NODE_COORD_SECTION"), size, 3 if "3D" in rule else 2)
    parts.sections.pop("DISPLAY_DATA_SECTION", None)
    places = [{"id": name, "x": x, "y": y} for name, (x, y, *_) in zip(names, points, strict=True)]
    if rule in _ROUNDING:
        return Contents(places, rounding=_ROUNDING[rule])
    check_matrix_size(len(names))
    if rule == "GEO" and (np.abs(degrees := geo_degrees(np.array(points))) <= (90, 180)).all():
        places = [
            {"id": name, "lat": lat, "lon": lon}
            for name, (lat, lon) in zip(names, degrees.round(6).tolist(), strict=True)
        ]
    return Contents(_numbered(places), distances=computed_weights(rule, np.array(points)))


def _explicit(parts: Parts) -> Contents:
    size, layout = _dimension(parts), parts.keywords.get("EDGE_WEIGHT_FORMAT")
    if size is None or layout is None:
        raise InputError("listed weights need both DIMENSION and EDGE_WEIGHT_FORMAT. Add them.")
    check_matrix_size(size)
    distances = listed_weights(_required(parts, "EDGE_WEIGHT_SECTION"), layout, size)
    places: list[Fields] = [{"id": str(number)} for number in range(1, size + 1)]
    for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if name in parts.sections:
            nodes = zip(*_nodes(parts.sections.pop(name), size, 2), strict=True)
            places = [{"id": node, "x": x, "y": y} for node, (x, y) in nodes]
    return Contents(_numbered(places), distances=distances)


def _numbered(places: list[Fields]) -> list[Fields]:
    return [{**place, "node": node} for node, place in enumerate(places)]


def _nodes(section: Section, size: int | None, axes: int) -> tuple[list[str], list[list[float]]]:
    """The nodes' ids and coordinates, in the order of their numbers."""
    layout, nodes = "node x y z"[: 4 + 2 * axes], {}
    for row in section.rows():
        words = row.expect(1 + axes, layout, 1 + axes)
        if (node := row.whole(words[0], "a node's number")) in nodes:
            raise row.fault(f"node {node} appears twice. Give each node its own number.")
        nodes[node] = [row.real(word, "a coordinate") for word in words[1:]]
    if len(nodes) != (size or len(nodes)) or not nodes:
        raise section.heading.fault(
            f"DIMENSION is {size or 'missing'}, but {section.heading.text} has {len(nodes):,} "
            "nodes. Correct it, or fetch the whole file again."
        )
    return [str(node) for node in sorted(nodes)], [nodes[node] for node in sorted(nodes)]
