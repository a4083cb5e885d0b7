"""TSPLIB, ATSP and VRPLIB files, with TSPLIB's own distance rules."""

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.limits import check_matrix_size, check_place_count
from mdtsp.formats.lines import Line
from mdtsp.formats.matrices import count_no_way, settle_zeros
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.research.tsplib.routing import add_routing
from mdtsp.formats.research.tsplib.rules import RULES, numbered, under_rule
from mdtsp.formats.research.tsplib.sections import Parts, Section, split
from mdtsp.formats.research.tsplib.weights import listed_weights
from mdtsp.problem.errors import InputError, counted, quote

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
    # A reload is owed to capacity, and so is no sortie, which is owed to time.
    **dict.fromkeys(("VEHICLES_RELOAD_DEPOT", "VEHICLES_MAX_RELOADS"), "reloads"),
    "VEHICLES_MAX_DISTANCE": "limits on distance",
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
    library = "VRPLIB" if "VRP" in problem or "DEPOT_SECTION" in parts.sections else "TSPLIB"
    if rule == "EXPLICIT":
        contents = _explicit(parts, options, notes)
    else:
        contents = under_rule(rule, *_coordinates(parts, rule), options, notes)
    contents.name = name or None
    notes.understood.insert(0, f"{library}, {counted(len(contents.targets), 'node')}")
    add_routing(contents, parts, is_open=problem == "OVRP")
    unused = [key.removesuffix("_SECTION") for key in (*parts.keywords, *parts.sections)]
    notes.left_out(_LEFT_OUT.get(key, key[:60]) for key in unused if key not in _DESCRIPTIVE)
    return contents


def _rule(parts: Parts) -> str:
    line = parts.keywords.pop("EDGE_WEIGHT_TYPE", None)
    if line is None and "EDGE_WEIGHT_SECTION" in parts.sections:
        return "EXPLICIT"
    known = (*RULES, "EXPLICIT")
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


def _coordinates(parts: Parts, rule: str) -> tuple[list[str], list[list[float]]]:
    size = _dimension(parts)
    check_place_count(size or 0)
    parts.sections.pop("DISPLAY_DATA_SECTION", None)
    return _nodes(_required(parts, "NODE_COORD_SECTION"), size, 3 if "3D" in rule else 2)


def _explicit(parts: Parts, options: ReadOptions, notes: Notes) -> Contents:
    size, layout = _dimension(parts), parts.keywords.get("EDGE_WEIGHT_FORMAT")
    if size is None or layout is None:
        raise InputError("listed weights need both DIMENSION and EDGE_WEIGHT_FORMAT. Add them.")
    check_matrix_size(size)
    distances = listed_weights(_required(parts, "EDGE_WEIGHT_SECTION"), layout, size)
    notes.understood.append("EXPLICIT distances")
    settle_zeros(distances, options, notes)
    count_no_way(distances, notes)
    places: list[Fields] = [{"id": str(number)} for number in range(1, size + 1)]
    for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if name in parts.sections:
            nodes = zip(*_nodes(parts.sections.pop(name), size, 2), strict=True)
            places = [{"id": node, "x": x, "y": y} for node, (x, y) in nodes]
    return Contents(numbered(places), distances=distances)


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
            f"DIMENSION is {size or 'missing'}, but {section.heading.text} has "
            f"{counted(len(nodes), 'node')}. Correct it, or fetch the whole file again."
        )
    return [str(node) for node in sorted(nodes)], [nodes[node] for node in sorted(nodes)]
