"""From a document whose profiles name roads, to an instance with their tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mdtsp.problem import InputError, Instance
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.instance import FORMAT, VERSION
from mdtsp.problem.profile import Profile
from mdtsp.problem.schema import INSTANCE_SCHEMA, check_header, validate
from mdtsp.roads.coverage import Coverage
from mdtsp.roads.engine import Progress, Source, Waypoint, unreported
from mdtsp.roads.nodes import assign_nodes
from mdtsp.roads.paths import RoadRouter
from mdtsp.roads.snapping import snap
from mdtsp.roads.sources import SourceText, sources_for
from mdtsp.roads.tables import fetch_tables


def with_roads(
    document: Mapping[str, Any], source: SourceText, progress: Progress | None = None
) -> tuple[Instance, list[str]]:
    """The instance, with new tables and a router on each profile that has `roads`; and warnings.

    `source` is an extract, an address, or a list such as `car=ADDRESS,foot=town.osm.pbf`. The
    document is left as it is, and is checked before anything is built or sent.
    """
    check_header(document, FORMAT, VERSION)
    fields: Any = validate(INSTANCE_SCHEMA, document)  # a copy of all but the tables
    on_roads = [each for each in fields.get("profiles", {}).values() if "roads" in each]
    if not on_roads:
        return Instance.from_dict(document), []
    if "distances" in fields:
        raise InputError(
            "distances: a table for the whole instance cannot stand beside roads, whose times are "
            "in minutes. Leave out the roads or the table, or move the table into a profile."
        )
    places = assign_nodes(fields)
    for profile in on_roads:
        profile.pop("distances", None)
        profile["durations"] = np.zeros((len(places), len(places)))  # to check all else first
    instance = Instance.from_dict(fields)
    sources, warnings = sources_for(dict.fromkeys(each["roads"] for each in on_roads), source)
    fetched = {}
    for kind, own in sources.items():
        fetched[kind], remarks = _fetch(instance, places, kind, own, progress or unreported)
        warnings += remarks
    profiles = {
        name: fetched.get(each.roads or "", each) for name, each in instance.profiles.items()
    }
    return replace(instance, profiles=FrozenDict(profiles)), warnings


def _fetch(
    instance: Instance,
    places: Sequence[Waypoint | None],
    kind: str,
    source: Source,
    progress: Progress,
) -> tuple[Profile, list[str]]:
    used = {node: place for node, place in enumerate(places) if place}
    with source.engine(kind, progress) as engine:
        snaps = dict(zip(used, snap(engine, list(used.values()), progress), strict=True))
        coverage = Coverage(instance, kind, snaps, source.name)
        coverage.check()
        waypoints = {node: s.waypoint for node, s in snaps.items() if not s.is_out_of_reach}
        minutes, km = fetch_tables(engine, waypoints, len(places), progress)
    router = RoadRouter(source, kind, {used[node]: each for node, each in waypoints.items()})
    return Profile(minutes, km, roads=kind, router=router), coverage.warnings(minutes)
