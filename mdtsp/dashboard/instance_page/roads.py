"""The street map that road times come from."""

import streamlit as st

from mdtsp.dashboard.editing import edits, nodes
from mdtsp.dashboard.editing.document import road_profiles_in_use
from mdtsp.dashboard.editing.editor import Editor
from mdtsp.dashboard.limits import host_roads
from mdtsp.dashboard.shared import uploaders
from mdtsp.dashboard.shared.outbox import up_to_date_visitor
from mdtsp.dashboard.shared.refusals import acting, show_refusal
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_reader
from mdtsp.dashboard.wording.text import plain
from mdtsp.roads import why_no_extracts


def show_roads(visitor: Visitor) -> None:
    tables = visitor.editor.tables
    if tables.original.kind == "matrix":
        st.caption("This instance has its own matrix. For roads, upload its places alone.")
        return
    if tables.original.kind == "planar":
        st.caption(
            "Roads need places with latitude and longitude. For eastings and northings, upload "
            "the file again and give its “Coordinate system” under “Correct the reading”."
        )
        return
    ask_for_street_map(visitor, is_for_upload=False)
    profiles = [tables.profiles.tabled[name] for name in road_profiles_in_use(tables)]
    if not visitor.editor.step.faults and any(own.router is None for own in profiles):
        st.caption(
            "The road times came with the instance. With a street map, they can be fetched again, "
            "and routes are then drawn along the streets."
        )
        if visitor.roads.source:
            st.button("Fetch them again", on_click=_fetch_again)


def ask_for_street_map(visitor: Visitor, is_for_upload: bool) -> None:
    """A map for an upload that is still in preview leaves the current instance alone."""
    uploader = "upload_extract" if is_for_upload else "extract"
    if extract := visitor.roads.extract:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/map: **{plain(extract.name)}**", width="content")
            st.button("Remove the map", key=f"remove_{uploader}", on_click=_remove)
    elif host_roads():
        st.markdown(":material/map: This server has a street map, which is used for the roads.")
    if reason := why_no_extracts():
        st.caption(plain(from_reader(reason)))
        return
    most = uploaders.size_limit(visitor.pool.limits.max_extract_mb)
    lead = "Or another street map" if visitor.roads.source else "A street map"
    with st.container(key=uploader):
        st.file_uploader(
            f"{lead}: an OpenStreetMap extract (.osm.pbf or .osm), up to {most:,} MB",
            key=uploaders.key_of(uploader),
            max_upload_size=most,
            on_change=_take_extract,
            args=[uploader, is_for_upload],
            help="Geofabrik and BBBike offer extracts of regions and towns, free of charge.",
        )
    show_refusal(visitor, uploader, from_reader)


def _take_extract(uploader: str, is_for_upload: bool) -> None:
    with acting(uploader) as visitor:
        for file in uploaders.arrived(uploader):
            uploaders.empty(uploader)
            visitor.roads.use_extract(*file)
            if not is_for_upload:
                _use_new_map(visitor.editor)


def _use_new_map(editor: Editor) -> None:
    tables = editor.tables
    if not road_profiles_in_use(tables) and tables.original.kind == "geographic":
        cars = "vehicles", list(tables.vehicles), "profile", tables.profiles.on_roads("car")
        editor.edit("let every vehicle go by car", edits.set_cells, *cars)
        editor.tell("Every vehicle now goes by car. Change that under “Travels”.")
    elif not editor.step.awaits_roads:
        editor.edit("take the road times from another map", nodes.without_road_times)


def _fetch_again() -> None:
    with up_to_date_visitor() as visitor:
        visitor.editor.edit("fetch the road times again", nodes.without_road_times)


def _remove() -> None:
    with up_to_date_visitor() as visitor:
        visitor.roads.remove_extract()
