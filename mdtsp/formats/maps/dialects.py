"""Esri's JSON and the Overpass API's, restated as GeoJSON."""

from typing import Any

Document = dict[str, Any]

_ESRI_WEB_MERCATOR = {102100: 3857, 102113: 3857}


def as_geojson(document: Document) -> tuple[str, Document] | None:
    """The dialect's name and the same features; None for any other document."""
    match document:
        case {"features": [{"attributes": dict(), "geometry": _}, *_] as features} | {
            "features": list(features),
            "geometryType": str(),
        }:
            return "Esri JSON", _from_esri(document, features)
        case {"elements": list(elements), "osm3s": _} | {
            "elements": [{"type": "node" | "way" | "relation", "id": int()}, *_] as elements
        }:
            return "Overpass JSON", _from_overpass([e for e in elements if isinstance(e, dict)])
    return None


def _from_esri(document: Document, features: list[Any]) -> Document:
    features = [feature if isinstance(feature, dict) else {} for feature in features]
    collection = _collection(
        [
            {"properties": each.get("attributes"), "geometry": _esri_shape(each.get("geometry"))}
            for each in features
        ]
    )
    for holder in (*(feature.get("geometry") for feature in features[:1]), document):
        match holder:
            case {"spatialReference": {"latestWkid": int(code)} | {"wkid": int(code)}}:
                collection["crs"] = {"properties": {"code": _ESRI_WEB_MERCATOR.get(code, code)}}
    return collection


def _esri_shape(geometry: Any) -> Document | None:
    match geometry:
        case {"x": x, "y": y}:
            return {"type": "Point", "coordinates": [x, y, geometry.get("z")]}
        case {"points": points}:
            return {"type": "MultiPoint", "coordinates": points}
        case {"paths": _}:
            return {"type": "LineString"}
        case {"rings": list(rings)}:  # outlines and holes alike, which mending tells apart
            return {"type": "Polygon", "coordinates": rings}
    return None


def _from_overpass(elements: list[Document]) -> Document:
    """A node with no tags that a way lists is one of its corners, not a place."""
    nodes = {e["id"]: e for e in elements if e.get("type") == "node" and type(e.get("id")) is int}
    corners = {node for element in elements for node in _node_ids(element)}
    return _collection(
        [
            {"id": each.get("id"), "properties": each.get("tags"), "geometry": _osm(each, nodes)}
            for each in elements
            if each.get("tags") or type(each.get("id")) is not int or each["id"] not in corners
        ]
    )


def _node_ids(element: Document) -> list[int]:
    ids = element.get("nodes")
    return [node for node in ids if type(node) is int] if isinstance(ids, list) else []


def _osm(element: Document, nodes: dict[int, Document]) -> Document | None:
    match element:
        case {"lat": lat, "lon": lon} | {"center": {"lat": lat, "lon": lon}}:
            return {"type": "Point", "coordinates": [lon, lat]}
        case {"type": "node"}:
            return None
    corners = element.get("geometry") or [nodes.get(node) for node in _node_ids(element)]
    if isinstance(corners, list) and corners[3:] and all(type(c) is dict for c in corners):
        ring = [[corner.get("lon"), corner.get("lat")] for corner in corners]
        if ring[0] == ring[-1]:
            return {"type": "Polygon", "coordinates": [ring]}
    return {"type": "LineString" if element.get("type") == "way" else "relation"}


def _collection(features: list[Document]) -> Document:
    return {"type": "FeatureCollection", "features": features}
