"""The no-fly zones of vehicles that go direct."""

import streamlit as st

from mdtsp.dashboard.editing import airspace
from mdtsp.dashboard.editing.rows import Tables
from mdtsp.dashboard.shared import uploaders
from mdtsp.dashboard.shared.outbox import up_to_date_visitor
from mdtsp.dashboard.shared.refusals import acting, show_refusal
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.messages import from_reader
from mdtsp.dashboard.wording.text import bullets, plain
from mdtsp.problem.errors import counted, quote

_LARGEST_FILE_MB = 20
_CHOSEN = "zones_profile"


def why_no_zones(tables: Tables) -> str | None:
    if tables.original.kind == "matrix":
        return "This instance has its own matrix. For zones or wind, upload its places alone."
    if tables.original.rounding:
        return (
            "Zones and wind need unrounded distances. Upload the file again, with “Rounding: none” "
            "under “Correct the reading”."
        )
    return None


def ask_for_zones(visitor: Visitor) -> None:
    tables = visitor.editor.tables
    profile = tables.profiles.direct
    if len(names := list(tables.profiles.airspaces)) > 1:
        labels = tables.profiles.labels(tables.original)
        profile = st.selectbox(
            "Zones of the vehicles that go", names, format_func=labels.__getitem__, key=_CHOSEN
        )
    own = tables.profiles.airspaces[profile]
    if has_zones := bool(own.zones or own.source):
        origin = f" from **{plain(own.source.file_name)}**" if own.source else ""
        count = len(own.source.areas if own.source else own.zones)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/block: {counted(count, 'zone')}{origin}", width="content")
            st.button("Remove the zones", on_click=_remove, args=[profile])
    with st.container(key="zones"):
        st.file_uploader(
            f"{'Or other' if has_zones else 'No-fly'} zones: polygons in GeoJSON, KML or KMZ",
            key=uploaders.key_of("zones"),
            max_upload_size=uploaders.size_limit(_LARGEST_FILE_MB),
            on_change=_take_zones,
            args=[profile],
        )
    show_refusal(visitor, "zones", from_reader)
    if own.warnings:
        st.warning(bullets(map(from_reader, own.warnings)))


def _take_zones(profile: str) -> None:
    with acting("zones") as visitor:
        for name, data in uploaders.arrived("zones"):
            uploaders.empty("zones")
            zoned = airspace.set_zones(visitor.editor.tables, profile, name, data)
            visitor.editor.take(f"take the zones from {quote(name)}", zoned)


def _remove(profile: str) -> None:
    with up_to_date_visitor() as visitor:
        visitor.editor.edit("remove the zones", airspace.remove_zones, profile)
